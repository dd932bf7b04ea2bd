"""A job's plan as a PDF."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from packviz.drawing.output import pdf_pages
from packviz.drawing.plans.common import isolated
from packviz.drawing.plans.cutting import write_cutting_plan
from packviz.drawing.plans.loading import write_loading_plan
from packviz.drawing.plans.pages import Pages
from packviz.drawing.surface import Area
from packviz.model.result import Result

_A4, _LETTER = (842, 595), (792, 612)
_CROWDED = 36  # parts on a sheet


def plan_pdf(results: Sequence[Result], watch: Callable[[int, int], None]) -> bytes:
    """One result for each material. `watch` is told the pages done and their number, and may raise to stop."""
    instance = results[0].instance
    width, height = _LETTER if instance.unit in ("in", "ft") else _A4
    across, up, *_ = results[0].extent(0)
    # An upright page holds a sheet and all its lists. Loads, long boards and crowded sheets need the width.
    crowded = any(len(layout.boxes) > _CROWDED for result in results for layout in result.layouts)
    is_wide = instance.dimension == 3 or (not instance.is_bars and across > (1.2 if crowded else 4) * up)
    page = Area(0, 0, width, height) if is_wide else Area(0, 0, height, width)
    kind, write = ("Cutting", write_cutting_plan) if instance.dimension == 2 else ("Loading", write_loading_plan)
    title, data = f"{kind} plan: {isolated(instance.name)}" if instance.name else f"{kind} plan", bytearray()
    with pdf_pages(page, title, data) as (surface, turn_page):
        pages = Pages(surface, page, title, watch)
        write(pages, results)
        pages.print(turn_page)
    return bytes(data)
