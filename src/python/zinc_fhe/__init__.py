"""NumPy functions and ONNX models on encrypted arrays. docs/python.md is the manual.

plan = zinc.plan(np.var, {"x": zinc.Input(4, 0, 200_000)}, accuracy=1)
client = zinc.Client(plan.contract)
reply = plan.run(client.encrypt({"x": [3e4, 5e4, 7e4, 9e4]}), client.evaluation_keys)
client.decrypt(reply)  # 5e8, to within 1
"""

try:
    from zinc_fhe import _native
except ImportError as _error:
    if "libgmp" not in str(_error):
        raise
    raise ImportError(
        "zinc_fhe needs the GMP library: `apt install libgmp10` on Debian and Ubuntu, `dnf install gmp` on Fedora, "
        "or `apk add gmp` on Alpine"
    ) from _error

from zinc_fhe import _pickling as _pickling
from zinc_fhe._client import Client
from zinc_fhe._errors import (
    DamagedError,
    Error,
    InsecureParametersError,
    InvalidArgumentError,
    MissingKeyError,
    NewerVersionError,
    NoDecryptionLeftError,
    NoLevelLeftError,
    OtherKeyError,
    OtherParametersError,
    ResultOverflowError,
    SystemFailureError,
    TracingError,
    UnsupportedError,
    WrongKindError,
)
from zinc_fhe._functions import assume, average_pool, constant, conv2d, elementwise, greater, relu, sigmoid, softmax
from zinc_fhe._native import (
    Broadcast,
    Ciphertext,
    Context,
    Contract,
    DecryptionShare,
    Decryptor,
    Encryptor,
    EvaluationKeys,
    Evaluator,
    KeyRequest,
    Parameters,
    Party,
    Plan,
    PublicKey,
    SecretKey,
    Security,
    Tensor,
    Vector,
    backend_name,
    combine,
    release_cached_memory,
)
from zinc_fhe._onnx import from_onnx
from zinc_fhe._planning import Input, plan
from zinc_fhe._progress import progress
from zinc_fhe._records import PlanCosts, Progress
from zinc_fhe._storage import load, save, to_bytes
from zinc_fhe._tracing.expression import Expression

__version__ = _native.version
__all__ = [
    "Broadcast", "Ciphertext", "Client", "Context", "Contract", "DamagedError", "DecryptionShare", "Decryptor",
    "Encryptor", "Error", "EvaluationKeys", "Evaluator", "Expression", "Input", "InsecureParametersError",
    "InvalidArgumentError", "KeyRequest", "MissingKeyError", "NewerVersionError", "NoDecryptionLeftError",
    "NoLevelLeftError", "OtherKeyError", "OtherParametersError", "Parameters", "Party", "Plan", "PlanCosts", "Progress",
    "PublicKey", "ResultOverflowError", "SecretKey", "Security", "SystemFailureError", "Tensor", "TracingError",
    "UnsupportedError", "Vector", "WrongKindError", "assume", "average_pool", "backend_name", "combine", "constant",
    "conv2d", "elementwise", "from_onnx", "greater", "load", "plan", "progress", "release_cached_memory", "relu", "save",
    "sigmoid", "softmax", "to_bytes",
]  # fmt: skip

# Pickles and tracebacks then name each by its public name.
for _name in __all__:
    if isinstance(globals()[_name], type | type(plan)):
        globals()[_name].__module__ = __name__
