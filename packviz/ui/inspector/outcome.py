"""What the result comes to: its figures, its cuts or its balance, and what was left out and why."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from packviz.drawing.labels import description
from packviz.model.balance import balance, support_loads, weight_of_limit
from packviz.model.banding import tape_totals
from packviz.model.cuts import cut_plan, panel_text
from packviz.model.patterns import patterns_of
from packviz.model.result import Result
from packviz.model.stowage import cautions, floor_length, is_loaded_from_above
from packviz.model.summary import bound_text, headline, objective_text, percent_text
from packviz.model.units import size_text
from packviz.model.unplaced import Unplaced
from packviz.model.words import counted
from packviz.ui.panes.wording import capital, seconds_text
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.chrome import chrome_of
from packviz.ui.style.widgets import configured

_MOST_LISTED = 60
_SETTLED = Phase.DONE, Phase.STOPPED

Row = tuple[str, str]


class OutcomePanel(QTextBrowser):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        configured(self, openLinks=False, focusPolicy=Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Result")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(10)
        self._state, self._html = state, ""
        self._subject: tuple[object, ...] = ()
        session = state.session
        FrameTask(self, self.refresh, session.arranged, session.changed, session.reported, state.viewing.restyled)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        session, track = self._state.session, self._state.session.focus
        if track is None or not self.isVisible():
            self._subject = ()
            return
        materials = [(other.result, other.phase, other.cut_count) for other in session.across_materials]
        previous, self._subject = self._subject, (track.result, materials, self._state.viewing.theme)
        if self._subject != previous and (html := self._page(track)) != self._html:
            self._html, scrolled = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(scrolled)

    def _page(self, track: Track) -> str:
        result, session = track.result, self._state.session
        settled = track.phase in _SETTLED
        title = objective_text(result) if result.layouts else "Nothing placed" if settled else track.phase.value
        ended = [other.result for other in session.across_materials if other.phase in _SETTLED]
        sections = {
            "": list(_figures(track)) if result.layouts or settled else [],
            "Left out": [row for other in ended for row in _left_out(other, len(session.boards) > 1)],
            "Cutting": list(_cutting(track)),
            "Sheets" if result.instance.dimension == 2 else "Containers": list(_containers(result)),
            "Materials": [_material(other) for other in session.across_materials] * (len(session.boards) > 1),
            "Notes": [("", note) for note in result.instance.notes[:_MOST_LISTED]],
        }
        body = "".join(self._section(name, rows) for name, rows in sections.items() if rows)
        return f'<p style="font-size:x-large; font-weight:bold; margin:0 0 6px">{escape(capital(title))}</p>{body}'

    def _section(self, name: str, rows: list[Row]) -> str:
        chrome = chrome_of(self._state.viewing.theme)
        colour = chrome.warning if name == "Left out" else chrome.text
        heading = f'<p style="font-weight:bold; color:{colour}; margin:14px 0 3px">{name}</p>' * bool(name)
        cells = "".join(_row_html(key, text, chrome.muted) for key, text in rows)
        return f'{heading}<table width="100%" cellspacing="0" cellpadding="2">{cells}</table>'


def _row_html(key: str, text: str, muted: str) -> str:
    """A row with only one of the two runs across."""
    width = 'width="38%"' if key and text else 'colspan="2"'
    left = f'<td {width} style="color:{muted}">{escape(key)}</td>' if key else ""
    right = f"<td {width * (not key)}>{escape(text)}</td>" if text else ""
    return f"<tr>{left}{right}</tr>"


def _figures(track: Track) -> Iterator[Row]:
    result = track.result
    yield "Placed", f"{result.placed:,} of {counted(result.instance.piece_count, 'piece')}"
    yield "Used", percent_text(result.utilisation)
    if bound_text(result):
        yield "Bound", "reached: no layout is better" if result.optimal else f"none can beat {bound_text(result)}"
    if result.gap:
        yield "Gap", percent_text(result.gap)
    if track.phase is not Phase.BY_HAND:
        yield "Time", seconds_text(result.seconds)
        if result.effort is not None and result.threads and not track.busy:
            how = f"effort {result.effort}, seed {result.seed}, {counted(result.threads, 'thread')}"
            yield "To repeat", how


def _left_out(result: Result, one_of_several: bool) -> Iterator[Row]:
    material = f" of {name}" if one_of_several and (name := "".join(result.instance.materials)) else ""
    by_reason: dict[str, list[Unplaced]] = {}
    for entry in result.unplaced:
        by_reason.setdefault(entry.reason, []).append(entry)
    for reason, entries in by_reason.items():
        yield f"{counted(sum(entry.count for entry in entries), 'piece')}{material}: {reason}", ""
        for item, count, _ in entries[:_MOST_LISTED]:
            yield "", description(result.instance, item) + f" ({count:,} of them)" * (count > 1)
        yield from _rest(len(entries))


def _cutting(track: Track) -> Iterator[Row]:
    if not track.cut_count:
        return
    result, instance = track.result, track.instance
    plans = [(pattern, cut_plan(result, pattern.layouts[0])) for pattern in patterns_of(result.layouts)]
    unit = f" {instance.unit}" if instance.unit else ""
    if len(plans) < len(result.layouts):
        yield "Patterns", f"{len(plans):,}"
    if not instance.is_bars:
        yield "Stages", str(max(plan.stages for _, plan in plans))
    yield "Cuts", f"{track.cut_count:,}"
    if not instance.is_bars:
        length = sum(len(pattern.layouts) * plan.length for pattern, plan in plans)
        yield "Cut length", f"{float(instance.length(length)):,.0f}{unit}"
    pattern, plan = max(plans, key=lambda found: found[1].largest_offcut)
    if plan.offcuts:
        place = (
            f"in pattern {pattern.name}"
            if len(plans) < len(result.layouts)
            else f"on {instance.holder} {pattern.layouts[0] + 1}"
        )
        yield "Largest offcut", f"{panel_text(result, plan.offcuts[0])}{unit}, {place}"
    for tape, edges, tape_length, _ in tape_totals([result]):
        yield tape, f"{float(tape_length):,.0f}{unit} of tape on {counted(edges, 'edge')}"


def _containers(result: Result) -> Iterator[Row]:
    instance = result.instance
    if instance.dimension == 2 and len(patterns := patterns_of(result.layouts)) < len(result.layouts):
        for pattern in patterns[:_MOST_LISTED]:
            layout = result.layouts[pattern.layouts[0]]
            size = size_text(instance.containers[layout.container].size, instance.unit)
            yield pattern.title, f"{size}, {percent_text(Result(instance, (layout,)).utilisation)}"
        yield from _rest(len(patterns))
        return
    for index, layout in enumerate(result.layouts[:_MOST_LISTED]):
        kind, extent = instance.containers[layout.container], result.extent(index)
        load = balance(instance, layout.boxes) if instance.dimension == 3 else None
        if instance.goal == "bins" or load:
            name = kind.name or size_text(kind.size, instance.unit)
            share = percent_text(Result(instance, (layout,)).utilisation)
            yield f"{index + 1}. {name}", f"{len(layout.boxes):,} placed, {share}"
        if load:
            along, across, up = (place / side for place, side in zip(load.centre, extent, strict=True))
            yield "Weight", weight_of_limit(instance, load.weight, kind.payload)
            yield "Centre of gravity", f"{along:.0%} along, {across:.0%} across, {up:.0%}\N{NO-BREAK SPACE}up"
            for support in support_loads(instance, layout.container, load):
                yield support.name, weight_of_limit(instance, support.load, support.limit)
            if not is_loaded_from_above(instance, layout.container):
                yield floor_length(instance, layout.boxes)
        yield from (("", caution) for caution in cautions(instance, layout))
    if instance.goal == "bins":
        yield from _rest(len(result.layouts))


def _material(track: Track) -> Row:
    name = "".join(track.instance.materials) or "No material"
    return name, headline(track.best) if track.best.layouts else track.phase.value


def _rest(count: int) -> Iterator[Row]:
    if count > _MOST_LISTED:
        yield "", f"and {count - _MOST_LISTED:,} more, which an export lists"
