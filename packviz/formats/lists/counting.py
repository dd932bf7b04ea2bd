"""Which columns of a packing list count its boxes, and not the goods inside them."""

from __future__ import annotations

from collections.abc import Collection

from packviz.formats.lists.cells import BOX_NUMBERS
from packviz.formats.lists.findings import Findings
from packviz.formats.lists.headings import speaks_of
from packviz.formats.lists.mapping import amounts, column_name, sample
from packviz.formats.lists.tables import ListTable


def settle_counts(table: ListTable, roles: dict[str, int], stated: Collection[str], findings: Findings) -> None:
    """Leaves in `roles` only the columns that the number of boxes follows from. The user's own choices stay."""

    def drop(*names: str) -> None:
        for name in {*names} - {*stated}:
            roles.pop(name, None)

    title = table.title_of(roles["count"]) if "count" in roles else ""
    numbers = (
        [BOX_NUMBERS.fullmatch(cell) for cell in sample(table, roles["box_numbers"])] if "box_numbers" in roles else []
    )
    if not numbers or not all(numbers):
        drop("box_numbers")
    has_ranges = any(number and number[2] for number in numbers)
    counts_goods = "per_box" in stated or speaks_of(title, "goods") or _fills_whole_boxes(table, roles)
    if "count" in stated or speaks_of(title, "boxes") or speaks_of(title, "pallets"):
        drop("per_box")
    elif "box_numbers" in roles and (has_ranges or counts_goods or not title or "box_numbers" in stated):
        drop("per_box", "count")
        findings.warn(
            f"The boxes are counted by their numbers in the column {column_name(table, roles['box_numbers'])}."
        )
    else:
        doubt = next((role for role in ("per_box", "box_numbers") if role in roles and role not in stated), "")
        if doubt and title and not counts_goods:
            count, other = (column_name(table, roles[role]) for role in ("count", doubt))
            findings.warn(
                f"{count} is taken to count boxes. If it counts the goods in them, give {other} the role {doubt}."
            )
        drop("box_numbers", *(() if counts_goods else ("per_box",)))
    if {"count", "per_box"} <= roles.keys():
        pieces, per_box = (column_name(table, roles[role]) for role in ("count", "per_box"))
        findings.warn(f"The number of boxes is {pieces} divided by {per_box}, rounded up.")


def _fills_whole_boxes(table: ListTable, roles: dict[str, int]) -> bool:
    if not {"count", "per_box"} <= roles.keys():
        return False
    pairs = list(zip(amounts(table, roles["count"]), amounts(table, roles["per_box"]), strict=False))
    return bool(pairs) and all(per_box and count % per_box == 0 for count, per_box in pairs)
