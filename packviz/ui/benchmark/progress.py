"""The experiment on show and its rows so far, which the view's widgets observe.

One thread at a time reads the instances and, if asked, then has worker processes do the missing runs. It writes each
row to disk before the window hears of it, so neither Stop nor a crash loses a finished run. The thread calls no Qt:
while it lives, the GUI thread looks at its work once a frame.
"""

from __future__ import annotations

import contextlib
from functools import partial

from PySide6.QtCore import QCoreApplication, QObject, Signal

from packviz.bench import datasets, papers, pools
from packviz.bench.experiment import Experiment, FolderRequest, Rows, folder_experiment
from packviz.bench.papers import PaperRequest
from packviz.bench.rows import RowFile
from packviz.model.errors import InputError, SolverError
from packviz.solvers.compiling import warming
from packviz.ui.dialogs.background import Work
from packviz.ui.state.frames import FrameTask

ExperimentRequest = PaperRequest | FolderRequest


class ExperimentWork:
    """What the thread does, and all that it has to tell. Each attribute is replaced as a whole."""

    def __init__(self, request: ExperimentRequest, runs: bool, again: bool) -> None:
        self.request, self.runs, self._again = request, runs, again
        self.loaded: tuple[Experiment, RowFile] | None = None
        self.added = 0
        self.doing = "Reading the instances…"
        self.missing_sets: list[str] = []

    def do(self, work: Work[None]) -> None:
        with contextlib.suppress(datasets.DownloadCancelled):
            experiment = self._read(work)
            if experiment is None or work.cancelled():
                return
            row_file = RowFile(papers.usual_rows_path(experiment.name))
            if self._again:
                row_file.forget(run.key for run in experiment.runs)
            waiting = [run for run in experiment.runs if not row_file.has(run.key)]
            self.loaded = experiment, row_file
            if not (self.runs and waiting):
                return
            for run in (planned.run() for planned in pools.one_of_each_kind(waiting)):
                if not work.cancelled() and not warming.is_compiled(run.solver, run.instance):
                    self.doing = f"Compiling {run.solver.title}; this happens only once…"
                    warming.compile_in_child(run.solver, run.instance, work.cancelled)
            self.doing = ""
            with contextlib.closing(pools.on_cores(waiting, None, work.cancelled)) as rows:
                for row in () if work.cancelled() else rows:
                    row_file.add(row)
                    self.added += 1

    def _read(self, work: Work[None]) -> Experiment | None:
        """Nothing is downloaded until the user asks for the runs."""
        if isinstance(self.request, FolderRequest):
            return folder_experiment(self.request, work.cancelled)
        if not self.runs and (missing := papers.missing_sets(self.request.name)):
            self.missing_sets = missing
            return None
        return papers.paper_experiment(self.request, partial(self._fetch, work))

    def _fetch(self, work: Work[None], name: str) -> None:
        self.doing = f"Downloading {name}…"
        datasets.fetch(name, cancelled=work.cancelled)


class ExperimentProgress(QObject):
    """`rows` is a copy that only the GUI thread touches."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.request: ExperimentRequest | None = None
        self.experiment: Experiment | None = None
        self.rows: Rows = {}
        self.missing_sets: list[str] = []
        self.doing = self.error = ""
        self._under_way: tuple[ExperimentWork, Work[None]] | None = None
        self._seen: tuple[object, ...] = ()
        self._frame = FrameTask(self, self._look)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.stop)  # Python would otherwise wait for every run before it exits

    @property
    def busy(self) -> bool:
        return self._under_way is not None

    @property
    def running(self) -> bool:
        return self._under_way is not None and self._under_way[0].runs

    @property
    def done(self) -> int:
        """The runs that need not be done again."""
        runs = self.experiment.runs if self.experiment else []
        return sum(run.key in self.rows and not self.rows[run.key].error for run in runs)

    def show(self, request: ExperimentRequest | None) -> None:
        """Reads an experiment, with the rows that earlier runs left."""
        self.request, self.experiment, self.rows = request, None, {}
        self._begin(runs=False)

    def run(self) -> None:
        """Does the missing runs, or all of them again when none is missing."""
        self._begin(runs=True, again=self.experiment is not None and self.done == len(self.experiment.runs))

    def stop(self) -> None:
        if self._under_way is not None:
            self._under_way[1].cancel()

    def _begin(self, *, runs: bool, again: bool = False) -> None:
        self.stop()
        self._under_way, self._seen, self.missing_sets = None, (), []
        self.doing = self.error = ""
        if self.request is not None:
            task = ExperimentWork(self.request, runs, again)
            self._under_way = task, Work(task.do)
            self._frame.ask()
        self.changed.emit()

    def _look(self) -> None:
        if self._under_way is None:
            return
        task, work = self._under_way
        finished = work.finished()  # asked first, so that what is read below is all there will be
        seen = (finished, task.loaded is None, task.added, "Stopping…" if work.cancelled() else task.doing)
        if not finished:
            self._frame.ask()
        if seen == self._seen:
            return
        self._seen, self.doing, self.missing_sets = seen, "" if finished else seen[-1], task.missing_sets
        if task.loaded is not None:
            self.experiment, self.rows = task.loaded[0], task.loaded[1].rows.copy()
        if finished:
            self._under_way = None
            try:
                work.outcome()
            except (InputError, SolverError, OSError) as error:
                self.error = str(error)
        self.changed.emit()
