"""Convolution and pooling."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from zinc_fhe._functions import average_pool, conv2d
from zinc_fhe._onnx.arithmetic import paired_up
from zinc_fhe._onnx.graph import Graph, Node
from zinc_fhe._onnx.shapes import along
from zinc_fhe._onnx.table import operator

Ints = list[int] | None


class Slide(NamedTuple):
    """Windows along one axis."""

    size: int
    length: int
    stride: int
    dilation: int
    before: int
    after: int
    windows: int

    @property
    def extent(self) -> int:
        return (self.length - 1) * self.dilation + 1

    def places(self) -> Any:
        """For each window, those of its elements. The padding's are outside the axis."""
        return np.arange(self.windows)[:, None] * self.stride + np.arange(self.length) * self.dilation - self.before

    def is_inside(self) -> Any:
        return (self.places() >= 0) & (self.places() < self.size)


def _slides(
    x: Any, kernel: Any, strides: Ints, dilations: Ints, pads: Ints, auto_pad: str, ceil_mode: int = 0
) -> list[Slide]:
    slides = []
    for k, (size, length) in enumerate(zip(x.shape[2:], kernel, strict=True)):
        stride, dilation = strides[k] if strides else 1, dilations[k] if dilations else 1
        extent = (length - 1) * dilation + 1
        before, after = pads[k :: len(kernel)] if pads and auto_pad == "NOTSET" else (0, 0)
        if auto_pad.startswith("SAME"):
            padding = max(0, (size - 1) // stride * stride + extent - size)
            before = padding // 2 if auto_pad == "SAME_UPPER" else padding - padding // 2
            after = padding - before
        room = size + before + after - extent
        if room < 0 and not ceil_mode:
            raise ValueError(f"a window of {extent} is larger than the {size} values with their padding")
        windows = room // stride + 1
        # One more may hang over the end, if it does not start in the padding.
        if ceil_mode and auto_pad == "NOTSET" and room % stride and windows * stride < size + before:
            windows += 1
        slides.append(Slide(size, length, stride, dilation, before, after, windows))
    return slides


def _slid(x: Any, slides: list[Slide], apply: Callable[[Any, Any, Any], Any]) -> Any:
    """apply(images, stride, padding) has two axes, and pads both ends alike.

    So it gets as much padding as either end needs, and the windows that are too many are dropped.
    """
    if len(slides) == 1:
        return _slid(x[:, :, None], [Slide(1, 1, 1, 1, 0, 0, 1), *slides], apply)[:, :, 0]
    extra = []
    for each in slides:
        lacking = (each.windows - 1) * each.stride + each.extent - each.size - 2 * each.before
        extra.append(max(0, -(-lacking // each.stride)))
    padding = [each.before + more * each.stride for each, more in zip(slides, extra, strict=True)]
    result = apply(x, [each.stride for each in slides], padding)
    return result[(..., *(slice(more, more + each.windows) for each, more in zip(slides, extra, strict=True)))]


def _has_three_axes(node: Node, graph: Graph) -> str | None:
    rank = max(len(graph.about(name).shape or ()) for name in node.inputs[:2])
    return "along more than two axes" if rank > 4 or len(node.attributes.get("kernel_shape", ())) > 2 else None


@operator("Conv", _has_three_axes)
def convolution(
    x: Any, w: Any, b: Any = None, *, auto_pad: str = "NOTSET", dilations: Ints = None, group: int = 1,
    kernel_shape: Ints = None, pads: Ints = None, strides: Ints = None,
) -> Any:  # fmt: skip
    slides = _slides(x, w.shape[2:], strides, dilations, pads, auto_pad)
    # Dilations and groups become zeros in the kernels, which a plan skips.
    for axis, each in enumerate(slides, 2):
        if each.extent > each.length:
            places, gaps = np.divmod(np.arange(each.extent), each.dilation)
            w = np.take(w, places, axis) * (gaps == 0).reshape(-1, *[1] * (w.ndim - 1 - axis))
    if group > 1:
        blocks = np.kron(np.eye(group, dtype=int), np.ones((w.shape[0] // group, w.shape[1]), int))
        w = np.concatenate([w] * group, 1) * blocks.reshape(*blocks.shape, *[1] * len(slides))
    kernels = w[:, :, None] if len(slides) == 1 else w
    result = _slid(x, slides, lambda images, stride, padding: conv2d(images, kernels, stride, padding))
    return result if b is None else result + b.reshape(-1, *[1] * len(slides))


@operator("AveragePool")
def mean_of_windows(
    x: Any, *, kernel_shape: list[int], auto_pad: str = "NOTSET", ceil_mode: int = 0, count_include_pad: int = 0,
    dilations: Ints = None, pads: Ints = None, strides: Ints = None,
) -> Any:  # fmt: skip
    slides = _slides(x, kernel_shape, strides, dilations, pads, auto_pad, ceil_mode)
    counts = []
    for each in slides:
        if count_include_pad and each.places().max() >= each.size + each.after:
            raise ValueError(
                "a window hangs over the padding's end, and ONNX's runtimes differ on whether that part counts; "
                "export it without ceil_mode, or without count_include_pad"
            )
        counts.append(np.sum(each.is_inside() | bool(count_include_pad), axis=1))
    if len(slides) > 2 or any(each.dilation > 1 for each in slides):
        # The program has no such windows. Along one axis, their means are a matrix.
        for axis, (each, count) in enumerate(zip(slides, counts, strict=True), 2):
            matrix = (each.places() == np.arange(each.size)[:, None, None]).sum(-1) / count
            x = np.moveaxis(np.moveaxis(x, axis, -1) @ matrix, -1, axis)
        return x
    size: Any = [1, *kernel_shape][-2:]
    result = _slid(x, slides, lambda images, stride, padding: average_pool(images, size, stride, padding))
    factors = math.prod(kernel_shape) / functools.reduce(np.multiply.outer, counts)
    return result if np.all(factors == 1) else result * factors


@operator("MaxPool")
def largest_of_windows(
    x: Any, *, kernel_shape: list[int], auto_pad: str = "NOTSET", ceil_mode: int = 0, dilations: Ints = None,
    pads: Ints = None, storage_order: int = 0, strides: Ints = None,
) -> Any:  # fmt: skip
    for axis, each in enumerate(_slides(x, kernel_shape, strides, dilations, pads, auto_pad, ceil_mode), 2):
        places, is_inside = each.places(), each.is_inside()
        if not is_inside.any(axis=1).all():
            raise ValueError("a window holds nothing but padding")
        # Another element of the same window stands in for the padding.
        places = np.where(is_inside, places, np.max(places * is_inside, axis=1, keepdims=True))
        x = paired_up(np.maximum, [along(x, axis, column) for column in places.T])
    return x


operator("GlobalAveragePool")(lambda x: np.mean(x, tuple(range(2, x.ndim)), keepdims=True))
operator("GlobalMaxPool")(lambda x: np.max(x, tuple(range(2, x.ndim)), keepdims=True))
