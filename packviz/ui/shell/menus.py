"""The menu bar, and the menus whose entries depend on what is open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QMenu, QMenuBar

from packviz.drawing.overlays import Overlay
from packviz.ui.controls.solver_picker import solver_groups, solver_tip
from packviz.ui.shell.commands import Commands
from packviz.ui.shell.files import Files
from packviz.ui.state.appearance import THEME_CHOICES, Appearance
from packviz.ui.state.session import Session
from packviz.ui.style.text import menu_text, plain_tip


class Menus(QObject):
    def __init__(self, bar: QMenuBar, commands: Commands, session: Session, files: Files, looks: Appearance) -> None:
        super().__init__(bar)
        self._bar, self._commands, self._session, self._files, self._looks = bar, commands, session, files, looks
        self.recent, self.compare, self.overlays, self.themes = (
            QMenu(title, bar, toolTipsVisible=True) for title in ("Open &recent", "", "", "&Theme")
        )
        commands.compare.setMenu(self.compare)
        commands.overlay_menu.setMenu(self.overlays)
        self.overlays.addActions(list(commands.overlays.values()))
        self.recent.aboutToShow.connect(self._list_recent)
        self.compare.aboutToShow.connect(files.finish_typing)
        self.compare.aboutToShow.connect(self._list_solvers)
        self.overlays.aboutToShow.connect(self._offer_overlays)
        self.themes.aboutToShow.connect(self._tick_theme)
        choices = QActionGroup(self)
        for choice, text in THEME_CHOICES.items():
            action = choices.addAction(self.themes.addAction(text, partial(looks.choose, choice)))
            action.setCheckable(True)
            action.setData(choice)

    def fill(self, history: QUndoGroup, panels: Sequence[QAction]) -> None:
        """None stands for a separator."""
        do, undo, redo = (
            self._commands,
            history.createUndoAction(self, "&Undo"),
            history.createRedoAction(self, "&Redo"),
        )
        undo.setShortcut(QKeySequence.StandardKey.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        opening = [do.new, do.open, self.recent.menuAction(), do.examples, do.benchmarks]
        zooming = [do.zoom_in, do.zoom_out, do.fit]
        menus: dict[str, Sequence[QAction | None]] = {
            "&File": [
                *opening,
                None,
                do.save_job,
                do.save_job_as,
                do.save_runs,
                do.export,
                do.export_search,
                None,
                do.quit,
            ],
            "&Edit": [undo, redo, None, do.adjust, do.paste],
            "&Solve": [do.run, do.repeat, do.stop, do.settings, None, do.compare, do.by_hand, do.difference],
            "&Play": [*do.transport, None, do.slower, do.faster, None, do.tour, do.guess],
            "&View": [
                do.present,
                None,
                do.overlay_menu,
                *zooming,
                None,
                do.next_pane,
                do.close_pane,
                None,
                *panels,
                self.themes.menuAction(),
            ],
            "&Help": [do.glossary, do.about],
        }
        for title, actions in menus.items():
            menu = self._bar.addMenu(title)
            for action in actions:
                if action is None:
                    menu.addSeparator()
                else:
                    menu.addAction(action)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._looks.preferences.recent_paths:
            action = self.recent.addAction(menu_text(path.name), partial(self._files.open, path))
            action.setToolTip(plain_tip(str(path)))
        if self.recent.isEmpty():
            self.recent.addAction("No recent files").setEnabled(False)

    def _list_solvers(self) -> None:
        self.compare.clear()
        if (instance := self._session.instance) is None:
            return
        shown = {track.request.solver for track in self._session.tracks}
        for group, solvers in solver_groups(instance):
            self.compare.addSeparator()
            self.compare.addAction(menu_text(group.upper())).setEnabled(False)
            for solver in solvers:
                text = menu_text(solver.title) + ", with another seed" * (solver.name in shown)
                action = self.compare.addAction(text, partial(self._session.compare, solver.name))
                action.setData(solver.name)
                action.setEnabled(solver.objection(instance) is None)
                action.setToolTip(solver_tip(solver, instance))

    def _offer_overlays(self) -> None:
        offered = {overlay for track in self._session.tracks for overlay in track.offered} - {Overlay.METHOD}
        for overlay, action in self._commands.overlays.items():
            self.overlays.removeAction(action)
            if overlay in offered:
                self.overlays.addAction(action)

    def _tick_theme(self) -> None:
        for action in self.themes.actions():
            action.setChecked(action.data() == self._looks.preferences.theme)
