"""One exception class for each kind of the library's Error."""

import re


class Error(Exception):
    """A refused call, which changed nothing. Its message names the cause and the way out."""


class InvalidArgumentError(Error, ValueError):
    """A value or a size is outside its range, or a function cannot be planned."""


class InsecureParametersError(Error):
    """The parameters fail the security check."""


class OtherParametersError(Error):
    """Two objects belong to different parameters or schemes."""


class OtherKeyError(Error):
    """Two objects belong to different secret keys."""


class NoLevelLeftError(Error):
    """One multiplication more than the depth."""


class MissingKeyError(Error):
    """The evaluation keys lack what the operation needs."""


class DamagedError(Error):
    """Stored bytes are cut short, altered or malformed."""


class WrongKindError(Error):
    """Stored bytes hold another kind of object."""


class NewerVersionError(Error):
    """Stored bytes come from a later release."""


class UnsupportedError(Error):
    """The scheme, the CPU or a foreign format cannot do what was asked."""


class SystemFailureError(Error):
    """Memory, randomness or a stream failed."""


class ResultOverflowError(Error, OverflowError):
    """The noise or a value has outgrown the modulus, or an assumption is broken."""


class NoDecryptionLeftError(Error):
    """A party has made all the decryption shares that were planned."""


class TracingError(UnsupportedError, TypeError):
    """A function does something that cannot be done on an encrypted array."""


#: In the order of Error::Kind.
BY_KIND = (
    InvalidArgumentError,
    InsecureParametersError,
    OtherParametersError,
    OtherKeyError,
    NoLevelLeftError,
    MissingKeyError,
    DamagedError,
    WrongKindError,
    NewerVersionError,
    UnsupportedError,
    SystemFailureError,
    ResultOverflowError,
    NoDecryptionLeftError,
)

#: Where the library's advice is C++, the same in Python.
_IN_PYTHON = (
    (r"\.(\w+) = true", r"\1=True"),
    (r"\.most_primes = \{\}", "most_primes=None"),
    (r"\.rotations = \{(.*?)\}", r"rotations=[\1]"),
    (r"\.security = zinc::Security::", "security=zinc.Security."),
    (r"(?<![\w\")])\.(?=parties|decryptions|statistical_bits|hide_constants|compact)", ""),
    (r"Parameters::", "Parameters."),
    (r"\bwith\(\)", "with_keys()"),
    (r"\b(keys|ready)\(\)", r"\1"),
    (r", or give 0 to \d+ as Message::residues\(\)", ""),
)


def of_kind(kind: int, message: str) -> Error:
    for pattern, replacement in _IN_PYTHON:
        message = re.sub(pattern, replacement, message)
    return BY_KIND[kind](message)
