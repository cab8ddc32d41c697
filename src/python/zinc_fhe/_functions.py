"""What a Program has and NumPy lacks. Each also works on plain arrays, in NumPy."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from zinc_fhe._errors import InvalidArgumentError
from zinc_fhe._numbers import Array, for_scheme, one_number
from zinc_fhe._tracing.closures import as_it_is_now
from zinc_fhe._tracing.expression import Expression, call, first_encrypted, is_bool, lifted
from zinc_fhe._tracing.trace import current

Operand = Expression | ArrayLike
#: One number for both axes of an image, or (rows, columns).
PerAxis = int | tuple[int, int]


def sigmoid(x: Operand) -> Any:
    """1 / (1 + e^-x), in CKKS. It costs far less than that formula."""
    if isinstance(x, Expression):
        return call("sigmoid", x)
    return np.exp(-np.logaddexp(0, np.multiply(x, -1.0)))


def relu(x: Operand) -> Any:
    """np.maximum(x, 0)"""
    return np.maximum(x, 0)


def softmax(x: Operand, axis: int | None = None) -> Any:
    """e^x over its sum, along one axis or along all, in CKKS."""
    if isinstance(x, Expression):
        return call("softmax", x, axis=axis)
    values = np.multiply(x, 1.0)
    powers = np.exp(values - np.max(values, axis, keepdims=True))
    return powers / powers.sum(axis, keepdims=True)


def greater(a: Operand, b: Operand, gap: float) -> Any:
    """1.0 where a > b, and 0.0 where a < b, in CKKS. The plan assumes that they differ by `gap` or more."""
    if first_encrypted((a, b)) is None:
        return np.greater(a, b).astype(np.float64)
    x, y = lifted(a, b)
    return x._then(x._trace.program.greater, y._step, one_number(gap, "ckks"))


def assume(x: Operand, low: float, high: float) -> Any:
    """x, with your word that each element is in this range.

    Nothing can check that under encryption, and if it is false, any output may be wrong.
    Plan.run_in_clear() checks it on samples.
    """
    if isinstance(x, Expression):
        return x._moved(x._trace.program.assume, x._trace.ends(low, high))
    return np.asarray(x)


def elementwise(function: Callable[[Any], Any], x: Operand) -> Any:
    """Any function of one value, on each element. Planning calls it within x's range.

    That is later, so the variables that it reads are kept as they are now. The attributes of an
    object are not. Its results are numbers, even if it returns bools.

    In CKKS it becomes one polynomial, so it must be smooth there. Its error is measured at some
    thousands of points, and not proven.
    """
    if not callable(function):
        raise TypeError(f"elementwise takes the function first, and not a {type(function).__name__}")
    if not isinstance(x, Expression):
        return np.reshape([function(value) for value in np.ravel(x).tolist()], np.shape(x)) * 1
    function = as_it_is_now(function)
    scheme, functions = x._trace.scheme, x._trace.functions
    functions.append(lambda value: one_number(function(value), scheme))
    return x._then(x._trace.program.elementwise, len(functions) - 1)


def constant(values: ArrayLike, low: float, high: float) -> Any:
    """The values, with the range that others may know when a plan hides its constants.

    Call it within the planned function. A single number is hidden only if it comes from here.
    """
    trace = current.get()
    if trace is None:
        return np.asarray(values)
    step = trace.constant(for_scheme(values, trace.scheme), trace.ends(low, high))
    return Expression(trace, step, is_bool=is_bool(values))


def conv2d(images: Operand, kernels: Operand, stride: PerAxis = 1, padding: PerAxis = 0) -> Any:
    """As in PyTorch. Either operand may be encrypted.

    Images have the shape (batch, channels, rows, columns), and the batch may be left out. Kernels
    have the shape (channels out, channels in, rows, columns). For a bias, add an array of the
    shape (channels out, 1, 1).
    """
    if first_encrypted((images, kernels)) is not None:
        x, weights = lifted(images, kernels)
        return x._then(x._trace.program.conv2d, weights._step, _pair(stride), _pair(padding))
    plain, shape = np.asarray(images), np.shape(kernels)
    if plain.ndim not in (3, 4) or len(shape) != 4 or plain.shape[-3] != shape[1]:
        raise InvalidArgumentError(f"cannot apply conv2d to {plain.shape} and {shape}: their axes do not match")
    windows = _windows(plain, (shape[2], shape[3]), _pair(stride), _pair(padding))
    return np.einsum("...cyxij,ocij->...oyx", windows, np.multiply(kernels, 1), optimize=True)


def average_pool(images: Operand, size: PerAxis, stride: PerAxis | None = None, padding: PerAxis = 0) -> Any:
    """The mean of each window, in CKKS. The stride is the size unless it is given, and the padding's zeros count."""
    options = _pair(size), _pair(size if stride is None else stride), _pair(padding)
    if isinstance(images, Expression):
        return images._then(images._trace.program.average_pool, *options)
    return _windows(np.asarray(images), *options).mean(axis=(-2, -1))


def _pair(number: PerAxis) -> tuple[int, int]:
    rows, columns = np.broadcast_to(number, 2)
    return operator.index(rows), operator.index(columns)


def _windows(images: Array, size: tuple[int, int], stride: tuple[int, int], padding: tuple[int, int]) -> Array:
    """The last four axes are a window's row and column, and a place's within it."""
    if min(*size, *stride) < 1:
        raise InvalidArgumentError(f"cannot slide windows of {size} by {stride}; give 1 or more")
    padded = np.pad(images, [(0, 0)] * (images.ndim - 2) + [(each, each) for each in padding])
    windows: Array = sliding_window_view(padded, size, axis=(-2, -1))
    return windows[..., :: stride[0], :: stride[1], :, :]
