"""How a result is measured, and what others reached on the public instances."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, field, replace
from functools import cache
from math import prod
from pathlib import Path

from packviz.bench import datasets, published, records
from packviz.formats.options import ProblemOptions
from packviz.model.instance import Instance
from packviz.model.numbers import Number

MAXIMISED = ("percent", "value")
_NO_WASTE = ("hopper-turton", "jakobs", "burke-n", "cx")
_2BP_INSTANCES_OF_A_SIZE = 10


def measure_of(instance: Instance) -> str:
    if instance.goal == "strip":
        return "height"
    if instance.goal == "smallest":
        return "volume" if instance.dimension == 3 else "area"
    if instance.goal == "fill":
        return "value" if instance.has_values or len(instance.containers) > 1 else "percent"
    only = instance.containers[0]
    return "containers" if len(instance.containers) == 1 and only.cost in (None, prod(only.size)) else "cost"


def measured(instance: Instance, objective: Number) -> float:
    """An objective, or a bound on it, in the instance's measure."""
    measure = measure_of(instance)
    if measure == "percent":
        return float(100 * objective / prod(instance.containers[0].size))
    return float(-(-objective // instance.cost(0)) if measure == "containers" else objective)


@dataclass(frozen=True)
class Reference:
    """What others reached on one instance. `advice` says under which rules there would be a record, if none is here."""

    best_known: float | None = None
    published: dict[str, float] = field(default_factory=dict)  # by `published.method_name`
    table: records.RecordTable | None = None
    advice: str = ""


def look_up(path: Path, options: ProblemOptions, instance: Instance) -> Reference:
    """A figure counts only for a public instance under the rules that it was reached with."""
    if not (identity := datasets.identify(path)):
        return Reference()
    best: float | None = None
    figures: dict[str, float] = {}
    if replace(options, index=None, goal=None, no_rotation=False) == ProblemOptions():
        best, figures = _under_own_rules(path, *identity, options, instance)
    if table := records.table_for(*identity, instance.goal, options):
        return Reference(best or table.value(options.index or 1), figures, table)
    if best is None and not figures and (others := records.tables_of(*identity)):
        return Reference(advice=f"{path.name} has records under other rules, such as: {others[0].flags()}")
    return Reference(best, figures)


def _under_own_rules(
    path: Path, dataset: str, file: str, options: ProblemOptions, instance: Instance
) -> tuple[float | None, dict[str, float]]:
    turning, index = not options.no_rotation, options.index or 1
    if dataset in _NO_WASTE and turning and instance.goal != "bins":
        area = sum(prod(item.size) * item.count for item in instance.items)
        best: float | None = measured(
            instance, area if instance.goal == "fill" else area / instance.containers[0].size[0]
        )
    else:
        best = _best_known(path, dataset, file, index, instance, turning)
    row = f"{file} {index}" if dataset == "thpack" else file
    return best, published.figures(dataset, instance.goal, row) if turning else {}


def _best_known(path: Path, dataset: str, file: str, index: int, instance: Instance, turning: bool) -> float | None:
    """The tables are those of the set `best-known`: beside the instance's folder, or else in the cache."""
    beside = path.resolve().parent.parent / "best-known"
    folder = beside if beside.is_dir() else datasets.get("best-known").folder
    rotation = "rotation" if turning else "oriented"
    if dataset == "2bp" and instance.goal == "bins":
        name = f"{file}_{instance.piece_count}_{(index - 1) % _2BP_INSTANCES_OF_A_SIZE + 1}"
        return _table(folder / f"2bp_{rotation}.csv").get(name)
    value = None
    if dataset in ("cgcut", "okp") and instance.goal == "fill":
        value = _table(folder / f"knapsack_{rotation}.csv").get(file if dataset == "cgcut" else Path(file).stem)
    if dataset == "thpack" and instance.goal == "fill" and turning:
        name = re.sub("thpack([1-7])", r"BR\1", file)  # thpack8 and thpack9 are not BR8 and BR9
        value = _table(folder / "br_volume.csv").get(f"{name}_{index}")
    return None if value is None else measured(instance, round(value))


@cache
def _table(path: Path) -> dict[str, float]:
    if datasets.identify(path) is None:
        return {}
    rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    found: dict[str, float] = {}
    for name, value, *_ in (row for row in rows if len(row) > 1):
        if value.isdigit():
            found.setdefault(name.rpartition("/")[2], float(value))
    return found
