"""A model's graph, out of its protocol buffers."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import onnx
import onnx.inliner
from google.protobuf.message import DecodeError

from zinc_fhe._errors import DamagedError, UnsupportedError
from zinc_fhe._numbers import Array

Source = str | os.PathLike[str] | bytes | onnx.ModelProto

#: Before it, operators did not broadcast as NumPy does.
_OLDEST_OPSET = 7
#: The last that our operators were written and tested for, by domain.
_NEWEST_OPSETS = {"": 29, "ai.onnx.ml": 5}


@dataclass
class Declared:
    """What is known of a value before a run. A size that is left open is None."""

    dtype: np.dtype[Any] | None = None
    shape: tuple[int | None, ...] | None = None


@dataclass
class Node:
    #: With its domain in front, unless that is the usual one or ai.onnx.ml.
    op: str
    #: An input or an output that is left out has an empty name.
    inputs: list[str]
    outputs: list[str]
    attributes: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    #: None once folding has made it.
    proto: onnx.NodeProto | None = None
    #: From its inputs to its outputs, if those are plain and ONNX's evaluator has it.
    evaluate: Callable[[list[Any]], list[Any]] | None = None

    def __str__(self) -> str:
        return repr(self.name) + (f" on {self.inputs[0]!r}" if self.inputs else "")


@dataclass
class Graph:
    inputs: list[str]
    outputs: list[str]
    #: Each comes after those that it reads.
    nodes: list[Node]
    constants: dict[str, Array]
    declared: dict[str, Declared]
    opsets: dict[str, int]

    def about(self, name: str) -> Declared:
        return self.declared.get(name, Declared())

    def is_too_new(self, node: Node) -> bool:
        """Whether a later opset than we know has changed its operator."""
        return any(
            self.opsets.get(domain, 0) > newest
            and onnx.defs.has(node.op, domain)
            and onnx.defs.get_schema(node.op, self.opsets[domain], domain).since_version > newest
            for domain, newest in _NEWEST_OPSETS.items()
        )

    def needed_for(self, outputs: list[str]) -> tuple[list[Node], set[str]]:
        """The nodes, and the names of the values."""
        names, nodes = set(outputs), []
        for node in reversed(self.nodes):
            if names.intersection(node.outputs):
                nodes.append(node)
                names.update(filter(None, node.inputs))
        return nodes[::-1], names


def read(model: onnx.ModelProto) -> Graph:
    """From what checked() gives."""
    opsets = {"" if each.domain == "ai.onnx" else each.domain: each.version for each in model.opset_import}
    if opsets.get("", _OLDEST_OPSET) < _OLDEST_OPSET:
        raise UnsupportedError(
            f"cannot take the model: its opset is {opsets['']}; convert it to {_OLDEST_OPSET} or later, "
            "with onnx.version_converter"
        )
    graph = model.graph
    if graph.sparse_initializer:
        raise UnsupportedError("cannot take the model: it has sparse weights; export it with dense ones")
    constants = {each.name: onnx.numpy_helper.to_array(each) for each in graph.initializer}
    declared = {each.name: _declared(each.type) for each in (*graph.value_info, *graph.output, *graph.input)}
    declared.update({name: Declared(array.dtype, array.shape) for name, array in constants.items()})
    inputs = [each.name for each in graph.input if each.name not in constants]
    return Graph(
        inputs, [each.name for each in graph.output], list(map(_node, graph.node)), constants, declared, opsets
    )


def checked(source: Source) -> onnx.ModelProto:
    """With its own functions spelled out, and the types of its values."""
    if not isinstance(source, str | os.PathLike | bytes | onnx.ModelProto):
        raise TypeError(f"cannot read a model from a {type(source).__name__}; give a path, bytes or a ModelProto")
    try:
        if isinstance(source, bytes):
            source = onnx.load_model_from_string(source)
        elif not isinstance(source, onnx.ModelProto):
            source = onnx.load(source, format="protobuf")
        onnx.checker.check_model(source)
        if source.functions:
            source = onnx.inliner.inline_local_functions(source)
        return onnx.shape_inference.infer_shapes(source)
    except (DecodeError, UnicodeError, onnx.checker.ValidationError, onnx.shape_inference.InferenceError) as error:
        raise DamagedError(f"cannot read the model: it is no valid ONNX: {error}") from None


def _declared(kind: onnx.TypeProto) -> Declared:
    tensor = kind.tensor_type
    if not tensor.elem_type:
        return Declared()
    sizes = tuple(each.dim_value if each.dim_value > 0 else None for each in tensor.shape.dim)
    return Declared(onnx.helper.tensor_dtype_to_np_dtype(tensor.elem_type), sizes if tensor.HasField("shape") else None)


def _node(proto: onnx.NodeProto) -> Node:
    attributes = {each.name: onnx.helper.get_attribute_value(each) for each in proto.attribute}
    texts = {name: value.decode(errors="replace") for name, value in attributes.items() if isinstance(value, bytes)}
    op = proto.op_type if proto.domain in ("", "ai.onnx", "ai.onnx.ml") else f"{proto.domain}.{proto.op_type}"
    name = proto.name or next(iter(proto.output), "")
    return Node(op, list(proto.input), list(proto.output), attributes | texts, name, proto)


def widened(array: Array) -> Array:
    """In the 64 bits that Zinc computes with."""
    if array.dtype.kind in "bOUS" or array.dtype == np.uint64:
        return array
    return array.astype(np.int64 if array.dtype.kind in "iu" else np.float64)
