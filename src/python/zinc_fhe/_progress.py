"""Watching long tasks."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from zinc_fhe import _native
from zinc_fhe._records import Progress


@contextlib.contextmanager
def progress(report: Callable[[Progress], object] | None = None) -> Iterator[None]:
    """Within this block, each long task of this thread shows a progress bar.

    Or else `report` is called after each of its steps. If that raises, the task ends with the
    exception and has changed nothing.
    """
    bars = _Bars()
    listen = report or bars.show
    token = _native.listener.set(lambda *fields: listen(Progress(*fields)))
    try:
        yield
    finally:
        _native.listener.reset(token)
        bars.close()


class _Bars:
    """One for each task under way: a run may encode matrices on its way."""

    def __init__(self) -> None:
        self._by_task: dict[str, Any] = {}

    def show(self, step: Progress) -> None:
        from tqdm.auto import tqdm

        if step.task not in self._by_task:
            self._by_task[step.task] = tqdm(desc=step.task, total=step.total, unit="step")
        bar = self._by_task[step.task]
        bar.update(step.done - bar.n)
        if step.done == step.total:
            self._by_task.pop(step.task).close()

    def close(self) -> None:
        for bar in self._by_task.values():
            bar.close()
