"""Wrote the pickle beside it, which never changes. Run it with tests/python on PYTHONPATH."""

import pathlib
import pickle

from support import one_of_each

pathlib.Path(__file__).with_name("bfv.pickle").write_bytes(pickle.dumps(one_of_each("bfv"), protocol=4))
