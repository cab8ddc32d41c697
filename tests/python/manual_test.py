"""The manual classes and the parties, against NumPy. Each kind of error has its class."""

import copy
import re

import numpy as np
import pytest
from support import ROOT, SCHEMES, TOY, assert_within, run_python, toy_plan

import zinc_fhe as zinc
from zinc_fhe._errors import BY_KIND


class Owner:
    def __init__(self, scheme, **request):
        self.context = zinc.Context(zinc.Parameters.choose(scheme, depth=2))
        self.secret = self.context.generate_secret_key()
        self.keys = self.context.generate_evaluation_keys(self.secret, **request)
        self.encryptor = zinc.Encryptor(self.context.generate_public_key(self.secret))
        self.decryptor = zinc.Decryptor(self.secret)
        self.evaluator = zinc.Evaluator(self.keys)
        self.accuracy = 1e-3 if scheme == "ckks" else 0


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_evaluator_computes_slot_by_slot(scheme):
    own = Owner(scheme, rotations=[1, -2], sum_slots=True, conjugation=True)
    e, slots = own.evaluator, own.context.slot_count
    a, b = np.random.default_rng(1).integers(-5, 6, (2, slots))
    x, y = own.encryptor.encrypt(a), zinc.Encryptor(own.secret).encrypt(b)
    rows = a.reshape(1 if scheme == "ckks" else 2, -1)
    results = [
        (e.add(x, y), a + b),
        (e.add(x, 2), a + 2),
        (e.subtract(x, y), a - b),
        (e.subtract(x, b), a - b),
        (e.multiply(x, y), a * b),
        (e.multiply(x, [2]), 2 * a * (np.arange(slots) == 0)),
        (e.multiply_integer(x, -3), -3 * a),
        (e.negate(x), -a),
        (e.square(x), a * a),
        (e.rescale(e.relinearize(e.tensor(x, y))), a * b),
        (e.drop_level(x), a),
        (e.sum_slots(x), np.full(slots, a.sum())),
        (e.rotate(x, 1), np.roll(rows, -1, 1).ravel()),
        (e.rotate_many(x, [1, -2])[1], np.roll(rows, 2, 1).ravel()),
        (zinc.Evaluator(own.context).add(x, x), 2 * a),
    ]
    for result, wanted in results:
        assert_within(own.decryptor.decrypt(result), wanted, own.accuracy)
    assert (x.level, e.square(x).level, e.drop_level(x).level, e.tensor(x, y).size) == (2, 1, 1, 3)
    assert x.key_id == own.keys.key_id == own.secret.key_id != Owner(scheme).secret.key_id
    if scheme == "ckks":
        assert_within(own.decryptor.decrypt_complex(e.conjugate(e.add(x, 1j * b))), a - 1j * b, own.accuracy)
        assert (x.scale, x.estimated_noise_budget) == (own.context.parameters.scale, None)
    else:
        t = own.context.parameters.plain_modulus
        assert_within(own.decryptor.decrypt_residues(e.swap_rows(x)), rows[::-1].ravel() % t)
        assert own.decryptor.noise_budget(x) >= x.estimated_noise_budget > 0


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_vector_takes_arrays_and_numbers_on_either_side(scheme):
    own = Owner(scheme, sum_slots=True)
    a, b = np.random.default_rng(1).integers(-5, 6, (2, own.context.slot_count + 3))
    x, y = (zinc.Vector.encrypt(own.encryptor, each).with_keys(own.keys) for each in (a, b))
    results = [
        (x * y - x + 1, a * b - a + 1),
        (b - x * np.int64(2) + b * -y, b - 2 * a - b * b),
        (np.float32(3) * x + b.tolist(), 3 * a + b),
        (x.sum(), [a.sum()]),
        (x @ y, [a @ b]),
        (b @ x + x.dot(b), [2 * a @ b]),
        (x.rotate(5), np.roll(a, -5)),
        *([(x / 4, a / 4), (x.mean(), [a.mean()])] if scheme == "ckks" else []),
    ]
    for result, wanted in results:
        assert_within(result.decrypt(own.decryptor), wanted, own.accuracy)
    assert (len(x), x.size, (x * y).level) == (len(a), len(a), 1)
    if scheme == "ckks":
        assert_within((x * 1j).decrypt_complex(own.decryptor), a * 1j, own.accuracy)
    else:
        assert_within(x.decrypt_residues(own.decryptor), a % own.context.parameters.plain_modulus)


