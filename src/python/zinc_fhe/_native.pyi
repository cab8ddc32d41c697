"""
The C++ library's classes. The stub of this module is generated from it.
"""

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
import enum
from typing import Any, Literal, NoReturn, overload

import numpy.typing
from typing_extensions import Self
import zinc_fhe._records


version: str

def backend_name() -> str:
    """
    The kernels in use: 'portable', 'avx2', 'avx512dq' or 'avx512ifma'.

    They are the fastest that the CPU has, unless ZINC_BACKEND names others.
    """

listener: ContextVar[Callable[[str, int, int], object] | None]

class Security(enum.Enum):
    """Bits of classical security."""

    none = 0
    """Not secure. It skips the check, for toy rings."""

    bits128 = 1

    bits192 = 2

    bits256 = 3

class Parameters:
    """
    A ring and a depth: chosen from what a computation needs, taken from a preset, or given in full.
    """

    def __init__(self, scheme: Literal['ckks', 'bfv', 'bgv'] = 'ckks', *, degree: int, primes: Sequence[int], special_primes: Sequence[int] = [], scale: float = 0.0, plain_modulus: int = 0, depth: int | None = None, primes_per_level: int = 0, digit_size: int = 0, sigma: float = 3.2, security: Security = Security.bits128, check_overflow: bool = False) -> None:
        """
        In full, with the fields of C++'s ParameterSpec. One that is 0 follows from the others.
        """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __str__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @staticmethod
    def choose(scheme: Literal['ckks', 'bfv', 'bgv'] = 'ckks', *, depth: int = 0, security: Security = Security.bits128, slots: int = 1, precision_bits: int | None = None, max_magnitude: float | None = None, check_overflow: bool | None = None, bootstrapping: bool | None = None, compact: bool | None = None, plain_modulus: int | None = None, terms: int | None = None) -> Parameters:
        """
        The smallest ring that has `depth` multiplications in a row, and `slots` slots.

        The last two arguments are for BFV and BGV, and the five before them for CKKS.
        Each means what it does in C++; see docs/parameters.md.
        """

    @staticmethod
    def preset(name: str, scheme: Literal['ckks', 'bfv', 'bgv'] = 'ckks') -> Parameters:
        """'paper', 'n4096', 'n8192', 'n16384', 'n32768' or 'n65536'."""

    @property
    def degree(self) -> int:
        """N"""

    @property
    def depth(self) -> int:
        """The multiplications that it allows in a row."""

    @property
    def primes(self) -> list[int]: ...

    @property
    def special_primes(self) -> list[int]: ...

    @property
    def scale(self) -> float:
        """That of a fresh ciphertext in CKKS, and else 0."""

    @property
    def plain_modulus(self) -> int:
        """t in BFV and BGV, and else 0."""

    @property
    def security(self) -> Security: ...

    @property
    def slot_count(self) -> int: ...

    @property
    def max_magnitude(self) -> int | float:
        """The largest that a value may have, down to the last level."""

    def __eq__(self, other: object | None) -> bool:
        """Whether the keys and ciphertexts of both can be mixed."""

    def __hash__(self) -> int: ...

class KeyRequest:
    """Which evaluation keys to make."""

    def __init__(self, *, rotations: Sequence[int] = [], sum_slots: bool = False, conjugation: bool = False, relinearization: bool = True, bootstrapping: bool = False, most_primes: tuple[Sequence[tuple[int, int]], int, int] | None = None, public_key: bool = False) -> None: ...

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def rotations(self) -> list[int]:
        """The steps for rotate(); positive is left."""

    @property
    def sum_slots(self) -> bool:
        """For sum_slots(), and for all that a Vector does."""

    @property
    def conjugation(self) -> bool:
        """For conjugate() and swap_rows()."""

    @property
    def relinearization(self) -> bool:
        """For multiplying two ciphertexts."""

    @property
    def bootstrapping(self) -> bool:
        """For bootstrap(). They take gigabytes."""

    @property
    def most_primes(self) -> tuple[list[tuple[int, int]], int, int]:
        """
        A contract's limits for some rotations, for conjugation and for relinearization.
        """

    @property
    def public_key(self) -> bool:
        """For a plan that hides its constants."""

    def __repr__(self) -> str: ...

