"""Nodes that read only constants and shapes. ONNX's own evaluator has those, whatever their operator."""

from collections.abc import Callable
from typing import Any

import numpy as np
import onnx
from onnx.reference import ReferenceEvaluator

from zinc_fhe._onnx.graph import Graph, Node
from zinc_fhe._onnx.table import OPERATORS
from zinc_fhe._tracing.expression import Expression, blank

#: What they give is plain, even of an encrypted value.
READ_ONLY_SHAPES = ("Shape", "Size")
#: A plan would keep one draw for all its runs.
_RANDOM = ("Bernoulli", "Multinomial", "RandomNormal", "RandomNormalLike", "RandomUniform", "RandomUniformLike")
#: The evaluator knows these only as opset 13 has them.
_CHANGED_IN_13 = ("Softmax", "LogSoftmax", "Hardmax")


def evaluator_of(node: Node, graph: Graph) -> Callable[[list[Any]], list[Any]] | None:
    """From its inputs to its outputs. None if it cannot be evaluated."""
    if node.op in _RANDOM or node.proto is None:
        return None
    if node.op in _CHANGED_IN_13 and graph.opsets[""] < 13:
        if node.op not in OPERATORS:
            return None
        own = OPERATORS[node.op]
        return lambda x: [own.function(x[0], **own.arguments(node, graph)).astype(x[0].dtype)]
    # By itself, a node would be taken to be of the newest opset.
    given, wanted = (
        [onnx.ValueInfoProto(name=name) for name in names if name] for names in (node.inputs, node.outputs)
    )
    try:
        evaluator = ReferenceEvaluator(onnx.helper.make_graph([node.proto], "one", given, wanted), opsets=graph.opsets)
    except (NotImplementedError, RuntimeError):
        return None

    def evaluate(inputs: list[Any]) -> list[Any]:
        plain = [blank(x) if isinstance(x, Expression) else x for x in inputs]
        results = iter(evaluator.run(None, dict(zip(node.inputs, plain, strict=True))))
        return [next(results) if name else np.empty(0) for name in node.outputs]

    return evaluate
