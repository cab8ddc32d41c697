"""The onnx package's own cases for each operator that Zinc takes, under encryption.

A case passes, or is refused for one of a few reasons. None may be wrong. With -s it prints the count.
"""

import collections
import os
import re
import warnings

import numpy as np
import onnx
from onnx.backend.test.case import node as node_cases
from support import assert_within, toy_plan, under_encryption

import zinc_fhe as zinc
from zinc_fhe._onnx.model import OPERATORS

#: A plan that expects to take longer runs in the clear.
MOST_SECONDS = float(os.environ.get("ZINC_MOST_SECONDS", 0.2))
REASONS = {
    "a form of the operator that is listed as not taken": "cannot take these operators",
    "no element": "has no element|empty selection",
    "not finite, no numbers, or too large for 64 bits": "not finite|give numbers|int64|fewer digits|no number",
    "a comparison of real numbers": "comparison np|np.where on an encrypted",
    "a form on which ONNX's runtimes differ": "runtimes differ",
    "out of a plan's reach": "cannot plan step",
}


def cases():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for case in node_cases.collect_testcases(None):
            nodes = case.model.graph.node
            inputs, outputs = case.data_sets[0]
            arrays = [onnx.numpy_helper.to_array(x) if isinstance(x, onnx.TensorProto) else x for x in inputs + outputs]
            has_arrays = all(isinstance(x, np.ndarray | np.generic) for x in arrays)
            if len(nodes) == 1 and nodes[0].op_type in OPERATORS and has_arrays:
                yield case, [np.asarray(x) for x in arrays[: len(inputs)]], arrays[len(inputs) :]


def with_constants(case, arrays):
    """The cases give axes, shapes and exponents as inputs. A real model has them as constants."""
    model = onnx.ModelProto()
    model.CopyFrom(case.model)
    (node,) = model.graph.node
    model.opset_import[0].version = max(model.opset_import[0].version, 7 if node.op_type == "Not" else 0)
    count = 1 if node.op_type == "Pow" else OPERATORS[node.op_type].encrypted
    inputs = dict(zip([each.name for each in model.graph.input], arrays, strict=True))
    for name in filter(None, node.input[count:] if count else []):
        model.graph.initializer.append(onnx.numpy_helper.from_array(inputs.pop(name), name))
    return model, inputs


def declared(x, scheme):
    """The range that its values have."""
    if x.dtype == bool or x.size == 0 or x.dtype.kind in "OUS":
        return zinc.Input(x.shape, 0, 1)
    low, high = x.min(), x.max()
    return zinc.Input(x.shape, low, high if high > low or scheme != "ckks" else high + 1)


def check(case, arrays, outputs):
    """Gives whether it ran encrypted."""
    model, inputs = with_constants(case, arrays)
    function = zinc.from_onnx(model)
    names = [each.name for each in model.graph.output]
    wanted = {
        name: np.asarray(x).astype(np.float64) for name, x in zip(names, outputs, strict=True) if x.dtype != object
    }
    inputs = {name: x.astype(np.float64) if x.dtype.kind in "fV" else x for name, x in inputs.items()}
    is_exact = all(x.dtype.kind in "biu" for x in [*inputs.values(), *outputs])
    scheme = "bfv" if is_exact else "ckks"
    size = max([1.0] + [np.abs(x).max(initial=0) for x in wanted.values()])
    accuracy = 1e-3 * size if np.isfinite(size) else 1

    def as_typed(**given):
        return function(**{name: x != 0 if inputs[name].dtype == bool else x for name, x in given.items()})

    plan = toy_plan(as_typed, {name: declared(x, scheme) for name, x in inputs.items()}, scheme, accuracy)
    is_encrypted = plan.costs.seconds < MOST_SECONDS
    for got in (under_encryption(plan, inputs) if is_encrypted else plan.run_in_clear(inputs), function(**inputs)):
        got = got if isinstance(got, dict) else {names[0]: got}
        # The cases' own outputs are rounded, some to 16 bits.
        rounding = size * (1e-5 if min(x.itemsize for x in outputs) > 2 else 1e-2)
        assert_within({name: np.asarray(x) for name, x in got.items()}, wanted, 0 if is_exact else accuracy + rounding)
    return is_encrypted


def test_each_case_is_right_or_refused():
    passed, refused, wrong = collections.Counter(), collections.defaultdict(list), []
    in_clear = 0
    for case, inputs, outputs in cases():
        try:
            in_clear += not check(case, inputs, outputs)
            passed[case.model.graph.node[0].op_type] += 1
        except zinc.Error as error:
            reason = next((reason for reason, words in REASONS.items() if re.search(words, str(error))), None)
            (refused[reason] if reason else wrong).append(case.name if reason else f"{case.name}: {error}")
        except Exception as error:
            wrong.append(f"{case.name}: {error!r}"[:600])
    print(
        f"\n{passed.total()} pass, for {len(passed)} of {len(OPERATORS)} operators; {in_clear} of them ran in the clear"
    )
    for reason, names in refused.items():
        print(f"{len(names)} are refused as {reason}:", *names)
    assert not wrong, "\n".join(wrong)
    # onnx_test.py has these. The package has no case for them.
    without = {"LinearClassifier", "LinearRegressor", "Normalizer", "Scaler", "ZipMap"}
    assert OPERATORS.keys() - passed.keys() == without
    assert passed.total() - in_clear >= 400
