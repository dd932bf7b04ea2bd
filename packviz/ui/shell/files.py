"""Opening, saving and exporting. Nothing that is open is given up until its replacement has been read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from packviz.bench.examples import Example
from packviz.drawing.fonts import font_warnings
from packviz.drawing.overlays import Overlay
from packviz.drawing.solid.camera import Camera
from packviz.formats.native import read_results
from packviz.formats.options import ProblemOptions
from packviz.formats.read import kind_of, read
from packviz.formats.saved_run import EXTENSION, SavedRun, load_runs, save_runs
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.materials import whole_of
from packviz.model.validate import faults
from packviz.ui import importing
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import ask, ask_save_path, file_stem, show_error
from packviz.ui.editing import Document, new_instance
from packviz.ui.exporting import export_dialog
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState

_NO_OPTIONS = ProblemOptions()
_NEW_JOBS = {"Sheets (2D)": 2, "Boxes (3D)": 3, "Bars (1D)": 1}
_STALE_EXPORT = "The job has been edited since this result was made, so the export would not match it."


class Files(QObject):
    recent_changed = Signal()
    begun = Signal()  # another job

    def __init__(self, window: QWidget, state: WindowState, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._state, self._session, self._document, self._preferences = state, state.session, document, preferences
        self._loading = False
        document.changed.connect(self._follow_document)

    @property
    def _window(self) -> QWidget:
        window = self.parent()
        assert isinstance(window, QWidget)
        return window

    def finish_typing(self) -> None:
        """Buttons and menus leave the keyboard where it is, so what is being typed there is taken first."""
        self._document.finish_typing()

    def choose(self) -> None:
        recent = self._preferences.recent_paths
        folder = str(recent[0].parent) if recent else ""
        if name := QFileDialog.getOpenFileName(self._window, "Open", folder, importing.FILE_FILTER)[0]:
            self.open(Path(name))

    def open(self, path: Path, options: ProblemOptions = _NO_OPTIONS, requests: Sequence[RunRequest] = ()) -> bool:
        """Asks the user whatever the file leaves open, and tells them what is wrong with it."""
        try:
            runs = run_in_background(self._window, f"Reading {path.name}…", lambda _: _runs_in(path), abandon=True)
            if runs is None:
                return False
            instance = (
                whole_of([run.result for run in runs]) if runs else importing.open_instance(self._window, path, options)
            )
            if instance is None or not self._begin(instance, path, requests, runs):
                return False
        except InputError as error:
            show_error(self._window, f"Cannot open {path.name}", str(error))
            return False
        self._remember(path)
        return True

    def open_unattended(self, path: Path, options: ProblemOptions, requests: Sequence[RunRequest]) -> None:
        """With no dialogs: a bad file raises InputError."""
        runs = _runs_in(path)
        self._begin(whole_of([run.result for run in runs]) if runs else read(path, options), path, requests, runs)

    def open_example(self, example: Example) -> bool:
        panes = zip(example.solvers, example.settings or repeat({}), strict=False)
        begun = self._begin(read(example.path), example.path, [RunRequest(*pane) for pane in panes])
        if begun and example.published:
            self._session.add(Track.restored(SavedRun(example.published.result(), title=example.published.title)))
            self._session.set_focus(self._session.tracks[0])
        return begun

    def open_instance(self, instance: Instance, path: Path | None, requests: Sequence[RunRequest]) -> bool:
        """One that has been read already, from `path` if it is all of a job."""
        return self._begin(instance, path, requests)

    def new(self) -> None:
        if answer := ask(self._window, "New job", "What will you pack?", list(_NEW_JOBS)):
            self._begin(new_instance(_NEW_JOBS[answer]), None)

    def paste(self) -> None:
        if (instance := importing.paste_instance(self._window)) is not None:
            self._begin(instance, None, modified=True)

    def close(self) -> None:
        if self.confirm_leaving():
            self._document.load(None)

    def confirm_leaving(self) -> bool:
        """Whether the job, and any sheet that is being packed by hand, may be given up."""
        moves = self._state.hand.undo_stack
        if not moves.isClean():
            answer = ask(self._window, "Unsaved moves", "Save the sheet that you packed by hand?", ["Save", "Discard"])
            if answer == "Save":
                self.save_runs()
            if answer != "Discard" and not moves.isClean():
                return False
        return self._document.confirm_discard(self._window)

    def save_job(self) -> None:
        self._note_saved(self._document.save(self._window))

    def save_job_as(self) -> None:
        self._note_saved(self._document.save_as(self._window))

    def save_runs(self) -> None:
        runs = [track.saved() for board in self._session.boards for track in board if track.best.layouts]
        recent = self._preferences.recent_paths
        suggested = (recent[0].parent if recent else Path.home()) / f"{file_stem(self._document.title)}{EXTENSION}"
        if not runs or (path := ask_save_path(self._window, "Save the runs", suggested, "packviz runs")) is None:
            return

        def write(_: object) -> bool:
            save_runs(path, [_without_invalid_tries(run) for run in runs])
            return True

        try:
            if run_in_background(self._window, f"Saving {path.name}…", write):
                self._state.hand.undo_stack.setClean()
                self._remember(path)
                self._session.said.emit(f"Saved {path}")
        except InputError as error:
            show_error(self._window, "Not saved", f"{error}\n\nThe runs are still here. Try another folder.")

    def export(self, camera: Camera | None, *, search_first: bool = False) -> None:
        session, viewing = self._session, self._state.viewing
        if session.stale:
            answer = ask(self._window, "Export", _STALE_EXPORT, ["Run again", "Export it anyway"])
            if answer == "Run again":
                session.run_all()
            if answer != "Export it anyway":
                return
        self._state.playhead.pause()
        comparison = len(session.tracks) > 1
        tracks = session.tracks if comparison else session.across_materials
        if not comparison and len(tracks) > 1 and any(track.phase is not Phase.DONE for track in tracks):
            unsolved = "Some materials have not been solved to the end. Export what there is?"
            if not ask(self._window, "Export", unsolved, ["Export"]):
                return
        # A material with nothing placed stays in, so that the plan lists its parts as left out.
        tracks = [track for track in tracks if track.result.layouts or not comparison]
        if not any(track.result.layouts for track in tracks):
            return
        # Nobody must cut or load from a trial that the search threw away.
        shows_trial = any(track.is_real_job and track.chosen is not None for track in tracks)
        results = [track.best if shows_trial else track.result for track in tracks]
        titles = [track.title for track in tracks] if comparison else None
        step = None if session.cutting or shows_trial else self._state.playhead.position or None
        search = self._state.search.shown if self._state.search.watching else None
        path = export_dialog(
            self._window,
            results,
            titles,
            step,
            viewing.overlays | ({Overlay.METHOD} if viewing.shows_method else set()),
            viewing.theme,
            comparison,
            camera=camera,
            search=search,
            search_first=search_first,
            map_item=viewing.map_item,
        )
        if path is not None:
            session.said.emit(f"Exported {path}")

    def _begin(
        self,
        instance: Instance,
        path: Path | None,
        requests: Sequence[RunRequest] = (),
        runs: list[SavedRun] | None = None,
        *,
        modified: bool = False,
    ) -> bool:
        if not self.confirm_leaving():
            return False
        if runs:
            self._session.restore(instance, runs)
        else:
            self._session.open(instance, list(requests) or [RunRequest.default()])
        self._loading = True
        try:
            self._document.load(instance, path, modified=modified)
        finally:
            self._loading = False
        self.begun.emit()
        if notes := [*font_warnings([instance]), *instance.notes]:
            self._session.said.emit(" ".join(notes[:3]))
        return True

    def _follow_document(self) -> None:
        """An edit, an undo, a recovered job, or the job's end."""
        instance, shown = self._document.instance, self._session.instance
        if self._loading:
            return
        if instance is None:
            self._session.close()
        elif shown is None or shown.dimension != instance.dimension:
            self._session.open(instance, [RunRequest.default()])
        else:
            self._session.edit(instance)

    def _note_saved(self, saved: bool) -> None:
        if saved and self._document.path:
            self._remember(self._document.path)
            self._session.said.emit(f"Saved {self._document.path}")

    def _remember(self, path: Path) -> None:
        self._preferences.remember(path)
        self.recent_changed.emit()


def _runs_in(path: Path) -> list[SavedRun]:
    """Empty for a file that holds a problem and no answers."""
    kind = kind_of(path)
    if kind == "result":
        return [SavedRun(result) for result in read_results(path)]
    return load_runs(path) if kind == "run" else []


def _without_invalid_tries(run: SavedRun) -> SavedRun:
    """A search's layouts are logged unchecked, and one that is invalid would keep the file from opening."""
    return replace(run, history=tuple(tried for tried in run.history if not faults(tried.result, most=1)))
