"""NumPy's functions that only move elements."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from zinc_fhe._tracing.expression import Expression, blank, call, check_unused, is_bool, lifted, traces
from zinc_fhe._tracing.trace import refusal

traces(np.shape)(lambda a: a.shape)
traces(np.ndim)(lambda a: a.ndim)
traces(np.size)(lambda a, axis=None: np.size(blank(a), axis))


def reshaped(x: Expression, shape: tuple[int, ...]) -> Expression:
    return x._moved(x._trace.program.reshape, shape) if shape != x.shape else x._view()


@traces(np.reshape)
def reshape(a: Expression, shape: Any = None, order: str = "C", *, newshape: Any = None) -> Expression:
    if order != "C":
        raise refusal(f"the order {order!r}", "transpose the array, and use the order 'C'")
    return reshaped(a, blank(a).reshape(newshape if shape is None else shape).shape)


traces(np.ravel)(lambda a, order="C": reshape(a, -1, order))
traces(np.squeeze)(lambda a, axis=None: reshaped(a, np.squeeze(blank(a), axis).shape))
traces(np.expand_dims)(lambda a, axis: reshaped(a, np.expand_dims(blank(a), axis).shape))


def _trace_transposition(function: Callable[..., Any]) -> None:
    @traces(function)
    def transpose(a: Expression, *arguments: Any, **options: Any) -> Expression:
        # Each axis has its number for a stride, which shows where NumPy moves it.
        marked: Any = np.ndarray((1,) * a.ndim, bool, b"\0", strides=tuple(range(a.ndim)))
        axes = function(marked, *arguments, **options).strides
        return a._view() if axes == marked.strides else a._moved(a._trace.program.transpose, axes)


for _each in (np.transpose, np.swapaxes, np.moveaxis):
    _trace_transposition(_each)


@traces(np.broadcast_to)
def broadcast_to(array: Expression, shape: Any) -> Expression:
    wanted = np.broadcast_to(blank(array), shape).shape
    x = reshaped(array, (1,) * (len(wanted) - array.ndim) + array.shape)
    if x.shape == wanted:
        return x
    # The zeros have only the new axes, so that a batch stays open.
    zeros = np.zeros([1 if has == size else size for has, size in zip(x.shape, wanted, strict=True)])
    result = call("add", x, Expression(x._trace, x._trace.constant(zeros, (0, 1))))
    return x._view(result._step)


@traces(np.concatenate)
def concatenate(arrays: Sequence[Any], axis: int | None = 0, out: None = None) -> Expression:
    check_unused("np.concatenate", out=out)
    parts = lifted(*arrays)
    if axis is None:
        parts = [part.ravel() for part in parts]
    trace = parts[0]._trace
    step = trace.record(trace.program.concatenate, [part._step for part in parts], axis or 0)
    return Expression(trace, step, is_bool=all(map(is_bool, parts)))


@traces(np.stack)
def stack(arrays: Sequence[Any], axis: int = 0, out: None = None) -> Expression:
    return concatenate([np.expand_dims(part, axis) for part in arrays], axis, out)


def _with_axes(part: Any, least: int) -> Any:
    return np.reshape(part, (1,) * (least - np.ndim(part)) + np.shape(part))


@traces(np.vstack)
def vstack(tup: Sequence[Any]) -> Expression:
    return concatenate([_with_axes(part, 2) for part in tup])


@traces(np.hstack)
def hstack(tup: Sequence[Any]) -> Expression:
    return concatenate([_with_axes(part, 1) for part in tup], 0 if np.ndim(tup[0]) < 2 else 1)


@traces(np.column_stack)
def column_stack(tup: Sequence[Any]) -> Expression:
    return concatenate([part if np.ndim(part) > 1 else np.reshape(part, (-1, 1)) for part in tup], 1)
