"""A round as a figure of its own: SVG, which needs no Qt, PNG or PDF."""

from __future__ import annotations

import io
import math

from packviz.drawing.search.arrangement import LEVEL_GAP
from packviz.drawing.search.painter import paint_round
from packviz.drawing.search.view import RoundView
from packviz.drawing.surface import Area, Paint, Surface
from packviz.drawing.svg_surface import SvgSurface
from packviz.model.errors import InputError

_PAD = 18
_WIDTH, _MOST_HEIGHT = 1000, 780
_LEAST_SIDES = (480, 420)  # of a page; a smaller picture is this one, scaled down
_PNG_ZOOM = 2


def round_svg(view: RoundView, size: tuple[int, int] | None = None) -> str:
    page = round_page(view, size)
    surface = SvgSurface(page.width, page.height)
    paint_page(surface, view, page)
    return surface.document(view.title, size or (round(page.width), round(page.height)))


def round_png(view: RoundView, size: tuple[int, int] | None = None) -> bytes:
    from PIL import Image
    from PySide6.QtGui import QImage

    from packviz.drawing.output import ensure_application
    from packviz.drawing.qt import surface_on

    ensure_application()
    page = round_page(view, size)
    size = size or (round(_PNG_ZOOM * page.width), round(_PNG_ZOOM * page.height))
    image, file = QImage(*size, QImage.Format.Format_RGB32), io.BytesIO()
    if image.isNull():
        raise InputError(f"there is not enough memory for a picture of {size[0]} × {size[1]} pixels")
    image.fill(view.theme.background)
    with surface_on(image, size[0] / page.width) as surface:
        paint_page(surface, view, page)
    Image.frombytes("RGB", size, bytes(image.constBits()), "raw", "BGRX").save(file, "PNG")
    return file.getvalue()


def round_pdf(view: RoundView, size: tuple[int, int] | None = None) -> bytes:
    from packviz.drawing.output import pdf_pages

    page, data = round_page(view, size), bytearray()
    with pdf_pages(page, view.title, data) as (surface, _):
        paint_page(surface, view, page)
    return bytes(data)


def paint_page(surface: Surface, view: RoundView, page: Area) -> None:
    surface.rects(page, Paint(fill=view.theme.background))
    paint_round(surface, view, page.inset(_PAD, _PAD, _PAD, _PAD))


def round_page(view: RoundView, size: tuple[int, int] | None) -> Area:
    """The page to draw on, in the shape of `size`. With none, it is as high as its cards need."""
    if size is not None:
        zoom = max(math.sqrt(size[0] * size[1] / (_WIDTH * _MOST_HEIGHT)), 1.0)
        zoom = min(zoom, size[0] / _LEAST_SIDES[0], size[1] / _LEAST_SIDES[1])
        return Area(0, 0, size[0] / zoom, size[1] / zoom)
    page = Area(0, 0, _WIDTH, _MOST_HEIGHT)
    tried = paint_round(SvgSurface(0, 0), view, page.inset(_PAD, _PAD, _PAD, _PAD), lambda *_: None)
    used = max(card.area.bottom for card in tried.cards) - min(card.area.y for card in tried.cards)
    spare = tried.room.height - used - 2 * LEVEL_GAP * bool(tried.levels) - 8
    return page if tried.family or tried.history else page._replace(height=round(_MOST_HEIGHT - max(spare, 0)))
