"""Pickles, copies and files, and the same bytes in C++."""

import copy
import os
import pickle
import re
import resource
import signal
import subprocess

import numpy as np
import pytest
from support import BUILD, ROOT, SCHEMES, assert_within, one_of_each, run_python

import zinc_fhe as zinc

SECRET = {"SecretKey", "Party", "Client", "Decryptor"}


def assert_they_work(all):
    assert_within(zinc.combine(all["Tensor"], [all["DecryptionShare"]]), 14, 0.01)
    assert bytes(all["Party"].share(all["Tensor"], [0])) == bytes(all["DecryptionShare"])
    sent = all["Contract"].encrypt("x", [2, 0, 1], all["Encryptor"])
    keys = all["Context"].generate_evaluation_keys(all["SecretKey"], all["KeyRequest"])
    assert len(bytes(keys)) == len(bytes(all["EvaluationKeys"]))
    assert_within(all["Client"].decrypt(all["Plan"].run(sent, all["EvaluationKeys"])), 5, 0.01)
    assert_within(all["Decryptor"].decrypt(all["Evaluator"].negate(all["Ciphertext"]))[:2], [-4, -5], 0.01)
    assert_within(all["Vector"].decrypt(all["Decryptor"]), [6, 7], 0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_object_pickles_and_copies(scheme):
    objects = one_of_each(scheme)
    classes = {name for name in zinc.__all__ if name[0].isupper() and not name.endswith("Error")}
    assert classes - objects.keys() == {"Expression", "Progress"}
    ways = [lambda x, protocol=protocol: pickle.loads(pickle.dumps(x, protocol)) for protocol in (0, 2, 5)]
    for again in [*ways, copy.copy, copy.deepcopy]:
        copies = {name: again(each) for name, each in objects.items()}
        assert {name: repr(each) for name, each in copies.items()} == {name: repr(x) for name, x in objects.items()}
        assert_they_work(copies)


def test_a_server_needs_no_secret_to_pickle_copy_or_show():
    public = {name: each for name, each in one_of_each("ckks", zinc.Security.bits128).items() if name not in SECRET}
    code = """
        import copy, pickle, sys
        objects = pickle.loads(bytes.fromhex(sys.stdin.read()))
        print(repr(pickle.loads(pickle.dumps(copy.deepcopy(objects)))))
    """
    assert run_python(code, input=pickle.dumps(public).hex()) == f"{public!r}\n"


def test_no_repr_depends_on_a_secret():
    first, second = one_of_each("bfv"), one_of_each("bfv")
    assert bytes(first["SecretKey"]) != bytes(second["SecretKey"])
    for name in first:
        assert (repr(first[name]), str(first[name])) == (repr(second[name]), str(second[name]))


def test_a_kept_pickle_opens():
    assert_they_work(pickle.loads((ROOT / "tests/io/pickles/bfv.pickle").read_bytes()))


def test_errors_and_threads_survive_a_pickle():
    assert type(pickle.loads(pickle.dumps(zinc.MissingKeyError("why")))) is zinc.MissingKeyError
    client = zinc.Client(one_of_each("bgv")["Contract"], threads=3)
    assert pickle.loads(pickle.dumps(client.evaluation_keys)).context.threads == 3


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_stored_kind_loads_from_bytes_and_from_a_file(scheme, tmp_path):
    stored = [each for each in one_of_each(scheme, zinc.Security.bits128).values() if hasattr(each, "__bytes__")]
    assert len(stored) == 12
    for each in stored:
        path, data = tmp_path / type(each).__name__, zinc.to_bytes(each)
        zinc.save(each, path)
        assert path.read_bytes() == data
        assert (path.stat().st_mode & 0o077 == 0) or path.name not in SECRET
        for source in (data, bytearray(data), memoryview(data), path, str(path)):
            loaded = zinc.load(source)
            assert (type(loaded), bytes(loaded)) == (type(each), data)


def test_loading_checks_the_ring_and_the_owner():
    toy, other = one_of_each("bfv"), one_of_each("bgv")
    data = bytes(toy["Ciphertext"])
    pickle.loads(pickle.dumps(toy["Ciphertext"]))
    with pytest.raises(zinc.InsecureParametersError):
        zinc.load(data)
    for owner in ("Context", "SecretKey", "PublicKey", "EvaluationKeys"):
        assert bytes(zinc.load(data, toy[owner])) == data
    with pytest.raises(zinc.OtherKeyError):
        zinc.load(data, toy["Party"].public_key)
    with pytest.raises(zinc.OtherParametersError):
        zinc.load(data, other["Context"])


def test_a_bad_file_names_its_cause(tmp_path):
    objects = one_of_each("bfv")
    data = bytes(objects["Vector"])
    for damaged in (b"", data[:30], data[:-1], data + b"\0", data[:-20] + bytes(20), b"city,cases\n" * 9):
        (tmp_path / "file").write_bytes(damaged)
        for source in (damaged, tmp_path / "file"):
            with pytest.raises(zinc.DamagedError):
                zinc.load(source, objects["Context"])
    with pytest.raises(FileNotFoundError, match="absent"):
        zinc.load(tmp_path / "absent")
    with pytest.raises(OSError, match="no regular file"):
        zinc.load(tmp_path)
    with pytest.raises(zinc.UnsupportedError, match="no class for it"):
        zinc.load(next((ROOT / "tests/io/version2").rglob("*plaintext*")))


def test_a_save_that_fails_leaves_the_old_file(tmp_path):
    keys, path = one_of_each("bfv")["EvaluationKeys"], tmp_path / "keys"
    path.write_text("old")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError, match=f"too large.*{re.escape(str(path))}"):
            zinc.save(keys, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert (os.listdir(tmp_path), path.read_text()) == (["keys"], "old")


def test_python_and_cpp_each_serve_the_other(tmp_path, monkeypatch):
    def cpp(role):
        return subprocess.run([BUILD / "zinc-python-peer", role], capture_output=True, text=True, check=True).stdout

    monkeypatch.chdir(tmp_path)
    plan = zinc.plan(lambda x: {"y": x * x @ np.array([1, 2, 3])}, zinc.Input((2, 3), -9, 9), scheme="bfv")
    cpp("plan")
    assert bytes(plan) == (tmp_path / "plan").read_bytes()

    client = zinc.Client(plan.contract)
    zinc.save(client.evaluation_keys, "keys")
    zinc.save(client.encrypt([[1, 1, 1], [0, 2, -3]])["x"], "sent")
    cpp("serve")
    assert_within(client.decrypt(zinc.load("reply")), [6, 35])

    zinc.save(plan.contract, "contract")
    cpp("encrypt")
    zinc.save(zinc.load("plan").run(zinc.load("sent"), zinc.load("keys"))["y"], "reply")
    assert cpp("decrypt") == "36 309 "
