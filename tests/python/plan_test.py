"""zinc.plan's arguments, and what a client and a server give each other."""

import decimal
import fractions
import html
import re

import numpy as np
import pytest
from support import SCHEMES, assert_within, toy_plan, under_encryption

import zinc_fhe as zinc

ROWS = np.arange(6).reshape(2, 3)
INPUT = zinc.Input((2, 3), 0, 9)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.astype(np.float64).tobytes(), np.float64, offset=1).reshape(array.shape)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_arrays_are_taken_as_they_are(scheme):
    forms = [
        *(ROWS.astype(dtype) for dtype in (np.float16, np.float32, np.longdouble, np.int64, np.uint8, ">f8", object)),
        *(read_only(ROWS), read_only(ROWS * 1.0), np.asfortranarray(ROWS), np.repeat(ROWS, 2, 1)[:, ::2]),
        *(ROWS[::-1, ::-1].copy()[::-1, ::-1], unaligned(ROWS), np.ma.masked_array(ROWS), memoryview(ROWS)),
        *(ROWS.tolist(), (range(3), [decimal.Decimal(3), fractions.Fraction(4), np.float32(5)])),
    ]
    plan = toy_plan(lambda x, y: x * y, {"x": INPUT, "y": zinc.Input((), np.int8(0), np.float32(9))}, scheme)
    client = zinc.Client(plan.contract)
    for x, y in zip(forms, [2, 2.0, np.float32(2), np.int64(2), np.array(2)] * 9, strict=False):
        result = client.decrypt(plan.run(client.encrypt({"x": x, "y": y}), client.evaluation_keys))
        assert_within(result, 2 * ROWS, 1e-4)
        assert result.dtype == (np.float64 if scheme == "ckks" else np.int64)
        assert result.flags.writeable
        assert_within(
            under_encryption(toy_plan(lambda v, c=x: v + c, zinc.Input(3, 0, 1), scheme), [0] * 3), ROWS, 1e-4
        )


@pytest.mark.parametrize(
    ("values", "scheme", "words"),
    [
        (ROWS.T, "ckks", r"in the shape \(3, 2\): the plan has it as \(2, 3\)"),
        (ROWS.ravel(), "ckks", r"shape \(6,\)"),
        (ROWS[0], "ckks", "fewer samples"),
        (ROWS[:0], "ckks", "0 values"),
        (np.ones((3, 3)), "bfv", r"shape \(3, 3\)"),
        (ROWS * 2, "ckks", "the value 10 .* outside its range"),
        (ROWS * np.nan, "ckks", "nan"),
        (ROWS * np.nan, "bfv", "nan"),
        (ROWS + np.inf, "bfv", "inf"),
        (ROWS / 2, "bfv", r"0.5 at \[0, 1\]: bfv computes on integers"),
        ((ROWS / 2).astype(object), "bgv", r"0.5 at \[0, 1\]"),
        (ROWS + 0j, "ckks", "complex"),
        (ROWS + 0j, "bfv", "complex"),
        (ROWS.astype(np.uint64) + np.uint64(2**63), "bfv", "does not fit"),
        ([[2**70] * 3] * 2, "bfv", "cannot take the values for bfv"),
        (ROWS + 2**53, "ckks", "9007199254740993 .* fewer digits"),
        ((ROWS + 2**53).astype(object), "ckks", "9007199254740993 .* fewer digits"),
        ([[2**53 + 1, 1.0, 1]] * 2, "bfv", "lost digits"),
        (list(np.ma.masked_equal(ROWS, 4)), "ckks", "masked"),
        (ROWS.astype(str), "ckks", "give numbers"),
        (ROWS.astype("m8[s]"), "bfv", "give numbers"),
        ([[1, 2, 3], [4, None, 6]], "ckks", r"None at \[1, 1\]"),
        ([[1, 2, 3], [4]], "ckks", "cannot make an array"),
        (np.ma.masked_equal(ROWS, 4), "ckks", "masked"),
    ],
)
def test_values_that_would_be_misread_are_refused(values, scheme, words):
    plan = toy_plan(lambda x: x + 1, INPUT, scheme)
    with pytest.raises(zinc.InvalidArgumentError, match=words):
        zinc.Client(plan.contract).encrypt({"x": values})
    with pytest.raises(zinc.InvalidArgumentError, match=words):
        plan.run_in_clear({"x": values})


