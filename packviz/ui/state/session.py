"""The open instance, its panes and their runs.

Widgets never talk to each other: they call the session and observe its signals. An edit does not touch the runs. It
only marks them as stale, so undoing it brings their results back.
"""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from packviz.formats.saved_run import SavedRun
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.ui.state.alignment import first_difference
from packviz.ui.state.playhead import Playhead
from packviz.ui.state.request import RunRequest
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track

MOST_PANES = 4


class Session(QObject):
    """Each material has a board: a list of one to four tracks. Boards are solved one at a time.

    `instance` is the one being edited; the boards belong to the one that was last run.
    """

    arranged = Signal()  # the panes, the focus, the links or the staleness
    changed = Signal(QObject)  # these four pass on the signals of every track
    reported = Signal(QObject)
    explained = Signal(QObject)
    charted = Signal(QObject)
    opened = Signal()  # another instance, or a new version of it
    said = Signal(str)  # a remark for the user

    def __init__(self) -> None:
        super().__init__()
        self.instance: Instance | None = None
        self.boards: list[list[Track]] = []
        self.board = 0
        self.stale = False
        self.cutting = False
        self.playhead = Playhead()
        self._solved: Instance | None = None
        self._focus = 0

    @property
    def tracks(self) -> list[Track]:
        return self.boards[self.board] if self.boards else []

    @property
    def focus(self) -> Track | None:
        return self.tracks[min(self._focus, len(self.tracks) - 1)] if self.tracks else None

    @property
    def busy(self) -> bool:
        return any(track.busy for board in self.boards for track in board)

    @property
    def across_materials(self) -> list[Track]:
        """The focused pane's track on every board."""
        return [board[min(self._focus, len(board) - 1)] for board in self.boards]

    def open(self, instance: Instance, requests: list[RunRequest]) -> None:
        """Solves an instance, with a pane for each request, and plays it."""
        try:
            boards = [[Track(part, request) for request in requests] for part in instance.by_material()]
        except InputError as error:  # it opens all the same, so that it can be mended
            boards = [[Track(instance, request, obstacle=str(error)) for request in requests]]
        self._replace(instance, boards)
        self._start_waiting()
        self.playhead.replay()

    def restore(self, instance: Instance, runs: list[SavedRun]) -> None:
        boards: list[list[Track]] = []
        for run in runs:
            materials = run.result.instance.materials
            board = next((board for board in boards if board[0].instance.materials == materials), None)
            if board is None:
                boards.append([Track.restored(run)])
            elif len(board) < MOST_PANES:
                board.append(Track.restored(run))
        self._replace(instance, boards)
        self.playhead.go_to_end()
        if (unshown := len(runs) - sum(map(len, self.boards))) > 0:
            self.said.emit(f"The window has {MOST_PANES} panes, so {unshown} of the file's runs are not shown.")

    def close(self) -> None:
        self._replace(None, [])
        self.playhead.close()

    def edit(self, instance: Instance) -> None:
        """Marks the results as stale, unless the edit brought back the instance that they answer."""
        self.instance, self.stale = instance, instance != self._solved
        self.arranged.emit()

    def run_all(self) -> None:
        """Solves the instance as it now is, in every pane. Moves made by hand stand unless it was edited."""
        if self.instance is not None and self.stale:
            board, focus, at_end = self.board, self._focus, self.playhead.position >= self.playhead.length > 0
            self.open(self.instance, [replace(track.request, start=()) for track in _with_solvers(self.tracks)])
            self._focus = focus
            self.show_board(min(board, len(self.boards) - 1))
            if at_end:
                self.playhead.go_to_end()
        else:
            tracks = [track for board in self.boards for track in _with_solvers(board)]
            self._rerun([(track, track.request) for track in tracks if track.phase is not Phase.BY_HAND])

    def run(self, request: RunRequest) -> None:
        """Gives the focused pane a new request, for every material unless it continues a move made by hand."""
        if self.focus is None:
            return
        if self.stale:
            self.focus.request = request
            self.run_all()
        else:
            twins = [board[self._focus] for board in self.boards if self._focus < len(board)]
            self._rerun([(track, request) for track in ([self.focus] if request.start else twins)])

    @property
    def can_repeat(self) -> bool:
        focus = self.focus
        if focus is None or focus.solver is None or self.stale:
            return False
        return focus.phase in (Phase.DONE, Phase.STOPPED) and focus.best.effort is not None

    def repeat(self) -> None:
        """Runs the focused pane again with the work that it did, which gives the same layout."""
        if self.focus is not None and self.can_repeat:
            self._rerun([(self.focus, self.focus.request.repeating(self.focus.best))])

    def stop_all(self) -> None:
        tracks = [track for board in self.boards for track in board]
        for track in sorted(tracks, key=lambda track: track.busy):  # the waiting ones first, or they would start
            track.stop()

    def add(self, track: Track) -> bool:
        """Opens a pane, if there is room for one, and focuses it."""
        if len(self.tracks) >= MOST_PANES:
            self.said.emit(f"There is room for {MOST_PANES} panes. Close one first.")
            return False
        self._adopt(track)
        self.tracks.append(track)
        self.set_focus(track)
        self._start_waiting()
        return True

    def compare(self, solver: str) -> None:
        """Opens a pane for a solver. One that is already on show gets the next seed."""
        if self.stale:
            self.run_all()
        if (focus := self.focus) is None:
            return
        seeds = [track.request.seed for track in self.tracks if track.request.solver == solver]
        request = replace(focus.request.with_solver(solver), seed=max(seeds) + 1 if seeds else focus.request.seed)
        if self.add(Track(focus.part, request, focus.obstacle)):
            self.playhead.replay()

    def remove(self, track: Track) -> None:
        if len(self.tracks) > 1:
            focus = self.focus
            self.tracks.remove(track)
            track.close()
            self.set_focus(self.tracks[0] if focus is track or focus is None else focus)
            self._start_waiting()

    def set_focus(self, track: Track) -> None:
        self._focus = self.tracks.index(track)
        self._arrange()

    def show_board(self, board: int) -> None:
        self.board = board
        self._focus = min(self._focus, len(self.tracks) - 1)
        self._arrange()

    def set_linked(self, track: Track, linked: bool) -> None:
        partners = [other for other in self.tracks if other.linked and other is not track]
        track.linked = linked
        if linked and partners:
            track.move_to(max(partner.position for partner in partners))
        self._arrange()

    def show_cuts(self, cutting: bool) -> None:
        """Makes the playhead run over the cuts, or over the placements again."""
        self.cutting = cutting
        for board in self.boards:
            for track in board:
                track.show_cuts(cutting)
        self._arrange()
        if cutting:
            self.playhead.go_to(0)
        else:
            self.playhead.go_to_end()

    def go_to_difference(self) -> None:
        """Pauses every linked pane at the first step where two of them part."""
        tracks = self.playhead.tracks
        if len(tracks) < 2:
            self.said.emit("Link two panes to find their first difference.")
        elif (step := first_difference([track.result for track in tracks])) is None:
            self.said.emit("The layouts are the same, step for step.")
        else:
            if self.cutting:
                self.show_cuts(False)
            self.playhead.set_by_share(False)
            self.playhead.go_to(step)
            self.said.emit(f"The runs part at step {step:,}.")

    def _rerun(self, orders: list[tuple[Track, RunRequest]]) -> None:
        for track, request in orders:
            track.reset(request)
        self._start_waiting()
        self._arrange()
        self.playhead.replay()

    def _replace(self, instance: Instance | None, boards: list[list[Track]]) -> None:
        for board in self.boards:
            for track in board:
                track.close()
        self.instance = self._solved = instance
        self.boards, self.board, self._focus, self.stale, self.cutting = boards, 0, 0, False, False
        for board in boards:
            for track in board:
                self._adopt(track)
        self._arrange()
        self.opened.emit()

    def _adopt(self, track: Track) -> None:
        track.show_cuts(self.cutting)
        track.changed.connect(self._take_change)
        track.reported.connect(self._take_report)
        track.explained.connect(self.explained)
        track.charted.connect(self.charted)

    def _arrange(self) -> None:
        focus = self.focus
        partners = [track for track in self.tracks if track is not focus and track.linked]
        for track in self.tracks:
            if track.skimming and track is not focus and not (focus and focus.linked and track.linked):
                track.skimming = False  # the playhead leaves it behind
                track.move_to(track.position)
        self.playhead.tracks = [] if focus is None else [focus, *partners] if focus.linked else [focus]
        self.arranged.emit()
        self.playhead.catch_up()

    def _take_change(self, track: Track) -> None:
        self.changed.emit(track)
        if track in self.playhead.tracks:
            self.playhead.catch_up()

    def _take_report(self, track: Track) -> None:
        if track.phase in (Phase.DONE, Phase.STOPPED, Phase.FAILED):
            self._start_waiting()
        self.reported.emit(track)

    def _start_waiting(self) -> None:
        """Materials take turns, the one on show first, since they may draw on the same stock."""
        for board in [self.tracks, *self.boards]:
            others = [other for other in self.boards if other is not board]
            if any(track.busy for other in others for track in other):
                continue
            rivals = sum(track.busy or track.phase is Phase.WAITING for track in board)
            for pane, track in enumerate(board):
                if track.phase is Phase.WAITING:
                    track.start(rivals, [other[min(pane, len(other) - 1)].best for other in others])


def _with_solvers(tracks: list[Track]) -> list[Track]:
    """The panes to run again. A layout from elsewhere has no solver, and is not lost by running those beside it."""
    return [track for track in tracks if track.solver or track.phase is Phase.BY_HAND] or tracks
