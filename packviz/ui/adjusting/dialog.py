"""The dialog in which a finished plan is adjusted, one sheet or container at a time, in the panes' own views."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import QComboBox, QDialog, QPushButton, QWidget

from packviz.drawing import tiling
from packviz.drawing.overlays import COLOURINGS, PLAIN_OVERLAYS, Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.theme import Theme
from packviz.model.adjusting.plan import HandPlan
from packviz.model.errors import InputError
from packviz.model.layout import Layout
from packviz.model.result import Result
from packviz.model.units import size_text
from packviz.solvers import registry
from packviz.ui.adjusting.dragging import Dragging
from packviz.ui.adjusting.editor import PlanEditor
from packviz.ui.adjusting.panel import AdjustPanel
from packviz.ui.dialogs.messages import ask
from packviz.ui.panes.canvas import Canvas
from packviz.ui.state.frames import FrameTask
from packviz.ui.style.icons import icon
from packviz.ui.style.text import named, plain_tip, sentence
from packviz.ui.style.widgets import ElidedLabel, card, configured, lay_out, tool_button
from packviz.ui.viewport import LoadView

_NUDGES = {"Left": (0, -1), "Right": (0, 1), "Down": (1, -1), "Up": (1, 1), "PgDown": (2, -1), "PgUp": (2, 1)}
_PANEL_WIDTH = 290


class AdjustDialog(QDialog):
    """When it closes, `kept` is the new plan, if there is one; `pinned` has the pieces to solve the rest around."""

    def __init__(self, parent: QWidget, plan: HandPlan, index: int, theme: Theme, overlays: frozenset[Overlay]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Adjust by hand")
        self.kept: Result | None = None
        self.pinned: tuple[Layout, ...] = ()
        self._instance, self._theme = plan.origin.instance, theme
        self._overlays = (PLAIN_OVERLAYS - set(COLOURINGS)) | (overlays & set(COLOURINGS))
        self.editor = PlanEditor(self, plan, index)
        self.view: Canvas | LoadView = Canvas() if self._instance.dimension == 2 else LoadView()
        self.panel, self.status = AdjustPanel(self.editor, theme), ElidedLabel()
        self.chooser = named(
            configured(QComboBox(), focusPolicy=Qt.FocusPolicy.TabFocus), self._instance.holder.title()
        )
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for contents in plan.containers:
            size = size_text(self._instance.containers[contents.container].size, self._instance.unit)
            self.chooser.addItem(f"{self._instance.holder.title()} {contents.number} of {len(plan.containers)}, {size}")
        self._dragging = Dragging(self.view)
        self._make_actions()
        self._lay_out()
        self._connect()
        self.resize(parent.size() * 0.96)
        self._show_commands()

    def _make_actions(self) -> None:
        editor = self.editor
        self.turn = self._action("Turn", editor.turn, "R", "rotate-right")
        self.take_out = self._action("Take out", editor.take_out, "Del Backspace", "tray-arrow-up")
        self.pin = self._action("Pin", editor.toggle_pin, "P", "pin-outline")
        self.pin_all = self._action("Pin all", editor.toggle_all_pins, "Shift+P", "pin")
        self.undo = self._action("Undo", editor.undo_stack.undo, "Ctrl+Z", "undo")
        self.redo = self._action("Redo", editor.undo_stack.redo, "Ctrl+Shift+Z Ctrl+Y", "redo")
        self._action("Next piece", partial(editor.select_next, 1), "N")
        self._action("Previous piece", partial(editor.select_next, -1), "Shift+N")
        # On the view alone, so that the list and the chooser keep their own arrow keys.
        for key, (axis, way) in _NUDGES.items():
            for finely in (False, True) if axis < self._instance.dimension else ():
                nudge = partial(editor.nudge, axis, way, finely=finely)
                self._action(f"Move {key}", nudge, "Shift+" * finely + key, owner=self.view)

    def _action(
        self, text: str, handler: Callable[[], object], keys: str, icon_name: str = "", owner: QWidget | None = None
    ) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.setToolTip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        action.triggered.connect(lambda: self._perform(handler))
        if icon_name:
            action.setIcon(icon(icon_name))
        (owner or self).addAction(action)
        return action

    def _perform(self, handler: Callable[[], object]) -> None:
        """A key in the middle of a drag acts on the piece where it is by then."""
        self._dragging.let_go()
        self.editor.drop()
        handler()

    def _lay_out(self) -> None:
        tools = [
            tool_button(action) for action in (self.turn, self.take_out, self.pin, self.pin_all, self.undo, self.redo)
        ]
        for button in tools:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        top = lay_out(None, self.chooser, *tools, across=True)
        top.addStretch()
        self.chooser.setVisible(self.chooser.count() > 1)
        self.solve_button, self.cancel_button, self.keep_button = (
            configured(QPushButton(text), autoDefault=False) for text in ("Solve the rest again", "Cancel", "Keep")
        )
        self.keep_button.setProperty("primary", True)
        self.solve_button.setToolTip(
            plain_tip("The pinned pieces stay where they are, and Auto places all the others.")
        )
        bottom = lay_out(None, self.status, self.solve_button, self.cancel_button, self.keep_button, across=True)
        bottom.setStretch(0, 1)
        side = card(self.panel)
        side.setFixedWidth(_PANEL_WIDTH)
        lay_out(self, top, lay_out(None, card(self.view), side, across=True), bottom, margin=8).setStretch(1, 1)
        self._focus_view()

    def _connect(self) -> None:
        editor = self.editor
        self._redrawing = FrameTask(self, self._redraw, editor.changed)
        editor.changed.connect(self._show_commands)
        editor.undo_stack.indexChanged.connect(self._show_commands)
        editor.refused.connect(self._say)
        self._dragging.grabbed.connect(editor.select)
        self._dragging.grabbed.connect(self._focus_view)
        self._dragging.dragged.connect(editor.drag)
        self._dragging.dropped.connect(editor.drop)
        self.view.picked.connect(editor.select)
        self.chooser.activated.connect(editor.choose)
        self.panel.put_button.clicked.connect(self._focus_view)
        self.solve_button.clicked.connect(self._solve_rest)
        self.cancel_button.clicked.connect(self.reject)
        self.keep_button.clicked.connect(self.accept)

    def _focus_view(self) -> None:
        (self.view if isinstance(self.view, Canvas) else self.view.solid).setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        """The first scene starts OpenGL, whose surface stays blank if it is made before the dialog's own."""
        super().showEvent(event)
        self._redrawing.ask()

    def _redraw(self) -> None:
        editor, contents = self.editor, self.editor.contents
        scene = Scene(
            contents.alone,
            overlays=self._overlays,
            theme=self._theme,
            selected_piece=editor.piece,
            pinned=frozenset(np.flatnonzero(contents.pinned).tolist()),
            at_fault=contents.checks.at_fault,
        )
        if isinstance(self.view, Canvas) and not editor.is_dragging:  # a strip grows with its pieces
            self.view.set_frame(*tiling.bounds(scene)[2:])
        self.view.show_scene(scene)
        self.panel.refresh()

    def _show_commands(self) -> None:
        editor, contents = self.editor, self.editor.settled
        is_pinned = editor.piece >= 0 and bool(contents.pinned[editor.piece])
        for action in (self.turn, self.take_out, self.pin):
            action.setEnabled(editor.piece >= 0)
        self.pin.setText("Unpin" if is_pinned else "Pin")
        self.pin_all.setEnabled(len(contents.boxes) > 0)
        self.pin_all.setText("Unpin all" if contents.pinned.any() and contents.pinned.all() else "Pin all")
        self.undo.setEnabled(editor.undo_stack.canUndo())
        self.redo.setEnabled(editor.undo_stack.canRedo())
        self.chooser.setCurrentIndex(editor.index)
        self.solve_button.setEnabled(any(each.pinned.any() for each in editor.plan.containers))
        broken = self._broken_container()
        self.keep_button.setEnabled(not broken)
        holder = self._instance.holder
        self.status.say(f"To keep the plan, mend what is marked ✗ for {holder} {broken}, or undo." if broken else "")

    def _broken_container(self) -> int:
        """The number of one that breaks a rule, or 0. Those that were not touched are known to be valid."""
        plan = self.editor.plan
        pairs = zip(plan.containers, plan.origin.layouts, strict=True)
        return next((now.number for now, before in pairs if now.boxes is not before.boxes and now.checks.faults), 0)

    def _say(self, refusal: str) -> None:
        self.status.say(sentence(refusal))

    def _solve_rest(self) -> None:
        """A valid plan is kept as well, so that undo can go back to it if the solver's is no better."""
        if not any(solver.keeps_pins and not solver.delegates for solver in registry.able(self._instance)):
            self._say("no solver can work around pins under this job's rules, such as a limit on stages")
            return
        try:
            self.pinned = self.editor.plan.pinned_layouts()
        except InputError as error:
            self._say(str(error))
            return
        with suppress(InputError):
            self.kept = self.editor.plan.result() if self.editor.undo_stack.index() else None
        super().accept()

    def accept(self) -> None:
        try:
            self.kept = self.editor.plan.result() if self.editor.undo_stack.index() else None
        except InputError as error:
            self._say(str(error))
        else:
            super().accept()

    def reject(self) -> None:
        """Escape first puts back a piece that is being dragged."""
        if self.editor.is_dragging:
            self._dragging.let_go()
            self.editor.select(self.editor.piece)
        elif not self.editor.undo_stack.index() or ask(
            self, "Adjust by hand", "Discard your changes?", ["Discard"], "Go back"
        ):
            super().reject()

    def done(self, result: int) -> None:
        self.view.shutdown()
        super().done(result)
