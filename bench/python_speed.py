"""python_speed.py TWIN [PART...]: the Python package beside C++ and TenSEAL, on one thread and in turns.

TWIN is zinc-bench-networks. The parts are calls, tenseal, network, threads, import and signals.
"""

import concurrent.futures
import os
import pathlib
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import zinc_fhe as zinc

Step = Callable[[], object]
Timer = Callable[[], float]


class Child:
    """It answers each line with a line of numbers."""

    def __init__(self, *command: str) -> None:
        self._process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def line(self) -> str:
        return str(self._process.stdout.readline())

    def ask(self, *words: object) -> Any:
        print(*words, file=self._process.stdin, flush=True)
        return np.array(self.line().split(), float)

    def timer(self, *words: object) -> Timer:
        return lambda: float(self.ask(*words)[0])


def twin() -> Child:
    child = Child(sys.argv[1], "twin")
    child.line()
    return child


def timer(step: Step) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        step()
        return time.perf_counter() - start

    return seconds


def medians(timers: Sequence[Timer], rounds: int) -> list[float]:
    """They take turns, after one round to warm up."""
    times = [[each() for each in timers] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def ramp(size: int) -> Any:
    return np.arange(size) % 100 / 100


def scoring_plan() -> zinc.Plan:
    weights = ramp(30)
    return zinc.plan(
        lambda x: zinc.sigmoid((x - np.mean(x, axis=0)) @ weights + 0.5), zinc.Input((1000, 30), -4, 4), accuracy=1e-3
    )


def time_calls() -> None:
    """The cases of python_twin.cpp."""
    context = zinc.Context(zinc.Parameters.preset("n16384"))
    secret = context.generate_secret_key()
    encryptor, decryptor = zinc.Encryptor(context.generate_public_key(secret)), zinc.Decryptor(secret)
    keys = context.generate_evaluation_keys(secret, rotations=[1])
    evaluator, stored, values = zinc.Evaluator(keys), bytes(keys), ramp(8192)
    x, y, vector = encryptor.encrypt(values), encryptor.encrypt(values), zinc.Vector.encrypt(encryptor, ramp(100_000))
    plan, rows = scoring_plan(), ramp(30_000).reshape(1000, 30)
    client = zinc.Client(plan.contract)
    sent = client.encrypt(rows)
    steps: dict[str, Step] = {
        "make keys": lambda: context.generate_evaluation_keys(secret, rotations=[1]),
        "encrypt": lambda: encryptor.encrypt(values),
        "multiply": lambda: evaluator.multiply(x, y),
        "multiply by a list": lambda: evaluator.multiply(x, values),
        "rotate": lambda: evaluator.rotate(x, 1),
        "decrypt": lambda: decryptor.decrypt(x),
        "add long vectors": lambda: vector + vector,
        "decrypt a long vector": lambda: vector.decrypt(decryptor),
        "keys to bytes": lambda: bytes(keys),
        "load keys": lambda: zinc.load(stored, context),
        "plan": scoring_plan,
        "encrypt a tensor": lambda: client.encrypt(rows),
        "run": lambda: plan.run(sent, client.evaluation_keys),
        "decrypt a tensor": lambda: client.decrypt(sent),
    }
    cpp = twin()
    for name, step in steps.items():
        ours, theirs = medians([timer(step), cpp.timer(name)], 31 if name == "run" else 201)
        print(f"{name}: {1e3 * ours:.3f} ms, {ours / theirs:.3f} times C++'s")


class Side(NamedTuple):
    """One way to encrypt 4096 values under a public key, and to compute on two such lists."""

    name: str
    encrypt: Callable[[Any], Any]
    decrypt: Callable[[Any], Any]

    def steps(self, a: Any, b: Any) -> list[Step]:
        x, y = self.encrypt(a), self.encrypt(b)
        return [
            lambda: self.encrypt(a),
            lambda: x * y,
            lambda: x.dot(y),
            lambda: (x * y).sum(),
            lambda: self.decrypt(x),
        ]

    def errors(self, a: Any, b: Any) -> Any:
        """The root mean square of those of the first four steps."""
        plain, squares = (a, np.multiply(a, b), np.dot(a, b), np.dot(a, b)), []
        for _ in range(30):
            results = [self.decrypt(step()) for step in self.steps(a, b)[:4]]
            squares.append([np.mean(np.subtract(*pair) ** 2) for pair in zip(results, plain, strict=True)])
        return np.sqrt(np.mean(squares, axis=0))


def our_side(name: str, max_magnitude: float, rotations: list[int]) -> Side:
    context = zinc.Context(zinc.Parameters.choose(depth=2, slots=4096, max_magnitude=max_magnitude))
    secret = context.generate_secret_key()
    encryptor, decryptor = zinc.Encryptor(context.generate_public_key(secret)), zinc.Decryptor(secret)
    keys = context.generate_evaluation_keys(secret, sum_slots=True, rotations=rotations)
    return Side(name, lambda v: zinc.Vector.encrypt(encryptor, v).with_keys(keys), lambda x: x.decrypt(decryptor))


def time_beside_tenseal() -> None:
    """All have N = 8192, 128 bits, a depth of 2 and the scale 2^40. TenSEAL has the primes of its README."""
    import tenseal

    peer = tenseal.context(tenseal.SCHEME_TYPE.CKKS, 8192, coeff_mod_bit_sizes=[60, 40, 40, 60], n_threads=1)
    peer.global_scale = 2**40
    peer.generate_galois_keys()
    joined_steps = [3 * 4**k for k in range(6)]
    sides = [
        Side(f"TenSEAL {tenseal.__version__}", lambda v: tenseal.ckks_vector(peer, v), lambda x: x.decrypt()),
        our_side("as by default", 1e6, []),
        our_side("with six more keys", 1e6, joined_steps),
        our_side("for values up to 100", 100, []),
        our_side("with both", 100, joined_steps),
    ]
    a, b = np.random.default_rng(1).uniform(-1, 1, (2, 4096))
    # TenSEAL takes lists faster than arrays.
    operands = [(a.tolist(), b.tolist()), *[(a, b)] * 4]
    steps = [side.steps(*pair) for side, pair in zip(sides, operands, strict=True)]
    times = np.transpose([medians(list(map(timer, each)), 101) for each in zip(*steps, strict=True)])
    print("encrypt, multiply, dot, (x * y).sum(), decrypt")
    for side, own, pair in zip(sides, times, operands, strict=True):
        print(f"{side.name}: {np.round(1e3 * own, 2)} ms, {np.round(times[0] / own, 2)} times TenSEAL's speed")
        print("  errors:", *(f"{error:.2e}" for error in side.errors(*pair)))


def time_network() -> None:
    cpp = twin()
    numbers, images = cpp.ask("weights"), cpp.ask("pixels").reshape(-1, 1, 28, 28)
    kernels, k_bias, first, f_bias, second, s_bias = np.split(numbers, np.cumsum([196, 4, 64 * 256, 64, 640]))

    def network(x: Any) -> Any:
        x = (zinc.conv2d(x, kernels.reshape(4, 1, 7, 7), stride=3) + k_bias.reshape(4, 1, 1)).reshape(-1, 256)
        x = x * x @ first.reshape(64, 256).T + f_bias
        return x * x @ second.reshape(10, 64).T + s_bias

    peer = Child(sys.executable, str(pathlib.Path(__file__).with_name("tenseal_peer.py")))
    peer.ask(*numbers)
    for size in (1, 64, 10_000):
        plan = zinc.plan(network, zinc.Input((size, 1, 28, 28), 0, 1), accuracy=0.01)
        client = zinc.Client(plan.contract)
        sent = client.encrypt(images[:size])
        run: Any = lambda plan=plan, sent=sent, client=client: plan.run(sent, client.evaluation_keys)  # noqa: E731
        error = np.abs(client.decrypt(run()) - network(images[:size])).max()
        timers = [timer(run), cpp.timer("network", size), peer.timer(*images[0].ravel())]
        ours, theirs, tenseal = medians(timers, 5 if size > 64 else 9)
        print(
            f"a batch of {size}: {1e3 * ours / size:.3f} ms an image, {tenseal * size / ours:.0f} times TenSEAL's speed "
            f"where C++ has {tenseal * size / theirs:.0f}; worst error {error:.1e}"
        )


def time_threads() -> None:
    plan = scoring_plan()
    client = zinc.Client(plan.contract)
    sent = client.encrypt(ramp(30_000).reshape(1000, 30))

    def runs(_: object = None) -> None:
        for _run in range(2):
            plan.run(sent, client.evaluation_keys)

    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        one, two = medians([timer(runs), timer(lambda: list(pool.map(runs, range(2))))], 21)
    print(f"two threads give {2 * one / two:.2f} times one")


def time_import() -> None:
    def of(module: str) -> Timer:
        return timer(lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True))

    ours, numpy = medians([of("zinc_fhe"), of("numpy")], 31)
    print(f"import: {1e3 * ours:.0f} ms, which is {1e3 * (ours - numpy):.0f} ms more than NumPy")


