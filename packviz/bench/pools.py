"""Where trials run: in local processes, or on a Dask cluster. Rows come back in the order in which they finish."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor, as_completed

from packviz.bench.campaign import Trial, attempt
from packviz.bench.ledger import Row
from packviz.model.errors import InputError, SolverError
from packviz.solvers.running.run import core_count

_CONNECT_SECONDS = 10
_MOST_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more there


def worker_count(wanted: int, trials: int) -> int:
    return max(1, min(wanted, trials, _MOST_WINDOWS_WORKERS if sys.platform == "win32" else wanted))


def on_cores(trials: Sequence[Trial], jobs: int | None) -> Iterator[Row]:
    jobs = worker_count(jobs or core_count() // trials[0].threads, len(trials))
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_obey_parent)
    try:
        for future in as_completed([pool.submit(attempt, trial) for trial in trials]):
            yield future.result()
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenExecutor):
            raise SolverError("a worker process died; the same command resumes after the finished runs") from error
        raise
    finally:
        pool.shutdown()


def _obey_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def leave_with(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with, args=(multiprocessing.parent_process(),), daemon=True).start()


def on_cluster(trials: Sequence[Trial], address: str) -> Iterator[Row]:
    """Dask gives the trials of a lost worker to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        futures = {client.submit(attempt, trial, pure=False): trial for trial in trials}
        for future in distributed.as_completed(futures):
            try:
                yield future.result()
            except CancelledError as error:
                raise SolverError(f"the scheduler at {address} was lost; the same command resumes") from error
            except Exception as error:
                yield futures[future].row(f"the cluster could not run it: {type(error).__name__}: {error}")
            future.release()
