"""Running a NumPy function on stand-ins, which record each call in a C++ Program.

trace.py has the recording, and expression.py the stand-in. The files below each give the
stand-in some of NumPy's functions.
"""

from zinc_fhe._tracing import arithmetic, indexing, reductions, shapes

__all__ = ["arithmetic", "indexing", "reductions", "shapes"]
