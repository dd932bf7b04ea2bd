"""Where runs are done: in local processes, or on a Dask cluster. Rows come back in the order in which they finish."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from multiprocessing.process import BaseProcess

from packviz.bench.campaign import BenchRun, attempt
from packviz.bench.rows import BenchRow
from packviz.model.errors import InputError, SolverError
from packviz.solvers.running.run import core_count

_CONNECT_SECONDS = 10
_STOP_SECONDS = 0.05  # between two looks at whether to stop
_MOST_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more there


def worker_count(wanted: int, runs: int) -> int:
    return max(1, min(wanted, runs, _MOST_WINDOWS_WORKERS if sys.platform == "win32" else wanted))


def one_of_each_kind(runs: Sequence[BenchRun]) -> list[BenchRun]:
    """Runs that between them need every kernel that any does. Compile for these first, or each worker would."""
    kinds = {(run.solver, run.subject.instance.dimension, run.subject.instance.goal): run for run in runs}
    return list(kinds.values())


def on_cores(
    runs: Sequence[BenchRun], jobs: int | None, stopped: Callable[[], bool] = lambda: False
) -> Generator[BenchRow, None, None]:
    """Once `stopped` says so, the rows that are ready still come, and the runs under way are given up."""
    jobs = worker_count(jobs or core_count() // runs[0].threads, len(runs))
    finished: queue.SimpleQueue[Future[BenchRow]] = queue.SimpleQueue()
    others = set(multiprocessing.active_children())
    workers: set[BaseProcess] = set()
    left = len(runs)
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_obey_parent)
    try:
        try:
            for run in runs:
                pool.submit(attempt, run).add_done_callback(finished.put)
        finally:
            workers = set(multiprocessing.active_children()) - others  # a pool starts them as it is given work
        while left and not (stopped() and finished.empty()):
            with contextlib.suppress(queue.Empty):
                yield finished.get(timeout=_STOP_SECONDS).result()
                left -= 1
    except BrokenExecutor as error:
        raise SolverError("a worker process died; running again resumes after the finished runs") from error
    finally:
        for worker in workers if left else ():
            worker.kill()
        pool.shutdown()


def _obey_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def leave_with(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with, args=(multiprocessing.parent_process(),), daemon=True).start()


def on_cluster(runs: Sequence[BenchRun], address: str) -> Iterator[BenchRow]:
    """Dask gives the runs of a lost worker to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        futures = {client.submit(attempt, run, pure=False): run for run in runs}
        for future in distributed.as_completed(futures):
            try:
                yield future.result()
            except CancelledError as error:
                raise SolverError(f"the scheduler at {address} was lost; the same command resumes") from error
            except Exception as error:
                yield futures[future].row(f"the cluster could not run it: {type(error).__name__}: {error}")
            future.release()
