"""Runs in the foreground, where Ctrl-C means "that will do"."""

from __future__ import annotations

import signal
from collections.abc import Iterable

from packviz.cli import terminal
from packviz.model.result import Result
from packviz.solvers.compiling import warming
from packviz.solvers.running.run import Run

_SECONDS_AFTER_INTERRUPT = 0.25


def compile_for(runs: Iterable[Run]) -> None:
    """Gets the kernels ready. That happens in a child process, since a compiler cannot be interrupted cleanly."""
    for run in runs:
        for warning in run.warnings:
            terminal.warn(warning)
        if not warming.is_compiled(run.solver, run.instance):
            terminal.say(f"Compiling {run.solver.name}; this happens only once.", aside=True)
            with terminal.busy("Compiling"):
                warming.compile_in_child(run.solver, run.instance, lambda: False)
        warming.warm(run.solver, run.instance)


class Foreground:
    """The first Ctrl-C stops the run at hand, and leaves each later one a moment. A second gives up."""

    def __init__(self) -> None:
        self._interrupted = False

    def finish(self, run: Run) -> Result:
        def interrupt(*_: object) -> None:
            if self._interrupted:
                raise KeyboardInterrupt
            self._interrupted = True
            run.stop()

        earlier = self._interrupted
        if earlier:
            run.seconds = min(run.seconds or _SECONDS_AFTER_INTERRUPT, _SECONDS_AFTER_INTERRUPT)
        usual = signal.signal(signal.SIGINT, interrupt)
        try:
            with terminal.busy(f"{run.solver.name} is solving; Ctrl-C keeps the best layout so far"):
                return run.finish()
        finally:
            signal.signal(signal.SIGINT, usual)
            if self._interrupted and not earlier:
                terminal.warn("interrupted; this is the best layout so far")
