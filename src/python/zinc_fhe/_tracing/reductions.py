"""NumPy's functions that sum up along axes."""

import math
from typing import Any

import numpy as np

from zinc_fhe._tracing.arithmetic import as_number, truth
from zinc_fhe._tracing.expression import Expression, call, check_unused, is_bool, traces
from zinc_fhe._tracing.trace import refusal

Axes = int | tuple[int, ...] | None


def axes_of(x: Expression, axis: Axes) -> list[int]:
    """In ascending order. NumPy checks them, and marks each with the size 1."""
    marks = np.zeros((0,) * x.ndim).sum(axis, keepdims=True).shape
    return [place for place, size in enumerate(marks) if size == 1]


def _reduced(name: str, x: Expression, axis: Axes, keepdims: bool) -> Expression:
    axes = axes_of(x, axis)
    if len(axes) == x.ndim:
        result = call(name, x)
    else:
        result = as_number(x)
        for place in reversed(axes):
            result = call(name, result, axis=place)
    if keepdims:
        return result.reshape([1 if place in axes else size for place, size in enumerate(x.shape)])
    return result


def _as_asked(x: Expression, dtype: Any) -> Expression:
    if dtype is not None and np.dtype(dtype).kind == "b":
        raise refusal("a sum of the type bool", "use np.any")
    if dtype is not None and np.dtype(dtype).itemsize < 4:
        raise refusal(f"a sum of the type {np.dtype(dtype)}", "leave the dtype out")
    return x if dtype is None else x.astype(dtype)


@traces(np.sum)
def total(a: Expression, axis: Axes = None, dtype: Any = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.sum", out=out)
    return _reduced("sum", _as_asked(a, dtype), axis, keepdims)


@traces(np.mean)
def mean(a: Expression, axis: Axes = None, dtype: Any = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.mean", out=out)
    return _reduced("mean", _as_asked(a, dtype), axis, keepdims)


@traces(np.max, np.amax)
def largest(a: Expression, axis: Axes = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.max", out=out)
    return some(a, axis, keepdims=keepdims) if is_bool(a) else _reduced("max", a, axis, keepdims)


@traces(np.min, np.amin)
def least(a: Expression, axis: Axes = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.min", out=out)
    return every(a, axis, keepdims=keepdims) if is_bool(a) else _reduced("min", a, axis, keepdims)


@traces(np.var)
def variance(
    a: Expression, axis: Axes = None, dtype: Any = None, out: None = None, ddof: float = 0, keepdims: bool = False
) -> Any:
    check_unused("np.var", out=out)
    count = math.prod(a.shape[place] for place in axes_of(a, axis))
    if count <= ddof:
        raise refusal(f"the variance of {count} values with ddof={ddof}", "give more values")
    centred = a - mean(a, axis, dtype, keepdims=True)
    return total(centred * centred, axis, keepdims=keepdims) / (count - ddof)


@traces(np.std)
def deviation(
    a: Expression, axis: Axes = None, dtype: Any = None, out: None = None, ddof: float = 0, keepdims: bool = False
) -> Any:
    return np.sqrt(variance(a, axis, dtype, out, ddof, keepdims))


@traces(np.count_nonzero)
def count_nonzero(a: Expression, axis: Axes = None, *, keepdims: bool = False) -> Expression:
    return total(truth(a), axis, keepdims=keepdims)


@traces(np.any)
def some(a: Expression, axis: Axes = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.any", out=out)
    return call("greater", count_nonzero(a, axis, keepdims=keepdims), 0, gives_bool=True)


@traces(np.all)
def every(a: Expression, axis: Axes = None, out: None = None, keepdims: bool = False) -> Expression:
    check_unused("np.all", out=out)
    return call("equal", total(~truth(a), axis, keepdims=keepdims), 0, gives_bool=True)
