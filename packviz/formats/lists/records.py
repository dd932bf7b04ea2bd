"""A table's rows as records: their lengths as typed, and the other fields of an item or a container."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from packviz.formats.lengths import Measure
from packviz.formats.lists.cells import Cells
from packviz.formats.lists.findings import Findings, Skipped
from packviz.formats.lists.headings import WEIGHTS
from packviz.formats.lists.shape import whole_size_order
from packviz.formats.lists.sorting import HEADING, RowSorter
from packviz.formats.lists.tables import is_comment, is_heading
from packviz.formats.lists.turning import Turning
from packviz.formats.lists.words import folded, mentions, section
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact
from packviz.model.words import counted

_GAUGE = re.compile(r'(?<![\d.,x×*])(?:[1-4]?\d(?:[.,]\d)? ?(?:mm|мм|毫米|厘(?!米))|(?<!\d )[1-7]/[248] ?(?:"|in\b))')
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(slots=True)
class Record:
    row: CellRow
    sheet: str
    is_stock: bool
    size: list[Measure]
    thickness: Measure | None
    material: str
    finish: str
    fields: dict[str, Any]

    def skipped(self, reason: str) -> Skipped:
        return Skipped(self.row.number, self.row.text, reason, self.sheet)


class RecordReader:
    def __init__(
        self, cells: Cells, axes: list[str], dimension: int, sheet: str, findings: Findings, *, guesses_thickness: bool
    ) -> None:
        self.guesses_thickness = guesses_thickness
        self.cells, self.axes, self.dimension, self.sheet, self.findings = cells, axes, dimension, sheet, findings
        self.sorter = RowSorter(cells.table, cells.roles, axes, findings)
        self.order = whole_size_order(cells.table, cells.roles, dimension)
        self.turning = Turning(cells, axes, dimension, findings)
        self.uncounted: list[int] = []

    def records(self, order: str | None) -> list[Record]:
        table = self.cells.table
        records: list[Record] = []
        heading = self._material_heading(table.preamble[-1]) if table.preamble else ""
        for row in table.rows:
            if order is not None and folded(self.cells.text(row, "order")) != folded(order):
                continue
            try:
                found = self.sorter.reason_to_skip(row) or self._record(row, heading)
            except InputError as error:
                self.findings.unreadable.append(Skipped(row.number, row.text, str(error), self.sheet))
                continue
            if isinstance(found, str):
                self.findings.skipped.append(Skipped(row.number, row.text, found, self.sheet))
                if named := self._material_heading(row):
                    heading = named
                elif heading and found == HEADING:
                    self.findings.warn("A heading that is not known as a material leaves the one above it in force.")
            elif records and self._shares_box(records[-1], found):
                self.findings.skipped.append(found.skipped("it is packed in the same box as the row above"))
            else:
                records.append(found)
        if self.uncounted:
            rows = f"{counted(len(self.uncounted), 'row')} (the first is row {self.uncounted[0]})"
            self.findings.warn(f"The quantity is empty in {rows}, and is taken as 1.")
        if units := self.cells.weight_units:
            self.findings.warn(f"Weights in {', '.join(sorted(units))} were converted to kg; give --payload in kg too.")
        return records

    def _shares_box(self, above: Record, record: Record) -> bool:
        """A weight that is not merely repeated, as in merged cells, is added to the box."""
        number = self.cells.text(record.row, "box_numbers")
        is_alike = record.size == above.size and record.fields["count"] == above.fields["count"]
        if (
            not number
            or not is_alike
            or record.is_stock
            or above.is_stock
            or number != self.cells.text(above.row, "box_numbers")
        ):
            return False
        if any(self.cells.text(record.row, role) != self.cells.text(above.row, role) for role in WEIGHTS):
            above.fields["weight"] += record.fields["weight"]
        return True

    def _material_heading(self, row: CellRow) -> str:
        """A line such as `18 mm plywood` names the material of the rows under it."""
        if "material" in self.cells.roles or self.dimension == 3 or not is_heading(row) or is_comment(row):
            return ""
        text, words = row.text, folded(row.text)
        is_labelled = words.startswith(("material", "materiau", "matiere", "материал", "材料", "材质"))
        if len(text) > 60 or not (is_labelled or mentions(text, section("cells")["wood"]) or _names_gauge(words)):
            return ""
        return text.partition(":")[2].strip() or text.rstrip(": ")

    def _record(self, row: CellRow, heading: str) -> Record | str:
        """The record, or the reason why the row is none."""
        cells, is_stock = self.cells, self.sorter.is_stock(row)
        if cells.flag(row, "enabled") is False or cells.flag(row, "disabled"):
            return "it is switched off"
        count = cells.count(row)
        if count == 0:
            return "its quantity is 0"
        size = [side for axis in self.axes for side in cells.lengths(row, axis)]
        if not any(side.amount for side in size):
            return "its size is 0"
        thickness, grade = self._thickness(row)
        is_guessed = self.guesses_thickness
        if self.axes == ["size"] and len(size) == len(self.order):
            size = [size[at] for at in self.order]
        if self.axes == ["size"] and len(size) == 3:
            if self.dimension == 2:
                thickness, is_guessed = size.pop(), True
                self.findings.warn("The least of the three numbers in a size is taken as the thickness.")
        elif len(size) > self.dimension == 2:  # a section such as 2x4, and a length
            thickness = size.pop(0 if size[0].amount <= size[1].amount else 1)
            size.reverse()
        if len(size) != self.dimension:
            raise cells.fault(self.axes[0], f"{self.dimension} lengths are needed, and there are {len(size)}")
        if is_guessed and thickness:
            size, thickness = self._laid_flat(size, thickness)
        if count is None and not is_stock and "count" in cells.roles:
            self.uncounted.append(row.number)
        fields = self._stock_fields(row) if is_stock else self._item_fields(row, count or 1)
        fields.update(name=cells.name(row, "name"), count=count or (None if is_stock else 1))
        material = " ".join(f"{cells.name(row, 'material')} {grade}".split()) if self.dimension == 2 else ""
        if is_stock and not cells.table.is_stock and not self.sorter.zero_is_stock:
            self.findings.warn("Rows that are marked as stock are taken as sheets or containers, and not as parts.")
        if heading:
            self.findings.warn("The headings between the rows are taken as the names of materials.")
        return Record(
            row, self.sheet, is_stock, size, thickness, material or heading, cells.name(row, "finish"), fields
        )

    def _laid_flat(self, size: list[Measure], thickness: Measure) -> tuple[list[Measure], Measure]:
        """In a list of bounding boxes, each panel is thin along the axis that it stands across."""
        at = min(range(2), key=lambda at: size[at].amount)
        if size[at].unit != thickness.unit or not 0 < 2 * size[at].amount < thickness.amount:
            return size, thickness
        self.findings.warn("The thin side differs from row to row, so each row's least size is taken as its thickness.")
        return [size[1 - at], thickness], size[at]

    def _thickness(self, row: CellRow) -> tuple[Measure | None, str]:
        """It only tells materials apart, so one that is no length, such as `16 gauge`, serves as text."""
        try:
            found = self.cells.lengths(row, "thickness") if self.dimension == 2 else []
        except InputError:
            if _DATE.match(text := self.cells.text(row, "thickness")):
                raise self.cells.fault("thickness", f"{quoted(text)} is a date; type a fraction as 0 3/4") from None
            return None, text
        if found and found[0].amount < 0:
            raise self.cells.fault("thickness", "a length must be above zero")
        return found[0] if found and found[0].amount else None, ""

    def _stock_fields(self, row: CellRow) -> dict[str, Any]:
        cells = self.cells
        payload = cells.weight(row, "payload") or cells.weight(row, "max_load")
        if payload is None and self.dimension == 3 and (weight := cells.weight(row, "weight")):
            if cells.table.is_stock:
                self.findings.warn("The containers' weight is taken as their own, and not as a payload.")
            else:
                self.findings.warn("The weight in a container's row is taken as its payload.")
                payload = weight
        return {"cost": cells.amount(row, "cost"), "payload": payload}

    def _item_fields(self, row: CellRow, count: Number) -> dict[str, Any]:
        cells = self.cells
        weight = cells.weight(row, "weight")
        if weight is None and (total := cells.weight(row, "total_weight")):
            weight = exact(Fraction(-(-total * 10**6 // count), 10**6))
        fields = {"rotation": self.turning.rotation(row), "weight": weight or 0, "value": cells.amount(row, "value")}
        if self.dimension == 3:
            bears_nothing = cells.flag(row, "stackable") is False or cells.flag(row, "fragile")
            fields["max_load"] = 0 if bears_nothing else cells.weight(row, "max_load")
        return fields


def _names_gauge(heading: str) -> bool:
    """`HDF 3 mm` does, and `Base unit 600 mm` and `Kerf 3 mm` do not."""
    return _GAUGE.search(heading) is not None and not mentions(
        heading, (*section("headings")["saw"], *section("headings")["fittings"], *section("roles")["rule"])
    )
