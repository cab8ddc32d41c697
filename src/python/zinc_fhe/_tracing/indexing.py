"""x[...], np.take and np.split, in terms of the program's slices."""

import operator
from collections.abc import Iterator
from typing import Any

import numpy as np

from zinc_fhe._tracing.expression import Expression, blank, first_encrypted, traces
from zinc_fhe._tracing.reductions import axes_of
from zinc_fhe._tracing.shapes import concatenate, reshaped
from zinc_fhe._tracing.trace import refusal

_FIXED_SHAPES = "a shape cannot depend on values; multiply by a mask"


def _slice(x: Expression, axis: int, begin: int, end: int) -> Expression:
    return x._view() if end - begin == x.shape[axis] else x._moved(x._trace.program.slice, axis, begin, end)


def _in_steps(x: Expression, axis: int, run: range) -> Expression:
    """For a step of 1 or more. A longer one is a column of the axis, once that is cut into rows."""
    before, size, after = x.shape[:axis], x.shape[axis], x.shape[axis + 1 :]
    if len(run) == 1 or run.step == 1:
        return _slice(x, axis, run[0], run[-1] + 1)
    span = len(run) * run.step
    if span > size:
        return concatenate([_in_steps(x, axis, run[:-1]), _in_steps(x, axis, run[-1:])], axis)
    begin = min(run[0], size - span)
    rows = reshaped(_slice(x, axis, begin, begin + span), (*before, len(run), run.step, *after))
    column = run[0] - begin
    return reshaped(_slice(rows, axis + 1, column, column + 1), (*before, len(run), *after))


def _runs(places: list[int]) -> Iterator[range]:
    """The same places, as rising runs of even steps."""
    first = 0
    while first < len(places):
        step = max(1, places[first + 1] - places[first]) if first + 1 < len(places) else 1
        end = first + 1
        while end < len(places) and places[end] - places[end - 1] == step:
            end += 1
        yield range(places[first], places[end - 1] + 1, step)
        first = end


def _picked(x: Expression, axis: int, places: range | list[int]) -> Expression:
    runs = [places] if isinstance(places, range) and places.step > 0 else _runs(list(places))
    parts = [_in_steps(x, axis, run) for run in runs]
    return parts[0] if len(parts) == 1 else x._view(concatenate(parts, axis)._step)


@traces(operator.getitem)
def item(x: Expression, key: Any) -> Expression:
    parts = list(key) if isinstance(key, tuple) else [key]
    if first_encrypted(parts) is not None:
        raise refusal("an encrypted index or mask", _FIXED_SHAPES)
    picked = blank(x)[key]
    shape = np.shape(picked)
    if 0 in shape:
        raise refusal(f"an empty selection, of the shape {shape}", "take at least one element")
    is_basic = [part is None or part is Ellipsis or isinstance(part, slice) for part in parts]
    indices = [np.asarray(part) for part, basic in zip(parts, is_basic, strict=True) if not basic]
    lists = [index for index in indices if index.ndim > 0 or index.dtype == bool]
    if len(lists) > 1 or any(index.dtype == bool and index.ndim != 1 for index in lists):
        raise refusal("several lists of indices, or a mask that is no list", "index one axis at a time")

    result, axis, listed = x, 0, 0
    for part in parts:
        if part is Ellipsis:
            axis += x.ndim - sum(each is not None and each is not Ellipsis for each in parts)
        elif part is not None:
            if isinstance(part, slice):
                result = _picked(result, axis, range(x.shape[axis])[part])
            else:
                result = _picked(result, axis, np.ravel(np.arange(x.shape[axis])[np.asarray(part)]).tolist())
                listed = axis if np.ndim(part) > 0 else listed
            axis += 1
    # Where a slice parts a list from a number, NumPy puts the list's axes first.
    if lists and np.ptp(np.flatnonzero(np.logical_not(is_basic))) >= len(indices):
        result = result.transpose(listed, *(each for each in range(x.ndim) if each != listed))
    result = reshaped(result, shape)
    return result.copy() if lists or not isinstance(picked, np.ndarray) else result


@traces(np.take)
def take(a: Expression, indices: Any, axis: int | None = None) -> Expression:
    if not isinstance(a, Expression) or isinstance(indices, Expression):
        raise refusal("an encrypted index", "for a table of integers, write zinc.elementwise(table.__getitem__, x)")
    places = np.asarray(indices).astype(np.intp, casting="same_kind")
    if axis is None:
        return a.ravel()[places].copy()
    return a[(slice(None),) * axes_of(a, axis)[0] + (places,)].copy()


@traces(np.split)
def split(ary: Expression, indices_or_sections: Any, axis: int = 0) -> list[Expression]:
    if isinstance(indices_or_sections, Expression):
        raise refusal("a split at encrypted places", _FIXED_SHAPES)
    place = axes_of(ary, axis)[0]
    pieces = np.split(np.arange(ary.shape[place]), indices_or_sections)
    spans = [slice(piece[0], piece[-1] + 1) if piece.size else slice(0) for piece in pieces]
    return [ary[(slice(None),) * place + (span,)] for span in spans]