def test_parameters_come_from_a_request_a_preset_or_their_fields():
    paper = zinc.Parameters.preset("paper", "bfv")
    again = zinc.Parameters(
        "bfv", degree=paper.degree, primes=paper.primes, special_primes=paper.special_primes,
        plain_modulus=paper.plain_modulus,
    )  # fmt: skip
    assert {paper: 1}[again] == 1
    assert paper not in (zinc.Parameters.preset("paper", "bgv"), None, 3)
    assert (paper.degree, paper.slot_count, paper.max_magnitude) == (32768, 32768, paper.plain_modulus // 2)
    assert "N = 32768" in str(paper)
    chosen = zinc.Parameters.choose(depth=3, slots=5000, max_magnitude=1e9, precision_bits=15)
    assert chosen.depth >= 3 and chosen.slot_count >= 5000 and chosen.max_magnitude >= 1e9
    assert zinc.Parameters.choose("bgv", plain_modulus=65537).plain_modulus == 65537


@pytest.mark.parametrize("scheme", SCHEMES)
def test_parties_make_keys_and_decrypt_together(scheme):
    plan = toy_plan(
        lambda x: (x * x).sum(0), zinc.Input((5, 2), 0, 9), scheme, 0.01, parties=3, threshold=2, decryptions=1
    )
    parties = [zinc.Party(plan.contract, "label", i) for i in range(3)]
    before = copy.copy(parties[0])
    while not parties[0].ready:
        messages = [party.speak() for party in parties]
        assert [(each.sender, each.round) for each in messages] == [(i, parties[0].round) for i in range(3)]
        for party in parties:
            party.hear(messages[::-1])
    assert not before.ready
    x = np.arange(10).reshape(5, 2)
    total = plan.run(plan.contract.encrypt("x", x, zinc.Encryptor(parties[1].public_key)), parties[2].evaluation_keys)
    twin = copy.deepcopy(parties[0])
    shares = [parties[i].share(total, (2, 0)) for i in (2, 0)]
    assert_within(zinc.combine(total, shares), (x * x).sum(0), 0.01 if scheme == "ckks" else 0)
    with pytest.raises(zinc.InvalidArgumentError):
        zinc.combine(total, shares[:1])
    assert twin.decryptions_left == 0
    with pytest.raises(zinc.NoDecryptionLeftError):
        twin.share(total, [0, 1])


def test_each_kind_of_error_has_its_class():
    own, other, reals = Owner("bfv"), Owner("bfv"), Owner("ckks")
    x, e = own.encryptor.encrypt(3), own.evaluator
    stored = bytes(x)
    noisy = x
    for _ in range(12):
        noisy = e.multiply_integer(noisy, 300_000)
    cases = {
        zinc.InvalidArgumentError: lambda: own.encryptor.encrypt(np.ones((2, 2))),
        zinc.InsecureParametersError: lambda: zinc.Parameters(degree=16, primes=own.context.parameters.primes),
        zinc.OtherParametersError: lambda: e.add(x, reals.encryptor.encrypt(3)),
        zinc.OtherKeyError: lambda: other.decryptor.decrypt(x),
        zinc.NoLevelLeftError: lambda: e.square(e.square(e.square(x))),
        zinc.MissingKeyError: lambda: e.rotate(x, 1),
        zinc.DamagedError: lambda: zinc.load(stored[:-1]),
        zinc.WrongKindError: lambda: zinc.load(b"\x5e\xa1\x10\x04\x01" + bytes(99)),
        zinc.UnsupportedError: lambda: e.conjugate(x),
        zinc.ResultOverflowError: lambda: own.decryptor.decrypt(noisy),
    }
    for kind, call in cases.items():
        with pytest.raises(zinc.Error) as caught:
            call()
        assert type(caught.value) is kind
    kinds = re.findall(r"^    (\w+), +///<", (ROOT / "include/zinc/error.hpp").read_text(), re.MULTILINE)
    for name, kind in zip(kinds, BY_KIND, strict=True):
        assert name.replace("_", "") in kind.__name__.lower()
        assert getattr(zinc, kind.__name__) is kind
    assert zinc.Parameters(degree=16, primes=own.context.parameters.primes, security=TOY).degree == 16


def test_advice_is_python_and_works():
    own = Owner("bfv")
    x, vector = own.encryptor.encrypt([1, 2]), zinc.Vector.encrypt(own.encryptor, [1, 2])
    for call, advice, fields in [
        (lambda keys: zinc.Evaluator(keys).rotate(x, -3), "rotations=[-3]", {"rotations": [-3]}),
        (lambda keys: zinc.Evaluator(keys).swap_rows(x), "conjugation=True", {"conjugation": True}),
        (
            lambda keys: vector.with_keys(keys).sum(),
            "sum_slots=True, and give them to its with_keys()",
            {"sum_slots": True},
        ),
    ]:
        with pytest.raises(zinc.MissingKeyError, match=re.escape(f"keys with {advice}")):
            call(own.keys)
        call(own.context.generate_evaluation_keys(own.secret, **fields))
    with pytest.raises(zinc.InvalidArgumentError, match="give parties, which may be 1, or hide_constants"):
        toy_plan(abs, zinc.Input(1, 0, 1), decryptions=5)


def test_the_back_end_is_picked_at_run_time():
    code = """
        import os, zinc_fhe as zinc
        os.environ["ZINC_BACKEND"] = "%s"
        try:
            print(zinc.backend_name())
        except zinc.UnsupportedError:
            print("refused")
    """
    assert run_python(code % "portable") == "portable\n"
    assert run_python(code % "abacus") == "refused\n"
