"""The GIL, signals, progress, threads, forks, the exit, and memory."""

import concurrent.futures
import ctypes
import gc
import multiprocessing
import pickle
import signal
import sys
import threading

import numpy as np
import pytest
from support import assert_within, run_python, toy_plan

import zinc_fhe as zinc

X = np.linspace(-1, 1, 4000)


@pytest.fixture(scope="module")
def served():
    plan = toy_plan(np.tanh, zinc.Input(X.shape, -1, 1))
    client = zinc.Client(plan.contract)
    return plan, client, client.encrypt(X)


def long_calls():
    """Each takes ten seconds or far more."""
    context = zinc.Context(zinc.Parameters.preset("n16384"), threads=2)
    secret = context.generate_secret_key()
    evaluator = zinc.Evaluator(context.generate_evaluation_keys(secret, rotations=[1]))
    ciphertext = zinc.Encryptor(secret).encrypt(1)
    plan = toy_plan(
        lambda x, y: np.tanh(x - y).sum(), {"x": zinc.Input((9000, 1), 0, 1), "y": zinc.Input(9000, 0, 1)}, accuracy=99
    )
    client = zinc.Client(plan.contract)
    sent = client.encrypt({"x": np.ones((9000, 1)), "y": np.ones(9000)})
    weights = np.random.default_rng(1).normal(0, 0.01, (700, 700))

    def deep(x):
        for _ in range(40):
            x = np.tanh(x @ weights)
        return x

    return {
        "plan": lambda: zinc.plan(deep, zinc.Input(700, -1, 1), accuracy=1e-3),
        "run": lambda: plan.run(sent, client.evaluation_keys),
        "rotate": lambda: evaluator.rotate_many(ciphertext, range(200, 256)),
    }


def test_other_threads_run_and_ctrl_c_stops_a_long_call(served):
    def on_signal(_number, frame):
        # Python alone would run it once for all the signals of one call. Here it runs three times within one.
        places.append((frame.f_code, frame.f_lasti))
        if frame.f_code in (call.__code__, zinc.plan.__code__) and places.count(places[-1]) == 3:
            raise KeyboardInterrupt

    def keep_signalling():
        while not is_over.wait(0.02):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, on_signal)
    try:
        for call in long_calls().values():
            places, is_over = [], threading.Event()
            sender = threading.Thread(target=keep_signalling)
            sender.start()
            try:
                with pytest.raises(KeyboardInterrupt):
                    call()
            finally:
                is_over.set()
                sender.join()
    finally:
        signal.signal(signal.SIGINT, before)
    plan, client, sent = served
    assert_within(client.decrypt(plan.run(sent, client.evaluation_keys)), np.tanh(X), 1e-4)


def test_progress_is_reported_to_its_own_thread(served):
    plan, client, sent = served
    steps = []
    with zinc.progress(steps.append):
        zinc.Client(plan.contract)
        plan.run(pickle.loads(pickle.dumps(sent)), pickle.loads(pickle.dumps(client.evaluation_keys)))
        with concurrent.futures.ThreadPoolExecutor() as pool:
            pool.submit(plan.run, sent, client.evaluation_keys).result()
    plan.run(sent, client.evaluation_keys)
    totals = {step.task: step.total for step in steps}
    assert list(totals) == ["making keys", "running the plan"]
    assert steps == [(task, done + 1, total) for task, total in totals.items() for done in range(total)]


def test_a_bar_shows_each_task(served, capsys):
    plan, client, sent = served
    with zinc.progress():
        plan.run(sent, client.evaluation_keys)
    assert "running the plan: 100%" in capsys.readouterr().err


def test_a_report_may_call_the_library_or_raise(served):
    plan, client, sent = served

    def report(step):
        assert_within(client.decrypt(client.encrypt(X))["x"], X, 1e-4)
        if step.done == 3:
            raise LookupError("enough")

    with zinc.progress(report), pytest.raises(LookupError, match="enough"):
        plan.run(sent, client.evaluation_keys)
    assert_within(client.decrypt(plan.run(sent, client.evaluation_keys)), np.tanh(X), 1e-4)


def test_a_report_from_under_a_lock_neither_waits_for_itself_nor_for_the_gil():
    plan = toy_plan(lambda x: x.sum(), zinc.Input(64, 0, 1), "bfv", parties=1)
    party, seen = zinc.Party(plan.contract, "label", 0), []
    other = threading.Thread(target=lambda: seen.append(party.round))

    def report(step):
        with pytest.raises(zinc.InvalidArgumentError, match="in a callback"):
            party.speak()
        if step.done == 1:
            other.start()
            other.join(0.05)

    with zinc.progress(report):
        party.speak()
    other.join()
    assert seen == [1]


