"""The stand-in for an encrypted array. It hands NumPy's calls to those who trace them."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from zinc_fhe import _native as native
from zinc_fhe._errors import InvalidArgumentError, TracingError
from zinc_fhe._numbers import for_scheme, one_number
from zinc_fhe._tracing.trace import Place, Trace, refusal

Handler = TypeVar("Handler", bound=Callable[..., Any])

#: By the function that each traces. A ufunc from outside NumPy is there by its name.
_handlers: dict[object, Callable[..., Any]] = {}

_ELEMENTWISE = "if it is smooth in ckks, or gives integers in bfv and bgv"
_NO_SUCH_CALL = "there is no such call on encrypted arrays; docs/python.md lists those that there are"


def traces(*functions: object) -> Callable[[Handler], Handler]:
    """The handler's parameters are those of the functions that it takes."""

    def register(handler: Handler) -> Handler:
        _handlers.update(dict.fromkeys(functions, handler))
        return handler

    return register


class TracedAttributeError(TracingError, AttributeError):
    """So that hasattr() still answers."""


class _Memory:
    """What an array and its views would share in NumPy."""

    writes = 0


def _method(function: Callable[..., Any]) -> Callable[..., "Expression"]:
    def method(self: "Expression", *arguments: Any, **options: Any) -> "Expression":
        result: Expression = function(self, *arguments, **options)
        return result

    method.__doc__ = f"As np.{function.__name__}."
    return method


def _refused(what: str, advice: str) -> Callable[..., NoReturn]:
    def refuse(*_arguments: object, **_options: object) -> NoReturn:
        raise refusal(what, advice)

    return refuse


class Expression(NDArrayOperatorsMixin):
    """What a function gets in place of an array while zinc.plan traces it.

    It has a shape, and no values. Each operation on it becomes a step of the plan.
    """

    #: So that pandas leaves `series * x` to this class.
    __pandas_priority__ = 5000

    def __init__(self, trace: Trace, step: native.Step, *, is_bool: bool = False) -> None:
        self._trace = trace
        self._recorded = step
        #: In NumPy, + on two such arrays is their or.
        self._is_bool = is_bool
        self._memory = _Memory()
        self._writes_seen = 0
        self._is_view = False

    @property
    def _step(self) -> native.Step:
        if self._writes_seen != self._memory.writes:
            raise refusal("an array that was changed in place through another view", "write x = x + y for x += y")
        return self._recorded

    def _then(self, call: Callable[..., native.Step], *arguments: Any) -> "Expression":
        """The result of one of the program's calls, with this as its first operand."""
        return Expression(self._trace, self._trace.record(call, self._step, *arguments))

    def _view(self, step: native.Step | None = None) -> "Expression":
        """What may share its memory in NumPy: the same again, or a step that only moves it."""
        view = Expression(self._trace, step or self._step, is_bool=self._is_bool)
        view._memory, view._writes_seen, view._is_view = self._memory, self._writes_seen, bool(self.shape)
        return view

    def _moved(self, call: Callable[..., native.Step], *arguments: Any) -> "Expression":
        return self._view(self._then(call, *arguments)._step)

    @property
    def shape(self) -> tuple[int, ...]:
        """As planned. The first axis of a run's inputs may be shorter."""
        return self._recorded.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def dtype(self) -> np.dtype[Any]:
        """float64 in CKKS, and else int64, or bool for a comparison."""
        return np.dtype(bool if self._is_bool else np.float64 if self._trace.scheme == "ckks" else np.int64)

    @property
    def T(self) -> "Expression":
        return self.transpose()

    all = _method(np.all)
    any = _method(np.any)
    clip = _method(np.clip)
    copy = _method(np.copy)
    dot = _method(np.dot)
    max = _method(np.max)
    mean = _method(np.mean)
    min = _method(np.min)
    ravel = _method(np.ravel)
    squeeze = _method(np.squeeze)
    std = _method(np.std)
    sum = _method(np.sum)
    swapaxes = _method(np.swapaxes)
    take = _method(np.take)
    var = _method(np.var)

    def flatten(self, order: str = "C") -> "Expression":
        """A copy with one axis."""
        return self.ravel(order).copy()

    def reshape(self, *shape: Any, order: str = "C") -> "Expression":
        """As np.reshape. The sizes may be arguments of their own."""
        return _dispatch(np.reshape, "reshape", (self, shape[0] if len(shape) == 1 else shape, order), {})

    def transpose(self, *axes: Any) -> "Expression":
        """As np.transpose. The axes may be arguments of their own."""
        return _dispatch(np.transpose, "transpose", (self, axes[0] if len(axes) == 1 else axes or None), {})

    def astype(self, dtype: Any, copy: bool = True) -> "Expression":
        """To a type that changes no value."""
        return _dispatch("astype", "astype", (self, dtype), {"copy": copy})

    def __getitem__(self, key: Any) -> "Expression":
        return _dispatch(operator.getitem, "indexing", (self, key), {})

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single number has no len()")
        return self.shape[0]

    def __iter__(self) -> Iterator["Expression"]:
        return (self[i] for i in range(len(self)))

    def __copy__(self) -> "Expression":
        return Expression(self._trace, self._step, is_bool=self._is_bool)

    def __deepcopy__(self, memo: object) -> "Expression":
        return self.__copy__()

    def __repr__(self) -> str:
        return f"<zinc_fhe.Expression of {self._trace.scheme}, {self.dtype} in the shape {self.shape}>"

    def __array_function__(
        self, function: Callable[..., Any], types: object, arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        name = f"{function.__module__}.{function.__name__}".replace("numpy.", "np.", 1)
        return _dispatch(function, name, arguments, options)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, /, *operands: Any, **options: Any) -> "Expression":
        is_numpys = getattr(np, ufunc.__name__, None) is ufunc
        name = f"np.{ufunc.__name__}" if is_numpys else ufunc.__name__
        if method != "__call__":
            return _dispatch((ufunc, method), f"{name}.{method}", operands, options)
        key = ufunc if is_numpys else name
        if key not in _handlers and (ufunc.nin, ufunc.nout) == (1, 1):
            raise refusal(name, f"write zinc.elementwise({name}, x), {_ELEMENTWISE}")
        if key in (np.floor_divide, np.remainder):
            raise refusal(name, "in bfv or bgv, write zinc.elementwise(lambda v: v // 10, x), or the like")
        target, *_ = options.pop("out", (None,))
        result = _dispatch(key, name, operands, options)
        return result if target is None else _written(target, result)

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(f"an Expression has no attribute {name!r}")
        raise refusal(f".{name}", _NO_SUCH_CALL, TracedAttributeError)

    __bool__ = _refused(
        "an `if`, `while`, `and`, `or` or `not` on an encrypted value, nor Python's own max() and min()",
        "nobody can see which way it goes; use np.where, np.maximum or np.minimum, or multiply by a comparison",
    )
    __contains__ = _refused("`in` on an encrypted array", "use np.any(x == value), in bfv or bgv")
    __float__ = __int__ = __index__ = __complex__ = __round__ = __trunc__ = _refused(
        "an encrypted value as a Python number, as in float(), round(), math.exp() or an index",
        "it has no value here; use NumPy's functions, and np.stack to gather results",
    )
    __array__ = _refused(
        "an encrypted array as a plain one, as in np.asarray(), np.array() or plain[x]",
        "it has no values here. Join several with np.stack; for another library's function, take zinc's, "
        "such as zinc.softmax, or export the model for zinc.from_onnx",
    )
    __setitem__ = _refused("an assignment to a part of an array", "join the parts with np.concatenate or np.stack")
    __reduce__ = _refused("pickling an encrypted array's stand-in", "pickle the plan")


