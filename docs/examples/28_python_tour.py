"""The samples of docs/python.md, with a check of each result. It works in the current folder."""

from typing import Any

import numpy as np
import zinc_fhe as zinc

random = np.random.default_rng(1)
weights = random.normal(0, 0.2, 30)
rows = random.uniform(-4, 4, (1000, 30))


def score(x: Any) -> Any:
    return zinc.sigmoid((x - np.mean(x, axis=0)) @ weights + 0.5)


plan = zinc.plan(score, {"x": zinc.Input((1000, 30), -4, 4)}, accuracy=1e-3)
client = zinc.Client(plan.contract)
sent = client.encrypt({"x": rows})
reply = plan.run(sent, client.evaluation_keys)
result = client.decrypt(reply)
assert np.abs(result - score(rows)).max() <= 1e-3

# A client and a server that share only bytes.
zinc.save(plan, "score.plan")
keys_sent, rows_sent = bytes(client.evaluation_keys), bytes(sent["x"])

keys = zinc.load(keys_sent, threads=2)
with zinc.progress():
    reply = zinc.load("score.plan").run(zinc.load(rows_sent, keys), keys)
assert np.abs(client.decrypt(zinc.load(bytes(reply))) - score(rows)).max() <= 1e-3


def statistics(table: Any) -> dict[str, Any]:
    age, cost = table.T
    return {"count": np.sum(age > 40), "cost": np.sum(cost * (age > 40))}


table = zinc.Input((100, 2), low=[0, 0], high=[120, 10_000])
exact = zinc.plan(statistics, table, scheme="bfv")
patients = random.integers(0, [121, 10_001], (100, 2))
assert exact.run_in_clear({"table": patients}) == statistics(patients)

# Three parties, of which any two can decrypt.
plan = zinc.plan(np.sum, {"x": zinc.Input(3, 0, 99)}, scheme="bgv", parties=3, threshold=2)
parties = [zinc.Party(plan.contract, "a label that all agree on", i) for i in range(3)]
while not parties[0].ready:
    messages = [party.speak() for party in parties]
    for party in parties:
        party.hear(messages)
x = plan.contract.encrypt("x", [7, 20, 15], zinc.Encryptor(parties[0].public_key))
total = plan.run(x, parties[0].evaluation_keys)
opened = zinc.combine(total, [parties[i].share(total, [0, 2]) for i in (0, 2)])
assert opened == 42

# By hand.
context = zinc.Context(zinc.Parameters.choose("ckks", depth=2))
secret = context.generate_secret_key()
keys = context.generate_evaluation_keys(secret, sum_slots=True)
vector = zinc.Vector.encrypt(zinc.Encryptor(secret), [1, 2, 3]).with_keys(keys)
y = (vector * vector + 1).dot([1, 10, 100]).decrypt(zinc.Decryptor(secret))
assert abs(y[0] - 1052) < 1e-3
