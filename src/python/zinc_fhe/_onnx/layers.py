"""Dense layers, normalization, and the linear models of ai.onnx.ml."""

from collections.abc import Callable
from typing import Any

import numpy as np

from zinc_fhe._functions import sigmoid, softmax
from zinc_fhe._onnx.graph import Graph, Node
from zinc_fhe._onnx.table import only, operator


@operator("Gemm")
def gemm(a: Any, b: Any, c: Any = None, alpha: float = 1, beta: float = 1, transA: int = 0, transB: int = 0) -> Any:
    product = (a.swapaxes(-1, -2) if transA and a.ndim > 1 else a) @ (b.T if transB else b)
    product = product if alpha == 1 else alpha * product
    return product if c is None else product + beta * c


def scale_and_shift(
    scale: Any, bias: Any, mean: Any, variance: Any, epsilon: float = 1e-5, **_for_training: Any
) -> tuple[Any, Any]:
    """What a batch normalization multiplies each channel by, and then adds."""
    factor = scale / np.sqrt(variance + epsilon)
    return factor, bias - mean * factor


def _gives_statistics(node: Node, _graph: Graph) -> str | None:
    """Before opset 14, that was the only sign of training."""
    return "in training mode" if any(node.outputs[1:]) else None


@operator("BatchNormalization", only("training_mode", 0), _gives_statistics, only("spatial", 1), encrypted=1)
def batch_normalization(x: Any, *statistics: Any, **options: Any) -> Any:
    factor, shift = (each.reshape(-1, *[1] * (x.ndim - 2)) for each in scale_and_shift(*statistics, **options))
    return x * factor + shift


@operator("LayerNormalization", output=None)
def layer_normalization(
    x: Any, scale: Any, bias: Any = None, axis: int = -1, epsilon: float = 1e-5, stash_type: int = 1
) -> list[Any]:
    axes = tuple(range(x.ndim)[axis:])
    mean, factor = np.mean(x, axes, keepdims=True), 1 / np.sqrt(np.var(x, axes, keepdims=True) + epsilon)
    return [(x - mean) * factor * scale + (0 if bias is None else bias), mean, factor]


_TRANSFORMS: dict[str, Callable[[Any], Any]] = {
    "NONE": lambda x: x,
    "LOGISTIC": sigmoid,
    "SOFTMAX": lambda x: softmax(x, -1),
}


def _scores(x: Any, coefficients: list[float], intercepts: Any) -> Any:
    rows = x[None] if x.ndim == 1 else x
    return rows @ np.reshape(coefficients, (-1, rows.shape[1])).T + np.asarray(intercepts or 0)


@operator("LinearRegressor", only("post_transform", "NONE"))
def linear_regressor(x: Any, coefficients: list[float], intercepts: Any = None, **_unused: Any) -> Any:
    return _scores(x, coefficients, intercepts)


@operator("LinearClassifier", only("post_transform", *_TRANSFORMS), output=1)
def linear_classifier(
    x: Any, coefficients: list[float], intercepts: Any = None, post_transform: str = "NONE", **labels: Any
) -> Any:
    scores = _scores(x, coefficients, intercepts)
    classes = labels.get("classlabels_ints") or labels.get("classlabels_strings") or ()
    if (scores.shape[1], len(classes)) == (1, 2):  # That of the second of two classes.
        scores = scores * np.array([-1, 1])
    return _TRANSFORMS[post_transform](scores)


@operator("Normalizer", only("norm", "L1", "L2"))
def normalizer(x: Any, *, norm: str) -> Any:
    if norm == "L2":
        return x / np.sqrt(np.sum(x * x, -1, keepdims=True))
    return x / np.sum(np.abs(x), -1, keepdims=True)


operator("Scaler")(lambda x, offset=0, scale=1: (x - np.asarray(offset)) * np.asarray(scale))
#: A class's probability stays in its column.
operator("ZipMap")(lambda x, **_labels: x)
