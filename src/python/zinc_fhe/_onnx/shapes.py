"""Operators that only move elements."""

import math
from typing import Any

import numpy as np

from zinc_fhe._onnx.graph import Node
from zinc_fhe._onnx.table import only, operator


def _ints(values: Any) -> tuple[int, ...]:
    return tuple(map(int, np.ravel(values)))


def along(x: Any, axis: int, index: Any) -> Any:
    return x[(slice(None),) * range(x.ndim)[axis] + (index,)]


operator("Concat")(lambda *parts, axis: np.concatenate(parts, axis))
operator("Flatten")(lambda x, axis=1: x.reshape(math.prod(x.shape[:axis]), -1))
operator("Transpose")(lambda x, perm=None: np.transpose(x, perm))
operator("Gather", encrypted=1)(lambda x, indices, axis=0: np.take(x, indices, axis))
operator("Squeeze", encrypted=1)(lambda x, axes=None: np.squeeze(x, None if axes is None else _ints(axes)))
operator("Unsqueeze", encrypted=1)(lambda x, axes: np.expand_dims(x, _ints(axes)))
operator("Expand", encrypted=1)(lambda x, shape: np.broadcast_to(x, np.broadcast_shapes(x.shape, _ints(shape))))
operator("ArrayFeatureExtractor", encrypted=1)(
    lambda x, indices: np.take(x[None] if x.ndim == 1 else x, np.ravel(indices), -1)
)


@operator("Reshape", encrypted=1)
def reshape(x: Any, shape: Any, allowzero: int = 0) -> Any:
    return x.reshape([x.shape[k] if size == 0 and not allowzero else size for k, size in enumerate(_ints(shape))])


@operator("Slice", encrypted=1)
def slices(x: Any, starts: Any, ends: Any, axes: Any = None, steps: Any = None) -> Any:
    for k, (start, end) in enumerate(zip(_ints(starts), _ints(ends), strict=True)):
        axis, step = k if axes is None else int(axes[k]), 1 if steps is None else int(steps[k])
        # Going down from before the first element, Python takes none, and ONNX that one.
        x = along(x, axis, slice(max(start, -x.shape[axis]), end, step))
    return x


@operator("Split", encrypted=1, output=None)
def split(x: Any, split: Any = None, axis: int = 0, num_outputs: int = 0, *, node: Node) -> list[Any]:
    count = len(node.outputs)
    sizes = [-(-x.shape[axis] // count)] * count if split is None else _ints(split)
    return np.split(x, np.cumsum(sizes[:-1], dtype=int), axis)


@operator("Pad", only("mode", "constant", "edge", "reflect", "wrap"), encrypted=1)
def pad(x: Any, pads: Any, value: Any = None, axes: Any = None, mode: Any = "constant") -> Any:
    befores, afters = np.reshape(pads, (2, -1)).tolist()
    for axis, before, after in zip(range(x.ndim) if axes is None else _ints(axes), befores, afters, strict=True):
        x = along(x, axis, slice(max(-before, 0), x.shape[axis] - max(-after, 0)))
        widths = max(before, 0), max(after, 0)
        if mode != "constant":
            x = np.take(x, np.pad(np.arange(x.shape[axis]), widths, mode), axis)
        elif any(widths):
            # It is made of x, and so has as many samples as a run brings.
            edge = along(x, axis, slice(1)) * 0 + (0 if value is None else np.ravel(value)[0])
            x = np.concatenate([edge] * widths[0] + [x] + [edge] * widths[1], axis)
    return x
