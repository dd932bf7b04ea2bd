"""What joins a round's cards: the branches of a tree, the arrow of a move, the improvements that led here."""

from __future__ import annotations

import numpy as np

from packviz.drawing.search.arrangement import ARROW, GUTTER, HISTORY_LINE, LEVEL_GAP, Arrangement
from packviz.drawing.search.view import Improvement, RoundView
from packviz.drawing.shapes import shortened
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.drawing.theme import Theme, mix
from packviz.model.search import Trial, Verdict

_CURVE = np.linspace(0, 1, 17)
_LETTER = 7  # pixels, at most, for a letter of the list of improvements
_STUB = 16  # of a branch whose parent is not on show


def branch_style(theme: Theme, *, cut: bool, bold: bool = False) -> Paint:
    colour = theme.contact if cut else theme.accent
    return Paint(
        stroke=colour if bold else mix(colour, theme.background, 0.3), width=2.6 if bold else 1.0 if cut else 1.5
    )


def paint_branches(surface: Surface, view: RoundView, arrangement: Arrangement) -> None:
    """The way down to the selected trial is bold. A cut branch ends in a cross."""
    theme, areas = view.theme, {card.trial: card.area for card in arrangement.cards}
    ancestry: list[Trial] = [view.selected]
    while ancestry[-1].parents:
        ancestry.append(ancestry[-1].parents[0])
    top_level, top_row = arrangement.levels[0]
    root = (top_row.centre[0], top_row.y - 2 * _STUB) if top_level.previous is None else None
    for trial in sorted(areas, key=lambda trial: (trial in ancestry, trial.verdict is not Verdict.DROPPED)):
        cut, (x, y) = trial.verdict is Verdict.DROPPED, (areas[trial].centre[0], areas[trial].y)
        parent = areas.get(trial.parents[0]) if trial.parents else None
        start = (parent.centre[0], parent.bottom) if parent else root or (x, y - _STUB)
        _paint_curve(surface, start, (x, y - 5 * cut), branch_style(theme, cut=cut, bold=trial in ancestry))
        if cut:
            paint_cross(surface, x, y - 5, theme)
    if root:
        surface.circle(*root, 4, Paint(fill=theme.accent))
    for level, row in arrangement.levels:
        # The whole title is in the heading; its last part tells the levels apart.
        font, left = Font(11, theme.muted), min(area.x for area in areas.values())
        text = shortened(surface, level.title.rpartition(", ")[2], font, row.height + LEVEL_GAP - 6)
        surface.text(left - GUTTER + 6, row.centre[1], text, font, "middle", turned=True)


def paint_cross(surface: Surface, x: float, y: float, theme: Theme) -> None:
    surface.circle(x, y, 5, Paint(fill=theme.background))
    surface.lines([[x - 3, y - 3, x + 3, y + 3], [x - 3, y + 3, x + 3, y - 3]], Paint(stroke=theme.contact, width=1.8))


def _paint_curve(surface: Surface, start: tuple[float, float], end: tuple[float, float], style: Paint) -> None:
    """It leaves and arrives upright."""
    xs = start[0] + (end[0] - start[0]) * _CURVE**2 * (3 - 2 * _CURVE)
    ys = start[1] + (end[1] - start[1]) * _CURVE * (1.5 - 1.5 * _CURVE + _CURVE**2)
    points = np.column_stack([xs, ys])
    surface.lines(np.hstack([points[:-1], points[1:]]), style)


def paint_arrow(surface: Surface, before: Area, after: Area, theme: Theme) -> None:
    is_beside = after.x >= before.right
    middle = (
        (before.right + ARROW / 2, before.centre[1]) if is_beside else (before.centre[0], before.bottom + ARROW / 2)
    )
    outline = np.array([(-13, -3), (2, -3), (2, -9), (14, 0), (2, 9), (2, 3), (-13, 3)])
    surface.polygon((outline if is_beside else outline[:, ::-1]) + middle, Paint(fill=theme.muted))


def history_rows(view: RoundView, area: Area) -> list[tuple[Improvement, Area]]:
    """As many improvements as fit, in columns under a title: the last ones, unless the round on show is earlier."""
    longest = max(len(improvement.title) for improvement in view.improvements)
    down, across = max(round(area.height / HISTORY_LINE) - 1, 1), max(int(area.width / (50 + _LETTER * longest)), 1)
    reached = sum(improvement.number <= view.number for improvement in view.improvements)
    first = max(min(len(view.improvements) - down * across, reached - 2), 0)
    rows, width = [], area.width / across
    for index, improvement in enumerate(view.improvements[first : first + down * across]):
        column, row = divmod(index, down)
        rows.append((improvement, Area(area.x + column * width, area.y + (row + 1) * HISTORY_LINE, width - 6, 21)))
    return rows


def paint_history(surface: Surface, view: RoundView, area: Area) -> None:
    theme, rows = view.theme, history_rows(view, area)
    title = "Who found each improvement"
    if len(rows) < len(view.improvements):
        title += f" ({len(rows)} of {len(view.improvements):,})"
    surface.text(area.x, area.y + 12, title, Font(12, theme.ink, bold=True))
    for improvement, row in rows:
        is_current, y = improvement.number == view.number, row.centre[1]
        if is_current:
            surface.rects(row, Paint(fill=mix(theme.background, theme.accent, 0.14)))
        surface.text(row.x + 24, y, str(view.improvements.index(improvement) + 1), Font(11, theme.muted), "end")
        font = Font(12, theme.ink if improvement.number <= view.number else theme.muted, bold=is_current)
        surface.text(row.x + 32, y, shortened(surface, improvement.title, font, row.width - 34), font)
