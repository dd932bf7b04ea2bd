"""A table's rows as records: their lengths as typed, and the other fields of an item or a container."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from packviz.formats.lengths import Measure
from packviz.formats.lists.cells import Cells
from packviz.formats.lists.findings import Findings, Skipped
from packviz.formats.lists.mapping import column_name
from packviz.formats.lists.shape import whole_size_order
from packviz.formats.lists.sorting import RowSorter
from packviz.formats.lists.tables import is_comment, is_heading
from packviz.formats.lists.words import folded, is_blank, mentions, says, section
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import Row
from packviz.model.errors import InputError
from packviz.model.numbers import Number, exact
from packviz.model.words import counted


@dataclass(slots=True)
class Record:
    row: Row
    sheet: str
    is_stock: bool
    size: list[Measure]
    thickness: Measure | None
    material: str
    fields: dict[str, Any]

    def skipped(self, reason: str) -> Skipped:
        return Skipped(self.row.number, self.row.text, reason, self.sheet)


class RecordReader:
    def __init__(self, cells: Cells, axes: list[str], dimension: int, sheet: str, findings: Findings) -> None:
        self.cells, self.axes, self.dimension, self.sheet, self.findings = cells, axes, dimension, sheet, findings
        self.sorter = RowSorter(cells.table, cells.roles, axes, findings)
        self.order = whole_size_order(cells.table, cells.roles, dimension)
        grains = {cells.text(row, "grain") for row in cells.table.rows} if "grain" in cells.roles else set()
        self.has_horizontal = any(folded(grain) in ("horizontal", "h") for grain in grains)
        self.puzzling: set[str] = set()
        self.uncounted: list[int] = []

    def records(self, order: str | None) -> list[Record]:
        table, records = self.cells.table, []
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
                heading = self._material_heading(row) or heading
            else:
                records.append(found)
        if self.uncounted:
            rows = f"{counted(len(self.uncounted), 'row')} (the first is row {self.uncounted[0]})"
            self.findings.warn(f"The quantity is empty in {rows}, and is taken as 1.")
        if units := self.cells.weight_units:
            self.findings.warn(f"Weights in {', '.join(sorted(units))} were converted to kg; give --payload in kg too.")
        return records

    def _material_heading(self, row: Row) -> str:
        """A line such as `18 mm plywood` names the material of the rows under it."""
        if "material" in self.cells.roles or self.dimension == 3 or not is_heading(row) or is_comment(row):
            return ""
        text, words = row.text, folded(row.text)
        if len(text) > 60 or not (mentions(text, section("cells")["wood"]) or words.startswith("material")):
            return ""
        return text.partition(":")[2].strip() or text.rstrip(": ")

    def _record(self, row: Row, heading: str) -> Record | str:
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
        if self.axes == ["size"] and len(size) == 3:
            size = [size[at] for at in self.order]
            if self.dimension == 2:
                thickness = size.pop()
                self.findings.warn("The least of the three numbers in a size is taken as the thickness.")
        elif len(size) > self.dimension == 2:  # a section such as 2x4, and a length
            thickness = size.pop(0 if size[0].amount <= size[1].amount else 1)
            size.reverse()
        if len(size) != self.dimension:
            raise cells.fault(self.axes[0], f"{self.dimension} lengths are needed, and there are {len(size)}")
        if count is None and not is_stock and "count" in cells.roles:
            self.uncounted.append(row.number)
        fields = self._stock_fields(row) if is_stock else self._item_fields(row, count or 1)
        fields.update(name=cells.name(row, "name"), count=count or (None if is_stock else 1))
        material = " ".join(f"{cells.name(row, 'material')} {grade}".split()) if self.dimension == 2 else ""
        if is_stock and not cells.table.is_stock and not self.sorter.zero_is_stock:
            self.findings.warn("Rows that are marked as stock are taken as sheets or containers, and not as parts.")
        if heading:
            self.findings.warn("The headings between the rows are taken as the names of materials.")
        return Record(row, self.sheet, is_stock, size, thickness, material or heading, fields)

    def _thickness(self, row: Row) -> tuple[Measure | None, str]:
        """It only tells materials apart, so one that is no length, such as `16 gauge`, serves as text."""
        try:
            found = self.cells.lengths(row, "thickness") if self.dimension == 2 else []
        except InputError:
            return None, self.cells.text(row, "thickness")
        if found and found[0].amount < 0:
            raise self.cells.fault("thickness", "a length must be above zero")
        return found[0] if found and found[0].amount else None, ""

    def _stock_fields(self, row: Row) -> dict[str, Any]:
        cells = self.cells
        payload = cells.weight(row, "payload") or cells.weight(row, "max_load")
        if payload is None and self.dimension == 3 and (weight := cells.weight(row, "weight")):
            if cells.table.is_stock:
                self.findings.warn("The containers' weight is taken as their own, and not as a payload.")
            else:
                self.findings.warn("The weight in a container's row is taken as its payload.")
                payload = weight
        return {"cost": cells.amount(row, "cost"), "payload": payload}

    def _item_fields(self, row: Row, count: Number) -> dict[str, Any]:
        cells = self.cells
        weight = cells.weight(row, "weight")
        if weight is None and (total := cells.weight(row, "total_weight")):
            weight = exact(Fraction(-(-total * 10**6 // count), 10**6))
        fields = {"rotation": self._rotation(row), "weight": weight or 0, "value": cells.amount(row, "value")}
        if self.dimension == 3:
            bears_nothing = cells.flag(row, "stackable") is False or cells.flag(row, "fragile")
            fields["max_load"] = 0 if bears_nothing else cells.weight(row, "max_load")
        return fields

    def _rotation(self, row: Row) -> str | tuple[str, ...]:
        cells = self.cells
        if cells.roles.keys().isdisjoint(("rotate", "grain", "fixed", "upright", "tilt")):
            return "any"
        stated = [self._by_rotate(row), self._by_grain(row), "none" if cells.flag(row, "fixed") else "any"]
        if self.dimension == 3 and (cells.flag(row, "upright") or cells.flag(row, "tilt") is False):
            stated.append("upright")
        return next((rule for rule in (("yx",), "none", "upright") if rule in stated), "any")

    def _by_rotate(self, row: Row) -> str:
        if "rotate" not in self.cells.roles:
            return "any"
        cell = self.cells.text(row, "rotate")
        for meaning, rule in (("any", "any"), ("fixed", "none"), ("upright", "upright")):
            if says(cell, meaning):
                return rule
        try:
            return "none" if self.cells.flag(row, "rotate") is False else "any"
        except InputError:
            return self._unknown_rule(row, "rotate")

    def _unknown_rule(self, row: Row, role: str) -> str:
        if role not in self.puzzling:
            self.puzzling.add(role)
            cell, column = quoted(self.cells.text(row, role)), column_name(self.cells.table, self.cells.roles[role])
            self.findings.warn(f"Parts with a word that is not known, such as {cell}, under {column} are not turned.")
        return "none"

    def _by_grain(self, row: Row) -> str | tuple[str, ...]:
        cell = self.cells.text(row, "grain")
        if is_blank(cell) or says(cell, "any") or says(cell, "no"):
            return "any"
        if self.dimension == 3:
            if says(cell, "fixed") or says(cell, "upright") or says(cell, "vertical"):
                return "none" if says(cell, "fixed") else "upright"
        elif says(cell, "across") or (says(cell, "vertical") and self.has_horizontal):
            is_first = self.axes[0] == "width" and says(cell, "across")
            return "none" if is_first else ("yx",)
        elif says(cell, "vertical"):
            self.findings.warn(
                "Parts with a vertical grain are not turned, so it runs along the sheet's second size. If the sheet's "
                "grain runs along its longer side, give that side second, as in 1220x2440."
            )
            return "none"
        elif any(says(cell, meaning) for meaning in ("along", "yes", "marks")):
            self.findings.warn("Parts with a grain are not turned: their first size lies along the sheet's first size.")
            return "none"
        return self._unknown_rule(row, "grain")
