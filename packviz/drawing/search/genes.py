"""How a child was bred, as rows of genes: its parents, what their crossover made, and what a mutation made of that.

A gene is a piece, in its item's colour and with its item's number. What a parent did not hand on is pale, and a line
or a band leads to the rest of it in the row below. A mutation shows as a mark on each gene that it touched, and as
lines that cross.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from packviz.drawing.search.arrangement import GENE_ROWS, Card
from packviz.drawing.search.view import RoundView
from packviz.drawing.shapes import shortened
from packviz.drawing.surface import Area, Floats, Font, Paint, Surface, grown
from packviz.drawing.theme import Theme, mix
from packviz.model.grid import Ints
from packviz.model.search import Genes

Mask: TypeAlias = NDArray[np.bool_]

_MOST_TRACED = 260  # genes; more lines than that would be one grey smear
_MOST_DRAWN = 2_000


def parent_colour(parent: int, theme: Theme) -> str:
    return theme.series[parent]


def gene_cells(area: Area, row: int, count: int) -> Floats:
    """The rectangle of each gene in one of the area's rows. The room above them is for lines and a title."""
    pitch = area.height / GENE_ROWS
    width, height = min(area.width / max(count, 1), 46), min(max(0.34 * pitch, 13), 28)
    cells = np.tile([0.0, area.y + (row + 1) * pitch - height - 5, width, height], (count, 1))
    cells[:, 0] = area.x + width * np.arange(count)
    return cells


def row_of(card: Card, genes: Genes) -> int:
    """The row that shows a card's own genes."""
    return card.parent if card.parent is not None else 2 + (genes.unmutated is not None)


def sources(later: Genes, earlier: Sequence[Genes], takes: Sequence[Mask]) -> Ints:
    """For each gene, the earlier order that it came from and its place there; -1 where there is none.

    `takes` marks, for each earlier order, the genes that are known to come from it unmoved. The others are sought in
    the first order. Equal pieces cannot be told apart, so they are matched in turn.
    """
    found = np.full((len(later.items), 2), -1)
    for order, mask in enumerate(takes):
        found[mask] = np.column_stack([np.full(mask.sum(), order), np.flatnonzero(mask)])
    spare: dict[int, deque[int]] = defaultdict(deque)
    used = set(found[found[:, 0] == 0, 1].tolist())
    for place, item in enumerate(earlier[0].items.tolist()):
        if place not in used:
            spare[item].append(place)
    for place in np.flatnonzero(found[:, 0] < 0).tolist():
        if waiting := spare[int(later.items[place])]:
            found[place] = 0, waiting.popleft()
    return found


def paint_genes(surface: Surface, view: RoundView, family: tuple[Card, ...], area: Area) -> None:
    layouts = [view.layout_of(card.trial) for card in family]
    orders = [layout.genes for layout in layouts if layout is not None and layout.genes is not None]
    if len(orders) < len(family) or len({len(genes.items) for genes in orders}) > 1:
        return
    *parents, child = orders
    theme, bred, count = view.theme, child.unmutated or child, len(child.items)
    cells = [gene_cells(area, row, count) for row in range(GENE_ROWS)]
    nothing = np.zeros(count, np.bool_)
    pale = [nothing] * len(family)
    if parents:
        run = bred.crossed if len(parents) > 1 else nothing
        origins = sources(bred, parents, [nothing, run])
        _paint_crossed_run(surface, cells[1], cells[2], run, theme)
        _paint_descent(surface, origins, cells[0], cells[2], parent_colour(0, theme), theme)
        pale[:-1] = [~np.isin(np.arange(count), origins[origins[:, 0] == n, 1]) for n in range(len(parents))]
    if child.unmutated is not None:
        origins = sources(child, [bred], [child.items == bred.items])
        origins[origins[:, 1] == np.arange(count), 0] = -1  # only what moved gets a line
        _paint_descent(surface, origins, cells[2], cells[3], theme.neighbour, theme)
        _paint_row(surface, bred, cells[2], nothing, theme)
        title = "Crossed" if len(parents) > 1 else "Copied"
        _paint_title(surface, title, cells[2], area, Font(11, theme.ink, bold=True), theme)
    for card, genes, faded in zip(family, orders, pale, strict=True):
        if card.trial is view.selected and view.decoded is not None:
            faded = (genes.pieces < 0) | (genes.pieces >= view.decoded)
        font = Font(11, theme.ink if card.parent is None else parent_colour(card.parent, theme), bold=True)
        _paint_row(surface, genes, cells[row_of(card, genes)], faded, theme)
        _paint_title(surface, _title(view, card, genes), cells[row_of(card, genes)], area, font, theme)
    for x, y, width, height in cells[row_of(family[-1], child)][child.mutated][:_MOST_DRAWN].tolist():
        paint_mutation_mark(surface, x + width / 2, y + height + 4, min(max(width / 3, 1.5), 3.5), theme)