def test_two_threads_bootstrap_with_new_keys_while_one_reports():
    parameters = zinc.Parameters.choose(
        depth=1, slots=64, max_magnitude=1, precision_bits=12, bootstrapping=True, compact=True
    )
    context = zinc.Context(parameters)
    secret = context.generate_secret_key()
    evaluator = zinc.Evaluator(context.generate_evaluation_keys(secret, bootstrapping=True))
    spent, others = evaluator.square(zinc.Encryptor(secret).encrypt(X[:64])), []

    def report(step):
        # The keys are locked now, so the other thread waits for this one, which needs the GIL again.
        assert step.task == "encoding matrices"
        if step.done == 1:
            others.append(pool.submit(evaluator.bootstrap, spent))

    with concurrent.futures.ThreadPoolExecutor() as pool, zinc.progress(report):
        results = [evaluator.bootstrap(spent), others[0].result()]
    for result in results:
        assert (spent.level, result.level) == (0, 1)
        assert_within(zinc.Decryptor(secret).decrypt(result), X[:64] ** 2, 2**-11)


def run_and_decrypt(served):
    plan, client, sent = served
    return client.decrypt(plan.run(sent, client.evaluation_keys))


@pytest.mark.parametrize("start", ["threads", "fork", "spawn"])
def test_threads_and_processes_share_a_plan(served, start):
    if start == "threads":
        pool = concurrent.futures.ThreadPoolExecutor(4)
    else:
        pool = concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(start))
    with pool:
        for result in pool.map(run_and_decrypt, [pickle.loads(pickle.dumps(served))] * 8):
            assert_within(result, np.tanh(X), 1e-4)


def test_the_interpreter_may_exit_while_daemon_threads_work():
    code = """
        import threading, time, zinc_fhe as zinc
        context = zinc.Context(zinc.Parameters.preset("n4096"), threads=2)
        secret = context.generate_secret_key()
        def work(report):
            with zinc.progress(report):
                while True:
                    context.generate_evaluation_keys(secret, sum_slots=True)
        def encrypt():
            while True:
                zinc.Encryptor(secret).encrypt(1)
        threading.Thread(target=work, args=[lambda step: time.sleep(0.001)], daemon=True).start()
        threading.Thread(target=encrypt, daemon=True).start()
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.1)
        slow = Slow()
        time.sleep(0.1)
        print("done")
    """
    assert run_python(code) == "done\n"


def test_a_small_stack_and_a_lack_of_memory_are_errors():
    code = """
        import concurrent.futures, resource, threading, numpy as np, zinc_fhe as zinc
        threading.stack_size(1 << 16)
        print(repr(concurrent.futures.ThreadPoolExecutor().submit(zinc.Parameters.preset, "n4096").exception()))
        encryptor = zinc.Encryptor(zinc.Context(zinc.Parameters.preset("n16384")).generate_secret_key())
        values = np.zeros(1 << 22)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (50 << 20),) * 2)
        try:
            zinc.Vector.encrypt(encryptor, values)
        except (zinc.SystemFailureError, MemoryError):
            print("no memory, and then", len(zinc.Vector.encrypt(encryptor, [1, 2])))
    """
    stack, memory = run_python(code).splitlines()
    assert stack.startswith("SystemFailureError") and "threading.stack_size(262144)" in stack
    assert memory == "no memory, and then 2"


def heap_bytes():
    """In use, as glibc counts them."""

    class Counts(ctypes.Structure):
        _fields_ = [(f"field{k}", ctypes.c_size_t) for k in range(10)]

    count = ctypes.CDLL(None).mallinfo2
    count.restype = Counts
    zinc.release_cached_memory()
    gc.collect()
    return count().field4 + count().field7


def test_ten_thousand_rounds_keep_no_memory():
    def rounds(count):
        for k in range(count):
            if k % 50 == 0:
                plan = toy_plan(lambda x: zinc.elementwise(abs, x) * x, zinc.Input(4, 0, 2), "bgv")
                client = zinc.Client(plan.contract)
            reply = plan.run(pickle.loads(pickle.dumps(client.encrypt([0, 1, 2, 1]))), client.evaluation_keys)
            assert client.decrypt(reply).tolist() == [0, 1, 4, 1]
            with pytest.raises(zinc.Error):
                client.encrypt([3] * 4)

    rounds(500)
    heap, blocks = heap_bytes(), sys.getallocatedblocks()
    rounds(10_000)
    # One word lost in each round would show.
    assert heap_bytes() - heap < 80_000
    assert sys.getallocatedblocks() - blocks < 1000
