"""One pane's state: a run, the layout on show, and the place in it.

While its run lasts, a track reads the run's events once a frame. Those are only logged. A layout is shown after it has
been validated off the GUI thread, and a construction is fetched only when the playhead is about to need more of it.
"""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from packviz.drawing.overlays import Overlay, available
from packviz.export import is_real_job
from packviz.formats.saved_run import Milestone, SavedRun
from packviz.model.cuts import cut_count, cut_sentence, locate_cut
from packviz.model.errors import InputError
from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import items_of
from packviz.model.materials import with_stock_left
from packviz.model.result import Result
from packviz.model.step import Step
from packviz.solvers import registry
from packviz.solvers.events import Progress
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Reached
from packviz.solvers.spec import Solver
from packviz.ui.state.alignment import pieces_by_step, shares_by_step
from packviz.ui.state.explanations import Explanations
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.request import RunRequest
from packviz.ui.state.search_log import SearchLog
from packviz.ui.state.solving import Ended, Phase, Solving

_BUSY = (Phase.LOADING, Phase.COMPILING, Phase.SOLVING, Phase.STOPPING)


class Track(QObject):
    """`best` is the run's answer so far. `result` is on show: the same, unless a trial of its search was chosen.

    `position` counts the steps taken, or the cuts made while `cutting`.
    """

    changed = Signal(QObject)  # the layout on show
    reported = Signal(QObject)  # the phase, the clock or the search log
    explained = Signal(QObject)
    charted = Signal(QObject)

    def __init__(self, instance: Instance, request: RunRequest, obstacle: str = "") -> None:
        super().__init__()
        self.part = self.instance = instance  # `part` keeps the stock that other materials may have taken
        self.obstacle = obstacle  # why it cannot be solved as it is
        self.is_real_job = is_real_job(instance)
        self.best = self.result = Result(instance)
        self.position = 0
        self.progress = 1.0  # of the newest placement's animation
        self.linked = True
        self.cutting = False
        self.skimming = False  # the steps pass too fast to be explained
        self.explanations = Explanations(self.result)
        self.explanations.explained.connect(self._announce_step)
        self.explanations.charted.connect(self._announce_scores)
        self._solving: Solving | None = None
        self._layouts = Queries()  # not those of the explanations, which can be slow
        self._layouts.failed.connect(self._fail)
        self._revision = 0  # of the run, when it was last asked for a snapshot
        self._last_position = 0  # in the frame before
        self._status: tuple[object, ...] = ()  # as last reported
        self._frame = FrameTask(self, self._read_run)
        self.reset(request)

    @property
    def solver(self) -> Solver | None:
        return registry.find(self.request.solver)

    @cached_property
    def able_solvers(self) -> list[Solver]:
        return registry.able(self.instance)

    @property
    def busy(self) -> bool:
        return self.phase in _BUSY

    @property
    def seconds(self) -> float:
        """Of solving, compilation left out."""
        return self.best.seconds if self._solving is None else self._solving.run.elapsed

    @property
    def working(self) -> bool:
        """Whether anything is still being worked out for it."""
        return self.busy or self._layouts.busy or self.explanations.queries.busy

    @property
    def length(self) -> int:
        return (self.cut_count or 0) if self.cutting else self.result.step_count

    @property
    def likely_length(self) -> int:
        """A construction that is still growing is played at the pace that its whole length will call for."""
        if self.cutting or self.result.finished or not self.busy or not self.result.placed:
            return self.length
        return max(self.length, round(self._likely_pieces * self.length / self.result.placed))

    @cached_property
    def _likely_pieces(self) -> float:
        """All of them, or the share of them that one container has room for."""
        grid = self.instance.grid
        wanted = float(grid.sizes.prod(axis=1, dtype=float) @ grid.counts)
        room = grid.containers.prod(axis=1, dtype=float).max() if self.instance.goal == "fill" else wanted
        return self.instance.piece_count * min(room / (wanted or 1), 1)

    @property
    def step_number(self) -> int:
        return self.result.step_count if self.cutting else self.position

    @property
    def sheet_on_saw(self) -> int | None:
        return locate_cut(self.result, self.position)[0] if self.cutting and self.cut_count else None

    @property
    def step(self) -> Step | None:
        return self.explanations.step

    @property
    def awaits_step(self) -> bool:
        """Whether the step on show is still being explained."""
        return self.step is None and self.explanations.queries.pending(QueryKind.STEP)

    @property
    def offers_moves(self) -> bool:
        """Whether the solver can say where else a piece could go, and score it there."""
        solver = self.solver
        return solver is not None and solver.resumes and solver.moves is not None and not self.cutting

    @property
    def cut_sentence(self) -> str:
        return cut_sentence(self.result, self.position) if self.cutting and self.cut_count and self.position else ""

    @property
    def placed_counts(self) -> Ints:
        """Of each item, at the position."""
        boxes = self.result.boxes[: self.pieces[self.step_number]]
        return np.bincount(items_of(boxes), minlength=len(self.instance.items))

    def reset(self, request: RunRequest) -> None:
        """Forgets the run, and waits to be started with this request."""
        self._abandon_run()
        self._layouts.drop(*QueryKind)
        self.request, self.phase = request, Phase.WAITING
        self.title = f"What if · {request.title}" if request.start else request.title
        self.log, self.recorder = SearchLog(), Recorder()
        self.chosen: Milestone | None = None
        self.ghosts_from: int | None = None  # the first piece that the chosen layout only tried
        self.is_restored = False
        self.remark = self.error = ""
        self.warnings: list[str] = []
        self.offered: set[Overlay] = set()  # by any step so far, so that the legend holds still
        if self.offers_moves:
            self.offered.add(Overlay.MAP)
        self.take(Result(self.instance, request.start, request.solver, settings=request.settings, finished=False))

    def start(self, rivals: int, other_materials: list[Result]) -> None:
        if not self.request.start:
            self.instance = with_stock_left(self.part, other_materials)
        try:
            if self.obstacle:
                raise InputError(self.obstacle)
            run = self.request.run(self.instance, rivals, self.recorder)
        except InputError as error:
            self._end(Ended(Phase.FAILED, error=str(error)))
            return
        self.warnings, self.phase = run.warnings, Phase.LOADING
        self._solving, self._revision = Solving(run), 0
        self._frame.ask()
        self.reported.emit(self)

    def stop(self) -> None:
        if self._solving is not None:
            self._solving.stop()
            self.phase = Phase.STOPPING
        elif self.phase is Phase.WAITING:
            self.phase = Phase.STOPPED
        self.reported.emit(self)

    def close(self) -> None:
        self._abandon_run()
        self._layouts.drop(*QueryKind)
        self.explanations.close()

    def saved(self) -> SavedRun:
        curves = {axis: tuple(points) for axis, points in self.log.curves.items()}
        return SavedRun(self.best, tuple(self.log.milestones), curves, self.title)

    @staticmethod
    def restored(saved: SavedRun) -> Track:
        track = Track(saved.result.instance, RunRequest.of(saved.result))
        track.title = saved.title or track.title
        track.log = SearchLog(list(saved.history), {axis: list(points) for axis, points in saved.curves.items()})
        track.phase = Phase.DONE if saved.result.finished else Phase.STOPPED
        track.is_restored = True
        track.take(saved.result)
        return track

    def take(self, result: Result) -> None:
        self.best = result
        if self.chosen is None:
            self._show(result)
        self.reported.emit(self)

    def choose(self, trial: Milestone | None, ghosts_from: int | None = None) -> None:
        """Shows a layout that the search tried, which must have been validated; None goes back to the best."""
        self.chosen, self.ghosts_from = trial, ghosts_from
        self._show(self.best if trial is None else trial.result)
        self.reported.emit(self)

    def move_to(self, position: int, progress: float = 1.0) -> None:
        self.position, self.progress = max(0, min(position, self.length)), progress
        self.explanations.ask(0 if self.cutting or self.skimming else self.position)
        self.offered.update(available(self.result, self.step))

    def show_cuts(self, cutting: bool) -> None:
        self.cutting = cutting
        self.move_to(self.position)

    def _show(self, result: Result) -> None:
        self.result = result
        self.pieces, self.shares = pieces_by_step(result), shares_by_step(result)
        self.cut_count: int | None = None  # until the cuts have been planned
        self.explanations.follow(result)
        if self.instance.is_sawn:
            self.explanations.queries.ask(QueryKind.CUTS, partial(cut_count, result), self._take_cuts)
        self.move_to(self.position, self.progress)
        self.changed.emit(self)

    def _take_cuts(self, count: int) -> None:
        self.cut_count = count
        self.changed.emit(self)

    def _read_run(self) -> None:
        if (solving := self._solving) is None:
            return
        solving.begin_once_drawn()
        logged = False
        for event in solving.new_events():
            if isinstance(event, Ended):
                self._end(event)
                return
            logged |= self._log(event)
        self._frame.ask()
        self.phase = solving.phase
        if solving.run.revision != self._revision and self._wants_snapshot:
            self._revision = solving.run.revision
            self._layouts.ask(QueryKind.SNAPSHOT, solving.run.snapshot, self._take_snapshot)
        self._show_best_if_due()
        self._last_position = self.position
        status = (self.phase, self.remark, round(self.seconds, 1), self.recorder.revision)
        if logged or status != self._status:
            self._status = status
            self.reported.emit(self)

    def _log(self, event: Reached | Progress) -> bool:
        """Says whether the search log has grown."""
        if isinstance(event, Reached):
            self.log.add(Milestone(event.result, event.label, event.improves))
            return True
        self.remark = event.text or self.remark
        if event.points:
            self.log.extend(event.axis, event.points)
        return bool(event.points)

    @property
    def _wants_snapshot(self) -> bool:
        """A search's best is always wanted; more of a construction, once the playhead is halfway through it."""
        if self._layouts.pending(QueryKind.SNAPSHOT):
            return False
        return bool(self.log.milestones) or self.position >= self.best.step_count // 2

    def _take_snapshot(self, result: Result) -> None:
        self.best = result
        self._show_best_if_due()
        self.reported.emit(self)

    def _show_best_if_due(self) -> None:
        """A better layout takes over at the next step, so that it never changes under a step that is being read."""
        if self.chosen is None and self.best is not self.result:
            at_rest = self.position == self._last_position and 0 < self.position < self.length
            if not (at_rest and self.result.finished):
                self._show(self.best)

    def _fail(self, error: str) -> None:
        """The solver made an invalid layout."""
        self.chosen = self.ghosts_from = None
        self._end(Ended(Phase.FAILED, error=error))

    def _end(self, ended: Ended) -> None:
        self._abandon_run()
        self.phase, self.error, self.remark = ended.phase, ended.error, ""
        self.take(ended.result or self.best)

    def _abandon_run(self) -> None:
        self._layouts.drop(QueryKind.SNAPSHOT)
        if self._solving is not None:
            self._solving.stop()
            self._solving = None

    def _announce_step(self) -> None:
        self.offered.update(available(self.result, self.step))
        self.explained.emit(self)

    def _announce_scores(self) -> None:
        self.charted.emit(self)
