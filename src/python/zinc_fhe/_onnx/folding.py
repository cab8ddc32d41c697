"""Steps that a plan need not take."""

from collections import Counter
from typing import Any

import numpy as np

from zinc_fhe._onnx.graph import Graph, Node, widened
from zinc_fhe._onnx.layers import scale_and_shift


def fold(graph: Graph) -> None:
    """Replaces nodes by cheaper ones with the same outputs. What they read may then be unused."""
    folder = _Folder(graph)
    graph.nodes = [folder.simplest(node) for node in graph.nodes]
    graph.nodes = graph.needed_for(graph.outputs)[0]


class _Folder:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._makers: dict[str, Node] = {}
        self._uses = Counter([name for node in graph.nodes for name in node.inputs] + graph.outputs)

    def simplest(self, node: Node) -> Node:
        if node.op == "BatchNormalization":
            node = self._in_the_layer_before(node) or node
        elif self._divides_by_one(node):
            node = Node("Identity", node.inputs[:1], node.outputs, name=node.name)
        self._makers.update(dict.fromkeys(node.outputs, node))
        return node

    def _maker(self, name: str, *ops: str) -> Node | None:
        """It looks past those that change nothing."""
        node = self._makers.get(name)
        if node and node.op in ("Identity", "Cast"):
            return self._maker(node.inputs[0], *ops)
        return node if node and node.op in ops else None

    def _constants(self, names: list[str]) -> list[Any] | None:
        given = list(filter(None, names))
        found = self._graph.constants
        return [widened(found[name]) for name in given] if found.keys() >= set(given) else None

    def _in_the_layer_before(self, node: Node) -> Node | None:
        layer = self._makers.get(node.inputs[0])
        if not layer or layer.op not in ("Conv", "Gemm") or self._uses[node.inputs[0]] > 1:
            return None
        if layer.op == "Gemm" and len(self._graph.about(node.inputs[0]).shape or ()) != 2:
            return None
        statistics, own = self._constants(node.inputs[1:]), self._constants(layer.inputs[1:])
        if not statistics or not own:
            return None
        factor, shift = scale_and_shift(*statistics, **node.attributes)
        attributes = dict(layer.attributes)
        weights, bias = own[0], attributes.pop("beta", 1) * own[1] if own[1:] else 0
        has_outputs_first = layer.op == "Conv" or attributes.get("transB")
        if factor.shape != (weights.shape[0 if has_outputs_first else -1],):
            return None
        names = [f"{node.outputs[0]}\0{part}" for part in ("weights", "bias")]
        self._graph.constants[names[0]] = (weights.T * factor).T if has_outputs_first else weights * factor
        self._graph.constants[names[1]] = bias * factor + shift
        return Node(layer.op, [layer.inputs[0], *names], node.outputs[:1], attributes, layer.name)

    def _divides_by_one(self, node: Node) -> bool:
        """skl2onnx divides probabilities by their sum, which by intervals alone could be near 0."""
        if node.op == "Normalizer" and node.attributes["norm"] == "L1":
            return self._are_probabilities(node.inputs[0])
        total = self._maker(node.inputs[1], "ReduceSum") if node.op == "Div" else None
        if not total or not total.attributes.get("keepdims", 1):
            return False
        axes = total.attributes.get("axes") or self._constants(total.inputs[1:]) or ()
        magnitudes = self._maker(total.inputs[0], "Abs")
        is_own_sum = magnitudes is not None and magnitudes.inputs[0] == node.inputs[0]
        return is_own_sum and np.ravel(axes).tolist() in ([1], [-1]) and self._are_probabilities(node.inputs[0])

    def _are_probabilities(self, name: str) -> bool:
        """Whether it is a matrix whose rows add up to 1."""
        if model := self._maker(name, "LinearClassifier"):
            fields = model.attributes
            intercepts = fields.get("intercepts", ())
            return bool(
                fields.get("post_transform") == "SOFTMAX"
                or fields.get("post_transform") == "LOGISTIC"
                and _are_opposite(np.array(intercepts))
                and _are_opposite(np.reshape(fields["coefficients"], (2, -1)).T)
            )
        if len(self._graph.about(name).shape or ()) != 2:
            return False
        if softmax := self._maker(name, "Softmax"):
            return softmax.attributes.get("axis", 1) in (1, -1)
        sigmoid = self._maker(name, "Sigmoid")
        biased = sigmoid and self._maker(sigmoid.inputs[0], "Add")
        product = biased and self._maker(biased.inputs[0], "MatMul")
        if not biased or not product:
            return False
        parts = self._constants([product.inputs[1], biased.inputs[1]])
        return parts is not None and parts[0].ndim == 2 and all(map(_are_opposite, parts))


def _are_opposite(columns: Any) -> bool:
    """Whether they are two, and each is the other's negative."""
    return bool(columns.shape[-1:] == (2,) and np.all(columns[..., 0] == -columns[..., 1]))
