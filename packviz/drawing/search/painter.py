"""A round's whole picture: its title and sentence, its cards, the verdict on the selected trial, and a key."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from packviz.drawing.labels import description
from packviz.drawing.search import genes, links
from packviz.drawing.search.arrangement import LINE, PAD, Arrangement, Card, arrange
from packviz.drawing.search.key import KEY_LINE, key_lines, paint_key
from packviz.drawing.search.thumbnails import Thumbnail, common_size, paint_thumbnail, piece_rects, thumbnail_of
from packviz.drawing.search.view import RoundView
from packviz.drawing.shapes import shortened, wrapped
from packviz.drawing.surface import Area, Font, Paint, Surface, grown
from packviz.drawing.theme import Theme, mix
from packviz.model.search import RoundKind, Trial, Verdict
from packviz.model.words import counted

# Stands in for `paint_thumbnail`, so that the window can keep the images of those that it has drawn.
ThumbnailPainter: TypeAlias = Callable[[Surface, Card, Thumbnail, float], None]

_TITLE, _TEXT_LINE = 24, 17
_MOST_LINES = 5


def paint_round(
    surface: Surface, view: RoundView, area: Area, thumbnails: ThumbnailPainter | None = None
) -> Arrangement:
    """Returns where it put everything."""
    return _RoundPainter(surface, view, thumbnails).paint(area)


class _RoundPainter:
    def __init__(self, surface: Surface, view: RoundView, thumbnails: ThumbnailPainter | None) -> None:
        self.surface, self.view, self.theme = surface, view, view.theme
        self._painter = thumbnails
        self._thumbnails: dict[Trial, Thumbnail | None] = {}
        self._scales: dict[Card, float] = {}
        self._font = Font(13, view.theme.ink)

    def paint(self, area: Area) -> Arrangement:
        surface, view = self.surface, self.view
        key = KEY_LINE * len(key_lines(surface, view, area.width))
        paint_key(surface, view, area.inset(0, area.height - key, 0, 0))
        body = self._paint_verdict(self._paint_heading(area.inset(0, 0, 0, key + 4)))
        best = self._thumbnail(view.best)
        arrangement = arrange(view, body, best.size[0] / best.size[1] if best else 1.0)
        if arrangement.levels:
            links.paint_branches(surface, view, arrangement)
        elif view.round.kind is RoundKind.MOVE and view.best.parents:
            links.paint_arrow(surface, arrangement.cards[0].area, arrangement.cards[1].area, self.theme)
        self._paint_cards(arrangement.cards)
        if arrangement.genes is not None:
            self._paint_cards(arrangement.family[:-1])
            self._paint_cards(arrangement.family[-1:])
            genes.paint_genes(surface, view, arrangement.family, arrangement.genes)
            self._paint_decoding(arrangement.family, arrangement.genes)
        if arrangement.history is not None:
            links.paint_history(surface, view, arrangement.history)
        if arrangement.pager is not None:
            self._paint_pager(arrangement, arrangement.pager)
        return arrangement

    def _thumbnail(self, trial: Trial) -> Thumbnail | None:
        if trial not in self._thumbnails:
            layout = self.view.layout_of(trial)
            self._thumbnails[trial] = thumbnail_of(layout, self.view.round.kind) if layout else None
        return self._thumbnails[trial]

    def _lines(self, text: str, width: float) -> list[str]:
        lines = wrapped(self.surface, text, self._font, width)
        if len(lines) <= _MOST_LINES:
            return lines
        return [
            *lines[: _MOST_LINES - 1],
            shortened(self.surface, " ".join(lines[_MOST_LINES - 1 :]), self._font, width),
        ]

    def _write(self, lines: list[str], x: float, y: float) -> None:
        for number, line in enumerate(lines):
            self.surface.text(x, y + (number + 0.5) * _TEXT_LINE, line, self._font)

    def _paint_heading(self, area: Area) -> Area:
        """Returns the room below it. Two lines are kept for the sentence, so that the cards hold still in play."""
        surface, view, font = self.surface, self.view, Font(15, self.theme.ink, bold=True)
        surface.text(area.x, area.y + 9, shortened(surface, view.title, font, area.width), font)
        lines = self._lines(view.round.sentence, area.width)
        self._write(lines, area.x, area.y + _TITLE - 2)
        used = _TITLE + max(len(lines), 2 if area.width < 900 else 1) * _TEXT_LINE
        if view.notice:
            font = Font(11, self.theme.muted)
            surface.text(area.x, area.y + used + 6, shortened(surface, view.notice, font, area.width), font)
            used += 14
        return area.inset(0, used + 4, 0, 0)

    def _paint_verdict(self, area: Area) -> Area:
        """Returns the room above it. It is as high as the longest reason needs, whichever trial is selected."""
        surface, view, theme, trial = self.surface, self.view, self.theme, self.view.selected
        width = area.width - 24
        longest = max((other.reason for other in (*view.round.trials, trial)), key=len)
        lines = self._lines(trial.reason, width)
        height = 29 + max(len(self._lines(longest, width)), len(lines), 1) * _TEXT_LINE
        box = area.inset(0, area.height - height, 0, 0)
        surface.rects(box, Paint(fill=mix(theme.background, theme.muted, 0.09)))
        surface.rects(box._replace(width=3), Paint(fill=self._colour(trial)))
        font, label = Font(13, theme.ink, bold=True), trial.label[:1].upper() + trial.label[1:]
        label = shortened(surface, label, font, 0.6 * width)
        surface.text(box.x + 12, box.y + 14, label, font)
        taken, font = surface.text_width(label, font) + 10, Font(12, theme.muted)
        surface.text(box.x + 12 + taken, box.y + 14, shortened(surface, self._facts(trial), font, width - taken), font)
        self._write(lines, box.x + 12, box.y + 24)
        return area.inset(0, 0, 0, height + 8)

    def _facts(self, trial: Trial) -> str:
        facts, thumbnail = [*filter(None, [trial.tag]), self.view.value_text(trial)], self._thumbnail(trial)
        if thumbnail is not None and (layout := self.view.layout_of(trial)) is not None:
            result, shown = layout.result, len(thumbnail.result.layouts)
            facts.append(f"{result.placed:,} of {result.instance.piece_count:,} placed")
            if shown < len(result.layouts):
                instance = result.instance
                noun = "bar" if instance.is_bars else "container" if instance.dimension == 3 else "sheet"
                facts.append(f"{shown} of {counted(len(result.layouts), noun)} drawn")
        return " · ".join(facts)

    def _colour(self, trial: Trial) -> str:
        if not self.view.verdict_word(trial):
            return self.theme.muted
        return self.theme.contact if trial.verdict is Verdict.DROPPED else self.theme.accent

    def _paint_cards(self, cards: tuple[Card, ...]) -> None:
        """The thumbnails of cards of one size share a scale."""
        thumbnails = {card: thumbnail for card in cards if (thumbnail := self._thumbnail(card.trial))}
        width, height = common_size(thumbnails.values()) if thumbnails else (1, 1)
        for card in cards:
            self._paint_card(card)
            if card not in thumbnails:
                self.surface.rects(card.picture, Paint(fill=self.theme.sheet))
                continue
            scale = self._scales[card] = min(card.picture.width / width, card.picture.height / height)
            if self._painter is None:
                paint_thumbnail(self.surface, thumbnails[card], card.picture, scale, self.theme)
            else:
                self._painter(self.surface, card, thumbnails[card], scale)

    def _paint_card(self, card: Card) -> None:
        surface, theme, trial, area = self.surface, self.theme, card.trial, card.area
        word, colour = self.view.verdict_word(trial) if card.titled else "", self._colour(trial)
        is_best = bool(word) and trial.verdict is Verdict.BEST
        edge = theme.accent if is_best else _edge_colour(card, theme)
        if trial is self.view.selected:
            style = Paint(mix(theme.background, theme.accent, 0.13), edge or theme.ink, 2)
        else:
            style = Paint(theme.background, edge or mix(theme.rule, theme.background, 0.4), 1.5 if edge else 1)
        surface.polygon(rounded(area), style)
        x, room = area.x + PAD, area.width - 2 * PAD
        is_word_written = card.titled and self._paint_value(card, word, colour)
        if card.labelled:
            font = Font(11, theme.neighbour, bold=True) if trial.tag else Font(11, theme.muted)
            text = f"{trial.tag}: {trial.label}" if trial.tag else trial.label
            if word and not is_word_written and surface.text_width(f"{text} · {word}", font) <= room:
                text, font = f"{text} · {word}", font._replace(colour=colour)
            text = trial.tag if trial.tag and surface.text_width(text, font) > room else text
            surface.text(x + room / 2, area.bottom - PAD - 6, shortened(surface, text, font, room), font, "middle")

    def _paint_value(self, card: Card, word: str, colour: str) -> bool:
        """Says whether the verdict fitted beside it. A narrow card drops the measure's name, then uses small type."""
        surface, trial, area = self.surface, card.trial, card.area
        room, y = area.width - 2 * PAD, area.y + PAD + LINE / 2 - 2
        texts = (trial.text, trial.text.removeprefix(self.view.round.measure).strip() or trial.text)
        ink = self.theme.muted if word and trial.verdict is Verdict.DROPPED else self.theme.ink
        choices = [(text, Font(size, ink, bold=size > 10)) for size in (12, 11, 10, 9) for text in texts]
        text, font = next((choice for choice in choices if surface.text_width(*choice) <= room + 4), choices[-1])
        word_font = Font(11, colour, bold=True)
        if word and surface.text_width(text, font) + surface.text_width(word, word_font) + 5 <= room:
            surface.text(area.x + PAD, y, text, font)
            surface.text(area.right - PAD, y, word, word_font, "end")
            return True
        surface.text(area.centre[0], y, shortened(surface, text, font, room + 6), font, "middle")
        return False

    def _paint_decoding(self, family: tuple[Card, ...], area: Area) -> None:
        """Veils the pieces that are still to come, and ties the newest one to its gene."""
        surface, view, theme = self.surface, self.view, self.theme
        card = next((card for card in reversed(family) if card.trial is view.selected), None)
        layout, thumbnail = view.layout_of(view.selected), self._thumbnail(view.selected)
        if not (card and layout and layout.genes and thumbnail) or view.decoded is None:
            return
        places = np.flatnonzero((layout.genes.pieces == view.decoded - 1) & (view.decoded > 0))
        cells = genes.gene_cells(area, genes.row_of(card, layout.genes), len(layout.genes.items))[places]
        bold = Paint(stroke=theme.ink, width=2)
        surface.rects(grown(cells, 1.5), bold)
        if layout.result.instance.dimension != 2:
            return
        rects = piece_rects(thumbnail, card.picture, self._scales[card])
        surface.rects(rects[thumbnail.pieces >= view.decoded], Paint(fill=theme.background, opacity=0.8))
        for cell, piece, place in zip(cells, rects[thumbnail.pieces == view.decoded - 1], places, strict=False):
            x, y, end = cell[0] + cell[2] / 2, cell[1] + cell[3] + 2, Area(*piece).centre
            route = np.array([(x, y), (x, y + 8), (area.x - 6, y + 8), end])
            surface.rects(piece, bold)
            surface.lines(np.hstack([route[:-1], route[1:]]), Paint(stroke=theme.ink, width=1.3))
            surface.circle(*end, 2, Paint(fill=theme.ink))
            item, font = description(layout.result.instance, int(layout.genes.items[place])), Font(11, theme.ink)
            text = shortened(surface, f"place {place + 1:,}: {item}", font, 0.45 * area.width)
            width = surface.text_width(text, font) + 8
            plate = Area(area.right - width, cell[1] - 19, width, 15)  # at the far end of the row's title
            surface.rects(plate, Paint(theme.background, theme.ink))
            surface.text(*plate.centre, text, font, "middle")

    def _paint_pager(self, arrangement: Arrangement, area: Area) -> None:
        found = self.view.round
        shown = sum(card.trial in found.trials for card in arrangement.cards)
        text = f"{shown:,} of {max(found.trial_count, len(found.trials)):,} trials drawn"
        if arrangement.pages > 1:
            text += f" · page {arrangement.page + 1} of {arrangement.pages}"
        if shown < max(found.trial_count, len(found.trials)):
            self.surface.text(*area.centre, text, Font(11, self.theme.muted), "middle")


def _edge_colour(card: Card, theme: Theme) -> str | None:
    """A parent's card has the colour that its genes are traced in, and a tagged one that of its tag."""
    if card.parent is not None:
        return genes.parent_colour(card.parent, theme)
    return theme.neighbour if card.trial.tag else None


def rounded(area: Area, radius: float = 5) -> list[tuple[float, float]]:
    """The outline of a card."""
    inner = area.inset(radius, radius, radius, radius)
    centres = [(inner.right, inner.bottom), (inner.x, inner.bottom), (inner.x, inner.y), (inner.right, inner.y)]
    return [
        (x + radius * np.cos(angle), y + radius * np.sin(angle))
        for quarter, (x, y) in enumerate(centres)
        for angle in np.linspace(quarter, quarter + 1, 4) * np.pi / 2
    ]
