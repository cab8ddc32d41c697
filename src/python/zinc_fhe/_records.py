"""Plain data that the library reports."""

from typing import NamedTuple


class PlanCosts(NamedTuple):
    """What a plan takes. The sizes of stored objects are exact, for full batches."""

    #: The stored evaluation keys.
    key_bytes: int
    #: All stored inputs under a public key, and under the secret key.
    input_bytes: int
    secret_input_bytes: int
    #: All stored outputs.
    output_bytes: int
    #: About the most that a first run on one thread holds at a time, with its keys and inputs.
    memory_bytes: int
    #: Of that run, roughly.
    seconds: float


class Progress(NamedTuple):
    """How far a long task has come: `done` of its `total` steps."""

    #: 'making keys', 'loading keys', 'encoding matrices' or 'running the plan'. More may come.
    task: str
    done: int
    total: int
