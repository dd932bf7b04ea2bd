"""Which parts are of one material, what it is called, and which stock serves it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from packviz.formats.lengths import Measure
from packviz.formats.lists.records import RowMaterial
from packviz.formats.lists.words import folded, words_of
from packviz.model.numbers import Number, decimal_text, exact
from packviz.model.units import length_text

_GAUGE = re.compile(r"(?<![\d.,])(\d{1,2}(?:[.,]\d{1,2})?) ?(?:mm|мм)\b")
_NUMBER = re.compile(r"[\d.]+")


class MaterialKey(NamedTuple):
    name: str
    finish: str
    gauge: Number | None  # in millimetres, where the unit is known


class Materials:
    """Names each material with its finish and thickness. Spellings that differ only in case are one material."""

    def __init__(self, boards: Iterable[RowMaterial], unit: str | None) -> None:
        self.unit = unit
        firsts: dict[MaterialKey, RowMaterial] = {}
        variants: dict[str, set[MaterialKey]] = {}
        for board in boards:
            firsts.setdefault(kind := self.kind(board), board)
            variants.setdefault(kind.name, set()).add(kind)
        finished = {name for name, kinds in variants.items() if len({kind.finish for kind in kinds}) > 1}
        gauged = {name for name, kinds in variants.items() if len({kind.gauge for kind in kinds}) > 1}
        self.names = {
            kind: self._name(first, kind.name in finished, kind.name in gauged) for kind, first in firsts.items()
        }

    def _millimetres(self, thickness: Measure) -> Number:
        unit = thickness.unit or self.unit
        return thickness._replace(unit=unit).to("mm")

    def kind(self, board: RowMaterial) -> MaterialKey:
        gauge = self._millimetres(board.thickness) if board.thickness else None
        return MaterialKey(board.material.casefold(), board.finish.casefold(), gauge)

    def _name(self, board: RowMaterial, with_finish: bool, has_several_gauges: bool) -> str:
        words = [board.material, board.finish if with_finish else ""]
        # Even a lone thickness is named, or parts of another that are added later would share its sheets.
        if board.thickness and (
            has_several_gauges or decimal_text(board.thickness.amount) not in _NUMBER.findall(board.material)
        ):
            amount, unit = board.thickness.amount, board.thickness.unit or self.unit
            words.append(f"{length_text(amount, unit)} {unit}" if unit else f"{decimal_text(amount)} thick")
        return ", ".join(filter(None, words))

    def served_by(self, stock: RowMaterial) -> list[str]:
        """The materials that can be cut from this stock; one empty name when all can."""
        offered = _plain(self.kind(stock))
        served = [label for kind, label in self.names.items() if _suits(offered, _plain(kind))]
        return [""] if len(served) == len(self.names) else served


@lru_cache(maxsize=4096)
def _plain(kind: MaterialKey) -> MaterialKey:
    """`18mm Birch ply`, `Birch ply 18 mm`, and `Birch ply` with a thickness of 18 are all alike."""
    name, gauge = folded(kind.name), kind.gauge
    if named := _GAUGE.search(name):
        name, gauge = name.replace(named[0], " ", 1), exact(float(named[1].replace(",", ".")))
    return MaterialKey("" if name == "stock" else " ".join(words_of(name)) or name.strip(), kind.finish, gauge)


def _suits(offered: MaterialKey, wanted: MaterialKey) -> bool:
    return all(not one or not other or one == other for one, other in zip(offered, wanted, strict=True))
