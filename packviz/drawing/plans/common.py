"""What cutting plans and loading plans share.

A plan covers one result for each material, and prints containers that are packed alike only once, as a `Pattern`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import bidirectional

from packviz.drawing.plans.pages import Pages
from packviz.drawing.surface import Font, Paint
from packviz.drawing.theme import PAPER
from packviz.model import patterns
from packviz.model.instance import Instance
from packviz.model.layout import items_of
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container
from packviz.model.result import Result
from packviz.model.rules import rule_lines
from packviz.model.units import size_text

TITLE = Font(20, PAPER.ink, bold=True)
HEADING = Font(14, PAPER.ink, bold=True)
_ISOLATE = "\N{LEFT-TO-RIGHT MARK}\N{FIRST STRONG ISOLATE}"
_END_ISOLATE = "\N{POP DIRECTIONAL ISOLATE}\N{LEFT-TO-RIGHT MARK}"


class Pattern(NamedTuple):
    """A layout, and how many of the result's containers are packed just like it."""

    number: int  # over the whole job, from 1
    result: Result
    layout: int
    repeats: int
    name: str

    @property
    def item_counts(self) -> list[tuple[int, int]]:
        return sorted(Counter(items_of(self.result.layouts[self.layout].boxes).tolist()).items())

    @property
    def size(self) -> str:
        return ticks_text(self.result.instance, self.result.extent(self.layout))

    @property
    def stock_name(self) -> str:
        return self.container.name

    @property
    def container(self) -> Container:
        return self.result.instance.containers[self.result.layouts[self.layout].container]

    @property
    def rule_notes(self) -> list[str]:
        return list(rule_lines(self.result.instance, "container", self.container))


def patterns_of(results: Sequence[Result]) -> list[Pattern]:
    """Each material's patterns are named from A, as in the window."""
    found = [(result, repeats) for result in results for repeats in patterns.patterns_of(result.layouts)]
    return [
        Pattern(number, result, repeats.layouts[0], len(repeats.layouts), repeats.name)
        for number, (result, repeats) in enumerate(found, 1)
    ]


def ticks_text(instance: Instance, ticks: Iterable[int]) -> str:
    return instance.ticks_text(ticks)


def material_of(result: Result) -> str:
    return "".join(result.instance.materials[:1])


def joined(*words: str) -> str:
    return " · ".join(map(isolated, dict.fromkeys(filter(None, words))))


def isolated(text: str) -> str:
    """A user's text, marked so that right-to-left writing in it cannot reorder the words and numbers around it."""
    if not any(bidirectional(letter) in ("R", "AL", "AN", "RLE", "RLO", "RLI") for letter in text):
        return text
    return _ISOLATE + text + _END_ISOLATE


def price(result: Result, layout: int) -> Number | None:
    return result.instance.containers[result.layouts[layout].container].cost


def money_text(amount: Number | None) -> str:
    if amount is None:
        return ""
    whole, _, cents = decimal_text(amount).partition(".")
    return f"{whole}.{cents:0<2}"


def cost_figure(results: Sequence[Result]) -> list[tuple[str, str]]:
    """The total price, when every container that is used has one."""
    prices = [price(result, layout) for result in results for layout in range(len(result.layouts))]
    return [("Cost", money_text(sum(filter(None, prices))))] if prices and None not in prices else []


def placed_text(results: Sequence[Result]) -> str:
    return f"{sum(r.placed for r in results):,} of {sum(r.instance.piece_count for r in results):,}"


def write_figures(pages: Pages, figures: Sequence[tuple[str, str]]) -> None:
    """The job's main numbers, large, in a row."""
    area, surface = pages.take(50), pages.surface
    pages.draw(surface.rects, area.inset(0, 2, 0, 4), Paint(stroke=PAPER.ink, width=0.6))
    font = Font(16 if area.width > 600 else 13, PAPER.ink, bold=True)
    widths = [max(surface.text_width(value, font), surface.text_width(name, Font(8, ""))) for name, value in figures]
    x, gap = area.x + 12, (area.width - 24 - sum(widths)) / len(figures)
    for (name, value), width in zip(figures, widths, strict=True):
        pages.draw(surface.text, x, area.y + 14, name, Font(8, PAPER.muted))
        pages.draw(surface.text, x, area.y + 31, value, font)
        x += width + gap
    pages.skip(4)


def write_left_out(pages: Pages, results: Sequence[Result]) -> None:
    rows = [
        (
            str(item + 1),
            instance.items[item].name,
            instance.items[item].code,
            material_of(result),
            size,
            f"{count:,}",
            reason,
        )
        for result in results
        for instance in [result.instance]
        for item, count, reason in result.unplaced
        for size in [size_text(instance.items[item].size, instance.unit)]
    ]
    pages.table(
        "Left out: these are not in the plan", (">#", "Name", "Code", "Material", "Size", ">Count", "Why"), rows
    )


def where_used(printed: Sequence[Pattern], result: Result) -> dict[int, str]:
    """For each item that is placed, the patterns that hold it: by name for a saw, and by number for loads."""
    numbers: dict[int, list[str]] = {}
    for pattern in printed:
        for item, _ in pattern.item_counts if pattern.result is result else ():
            numbers.setdefault(item, []).append(str(pattern.number) if result.instance.dimension == 3 else pattern.name)
    return {item: ", ".join(found[:12]) + ", …" * (len(found) > 12) for item, found in numbers.items()}
