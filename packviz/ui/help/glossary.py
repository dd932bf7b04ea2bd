"""A searchable glossary that stays open beside the window."""

from __future__ import annotations

from html import escape
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QLineEdit, QTextBrowser, QVBoxLayout, QWidget

from packviz.ui.help.terms import GlossaryEntry, entries, look_up


def show_glossary(parent: QWidget | None, term: str | None = None) -> Glossary:
    """Open the window's one glossary, at the entry that explains `term`."""
    window = parent.window() if parent else None
    open_already = [glossary for glossary in window.findChildren(Glossary) if glossary.isVisible()] if window else []
    glossary = open_already[0] if open_already else Glossary(window)
    glossary.show()
    glossary.raise_()
    glossary.activateWindow()
    glossary.go_to(look_up(term) if term else None)
    return glossary


class Glossary(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Glossary")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(520, 560)
        self.marked: GlossaryEntry | None = None
        self.search = QLineEdit(placeholderText="Search the terms", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the terms")
        self.page = QTextBrowser()
        self.page.document().setDocumentMargin(12)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        buttons.rejected.connect(self.close)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.page, buttons):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._fill)

    def go_to(self, entry: GlossaryEntry | None) -> None:
        self.marked = entry
        self.search.clear()
        self._fill()
        if entry:
            self.page.scrollToAnchor(entry.term)

    def _fill(self) -> None:
        wanted = self.search.text().strip().casefold()
        shown = [e for e in entries() if wanted in " ".join((e.term, *e.other_names, e.meaning)).casefold()]
        accent = self.palette().link().color().name()
        sections = (
            f'<h3 style="color: {accent}">{escape(group)}</h3>' + "".join(map(self._paragraph, members))
            for group, members in groupby(shown, key=lambda entry: entry.group)
        )
        self.page.setHtml("".join(sections) or "<p>No term matches.</p>")

    def _paragraph(self, entry: GlossaryEntry) -> str:
        tint = self.palette().highlight().color()
        tint.setAlpha(60)
        style = f"background-color: {tint.name(tint.NameFormat.HexArgb)}" if entry == self.marked else ""
        term = escape(entry.term)
        return f'<p style="{style}"><a name="{term}"><b>{term}</b></a><br>{escape(entry.meaning)}</p>'


class TermLabel(QLabel):
    """A label that opens the glossary at its term."""

    def __init__(self, term: str) -> None:
        super().__init__(term)
        self.setCursor(Qt.CursorShape.WhatsThisCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        show_glossary(self, self.text())
