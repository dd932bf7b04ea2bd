"""The published records of the harder sets, from resources/records.json.

A table holds for one file under one goal and one choice of options. It has a value for each instance, or, where the
paper gives no more, a mean for each class of instances.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import msgspec

from packviz.formats.options import ProblemOptions
from packviz.model.bundled import RESOURCES

PERCENT_USED = "percent used"


class ClassMean(NamedTuple):
    name: str
    first: int  # the instances, numbered as for --index
    last: int
    value: float


class RecordTable(msgspec.Struct, frozen=True):
    set: str
    file: str
    goal: str
    options: dict[str, Any]  # the fields of ProblemOptions that differ from their defaults
    credit: str
    first: int = 1  # the instance of the first value
    values: tuple[float, ...] = ()
    classes: tuple[ClassMean, ...] = ()
    measure: str = ""  # when it is not the instance's own

    def value(self, index: int) -> float | None:
        return self.values[index - self.first] if 0 <= index - self.first < len(self.values) else None

    def flags(self) -> str:
        """The options as they are typed."""
        words = ["--goal", self.goal]
        for name, value in self.options.items():
            words += ["--container", *value] if name == "containers" else ["--" + name.replace("_", "-"), str(value)]
        return " ".join(word for word in words if word != "True")


def tables_of(dataset: str, file: str) -> list[RecordTable]:
    return [table for table in _tables() if (table.set, table.file) == (dataset, file)]


def table_for(dataset: str, file: str, goal: str, options: ProblemOptions) -> RecordTable | None:
    """The table whose rules are these."""
    tables = [table for table in tables_of(dataset, file) if table.goal == goal]
    return next(
        (table for rules in _same_problems(dataset, options) for table in tables if table.options == rules), None
    )


def _same_problems(dataset: str, options: ProblemOptions) -> Iterator[dict[str, Any]]:
    """The stated options, and then others whose records are also the best known under them."""
    usual = vars(ProblemOptions(index=options.index, goal=options.goal))
    stated = {name: value for name, value in vars(options).items() if value != usual[name]}
    if "containers" in stated:
        stated["containers"] = list(options.containers)
    if "stages" in stated:
        stated.pop("guillotine", None)
    yield stated
    if dataset == "2bp":
        if stated.pop("guillotine", False):  # no better guillotine layouts are known than those in three stages
            yield {**stated, "stages": 3, "first_cut": "x"}
        elif "stages" in stated and not options.no_rotation:  # on a square sheet, the first cut's direction is no rule
            yield {**stated, "first_cut": "x"}


@cache
def _tables() -> list[RecordTable]:
    return msgspec.json.decode((RESOURCES / "records.json").read_bytes(), type=list[RecordTable])