def _dispatch(key: object, name: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> Expression:
    if key not in _handlers:
        raise refusal(name, _NO_SUCH_CALL)
    try:
        result: Expression = _handlers[key](*arguments, **options)
    except TypeError as error:
        # With no frame below this one, it is from the call itself.
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise refusal(f"{name} with these arguments", f"it {str(error).partition('() ')[2]}") from None
    return result


def _written(target: object, result: Expression) -> Expression:
    """For x += y, and for out=x."""
    if not isinstance(target, Expression):
        raise refusal("writing an encrypted result into a plain array", "write a = a + x for a += x")
    if not target.shape and not target._is_view:  # NumPy's scalars never change.
        return result
    if (result.shape, result._is_bool) != (target.shape, target._is_bool):
        raise refusal(f"writing {result!r} into {target!r}", "write x = x + y for x += y")
    target._memory.writes += 1
    target._recorded, target._writes_seen = result._step, target._memory.writes
    return target


def is_bool(operand: object) -> bool:
    return operand._is_bool if isinstance(operand, Expression) else np.asarray(operand).dtype == bool


def first_encrypted(operands: Iterable[object]) -> Expression | None:
    return next((operand for operand in operands if isinstance(operand, Expression)), None)


def lifted(*operands: object) -> list[Expression]:
    """Each as an expression. One of them must be one already."""
    first = first_encrypted(operands)
    if first is None:
        raise refusal("an encrypted array in this place", "it can only be an operand")
    return [each if isinstance(each, Expression) else _plain_beside(first, each) for each in operands]


def _plain_beside(x: Expression, operand: object) -> Expression:
    if isinstance(operand, np.matrix):
        raise refusal("an np.matrix, whose * is a matrix product", "give np.asarray() of it")
    trace = x._trace
    try:
        values = for_scheme(operand, trace.scheme)
        number = one_number(values, trace.scheme) if values.ndim == 0 else None
    except InvalidArgumentError as error:
        raise InvalidArgumentError(f"{error}\n  at {Place()}") from None
    step = trace.constant(values) if number is None else trace.record(trace.program.number, x._step, number)
    return Expression(trace, step, is_bool=is_bool(operand))


def call(name: str, *operands: object, axis: int | None = None, gives_bool: bool = False) -> Expression:
    """The program's call of this name."""
    parts = lifted(*operands)
    trace = parts[0]._trace
    step = trace.record(trace.program.call, name, [part._step for part in parts], axis)
    return Expression(trace, step, is_bool=gives_bool)


def blank(x: Expression) -> Any:
    """A plain array of its shape, in no memory. NumPy checks a call's arguments on it, and gives its shape."""
    return np.broadcast_to(False, x.shape)


def check_unused(name: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None:
            raise refusal(f"{name} with {option}", "leave that out")
