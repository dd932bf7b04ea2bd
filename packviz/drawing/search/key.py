"""The key under a round's picture. It names only the marks that the picture has."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from packviz.drawing.search import genes, links
from packviz.drawing.search.thumbnails import grey_of, paint_waste
from packviz.drawing.search.view import RoundView
from packviz.drawing.surface import Area, Font, Paint, Surface, rows
from packviz.model.search import RoundKind

KEY_LINE = 18

Entry: TypeAlias = tuple[str, Callable[[Area], None]]

_SWATCH, _SPACING = 16, 14


def key_lines(surface: Surface, view: RoundView, width: float) -> list[list[Entry]]:
    lines: list[list[Entry]] = []
    used = width
    for entry in _entries(surface, view):
        needed = _width(surface, entry[0])
        if used + needed > width + _SPACING:
            lines.append([])
            used = 0
        lines[-1].append(entry)
        used += needed
    return lines


def paint_key(surface: Surface, view: RoundView, area: Area) -> None:
    for number, line in enumerate(key_lines(surface, view, area.width)):
        x, y = area.x, area.y + (number + 0.5) * KEY_LINE
        for text, paint_swatch in line:
            paint_swatch(Area(x, y - 5, _SWATCH, 11))
            surface.text(x + _SWATCH + 5, y, text, Font(11, view.theme.muted))
            x += _width(surface, text)


def _width(surface: Surface, text: str) -> float:
    return _SWATCH + 5 + surface.text_width(text, Font(11, "")) + _SPACING


def _entries(surface: Surface, view: RoundView) -> list[Entry]:
    theme, kind, layout = view.theme, view.round.kind, view.layout_of(view.best)
    is_flat = layout is None or layout.result.instance.dimension == 2

    def box(style: Paint) -> Callable[[Area], None]:
        return lambda area: surface.rects(area, style)

    def line(style: Paint) -> Callable[[Area], None]:
        return lambda area: surface.lines([area.x, area.centre[1], area.right, area.centre[1]], style)

    def gene(area: Area) -> None:
        surface.rects(area, Paint(theme.palette[0]))
        surface.text(*area.centre, "1", Font(9, theme.label), "middle")

    def turned(area: Area) -> None:
        surface.rects(area, Paint(theme.palette[0]))
        genes.paint_turn_marks(surface, rows(area), theme)

    grey, marked = box(Paint(grey_of(theme))), box(Paint(theme.palette[0], theme.ink, 2))
    finish = box(Paint(theme.palette[0], opacity=1 if is_flat else 0.4))
    second = genes.parent_colour(1, theme)
    trial: list[Entry] = [("in place already", grey), ("the move tried", marked), ("its finish", finish)]
    by_kind: dict[RoundKind, list[Entry]] = {
        RoundKind.LOOK_AHEAD: trial,
        RoundKind.RESTARTS: [("placed first", marked)] if layout and layout.marked is not None else [],
        RoundKind.GENERATION: [
            ("a piece", gene),
            ("from first parent", line(Paint(stroke=genes.parent_colour(0, theme), width=1.5))),
            ("crossed run", box(Paint(second, second, 1.5, opacity=0.16))),
            ("mutated", lambda area: genes.paint_mutation_mark(surface, *area.centre, 4.5, theme)),
            ("turned", turned),
        ],
        RoundKind.LEVEL: [
            ("kept", line(links.branch_style(theme, cut=False))),
            ("cut", lambda area: links.paint_cross(surface, *area.centre, theme)),
            *trial,
        ],
        RoundKind.MOVE: [("left as it was", grey), ("taken out, and put back", finish)] if view.best.parents else [],
    }
    unused: list[Entry] = [("unused", lambda area: paint_waste(surface, rows(area), theme))]
    return by_kind.get(kind, []) + unused * (is_flat and kind is not RoundKind.GENERATION)
