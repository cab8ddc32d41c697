"""The owner of the data, and of the secret key."""

from collections.abc import Mapping
from typing import overload

from numpy.typing import ArrayLike

from zinc_fhe import _native as native
from zinc_fhe._numbers import Array, by_name


class Client:
    """It makes the keys for a contract, encrypts its inputs and decrypts its outputs.

    The server gets `evaluation_keys`, and others who bring inputs get `public_key`. A pickled
    client holds the secret key in the clear. To go on with a key that you have saved, give it as
    `secret_key`. `threads` is for the client's own calls, and for runs with its evaluation keys.
    """

    def __init__(
        self, contract: native.Contract, secret_key: native.SecretKey | None = None, *, threads: int = 1
    ) -> None:
        if not isinstance(contract, native.Contract):
            raise TypeError(f"a Client is made from plan.contract, and not from a {type(contract).__name__}")
        self.contract = contract
        self.context = native.Context(contract.parameters, threads=threads)
        self.secret_key = self.context.generate_secret_key() if secret_key is None else secret_key
        self.evaluation_keys = self.context.generate_evaluation_keys(self.secret_key, contract.keys)
        self._public_key: native.PublicKey | None = None

    @property
    def public_key(self) -> native.PublicKey:
        """It is made at its first use."""
        if self._public_key is None:
            self._public_key = self.context.generate_public_key(self.secret_key)
        return self._public_key

    def encrypt(self, inputs: Mapping[str, ArrayLike] | ArrayLike) -> dict[str, native.Tensor]:
        """Some or all of the inputs, by their names. A plan's only input needs no dict.

        It refuses another shape than planned, and a value outside its range. Where the samples
        along the first axis never meet, there may be fewer of them.
        """
        encryptor, named = native.Encryptor(self.secret_key), by_name(inputs, list(self.contract.inputs))
        return {name: self.contract.encrypt(name, values, encryptor) for name, values in named.items()}

    @overload
    def decrypt(self, reply: native.Tensor) -> Array: ...
    @overload
    def decrypt(self, reply: Mapping[str, native.Tensor]) -> dict[str, Array]: ...
    def decrypt(self, reply: native.Tensor | Mapping[str, native.Tensor]) -> Array | dict[str, Array]:
        """An array for a tensor, and a dict of them for a dict.

        A CKKS result carries its noise, which with the tensor reveals the key. Do not show it to
        whoever has the tensor, unless a Party has opened it.
        """
        if isinstance(reply, Mapping):
            return {name: self.decrypt(tensor) for name, tensor in reply.items()}
        if not isinstance(reply, native.Tensor):
            raise TypeError(f"cannot decrypt a {type(reply).__name__}; give a Tensor, or a dict of them")
        return reply.decrypt(native.Decryptor(self.secret_key))

    def __repr__(self) -> str:
        return f"<zinc_fhe.Client for {self.contract!r}>"
