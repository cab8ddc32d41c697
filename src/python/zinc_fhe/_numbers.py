"""From whatever np.asarray takes to the numbers of a scheme, with nothing lost on the way."""

import numbers
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zinc_fhe._errors import InvalidArgumentError

Array = NDArray[Any]


def for_scheme(values: object, scheme: str) -> Array:
    """Row by row in memory: float64 or complex128 for CKKS, and else int64."""
    array = _as_array(values)
    if array.dtype.kind == "O":
        array = _unboxed(array, scheme)
    if array.dtype.kind not in "biufc":
        raise InvalidArgumentError(f"cannot take values of the type {array.dtype}; give numbers")
    array = _as_floats(array) if scheme == "ckks" else _as_integers(array, scheme)
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy(order="C")


def one_number(value: object, scheme: str) -> int | float:
    array = for_scheme(value, scheme)
    if array.ndim != 0 or array.dtype.kind == "c":
        raise InvalidArgumentError(f"cannot take {value!r}; give one real number")
    number: int | float = array.item()
    return number


def by_name(inputs: object, names: list[str]) -> Mapping[str, Any]:
    """A plan's only input needs no dict."""
    if isinstance(inputs, Mapping):
        return inputs
    if len(names) != 1:
        raise InvalidArgumentError(f"cannot take one array: the plan has the inputs {names}; give a dict of them")
    return {names[0]: inputs}


def _as_array(values: object) -> Array:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InvalidArgumentError(f"cannot make an array of the values: {error}") from None
    # That has dropped any mask. Only those who have imported numpy.ma can have one.
    masked = sys.modules.get("numpy.ma")
    parts = values if isinstance(values, list | tuple) and array.ndim > 1 else [values]
    if masked and any(isinstance(part, masked.MaskedArray) and masked.is_masked(part) for part in parts):
        raise InvalidArgumentError("cannot take masked values; say what they are, with filled()")
    return array


def _unboxed(array: Array, scheme: str) -> Array:
    """For Python's own numbers, which a table of mixed columns has."""
    is_number = np.frompyfunc(lambda x: isinstance(x, numbers.Number | np.bool_), 1, 1)
    _refuse_where(~np.asarray(is_number(array), bool), array, "it is no number")
    try:
        with np.errstate(invalid="ignore"):
            result = array.astype(np.float64 if scheme == "ckks" else np.int64)
    except (OverflowError, TypeError, ValueError) as error:
        raise InvalidArgumentError(f"cannot take the values for {scheme}: {error}") from None
    if scheme == "ckks":
        is_integer = np.frompyfunc(lambda x: isinstance(x, numbers.Integral), 1, 1)
        _check_digits(array, result, np.asarray(is_integer(array), bool))
    else:
        _refuse_where(result != array, array, _not_whole(scheme))
    return result


def _as_floats(array: Array) -> Array:
    if array.dtype.kind == "c":
        return array.astype(np.complex128, copy=False)
    floats = array.astype(np.float64, copy=False)
    if array.dtype.kind in "iu" and array.itemsize == 8 and (np.abs(floats) >= 2.0**53).any():
        _check_digits(array, floats, True)
    return floats


def _check_digits(array: Array, floats: Array, is_integer: Any) -> None:
    differs = floats.astype(object) != array.astype(object)
    _refuse_where(is_integer & differs, array, "a float64 has fewer digits; to round it, give astype(float)")


def _as_integers(array: Array, scheme: str) -> Array:
    if array.dtype.kind == "c":
        raise InvalidArgumentError(f"cannot take complex numbers: {scheme} computes on integers")
    if array.dtype.kind == "f":
        _refuse_where(array != np.rint(array), array, _not_whole(scheme))
        why = "so large a float may have lost digits; give integers"
        _refuse_where(np.abs(array.astype(np.longdouble)) >= 2.0**53, array, why)
    elif array.dtype.kind == "u" and array.itemsize == 8:
        _refuse_where(array >= np.uint64(2**63), array, "it does not fit an int64")
    return array.astype(np.int64, copy=False)


def _not_whole(scheme: str) -> str:
    return f"{scheme} computes on integers; round it, or use ckks"


def _refuse_where(is_bad: Any, array: Array, why: str) -> None:
    if np.any(is_bad):
        index = np.argwhere(is_bad)[0].tolist()
        place = f" at {index}" if index else ""
        raise InvalidArgumentError(f"cannot take the value {array.item(*index)!r}{place}: {why}")
