"""From a NumPy function to a Plan."""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinc_fhe import _native as native
from zinc_fhe._errors import Error, InvalidArgumentError, TracingError
from zinc_fhe._numbers import for_scheme, one_number
from zinc_fhe._tracing.expression import Expression, is_bool
from zinc_fhe._tracing.trace import Ends, Scheme, Trace, current


class Input:
    """An encrypted argument: its shape, and the least and the largest value that it may have.

    Either end may be an array, with one value for each column, which is each place of the last
    axis. Encryption refuses a value outside the range. The function sees numbers, or bools if the
    ends are False and True.
    """

    def __init__(self, shape: int | Sequence[int], low: ArrayLike, high: ArrayLike) -> None:
        try:
            self.shape = tuple(map(operator.index, np.ravel(np.array(shape, object))))
        except TypeError:
            raise TypeError(f"cannot take the shape {shape!r}; give whole numbers, for a batch the largest") from None
        self.low = low
        self.high = high

    def __repr__(self) -> str:
        return f"Input({self.shape}, {self.low!r}, {self.high!r})"


def plan(
    function: Callable[..., Any],
    inputs: Mapping[str, Input] | Input,
    *,
    accuracy: float | Mapping[str, float] | None = None,
    scheme: Scheme | None = None,
    security: native.Security | None = None,
    parameters: native.Parameters | None = None,
    parties: int = 0,
    threshold: int = 0,
    decryptions: int = 0,
    statistical_bits: int = 0,
    hide_constants: bool = False,
    constant_range: tuple[float, float] | None = None,
) -> native.Plan:
    """Calls the function once, on stand-ins for its inputs, and works out how to compute it encrypted.

    It makes no key. A function that cannot be done is refused, with the line at fault.

    Args:
        function: It returns an array, or a dict of them.
        inputs: Its arguments, which it gets by keyword. It may take a single one by position.
        accuracy: In CKKS, the largest absolute error to accept: one for all outputs, or a dict.
        scheme: 'ckks' for real numbers, which is the default. 'bfv' and 'bgv' give exact integers.
        security: 128 bits, unless it is given.
        parameters: Those of secret keys that exist already, in place of all the options below.
        parties: So many make the keys together, and decrypt by shares; see Party.
        threshold: So many of them can decrypt. Left out: all.
        decryptions: The outputs that the parties will open, or that a plan which hides its constants
            will give. Left out: 1000.
        statistical_bits: All of those together show the noise with an advantage of at most 2 to the
            minus this. Left out: 40.
        hide_constants: Neither the contract nor an output tells more of the function's arrays than
            their declared ranges and the result. Single numbers, exponents and indices are not hidden;
            see constant().
        constant_range: The declared range of each array that does not come from constant().
    """
    options = parties, threshold, decryptions, statistical_bits, bool(hide_constants)
    if parameters is not None and not isinstance(parameters, native.Parameters):
        raise TypeError(f"parameters is a {type(parameters).__name__}; give a Parameters")
    if parameters is not None and (any(options) or security is not None):
        raise InvalidArgumentError("cannot plan for given parameters with security, parties or hidden constants")
    if security is not None and not isinstance(security, native.Security):
        raise TypeError(f"security is {security!r}; give a zinc.Security, such as zinc.Security.bits192")
    if constant_range is not None and not hide_constants:
        raise InvalidArgumentError("cannot plan: constant_range has no effect without hide_constants=True")
    if scheme is None:
        scheme = "ckks" if parameters is None else parameters.scheme

    trace = Trace(scheme, hides_constants=hide_constants, constant_range=constant_range)
    token = current.set(trace)
    try:
        outputs = _by_name(_called(function, inputs, trace))
        for name, error in _accuracies(accuracy, list(outputs), scheme).items():
            trace.program.output(name, _as_output(name, outputs[name])._step, error)
    except ValueError as error:
        # NumPy puts an error of its own over ours, for plain[i] = x.
        if isinstance(error.__cause__, TracingError):
            raise error.__cause__ from None
        raise
    finally:
        current.reset(token)
        trace.is_open = False
    try:
        if parameters is not None:
            return trace.program.plan_for(trace.functions, parameters)
        return trace.program.plan(trace.functions, native.Security.bits128 if security is None else security, *options)
    except Error as refusal:
        raise trace.with_place(refusal) from None


