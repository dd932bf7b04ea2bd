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
    """Fills the cache before several processes would each compile the same kernels."""
    for run in runs:
        _warn_of(run)
        if not warming.is_compiled(run.solver, run.instance):
            _announce_compiling([run.solver.name])
            with terminal.busy("Compiling"):
                warming.warm(run.solver, run.instance)


def _warn_of(run: Run) -> None:
    for warning in run.warnings:
        terminal.warn(warning)


def _announce_compiling(names: list[str]) -> None:
    terminal.say(f"Compiling {' and '.join(names)}; this happens only once.", aside=True)


class Foreground:
    """The first Ctrl-C stops the run at hand, and leaves each later one a moment. A second gives up."""

    def __init__(self) -> None:
        self._interrupted = False

    def finish(self, run: Run) -> Result:
        def interrupt(*_: object) -> None:
            if self._interrupted or run.compiling:
                raise KeyboardInterrupt
            self._interrupted = True
            run.stop()

        _warn_of(run)
        run.on_compiling = _announce_compiling
        earlier = self._interrupted
        if earlier:
            run.effort = None
            run.seconds = min(run.seconds or _SECONDS_AFTER_INTERRUPT, _SECONDS_AFTER_INTERRUPT)
        usual = signal.signal(signal.SIGINT, interrupt)
        try:
            with terminal.busy(f"{run.solver.name} is solving; Ctrl-C keeps the best layout so far"):
                return run.finish()
        finally:
            signal.signal(signal.SIGINT, usual)
            if self._interrupted and not earlier:
                terminal.warn("interrupted; this is the best layout so far")
