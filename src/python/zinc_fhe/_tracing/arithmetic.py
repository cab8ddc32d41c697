"""NumPy's functions that work element by element, and its products of matrices."""

import functools
import math
from typing import Any

import numpy as np

from zinc_fhe._numbers import for_scheme
from zinc_fhe._tracing.expression import Expression, call, check_unused, is_bool, lifted, traces
from zinc_fhe._tracing.trace import refusal


def as_number(x: Expression) -> Expression:
    return Expression(x._trace, x._step)


def _as_bool(x: Expression) -> Expression:
    """Its values are 0 and 1 already."""
    return Expression(x._trace, x._step, is_bool=True)


def truth(operand: Any) -> Any:
    """Whether it is not 0."""
    return operand if is_bool(operand) else np.not_equal(operand, 0)


def _trace_unary(ufunc: np.ufunc) -> None:
    traces(ufunc)(lambda x: call(ufunc.__name__, x))


def _trace_comparison(ufunc: np.ufunc) -> None:
    @traces(ufunc)
    def compare(a: Any, b: Any) -> Expression:
        x, y = lifted(a, b)
        if x._trace.scheme == "ckks":
            raise refusal(
                f"the comparison np.{ufunc.__name__} in ckks, whose values are approximate",
                "use zinc.greater(a, b, gap), np.maximum or np.minimum, or integers in bfv. An `if` cannot be traced",
            )
        return call(ufunc.__name__, x, y, gives_bool=True)


_each: np.ufunc
for _each in (np.sqrt, np.exp, np.log, np.tanh):
    _trace_unary(_each)
for _each in (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal):
    _trace_comparison(_each)
traces("expit")(lambda x: call("sigmoid", x))  # SciPy's
traces(np.divide)(lambda a, b: call("divide", a, b))
traces(np.reciprocal)(lambda x: call("divide", 1, x))
traces(np.square)(lambda x: call("multiply", x, x))
traces(np.absolute)(lambda x: x.copy() if is_bool(x) else call("absolute", x))
traces(np.fabs)(lambda x: call("absolute", x))
traces(np.positive, np.copy)(lambda x: x.__copy__())


@traces(np.add)
def add(a: Any, b: Any) -> Expression:
    return either(a, b) if is_bool(a) and is_bool(b) else call("add", a, b)


@traces(np.subtract)
def subtract(a: Any, b: Any) -> Expression:
    if is_bool(a) and is_bool(b):
        raise refusal("- on two arrays of bools, which NumPy refuses too", "use ^, or astype(int)")
    return call("subtract", a, b)


@traces(np.negative)
def negative(x: Expression) -> Expression:
    if is_bool(x):
        raise refusal("- on an array of bools, which NumPy refuses too", "use ~, or astype(int)")
    return call("negative", x)


@traces(np.multiply)
def multiply(a: Any, b: Any) -> Expression:
    return call("multiply", a, b, gives_bool=is_bool(a) and is_bool(b))


def _is_zero(operand: Any) -> bool:
    return not isinstance(operand, Expression) and np.ndim(operand) == 0 and bool(operand == 0)


@traces(np.maximum, np.fmax)
def maximum(a: Any, b: Any) -> Expression:
    if is_bool(a) and is_bool(b):
        return either(a, b)
    if _is_zero(a) or _is_zero(b):
        return call("relu", a if _is_zero(b) else b)
    return call("maximum", a, b)


@traces(np.minimum, np.fmin)
def minimum(a: Any, b: Any) -> Expression:
    return both(a, b) if is_bool(a) and is_bool(b) else call("minimum", a, b)


@traces(np.clip)
def clip(a: Any, a_min: Any = None, a_max: Any = None, out: None = None, *, min: Any = None, max: Any = None) -> Any:
    check_unused("np.clip", out=out)
    result = np.copy(a)
    for limit, end, no_limit in (
        (np.maximum, a_min, -np.inf),
        (np.maximum, min, -np.inf),
        (np.minimum, a_max, np.inf),
        (np.minimum, max, np.inf),
    ):
        if isinstance(end, float | np.floating) and end == no_limit:
            result = result.astype(np.float64)
        elif end is not None:
            result = limit(result, end)
    return result


