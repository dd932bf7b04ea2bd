"""What was understood of a list, and what was not."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import Any, NamedTuple

from packviz.formats.options import ProblemOptions
from packviz.formats.problem import ParsedInstance, build
from packviz.formats.source import place, quoted
from packviz.formats.tables.sheet import CellRow
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.model.words import counted

_MOST_SKIP_LINES = 200
_MOST_COLUMNS_NAMED = 100
_READING_OPTIONS = (
    "index",
    "order",
    "kind",
    "unit",
    "weight_unit",
    "decimal",
    "encoding",
    "skip_unreadable",
    "deduct_banding",
)
UNWANTED_STOCK = "no part is of this stock's material and thickness"


class Skipped(NamedTuple):
    row: int
    text: str
    reason: str
    sheet: str = ""  # named only when it is not the one that holds the parts


class LeftOutColumn(NamedTuple):
    at: int
    name: str  # quoted, or its number
    reason: str  # may be empty
    sheet: str = ""  # named only when the column is not one of the parts' table


def row_list(numbers: Sequence[int]) -> str:
    """`row 4`, `rows 4, 7 and 9`, or the first few and how many more."""
    words = [*map(str, numbers[:5]), *[f"{len(numbers) - 5:,} more"] * (len(numbers) > 5)]
    return f"row {words[0]}" if len(words) == 1 else f"rows {', '.join(words[:-1])} and {words[-1]}"


class Question(NamedTuple):
    """Answered by setting the field `option` of ProblemOptions to one of the `choices`: pairs of value and label."""

    text: str
    option: str
    choices: tuple[tuple[Any, str], ...] = ()

    def with_flags(self) -> str:
        """The question with its answers as they are typed on the command line."""
        flag = "--" + self.option.replace("_", "-")
        values = (",".join(value) if isinstance(value, tuple) else value for value, _ in self.choices)
        answers = [flag if value is True else f"{flag} {value}" for value in values]
        return f"{self.text} Give {' or '.join(answers or ['--columns length=B,width=C,count=D or the like'])}"


@dataclass
class Findings:
    """Filled in by each stage of the reading."""

    skipped: list[Skipped] = field(default_factory=list)
    unreadable: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_out: list[LeftOutColumn] = field(default_factory=list)
    other_orders: int = 0  # rows

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


@dataclass(frozen=True)
class Preview:
    """`header` and `roles` have an entry for each column of `rows`, which are those of the chosen table."""

    source: str
    options: ProblemOptions
    tables: tuple[str, ...]  # the tables of parts, which `options.index` chooses from
    header: tuple[str, ...]
    roles: tuple[str, ...]
    rows: list[CellRow]
    dimension: int
    found: ParsedInstance
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    questions: tuple[Question, ...]
    left_out: tuple[LeftOutColumn, ...]
    other_orders: int  # the rows that `options.order` leaves out
    columns_option: str  # the user's roles, as the value of --columns that repeats them
    unreadable_rows: frozenset[int]  # the skipped ones that an edit could mend, by number
    has_encoding: bool

    @property
    def items(self) -> tuple[Item, ...]:
        return self.found.items

    @property
    def containers(self) -> tuple[Container, ...]:
        """Those that the list itself names."""
        return self.found.containers

    @property
    def unit(self) -> str | None:
        return self.found.unit

    def describe(self) -> list[str]:
        """The preview in lines of text."""
        materials = {item.material for item in self.items}
        facts = [counted(len(self.items), "row"), counted(sum(item.count for item in self.items), "piece")]
        facts += [counted(len(materials), "material")] * (len(materials) > 1)
        facts += [counted(len(self.containers), "stock size")] * bool(self.containers)
        facts += [f"unit {self.unit}"] * bool(self.unit)
        if self.dimension == 3 and any(item.weight for item in self.items):
            facts.append(f"weights in {self.found.weight_unit or 'kg'}")
        columns = (
            f"{role} = {quoted(title) if title else f'column {at + 1}'}"
            for at, (role, title) in enumerate(zip(self.roles, self.header, strict=True))
            if role
        )
        skips = list(islice(self._skip_lines(), _MOST_SKIP_LINES + 1))
        if len(skips) > _MOST_SKIP_LINES:
            skips[-1] = f"… and more: {len(self.skipped):,} rows were skipped in all."
        return [
            f"Read as a {('bar', 'cut', 'cargo')[self.dimension - 1]} list: {', '.join(facts)}.",
            f"Columns: {', '.join(columns)}.",
            *self.left_out_lines(),
            *skips,
            *[f"Skipped {counted(self.other_orders, 'row')} of other orders."] * bool(self.other_orders),
            *self.warnings,
        ]

    def left_out_lines(self) -> Iterator[str]:
        for sheet, group in groupby(self.left_out, lambda column: column.sheet):
            names = [f"{column.name} ({column.reason})" if column.reason else column.name for column in group]
            more = f" and {len(names) - _MOST_COLUMNS_NAMED:,} more" * (len(names) > _MOST_COLUMNS_NAMED)
            where = f" of {quoted(sheet)}" if sheet else ""
            yield f"Columns left out{where}: {', '.join(names[:_MOST_COLUMNS_NAMED])}{more}."

    def flags(self) -> str:
        """The options with which the command line reads the file in the same way."""
        words = [f'--columns "{self.columns_option}"'] * bool(self.columns_option)
        for name in _READING_OPTIONS:
            if value := getattr(self.options, name):
                words.append(f"--{name.replace('_', '-')}" + f" {shlex.quote(str(value))}" * (value is not True))
        return " ".join([*words, *(f"--tape {shlex.quote(tape)}" for tape in self.options.tapes)])

    def _skip_lines(self) -> Iterator[str]:
        for (sheet, reason), group in groupby(self.skipped, lambda skip: (skip.sheet, skip.reason)):
            skips, where = list(group), f" of {quoted(sheet)}" if sheet else ""
            if len(skips) > 20 and skips[-1].row - skips[0].row == len(skips) - 1:
                yield f"Skipped rows {skips[0].row} to {skips[-1].row}{where}: {reason}."
            else:
                yield from (f"Skipped row {skip.row}{where}, {quoted(skip.text)}: {reason}." for skip in skips)

    def problem(self) -> ParsedInstance:
        if self.questions:
            raise InputError("; ".join(question.with_flags() for question in self.questions))
        if not self.items:
            why = f"; row {self.skipped[-1].row} was skipped: {self.skipped[-1].reason}" if self.skipped else ""
            raise InputError(f"the list has no row that is a part{why}")
        if not self.containers and not self.options.containers and self.options.goal != "smallest":
            if stock := next((skip for skip in self.skipped if skip.reason == UNWANTED_STOCK), None):
                raise InputError(
                    "no stock is of the parts' material and thickness: the first part is of "
                    f"{quoted(self.items[0].material)}, and the first stock is {quoted(stock.text)}"
                )
            holder, example = (("bar", "6000"), ("sheet", "2440x1220"), ("container", "40hc"))[self.dimension - 1]
            raise InputError(
                f"the list has {counted(len(self.items), 'row')} of parts, but names no "
                f"{holder}: give one, such as --container {example}"
            )
        return replace(self.found, notes=tuple(self.describe()))

    def instance(self) -> Instance:
        """Refuses while a question is open, or when there is no container."""
        with place(self.source):
            return build(self.problem(), self.options)
