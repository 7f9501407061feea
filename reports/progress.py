"""Progress on standard error: bars in a terminal, a line now and then in a pipe, nothing for quick work."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TextColumn, TimeRemainingColumn

from walkcheck.oracle.cost import in_words
from walkcheck.oracle.executors import Tick
from walkcheck.reports.text import one_line, shortened

_QUIET_SECONDS = 1.0
_LINE_SECONDS = 5.0


class ProgressDisplay:
    def __init__(self) -> None:
        self._console, self._lock = Console(stderr=True), Lock()
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(20),
            TaskProgressColumn(),
            TimeRemainingColumn(),
        )
        self._bars = Progress(*columns, console=self._console, transient=True, redirect_stdout=False)
        self._last_line = time.monotonic() - _LINE_SECONDS / 2

    @contextmanager
    def __call__(self, description: str) -> Iterator[Tick]:
        label, began, done = shortened(one_line(description), 44), time.monotonic(), 0.0
        task: TaskID | None = None

        def tick(share: float) -> None:
            nonlocal done, task
            with self._lock:
                done += share
                if (now := time.monotonic()) - began < _QUIET_SECONDS or not 0 < done < 0.99:
                    return
                if self._console.is_terminal:
                    task = self._bars.add_task(label, total=1) if task is None else task
                    self._bars.update(task, completed=done)
                    self._bars.start()
                elif now - self._last_line > _LINE_SECONDS:
                    self._last_line, left = now, in_words((now - began) * (1 - done) / done)
                    self._console.print(
                        f"{label}: {done:.0%}, about {left} left", markup=False, highlight=False
                    )

        try:
            yield tick
        finally:
            if task is not None:
                self._bars.remove_task(task)
                if not self._bars.tasks:
                    self._bars.stop()