class SecretKey:
    """It decrypts. Its bytes and its pickle hold it in the clear."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

class PublicKey:
    """With it anyone can encrypt."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

class EvaluationKeys:
    """The public keys that a server needs to multiply and rotate."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

    @property
    def rotations(self) -> list[int]:
        """The steps that have a key of their own."""

class Context:
    """Parameters with their tables: where keys come from."""

    def __init__(self, parameters: Parameters, *, threads: int = 1, key_cache_bytes: int = 1073741824) -> None:
        """
        One call may use so many threads. The results depend on neither option.
        """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    @property
    def parameters(self) -> Parameters: ...

    @property
    def slot_count(self) -> int: ...

    @property
    def threads(self) -> int: ...

    @property
    def key_cache_bytes(self) -> int:
        """
        The memory that evaluation keys may take for a second form, which is faster.
        """

    def generate_secret_key(self) -> SecretKey:
        """A new one at each call, from the operating system's randomness."""

    def generate_public_key(self, secret_key: SecretKey) -> PublicKey:
        """An encryption of zero."""

    @overload
    def generate_evaluation_keys(self, secret_key: SecretKey, request: KeyRequest) -> EvaluationKeys:
        """Those of a request, such as Contract.keys."""

    @overload
    def generate_evaluation_keys(self, secret_key: SecretKey, **fields: Any) -> EvaluationKeys:
        """With the fields of a KeyRequest, as in `sum_slots=True`."""

class Ciphertext:
    """
    The slots of one ring element, encrypted. An Evaluator computes on them.
    """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

    def __array__(self, *args: object, **kwargs: object) -> NoReturn: ...

    __array_ufunc__: None = None

    __pandas_priority__: int = 5000

    @property
    def level(self) -> int:
        """How many more multiplications in a row it can take."""

    @property
    def size(self) -> int:
        """Its parts: 2, or 3 for a product that is not relinearized."""

    @property
    def scale(self) -> float | None:
        """What CKKS has multiplied its values by. None in BFV and BGV."""

    @property
    def estimated_noise_budget(self) -> int | None:
        """
        How often the noise can still double in BFV and BGV, by a safe estimate. None in CKKS.
        """

class Encryptor:
    """
    It encrypts with either key. The secret key is faster, and its ciphertexts are stored in half the bytes.
    """

    def __init__(self, key: PublicKey | SecretKey) -> None: ...

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    @property
    def context(self) -> Context: ...

    @property
    def key(self) -> PublicKey | SecretKey: ...

    def encrypt(self, values: numpy.typing.ArrayLike) -> Ciphertext:
        """
        A number goes into every slot. A list fills the first ones, and the rest are 0.
        """

class Decryptor:
    """
    It gives the slots back.

    A CKKS result carries its noise, which with the ciphertext reveals the key.
    Round it before anyone who has the ciphertext sees it; see docs/security.md.
    """

    def __init__(self, key: SecretKey) -> None: ...

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    @property
    def key(self) -> SecretKey: ...

    def decrypt(self, ciphertext: Ciphertext) -> numpy.typing.NDArray[Any]:
        """All slots: their real parts in CKKS, and else integers in (-t/2, t/2]."""

    def decrypt_complex(self, ciphertext: Ciphertext) -> numpy.typing.NDArray[Any]:
        """All slots, in CKKS."""

    def decrypt_residues(self, ciphertext: Ciphertext) -> numpy.typing.NDArray[Any]:
        """All slots in [0, t), in BFV and BGV."""

    def noise_budget(self, ciphertext: Ciphertext) -> int:
        """
        How often the noise that the key shows can still double, in BFV and BGV.

        Noise that has overflowed can look small again. Not in constant time.
        """