def paint_mutation_mark(surface: Surface, x: float, y: float, radius: float, theme: Theme) -> None:
    corners = [(x - radius, y), (x, y - 1.3 * radius), (x + radius, y), (x, y + 1.3 * radius)]
    surface.polygon(corners, Paint(theme.neighbour, theme.background, 0.8 if radius > 2 else 0.1))


def paint_turn_marks(surface: Surface, cells: Floats, theme: Theme) -> None:
    bars = cells + np.array([0, 1, 0, 0]) * (cells[:, 3:] - 3)
    bars[:, 3] = 3
    surface.rects(bars, Paint(fill=theme.label))


def _paint_crossed_run(surface: Surface, parent: Floats, child: Floats, crossed: Mask, theme: Theme) -> None:
    """A run may go round the end of the order, and is then two bands."""
    colour = parent_colour(1, theme)
    for first, stop in np.flatnonzero(np.diff(crossed, prepend=False, append=False)).reshape(-1, 2).tolist():
        left, top, width, height = parent[first].tolist()
        band = [left, top - 3, width * (stop - first), child[0, 1] + height - top + 6]
        surface.rects(band, Paint(mix(theme.background, colour, 0.2), colour, 1.5))


def _paint_descent(surface: Surface, origins: Ints, above: Floats, below: Floats, colour: str, theme: Theme) -> None:
    """A line to each gene that comes from the first of the earlier orders."""
    if len(below) <= _MOST_TRACED:
        own, is_sparse = origins[:, 0] == 0, len(below) < 80
        starts, ends = above[origins[own, 1]], below[own]
        lines = np.hstack([starts[:, :2] + starts[:, 2:] * (0.5, 1), ends[:, :2] + ends[:, 2:] * (0.5, 0)])
        colour = mix(colour, theme.background, 0.35 if is_sparse else 0.55)
        surface.lines(lines, Paint(stroke=colour, width=1.0 if is_sparse else 0.5))


def _paint_row(surface: Surface, genes: Genes, cells: Floats, pale: Mask, theme: Theme) -> None:
    """A very long order is drawn from an even sample of its genes, each as wide as those that it stands for."""
    stride = len(cells) // _MOST_DRAWN + 1
    cells = cells[::stride] * (1, 1, stride, 1)
    items, turned, pale = genes.items[::stride], genes.turned[::stride], pale[::stride]
    if not len(cells):
        return
    roomy, shades = cells[0, 2] >= 6, items % len(theme.palette)
    for shade in np.unique(shades).tolist():
        surface.rects(cells[shades == shade], Paint(theme.palette[shade], theme.outline if roomy else None, 0.5))
    paint_turn_marks(surface, cells[turned], theme)
    widest = str(items.max() + 1)
    fonts = (Font(size, theme.label) for size in (13, 11, 10, 9, 8))
    if font := next((font for font in fonts if surface.text_width(widest, font) <= cells[0, 2] - 1), None):
        for (x, y, width, height), item in zip(cells.tolist(), items.tolist(), strict=True):
            surface.text(x + width / 2, y + height / 2 - 1, str(item + 1), font, "middle")
    surface.rects(grown(cells[pale], 0.3), Paint(fill=theme.background, opacity=0.72))


def _title(view: RoundView, card: Card, genes: Genes) -> str:
    trial, has_two = card.trial, len(view.child.parents) > 1
    if card.parent is not None:
        role = ("First parent: ", "Second parent: ")[card.parent] if has_two else "Parent: "
    else:
        role = "Mutated: " if genes.unmutated else "Crossed: " if has_two else "Copied: " if trial.parents else ""
    text = f"{role}{trial.label} · {view.value_text(trial)}"
    return text[0].upper() + text[1:]


def _paint_title(surface: Surface, text: str, cells: Floats, area: Area, font: Font, theme: Theme) -> None:
    """On a plate, since lines pass behind it."""
    if len(cells):
        text, y = shortened(surface, text, font, area.width), cells[0, 1] - 11
        surface.rects(
            [area.x - 1, y - 7, surface.text_width(text, font) + 4, 14], Paint(theme.background, opacity=0.85)
        )
        surface.text(area.x, y, text, font)