def waited(name: str, step: Callable[[], Any]) -> Any:
    """Prints the longest time for which a signal found no handler."""
    times = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: times.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    result = step()
    signal.setitimer(signal.ITIMER_REAL, 0)
    times.append(time.perf_counter())
    print(f"{name}: {times[-1] - times[0]:.1f} s, and a signal waits {np.diff(times).max():.2f} s at most")
    return result


def time_signals() -> None:
    weights = np.random.default_rng(1).normal(0, 0.01, (2000, 2000))
    waited(
        "plan a deep network",
        lambda: zinc.plan(
            lambda x: np.tanh(np.tanh(x @ weights) @ weights) @ weights, zinc.Input(2000, -1, 1), accuracy=0.01
        ),
    )
    waited("plan a comparison", lambda: zinc.plan(lambda x: x > 9, zinc.Input(9, 0, 30_000), scheme="bfv"))

    plan = zinc.plan(lambda x: np.square(x @ weights[:, :200]), zinc.Input((16384, 2000), 0, 1), accuracy=0.01)
    client, rows = zinc.Client(plan.contract), np.zeros((16384, 2000))
    sent = waited("encrypt 33 million values", lambda: client.encrypt(rows))
    waited("run a wide layer", lambda: plan.run(sent, client.evaluation_keys))
    waited("decrypt them", lambda: client.decrypt(sent))
    waited("run it in the clear", lambda: plan.run_in_clear({"x": rows[:4096]}))

    parameters = waited(
        "choose", lambda: zinc.Parameters.choose(depth=10, slots=32768, max_magnitude=1, bootstrapping=True)
    )
    context = waited("make a context", lambda: zinc.Context(parameters))
    secret = context.generate_secret_key()
    keys = waited("make keys for bootstrapping", lambda: context.generate_evaluation_keys(secret, bootstrapping=True))
    stored = waited("store them", lambda: bytes(keys))
    waited("load them", lambda: zinc.load(stored).key_id)
    waited("a first bootstrapping", lambda: zinc.Evaluator(keys).bootstrap(zinc.Encryptor(secret).encrypt(0.5)))

    joint = zinc.plan(lambda x: (x**8).sum(), zinc.Input(30_000, 0, 1), accuracy=0.1, parties=4)
    parties = [zinc.Party(joint.contract, "label", i) for i in range(4)]
    messages = waited("four parties speak", lambda: [party.speak() for party in parties])
    waited("one hears", lambda: parties[0].hear(messages))


def main() -> None:
    parts = {
        "calls": time_calls,
        "tenseal": time_beside_tenseal,
        "network": time_network,
        "threads": time_threads,
        "import": time_import,
        "signals": time_signals,
    }
    if len(sys.argv) < 2 or not parts.keys() >= set(sys.argv[2:]):
        sys.exit(__doc__)
    cores = os.sched_getaffinity(0)
    print("back end", zinc.backend_name())
    for name in sys.argv[2:] or parts:
        # Those who take turns get the same core.
        os.sched_setaffinity(0, cores if name == "threads" else {min(cores)})
        parts[name]()


if __name__ == "__main__":
    main()
