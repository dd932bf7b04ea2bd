"""Pages that fill from the top: headings, paragraphs and tables that run on through columns and pages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from packviz.drawing.shapes import shortened, wrapped
from packviz.drawing.surface import Align, Area, Font, Paint, Surface
from packviz.drawing.theme import PAPER

BODY = Font(9, PAPER.ink)
SMALL = Font(8, PAPER.ink)
_MARGIN, _FOOTER, _GUTTER = 34, 12, 18
_LINE, _CELL_GAP = 1.3, 8
_MOST_CELL_LINES, _KEPT_ROWS, _MOST_MEASURED = 12, 4, 500


class _Table(NamedTuple):
    """Each column's index in a row, its place from the left, its width and its alignment."""

    columns: list[tuple[int, float, float, Align]]
    font: Font


class Pages:
    """Drawing is put off until `print`, when the number of pages is known."""

    def __init__(self, surface: Surface, page: Area, title: str, watch: Callable[[int, int], None]) -> None:
        self.surface, self.page, self.title, self.watch = surface, page, title, watch
        self.body = page.inset(_MARGIN, _MARGIN, _MARGIN, _MARGIN + _FOOTER)
        self._pages: list[list[Callable[[], object]]] = []
        self._frames: list[Area] = []  # the room that is left on this page, in the order in which it fills
        self._column_width = self.body.width
        self._topic = ""

    def new_page(self, topic: str = "") -> None:
        """`topic` heads any further page that this one runs on to."""
        self.watch(0, len(self._pages) + 1)
        self._pages.append([])
        self._frames, self._column_width, self._topic = [self.body], self.body.width, topic

    @property
    def room(self) -> Area:
        return self._frames[0]

    def flow_in(self, area: Area, column_width: float) -> None:
        """What follows goes into this area, in columns at least this wide."""
        count = max(int((area.width + _GUTTER) // (column_width + _GUTTER)), 1)
        step = (area.width + _GUTTER) / count
        self._frames = [area._replace(x=area.x + n * step, width=step - _GUTTER) for n in range(count)]
        self._column_width = column_width

    def draw(self, paint: Callable[..., object], *arguments: object) -> None:
        self._pages[-1].append(partial(paint, *arguments))

    def make_room(self, height: float) -> bool:
        """Moves on to a column or page with this much room, and says whether it had to."""
        if self.room.height >= height:
            return False
        self._frames = [frame for frame in self._frames[1:] if frame.height >= height]
        if not self._frames:
            column_width = self._column_width
            self.new_page(self._topic)
            if self._topic:
                self.paragraph(f"{self._topic}, continued", Font(11, PAPER.ink, bold=True))
            self.flow_in(self.room, column_width)
        return True

    def take(self, height: float) -> Area:
        self.make_room(height)
        taken = self.room._replace(height=height)
        self.skip(height)
        return taken

    def skip(self, height: float) -> None:
        self._frames[0] = self.room.inset(0, height, 0, 0)

    def paragraph(self, text: str, font: Font = BODY, most_lines: int | None = _MOST_CELL_LINES) -> None:
        for line in wrapped(self.surface, text, font, self.room.width)[:most_lines]:
            area = self.take(_LINE * font.size)
            self.draw(self.surface.text, area.x, area.centre[1], line, font)
        self.skip(4)

    def table(
        self,
        title: str,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        font: Font = BODY,
        keep_whole: bool = True,
    ) -> None:
        """A heading that starts with > is for numbers. Empty columns are left out, and long cells wrap."""
        if not rows:
            return
        row_height, head_height = _LINE * font.size + 3, 1 + 1.5 * bool(title)
        whole = (len(rows) + head_height) * row_height
        # A table moves on to another column of the page if it can stay whole there.
        fits = keep_whole and any(frame.height >= whole for frame in self._frames)
        self.make_room(whole if fits else (min(len(rows), _KEPT_ROWS) + head_height) * row_height)
        if title:
            self.paragraph(title, Font(font.size + 2, PAPER.ink, bold=True))
        table = self._measure(header, rows, font)
        head, titles = table._replace(font=font._replace(bold=True)), [text.lstrip(">") for text in header]
        self._row(head, titles)
        for cells in rows:
            if self.make_room(self._wrap(table, cells)[1]):
                table = self._measure(header, rows, font)
                head = head._replace(columns=table.columns)
                self._row(head, titles)
            self._row(table, cells)
        self.skip(12)

    def print(self, turn_page: Callable[[], object]) -> None:
        font, y = Font(8, PAPER.muted), self.page.bottom - _MARGIN + 2
        for number, page in enumerate(self._pages, 1):
            self.watch(number - 1, len(self._pages))
            if number > 1:
                turn_page()
            for paint in page:
                paint()
            self.surface.text(self.body.x, y, shortened(self.surface, self.title, font, self.body.width - 90), font)
            self.surface.text(self.body.right, y, f"Page {number} of {len(self._pages)}", font, "end")

    def _measure(self, header: Sequence[str], rows: Sequence[Sequence[str]], font: Font) -> _Table:
        """Columns are as wide as their text. The widest give way when there is too little room."""
        sample, width_of = rows[:: len(rows) // _MOST_MEASURED + 1], self.surface.text_width
        widths = {
            index: max(width_of(title.lstrip(">"), font._replace(bold=True)), *(width_of(c, font) for c in cells)) + 1
            for index, (title, cells) in enumerate(zip(header, zip(*sample, strict=True), strict=True))
            if any(row[index] for row in rows)
        }
        left = self.room.width - _CELL_GAP * (len(widths) - 1)
        for done, index in enumerate(sorted(widths, key=widths.__getitem__)):
            widths[index] = min(widths[index], left / (len(widths) - done))
            left -= widths[index]
        gap, x = _CELL_GAP + min(left / max(len(widths) - 1, 1), 4 * _CELL_GAP), 0.0
        table = _Table([], font)
        for index, width in widths.items():
            table.columns.append((index, x, width, "end" if header[index].startswith(">") else "start"))
            x += width + gap
        return table

    def _wrap(self, table: _Table, cells: Sequence[str]) -> tuple[list[list[str]], float]:
        """The lines of each cell, and the height of the row."""
        laid = [
            wrapped(self.surface, cells[i], table.font, width)[:_MOST_CELL_LINES] for i, _, width, _ in table.columns
        ]
        return laid, max(1, *map(len, laid)) * _LINE * table.font.size + 3

    def _row(self, table: _Table, cells: Sequence[str]) -> None:
        (laid, height), font = self._wrap(table, cells), table.font
        area = self.take(height)
        for (_, x, width, align), lines in zip(table.columns, laid, strict=True):
            for number, line in enumerate(lines):
                y = area.y + 1.5 + (number + 0.5) * _LINE * font.size
                self.draw(self.surface.text, area.x + x + width * (align == "end"), y, line, font, align)
        rule = Paint(stroke=PAPER.ink, width=0.6) if font.bold else Paint(stroke=PAPER.rule, width=0.3)
        self.draw(self.surface.lines, (area.x, area.bottom, area.right, area.bottom), rule)
