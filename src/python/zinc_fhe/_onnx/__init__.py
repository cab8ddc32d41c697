"""An ONNX model as a NumPy function.

graph.py reads a model, folding.py simplifies it, and model.py runs it. table.py says what an
operator may take, plain.py evaluates those on constants, and batches.py resizes a batch. The other
files each have some operators.
"""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import onnx


def from_onnx(
    model: "str | os.PathLike[str] | bytes | onnx.ModelProto", outputs: Sequence[str] | None = None
) -> Callable[..., Any]:
    """A function for zinc.plan, which also runs on plain arrays.

    Its inputs have the graph's names, and any number of samples along the first axis. It returns
    an array, or a dict if there are several outputs. `outputs` picks some of those, or other
    values of the graph, by their names: a classifier's probabilities without its labels, say.

    It raises UnsupportedError with a list of all the operators that it cannot take.
    """
    try:
        import onnx  # noqa: F401
    except ImportError as error:
        raise ImportError("from_onnx needs the onnx package: pip install onnx") from error
    from zinc_fhe._onnx.model import Model

    return Model(model, [outputs] if isinstance(outputs, str) else outputs)