def _called(function: Callable[..., Any], inputs: Mapping[str, Input] | Input, trace: Trace) -> object:
    try:
        named = inspect.signature(function).parameters
    except ValueError:  # Some that are written in C have no signature.
        named = inspect.Signature().parameters
    if isinstance(inputs, Input):
        inputs = {next(iter(getattr(function, "input_names", named)), "x"): inputs}
    if not isinstance(inputs, Mapping):
        raise TypeError(f"the inputs are a {type(inputs).__name__}; give a dict of zinc.Input by their names")
    stand_ins = {name: _stand_in(name, declared, trace) for name, declared in inputs.items()}
    if len(stand_ins) == 1:
        ((name, x),) = stand_ins.items()
        kinds = {each.kind for each in named.values()}
        by_keyword = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
        if not (name in named and named[name].kind in by_keyword or kinds == {inspect.Parameter.VAR_KEYWORD}):
            return function(x)
    return function(**stand_ins)


def _stand_in(name: str, declared: Input, trace: Trace) -> Expression:
    if not isinstance(name, str) or not isinstance(declared, Input):
        raise TypeError(f"cannot take the input {name!r}: {declared!r}; give a name, and zinc.Input(shape, low, high)")
    ends = [for_scheme(end, trace.scheme) for end in (declared.low, declared.high)]
    if any(end.dtype.kind == "c" or end.size != 1 and end.shape != declared.shape[-1:] for end in ends):
        raise InvalidArgumentError(
            f"cannot add the input {name!r} of the shape {declared.shape}: the ends of its range have the shapes "
            f"{ends[0].shape} and {ends[1].shape}; give a real number, or one for each place of the last axis"
        )
    low, high = np.broadcast_arrays(*map(np.ravel, ends))
    if trace.scheme == "ckks":  # A range needs some width there, and a column may be constant.
        high = np.where(high == low, high + np.maximum(np.abs(high), 1) * 2.0**-30, high)
    columns: list[Ends] = list(zip(low.tolist(), high.tolist(), strict=True))
    step = trace.program.input(name, declared.shape, columns)
    return Expression(trace, step, is_bool=is_bool(declared.low) and is_bool(declared.high))


def _by_name(returned: object) -> Mapping[str, object]:
    if not isinstance(returned, Mapping):
        return {native.lone_output: returned}
    if list(returned) == [native.lone_output] or not all(isinstance(name, str) for name in returned):
        raise InvalidArgumentError(
            f"cannot name the outputs {list(returned)}; give strings, and not {native.lone_output!r} alone"
        )
    return returned


def _as_output(name: str, value: object) -> Expression:
    if isinstance(value, Expression):
        return value
    what = "the function returns" if name == native.lone_output else f"the output {name!r} is"
    raise InvalidArgumentError(
        f"cannot plan: {what} a {type(value).__name__}; return an array that is computed from the inputs, "
        "or a dict of those by their names"
    )


def _accuracies(accuracy: float | Mapping[str, float] | None, names: list[str], scheme: Scheme) -> dict[str, float]:
    if scheme != "ckks":
        if accuracy is not None:
            raise InvalidArgumentError(f"cannot plan: {scheme} is exact; leave the accuracy out")
        return dict.fromkeys(names, 0)
    if accuracy is None:
        raise InvalidArgumentError(
            "cannot plan: give the largest error to accept, as in accuracy=1e-3, or scheme='bfv' for exact integers"
        )
    if not isinstance(accuracy, Mapping):
        accuracy = dict.fromkeys(names, accuracy)
    if set(accuracy) != set(names):
        raise InvalidArgumentError(f"cannot plan: the outputs are {names}, and the accuracies are for {list(accuracy)}")
    return {name: one_number(accuracy[name], scheme) for name in names}
