"""The colours of every picture, as `#rrggbb` strings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

GHOST_FADE = 0.62  # how far a piece that was only tried fades towards the empty container


@lru_cache(maxsize=4096)
def mix(colour: str, other: str, share: float) -> str:
    """`colour` moved towards `other` by this share."""
    channels = zip(rgb(colour), rgb(other), strict=True)
    return "#" + "".join(f"{round(start + (end - start) * share):02x}" for start, end in channels)


def rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


@dataclass(frozen=True)
class Theme:
    name: str
    dark: bool
    background: str
    sheet: str  # an empty container
    ink: str
    muted: str  # secondary text
    rule: str  # faint lines
    accent: str
    outline: str  # around a piece
    label: str  # text on a piece
    space: str
    contact: str
    neighbour: str
    ghost: str
    terms: tuple[str, ...]  # for the terms of a score that no other overlay draws
    palette: tuple[str, ...]  # for items
    series: tuple[str, ...]  # for the lines of a chart


# After Paul Tol's "light" scheme, which stays distinct with the common colour deficiencies and carries dark text.
_HUES = ("#77aadd", "#ee9977", "#eedd88", "#55bb9f", "#ffb3c1", "#a3defa", "#bbcc55", "#b4a0d8")
_PALETTE = (*_HUES, *(mix(hue, "#ffffff", 0.45) for hue in _HUES), *(mix(hue, "#706a66", 0.28) for hue in _HUES))

LIGHT = Theme(
    name="light",
    dark=False,
    background="#ffffff",
    sheet="#f5f6f7",
    ink="#1f2630",
    muted="#626c79",
    rule="#c9cdd3",
    accent="#0b66b2",
    outline="#454e5a",
    label="#161c24",
    space="#0b66b2",
    contact="#c9300e",
    neighbour="#7a2f94",
    ghost="#00775f",
    terms=("#00775f", "#7a2f94", "#946200"),
    palette=_PALETTE,
    series=("#0072b2", "#d55e00", "#009e73", "#b0569a", "#b98600", "#626c79"),
)

DARK = Theme(
    name="dark",
    dark=True,
    background="#1b1f26",
    sheet="#282e37",
    ink="#eef1f5",
    muted="#a0aab8",
    rule="#4a5360",
    accent="#62b3f5",
    outline="#14171c",
    label="#10141a",
    space="#62b3f5",
    contact="#ff5a36",
    neighbour="#e08cff",
    ghost="#4fe3bd",
    terms=("#2fd6a8", "#e08cff", "#f0c03c"),
    palette=tuple(mix(colour, "#282e37", 0.12) for colour in _PALETTE),
    series=("#56b4e9", "#f58b3c", "#35c79d", "#e08fc6", "#ecd24c", "#a0aab8"),
)

# Plans go through black-and-white printers: pale fills, and black for all that must be read.
PAPER = replace(
    LIGHT,
    name="paper",
    sheet="#ffffff",
    ink="#000000",
    muted="#4a4a4a",
    rule="#b4b4b4",
    outline="#000000",
    label="#000000",
    contact="#000000",
    palette=tuple(mix(colour, "#ffffff", 0.5) for colour in _PALETTE),
)


def item_colour(item: int, theme: Theme = LIGHT) -> str:
    """The colour that stays with an item in every pane, table and export."""
    return theme.palette[item % len(theme.palette)]
