"""Objects as bytes and as files, in the format that C++ reads and writes."""

import os
import stat
from typing import Any

import numpy as np

from zinc_fhe import _native as native

Storable = (
    native.Parameters
    | native.SecretKey
    | native.PublicKey
    | native.EvaluationKeys
    | native.Ciphertext
    | native.Vector
    | native.Plan
    | native.Contract
    | native.Tensor
    | native.Party
    | native.Broadcast
    | native.DecryptionShare
)
Owner = native.Context | native.SecretKey | native.PublicKey | native.EvaluationKeys
Path = str | os.PathLike[str]


def to_bytes(stored: Storable) -> bytes:
    """The same as bytes(stored). A secret key or a party is in the clear."""
    return bytes(_checked(stored))


def save(stored: Storable, path: Path) -> None:
    """Writes a file whole, or leaves it as it was. Only its owner may read one with a secret."""
    is_secret = isinstance(_checked(stored), native.SecretKey | native.Party)
    target = os.path.realpath(path)
    if os.path.exists(target):
        _check_is_file(path)
    draft = os.path.join(os.path.dirname(target), f".zinc-{os.urandom(8).hex()}")
    try:
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if is_secret else 0o666)
        try:
            if os.path.exists(target) and not is_secret:
                os.fchmod(descriptor, stat.S_IMODE(os.stat(target).st_mode))
            stored._write(os.fsencode(draft))
            os.fsync(descriptor)
            os.replace(draft, target)
        except BaseException:
            os.unlink(draft)
            raise
        finally:
            os.close(descriptor)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def load(source: bytes | bytearray | memoryview | Path, owner: Owner | None = None, *, threads: int = 1) -> Any:
    """The object in these bytes or this file, of any kind and scheme.

    Unlike pickle, it is safe on what strangers send. With an owner, which is a context or a key,
    the object must belong to that, and gets its context. Without one, the stored parameters must
    pass the security check, and calls on the object may use so many `threads`.
    """
    if owner is not None and not isinstance(owner, Owner):
        raise TypeError(f"the owner is a {type(owner).__name__}; give a Context or a key")
    if owner is not None and threads != 1:
        raise TypeError("an object gets the threads of its owner's context; give only one of the two")
    if isinstance(source, str | os.PathLike):
        _check_is_file(source)
        with open(source, "rb"):  # For the error that names the cause.
            return native.from_file(os.fsencode(source), owner, threads)
    if not isinstance(source, bytes | bytearray | memoryview):
        raise TypeError(f"cannot load a {type(source).__name__}; give bytes or a path")
    return native.from_bytes(np.frombuffer(source, np.uint8), owner, threads, native.ToyRings.refused)


def _checked(stored: Storable) -> Storable:
    if not isinstance(stored, Storable):
        raise TypeError(
            f"a {type(stored).__name__} has no stored form; give a plan, a key, a tensor or the like, and then any path"
        )
    return stored


def _check_is_file(path: Path) -> None:
    if not stat.S_ISREG(os.stat(path).st_mode):
        raise OSError(f"{os.fspath(path)} is no regular file; for a pipe or a socket, use bytes")
