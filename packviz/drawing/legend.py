"""The key to the overlays."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from packviz.drawing.loads.colours import ramp
from packviz.drawing.overlays import Overlay
from packviz.drawing.score_map import paint_ramp
from packviz.drawing.shapes import balance_mark, dimension_line, hatch, support_mark, tag
from packviz.drawing.step_shapes import corner_wedges
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.drawing.theme import Theme

ROW = 22
_SWATCH = 22, 14


def paint_swatch(surface: Surface, overlay: Overlay, area: Area, theme: Theme) -> None:
    """A sample of how an overlay looks."""
    box = area.inset(1.5, 1.5, 1.5, 1.5)
    (x, y), piece = box.centre, theme.palette[0]
    level = (box.x + 1, y, box.right - 1, y)
    match overlay:
        case Overlay.LABELS:
            surface.rects(box, Paint(piece, theme.outline))
            surface.text(x, y, "Aa", Font(box.height - 2, theme.label), "middle")
        case Overlay.CHOSEN:
            surface.rects(box, Paint(stroke=theme.ink, dashed=True))
            surface.rects(box.inset(0, 0, 0.4 * box.width, 0), Paint(piece, theme.ink, 2.2))
        case Overlay.SPACES:
            surface.rects(box, Paint(theme.space, theme.space, dashed=True, opacity=0.08))
        case Overlay.CORNERS:
            wedge = corner_wedges(np.array([[x - box.height / 2, box.bottom]]), np.ones((1, 2)), box.height)
            surface.polygon(wedge, Paint(fill=theme.space))
        case Overlay.CONTACTS:
            surface.lines(level, Paint(stroke=theme.contact, width=4))
        case Overlay.NEIGHBOURS:
            surface.rects(box, Paint(stroke=theme.neighbour, width=2.4))
        case Overlay.DISTANCE:
            dimension_line(surface, level[:2], level[2:], Paint(stroke=theme.ink, width=1.2))
        case Overlay.TERMS:
            colour = theme.terms[0]
            tag(surface, x, y, "k", Font(box.height - 3, colour, bold=True), Paint(theme.background, colour))
        case Overlay.MAP:
            paint_ramp(surface, *box, theme)
        case Overlay.METHOD:
            lines = [(box.x + 5 * (row % 2), box.y + 5 * row, box.right, box.y + 5 * row) for row in range(3)]
            surface.lines(lines, Paint(stroke=theme.muted, width=1.5))
        case Overlay.SKYLINE:
            stair = [(box.x, box.y, x, box.y), (x, box.y, x, box.bottom), (x, box.bottom, box.right, box.bottom)]
            surface.lines(stair, Paint(stroke=theme.space, width=2.4))
        case Overlay.SEGMENT:
            surface.lines(level, Paint(stroke=theme.neighbour, width=4))
        case Overlay.WASTE:
            surface.rects(box, Paint(theme.sheet, theme.rule))
            hatch(surface, box, theme.muted, spacing=5)
        case Overlay.ORDER:
            for place, share in enumerate((1.0, 0.5, 0.75)):
                left, height = box.x + place * box.width / 3, share * box.height
                surface.rects((left, box.bottom - height, box.width / 4, height), Paint(fill=theme.palette[place]))
        case Overlay.BLOCKS:
            surface.rects(box, Paint(piece, theme.outline, 2))
            surface.lines([(x, box.y, x, box.bottom), level], Paint(stroke=theme.outline, width=0.6))
        case Overlay.CUTS:
            surface.lines(level, Paint(stroke=theme.contact, width=2))
            surface.circle(x, y, 4, Paint(theme.background, theme.contact))
        case Overlay.BALANCE:
            balance_mark(surface, x, y, theme, radius=box.height / 2)
        case Overlay.ZONE:
            surface.rects(box, Paint(theme.ghost, theme.ghost, 1.3, opacity=0.18))
        case Overlay.AXLES:
            surface.lines((box.x, box.y + 1, box.right, box.y + 1), Paint(stroke=theme.muted))
            support_mark(surface, x, box.y + 1, theme.ink, box.height - 2)
        case Overlay.DOOR:
            surface.rects(box.inset(4, 0, 4, 0), Paint(stroke=theme.neighbour, width=1.8))
        case Overlay.STOPS | Overlay.WEIGHTS | Overlay.BORNE:
            for place, colour in enumerate(theme.palette[:3] if overlay is Overlay.STOPS else ramp()[::4]):
                across = box.x + place * box.width / 3, box.y, box.width / 3, box.height
                stacked = box.x, box.y + place * box.height / 3, box.width, box.height / 3
                surface.rects(stacked if overlay is Overlay.BORNE else across, Paint(colour, theme.outline, 0.4))


def legend_rows(surface: Surface, titles: Mapping[Overlay, str], width: float) -> list[list[tuple[Overlay, float]]]:
    """The entries, each with its width, in rows that fit."""
    lines: list[list[tuple[Overlay, float]]] = []
    for overlay, title in titles.items():
        room = _SWATCH[0] + 24 + surface.text_width(title, Font(12, ""))
        if not lines or sum(used for _, used in lines[-1]) + room > width + 18:
            lines.append([])
        lines[-1].append((overlay, room))
    return lines


def paint_legend(surface: Surface, titles: Mapping[Overlay, str], area: Area, theme: Theme) -> None:
    for number, line in enumerate(legend_rows(surface, titles, area.width)):
        x, y = area.x, area.y + (number + 0.5) * ROW
        for overlay, room in line:
            paint_swatch(surface, overlay, Area(x, y - _SWATCH[1] / 2, *_SWATCH), theme)
            surface.text(x + _SWATCH[0] + 6, y, titles[overlay], Font(12, theme.muted))
            x += room
