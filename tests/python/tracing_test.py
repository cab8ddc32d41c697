"""Each call that is traced gives NumPy's result, and each other one is refused with the user's line."""

import inspect
import math

import numpy as np
import pandas
import pytest
import scipy.special
from support import SCHEMES, assert_as_numpy, assert_within, toy_plan, under_encryption

import zinc_fhe as zinc

W = np.array([[1, -2], [0, 3], [2, 1], [-1, 1]])
KERNELS = np.arange(-6, 6).reshape(2, 1, 2, 3)


def source(function):
    return inspect.getsource(function).strip().split("\n")[0].removeprefix("lambda x: ").rstrip(",")


def in_place(x):
    y = x * 2
    alias = y
    alias += x
    alias *= 2
    total = before = y.sum()
    total += 1
    return y + total - 2 * before


def with_changing_variables(x):
    weights, total = [0], 0

    def times(v, depth=1):
        return times(v, 0) if depth else v * weights[0] + k

    for k in (1, 2):
        weights[0] += k
        total = total + zinc.elementwise(lambda v: times(v), x)
    return total


# On arrays of the shape (3, 4).
EVERYWHERE = [
    lambda x: 2 - x * 3 + (+x) - (-x),
    lambda x: np.int32(2) * x + np.float32(1) - [1, 2, 3, 4] * x,
    lambda x: np.arange(3)[:, None] - x**3 + np.square(x) + x**0 + x ** np.full((2, 1, 1), 2.0),
    lambda x: x @ W,
    lambda x: W.T @ x.T,
    lambda x: x @ x.T,
    lambda x: x.dot(W[:, 0]) + np.dot(2, x[:, 0]) + np.matmul(x[0], x[1]),
    lambda x: np.outer(x[0], [1, 2]),
    lambda x: x.sum(axis=1),
    lambda x: np.sum(x, 0, keepdims=True) + x.sum() + np.sum(x, axis=(-1, 0), keepdims=True) + x.sum(()),
    lambda x: sum(x) + len(x) * x.size * x.ndim * np.shape(x)[1] * np.size(x, 0),
    lambda x: abs(x) + np.maximum(0, x),
    lambda x: np.minimum(x[0], x[1]) + np.maximum(x[2], [1, 0, -1, 2]),
    lambda x: x.max(axis=0) - np.min(x, axis=1, keepdims=True),
    lambda x: np.clip(x, -1, 2) + x.clip(0, np.inf),
    lambda x: (x * x).reshape(2, -1) + np.reshape(x, (6, 2)).T + x.flatten()[:6],
    lambda x: np.moveaxis(np.expand_dims(x * x, 0), 0, 2).swapaxes(0, 1).transpose(2, 1, 0).squeeze(0),
    lambda x: np.concatenate([x, x * x, np.ones((1, 4))]),
    lambda x: np.concatenate([x[0], x], axis=None),
    lambda x: np.stack([x, -x], axis=-1),
    lambda x: np.vstack([x[0], x]) + np.hstack([x[0, 0], x[1, 1:]]),
    lambda x: np.column_stack([x[:, 0], x, [7, 8, 9]]),
    lambda x: np.broadcast_to(x[:, :1], (2, 3, 5)),
    lambda x: np.split(x, 2, axis=1)[1] * np.split(x, [1], -1)[0],
    lambda x: (x * x)[::-1, 1::2] + x[..., [3, 0]] + x.take([1, 1], 1) + x[:, np.array([True, False, True, False])],
    lambda x: np.where([True, False, True, True], x, 5),
    lambda x: zinc.conv2d(x[None], KERNELS, stride=(1, 2), padding=1),
    lambda x: zinc.elementwise(lambda v: v * v * v - v, x),
    lambda x: zinc.assume(x * x, 0, 9) + zinc.constant([1, 2, 3, 4], 0, 5),
    lambda x: {"sum": x.sum(), "same": x},
    lambda x: np.stack([zinc.elementwise(lambda v: v**k, x) for k in (1, 2)]),  # noqa: B023
    in_place,
    with_changing_variables,
]
REAL = [
    lambda x: x / 4 + 1 / (x + 5) + np.reciprocal(x - 5) + x / np.array([1, 2, 4, 8]),
    lambda x: x.mean(axis=0) + np.mean(x) + np.mean(x, axis=1, keepdims=True),
    lambda x: np.var(x, axis=0, ddof=1) + x.var(),
    lambda x: np.std(x[0] + [0, 10, 20, 30]),
    lambda x: np.exp(x) + np.log(x + 4) + np.sqrt(x + 4) + np.tanh(x),
    lambda x: (x + 4) ** 0.5 + (x + 4) ** -0.5 + (x + 4) ** 1.5 + (x + 4) ** -2 + 2**x,
    lambda x: zinc.sigmoid(x) + scipy.special.expit(-2 * x) + zinc.relu(x),
    lambda x: zinc.softmax(x, axis=-1) + zinc.softmax(x[0]),
    lambda x: zinc.greater(x, 3.5, 0.5) + 2 * zinc.greater(x, -3.5, 0.5),
    lambda x: zinc.average_pool(x, 2, padding=(1, 0)),
    lambda x: zinc.elementwise(np.sin, x.astype(np.float32)),
]
INTEGER = [
    lambda x: np.stack([x < 1, x <= 1, x > 1, x >= 1, x == 1, x != 1, 1 < x]),
    lambda x: (x > 0) + (x > 1),
    lambda x: (x > 0) + True,
    lambda x: (x > 0) + zinc.constant([True, False, True, True], 0, 1),
    lambda x: (x > 0) + zinc.elementwise(lambda v: v > 1, x),
    lambda x: (x > 0) + np.fabs(x > 1) + ((x > 0) + np.clip(x > 1, -np.inf, np.inf)),
    lambda x: zinc.conv2d(x[None] > 0, KERNELS > -9),
    lambda x: (x > 0) * (x < 3) + (x == 1),
    lambda x: (x > 0).astype(int) + (x > 1),
    lambda x: (x > 0)[::-1].T + (x > 1).T,
    lambda x: np.stack([(x > 0) & (x < 2), (x > 1) | (x < 0), (x > 0) ^ (x > 1), ~(x > 0), np.logical_not(x)]),
    lambda x: (x > 0) @ (W > 0),
    lambda x: np.where(x > 0, x, -2 * x) + np.where(x, 1, 7),
    lambda x: (x > 0).sum(axis=0) + np.count_nonzero(x),
    lambda x: np.stack([(x > 2).any(axis=0), np.all(x, 0), (x > 2).max(0), (x > -3).min(0)]),
]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("function", EVERYWHERE, ids=source)
def test_all_schemes_agree_with_numpy(function, scheme):
    assert_as_numpy(function, (3, 4), -3, 3, scheme, accuracy=0.01)


