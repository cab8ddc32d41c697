"""The operators that can be computed on encrypted values, and what each refuses."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from zinc_fhe._onnx.graph import Graph, Node

Function = TypeVar("Function", bound=Callable[..., Any])
#: Gives a reason, or nothing.
Check = Callable[[Node, Graph], str | None]


@dataclass
class Operator:
    #: It takes the inputs by position and the attributes by name, so one serves the opsets in which
    #: an argument is either. With a parameter `node` or `opset`, it gets those too.
    function: Callable[..., Any]
    #: Only so many of the first inputs may be encrypted. None: all.
    encrypted: int | None
    #: The output that it gives. None: a list of all.
    output: int | None
    checks: tuple[Check, ...]

    def arguments(self, node: Node, graph: Graph) -> dict[str, Any]:
        wanted = inspect.signature(self.function).parameters
        extras = {"node": node, "opset": graph.opsets.get("")}
        return node.attributes | {name: value for name, value in extras.items() if name in wanted}


OPERATORS: dict[str, Operator] = {}


def operator(
    name: str, *checks: Check, encrypted: int | None = None, output: int | None = 0
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        OPERATORS[name] = Operator(function, encrypted, output, checks)
        return function

    return register


def only(attribute: str, *values: object) -> Check:
    """The first value is its default."""

    def check(node: Node, _graph: Graph) -> str | None:
        value = node.attributes.get(attribute, values[0])
        return None if value in values else f"with {attribute} = {value}"

    return check


def not_on_integers(node: Node, graph: Graph) -> str | None:
    """For those that ONNX would round."""
    dtype = graph.about(node.inputs[0]).dtype
    return "on integers, which it rounds" if dtype is not None and dtype.kind in "iu" else None


def fault_of(node: Node, graph: Graph, encrypted: set[str], needed: set[str]) -> str | None:
    """Why a node that has an encrypted input cannot be taken: "" for the operator itself, or else a detail."""
    entry = OPERATORS.get(node.op)
    if entry is None:
        return ""
    if graph.is_too_new(node):
        return "as a new opset has changed it; export the model for an older one"
    for place, name in enumerate(node.inputs):
        if name in encrypted and entry.encrypted is not None and place >= entry.encrypted:
            return f"with an encrypted input {place}, which must be a constant"
    for place, name in enumerate(node.outputs):
        if name in needed and entry.output not in (None, place):
            return f"for its output {name!r}"
    try:
        inspect.signature(entry.function).bind(*node.inputs, **entry.arguments(node, graph))
    except TypeError as error:
        return f"in this form ({error})"
    return next(filter(None, (check(node, graph) for check in entry.checks)), None)
