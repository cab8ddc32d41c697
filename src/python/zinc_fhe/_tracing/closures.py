"""A function that is called later must not see what a loop has done to its variables meanwhile."""

import contextlib
import copy
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np


def as_it_is_now(function: Any) -> Any:
    """A copy with variables of its own, and copies of the arrays, lists and own functions that it reads."""
    copies: dict[int, FunctionType] = {}

    def kept(value: Any) -> Any:
        if isinstance(value, np.ndarray | list | dict | set):
            return copy.copy(value)
        if not isinstance(value, FunctionType) or value.__globals__ is not function.__globals__:
            return value
        if id(value) in copies:
            return copies[id(value)]
        names, cells = dict(value.__globals__), tuple(CellType() for _ in value.__closure__ or ())
        twin = copies[id(value)] = FunctionType(value.__code__, names, value.__name__, value.__defaults__, cells)
        twin.__kwdefaults__ = value.__kwdefaults__
        names.update({name: kept(names[name]) for name in _names_in(value.__code__) & names.keys()})
        for cell, original in zip(cells, value.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # It has no value yet.
                cell.cell_contents = kept(original.cell_contents)
        return twin

    return kept(function) if isinstance(function, FunctionType) else function


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(each) for each in code.co_consts if isinstance(each, CodeType)))
