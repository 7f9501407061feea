"""Where independent pieces of work run: on local threads, or on a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from typing import Any, Protocol, TypeVar

from walkcheck.oracle.errors import InputError, WalkcheckError

Piece = TypeVar("Piece")
Answer = TypeVar("Answer")
Tick = Callable[[float], None]
"""Told of each further share of work that is done."""


class Executor(Protocol):
    @property
    def workers(self) -> int: ...

    def run(
        self, work: Callable[[Piece, Tick], Answer], pieces: Sequence[Piece], tick: Tick
    ) -> Iterator[tuple[Piece, Answer]]:
        """Yield each piece with its answer as soon as it is done. A piece's ticks add up to 1."""
        ...

    def close(self) -> None: ...


def ignore(_share: float) -> None:
    """The tick of work that nobody watches."""


class Threads:
    def __init__(self, jobs: int | None = None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.workers = jobs or cores or 1

    def run(
        self, work: Callable[[Piece, Tick], Answer], pieces: Sequence[Piece], tick: Tick
    ) -> Iterator[tuple[Piece, Answer]]:
        stop = threading.Event()

        def tick_or_stop(share: float) -> None:
            if stop.is_set():  # so that Ctrl-C does not wait for whole pieces
                raise CancelledError
            tick(share)

        pool = ThreadPoolExecutor(self.workers)
        try:
            futures = {pool.submit(work, piece, tick_or_stop): piece for piece in pieces}
            for future in as_completed(futures):
                yield futures[future], future.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        """No thread outlives `run`."""


class Cluster:
    """An existing Dask cluster. Its scheduler gives a lost worker's pieces to the others."""

    CONNECT_SECONDS = 10.0
    PATIENCE = 60
    """Seconds to wait while the cluster has no worker at all."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install walkcheck with its 'cluster' extra") from None
        self.address = address
        try:
            self.client = Client(address, timeout=self.CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    @property
    def workers(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def run(
        self, work: Callable[[Piece, Tick], Answer], pieces: Sequence[Piece], tick: Tick
    ) -> Iterator[tuple[Piece, Answer]]:
        pending: dict[Any, Piece] = {}
        try:
            for piece in pieces:
                pending[
                    self.client.submit(_Unwatched(work, piece), key=f"walkcheck-{os.urandom(8).hex()}")
                ] = piece
            manned = time.monotonic()
            while pending:
                for future in [future for future in pending if future.done()]:
                    try:
                        answer = future.result(timeout=5)
                    except TimeoutError:  # its worker died with the answer, and it is being redone
                        continue
                    tick(1)
                    yield pending.pop(future), answer
                time.sleep(0.05)
                if self.client.nthreads():
                    manned = time.monotonic()
                elif time.monotonic() - manned > self.PATIENCE:
                    raise TimeoutError(f"it has had no worker for {self.PATIENCE} s")
        except WalkcheckError:
            raise
        except Exception as error:
            raise WalkcheckError(f"the cluster at {self.address} failed: {error!r}") from error
        finally:
            if pending and self.client.status == "running":
                self.client.cancel(list(pending))

    def close(self) -> None:
        self.client.close()


class _Unwatched:
    """A call that Dask ships whole, instead of searching its arguments for tasks."""

    def __init__(self, work: Callable[[Any, Tick], Any], piece: object) -> None:
        self.work, self.piece = work, piece

    def __call__(self) -> object:
        return self.work(self.piece, ignore)
