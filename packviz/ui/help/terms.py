"""The glossary's entries."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from typing import NamedTuple

from packviz.model.bundled import RESOURCES


class GlossaryEntry(NamedTuple):
    group: str
    term: str
    other_names: tuple[str, ...]
    meaning: str


@cache
def entries() -> tuple[GlossaryEntry, ...]:
    groups = tomllib.loads((RESOURCES / "glossary.toml").read_text(encoding="utf-8"))
    named = ((group, key.split(" | "), meaning) for group, terms in groups.items() for key, meaning in terms.items())
    return tuple(GlossaryEntry(group, names[0], tuple(names[1:]), meaning) for group, names, meaning in named)


def look_up(label: str) -> GlossaryEntry | None:
    """The entry with the longest name that appears in `label`, such as a column's title."""
    names = [(name, entry) for entry in entries() for name in (entry.term, *entry.other_names)]
    found = [(name, entry) for name, entry in names if re.search(rf"\b{re.escape(name)}s?\b", label, re.IGNORECASE)]
    return max(found, key=lambda match: len(match[0]))[1] if found else None


def meaning(term: str) -> str:
    entry = look_up(term)
    return entry.meaning if entry else ""
