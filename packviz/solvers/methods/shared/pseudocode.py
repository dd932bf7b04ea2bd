"""A method's pseudo-code, whose lines have keys, so that steps and rounds can point into it without counting.

A line whose key is the name of a term shows that term's value, and is the current line when the term decided.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from packviz.model.search import Round
from packviz.model.step import Step


class Pseudocode:
    def __init__(self, lines: Mapping[str, str]) -> None:
        self.lines = tuple(lines.values())
        self._numbers = {key: number for number, key in enumerate(lines)}

    def for_step(self, step: Step, values: Mapping[str, str], otherwise: str = "place") -> Step:
        """The step, at the line of its decisive term or else at `otherwise`. Values that have no line are left out."""
        decisive = [term.name for term in step.terms if term.decisive and term.name in self._numbers]
        values = {**{term.name: term.text for term in step.terms}, **values}
        return replace(step, line=self._numbers[decisive[0] if decisive else otherwise], values=self._beside(values))

    def for_round(self, found: Round, current: str, values: Mapping[str, str]) -> Round:
        return replace(found, line=self._numbers[current], values=self._beside(values))

    def _beside(self, values: Mapping[str, str]) -> dict[int, str]:
        return {self._numbers[key]: text for key, text in values.items() if key in self._numbers}


def look_ahead_lines(which: str, finish: str) -> dict[str, str]:
    """The lines that turn a greedy loop into one that looks ahead."""
    return {
        "shortlist": f"  for {which}:",
        "finish": f"    make it on a copy, and finish that {finish}",
        "stop": "    if the copy is full, or has every piece: return it",
        "Look-ahead": "  take the action whose finish packs the most, the earlier on a tie",
    }