@pytest.mark.parametrize("function", REAL, ids=source)
def test_real_functions_agree_with_numpy(function):
    assert_as_numpy(function, (3, 4), -3, 3, accuracy=0.01)


@pytest.mark.parametrize("scheme", ["bfv", "bgv"])
@pytest.mark.parametrize("function", INTEGER, ids=source)
def test_comparisons_and_their_logic_agree_with_numpy(function, scheme):
    assert_as_numpy(function, (3, 4), -3, 3, scheme)


def test_what_numpy_lacks_agrees_with_scipy_on_plain_arrays():
    import scipy.signal

    x = np.random.default_rng(1).uniform(-900, 900, (2, 3, 5, 6))
    kernels = np.random.default_rng(2).normal(size=(4, 3, 2, 3))
    assert_within(zinc.sigmoid(x), scipy.special.expit(x), 1e-12)
    assert_within(zinc.softmax(x, 1), scipy.special.softmax(x, 1), 1e-12)
    padded = np.pad(x, [(0, 0), (0, 0), (1, 1), (2, 2)])
    maps = [[scipy.signal.correlate(image, kernel, "valid")[0, ::2] for kernel in kernels] for image in padded]
    assert_within(zinc.conv2d(x, kernels, (2, 1), (1, 2)), maps, 1e-9)
    assert_within(zinc.average_pool(x, (5, 3)), x.reshape(2, 3, 1, 5, 2, 3).mean((3, 5)), 1e-9)


