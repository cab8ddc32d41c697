"""A pickle holds an object's stored bytes, or its keys.

Users keep pickles, so the functions that they name here keep their names and their arguments.
"""

import copyreg
import typing
from typing import Any

import numpy as np

from zinc_fhe import _native as native
from zinc_fhe._storage import Storable


def loaded(data: bytes, threads: int) -> Any:
    return native.from_bytes(np.frombuffer(data, np.uint8), None, threads, native.ToyRings.taken)


def made(kind: type, fields: dict[str, Any]) -> Any:
    return kind(**fields)


def _as_bytes(stored: Any) -> tuple[Any, ...]:
    return loaded, (bytes(stored), stored.context.threads if hasattr(stored, "context") else 1)


def _pickle_by_fields(kind: type, names: str) -> None:
    def reduce(whole: Any) -> tuple[Any, ...]:
        return made, (kind, {name: getattr(whole, name) for name in names.split()})

    copyreg.pickle(kind, reduce)


for _kind in typing.get_args(Storable):
    copyreg.pickle(_kind, _as_bytes)
_pickle_by_fields(native.Context, "parameters threads key_cache_bytes")
_pickle_by_fields(native.Encryptor, "key")
_pickle_by_fields(native.Decryptor, "key")
_pickle_by_fields(native.Evaluator, "keys")
_pickle_by_fields(
    native.KeyRequest, "rotations sum_slots conjugation relinearization bootstrapping most_primes public_key"
)