def test_inputs_bind_by_keyword_and_a_single_one_by_position():
    plan = toy_plan(lambda a, b: a - b, {"b": INPUT, "a": INPUT}, "bfv")
    assert_within(under_encryption(plan, {"a": ROWS + 1, "b": ROWS}), np.ones((2, 3)))
    with pytest.raises(zinc.InvalidArgumentError, match="give a dict"):
        zinc.Client(plan.contract).encrypt(ROWS)
    for function in (np.negative, lambda rows: -rows, lambda k=-1, *, x: k * x, lambda **all: -all["x"]):
        assert_within(under_encryption(toy_plan(function, {"x": INPUT}, "bfv"), ROWS), -ROWS)
    assert toy_plan(lambda rows: rows[0], INPUT).contract.inputs == {"rows": (2, 3)}


def test_a_reply_is_a_dict_just_if_the_function_returns_one():
    for function in (lambda x: x.sum(), lambda x: {"output": x}, lambda x: {"return": x, "other": -x}):
        plan = zinc.load(bytes(zinc.plan(function, INPUT, scheme="bfv")))
        assert_within(under_encryption(plan, ROWS), function(ROWS))
        assert_within(plan.run_in_clear({"x": ROWS}), function(ROWS))


def test_each_column_and_each_output_may_have_its_own_bounds():
    declared = zinc.Input((2, 2), [0, -1], np.array([1e6, 1]))
    plan = toy_plan(lambda x: {"big": x[:, 0] * 2, "fine": x[:, 1] ** 2}, declared, accuracy={"big": 1, "fine": 1e-7})
    got = under_encryption(plan, [[1e6, -1], [3, 0.1]])
    assert_within(got["big"], [2e6, 6], 1)
    assert_within(got["fine"], [1, 0.01], 1e-7)
    assert plan.contract.outputs == {"big": (2,), "fine": (2,)}
    with pytest.raises(zinc.InvalidArgumentError, match="outside its range, -1 to 1"):
        under_encryption(plan, [[0, 2], [0, 0]])


def test_a_batch_may_be_short():
    def function(x):
        return np.broadcast_to(x[:, ::2].sum(axis=1, keepdims=True), (len(x), 2)).T

    plan = toy_plan(function, zinc.Input((50, 3), 0, 9), "bgv")
    assert_within(under_encryption(plan, ROWS), function(ROWS))
    assert_within(plan.run_in_clear(ROWS), function(ROWS))


def test_several_owners_bring_inputs_under_one_key():
    plan = toy_plan(lambda a, b: a - b, {"a": INPUT, "b": INPUT}, "bfv")
    client = zinc.Client(plan.contract)
    a, b = client.encrypt({"a": ROWS})["a"], plan.contract.encrypt("b", ROWS * 0 + 1, zinc.Encryptor(client.public_key))
    later = zinc.Client(plan.contract, client.secret_key, threads=2)
    assert_within(later.decrypt(plan.run([b, a], later.evaluation_keys)), ROWS - 1)
    with pytest.raises(zinc.InvalidArgumentError, match='for "a" was encrypted as "b"'):
        plan.run({"a": b, "b": a}, client.evaluation_keys)
    with pytest.raises(zinc.InvalidArgumentError, match='"b" is missing'):
        plan.run(a, client.evaluation_keys)


