"""The strip under a load: a gauge for each support, and the key to its colours. Most loads need neither."""

from __future__ import annotations

from packviz.drawing.loads.colours import ColourKey, colour_key, colouring
from packviz.drawing.overlays import Overlay
from packviz.drawing.scene import Scene
from packviz.drawing.shapes import shortened
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.drawing.theme import mix
from packviz.model.balance import SupportLoad, balance, support_loads, weight_of_limit

_GAUGES, _KEY = 30, 20  # the heights of the two rows
_WIDEST_GAUGE, _GAP, _SWATCH = 300, 18, 12


def strip_height(scene: Scene) -> int:
    return _GAUGES * (Overlay.AXLES in scene.drawn) + _KEY * (colouring(scene) is not None)


def paint_strip(surface: Surface, scene: Scene, area: Area) -> None:
    """The gauges are those of the container on show, or else of the one being loaded."""
    if Overlay.AXLES in scene.drawn:
        result = scene.result
        layout = scene.layout if scene.only_layout is None else scene.layouts.start
        container = result.layouts[layout].container if result.layouts else 0
        supports = support_loads(result.instance, container, balance(result.instance, scene.placed_in(layout)))
        width = min((area.width - _GAP) / 2, _WIDEST_GAUGE)
        for place, support in enumerate(supports):
            if len(result.layouts) > 1:
                support = support._replace(name=f"{support.name}, load {layout + 1}")
            x = area.centre[0] + (_GAP / 2 if place else -_GAP / 2 - width)
            _paint_gauge(surface, scene, support, Area(x, area.y, width, _GAUGES))
    if (key := colour_key(scene)) is not None:
        _paint_key(surface, scene, key, Area(area.x, area.y + strip_height(scene) - _KEY, area.width, _KEY))


def _paint_gauge(surface: Surface, scene: Scene, support: SupportLoad, area: Area) -> None:
    instance, theme = scene.result.instance, scene.theme
    colour = theme.contact if support.is_over else theme.accent
    figures = weight_of_limit(instance, support.load, support.limit)
    font = Font(11, theme.contact if support.is_over else theme.ink, bold=support.is_over)
    figures = "over: " * support.is_over + figures
    room = area.width - surface.text_width(figures, font) - 6
    surface.text(area.x, area.y + 9, shortened(surface, support.name, Font(11, ""), room), Font(11, theme.muted))
    surface.text(area.right, area.y + 9, figures, font, "end")
    share = 1.0 if support.is_over else max(support.load, 0) / (float(support.limit) or 1)
    bar = Area(area.x, area.y + 18, area.width, 6)
    surface.rects(bar, Paint(fill=mix(theme.rule, theme.background, 0.4)))
    if share:
        surface.rects(bar._replace(width=bar.width * share), Paint(fill=colour))


def _paint_key(surface: Surface, scene: Scene, key: ColourKey, area: Area) -> None:
    font, y = Font(11, scene.theme.muted), area.centre[1]
    title = f"{key.title}  {key.least}".rstrip()
    widths = [_SWATCH + (surface.text_width(words, font) + 14 if words else 0) for _, words in key.entries]
    lead = surface.text_width(title, font) + 7
    x = max(area.centre[0] - (lead + sum(widths)) / 2, area.x)
    surface.text(x, y, title, font)
    x += lead
    for (colour, words), width in zip(key.entries, widths, strict=True):
        if x + width > area.right:
            surface.text(x, y, "…", font)
            return
        surface.rects((x, y - _SWATCH / 2, _SWATCH, _SWATCH), Paint(colour, scene.theme.outline, 0.4))
        if words:
            surface.text(x + _SWATCH + 4, y, words, font)
        x += width
