"""Running a graph, on stand-ins or on plain arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import onnx

from zinc_fhe._errors import Error, InvalidArgumentError, UnsupportedError
from zinc_fhe._onnx import arithmetic, from_onnx, layers, shapes, windows  # noqa: F401 (the others fill the table)
from zinc_fhe._onnx.batches import Resizing, Values, resizing_for
from zinc_fhe._onnx.folding import fold
from zinc_fhe._onnx.graph import Node, Source, checked, read, widened
from zinc_fhe._onnx.plain import READ_ONLY_SHAPES, evaluator_of
from zinc_fhe._onnx.table import OPERATORS, fault_of
from zinc_fhe._tracing.expression import Expression
from zinc_fhe._tracing.trace import origin


class Model:
    """What from_onnx gives. A node that reads an input's values is NumPy, from the table."""

    def __init__(self, source: Source, outputs: Sequence[str] | None) -> None:
        self._source = checked(source)
        graph = self._graph = read(self._source)
        self._encrypted = set(graph.inputs)
        for node in graph.nodes:
            if node.op not in READ_ONLY_SHAPES and (self._encrypted.intersection(node.inputs) or _has_graphs(node)):
                self._encrypted.update(filter(None, node.outputs))
        if outputs is not None:
            known = {name for node in graph.nodes for name in node.outputs}.union(graph.outputs)
            if not outputs or not known.issuperset(outputs):
                raise InvalidArgumentError(
                    f"cannot take the outputs {list(outputs)}: the model has {graph.outputs}; "
                    "a node's name is not that of its value"
                )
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
        outputs = self._run(inputs, resizing_for(graph, inputs, self._run))
        return outputs if len(outputs) > 1 else outputs[graph.outputs[0]]

    def __reduce__(self) -> tuple[Any, ...]:
        return from_onnx, (self._source.SerializeToString(), self._graph.outputs)

    def __repr__(self) -> str:
        return f"<zinc_fhe ONNX model, {self._graph.inputs} -> {self._graph.outputs}>"

    def _is_plain(self, node: Node) -> bool:
        return not self._encrypted.intersection(node.outputs)

    def _evaluate_constants(self) -> None:
        graph, left = self._graph, []
        for node in graph.nodes:
            node.evaluate = evaluator_of(node, graph) if self._is_plain(node) else None
            if node.evaluate and graph.constants.keys() >= set(filter(None, node.inputs)):
                graph.constants.update(self._outputs_of(node, graph.constants, None))
            else:
                left.append(node)
        graph.nodes = left

    def _faults(self, outputs: list[str]) -> dict[str, list[Node]]:
        """The nodes that cannot be taken, by their operator and the reason."""
        nodes, needed = self._graph.needed_for(outputs)
        faults: dict[str, list[Node]] = {}
        for node in nodes:
            if self._is_plain(node):
                fault = None if node.evaluate else ""
            else:
                fault = fault_of(node, self._graph, self._encrypted, needed)
            if fault is not None:
                faults.setdefault(f"{node.op} {fault}".strip(), []).append(node)
        return faults

    def _check_operators(self) -> None:
        lines = [
            f"\n  {what}, at {nodes[0]}" + (f", and {len(nodes) - 1} more" if nodes[1:] else "")
            for what, nodes in self._faults(self._graph.outputs).items()
        ]
        if not lines:
            return
        possible = [name for name in self._graph.outputs if not self._faults([name])]
        advice = (
            f"The other outputs need none of those: give outputs={possible}"
            if possible
            else "Where those come last, give outputs=[...] with what they read, and leave them to the client"
        )
        raise UnsupportedError(f"cannot take these operators of the model:{''.join(lines)}\n{advice}")

    def _run(self, inputs: Values, resizing: Resizing | None) -> Values:
        values = self._graph.constants | inputs
        for node in self._graph.nodes:
            values.update(self._outputs_of(node, values, resizing))
        return {name: values[name] for name in self._graph.outputs}

    def _outputs_of(self, node: Node, values: Values, resizing: Resizing | None) -> Values:
        place = f"the model's node {node} ({node.op})"
        token = origin.set(place)
        try:
            return self._computed(node, [values[name] if name else None for name in node.inputs], resizing)
        except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
            if isinstance(error, Error):
                raise
            raise InvalidArgumentError(f"cannot run the model: {error}\n  at {place}") from error
        finally:
            origin.reset(token)

    def _computed(self, node: Node, inputs: list[Any], resizing: Resizing | None) -> Values:
        if node.evaluate:
            return dict(zip(node.outputs, node.evaluate(inputs), strict=True))
        operands = [x if x is None or isinstance(x, Expression) else widened(np.asarray(x)) for x in inputs]
        if resizing and node.op == "Reshape":
            operands[1] = resizing.of_reshape(*operands)
        entry = OPERATORS[node.op]
        result = entry.function(*operands, **entry.arguments(node, self._graph))
        if entry.output is None:
            return dict(zip(node.outputs, result, strict=False))
        return {node.outputs[entry.output]: result}


def _has_graphs(node: Node) -> bool:
    """Such a node may read any value, with no word of it in its inputs."""
    return any(isinstance(value, onnx.GraphProto) for value in node.attributes.values())
