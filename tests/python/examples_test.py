"""The examples run, and the one for Dask survives a worker's death."""

import importlib
import os
import signal

import distributed
import numpy as np
import pytest
from support import ROOT, assert_within, run_python, toy_plan

import zinc_fhe as zinc

EXAMPLES = ROOT / "docs/examples"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_runs(path, tmp_path):
    printed = run_python(path, cwd=tmp_path)
    assert printed == ("5e+08\n" if path.stem == "27_numpy" else "")


class Mortal(distributed.WorkerPlugin):
    """Notes each set of keys that reaches a worker. The first worker to begin a second task dies in it."""

    def __init__(self, folder):
        self.folder, self.begun = folder, 0

    def setup(self, worker):
        loaded = zinc._pickling.loaded

        def noted(*arguments):
            stored = loaded(*arguments)
            if isinstance(stored, zinc.EvaluationKeys):
                with open(self.folder / "keys", "a") as notes:
                    print(os.getpid(), file=notes)
            return stored

        noted.__module__, noted.__qualname__ = loaded.__module__, loaded.__qualname__
        zinc._pickling.loaded = noted

    def transition(self, key, start, finish, **_):
        self.begun += finish == "executing"
        if self.begun == 2:
            try:
                (self.folder / "died").mkdir()
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


def test_the_scores_are_right_though_a_worker_dies(tmp_path, monkeypatch):
    for folder in (EXAMPLES, ROOT / "tests/python"):
        monkeypatch.syspath_prepend(folder)
    example = importlib.import_module("30_dask")
    rows, weights = np.random.default_rng(1).uniform(-1, 1, (203, 3)), np.array([1, -2, 0.5])
    plan = toy_plan(lambda x: np.tanh(x @ weights), zinc.Input((16, 3), -1, 1))
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        cluster.register_plugin(Mortal(tmp_path))
        assert_within(example.scored(cluster, plan, rows, 16), np.tanh(rows @ weights), 1e-4)
    assert (tmp_path / "died").exists()
    receivers = (tmp_path / "keys").read_text().split()
    assert len(receivers) == len(set(receivers)) >= 2
