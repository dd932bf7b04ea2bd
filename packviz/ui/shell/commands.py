"""Every command of the window, with its words, icon and keys, and when it applies.

Shortcuts with Ctrl or a function key work everywhere in the window. Plain keys, such as Space and the arrows, come here
only after the focused widget has passed them over, so typing in a field never moves the playhead. None uses Ctrl+Alt,
which is AltGr on Windows.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QIcon, QKeyEvent, QKeySequence, QPalette, QPixmap
from PySide6.QtWidgets import QWidget

from packviz.drawing.overlays import COLOURINGS, Overlay
from packviz.drawing.qt import swatch
from packviz.ui.adjusting import adjust, can_adjust
from packviz.ui.controls.settings_form import SettingsForm
from packviz.ui.help import show_about, show_glossary
from packviz.ui.panes.grid import PaneGrid
from packviz.ui.shell.files import Files
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.session import MOST_PANES
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.icons import icon
from packviz.ui.style.text import plain_tip
from packviz.ui.style.widgets import reveal

_ZOOM, _PAN = 1.4, 0.15
_PANS = {"Left": (-_PAN, 0), "Right": (_PAN, 0), "Up": (0, _PAN), "Down": (0, -_PAN)}


class Commands(QObject):
    def __init__(self, window: QWidget, state: WindowState, files: Files, panes: PaneGrid) -> None:
        super().__init__(window)
        self._window, self._state, self._files = window, state, files
        self._icons: dict[QAction, str] = {}
        self._plain_keys: list[QAction] = []
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._file_commands(files, panes)
        self._run_commands(panes)
        self._transport_commands()
        self._view_commands(panes)
        self._lesson_commands()
        self.glossary = self._add("&Glossary", lambda: show_glossary(window), "F1", "book-open-outline", _always)
        self.about = self._add("&About packviz", lambda: show_about(window), when=_always)
        FrameTask(self, self.refresh, state.session.reported)
        state.session.arranged.connect(self.refresh)
        state.hand.changed.connect(self.refresh)
        state.playhead.mode_changed.connect(self._show_playing)
        state.rounds.mode_changed.connect(self._show_playing)
        state.search.changed.connect(self._offer_search_export)
        state.viewing.restyled.connect(self._restyle)

    def _file_commands(self, files: Files, panes: PaneGrid) -> None:
        session, add = self._state.session, self._add

        def has_layout() -> bool:
            return any(track.result.layouts for board in session.boards for track in board)

        self.new = add("&New job…", files.new, "Ctrl+N", "file-plus-outline", _always)
        self.open = add("&Open…", files.choose, "Ctrl+O", "folder-open-outline", _always)
        self.paste = add("&Paste a list as a new job", files.paste, "Ctrl+Shift+V", "content-paste", _always)
        self.examples = add("E&xamples", files.close, "Ctrl+W", "view-grid-outline")
        self.benchmarks = add("Papers and &benchmarks", None, "", "table-large", _always)
        self.save_job = add("&Save job", files.save_job, "Ctrl+S", "content-save-outline")
        self.save_job_as = add("Save job &as…", files.save_job_as, "Ctrl+Shift+S")
        self.save_runs = add("Save r&uns…", files.save_runs, "Ctrl+U", when=has_layout)
        self.export = add("&Export…", lambda: files.export(panes.camera), "Ctrl+E", "export-variant", has_layout)
        self.export_search = add(
            "Export the searc&h…",
            lambda: files.export(panes.camera, search_first=True),
            icon_name="export-variant",
            when=lambda: self._state.search.watching and self._state.search.view,
        )
        self.quit = add("&Quit", self._window.close, "Ctrl+Q", when=_always)

    def _run_commands(self, panes: PaneGrid) -> None:
        session, hand, add = self._state.session, self._state.hand, self._add

        def several() -> bool:
            return len(session.tracks) > 1

        def has_solver() -> object:
            return session.focus and session.focus.solver

        def has_room() -> bool:
            return 0 < len(session.tracks) < MOST_PANES

        self.run = add("&Run", session.run_all, "Ctrl+R F5", "rocket-launch-outline")
        self.repeat = add("Repeat &exactly", session.repeat, "Ctrl+Shift+R", "repeat-once", lambda: session.can_repeat)
        self.stop = add("&Stop", self._stop, "Esc Ctrl+.", "stop", lambda: session.busy or hand.track)
        self.settings = add("Se&ttings…", self._edit_settings, "Ctrl+,", "tune-variant", has_solver)
        self.compare = add("&Compare", None, "", "compare-horizontal", has_room)
        self.by_hand = add("By &hand", hand.begin_sheet, "Ctrl+B", "hand-back-right-outline", lambda: hand.scorer)
        self.adjust = add(
            "&Adjust by hand…",
            partial(adjust, self._window, self._state, panes),
            "Ctrl+J",
            "cursor-move",
            partial(can_adjust, session),
        )
        self.adjust.setIconText("Adjust")
        self.difference = add("Go to first &difference", session.go_to_difference, "Ctrl+D", "call-split", several)
        self.difference.setIconText("First difference")
        self.next_pane = add("&Next pane", self._next_pane, "F6", when=several)
        self.close_pane = add("C&lose pane", self._close_pane, "Ctrl+Shift+W", when=several)

    def _transport_commands(self) -> None:
        state, playhead, add = self._state, self._state.playhead, self._add
        self.first = add("&First step", lambda: state.transport.go_to(0), "Home", "page-first")
        self.back = add("Step &back", lambda: state.transport.step_by(-1), "Left", "chevron-left")
        self.play = add("&Play", lambda: state.transport.toggle(), "Space", "play")
        self.forward = add("Step f&orward", lambda: state.transport.step_by(1), "Right", "chevron-right")
        self.last = add("&Last step", lambda: state.transport.go_to_end(), "End", "page-last")
        self.slower = add("&Slower", partial(playhead.shift_speed, -1), "[")
        self.faster = add("F&aster", partial(playhead.shift_speed, 1), "]")
        self.transport = [self.first, self.back, self.play, self.forward, self.last]

    def _view_commands(self, panes: PaneGrid) -> None:
        self.zoom_in = self._add("Zoom &in", partial(panes.zoom, _ZOOM), "Ctrl++ Ctrl+=", "magnify-plus-outline")
        self.zoom_out = self._add("Zoom &out", partial(panes.zoom, 1 / _ZOOM), "Ctrl+-", "magnify-minus-outline")
        self.fit = self._add("&Whole layout", panes.fit, "Ctrl+0", "fit-to-screen-outline")
        for key, way in _PANS.items():
            self._add(f"Pan {key.lower()}", partial(panes.pan, *way), f"Shift+{key}")
        self.overlay_menu = self._add("O&verlays", None, "", "layers-outline")
        self.overlays = {overlay: QAction(overlay.title, self, checkable=True) for overlay in Overlay}
        for overlay, action in self.overlays.items():
            action.setChecked(overlay in self._state.viewing.overlays)
            action.setToolTip(plain_tip(f"{overlay.meaning}\nClick to show or hide."))
            action.toggled.connect(partial(self._state.viewing.switch, overlay))
        colourings = QActionGroup(self)
        colourings.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for overlay in COLOURINGS:
            colourings.addAction(self.overlays[overlay])

    def _lesson_commands(self) -> None:
        state, add = self._state, self._add
        self.tour = add("&Guided tour", lambda: state.set_touring(not state.tour.on), "T", "sign-direction")
        self.guess = add("Guess the &next move", self._toggle_guessing, "G", "help-box-outline", self._can_guess)
        self.present = add("&Present", self._toggle_presenting, "F11", "presentation")
        add("Score map", self.overlays[Overlay.MAP].toggle, "M")
        self.tour.setIconText("Tour")
        self.guess.setIconText("Guess")
        for action in (self.tour, self.guess, self.present):
            action.setCheckable(True)
        for signal in (state.tour.changed, state.guessing.changed, state.viewing.changed):
            signal.connect(self._tick_lessons)

    def _tick_lessons(self) -> None:
        self.tour.setChecked(self._state.tour.on)
        self.guess.setChecked(self._state.guessing.on)
        self.present.setChecked(self._state.viewing.presenting)

    def _can_guess(self) -> bool:
        return self._state.guessing.possible

    def _toggle_guessing(self) -> None:
        self._state.set_guessing(not self._state.guessing.on)

    def _toggle_presenting(self) -> None:
        self._state.viewing.set_presenting(not self._state.viewing.presenting)

    def switch(self, text: str, widget: QWidget, keys: str, icon_name: str) -> QAction:
        """A command that shows or hides a panel."""
        action = self._add(text, None, keys, icon_name)
        action.setCheckable(True)
        action.setChecked(True)
        action.toggled.connect(partial(reveal, widget))
        return action

    def owns(self, event: QKeyEvent) -> bool:
        """Whether these keys are a shortcut of the window's that a text field must not take for itself.

        On Linux and macOS, fields have Ctrl+E, Ctrl+U, Ctrl+D and Ctrl+B as editing keys of old.
        """
        pressed = QKeySequence(event.keyCombination())
        return any(pressed in action.shortcuts() for action in self._window.actions())

    def take_key(self, event: QKeyEvent) -> bool:
        """Runs the command of a plain key that no field, table or button wanted."""
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        pressed = QKeySequence(modifiers.value | event.key())
        if pressed == QKeySequence("Esc") and self._state.search.trial_in_pane and self._state.hand.track is None:
            self._state.search.back_to_run()
            return True
        if pressed == QKeySequence("Esc") and self._state.viewing.presenting and self._state.hand.track is None:
            self.present.trigger()
            return True
        action = next((action for action in self._plain_keys if pressed in action.shortcuts()), None)
        if action is not None and action.isEnabled():
            action.trigger()
        return action is not None

    def refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))

    def _offer_search_export(self) -> None:
        self.export_search.setEnabled(bool(self._conditions[self.export_search]()))

    def _add(
        self,
        text: str,
        handler: Callable[[], object] | None,
        keys: str = "",
        icon_name: str = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        """Without `when`, the command needs an open job."""
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        native = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(action.iconText() + f" ({native})" * bool(keys))
        if keys.startswith(("Ctrl", "F")):
            self._window.addAction(action)
        else:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._plain_keys.append(action)
        if handler is not None:
            action.triggered.connect(lambda: self._perform(handler))
        if icon_name:
            self._icons[action] = icon_name
        self._conditions[action] = when or (lambda: self._state.session.tracks)
        return action

    def _perform(self, handler: Callable[[], object]) -> None:
        self._files.finish_typing()
        handler()

    def _restyle(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name))
        for overlay, action in self.overlays.items():
            action.setIcon(QIcon(QPixmap.fromImage(swatch(overlay, self._state.viewing.theme))))
            action.setIconVisibleInMenu(False)  # it would hide the tick
        self._show_playing()

    def _show_playing(self) -> None:
        playing = self._state.transport.playing
        self.play.setText("&Pause" if playing else "&Play")
        self.play.setToolTip(f"{self.play.iconText()} (Space)")
        self.play.setIcon(icon("pause" if playing else "play", QPalette.ColorRole.HighlightedText))
        self.play.setIconVisibleInMenu(False)

    def _stop(self) -> None:
        if self._state.hand.track is None:
            self._state.session.stop_all()
        else:
            self._state.hand.release()
            self._state.viewing.show_ghost(None)

    def _edit_settings(self) -> None:
        focus = self._state.session.focus
        if focus is not None and focus.solver is not None:
            form = SettingsForm(self._window, focus.solver, focus.request)
            if form.exec():
                self._state.session.run(form.request)
            form.deleteLater()

    def _next_pane(self) -> None:
        session = self._state.session
        if session.focus is not None:
            session.set_focus(session.tracks[(session.tracks.index(session.focus) + 1) % len(session.tracks)])

    def _close_pane(self) -> None:
        if (focus := self._state.session.focus) is not None:
            self._state.session.remove(focus)


def _always() -> bool:
    return True
