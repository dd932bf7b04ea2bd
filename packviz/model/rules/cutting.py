"""The rules of a saw."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from packviz.model.numbers import Number
from packviz.model.rules.definition import BARS, SHEETS, InstanceView, Placed, Rule, never
from packviz.model.rules.values import Gap, Margins, OneOf, Size, Switch, Tapes, Whole
from packviz.model.units import length_text, size_text
from packviz.model.words import counted

if TYPE_CHECKING:
    from packviz.model.grid import Ints

EDGES = ("left", "right", "bottom", "top")
# The axes that the first round may divide. Cuts that run along x divide y.
FIRST_AXES = {"x": (1,), "y": (0,), "any": (0, 1)}


def trims_of(rules: Any, container: Any) -> tuple[Number, ...]:
    """The trim of one container, for each of the `EDGES`. A bar has only the first two."""
    trim = rules.trim if container.trim is None else container.trim
    edges = trim if isinstance(trim, tuple) else (trim,) * 4
    return (*edges[:2], 0, 0) if len(container.size) == BARS else edges


def _unfreed(placed: Placed, axis: int, rounds: int | None = None) -> Ints:
    """The pieces that still share a panel after so many rounds, or after any number.

    A round makes every possible cut across one axis, in all the panels at once; the next takes the other axis.
    Cutting early never prevents a later cut, so no order of cuts frees a piece sooner.
    """
    import numpy as np

    lows, highs = placed.lows, placed.highs + placed.instance.grid.kerf
    # Ranks keep the order of the coordinates, and are small enough to give each panel a range of its own.
    ranks = [np.unique([lows[:, a], highs[:, a]], return_inverse=True)[1].reshape(2, -1) for a in (0, 1)]
    pieces, panel = np.arange(len(lows)), placed.layouts
    done = idle_rounds = 0
    while len(pieces) and idle_rounds < 2 and done != rounds:
        start, end = ranks[axis][:, pieces] + panel * 2 * len(lows)
        order = np.argsort(start, kind="stable")
        opens = np.append(True, start[order][1:] >= np.maximum.accumulate(end[order])[:-1])
        idle_rounds = idle_rounds + 1 if opens.sum() == len(np.unique(panel)) else 0
        panel = np.cumsum(opens)
        shared = np.bincount(panel)[panel] > 1
        pieces, panel = pieces[order][shared], panel[shared]
        axis, done = 1 - axis, done + 1
    return pieces


def _guillotine_faults(placed: Placed) -> Iterator[str]:
    for piece in _unfreed(placed, 0)[:1].tolist():
        yield f"no edge-to-edge cut frees {placed.name(piece)}"


def _stage_faults(placed: Placed) -> Iterator[str]:
    rules = placed.instance.rules
    unfreed = [_unfreed(placed, axis, rules.stages).tolist() for axis in FIRST_AXES[rules.first_cut]]
    # Each layout may begin in its own direction.
    examples = [dict(zip(placed.layouts[pieces].tolist(), pieces, strict=True)) for pieces in unfreed]
    first = "" if rules.first_cut == "any" else f", the first along {rules.first_cut}"
    for layout, piece in examples[0].items():
        if layout in examples[-1]:
            yield f"{placed.name(piece)} is not free after {counted(rules.stages, 'stage')}{first}"


def _kerf_line(instance: InstanceView, kerf: Number) -> str:
    return f"Kerf: {length_text(kerf, instance.unit)}." if kerf else "No kerf is allowed for."


def _trim_words(instance: InstanceView, trim: Any) -> str:
    if not isinstance(trim, tuple):
        return f"{length_text(trim, instance.unit)} off {'each end' if instance.sides == BARS else 'every edge'}"
    edges = zip(EDGES[: 2 * instance.sides], trim, strict=False)
    return ", ".join(f"{length_text(width, instance.unit)} off the {edge}" for edge, width in edges if width)


def _trim_line(instance: InstanceView, trim: Any) -> str:
    return f"Trim: {words}, the kerf included." if trim and (words := _trim_words(instance, trim)) else ""


def _own_trim_line(instance: InstanceView, trim: Any) -> str:
    if trim is None or trim == instance.rules.trim:
        return ""
    return f"trim {words}" if trim and (words := _trim_words(instance, trim)) else "no trim"


def _first_cut_line(instance: InstanceView, way: str) -> str:
    if way == "any" or not instance.rules.stages:
        return ""
    return f"The first cuts run {'from left to right' if way == 'x' else 'from bottom to top'} in the diagrams."


def _banding_line(instance: InstanceView, tapes: tuple[str | None, ...] | None) -> str:
    """`Oak: 2 L, 1 W`, for both edges along the length and one along the width."""
    if tapes is None:
        return ""
    words = []
    for tape in filter(None, dict.fromkeys(tapes)):
        edges = (tapes[:2].count(tape), "L"), (tapes[2:].count(tape), "W")
        words.append(f"{tape}: " + ", ".join(f"{count} {side}" for count, side in edges if count))
    return "; ".join(words)


KERF = Rule(
    "kerf",
    "job",
    Gap(),
    "Kerf",
    "The least gap between parts.",
    (BARS, SHEETS),
    default=0,
    option=True,
    common=True,
    synonyms="blade gap spacing",
    version=1,
    binds=never,
    line=_kerf_line,
)
TRIM = Rule(
    "trim",
    "job",
    Margins(),
    "Trim",
    "The unusable margin of a sheet: one length, or left, right, bottom, top.",
    (BARS, SHEETS),
    default=0,
    option=True,
    common=True,
    synonyms="margin",
    version=1,
    binds=never,
    line=_trim_line,
)
GUILLOTINE = Rule(
    "guillotine",
    "job",
    Switch(),
    "Guillotine cuts",
    "Whether all cuts run edge to edge.",
    (SHEETS,),
    default=False,
    option=True,
    common=True,
    version=1,
    check=_guillotine_faults,
)
STAGES = Rule(
    "stages",
    "job",
    Whole(1, 99),
    "Stages",
    "The most rounds of parallel edge-to-edge cuts, each across the last.",
    (SHEETS,),
    blank="any",
    option=True,
    synonyms="levels rounds",
    implies="guillotine",
    check=_stage_faults,
    line=lambda _, stages: f"No sheet takes more than {counted(stages, 'stage')}." if stages else "",
)
FIRST_CUT = Rule(
    "first_cut",
    "job",
    OneOf({"any": "either", "x": "along x", "y": "along y"}),
    "First cut",
    "With stages: the side of the sheet along which the first cuts run; x is its first length.",
    (SHEETS,),
    default="any",
    option=True,
    needs="stages",
    binds=lambda instance: instance.rules.stages is not None,
    line=_first_cut_line,
)
MIN_OFFCUT = Rule(
    "min_offcut",
    "job",
    Size((1, 2), is_least=True),
    "Least offcut",
    "The least size of an offcut that is worth keeping, such as 300x100.",
    (BARS, SHEETS),
    blank="auto",
    option=True,
    binds=never,
    line=lambda instance, size: f"Offcuts are listed from {size_text(size, instance.unit)}." if size else "",
)
OWN_TRIM = Rule(
    "trim",
    "container",
    Margins(),
    "Own trim",
    "The margin of this size of stock, in place of the job's: one length, or left, right, bottom, top.",
    (BARS, SHEETS),
    blank="as job",
    binds=never,
    line=_own_trim_line,
)
OFFCUT = Rule(
    "offcut",
    "container",
    Switch(),
    "Offcut",
    "Left from an earlier job: there is one, it costs nothing and it needs no trim, unless you say otherwise.",
    (BARS, SHEETS),
    default=False,
    synonyms="remnant",
    binds=never,
    line=lambda _, is_offcut: "offcut from stock" if is_offcut else "",
)
BANDING = Rule(
    "banding",
    "item",
    Tapes(),
    "Banding",
    "The tape on the two edges along its length, then on the two along its width; - for none. One name bands all four.",
    (SHEETS,),
    blank="none",
    common=True,
    synonyms="edging edges edgebanding",
    binds=never,
    line=_banding_line,
)

RULES = (KERF, TRIM, GUILLOTINE, STAGES, FIRST_CUT, MIN_OFFCUT, OWN_TRIM, OFFCUT, BANDING)
