"""The common sheets of labels. Their labels are centred on the page, and touch above and below."""

from __future__ import annotations

from typing import NamedTuple

from packviz.model.errors import InputError

_A4, _LETTER = (210, 297), (215.9, 279.4)


class LabelSheet(NamedTuple):
    """Lengths are in millimetres. `gap` lies between two columns."""

    title: str
    page: tuple[float, float]
    label: tuple[float, float]
    columns: int
    rows: int
    gap: float


LABEL_SHEETS = {
    "l7160": LabelSheet("A4, 21 of 63.5 × 38.1 mm (L7160)", _A4, (63.5, 38.1), 3, 7, 2.54),
    "l7159": LabelSheet("A4, 24 of 63.5 × 33.9 mm (L7159)", _A4, (63.5, 33.9), 3, 8, 2.54),
    "l7163": LabelSheet("A4, 14 of 99.1 × 38.1 mm (L7163)", _A4, (99.1, 38.1), 2, 7, 2.5),
    "3474": LabelSheet("A4, 24 of 70 × 37 mm (3474)", _A4, (70, 37), 3, 8, 0),
    "5160": LabelSheet("Letter, 30 of 2 5/8 × 1 in (5160)", _LETTER, (66.675, 25.4), 3, 10, 3.175),
    "5163": LabelSheet("Letter, 10 of 4 × 2 in (5163)", _LETTER, (101.6, 50.8), 2, 5, 4.7625),
}


def usual_label_sheet(unit: str | None) -> str:
    return "5160" if unit in ("in", "ft") else "l7160"


def label_sheet(name: str | None, unit: str | None) -> LabelSheet:
    key = usual_label_sheet(unit) if name is None else str(name).lower().removeprefix("avery").strip(" -")
    if key not in LABEL_SHEETS:
        raise InputError(f"there is no label sheet {str(name)[:40]!r}; there are: {', '.join(LABEL_SHEETS)}")
    return LABEL_SHEETS[key]
