"""A table's rows as records: their lengths as typed, and the other fields of an item or a container.

Each field is read for all rows at once, by `CellReader.each`, and rows with equal cells share the objects that come of
them. So nothing in a record is changed in place.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import repeat
from operator import add
from typing import Any, NamedTuple

from packviz.formats.lengths import Measure
from packviz.formats.lists.cells import CellReader, label, rounded_up
from packviz.formats.lists.content import is_comment, is_heading
from packviz.formats.lists.counting import COUNT_ROLES
from packviz.formats.lists.edges import EDGE_ROLES, banding
from packviz.formats.lists.findings import Findings, Skipped, row_list
from packviz.formats.lists.headings import WEIGHTS
from packviz.formats.lists.rotation import RotationReader
from packviz.formats.lists.row_kinds import HEADING, RowSorter
from packviz.formats.lists.shape import whole_size_order
from packviz.formats.lists.words import folded, mentions, says, section
from packviz.formats.source import quoted
from packviz.formats.tables.sheet import CellRow, is_error
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.units import length_text

_GAUGE = re.compile(r'(?<![\d.,x×*])(?:[1-4]?\d(?:[.,]\d)? ?(?:mm|мм|毫米|厘(?!米))|(?<!\d )[1-7]/[248] ?(?:"|in\b))')
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
# The roles that each group of fields is read from.
_BOARD_ROLES = ("material", "finish", "section", "thickness", "unit")
_ITEM_ROLES = (*WEIGHTS, "weight_unit", "value", "stackable", "fragile", "stop", "floor", *EDGE_ROLES)
_STOCK_ROLES = (*WEIGHTS, "weight_unit", "cost", "category", "name", "offcut", "trim", "unit")

Size = tuple[Measure, ...]


class RowMaterial(NamedTuple):
    """What a part is cut from, as its row says it."""

    material: str = ""
    finish: str = ""
    thickness: Measure | None = None


@dataclass(slots=True)
class Record:
    row: CellRow
    sheet: str
    is_stock: bool
    size: Size
    board: RowMaterial
    count: Any  # as typed, so perhaps no whole number; None for stock without a limit
    name: str
    code: str
    rotation: str | tuple[str, ...]
    fields: dict[str, Any]  # further keywords of Item or Container

    def skipped(self, reason: str) -> Skipped:
        return Skipped(self.row.number, self.row.text, reason, self.sheet)


class RecordReader:
    """`guesses_thickness` says that no heading named the thickness, so it may be any of a row's sides."""

    def __init__(
        self,
        cells: CellReader,
        axes: list[str],
        dimension: int,
        sheet: str,
        findings: Findings,
        *,
        guesses_thickness: bool,
    ) -> None:
        self.guesses_thickness = guesses_thickness
        self.cells, self.axes, self.dimension, self.sheet, self.findings = cells, axes, dimension, sheet, findings
        self.rows = cells.table.rows
        self.sorter = RowSorter(cells.table, cells.roles, axes, dimension, findings)
        self.order = whole_size_order(cells.table, cells.roles, dimension)
        self.rotations = RotationReader(cells, axes, dimension, findings)

    def records(self, order: str | None) -> list[Record]:
        cells, places = self.cells, self._of_order(order)
        reasons = self.sorter.reasons_to_skip(places, cells.faults)
        headings = self._material_headings(reasons)
        places = [place for place in places if place not in reasons and place not in cells.faults]
        switches = cells.each(places, ("enabled", "disabled", *COUNT_ROLES), self._reason_to_leave)
        reasons |= {place: reason for place, reason in zip(places, switches, strict=True) if reason}
        places = [place for place in places if place not in reasons and place not in cells.faults]
        stock = cells.each(places, ("category", "material"), self.sorter.is_stock)
        found: dict[int, Record] = {}
        for is_stock in set(stock):
            own = [place for place, kind in zip(places, stock, strict=True) if kind == is_stock]
            found |= self._read(own, is_stock, reasons)
        for place, heading in headings.items():
            if record := found.get(place):
                record.board = record.board._replace(material=record.board.material or heading)
                self.findings.warn("The headings between the rows are taken as the names of materials.")
        self.findings.skipped += (self._skipped(place, reason) for place, reason in reasons.items())
        self.findings.unreadable += (self._skipped(place, str(fault)) for place, fault in cells.faults.items())
        records = [found[place] for place in sorted(found)]
        return self._one_for_each_box(records) if "box_numbers" in cells.roles else records

    def _skipped(self, place: int, reason: str) -> Skipped:
        return Skipped(self.rows[place].number, self.rows[place].text, reason, self.sheet)

    def _of_order(self, order: str | None) -> Sequence[int]:
        places: Sequence[int] = range(len(self.rows))
        if order is not None:
            orders = self.cells.each(places, ["order"], lambda row: folded(self.cells.text(row, "order")))
            places = [place for place in places if orders[place] == folded(order)]
            self.findings.other_orders = len(self.rows) - len(places)
        return places

    def _reason_to_leave(self, row: CellRow) -> str:
        if self.cells.flag(row, "enabled") is False or self.cells.flag(row, "disabled"):
            return "it is switched off"
        return "its quantity is 0" if self.cells.count(row) == 0 else ""

    def _read(self, places: list[int], is_stock: bool, reasons: dict[int, str]) -> dict[int, Record]:
        """The records of the parts, or of the stock, by their places. Rows of size 0 are added to `reasons`."""
        cells = self.cells
        counts = cells.each(places, COUNT_ROLES, cells.count)
        sizes, *others = (
            cells.each(places, (axis, "unit"), partial(cells.lengths, role=axis), ()) for axis in self.axes
        )
        for sides in others:
            sizes = list(map(add, sizes, sides))
        boards = cells.each(places, (*_BOARD_ROLES, *self._section_sides), self._board)
        if is_stock:
            rotations: Sequence[Any] = ["any"] * len(places)
            fields = cells.each(places, _STOCK_ROLES, self._stock_fields)
        else:
            by_count = COUNT_ROLES if "total_weight" in cells.roles else ()
            rotations = self.rotations.of_rows(places)
            fields = cells.each(places, (*_ITEM_ROLES, *by_count), self._item_fields)
        names, codes = cells.labels(places, "name"), cells.labels(places, "code")
        rows, stated_counts = [self.rows[place] for place in places], counts
        if not is_stock:
            counts = [count or 1 for count in counts]
        shared = repeat(self.sheet), repeat(is_stock)
        made = map(Record, rows, *shared, sizes, boards, counts, names, codes, rotations, fields)
        records = dict(zip(places, made, strict=True))
        self._check_sizes(records, reasons)
        if None in stated_counts and not is_stock and "count" in cells.roles:
            empty = (place for place, count in zip(places, stated_counts, strict=True) if count is None)
            if numbers := [self.rows[place].number for place in empty if place in records]:
                self.findings.warn(f"The quantity is empty in {row_list(numbers)}, and is taken as 1.")
        if records and is_stock and not cells.table.is_stock and not self.sorter.zero_is_stock:
            self.findings.warn("Rows that are marked as stock are taken as sheets or containers, and not as parts.")
        return records

    def _check_sizes(self, records: dict[int, Record], reasons: dict[int, str]) -> None:
        """Takes out the rows that cannot be read or have the size 0, and puts the sides of the others in order."""
        faults, dimension = self.cells.faults, self.dimension
        is_plain = "size" not in self.axes and not (self.guesses_thickness and "thickness" in self.cells.roles)
        for place, record in records.items():
            size = record.size
            if (is_plain and len(size) == dimension and size[0].amount) or place in faults:
                continue
            if size and not any(side.amount for side in size):
                reasons[place] = "its size is 0"
                continue
            try:
                record.size, record.board = self._arranged(size, record.board)
            except InputError as error:
                faults[place] = error
        for place in (*faults, *reasons):
            records.pop(place, None)

    def _arranged(self, size: Size, board: RowMaterial) -> tuple[Size, RowMaterial]:
        """The sides in the order x, y, z, with a panel's thickness moved to its board."""
        sides, thickness, is_guessed = list(size), board.thickness, self.guesses_thickness
        if self.axes == ["size"] and len(sides) == len(self.order):
            sides = [sides[at] for at in self.order]
        if self.dimension == 1 and len(sides) > 1:
            length = max(sides, key=lambda side: side.amount)
            sides.remove(length)
            return (length,), board._replace(material=_with_section(board.material, sides))
        if len(sides) == 3 and self.dimension == 2 and self.axes == ["size"]:
            thickness, is_guessed = sides.pop(), True
            self.findings.warn("The least of the three numbers in a size is taken as the thickness.")
        elif len(sides) > self.dimension == 2:  # a section such as 2x4, and a length
            thickness = sides.pop(0 if sides[0].amount <= sides[1].amount else 1)
            sides.reverse()
        if len(sides) != self.dimension:
            raise self.cells.fault(self.axes[0], f"{self.dimension} lengths are needed, and there are {len(sides)}")
        if is_guessed and thickness and self.dimension == 2:
            sides, thickness = self._laid_flat(sides, thickness)
        return tuple(sides), board._replace(thickness=thickness)

    def _laid_flat(self, size: list[Measure], thickness: Measure) -> tuple[list[Measure], Measure]:
        """In a list of bounding boxes, each panel is thin along the axis that it stands across."""
        at = min(range(2), key=lambda at: size[at].amount)
        if size[at].unit != thickness.unit or not 0 < 2 * size[at].amount < thickness.amount:
            return size, thickness
        self.findings.warn("The thin side differs from row to row, so each row's least size is taken as its thickness.")
        return [size[1 - at], thickness], size[at]

    def _one_for_each_box(self, records: list[Record]) -> list[Record]:
        """Rows with one box number share that box. Their weights add up, unless merged cells only repeat one."""
        kept, text = records[:1], self.cells.text
        for record in records[1:]:
            above, number = kept[-1], text(record.row, "box_numbers")
            is_alike = (record.size, record.count) == (above.size, above.count) and not (
                record.is_stock or above.is_stock
            )
            if not (is_alike and number and number == text(above.row, "box_numbers")):
                kept.append(record)
                continue
            if any(text(record.row, role) != text(above.row, role) for role in WEIGHTS):
                above.fields = {
                    **above.fields,
                    "weight": above.fields.get("weight", 0) + record.fields.get("weight", 0),
                }
            self.findings.skipped.append(record.skipped("it is packed in the same box as the row above"))
        return kept

    def _material_headings(self, reasons: dict[int, str]) -> dict[int, str]:
        """For each row under a line such as `18 mm plywood`, that material."""
        if "material" in self.cells.roles or self.dimension == 3:
            return {}
        preamble = self.cells.table.preamble
        heading, found = _material_in(preamble[-1]) if preamble else "", {}
        for place in range(len(self.rows)) if reasons or heading else ():
            if place not in reasons:
                found.update({place: heading} if heading else {})
            elif named := _material_in(self.rows[place]):
                heading = named
            elif heading and reasons[place] == HEADING:
                self.findings.warn("A heading that is not known as a material leaves the one above it in force.")
        return found

    @property
    def _section_sides(self) -> list[str]:
        """A bar's other sides only tell which stock it is cut from."""
        sides = ("thickness", "width", "height", "depth", "size") if self.dimension == 1 else ()
        return [role for role in sides if role in self.cells.roles and role not in self.axes]

    def _board(self, row: CellRow) -> RowMaterial:
        cells = self.cells
        if self.dimension == 3:
            return RowMaterial()
        if is_error(material := label(cells.text(row, "material"))):
            raise cells.fault("material", f"{quoted(material)} is an error cell of the spreadsheet")
        thickness, grade = self._thickness(row) if self.dimension == 2 else (None, label(cells.text(row, "section")))
        material = " ".join(f"{material} {grade}".split())
        across = [side for role in self._section_sides for side in cells.lengths(row, role)]
        return RowMaterial(_with_section(material, across), label(cells.text(row, "finish")), thickness)

    def _thickness(self, row: CellRow) -> tuple[Measure | None, str]:
        """It only tells materials apart, so one that is no length, such as `16 gauge`, serves as text."""
        try:
            found = self.cells.lengths(row, "thickness")
        except InputError:
            if _DATE.match(text := self.cells.text(row, "thickness")):
                raise self.cells.fault("thickness", f"{quoted(text)} is a date; type a fraction as 0 3/4") from None
            if is_error(text):
                raise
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
        kinds = (cells.text(row, "category"), cells.text(row, "name"), cells.table.title)
        fields = {"cost": cells.amount(row, "cost"), "payload": payload}
        if self.dimension == 3:
            return fields
        is_offcut = cells.flag(row, "offcut")
        if is_offcut is None and (is_offcut := any(says(kind, "offcut") for kind in kinds)):
            self.findings.warn("The stock that is called an offcut is used first, and is not trimmed.")
        return {**fields, "offcut": is_offcut, "trim": next(iter(cells.lengths(row, "trim")), None)}

    def _item_fields(self, row: CellRow) -> dict[str, Any]:
        cells = self.cells
        weight: Number | None = cells.weight(row, "weight")
        if weight is None and (total := cells.weight(row, "total_weight")):
            weight = rounded_up(Fraction(total) / (cells.count(row) or 1))
        fields: dict[str, Any] = {"weight": weight or None, "value": cells.amount(row, "value")}
        if not cells.roles.keys().isdisjoint(EDGE_ROLES):
            fields["banding"] = banding(cells, row)
        if self.dimension == 3:
            bears_nothing = cells.flag(row, "stackable") is False or cells.flag(row, "fragile")
            fields["max_load"] = 0 if bears_nothing else cells.weight(row, "max_load")
            fields.update(stop=cells.amount(row, "stop"), floor=cells.flag(row, "floor") or None)
        return {name: value for name, value in fields.items() if value is not None}


def _with_section(material: str, sides: list[Measure]) -> str:
    """The sides go from the least, so that 95 × 45 and 45 × 95 are one stock."""
    texts = (length_text(side.amount, side.unit) for side in sorted(sides, key=lambda side: side.amount) if side.amount)
    return f"{material} {'x'.join(texts)}".strip()


def _material_in(row: CellRow) -> str:
    if not is_heading(row) or is_comment(row):
        return ""
    text, words = row.text, folded(row.text)
    is_labelled = words.startswith(("material", "materiau", "matiere", "материал", "матеріал", "材料", "材质"))
    if len(text) > 60 or not (is_labelled or mentions(text, section("cells")["wood"]) or _names_gauge(words)):
        return ""
    return text.partition(":")[2].strip() or text.rstrip(": ")


def _names_gauge(heading: str) -> bool:
    """`HDF 3 mm` does, and `Base unit 600 mm` and `Kerf 3 mm` do not."""
    others = (*section("headings")["saw"], *section("headings")["fittings"], *section("roles")["rule"])
    return _GAUGE.search(heading) is not None and not mentions(heading, others)