class Evaluator:
    """
    Arithmetic slot by slot, which keeps track of levels and scales.

    A plain operand is a number for every slot, or a list for the first ones.
    """

    def __init__(self, keys: EvaluationKeys | Context) -> None:
        """
        With a context in place of keys it can add, and multiply by plain values.
        """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    @property
    def keys(self) -> EvaluationKeys: ...

    def add(self, a: Ciphertext, b: Ciphertext | numpy.typing.ArrayLike) -> Ciphertext:
        """a + b"""

    def subtract(self, a: Ciphertext, b: Ciphertext | numpy.typing.ArrayLike) -> Ciphertext:
        """a - b"""

    def multiply(self, a: Ciphertext, b: Ciphertext | numpy.typing.ArrayLike) -> Ciphertext:
        """a * b. It spends a level, whatever b is."""

    def negate(self, a: Ciphertext) -> Ciphertext:
        """-a"""

    def square(self, a: Ciphertext) -> Ciphertext:
        """a * a"""

    def sum_slots(self, a: Ciphertext) -> Ciphertext:
        """The total of all slots, in every slot."""

    def conjugate(self, a: Ciphertext) -> Ciphertext:
        """The complex conjugate of each slot, in CKKS."""

    def swap_rows(self, a: Ciphertext) -> Ciphertext:
        """With its two rows of slots exchanged, in BFV and BGV."""

    def bootstrap(self, a: Ciphertext) -> Ciphertext:
        """
        The same values with all levels back, in CKKS.

        A value above max_magnitude comes back wrong, with no error.
        """

    def relinearize(self, a: Ciphertext) -> Ciphertext:
        """From the three parts of tensor() back to two."""

    def rescale(self, a: Ciphertext) -> Ciphertext:
        """Finishes a product from tensor()."""

    def drop_level(self, a: Ciphertext) -> Ciphertext:
        """The same values one level lower."""

    def tensor(self, a: Ciphertext, b: Ciphertext) -> Ciphertext:
        """The product in three parts, neither relinearized nor rescaled."""

    def multiply_integer(self, a: Ciphertext, factor: int) -> Ciphertext:
        """
        The sum of so many copies. It spends no level, and multiplies the noise too.
        """

    def rotate(self, a: Ciphertext, steps: int) -> Ciphertext:
        """
        Moves the slots left, cyclically. In BFV and BGV each of two rows turns by itself.
        """

    def rotate_many(self, a: Ciphertext, steps: Sequence[int]) -> list[Ciphertext]:
        """What rotate() gives for each of the steps, in less time."""

