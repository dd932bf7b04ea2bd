"""A solver's order of the pieces, as a row."""

from __future__ import annotations

import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.drawing.theme import item_colour, mix

ORDER_HEIGHT = 54
_GAP = 3
_LEAST_SLOT = 11


def paint_order(surface: Surface, scene: Scene, area: Area) -> None:
    """Placed pieces are pale, and this step's piece is marked. A long order shows the part around that piece."""
    if scene.step is None or scene.step.order is None or not len(order := scene.step.order):
        return
    theme, font = scene.theme, Font(11, scene.theme.muted)
    now = scene.result.locate(scene.steps_done)[1]
    most = max(int(area.width // _LEAST_SLOT), 1)
    first = int(np.clip(np.argmax(order[:, 3] == now) - most // 2, 0, max(len(order) - most, 0)))
    shown = order[first : first + most]
    title = "Order" if len(shown) == len(order) else f"Order: {first + 1:,} to {first + len(shown):,} of {len(order):,}"
    surface.text(area.x, area.y + 7, title, font)
    row = area.inset(2, 16, 2, 8)
    scale = min(row.height / shown[:, 2].max(), max(row.width - _GAP * len(shown), 1) / shown[:, 1].sum())
    x = row.x
    for item, width, height, when in shown.tolist():
        rect = (x, row.bottom - height * scale, width * scale, height * scale)
        colour = item_colour(item, theme)
        if when == now:
            surface.rects(rect, Paint(colour, theme.ink, 2))
            tip = x + width * scale / 2, row.bottom + 2
            surface.polygon([tip, (tip[0] - 4, tip[1] + 6), (tip[0] + 4, tip[1] + 6)], Paint(fill=theme.ink))
        elif 0 < when < now:
            surface.rects(rect, Paint(mix(colour, theme.background, 0.78), theme.rule, 0.7))
        else:
            surface.rects(rect, Paint(colour, theme.outline, 0.7))
        x += width * scale + _GAP
