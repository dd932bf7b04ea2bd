"""From a list's sheets to its preview."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from packviz.formats.containers import parse_container
from packviz.formats.lengths import parse_unit
from packviz.formats.lists import shape
from packviz.formats.lists.cells import Cells
from packviz.formats.lists.counting import settle_counts
from packviz.formats.lists.decimals import decimal_of
from packviz.formats.lists.filling import filled_down
from packviz.formats.lists.findings import Findings, Preview, Question, Skipped
from packviz.formats.lists.headings import SIDES, heading_of
from packviz.formats.lists.mapping import column_name, has_sizes, map_columns, stated_roles
from packviz.formats.lists.parts import parts_of, unit_of
from packviz.formats.lists.records import Record, RecordReader
from packviz.formats.lists.sources import ListFile, book_of_bytes, book_of_text, parts_beside, stock_beside
from packviz.formats.lists.tables import ListTable, holds_numbers
from packviz.formats.lists.unused import drop_inapplicable, warn_of_unused
from packviz.formats.lists.weighing import settle_weights
from packviz.formats.option_warnings import unit_is_doubtful
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import ParsedInstance, chosen_index
from packviz.formats.source import place, quoted, read_bytes, storable, unpacked
from packviz.model.errors import InputError
from packviz.model.parts import Rules
from packviz.model.units import MILLIMETRES
from packviz.model.words import counted

_NO_OPTIONS = ProblemOptions()
_FRACTION = re.compile(r"\d+[- ]\d+/(?:2|4|8|16|32|64)|\d+ ?[¼-¾⅛-⅞]")
_KINDS = {None: None, "cut": 2, "cargo": 3}
_DEFAULT_RULES = {2: Rules(guillotine=True), 3: Rules(support=Fraction(3, 4))}


def preview(source: Path | str, options: ProblemOptions = _NO_OPTIONS) -> Preview:
    """What is understood of a file, or of pasted text. It needs no container, and leaves its doubts as questions."""
    if isinstance(source, str):
        with place("the pasted text"):
            return ListReader(book_of_text(storable(source).lstrip("\ufeff")), None, options).preview()
    with place(source):
        return ListReader(book_of_bytes(unpacked(read_bytes(source)), options.encoding), source, options).preview()


def part_tables(tables: list[ListTable]) -> list[ListTable]:
    """The tables to choose from. A file with nothing but stock or placements offers those."""
    filled = [table for table in tables if any(map(holds_numbers, table.rows))] or tables
    known = [table for table in filled if table.is_recognised] or filled
    parts = [table for table in known if not table.is_stock]
    if not known:
        raise InputError("no list was found: no header names a length and a width, and no row holds two numbers")
    return [table for table in parts if not table.lists_placements] or parts or known[:1]


def table_names(book: ListFile) -> list[str]:
    return _names(part_tables(book.tables))


def _names(tables: list[ListTable]) -> list[str]:
    sheets = Counter(table.sheet.name for table in tables)
    names = ((sheets[table.sheet.name] == 1 and table.sheet.name) or table.title for table in tables)
    return [name or f"Table {number}" for number, name in enumerate(names, 1)]


class ListReader:
    def __init__(self, book: ListFile, path: Path | None, options: ProblemOptions) -> None:
        if options.kind not in _KINDS:
            raise InputError(f"--kind must be cut or cargo, not {quoted(options.kind)}")
        if options.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal must be point or comma, not {quoted(options.decimal)}")
        self.path, self.options, self.findings = path, options, Findings(warnings=list(book.notes))
        self.requests = [parse_container(text) for text in options.containers]
        self.tables = book.tables
        self.choices = part_tables(self.tables)
        self.table = self.choices[chosen_index(len(self.choices), options.index)]
        self.table.is_stock = False
        self.stated = stated_roles(self.table, options.columns)
        if path and (parts := parts_beside(path)):
            self.findings.warn(f"This looks like the stock for {quoted(parts.name, 80)}. To use it so, open that file.")

    def preview(self) -> Preview:
        table, findings, stock = self.table, self.findings, self._stock_tables()
        settled = _KINDS[self.options.kind] or next((request.dimension for request in self.requests), None)
        hint = next((min(shape.side_count(t, roles), 3) - ("thickness" in roles) for t, roles in stock), None)
        roles = map_columns(table, self.options.columns, settled, findings)
        dimension = settled or shape.dimension_of(table, roles, hint and max(hint, 2), findings)
        records = self._part_records(roles, dimension) if has_sizes(roles) else []
        for other, its_roles in stock:
            records += self._records(other, its_roles, dimension)
        self._name_material_after_sheet(records)
        self._skip_the_rest([other for other, _ in stock])
        problem = self._problem(records, dimension)
        self._ask_about_unreadable()
        width, role_at = table.width, {column: role for role, column in roles.items()}
        return Preview(
            source=str(self.path or "the pasted text"),
            options=self.options,
            tables=tuple(_names(self.choices)),
            header=(*table.header, *[""] * (width - len(table.header))),
            roles=tuple(role_at.get(column, "") for column in range(width)),
            cells=[row.cells + [""] * (width - len(row.cells)) for row in table.rows],
            row_numbers=[row.number for row in table.rows],
            dimension=dimension,
            found=problem,
            skipped=tuple(sorted(findings.skipped + findings.unreadable, key=lambda skip: (skip.sheet, skip.row))),
            warnings=tuple(findings.warnings),
            questions=tuple(findings.questions),
        )

    def _stock_tables(self) -> list[tuple[ListTable, dict[str, int]]]:
        tables = [table for table in self.tables if table.is_stock]
        path = Path(self.options.stock) if self.options.stock else None
        if not path and not tables and not self.requests and self.path and (path := stock_beside(self.path)):
            self.findings.warn(f"The stock is read from {quoted(path.name, 80)}, which lies beside the list.")
        if path:
            with place(path):
                given = book_of_bytes(unpacked(read_bytes(path)), self.options.encoding).tables
                tables = [table for table in given if table.is_stock] or part_tables(given)[:1]
            tables = [replace(t, is_stock=True, sheet=t.sheet._replace(name=storable(path.name))) for t in tables]
        mapped = []
        for table in tables:
            own = Findings()
            roles = map_columns(table, (), None, own)
            if own.questions and path:
                raise InputError(f"{path}: the stock list needs a header, such as Length, Width, Quantity")
            mapped += [] if own.questions else [(table, roles)]
        return mapped

    def _part_records(self, roles: dict[str, int], dimension: int) -> list[Record]:
        table, order = self.table, self.options.order
        if dimension == 3 and shape.side_count(table, roles) < 3:
            text = (
                "The list has two sizes. For a sheet, leave out its thickness; for boxes, which column is the height?"
            )
            self.findings.questions.append(Question(text, "columns"))
            return []
        drop_inapplicable(roles, dimension, has_stock="category" in roles or "material" in roles)
        if dimension == 3:
            settle_counts(table, roles, self.stated, self.findings)
        orders = {row.cell(roles["order"]) for row in table.rows} - {""} if "order" in roles else set()
        if order is None and len(orders) > 1:
            name = column_name(table, roles["order"])
            self.findings.warn(f"The column {name} names {len(orders):,} orders, packed together; --order picks one.")
        records = self._records(table, roles, dimension, order)
        if order is not None and not records:
            raise InputError(f"there is no order {quoted(order)}" + ("" if orders else ": no column names orders"))
        if not any(record.is_stock for record in records):
            drop_inapplicable(roles, dimension, has_stock=False)
        warn_of_unused(table, roles, dimension, self.findings)
        return records

    def _records(
        self, table: ListTable, roles: dict[str, int], dimension: int, order: str | None = None
    ) -> list[Record]:
        guesses_thickness = "thickness" not in roles
        axes = shape.axes_of(table, roles, dimension, self.findings)
        is_parts, table = table is self.table, filled_down(table, roles, self.findings)
        decimal = self.options.decimal or decimal_of(table, roles, self._reach(table, roles), self.findings)
        if is_parts and dimension == 3 and table.is_recognised:
            units = [self.options.unit and parse_unit(self.options.unit), *(request.unit for request in self.requests)]
            unit = next(filter(None, units), None)
            settle_weights(Cells(table, roles, decimal), axes, unit, self.stated, self.findings)
        cells, sheet = Cells(table, roles, decimal), self._sheet_name(table)
        reader = RecordReader(cells, axes, dimension, sheet, self.findings, guesses_thickness=guesses_thickness)
        return reader.records(order)

    def _name_material_after_sheet(self, records: list[Record]) -> None:
        """A worksheet for each material, and one of stock that names them."""
        name, parts = self.table.sheet.name, [record for record in records if not record.is_stock]
        stocked = {record.material.casefold() for record in records if record.is_stock}
        if name and name.casefold() in stocked and not any(part.material for part in parts):
            self.findings.warn(f"The worksheet's name, {quoted(name)}, is taken as the parts' material.")
            for part in parts:
                part.material = name

    def _reach(self, table: ListTable, roles: dict[str, int]) -> float | None:
        """The longest side of the chosen containers, in the unit of the list."""
        titles = [table.header[c] for role, c in roles.items() if role in (*SIDES, "size") and c < len(table.header)]
        unit = next((unit for title in titles if (unit := heading_of(title).length_unit)), None)
        unit = unit or (parse_unit(self.options.unit) if self.options.unit else None)
        sides = (side for request in self.requests for side in request.sides)
        return max((float(side.to(unit) if unit else side.amount) for side in sides), default=None)

    def _sheet_name(self, table: ListTable) -> str:
        return "" if table.sheet.name == self.table.sheet.name else table.sheet.name

    def _skip_the_rest(self, stock: list[ListTable]) -> None:
        for table in self.tables:
            sheet, skipped = self._sheet_name(table), self.findings.skipped
            is_read = any(table is other for other in (self.table, *stock))
            if is_read or not sheet:
                skipped += (Skipped(row.number, row.text, "a title or a remark", sheet) for row in table.preamble)
            if not is_read and not sheet:
                reason = "its table repeats the parts as placements" if table.lists_placements else "another table"
                skipped += (Skipped(row.number, row.text, reason) for row in table.rows)
        if len(self.choices) > 1 and self.options.index is None:
            names = ", ".join(f"{n} {quoted(name)}" for n, name in enumerate(_names(self.choices[:20]), 1))
            self.findings.warn(f"Only the first of the file's tables of parts is read. --index chooses: {names}.")

    def _problem(self, records: list[Record], dimension: int) -> ParsedInstance:
        unit = parse_unit(self.options.unit) if self.options.unit else unit_of(records, self.findings)
        if unit is None and any(_FRACTION.fullmatch(cell) for record in records[:1000] for cell in record.row.cells):
            self.findings.warn("The list names no unit, and its fractions are taken as inches; --unit changes that.")
            unit = "in"
        if self.requests and any(record.is_stock for record in records):
            self.findings.warn("The chosen containers replace the stock that the list names.")
        items, containers = parts_of(records, unit, self.findings)
        if unit is None and unit_is_doubtful(items, self.requests):
            choices = tuple((name, name) for name in MILLIMETRES)
            self.findings.questions.append(Question("Which unit are the list's sizes in?", "unit", choices))
        name = storable(self.path.stem) if self.path else "Pasted list"
        if len(self.choices) > 1:
            name = f"{name}, {_names(self.choices)[chosen_index(len(self.choices), self.options.index)]}"
        return ParsedInstance(containers, items, _DEFAULT_RULES[dimension], "bins", name, unit)

    def _ask_about_unreadable(self) -> None:
        unreadable = self.findings.unreadable
        if unreadable and not self.options.skip_unreadable:
            first = min(unreadable, key=lambda skip: (skip.sheet, skip.row))
            where = f"Row {first.row}" + (f" of {quoted(first.sheet)}" if first.sheet else "")
            more = f" ({counted(len(unreadable), 'row')} cannot be read)" if len(unreadable) > 1 else ""
            text = f"{where}: {first.reason}{more}. Correct the list, or leave such rows out?"
            self.findings.questions.append(Question(text, "skip_unreadable", ((True, "Leave them out"),)))
