"""From a list's sheets to its preview: the steps, in their order."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType

from packviz.formats.containers import parse_container
from packviz.formats.lengths import parse_unit
from packviz.formats.lists import inference, shape
from packviz.formats.lists.accounting import ColumnAccounts, drop_inapplicable
from packviz.formats.lists.cells import CellReader
from packviz.formats.lists.counting import CountChooser
from packviz.formats.lists.decimals import decimal_of
from packviz.formats.lists.edges import add_edges
from packviz.formats.lists.fill_down import filled_down
from packviz.formats.lists.findings import Findings, Preview, Question, Skipped, row_list
from packviz.formats.lists.headings import SIDES, has_sizes
from packviz.formats.lists.mapping import columns_option, map_columns, stated_roles
from packviz.formats.lists.parts import parts_of, unit_of, weightless_note
from packviz.formats.lists.records import Record, RecordReader
from packviz.formats.lists.sources import ListFile, list_of_bytes, list_of_text, parts_beside, stock_beside
from packviz.formats.lists.tables import ListTable
from packviz.formats.lists.unit_hints import UnitHints
from packviz.formats.lists.weights import settle_weights
from packviz.formats.option_warnings import unit_is_doubtful
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import ParsedInstance, chosen_index
from packviz.formats.source import place, quoted, read_bytes, storable, unpacked, without_collection
from packviz.model.errors import InputError
from packviz.model.parts import Rules
from packviz.model.units import MILLIMETRES
from packviz.model.words import counted

Edits = Mapping[tuple[int, int], str]  # new text for cells of the parts' table, by the row's number and the column

_NO_OPTIONS = ProblemOptions()
_NO_EDITS: Edits = MappingProxyType({})
_FRACTION = re.compile(r"\d+[- ]\d+/(?:2|4|8|16|32|64)|\d+ ?[¼-¾⅛-⅞]")
_KINDS = {None: None, "bars": 1, "cut": 2, "cargo": 3}
_DEFAULT_RULES = {1: Rules(), 2: Rules(guillotine=True), 3: Rules(support=Fraction(3, 4))}


def preview(source: Path | str, options: ProblemOptions = _NO_OPTIONS, edits: Edits = _NO_EDITS) -> Preview:
    """What is understood of a file, or of pasted text. It needs no container, and leaves its doubts as questions."""
    with place("the pasted text" if isinstance(source, str) else source), without_collection():
        if isinstance(source, str):
            return ListReader(list_of_text(storable(source).lstrip("\ufeff")), None, options, edits).preview()
        file = list_of_bytes(unpacked(read_bytes(source)), options.encoding)
        return ListReader(file, source, options, edits).preview()


def part_tables(tables: list[ListTable]) -> list[ListTable]:
    """The tables to choose from, with bars last. A file with nothing but stock or placements offers those."""
    tables = [table for table in tables if not table.is_aside]
    filled = [table for table in tables if table.sample] or tables
    known = sorted([table for table in filled if table.is_recognised] or filled, key=lambda table: table.lists_bars)
    parts = [table for table in known if not table.is_stock]
    if not known:
        raise InputError("no list was found: no header names a length and a width, and no row holds two numbers")
    return [table for table in parts if not table.lists_placements] or parts or known[:1]


def table_names(tables: list[ListTable]) -> list[str]:
    sheets = Counter(table.sheet.name for table in tables)
    names = ((sheets[table.sheet.name] == 1 and table.sheet.name) or table.title for table in tables)
    return [name or f"Table {number}" for number, name in enumerate(names, 1)]


class ListReader:
    def __init__(self, file: ListFile, path: Path | None, options: ProblemOptions, edits: Edits = _NO_EDITS) -> None:
        for name, known in (("kind", _KINDS), ("decimal", ("point", "comma"))):
            if (given := getattr(options, name)) not in (None, *known):
                choices = " or ".join(filter(None, known))
                raise InputError(f"--{name} must be {choices}, not {quoted(given)}")
        self.file, self.path, self.options = file, path, options
        self.findings = Findings(warnings=list(file.notes))
        self.requests = [parse_container(text) for text in options.containers]
        self.choices = part_tables(file.tables)
        self.chosen = self.choices[chosen_index(len(self.choices), options.index)]
        self.table = _edited(self.chosen, edits) if edits or self.chosen.is_stock else self.chosen
        self.stated = stated_roles(self.table, options.columns)
        self.units = UnitHints(options, self.requests)
        if path and (parts := parts_beside(path)):
            self.findings.warn(f"This looks like the stock for {quoted(parts.name, 80)}. To use it so, open that file.")

    def preview(self) -> Preview:
        table, findings, stock = self.table, self.findings, self._stock_tables()
        roles, dimension = self._roles_and_dimension(stock)
        records = self._part_records(roles, dimension) if self._has_enough_sizes(roles, dimension) else []
        stock = [(other, its_roles) for other, its_roles in stock if dimension == 1 or has_sizes(its_roles)]
        for other, its_roles in stock:
            records += self._records(other, its_roles, dimension)
            ColumnAccounts(other, its_roles, dimension, other.title or "the stock", findings).name_the_unused({})
        self._name_material_after_sheet(records)
        self._skip_the_rest([other for other, _ in stock])
        are_raw = any(table.column(at).heading.stage < 0 for role, at in roles.items() if role in (*SIDES, "size"))
        problem = replace(self._problem(records, dimension), sizes_are_cut=are_raw)
        self._ask_about_unreadable()
        role_at = {column: role for role, column in roles.items()}
        return Preview(
            source=str(self.path or "the pasted text"),
            options=self.options,
            tables=tuple(table_names(self.choices)),
            header=tuple(map(table.title_of, range(table.width))),
            roles=tuple(role_at.get(column, "") for column in range(table.width)),
            rows=table.rows,
            dimension=dimension,
            found=problem,
            skipped=tuple(sorted(findings.skipped + findings.unreadable, key=lambda skip: (skip.sheet, skip.row))),
            warnings=tuple(findings.warnings),
            questions=tuple(findings.questions),
            left_out=tuple(findings.left_out),
            other_orders=findings.other_orders,
            columns_option=columns_option(table, self.stated),
            unreadable_rows=frozenset(skip.row for skip in findings.unreadable if not skip.sheet),
            has_encoding=self.file.has_encoding,
        )

    def _roles_and_dimension(self, stock: list[tuple[ListTable, dict[str, int]]]) -> tuple[dict[str, int], int]:
        table, findings = self.table, self.findings
        lengths = next((len(request.sides) for request in self.requests), None)
        # A container of one length is a bar for a list of lengths, and a strip for one of panels.
        settled = _KINDS[self.options.kind] or (lengths if lengths != 1 else None)
        hint = next((min(shape.side_count(t, roles), 3) - ("thickness" in roles) for t, roles in stock), None)
        is_bars = lengths == 1 and not settled and table.lists_bars
        roles = map_columns(table, self.stated, 1 if is_bars else settled, findings)
        if settled != 2:
            inference.infer_weight(table, roles, self.stated, findings)
        if settled:
            return roles, settled
        if (lengths or hint) == 1 and "length" in roles and (hint == 1 or not has_sizes(roles.keys() - {"size"})):
            return roles, 1
        if lengths == 1 and has_sizes(roles) and ("thickness" in roles or shape.side_count(table, roles) > 2):
            findings.warn("The container is taken as the width of a strip. If the parts are bars, give --kind bars.")
        dimension = shape.dimension_of(table, roles, 2 if lengths else hint and max(hint, 2), findings)
        return roles, min(dimension, 2) if lengths else dimension

    def _has_enough_sizes(self, roles: dict[str, int], dimension: int) -> bool:
        """Asks, if not."""
        if not has_sizes(roles) and "length" not in roles:
            return False
        if dimension > 1 and not has_sizes(roles):
            text = (
                "The list has only one length in each row. Bars are cut from stock of one length, such as 6000; "
                "for panels or boxes, which column is the width?"
            )
        elif dimension == 3 and shape.side_count(self.table, roles) < 3:
            text = (
                "The list has two sizes. For a sheet, leave out its thickness; for boxes, which column is the height?"
            )
        else:
            return True
        if not any(question.option == "columns" for question in self.findings.questions):
            self.findings.questions.append(Question(text, "columns"))
        return False

    def _stock_tables(self) -> list[tuple[ListTable, dict[str, int]]]:
        tables = [table for table in self.file.tables if table.is_stock and table is not self.chosen]
        path = Path(self.options.stock) if self.options.stock else None
        if not path and not tables and not self.requests and self.path and (path := stock_beside(self.path)):
            self.findings.warn(f"The stock is read from {quoted(path.name, 80)}, which lies beside the list.")
        if path:
            with place(path):
                given = list_of_bytes(unpacked(read_bytes(path)), self.options.encoding).tables
                tables = [table for table in given if table.is_stock] or part_tables(given)[:1]
            tables = [replace(t, is_stock=True, sheet=t.sheet._replace(name=storable(path.name))) for t in tables]
        mapped = []
        for table in tables:
            own = Findings()
            roles = map_columns(table, {}, None, own)
            if own.questions and path:
                raise InputError(f"{path}: the stock list needs a header, such as Length, Width, Quantity")
            if not own.questions:
                inference.infer_labels(table, roles, ())
                mapped.append((table, roles))
        return mapped

    def _part_records(self, roles: dict[str, int], dimension: int) -> list[Record]:
        table, findings, stated, order = self.table, self.findings, self.stated, self.options.order
        drop_inapplicable(roles, dimension, has_stock="category" in roles or "material" in roles)
        if dimension == 2:
            add_edges(table, roles, stated, findings)
        CountChooser(table, roles, stated, findings).settle(dimension)
        if dimension < 3:
            inference.infer_boards(table, roles, stated, dimension, findings)
        inference.infer_labels(table, roles, stated)
        orders = set(table.cells_in(roles["order"])) - {""} if "order" in roles else set()
        if order is None and len(orders) > 1:
            name = table.column(roles["order"]).name
            findings.warn(f"The column {name} names {len(orders):,} orders, packed together; --order picks one.")
        if dimension == 3:
            self.units.settle_weight_unit(table, roles, findings)
        records = self._records(table, roles, dimension, order)
        if order is not None and not records:
            raise InputError(f"there is no order {quoted(order)}" + ("" if orders else ": no column names orders"))
        if not any(record.is_stock for record in records):
            drop_inapplicable(roles, dimension, has_stock=False)
        ColumnAccounts(table, roles, dimension, "", findings).name_the_unused(stated)
        return records

    def _records(
        self, table: ListTable, roles: dict[str, int], dimension: int, order: str | None = None
    ) -> list[Record]:
        findings, guesses_thickness = self.findings, "thickness" not in roles
        axes = shape.axes_of(table, roles, dimension, findings)
        is_parts, table = table is self.table, filled_down(table, roles, findings)
        decimal = self.options.decimal or decimal_of(table, roles, self.units.reach(table, roles), findings)
        if is_parts and dimension == 3:
            trial = CellReader(table, roles, decimal, self.units.weight_unit, Findings())
            settle_weights(trial, axes, self.units.length_unit(table, roles), self.stated.values(), findings)
        cells, sheet = CellReader(table, roles, decimal, self.units.weight_unit, findings), self._sheet_name(table)
        return RecordReader(cells, axes, dimension, sheet, findings, guesses_thickness=guesses_thickness).records(order)

    def _name_material_after_sheet(self, records: list[Record]) -> None:
        """A worksheet for each material, and one of stock that names them."""
        name = self.table.sheet.name
        if name and any(record.is_stock and record.board.material.casefold() == name.casefold() for record in records):
            parts = [record for record in records if not record.is_stock]
            if not any(part.board.material for part in parts):
                self.findings.warn(f"The worksheet's name, {quoted(name)}, is taken as the parts' material.")
                for part in parts:
                    part.board = part.board._replace(material=name)

    def _sheet_name(self, table: ListTable) -> str:
        return "" if table.sheet.name == self.table.sheet.name else table.sheet.name

    def _skip_the_rest(self, stock: list[ListTable]) -> None:
        findings, used = self.findings, {table.sheet.name for table in (self.table, *stock)}
        for table in (table for table in self.file.tables if table.sheet.name in used):
            sheet = self._sheet_name(table)
            findings.skipped += (Skipped(row.number, row.text, "a title or a remark", sheet) for row in table.preamble)
            if table is not self.chosen and table not in stock:
                reason = "its table repeats the parts as placements" if table.lists_placements else "another table"
                findings.skipped += (Skipped(row.number, row.text, reason, sheet) for row in table.rows)
            if table.is_aside and not sheet:
                rows = row_list([row.number for row in table.rows])
                findings.warn(
                    f"Under {quoted(' | '.join(table.header))} stands a table with no sizes, which is not read: {rows}."
                )
        if unread := [quoted(sheet.name) for sheet in self.file.sheets if sheet.name not in used and sheet.rows]:
            findings.warn(f"Worksheets that are not read: {', '.join(unread[:40])}.")
        if len(self.choices) > 1 and self.options.index is None:
            names = ", ".join(f"{n} {quoted(name)}" for n, name in enumerate(table_names(self.choices[:20]), 1))
            findings.warn(f"Only the first of the file's tables of parts is read. --index chooses: {names}.")

    def _problem(self, records: list[Record], dimension: int) -> ParsedInstance:
        findings, options = self.findings, self.options
        unit = parse_unit(options.unit) if options.unit else unit_of(records, findings)
        if unit is None and any(_FRACTION.fullmatch(cell) for record in records[:1000] for cell in record.row.cells):
            findings.warn("The list names no unit, and its fractions are taken as inches; --unit changes that.")
            unit = "in"
        if self.requests and any(record.is_stock for record in records):
            findings.warn("The chosen containers replace the stock that the list names.")
        items, containers = parts_of(records, unit, findings)
        if unit is None and unit_is_doubtful(items, self.requests):
            choices = tuple((name, name) for name in MILLIMETRES)
            findings.questions.append(Question("Which unit are the list's sizes in?", "unit", choices))
        if dimension == 3:
            payloads = [
                getattr(options, "payload", None),
                *(request.preset and request.preset.payload for request in self.requests),
            ]
            payloads += [] if self.requests else [container.payload for container in containers]
            is_open = not (self.requests or containers)  # the window adds a container later
            if note := weightless_note(items, any(payloads) or is_open):
                findings.warn(note)
        name = storable(self.path.stem) if self.path else "Pasted list"
        if len(self.choices) > 1:
            name = f"{name}, {table_names(self.choices)[self.choices.index(self.chosen)]}"
        weight_unit = self.units.stated_weight_unit
        return ParsedInstance(containers, items, _DEFAULT_RULES[dimension], "bins", name, unit, weight_unit=weight_unit)

    def _ask_about_unreadable(self) -> None:
        unreadable = self.findings.unreadable
        if unreadable and not self.options.skip_unreadable:
            first = min(unreadable, key=lambda skip: (skip.sheet, skip.row))
            where = f"Row {first.row}" + (f" of {quoted(first.sheet)}" if first.sheet else "")
            more = f" ({counted(len(unreadable), 'row')} cannot be read)" if len(unreadable) > 1 else ""
            text = f"{where}: {first.reason}{more}. Correct the list, or leave such rows out?"
            self.findings.questions.append(Question(text, "skip_unreadable", ((True, "Leave them out"),)))


def _edited(table: ListTable, edits: Edits) -> ListTable:
    """A copy to read as parts. A row that the user has edited is wanted, though it was hidden or struck through."""
    rows = {row.number: row for row in table.rows}
    for (number, column), text in edits.items():
        if number in rows:
            rows[number] = rows[number].with_cell(column, text.strip())
    edited = {number for number, _ in edits}
    sheet = table.sheet._replace(
        marks={number: mark for number, mark in table.sheet.marks.items() if number not in edited}
    )
    return replace(table, sheet=sheet, rows=[row for row in rows.values() if row.cells], is_stock=False)
