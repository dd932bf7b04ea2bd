"""The side of the adjusting dialog: the piece in hand, what each rule says, and the pieces that are out."""

from __future__ import annotations

from html import escape

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QPushButton, QTextBrowser, QWidget

from packviz.drawing.labels import description
from packviz.drawing.theme import Theme, item_colour
from packviz.model.adjusting.checks import RuleCheck
from packviz.model.adjusting.plan import Contents
from packviz.model.balance import rounded_weight
from packviz.model.layout import placements_of
from packviz.model.rules import rule_lines
from packviz.model.stowage import cautions
from packviz.model.units import length_text
from packviz.ui.adjusting.editor import PlanEditor
from packviz.ui.style.chrome import chrome_of
from packviz.ui.style.text import heading, named, plain_label, sentence
from packviz.ui.style.widgets import configured, dot, lay_out

_MOST_FAULTS, _MOST_WAITING = 2, 2000


class AdjustPanel(QWidget):
    def __init__(self, editor: PlanEditor, theme: Theme) -> None:
        super().__init__()
        self._editor, self._theme = editor, theme
        self._listed: np.ndarray | None = None
        self.piece = plain_label()
        self.piece.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.piece.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.rules = named(configured(QTextBrowser(), focusPolicy=Qt.FocusPolicy.NoFocus), "Rules")
        self.rules.setFrameShape(QFrame.Shape.NoFrame)
        self.waiting = named(QListWidget(), "Not in the plan")
        self.waiting.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.put_button = configured(QPushButton("Put in"), autoDefault=False, focusPolicy=Qt.FocusPolicy.TabFocus)
        parts = self.piece, heading("Rules"), self.rules, heading("Not in the plan"), self.waiting, self.put_button
        column = lay_out(self, *parts, margin=6)
        column.setStretch(2, 3)
        column.setStretch(4, 1)
        self.put_button.clicked.connect(self._put_in)
        self.waiting.itemActivated.connect(self._put_in)

    def refresh(self) -> None:
        editor, contents = self._editor, self._editor.contents
        self.piece.setText(_piece_text(contents, editor.piece))
        rows = list(map(self._rule_html, contents.checks.rules))
        if not editor.is_dragging and not contents.checks.faults:
            notes = cautions(contents.instance, contents.alone.layouts[0])
            rows += [f'<p style="color:{self._theme.muted}">{escape(note)}</p>' for note in notes]
        self.rules.setHtml("".join(rows))
        if self._listed is None or (self._listed != editor.plan.waiting).any():
            self._list_waiting(editor.plan.waiting)

    def _rule_html(self, check: RuleCheck) -> str:
        chrome = chrome_of(self._theme)
        if not check.faults:
            mark, colour = ("–", chrome.muted) if check.faults is None else ("✓", chrome.text)
            return f'<p style="margin:2px 0; color:{colour}">{mark} {escape(check.title)}</p>'
        told = [sentence(fault) for fault in check.faults[:_MOST_FAULTS]] + ["And more."] * bool(
            check.faults[_MOST_FAULTS:]
        )
        title = f"<b>✗ {escape(check.title)}</b>"
        return f'<p style="margin:2px 0; color:{self._theme.contact}">{title}<br>{escape(" ".join(told))}</p>'

    def _list_waiting(self, counts: np.ndarray) -> None:
        before, self._listed, row = self._listed, counts, self.waiting.currentRow()
        instance, items = self._editor.plan.origin.instance, np.flatnonzero(counts).tolist()
        newest = [item for item in items if before is not None and counts[item] > before[item]]
        items = list(dict.fromkeys([*newest, *items]))[:_MOST_WAITING]
        self.waiting.clear()
        for item in items:
            text = f"{counts[item]:,} × {description(instance, item)}"
            QListWidgetItem(dot(item_colour(item, self._theme)), text, self.waiting).setData(
                Qt.ItemDataRole.UserRole, item
            )
        self.waiting.setCurrentRow(0 if newest else min(max(row, 0), len(items) - 1))
        self.put_button.setEnabled(bool(items))

    def _put_in(self) -> None:
        if (row := self.waiting.currentItem()) is not None:
            self._editor.put_in(row.data(Qt.ItemDataRole.UserRole))


def _piece_text(contents: Contents, piece: int) -> str:
    instance = contents.instance
    if piece < 0:
        return "Drag a piece, or click one and use the arrow keys. It snaps to edges, unless you hold Shift."
    [placed] = placements_of(contents.boxes[piece : piece + 1], instance)
    item = instance.items[placed.item]
    place = ", ".join(length_text(length, instance.unit) for length in placed.position)
    notes = [rounded_weight(instance, item.weight)] * bool(item.weight) + list(rule_lines(instance, "item", item))
    notes += ["pinned"] * bool(contents.pinned[piece])
    return "\n".join(filter(None, [description(instance, placed.item), f"at ({place})", "; ".join(notes)]))
