"""Operators that work element by element, and those that sum up along axes."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import onnx

from zinc_fhe._functions import elementwise, relu, sigmoid, softmax
from zinc_fhe._onnx.graph import Graph, Node
from zinc_fhe._onnx.table import Check, not_on_integers, operator


def _add_ufunc(name: str, ufunc: np.ufunc, *checks: Check) -> None:
    if ufunc.nin == 1:
        operator(name, *checks)(lambda x: ufunc(x))
    else:
        operator(name, *checks)(lambda a, b: ufunc(a, b))


for _name, _ufunc in {
    "Abs": np.abs, "Add": np.add, "And": np.logical_and, "Equal": np.equal, "Exp": np.exp, "Greater": np.greater,
    "GreaterOrEqual": np.greater_equal, "Less": np.less, "LessOrEqual": np.less_equal, "Log": np.log,
    "MatMul": np.matmul, "Mul": np.multiply, "Neg": np.negative, "Not": np.logical_not, "Or": np.logical_or,
    "Reciprocal": np.reciprocal, "Sqrt": np.sqrt, "Sub": np.subtract, "Tanh": np.tanh, "Xor": np.logical_xor,
}.items():  # fmt: skip
    _add_ufunc(_name, _ufunc)
_add_ufunc("Div", np.divide, not_on_integers)


def paired_up(combine: Callable[[Any, Any], Any], parts: list[Any]) -> Any:
    """In a tree, for the least depth."""
    half = len(parts) // 2
    return combine(paired_up(combine, parts[:half]), paired_up(combine, parts[half:])) if half else parts[0]


operator("Identity")(lambda x: x)
operator("Relu")(relu)
operator("Sigmoid")(sigmoid)
operator("Where")(lambda condition, x, y: np.where(condition, x, y))
operator("Sum")(lambda *parts: functools.reduce(np.add, parts))
operator("Mean")(lambda *parts: functools.reduce(np.add, parts) / len(parts))
operator("Max")(lambda *parts: paired_up(np.maximum, list(parts)))
operator("Min")(lambda *parts: paired_up(np.minimum, list(parts)))
operator("Erf")(lambda x: elementwise(math.erf, x))
operator("Sin")(lambda x: elementwise(math.sin, x))
operator("Cos")(lambda x: elementwise(math.cos, x))
operator("Softplus")(lambda x: elementwise(lambda value: np.logaddexp(0, value), x))
operator("Swish")(lambda x, alpha=1.0: x * sigmoid(alpha * x))
operator("PRelu")(lambda x, slope: slope * x + (1 - slope) * relu(x))
operator("LeakyRelu")(lambda x, alpha=0.01: alpha * x + (1 - alpha) * relu(x))
operator("Elu")(lambda x, alpha=1.0: relu(x) + alpha * (np.exp(np.minimum(x, 0)) - 1))
operator("HardSigmoid")(lambda x, alpha=0.2, beta=0.5: np.clip(alpha * x + beta, 0, 1))
operator("HardSwish")(lambda x: x * np.clip(x / 6 + 0.5, 0, 1))


@operator("Gelu")
def gelu(x: Any, approximate: str = "none") -> Any:
    def share(value: float) -> float:
        if approximate == "tanh":
            return math.tanh(math.sqrt(2 / math.pi) * (value + 0.044715 * value**3))
        return math.erf(value / math.sqrt(2))

    return elementwise(lambda value: value * (1 + share(value)) / 2, x)


@operator("Clip")
def clip(x: Any, min: Any = None, max: Any = None) -> Any:
    for limit, end, outwards in ((np.maximum, min, -1), (np.minimum, max, 1)):
        # Exporters write the largest float32 for no limit.
        is_open = end is None or isinstance(end, float | np.ndarray) and np.all(float(outwards) * end > 3.4e38)
        x = x if is_open else limit(x, end)
    return x


def _rounds_its_power(node: Node, graph: Graph) -> str | None:
    exponent = graph.constants.get(node.inputs[1])
    is_natural = exponent is not None and np.all((exponent >= 0) & (exponent % 1 == 0))
    return None if is_natural else not_on_integers(node, graph)


@operator("Pow", _rounds_its_power)
def power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, np.ndarray) or np.unique(exponent).size == 1:
        return base**exponent
    # Each element gets one of the powers.
    return sum((exponent == each) * base**each for each in np.unique(exponent))


def _changes_values(node: Node, graph: Graph) -> str | None:
    given = graph.about(node.inputs[0]).dtype
    wanted = _dtype(node.attributes["to"])
    if wanted in (np.float32, np.float64) or given is not None and wanted.kind in "biuf" and np.can_cast(given, wanted):
        return None
    return f"to {wanted}, which changes values"


def _dtype(number: int) -> Any:
    return onnx.helper.tensor_dtype_to_np_dtype(number)


@operator("Cast", _changes_values)
def cast(x: Any, to: int, saturate: int = 1, round_mode: str = "up") -> Any:
    return x.astype(np.int64) if x.dtype == bool and _dtype(to).kind != "b" else x


def _is_training(node: Node, graph: Graph) -> str | None:
    modes = [graph.constants.get(name, True) for name in node.inputs[2:] if name]
    return "in training mode" if any(modes) else None


operator("Dropout", _is_training, encrypted=1)(lambda x, ratio=None, training_mode=None, seed=0: x)


@operator("Softmax")
def normalized_powers(x: Any, axis: int | None = None, *, opset: int) -> Any:
    if opset >= 13:
        return softmax(x, -1 if axis is None else axis)
    # Before, it went along this axis and all after it.
    return softmax(x.reshape(*x.shape[: 1 if axis is None else axis], -1), -1).reshape(x.shape)


operator("LogSoftmax")(lambda x, axis=None, *, opset: np.log(normalized_powers(x, axis, opset=opset)))


def _add_reduction(name: str, reduce: Callable[..., Any], *checks: Check) -> None:
    @operator(name, *checks, encrypted=1)
    def reduction(x: Any, axes: Any = None, keepdims: int = 1, noop_with_empty_axes: int = 0) -> Any:
        along = () if axes is None else tuple(map(int, axes))
        return reduce(x, axis=along if along or noop_with_empty_axes else None, keepdims=bool(keepdims))


_add_reduction("ReduceSum", np.sum)
_add_reduction("ReduceMean", np.mean, not_on_integers)
_add_reduction("ReduceMax", np.max)
_add_reduction("ReduceMin", np.min)
_add_reduction("ReduceL1", lambda x, **how: np.sum(np.abs(x), **how))
_add_reduction("ReduceSumSquare", lambda x, **how: np.sum(x * x, **how))
_add_reduction("ReduceL2", lambda x, **how: np.sqrt(np.sum(x * x, **how)), not_on_integers)
