"""Several searches on a few threads, as one stream of events."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

from packviz.solvers import courtesy
from packviz.solvers.events import PlanEvent, Progress

_HEARTBEAT_SECONDS = 0.02
_MOST_WAITING = 8


@dataclass(eq=False)
class Lane:
    events: Iterator[PlanEvent]
    share: Callable[[], float]  # of the time, against the other lanes
    spent: float = 0.0  # seconds, each divided by the share that it then had


def race(lanes: list[Lane], threads: int) -> Generator[PlanEvent, None, None]:
    """Each thread runs one slice of the idle lane that is furthest behind. The lanes wait when the reader does."""
    idle, lock, stopping = list(lanes), threading.Lock(), threading.Event()
    outbox: queue.SimpleQueue[PlanEvent | BaseException | None] = queue.SimpleQueue()
    last_read = time.perf_counter()

    def work() -> None:
        try:
            while not stopping.is_set():
                if outbox.qsize() > _MOST_WAITING or time.perf_counter() - last_read > 0.5:
                    stopping.wait(0.002)
                    continue
                courtesy.make_way()
                with lock:
                    if not idle:
                        return
                    lane = min(idle, key=lambda lane: lane.spent)
                    idle.remove(lane)
                began = time.perf_counter()
                event = next(lane.events, None)
                if event is None:
                    continue
                lane.spent += (time.perf_counter() - began) / lane.share()
                if not isinstance(event, Progress):
                    outbox.put(event)
                with lock:
                    idle.append(lane)
        except BaseException as error:
            outbox.put(error)
        finally:
            outbox.put(None)

    workers = [threading.Thread(target=work, name="packviz-lane", daemon=True) for _ in lanes[:threads]]
    for worker in workers:
        worker.start()
    try:
        running = len(workers)
        while running:
            last_read = time.perf_counter()
            try:
                message = outbox.get(timeout=_HEARTBEAT_SECONDS)
            except queue.Empty:
                message = Progress("searching")
            if isinstance(message, BaseException):
                raise message
            if message is None:
                running -= 1
            else:
                yield message
    finally:
        stopping.set()
        for worker in workers:
            worker.join()
