"""Nothing that Python can pass crashes the interpreter: each call gets odd arguments, and right ones of the wrong kind."""

import contextlib
import inspect
import os
import random
import re
import warnings

import numpy as np
from support import TOY, one_of_each

import zinc_fhe as zinc

ODD = [
    *(
        None,
        True,
        0,
        1,
        2,
        -1,
        64,
        2**31,
        -(2**31),
        2**63 - 1,
        -(2**63),
        2**64,
        0.5,
        1e308,
        float("nan"),
        float("inf"),
        1j,
    ),
    *("", "x", "bfv", "ckks", "n4096", "\0", "\ud800", b"", b"x" * 99, object(), Ellipsis, slice(None), abs, TOY),
    *([], [0], [1, 2, 3], [-1], [2**62], [None], [[1], [2, 3]], (0, 0), {}, {"x": None}, {"x": [1, 2, 3]}, {1: 2}),
    *(np.zeros(0), np.zeros((3, 0)), np.ones(3), np.ones((1,) * 32), np.full(3, np.nan), np.ones(70_000), np.int8(3)),
]
TRIALS = int(os.environ.get("ZINC_TRIALS", 150))


def calls_of(objects):
    """Each public function, class, method and property."""
    for name in zinc.__all__:
        yield name, getattr(zinc, name)
    for each in objects:
        for name, member in vars(type(each)).items():
            if isinstance(member, property):
                yield name, lambda *_, each=each, name=name, **__: getattr(each, name)
            elif (
                callable(member)
                and name != "_write"
                and (name != "__init__" or type(each) not in (zinc.Client, zinc.Input))
            ):
                yield name, getattr(each, name)


def keywords_of(call):
    with contextlib.suppress(TypeError, ValueError):
        return list(inspect.signature(call).parameters)
    return re.findall(r"[( ](\w+): ", f"{call.__doc__} {call.__init__.__doc__}")


def test_no_argument_crashes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("ignore")
    objects = [each for scheme in ("ckks", "bfv", "bgv") for each in one_of_each(scheme).values()]
    objects = [each for each in objects if not isinstance(each, tuple | zinc.Security)]
    hollow = [type(each).__new__(type(each)) for each in objects[:19]]
    pool = ODD + objects + hollow + [[each] for each in objects] + [{"x": each} for each in objects[:19]]
    choose = random.Random(1)
    outcomes = {"done": 0, "refused by the library": 0, "refused by Python": 0}
    for _name, call in list(calls_of(objects + hollow)):
        keywords = [each for each in keywords_of(call) if each not in ("depth", "slots")]
        # Once some arguments have passed nanobind's check, they are varied one at a time.
        good = []
        for _ in range(TRIALS):
            arguments = (
                list(choose.choice(good))
                if good and choose.random() < 0.8
                else choose.choices(pool, k=choose.randrange(4))
            )
            if arguments:
                arguments[choose.randrange(len(arguments))] = choose.choice(pool)
            options = {choose.choice(keywords): choose.choice(ODD)} if keywords and choose.random() < 0.2 else {}
            try:
                call(*arguments, **options)
                outcome = "done"
            except Exception as error:
                assert not isinstance(error, SystemError)
                outcome = "refused by the library" if isinstance(error, zinc.Error) else "refused by Python"
            outcomes[outcome] += 1
            if outcome != "refused by Python" and arguments:
                good.append(arguments)
    print(outcomes)
    assert min(outcomes.values()) > 10 * TRIALS


def test_no_argument_crashes_a_trace():
    warnings.simplefilter("ignore")
    choose = random.Random(1)
    traced = [each for each in zinc._tracing.expression._handlers if callable(each)]
    traced += [zinc.softmax, zinc.greater, zinc.assume, zinc.elementwise, zinc.constant, zinc.conv2d, zinc.average_pool]
    small = [each for each in ODD if not (type(each) is int and each > 64)] + [np.ones((1, 2, 1, 1))]
    planned = 0
    for _ in range(30 * TRIALS):
        call, scheme = choose.choice(traced), choose.choice(["ckks", "bfv"])

        def function(x, call=call):
            return call(x, *choose.choices([*small, *[x] * 9], k=choose.randrange(3)))

        with contextlib.suppress(zinc.Error, TypeError, ValueError, IndexError, ArithmeticError, MemoryError):
            zinc.plan(
                function,
                zinc.Input((2, 1, 3), 1, 2),
                scheme=scheme,
                accuracy=0.1 if scheme == "ckks" else None,
                security=TOY,
            )
            planned += 1
    assert planned > TRIALS
