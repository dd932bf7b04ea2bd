"""Fills the kernel cache for what the user is likely to run next: the job on show, or else the gallery's examples."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject

from packviz.bench.examples import examples
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.spec import Solver
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.session import Session


class Precompiler(QObject):
    """Call `cancel` when the window closes. The work is done by a child process of low priority."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._subject: list[tuple[str, int]] | None = None
        self._cancel: Callable[[], None] = lambda: None
        self._closed = False
        FrameTask(self, self._compile, session.arranged).ask()

    def cancel(self) -> None:
        self._closed = True
        self._cancel()

    def _compile(self) -> None:
        jobs = [(track.solver, track.instance) for track in self._session.tracks if track.solver]
        subject = [(solver.name, id(instance)) for solver, instance in jobs]
        if subject != self._subject and not self._closed:
            earlier, self._subject = self._cancel, subject
            self._cancel = warming.compile_ahead(jobs if self._session.tracks else _gallery_jobs())
            earlier()


def _gallery_jobs() -> Iterator[tuple[Solver, Instance]]:
    for example in examples():
        with contextlib.suppress(InputError):
            instance = example.preview().instance
            yield from ((registry.get(name), instance) for name in example.solvers)
