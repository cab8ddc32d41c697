"""Rows that are scored apart: one plan, run on each chunk, on a Dask cluster."""

from typing import Any

import distributed
import numpy as np
import zinc_fhe as zinc


class Server(distributed.WorkerPlugin):
    """Dask sends it to each worker once, and to any that joins later."""

    def __init__(self, plan: zinc.Plan, keys: zinc.EvaluationKeys) -> None:
        self.plan, self.keys = plan, keys


def run(chunk: dict[str, zinc.Tensor]) -> Any:
    server: Any = distributed.get_worker().plugins["zinc"]
    return server.plan.run(chunk, server.keys)


def scored(cluster: distributed.Client, plan: zinc.Plan, rows: np.ndarray, size: int) -> np.ndarray:
    client = zinc.Client(plan.contract)
    cluster.register_plugin(Server(plan, client.evaluation_keys), name="zinc")
    # The scheduler keeps a task's arguments, so a worker that dies loses no chunk. The last is shorter.
    replies = [cluster.submit(run, client.encrypt(rows[i : i + size])) for i in range(0, len(rows), size)]
    return np.concatenate([client.decrypt(reply.result()) for reply in replies])


def main() -> None:
    random = np.random.default_rng(1)
    weights, rows = random.normal(0, 0.3, 8), random.uniform(-1, 1, (10_000, 8))
    plan = zinc.plan(lambda x: zinc.sigmoid(x @ weights), zinc.Input((4096, 8), -1, 1), accuracy=1e-3)
    with distributed.Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster:
        scores = scored(cluster, plan, rows, 4096)
    assert np.abs(scores - zinc.sigmoid(rows @ weights)).max() <= 1e-3


if __name__ == "__main__":
    main()
