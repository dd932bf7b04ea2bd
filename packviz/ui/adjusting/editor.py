"""The state of an adjustment: the plan with its undo history, the container on show and the piece in hand.

`contents` is what the views draw. During a drag it runs ahead of the plan, which takes it over at the drop, so a
whole drag is one step of undo.
"""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from packviz.model.adjusting.plan import Contents, HandPlan
from packviz.model.errors import InputError
from packviz.model.layout import lows_of
from packviz.ui.adjusting.dragging import Drag

_FINE_STEPS = 200  # to a container's length


class PlanEditor(QObject):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject, plan: HandPlan, index: int) -> None:
        super().__init__(parent)
        self.plan, self.index, self.piece = plan, index, -1
        self.undo_stack = QUndoStack(self)
        self._drag: Drag | None = None
        self._dragged: Contents | None = None  # worked out only when asked for: drags come faster than frames

    @property
    def settled(self) -> Contents:
        return self.plan.containers[self.index]

    @property
    def contents(self) -> Contents:
        if self._drag is None:
            return self.settled
        if self._dragged is None:
            wanted = lows_of(self.settled.boxes)[self.piece] + self._drag.shift
            self._dragged = self.settled.moved(self.piece, wanted.tolist(), self._drag.axes, self._drag.reach)
        return self._dragged

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    def show(self, plan: HandPlan, index: int, piece: int) -> None:
        self.plan, self.index, self.piece, self._drag = plan, index, piece, None
        self.changed.emit()

    def choose(self, index: int) -> None:
        self.show(self.plan, index, -1)

    def select(self, piece: int) -> None:
        self.show(self.plan, self.index, piece)

    def select_next(self, way: int) -> None:
        if count := len(self.settled.boxes):
            self.select((max(self.piece, -1 if way > 0 else 0) + way) % count)

    def drag(self, drag: Drag) -> None:
        if self.piece >= 0 and self.settled.pinned[self.piece]:
            self.refused.emit("it is pinned: unpin it first")
        elif self.piece >= 0:
            self._drag, self._dragged = drag, None
            self.changed.emit()

    def drop(self) -> None:
        if self.is_dragging:
            self._edit("move", lambda _: self.contents, self.piece)

    def nudge(self, axis: int, way: int, *, finely: bool = False) -> None:
        """To the next place at which the piece meets or lines up with something, or else by a small step."""

        def stepped(contents: Contents) -> Contents:
            wanted = lows_of(contents.boxes)[self.piece].tolist()
            wanted[axis] += way * max(int(contents.instance.grid.containers[contents.container, 0]) // _FINE_STEPS, 1)
            return contents.moved(self.piece, wanted, [axis], 0)

        if self.piece >= 0:
            self._edit("move", stepped if finely else lambda old: old.nudged(self.piece, axis, way), self.piece)

    def turn(self) -> None:
        self._edit("turn", lambda old: old.turned(self.piece), self.piece)

    def take_out(self) -> None:
        self._edit("taking out", lambda old: old.without(self.piece), -1)

    def put_in(self, item: int) -> None:
        self._edit("putting in", lambda old: old.with_new(item), len(self.settled.boxes))

    def toggle_pin(self) -> None:
        self._edit("pin", lambda old: old.with_pins([self.piece], not old.pinned[self.piece]), self.piece)

    def toggle_all_pins(self) -> None:
        self._edit("pins", lambda old: old.with_pins(range(len(old.boxes)), not old.pinned.all()), self.piece)

    def _edit(self, name: str, change: Callable[[Contents], Contents], piece: int) -> None:
        try:
            plan = self.plan.with_contents(change(self.settled))
        except InputError as error:
            self.refused.emit(str(error))
            return
        if plan is self.plan:
            self.select(piece)
        else:
            self.undo_stack.push(_PlanEdit(self, name, plan, piece))


class _PlanEdit(QUndoCommand):
    def __init__(self, editor: PlanEditor, name: str, plan: HandPlan, piece: int) -> None:
        super().__init__(name)
        self._editor = editor
        self._before, self._after = (editor.plan, editor.index, editor.piece), (plan, editor.index, piece)

    def undo(self) -> None:
        self._editor.show(*self._before)

    def redo(self) -> None:
        self._editor.show(*self._after)
