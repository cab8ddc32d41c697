"""What the tests of the Python package share."""

import os
import pathlib
import subprocess
import sys
import textwrap

import numpy as np

import zinc_fhe as zinc

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ZINC_BUILD", ROOT / "build"))
SCHEMES = ["ckks", "bfv", "bgv"]
TOY = zinc.Security.none


def toy_plan(function, inputs, scheme="ckks", accuracy=1e-4, **options):
    return zinc.plan(
        function, inputs, scheme=scheme, accuracy=accuracy if scheme == "ckks" else None, security=TOY, **options
    )


def under_encryption(plan, arrays):
    client = zinc.Client(plan.contract)
    return client.decrypt(plan.run(client.encrypt(arrays), client.evaluation_keys))


def assert_within(got, wanted, accuracy=0):
    if isinstance(wanted, dict):
        assert got.keys() == wanted.keys()
        for name in wanted:
            assert_within(got[name], wanted[name], accuracy)
        return
    assert isinstance(got, np.ndarray)
    assert got.shape == np.shape(wanted)
    np.testing.assert_allclose(got, wanted, rtol=0, atol=accuracy, equal_nan=False)


def samples(shape, low, high, scheme):
    """Random, constant at either end, and smooth."""
    random = np.random.default_rng(1).uniform(low, high, shape)
    smooth = np.linspace(low, high, int(np.prod(shape))).reshape(shape)
    arrays = [random, np.full(shape, float(low)), np.full(shape, float(high)), smooth]
    return arrays if scheme == "ckks" else [np.rint(array).astype(np.int64) for array in arrays]


def assert_as_numpy(function, shape, low, high, scheme="ckks", accuracy=1e-4):
    """The function of one array gives under encryption what it gives in NumPy."""
    plan = toy_plan(function, zinc.Input(shape, low, high), scheme, accuracy)
    client = zinc.Client(plan.contract)
    for x in samples(shape, low, high, scheme):
        got = client.decrypt(plan.run(client.encrypt(x), client.evaluation_keys))
        assert_within(got, function(x.copy()), accuracy if scheme == "ckks" else 0)


def run_python(code, **options):
    """A text or a file, in an interpreter of its own. Gives what it prints."""
    arguments = ["-c", textwrap.dedent(code)] if isinstance(code, str) else [code]
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


def one_of_each(scheme, security=TOY):
    """By the name of its class."""
    accuracy = 0.01 if scheme == "ckks" else None
    declared = {"x": zinc.Input(3, 0, 9)}
    plan = zinc.plan(lambda x: (x * x).sum(), declared, scheme=scheme, accuracy=accuracy, security=security, parties=1)
    party = zinc.Party(plan.contract, "label", 0)
    while not party.ready:
        broadcast = party.speak()
        party.hear([broadcast])
    sent = plan.contract.encrypt("x", [1, 2, 3], zinc.Encryptor(party.public_key))
    tensor = plan.run(sent, party.evaluation_keys)
    client = zinc.Client(plan.contract)
    encryptor = zinc.Encryptor(client.public_key)
    objects = [
        *(plan, plan.contract, plan.parameters, plan.costs, plan.contract.keys, declared["x"], security),
        *(party, broadcast, tensor, party.share(tensor, [0])),
        *(client, client.context, client.secret_key, client.public_key, client.evaluation_keys),
        *(encryptor, zinc.Decryptor(client.secret_key), zinc.Evaluator(client.evaluation_keys)),
        *(encryptor.encrypt([4, 5]), zinc.Vector.encrypt(encryptor, [6, 7])),
    ]
    return {type(each).__name__: each for each in objects}
