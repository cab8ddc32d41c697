"""One function's recording, and where in its source each step came from."""

import linecache
import re
import sys
from collections.abc import Callable
from contextvars import ContextVar
from types import FrameType
from typing import Any, Literal

from zinc_fhe import _native as native
from zinc_fhe._errors import Error, InvalidArgumentError, TracingError, UnsupportedError
from zinc_fhe._numbers import Array, one_number

Scheme = Literal["ckks", "bfv", "bgv"]
Ends = tuple[int | float, int | float]

#: No line of these is the user's.
_LIBRARIES = ("zinc_fhe", "numpy", "pandas", "scipy", "sklearn")

#: What this thread is tracing.
current: ContextVar["Trace | None"] = ContextVar("trace", default=None)
#: Says where a call comes from, if no line of the user's does: the node of an ONNX graph.
origin: ContextVar[str | None] = ContextVar("origin", default=None)


class Place:
    """The user's line that has led here. It is read only for a message."""

    def __init__(self) -> None:
        frame: FrameType = sys._getframe()
        while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in _LIBRARIES:
            frame = frame.f_back
        self._origin, self._file, self._line = origin.get(), frame.f_code.co_filename, frame.f_lineno

    def __str__(self) -> str:
        text = linecache.getline(self._file, self._line).strip()
        return self._origin or f"{self._file}, line {self._line}" + (f": {text}" if text else "")


def refusal(what: str, advice: str, kind: type[TracingError] = TracingError) -> TracingError:
    return kind(f"cannot trace {what}: {advice}\n  at {Place()}")


class Trace:
    def __init__(self, scheme: Scheme, *, hides_constants: bool, constant_range: Any) -> None:
        self.program = native.Program(scheme)
        self.scheme = scheme
        self.is_open = True
        #: Those of elementwise(), which planning calls.
        self.functions: list[Callable[[Any], int | float]] = []
        self._hides_constants = hides_constants
        self._constant_range = None if constant_range is None else self.ends(*constant_range)
        self._places: dict[int, Place] = {}

    def record(self, call: Callable[..., native.Step], *arguments: Any) -> native.Step:
        """`call` is one of the program's."""
        if not self.is_open:
            raise refusal("an array of a function that has returned", "use it only within that function")
        try:
            step = call(*arguments)
        except UnsupportedError as error:
            raise TracingError(f"{error}\n  at {Place()}") from None
        except Error as error:
            raise type(error)(f"{error}\n  at {Place()}") from None
        self._places[step.index] = Place()
        return step

    def constant(self, values: Array, declared: Ends | None = None) -> native.Step:
        declared = declared or self._constant_range
        if self._hides_constants and declared is None:
            raise InvalidArgumentError(
                "cannot hide a constant that has no range for others to know; give plan() a constant_range, "
                f"or use zinc.constant(values, low, high)\n  at {Place()}"
            )
        return self.record(self.program.constant, values, declared)

    def ends(self, low: object, high: object) -> Ends:
        return one_number(low, self.scheme), one_number(high, self.scheme)

    def with_place(self, error: Error) -> Error:
        """A refusal of the planner's, with the line of the step that it names."""
        named = re.match(r"cannot plan step (\d+)", str(error))
        found = named and self._places.get(int(named[1]) - 1)
        return type(error)(f"{error}\n  at {found}") if found else error