def test_a_plan_can_keep_to_parameters_and_to_a_level_of_security():
    parameters = zinc.Parameters.choose("bgv", depth=2)
    assert zinc.plan(np.square, INPUT, parameters=parameters).parameters == parameters
    plan = zinc.plan(np.square, INPUT, accuracy=0.1, security=zinc.Security.bits256)
    assert plan.parameters.security is zinc.Security.bits256
    assert_within(under_encryption(plan, ROWS), ROWS**2, 0.1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_hidden_constants_leave_no_trace_in_the_contract(scheme):
    def plan_with(weights, bias):
        function = lambda x: x @ weights + zinc.constant(bias, -9, 9)  # noqa: E731
        return toy_plan(function, INPUT, scheme, 0.01, hide_constants=True, constant_range=(-3, 3))

    plan = plan_with(np.array([1, -2, 3]), 7)
    assert bytes(plan.contract) == bytes(plan_with(np.zeros(3), -1).contract)
    assert_within(under_encryption(plan, ROWS), [11, 17], 0.01)
    with pytest.raises(zinc.InvalidArgumentError, match="constant_range"):
        toy_plan(lambda x: x @ np.ones(3), INPUT, scheme, hide_constants=True)


def test_a_broken_assumption_is_found_in_the_clear():
    plan = toy_plan(lambda x: 1 / zinc.assume(x, 1, 9), INPUT)
    with pytest.raises(zinc.InvalidArgumentError, match="assume"):
        plan.run_in_clear({"x": ROWS})


@pytest.mark.parametrize(
    ("function", "inputs", "options", "words"),
    [
        (abs, INPUT, {}, "accuracy=1e-3"),
        (abs, INPUT, {"accuracy": -1}, "accuracy is -1"),
        (abs, INPUT, {"accuracy": {"y": 1}}, "accuracies are for"),
        (abs, INPUT, {"accuracy": 1, "scheme": "bfv"}, "leave the accuracy out"),
        (abs, INPUT, {"scheme": "tfhe"}, "no scheme 'tfhe'"),
        (abs, INPUT, {"scheme": "bfv", "parties": -1}, "negative"),
        (abs, INPUT, {"scheme": "bfv", "threshold": 2}, "parties"),
        (abs, INPUT, {"scheme": "bfv", "constant_range": (0, 1)}, "no effect"),
        (abs, INPUT, {"parameters": zinc.Parameters.preset("n4096"), "parties": 2}, "given parameters"),
        (abs, zinc.Input((2, -3), 0, 1), {"accuracy": 1}, "negative"),
        (abs, zinc.Input((2, 0), 0, 1), {"accuracy": 1}, "no element"),
        (abs, zinc.Input(2, 1, 0), {"accuracy": 1}, "reversed"),
        (abs, zinc.Input((2, 3), 0, [1, 2]), {"accuracy": 1}, "each place of the last axis"),
        (abs, zinc.Input(2, 0, 1.5), {"scheme": "bfv"}, "integers"),
        (lambda x: (x, x), INPUT, {"accuracy": 1}, "returns a tuple"),
        (lambda x: {"y": 1}, INPUT, {"accuracy": 1}, "'y' is a int"),
        (lambda x: {"return": x}, INPUT, {"accuracy": 1}, "not 'return' alone"),
        (lambda x: {}, INPUT, {"accuracy": 1}, "no output"),
    ],
)
def test_a_bad_request_is_refused(function, inputs, options, words):
    with pytest.raises(zinc.InvalidArgumentError, match=words):
        zinc.plan(function, inputs, **options)


def test_a_notebook_shows_the_printed_steps_as_a_table():
    plan = toy_plan(lambda **inputs: np.exp(inputs["<b>"]).sum(), {"<b>": INPUT})
    shown = plan._repr_html_()
    rows = [re.findall(r"<t[dh]>(.*?)</t[dh]>", row) for row in re.findall(r"<tr>(.*?)</tr>", shown)]
    assert [row[1] for row in rows] == ["", "input &quot;&lt;b&gt;&quot;", "exp", "sum"]
    assert html.unescape(re.sub("<.*?>", " ", shown)).split() == str(plan).split()
    assert plan.costs.key_bytes == len(bytes(zinc.Client(plan.contract).evaluation_keys))
    assert "ciphertexts" in plan.listing()