class Vector:
    """
    An encrypted list of any length.

    +, - and * work element by element, with a vector, a list or a number on either side.
    A product spends a level. Products of vectors, sums and rotations need with_keys().
    """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

    def __array__(self, *args: object, **kwargs: object) -> NoReturn: ...

    __array_ufunc__: None = None

    __pandas_priority__: int = 5000

    def __add__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The sum, element by element."""

    def __radd__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The sum, element by element."""

    def __sub__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """self - other"""

    def __rsub__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """other - self"""

    def __mul__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The product, element by element."""

    def __rmul__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The product, element by element."""

    def dot(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The sum of the products, as a vector of length 1."""

    def __matmul__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The sum of the products, as a vector of length 1."""

    def __rmatmul__(self, other: Vector | numpy.typing.ArrayLike) -> Vector:
        """The sum of the products, as a vector of length 1."""

    def __neg__(self) -> Vector: ...

    def __truediv__(self, divisor: float) -> Vector: ...

    def sum(self) -> Vector:
        """The total, as a vector of length 1."""

    def mean(self) -> Vector:
        """The mean, as a vector of length 1, in CKKS."""

    def rotate(self, steps: int) -> Vector:
        """Moves the elements left, cyclically over its length."""

    def decrypt(self, decryptor: Decryptor) -> numpy.typing.NDArray[Any]:
        """
        Its values: their real parts in CKKS, and else integers in (-t/2, t/2].

        Without check_overflow, a CKKS value that grew too large can come back wrong with no error.
        """

    def decrypt_complex(self, decryptor: Decryptor) -> numpy.typing.NDArray[Any]:
        """Its values, in CKKS."""

    def decrypt_residues(self, decryptor: Decryptor) -> numpy.typing.NDArray[Any]:
        """Its values in [0, t), in BFV and BGV."""

    @staticmethod
    def encrypt(encryptor: Encryptor, values: numpy.typing.ArrayLike) -> Vector:
        """From a list that is not empty, or from one number."""

    def with_keys(self, keys: EvaluationKeys) -> Vector:
        """
        The same values, with evaluation keys. Those from `sum_slots=True` serve all operations.

        The keys are neither saved nor pickled with the vector.
        """

    def __len__(self) -> int: ...

    @property
    def size(self) -> int: ...

    @property
    def level(self) -> int:
        """
        How many more multiplications in a row it can take without bootstrapping.
        """

lone_output: str = 'return'

class Tensor:
    """An encrypted input or output. It knows its name and its plan."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

    def __array__(self, *args: object, **kwargs: object) -> NoReturn: ...

    __array_ufunc__: None = None

    __pandas_priority__: int = 5000

    @property
    def name(self) -> str: ...

    @property
    def shape(self) -> tuple[int, ...]:
        """With the samples that it has, which may be fewer than planned."""

    def decrypt(self, decryptor: Decryptor) -> numpy.typing.NDArray[Any]:
        """An output is within its accuracy, and in BFV and BGV it is exact."""

class Contract:
    """
    All that a client needs of a plan: names, shapes, ranges, parameters and the keys to make.

    It holds none of the plan's constants.
    """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __str__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def parameters(self) -> Parameters: ...

    @property
    def keys(self) -> KeyRequest:
        """For Context.generate_evaluation_keys()."""

    @property
    def inputs(self) -> dict[str, tuple[int, ...]]:
        """The planned shape of each, by its name."""

    @property
    def outputs(self) -> dict[str, tuple[int, ...]]:
        """
        The planned shape of each. A function that returns no dict has one, named 'return'.
        """

    def encrypt(self, name: str, values: numpy.typing.ArrayLike, encryptor: Encryptor) -> Tensor:
        """
        One input. It refuses another shape than planned, and a value outside its range.

        Where the samples along the first axis never meet, there may be fewer of them.
        """

class Plan:
    """
    How a function is computed on encrypted arrays. It holds the function's constants.

    Each output is within its accuracy, and in BFV and BGV it is the true integer. That holds but
    for a chance of 2^-40 in each run, and given the assumptions that printing the plan lists.
    """

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __str__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def contract(self) -> Contract:
        """What its clients get."""

    @property
    def parameters(self) -> Parameters: ...

    @property
    def costs(self) -> zinc_fhe._records.PlanCosts:
        """
        The bytes of its keys and messages, and about the memory and the time of a run.
        """

    def listing(self) -> str:
        """
        Where its elements lie in the slots, and each operation on ciphertexts.
        """

    def run(self, inputs: Tensor | Mapping[str, Tensor] | Sequence[Tensor], keys: EvaluationKeys) -> Any:
        """
        A Tensor, or a dict of them if the function returns one.

        It uses the threads of the keys' context. The first run also encodes the constants.
        """

    def run_in_clear(self, inputs: Mapping[str, numpy.typing.ArrayLike] | numpy.typing.ArrayLike) -> Any:
        """
        The same on plain arrays. It raises if they break one of the plan's assumptions.
        """

    def _repr_html_(self) -> str: ...

class Step:
    """One call's result in a Program."""

    @property
    def index(self) -> int: ...

    @property
    def shape(self) -> tuple[int, ...]: ...

class Program:
    """What tracing has recorded. Each call is that of C++."""

    def __init__(self, scheme: Literal['ckks', 'bfv', 'bgv']) -> None: ...

    def input(self, name: str, shape: Sequence[int], columns: Sequence[tuple[int | float, int | float]]) -> Step: ...

    def constant(self, values: numpy.typing.ArrayLike, declared: tuple[int | float, int | float] | None = None) -> Step: ...

    def number(self, arg0: Step, arg1: int | float, /) -> Step: ...

    def call(self, name: str, operands: Sequence[Step], axis: int | None = None) -> Step: ...

    def elementwise(self, arg0: Step, arg1: int, /) -> Step: ...

    def power(self, arg0: Step, arg1: int, /) -> Step: ...

    def assume(self, arg0: Step, arg1: tuple[int | float, int | float], /) -> Step: ...

    def greater(self, arg0: Step, arg1: Step, arg2: float, /) -> Step: ...

    def reshape(self, arg0: Step, arg1: Sequence[int], /) -> Step: ...

    def transpose(self, arg0: Step, arg1: Sequence[int], /) -> Step: ...

    def slice(self, arg0: Step, arg1: int, arg2: int, arg3: int, /) -> Step: ...

    def concatenate(self, arg0: Sequence[Step], arg1: int, /) -> Step: ...

    def conv2d(self, arg0: Step, arg1: Step, arg2: tuple[int, int], arg3: tuple[int, int], /) -> Step: ...

    def average_pool(self, arg0: Step, arg1: tuple[int, int], arg2: tuple[int, int], arg3: tuple[int, int], /) -> Step: ...

    def output(self, arg0: str, arg1: Step, arg2: float, /) -> None: ...

    def first_batches(self) -> tuple[list[int | None], list[int | None]]: ...

    def plan_for(self, functions: list[Callable[[int | float], int | float]], parameters: Parameters) -> Plan: ...

    def plan(self, functions: list[Callable[[int | float], int | float]], security: Security, parties: int, threshold: int, decryptions: int, statistical_bits: int, hide_constants: bool) -> Plan: ...

class Broadcast:
    """One party's message to all, in one round of making the keys."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def sender(self) -> int:
        """The party's index."""

    @property
    def round(self) -> int: ...

class DecryptionShare:
    """One party's part in decrypting one tensor."""

    def __copy__(self) -> Self: ...

    def __deepcopy__(self, arg: object, /) -> Self: ...

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def sender(self) -> int:
        """The party's index."""

class Party:
    """
    One of several who share a secret key that none of them has; see docs/parties.md.

    Its bytes and its pickle are secret. A copy of one that is ready shares its count of
    decryptions, and one that was loaded or unpickled counts on by itself.
    """

    def __init__(self, contract: Contract, label: str, index: int, *, threads: int = 1) -> None:
        """
        All parties give the same contract and label, and each its own index, from 0.
        """

    @property
    def scheme(self) -> Literal['ckks', 'bfv', 'bgv']: ...

    def __repr__(self) -> str: ...

    def __bytes__(self) -> bytes:
        """The stored form, which C++ reads too."""

    def _write(self, arg: bytes, /) -> None: ...

    @property
    def context(self) -> Context: ...

    @property
    def key_id(self) -> tuple[int, int] | None:
        """
        A random name for the secret key that it belongs to, which tells nothing of that key.
        """

    def __copy__(self) -> Party: ...

    def __deepcopy__(self, arg: object, /) -> Party: ...

    @property
    def contract(self) -> Contract: ...

    @property
    def index(self) -> int: ...

    @property
    def round(self) -> int:
        """The round that it is to speak and hear in, from 1."""

    @property
    def ready(self) -> bool:
        """Whether it has heard the last round, and so has the keys."""

    def speak(self) -> Broadcast:
        """Its message in this round. Each call gives the same one."""

    def hear(self, round: Sequence[Broadcast]) -> None:
        """Takes this round's message from each party, itself too, in any order."""

    @property
    def public_key(self) -> PublicKey:
        """The joint one, which all parties have once they are ready."""

    @property
    def evaluation_keys(self) -> EvaluationKeys:
        """The joint ones that its contract asks for."""

    def share(self, tensor: Tensor, decryptors: Sequence[int]) -> DecryptionShare:
        """
        Its part in decrypting an output, with the parties of these indices, itself too.

        That takes one of its decryptions, unless it has had the same tensor and set before.
        Save the party before you send the share.
        """

    @property
    def decryptions_left(self) -> int: ...

def combine(tensor: Tensor, shares: Sequence[DecryptionShare]) -> numpy.typing.NDArray[Any]:
    """
    The tensor's values, from one share of each party of a set. It needs no secret.
    """

class ToyRings(enum.Enum):
    refused = 0

    taken = 1

def from_bytes(data: numpy.typing.NDArray[Any], owner: Context | SecretKey | PublicKey | EvaluationKeys | None, threads: int, toy_rings: ToyRings) -> Any: ...

def from_file(path: bytes, owner: Context | SecretKey | PublicKey | EvaluationKeys | None, threads: int) -> Any: ...

def release_cached_memory() -> None:
    """
    Gives back the freed buffers that are kept for reuse, and the tables that loading keeps.
    """
