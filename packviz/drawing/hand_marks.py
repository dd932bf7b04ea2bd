"""The marks of a plan that is being adjusted by hand: pins, and the pieces that break a rule."""

from __future__ import annotations

import numpy as np

from packviz.drawing.scene import Scene
from packviz.drawing.surface import Floats, Paint, Surface
from packviz.drawing.theme import Theme
from packviz.model.grid import Ints

_MOST_PINS = 1500  # that are drawn


def on_show(scene: Scene, pieces: frozenset[int]) -> Ints:
    return scene.pieces[np.isin(scene.pieces, list(pieces))]


def fault_style(theme: Theme) -> Paint:
    return Paint(theme.contact, theme.contact, 2.2, opacity=0.35)


def paint_pins(surface: Surface, points: Floats, theme: Theme) -> None:
    """A pin whose point is at each of these pixels."""
    for x, y in points[:_MOST_PINS].tolist():
        surface.lines((x, y, x + 4, y - 6), Paint(stroke=theme.label, width=1.4))
        surface.circle(x + 4.5, y - 7, 3.4, Paint(theme.label, "#ffffff", 1))