def branches(x):
    if x.sum():
        return x


def assigns(x):
    x[0] = 1


def adds_to_a_plain_array(x):
    total = np.zeros(4)
    total += x[0]


def fills_a_plain_array(x):
    np.zeros(4)[0] = x.sum()


def changes_a_view(x):
    row = x[0]
    row += 1
    return x * 2


def changes_one_element(x):
    first = x[0, 0, ...]
    first += 1
    return x * 2


def grows_in_place(x):
    x += np.ones((2, 3, 4))


# The function, its scheme, a word of the error, and the line at fault within the function.
REFUSED = [
    (branches, "bfv", "`if`", 1),
    (branches, "ckks", "`if`", 1),
    (assigns, "ckks", "assignment", 1),
    (adds_to_a_plain_array, "ckks", "a = a + x", 2),
    (fills_a_plain_array, "ckks", "np.stack", 1),
    (lambda x: scipy.special.softmax(x), "ckks", "zinc.softmax", 0),
    (changes_a_view, "ckks", "changed in place", 3),
    (changes_one_element, "ckks", "changed in place", 3),
    (grows_in_place, "ckks", "x = x + y", 1),
    (lambda x: max(x[0, 0], 1), "bfv", "max()", 0),
    (lambda x: np.sort(x), "ckks", "np.sort", 0),
    (lambda x: np.linalg.inv(x), "ckks", "np.linalg.inv", 0),
    (lambda x: np.sin(x), "ckks", "zinc.elementwise(np.sin, x)", 0),
    (lambda x: scipy.special.erf(x), "ckks", "erf", 0),
    (lambda x: np.add.accumulate(x), "ckks", "np.add.accumulate", 0),
    (lambda x: x.argmax(), "ckks", ".argmax", 0),
    (lambda x: x % 2, "bfv", "np.remainder", 0),
    (lambda x: x // 2, "bfv", "np.floor_divide", 0),
    (lambda x: x & 1, "bfv", "np.bitwise_and", 0),
    (lambda x: x / 2, "bfv", "divide", 0),
    (lambda x: x.mean(), "bgv", "mean", 0),
    (lambda x: zinc.average_pool(x, 2), "bgv", "average_pool", 0),
    (lambda x: zinc.greater(x, 0, 1), "bgv", "greater", 0),
    (lambda x: x > 0, "ckks", "zinc.greater", 0),
    (lambda x: np.where(x, 1, 2), "ckks", "zinc.greater", 0),
    (lambda x: (x > 0) - (x > 1), "bfv", "bools", 0),
    (lambda x: x[x > 0], "bfv", "mask", 0),
    (lambda x: W[x[0, 0]], "bfv", "encrypted", 0),
    (lambda x: x[[0, 1], [1, 2]], "bfv", "several lists", 0),
    (lambda x: x[3:], "bfv", "empty", 0),
    (lambda x: math.exp(x[0, 0]), "ckks", "Python number", 0),
    (lambda x: np.array([x, x]), "ckks", "np.stack", 0),
    (lambda x: x + [x[0, 0]], "ckks", "np.stack", 0),
    (lambda x: x.astype(int), "ckks", "conversion", 0),
    (lambda x: x.astype(np.int8), "bfv", "conversion", 0),
    (lambda x: x.reshape(4, 3, order="F"), "ckks", "order", 0),
    (lambda x: np.sum(x, where=W.T[0] > 0), "ckks", "where", 0),
    (lambda x: np.add(x, 1, where=False), "ckks", "where", 0),
    (lambda x: x.max(initial=7), "ckks", "initial", 0),
    (lambda x: x ** np.arange(4), "ckks", "power", 0),
    (lambda x: x**x, "ckks", "exponent", 0),
    (lambda x: x * W.T[:1].view(np.matrix), "ckks", "np.matrix", 0),
]


@pytest.mark.parametrize(("function", "scheme", "word", "offset"), REFUSED)
def test_a_refusal_names_the_call_and_the_line(function, scheme, word, offset):
    with pytest.raises(zinc.TracingError) as caught:
        toy_plan(function, zinc.Input((3, 4), -3, 3), scheme)
    cause, place = str(caught.value).split("\n")
    lines, first = inspect.getsourcelines(function)
    assert word in cause
    assert place == f"  at {__file__}, line {first + offset}: {lines[offset].strip()}"


@pytest.mark.parametrize(
    ("function", "scheme", "words"),
    [
        (lambda x: x + np.ones(3), "ckks", "sizes must be equal"),
        (lambda x: x * 0.5, "bfv", "0.5: bfv computes on integers"),
        (lambda x: x + np.nan, "ckks", "not finite"),
        (lambda x: x * 1j, "ckks", "real number"),
        (lambda x: np.log(x + 1), "ckks", r"plan step \d \(log\)"),
    ],
)
def test_the_librarys_refusals_get_the_line_too(function, scheme, words):
    with pytest.raises(zinc.InvalidArgumentError, match=words) as caught:
        toy_plan(function, zinc.Input((3, 4), -3, 3), scheme)
    assert f"{__file__}, line {function.__code__.co_firstlineno}:" in str(caught.value)


def test_an_input_of_bools_is_one():
    plan = toy_plan(lambda x: x[0] + x[1], zinc.Input((2, 3), False, True), "bfv")
    assert_within(under_encryption(plan, np.array([[0, 1, 1], [0, 0, 1]], bool)), [0, 1, 1])


def test_pandas_leaves_its_operators_to_the_stand_in():
    weights = pandas.Series([1, 2, 3, 4])
    plan = toy_plan(lambda x: weights * x + x @ weights, zinc.Input(4, 0, 3), "bfv")
    assert_within(under_encryption(plan, pandas.Series([1, 0, 0, 2])), [10, 9, 9, 17])


def test_numpy_checks_the_indices_and_the_axes():
    for function, error in [(lambda x: x[3], IndexError), (lambda x: x.sum(2), ValueError)]:
        with pytest.raises(error):
            toy_plan(function, zinc.Input((3, 4), -3, 3))


def test_a_stand_in_is_of_no_use_after_its_function():
    kept = []
    toy_plan(lambda x: kept.append(x) or x, zinc.Input(2, 0, 1))
    assert not hasattr(kept[0], "argmax")
    with pytest.raises(zinc.TracingError, match="has returned"):
        kept[0] + 1
    with pytest.raises(zinc.InvalidArgumentError, match="different programs"):
        toy_plan(lambda x: x + kept[0], zinc.Input(2, 0, 1))
    with pytest.raises(zinc.InvalidArgumentError, match="two traced functions"):
        toy_plan(lambda x: kept[0], zinc.Input(2, 0, 1))


def test_a_constant_is_taken_as_it_is_when_it_is_used():
    def function(x):
        weights = np.ones(2)
        y = x * weights
        weights *= 5
        return y + x * weights

    assert_within(under_encryption(toy_plan(function, zinc.Input(2, 0, 9), "bfv"), [1, 2]), [6, 12])


def test_an_error_in_an_elementwise_function_comes_through():
    with pytest.raises(ZeroDivisionError):
        toy_plan(lambda x: zinc.elementwise(lambda v: 6 // v, x), zinc.Input(2, 0, 3), "bfv")
    with pytest.raises(zinc.InvalidArgumentError, match="integers"):
        toy_plan(lambda x: zinc.elementwise(lambda v: v / 2, x), zinc.Input(2, 0, 3), "bfv")
