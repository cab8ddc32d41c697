"""Random functions and indices, against NumPy. The examples are the same in every run."""

import os

import numpy as np
from hypothesis import HealthCheck, assume, given, reject, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from support import SCHEMES, assert_within, toy_plan, under_encryption

import zinc_fhe as zinc

seeded = settings(
    max_examples=int(os.environ.get("ZINC_TRIALS", 150)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
shapes = arrays.array_shapes(min_dims=0, max_dims=3, max_side=5)


def values(shape, scheme, low=-3, high=3):
    if scheme == "ckks":
        return arrays.arrays(np.float64, shape, elements=st.floats(low, high))
    return arrays.arrays(np.int64, shape, elements=st.integers(low, high))


@st.composite
def indices(draw, shape):
    """A basic index, in which one part may be a list or a mask."""
    key = draw(arrays.basic_indices(shape, allow_newaxis=True))
    parts = list(key) if isinstance(key, tuple) else [key]
    if parts and parts[0] is not None and parts[0] is not Ellipsis and draw(st.booleans()):
        leading = next((k for k, part in enumerate(parts) if part is None or part is Ellipsis), len(parts))
        axis = draw(st.integers(0, leading - 1))
        size = shape[axis]
        places = arrays.arrays(int, arrays.array_shapes(max_dims=2, max_side=4), elements=st.integers(-size, size - 1))
        parts[axis] = draw(places | arrays.arrays(bool, size))
    return tuple(parts)


@st.composite
def steps(draw, earlier, scheme):
    """A function of the list of earlier values, for plain ones that are like these."""
    i, j = draw(st.integers(0, len(earlier) - 1)), draw(st.integers(0, len(earlier) - 1))
    shape = np.shape(earlier[i])
    plain = draw(values(draw(arrays.broadcastable_shapes(shape, max_dims=3, max_side=4)), scheme))
    operation = draw(st.sampled_from([np.add, np.subtract, np.multiply]))
    axis = draw(st.none() | arrays.valid_tuple_axes(len(shape)))
    keepdims = draw(st.booleans())
    order = draw(st.permutations(range(len(shape))))
    key = draw(indices(shape))
    matrix = draw(values((*shape[-1:], 2), scheme))
    choices = [
        lambda v: operation(v[i], v[j]),
        lambda v: operation(plain, v[i]),
        lambda v: operation(v[i], plain),
        lambda v: np.sum(v[i], axis, keepdims=keepdims),
        lambda v: np.transpose(v[i], order),
        lambda v: np.reshape(v[i], [shape[k] for k in order]),
        lambda v: v[i][key],
        lambda v: v[i] @ matrix,
        lambda v: v[i] @ v[j].T,
        lambda v: np.concatenate([v[i], v[j]], order[0] if order else None),
        lambda v: np.stack([v[i], v[j]], -1),
    ]
    if scheme == "ckks":
        choices += [
            lambda v: np.mean(v[i], axis, keepdims=keepdims),
            lambda v: np.var(v[i], axis, keepdims=keepdims),
            lambda v: v[i] / (4 + plain),
            lambda v: v[i] + np.tanh(v[0]),
            lambda v: v[i] * zinc.sigmoid(v[1]),
        ]
    else:
        choices += [
            lambda v: v[0] > plain,
            lambda v: v[0] == v[1],
            lambda v: np.where(v[1] <= 0, v[i], v[j]),
            lambda v: v[i] + np.max(v[0], axis),
            lambda v: v[i] * abs(v[1]),
        ]
    return draw(st.sampled_from(choices))


@seeded
@given(st.data(), st.sampled_from(SCHEMES), shapes)
def test_a_random_function_gives_what_numpy_gives(data, scheme, shape):
    other = data.draw(arrays.broadcastable_shapes(shape, max_dims=3, max_side=4))
    inputs = {"x": data.draw(values(shape, scheme)), "y": data.draw(values(other, scheme))}
    plain, chosen = list(inputs.values()), []
    for _ in range(data.draw(st.integers(2, 7))):
        step = data.draw(steps(plain, scheme))
        try:
            result = step(plain)
        except (ValueError, IndexError, TypeError):
            continue
        if 0 < np.size(result) <= 200:
            plain.append(result)
            chosen.append(step)
    assume(chosen)

    def function(x, y):
        earlier = [x, y]
        for step in chosen:
            earlier.append(step(earlier))
        return {"last": earlier[-1], "before": earlier[-2]}

    try:
        plan = toy_plan(function, {name: zinc.Input(x.shape, -3, 3) for name, x in inputs.items()}, scheme, 0.01)
    except zinc.InvalidArgumentError as error:
        # Products of products can outgrow every ring. No other refusal is right.
        assert "its values range from" in str(error)
        reject()
    assert_within(under_encryption(plan, inputs), function(**inputs), 0.01 if scheme == "ckks" else 0)


@seeded
@given(st.data(), arrays.array_shapes(max_dims=4, max_side=7))
def test_a_random_index_picks_what_numpy_picks(data, shape):
    key = data.draw(indices(shape))
    x = np.arange(np.prod(shape)).reshape(shape)
    assume(np.size(x[key]))
    plan = toy_plan(lambda x: {"packed": x[key], "moved": (x * x)[key]}, zinc.Input(shape, 0, x.size), "bfv")
    assert_within(under_encryption(plan, x), {"packed": x[key], "moved": (x * x)[key]})


@seeded
@given(arrays.arrays(arrays.integer_dtypes() | arrays.unsigned_integer_dtypes() | arrays.floating_dtypes(), 4))
def test_an_array_of_any_type_is_taken_exactly_or_refused(x):
    is_fine = all(np.isfinite(x)) and all(value % 1 == 0 and abs(value) <= 100 for value in x.tolist())
    plan = toy_plan(lambda x: x + 1, zinc.Input(4, -100, 100), "bgv")
    try:
        got = under_encryption(plan, x)
    except zinc.InvalidArgumentError:
        assert not is_fine
    else:
        assert got.tolist() == [value + 1 for value in x.tolist()]
