"""A batch of another size than a model was exported for."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from zinc_fhe._errors import InvalidArgumentError, TracingError
from zinc_fhe._onnx.graph import Graph
from zinc_fhe._tracing.expression import Expression
from zinc_fhe._tracing.trace import Scheme, Trace

Values = dict[str, Any]


class Resizing(NamedTuple):
    fixed: int
    given: int

    def of_reshape(self, x: Any, shape: Any) -> Any:
        """An exporter writes the size that it saw into each shape."""
        return np.r_[self.given, shape[1:]] if (*shape[:1], *x.shape[:1]) == self else shape


def resizing_for(graph: Graph, inputs: Values, run: Callable[[Values, Resizing], Values]) -> Resizing | None:
    """None if the inputs have the sizes that the model declares. It raises unless they can be taken."""
    resized = {}
    for name, x in inputs.items():
        shape = graph.about(name).shape
        if shape is None:
            continue
        if len(shape) != x.ndim or any(shape[k] not in (None, x.shape[k]) for k in range(1, x.ndim)):
            raise InvalidArgumentError(f"the model's input {name!r} has the shape {shape}, and not {x.shape}")
        if shape and shape[0] is not None and shape[0] != x.shape[0]:
            resized[name] = Resizing(shape[0], x.shape[0])
    if not resized:
        return None
    resizing = next(iter(resized.values()))
    trial = Resizing(resizing.fixed, 2 * resizing.fixed)
    shapes = {name: (trial.given, *x.shape[1:]) if name in resized else x.shape for name, x in inputs.items()}
    schemes: list[Scheme] = ["ckks", "bfv"]
    if len(set(resized.values())) == 1 and any(
        _keeps_samples_apart(lambda x: run(x, trial), shapes, list(resized), scheme) for scheme in schemes
    ):
        return resizing
    raise InvalidArgumentError(
        f"the model fixes the first axis of {list(resized)} at {resizing.fixed}, and means something else for "
        f"{resizing.given}; give that size, or export it with an open one"
    )


def _keeps_samples_apart(
    run: Callable[[Values], Values], shapes: dict[str, tuple[int, ...]], batched: list[str], scheme: Scheme
) -> bool:
    """Whether a program of it has those inputs' samples along the first axis of each output, and never mixes them."""
    trace = Trace(scheme, hides_constants=False, constant_range=None)
    program = trace.program
    try:
        outputs = run({name: Expression(trace, program.input(name, shape, [(0, 1)])) for name, shape in shapes.items()})
    except (InvalidArgumentError, TracingError):
        return False
    for name, y in outputs.items():
        if not isinstance(y, Expression):
            return False
        program.output(name, y._step, 1)
    of_inputs, of_outputs = program.first_batches()
    found = {batch for name, batch in zip(shapes, of_inputs, strict=True) if name in batched}
    return None not in found and found.issuperset(of_outputs)
