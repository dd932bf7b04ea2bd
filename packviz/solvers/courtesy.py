"""Letting a GUI thread go first.

Qt gives up the GIL on each call, so a frame waits hundreds of times for threads that are busy in Python. While it
solves, a window says every few milliseconds that it is alive; when it falls silent, workers wait between slices.
"""

import time

_LATE_SECONDS = 0.02
_GONE_SECONDS = 0.25

_last_beat = -_GONE_SECONDS


def beat(more_to_come: bool) -> None:
    global _last_beat
    _last_beat = time.perf_counter() if more_to_come else -_GONE_SECONDS


def make_way() -> None:
    while _LATE_SECONDS < time.perf_counter() - _last_beat < _GONE_SECONDS:
        time.sleep(0.004)
