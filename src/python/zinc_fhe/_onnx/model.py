"""Running a graph, on stand-ins or on plain arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import onnx
from onnx.reference import ReferenceEvaluator

from zinc_fhe._errors import Error, InvalidArgumentError, UnsupportedError
from zinc_fhe._onnx import arithmetic, layers, shapes, windows  # noqa: F401 (they fill the table)
from zinc_fhe._onnx.folding import fold
from zinc_fhe._onnx.graph import Node, Source, read, widened
from zinc_fhe._onnx.table import OPERATORS, fault_of
from zinc_fhe._tracing.expression import Expression, blank
from zinc_fhe._tracing.trace import origin

#: What they give is plain, even of an encrypted value.
_READ_ONLY_SHAPES = ("Shape", "Size")
_RANDOM = ("Bernoulli", "Multinomial", "RandomNormal", "RandomNormalLike", "RandomUniform", "RandomUniformLike")


class Model:
    """What from_onnx gives.

    A node that reads only constants and shapes is left to ONNX's own evaluator, whatever its
    operator. All others are NumPy, from the table.
    """

    def __init__(self, source: Source, outputs: Sequence[str] | None) -> None:
        graph = self._graph = read(source)
        self._encrypted = set(graph.inputs)
        for node in graph.nodes:
            if node.op not in _READ_ONLY_SHAPES and (self._encrypted.intersection(node.inputs) or _has_graphs(node)):
                self._encrypted.update(filter(None, node.outputs))
        if outputs is not None:
            known = {name for node in graph.nodes for name in node.outputs}
            if not outputs or not known.issuperset(outputs):
                raise InvalidArgumentError(f"cannot take the outputs {list(outputs)}: the model has {graph.outputs}")
            graph.outputs = list(outputs)
        graph.nodes = graph.needed_for(graph.outputs)[0]
        self._evaluate_constants()
        self._check_operators()
        fold(graph)
        self.input_names = graph.inputs

    def __call__(self, /, *by_position: Any, **by_name: Any) -> Any:
        graph = self._graph
        given = dict(zip(graph.inputs, by_position, strict=False)) | by_name
        if len(by_position) + len(by_name) != len(graph.inputs) or given.keys() != set(graph.inputs):
            raise InvalidArgumentError(
                f"the model takes the inputs {graph.inputs}, and got {len(by_position)} by position and {list(by_name)}"
            )
        inputs = {name: x if isinstance(x, Expression) else widened(np.asarray(x)) for name, x in given.items()}
        outputs = self._run(inputs, self._batch_of(inputs))
        return outputs if len(outputs) > 1 else outputs[graph.outputs[0]]

    def __repr__(self) -> str:
        return f"<zinc_fhe ONNX model, {self._graph.inputs} -> {self._graph.outputs}>"

    def _is_plain(self, node: Node) -> bool:
        return not self._encrypted.intersection(node.outputs)

    def _evaluator(self, node: Node) -> ReferenceEvaluator | None:
        try:
            return None if node.op in _RANDOM else ReferenceEvaluator(node.proto, opsets=self._graph.opsets)
        except (NotImplementedError, RuntimeError):
            return None

    def _evaluate_constants(self) -> None:
        graph, left = self._graph, []
        for node in graph.nodes:
            is_known = graph.constants.keys() >= set(filter(None, node.inputs))
            if is_known and self._is_plain(node) and self._evaluator(node):
                graph.constants.update(self._outputs_of(node, graph.constants))
            else:
                left.append(node)
        graph.nodes = left

    def _faults(self, outputs: list[str]) -> dict[str, list[str]]:
        """The nodes that cannot be taken, by their operator and the reason."""
        nodes, needed = self._graph.needed_for(outputs)
        faults: dict[str, list[str]] = {}
        for node in nodes:
            if self._is_plain(node):
                fault = None if self._evaluator(node) else ""
            else:
                fault = fault_of(node, self._graph, self._encrypted, needed)
            if fault is not None:
                faults.setdefault(f"{node.op} {fault}".strip(), []).append(node.name)
        return faults

    def _check_operators(self) -> None:
        lines = [
            f"\n  {what}, at {names[0]!r}" + (f" and {len(names) - 1} more" if names[1:] else "")
            for what, names in self._faults(self._graph.outputs).items()
        ]
        if not lines:
            return
        possible = [name for name in self._graph.outputs if not self._faults([name])]
        advice = (
            f"The other outputs need none of those: give outputs={possible}"
            if possible
            else "Give outputs=[...] with a value from before those, and leave the rest to the client"
        )
        raise UnsupportedError(f"cannot take these operators of the model:{''.join(lines)}\n{advice}")

    def _batch_of(self, inputs: dict[str, Any]) -> tuple[int, int] | None:
        """If the first axis has another size than the model fixes: that size, and this one."""
        resized = {}
        for name, x in inputs.items():
            shape = self._graph.about(name).shape
            if shape is None:
                continue
            if len(shape) != x.ndim or any(shape[k] not in (None, x.shape[k]) for k in range(1, x.ndim)):
                raise InvalidArgumentError(f"the model's input {name!r} has the shape {shape}, and not {x.shape}")
            if shape and shape[0] is not None and shape[0] != x.shape[0]:
                resized[name] = shape[0], x.shape[0]
        if not resized:
            return None
        batch = next(iter(resized.values()))
        if len(set(resized.values())) > 1 or not self._keeps_samples_apart(inputs, list(resized), batch[0]):
            raise InvalidArgumentError(
                f"the model fixes the first axis of {list(resized)} at {batch[0]}, and means something else for "
                f"{batch[1]}; give that size, or export it with an open one"
            )
        return batch

    def _keeps_samples_apart(self, inputs: dict[str, Any], batched: list[str], fixed: int) -> bool:
        """Whether two random batches give together what they give one by one."""
        random = np.random.default_rng(0)

        def sample(name: str) -> Any:
            shape = (2 * fixed, *inputs[name].shape[1:]) if name in batched else inputs[name].shape
            dtype = self._graph.about(name).dtype or np.dtype(float)
            return (
                widened(random.uniform(1, 9, shape).astype(dtype)) if dtype.kind != "b" else random.random(shape) < 0.5
            )

        both = {name: sample(name) for name in inputs}
        halves = [both | {name: both[name][part] for name in batched} for part in (slice(fixed), slice(fixed, None))]
        try:
            with np.errstate(all="ignore"):
                together = self._run(both, (fixed, 2 * fixed))
                first, second = (self._run(half, None) for half in halves)
                apart = {name: np.concatenate([first[name], second[name]]) for name in together}
        except ValueError:
            return False
        return all(
            apart[name].shape == whole.shape and np.allclose(apart[name], whole, rtol=1e-9, equal_nan=True)
            for name, whole in together.items()
        )

    def _run(self, inputs: dict[str, Any], batch: tuple[int, int] | None) -> dict[str, Any]:
        values = self._graph.constants | inputs
        for node in self._graph.nodes:
            if batch and node.op == "Reshape" and not self._is_plain(node):
                x, shape = (values[name] for name in node.inputs)
                if (*shape[:1], *x.shape[:1]) == batch:
                    values.update(
                        self._outputs_of(node, {node.inputs[0]: x, node.inputs[1]: np.r_[batch[1], shape[1:]]})
                    )
                    continue
            values.update(self._outputs_of(node, values))
        return {name: values[name] for name in self._graph.outputs}

    def _outputs_of(self, node: Node, values: dict[str, Any]) -> dict[str, Any]:
        place = f"the model's node {node.name!r} ({node.op})"
        token = origin.set(place)
        try:
            return self._computed(node, [values[name] if name else None for name in node.inputs])
        except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
            if isinstance(error, Error):
                raise
            raise InvalidArgumentError(f"cannot run the model: {error}\n  at {place}") from error
        finally:
            origin.reset(token)

    def _computed(self, node: Node, inputs: list[Any]) -> dict[str, Any]:
        if self._is_plain(node) and (evaluator := self._evaluator(node)):
            plain = [blank(x) if isinstance(x, Expression) else x for x in inputs]
            results = evaluator.run(None, dict(zip(node.inputs, plain, strict=True)))
            return dict(zip(node.outputs, results, strict=False))
        entry = OPERATORS[node.op]
        operands = [x if x is None or isinstance(x, Expression) else widened(np.asarray(x)) for x in inputs]
        result = entry.function(*operands, **entry.arguments(node, self._graph))
        return (
            dict(zip(node.outputs, result, strict=False))
            if entry.output is None
            else {node.outputs[entry.output]: result}
        )


def _has_graphs(node: Node) -> bool:
    """Such a node may read any value, with no word of it in its inputs."""
    return any(isinstance(value, onnx.GraphProto) for value in node.attributes.values())