@traces(np.power, np.float_power)
def power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Expression):
        if isinstance(base, Expression) or not np.all(np.asarray(base) > 0):
            raise refusal("an encrypted exponent of such a base", "write np.exp(y * np.log(x)), for an x above 0")
        return np.exp(exponent * np.log(np.asarray(base, np.float64)))
    exponents = for_scheme(exponent, "ckks")
    if exponents.dtype.kind == "c" or np.unique(exponents).size != 1 or not np.isfinite(exponents).all():
        raise refusal(f"the power {exponent!r}", "give one finite exponent for all elements")
    x: Any = np.broadcast_to(base, np.broadcast_shapes(base.shape, exponents.shape))
    number = exponents.flat[0].item()
    if number == math.floor(number) and abs(number) < 2**63:
        return x._then(x._trace.program.power, int(number))
    if abs(number) == 0.5:
        return np.sqrt(x) if number > 0 else 1 / np.sqrt(x)
    return np.exp(np.log(x) * number)


@traces(np.logical_and)
def both(a: Any, b: Any) -> Expression:
    return call("multiply", truth(a), truth(b), gives_bool=True)


@traces(np.logical_or)
def either(a: Any, b: Any) -> Expression:
    x, y = lifted(truth(a), truth(b))
    return neither(both(neither(x), neither(y)))


@traces(np.logical_xor)
def just_one(a: Any, b: Any) -> Expression:
    difference = call("subtract", truth(a), truth(b))
    return call("multiply", difference, difference, gives_bool=True)


@traces(np.logical_not)
def neither(x: Expression) -> Expression:
    return call("subtract", 1, truth(x), gives_bool=True)


def _on_bools(bitwise: np.ufunc, logical: np.ufunc, *operands: Any) -> Any:
    if not all(map(is_bool, operands)):
        raise refusal(
            f"np.{bitwise.__name__} on the bits of a number", "it takes only the results of comparisons, such as x == 1"
        )
    return logical(*operands)


for _pair in (
    (np.bitwise_and, np.logical_and),
    (np.bitwise_or, np.logical_or),
    (np.bitwise_xor, np.logical_xor),
    (np.invert, np.logical_not),
):
    traces(_pair[0])(functools.partial(_on_bools, *_pair))


@traces(np.where)
def where(condition: Any, x: Any, y: Any) -> Expression:
    if isinstance(condition, Expression) and condition._trace.scheme == "ckks":
        raise refusal("np.where on an encrypted condition in ckks", "write y + zinc.greater(a, b, gap) * (x - y)")
    chosen, first, second = (as_number(each) for each in lifted(truth(condition), x, y))
    if isinstance(condition, Expression):
        result: Expression = second + chosen * (first - second)
    else:  # The planner's ranges would not see that the second cancels.
        result = chosen * first + (1 - chosen) * second
    return _as_bool(result) if is_bool(x) and is_bool(y) else result


@traces("astype", getattr(np, "astype", None))
def astype(x: Expression, dtype: Any, *, copy: bool = True) -> Any:
    wanted = np.dtype(dtype)
    if wanted == x.dtype:
        return x.copy() if copy else x
    if wanted.kind == "b":
        return truth(x)
    if wanted.kind in "iuf" and (is_bool(x) or wanted in (np.float64, np.float32 if x.dtype.kind == "f" else np.int64)):
        return as_number(x)
    raise refusal(f"a conversion from {x.dtype} to {wanted}", "it could change values; leave it out")


@traces(np.matmul)
def matmul(a: Any, b: Any) -> Any:
    product = call("matmul", a, b)
    return truth(product) if is_bool(a) and is_bool(b) else product


@traces(np.dot)
def dot(a: Any, b: Any, out: None = None) -> Any:
    check_unused("np.dot", out=out)
    if np.ndim(a) == 0 or np.ndim(b) == 0:
        return multiply(a, b)
    if np.ndim(a) > 1 and np.ndim(b) > 2:
        raise refusal("np.dot by a stack of matrices", "use @")
    return matmul(a, b)


@traces(np.outer)
def outer(a: Any, b: Any) -> Expression:
    return multiply(np.reshape(a, (-1, 1)), np.reshape(b, (1, -1)))
