"""The suites of peers.py: which instances, for how long, against whom."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import isqrt
from pathlib import Path
from typing import NamedTuple

from packviz.bench import generate, records
from packviz.bench.campaign import Subject, subjects
from packviz.bench.references import Reference
from packviz.formats.options import ProblemOptions
from packviz.model.parts import Container
from packviz.model.result import Result

FLAT_PEERS = ("packingsolver", "rectpack")
SOLID_PEERS = ("packingsolver", "py3dbp")
AT_ONCE = 0.001  # a search that is given this long stops at its first layout
# By class and size: the mean lower bound on the height of ten instances, as given by Wei et al. 2017.
BWMV_BOUNDS = (
    (60.3, 121.6, 187.4, 262.2, 304.4),
    (19.7, 39.1, 60.1, 83.2, 100.5),
    (157.4, 328.8, 500, 701.7, 832.7),
    (61.4, 123.9, 193, 267.2, 322),
    (512.2, 1053.8, 1614, 2268.4, 2617.4),
    (159.9, 323.5, 505.1, 699.7, 843.8),
    (490.4, 1049.7, 1515.9, 2206.1, 2627),
    (434.6, 922, 1360.9, 1909.3, 2362.8),
    (1106.8, 2189.2, 3410.4, 4578.6, 5430.5),
    (337.8, 642.8, 911.1, 1177.6, 1476.5),
)


class Case(NamedTuple):
    group: str  # its line in the table
    subject: Callable[[], Subject]
    figure: Callable[[Result], float] | None = None  # a percentage, where the papers do not give the objective itself


@dataclass(frozen=True)
class Suite:
    cases: Callable[[Path, range], Iterator[Case]]
    seconds: float
    peers: tuple[str, ...] = ()
    indices: range = range(1, 2)  # of a file's instances, or the generator's seeds
    seeds: int = 1
    alone: bool = False  # each run gets a new process, whose peak memory is measured


def _file(group, path, **options):
    name = f"{path.name} {options['goal']}" if "goal" in options else path.name
    return Case(group, lambda: subjects(path, ProblemOptions(**options), name)[0])


def hopper_turton(data, _):
    for goal in ("fill", "strip"):
        for size in range(1, 8):
            yield from (_file(goal, data / f"hopper-turton/c{size}-p{n}.ins2D", goal=goal) for n in (1, 2, 3))


def burke(data, _):
    return (_file(f"N{n}", data / f"burke-n/N{n}.txt", goal="strip") for n in range(1, 14))


def generated(_, seeds):
    for pieces in (20, 35, 50, 75, 120, 250):
        for equal_sides in (False, True):
            group = f"{pieces} pieces, {'many' if equal_sides else 'few'} equal sides"
            yield from (Case(group, partial(_no_waste, group, pieces, equal_sides, seed)) for seed in seeds)


def _no_waste(group, pieces, equal_sides, seed):
    size = (1000, (1000, 700, 450)[seed % 3])
    known = generate.sheet(pieces, size, seed, guillotine=seed % 2 == 0, equal_sides=equal_sides)
    return Subject(f"{group} #{seed}", known.instance, Reference(100.0))


def br(data, indices, classes=range(1, 16), **options):
    for index in indices:
        for n in classes:
            name = f"thpack{n}.txt" if n <= 7 else f"BR{n}.txt"
            yield _file(f"BR{n}", data / "thpack" / name, index=index, **options)


def loh_nee(data, _):
    return (_file(f"LN{index}", data / "thpack/thpack8.txt", index=index) for index in (2, 6))


def two_bp(data, indices, **options):
    for index in indices:
        yield from (_file(f"Class {n}", data / f"2bp/Class_{n:02}.2bp", index=index, **options) for n in range(1, 11))


def _joined(data, name):
    """A set that is kept as one file: where `packviz fetch` puts it, or in a folder of all such sets."""
    fetched = data / name.replace("_", "-") / f"{name}.txt"
    return fetched if fetched.exists() else data / "harder" / f"{name}.txt"


def bwmv(data, indices):
    for index in indices:
        number, size = divmod((index - 1) // 10, 5)
        case = _file(f"Class {number + 1}", _joined(data, "bwmv"), index=index, goal="strip", no_rotation=True)
        yield case._replace(figure=partial(_over_bound, BWMV_BOUNDS[number][size]))


def _over_bound(bound: float, result: Result) -> float:
    return 100 * (float(result.objective) / bound - 1)


def mixed_sheets(name, data, indices):
    classes = records.tables_of(name.replace("_", "-"), f"{name}.txt")[0].classes
    for index in indices:
        group = next(group.name for group in classes if group.first <= index <= group.last)
        case = _file(group, _joined(data, name), index=index, guillotine=True, no_rotation=True)
        yield case._replace(figure=lambda result: 100 * float(result.utilisation))


def mpv(data, indices):
    return (_file(f"Class {(n + 39) // 40}", _joined(data, "mpv"), index=n, no_rotation=True) for n in indices)


def ivancic(data, indices):
    return (_file("thpack9", data / "thpack/thpack9.txt", index=index, goal="bins") for index in indices)


def knapsack(data, _):
    for name, count in (("cgcut", 3), ("okp", 5)):
        for n in range(1, count + 1):
            yield _file(f"{name}{n}", data / name / f"{name}{n}.txt", no_rotation=True)


def large(data, _):
    return (_file(Path(name).stem, data / name, goal="strip") for name in ("zdf/zdf16.txt", "cx/15000cx.txt"))


def scaling(_, __):
    for kind in ("fill", "strip", "bins", "guillotine", "3D bins"):
        for pieces in (1_000, 10_000, 100_000):
            yield Case(f"{kind}, {pieces:,} pieces", partial(_scaled, kind, pieces))


def shipment(pieces):
    """Ten boxes of each kind, for as many containers as they need."""
    cargo = generate.cargo(pieces // 10, (587, 233, 220))
    return replace(cargo, goal="bins", items=tuple(replace(item, count=10) for item in cargo.items))


def _scaled(kind, pieces):
    """Pieces of the same typical size, ever more of them."""
    if kind == "3D bins":
        instance = shipment(pieces)
    else:
        side = 100 * isqrt(pieces)
        instance = generate.sheet(pieces, (side, side)).instance
        if kind in ("bins", "guillotine"):
            rules = replace(instance.rules, guillotine=kind == "guillotine")
            instance = replace(instance, goal="bins", containers=(Container((1200, 600)),), rules=rules)
        else:
            instance = replace(instance, goal=kind)
    return Subject(f"{kind}, {pieces:,} pieces", instance)


SUITES = {
    "hopper-turton": Suite(hopper_turton, 30, seeds=5),
    "hopper-turton-peers": Suite(hopper_turton, 5, FLAT_PEERS),
    "burke": Suite(burke, 5, FLAT_PEERS),
    "generated": Suite(generated, 2, FLAT_PEERS, range(1, 5)),
    "bwmv": Suite(bwmv, 1, indices=range(1, 501)),
    "br": Suite(br, 5, SOLID_PEERS, range(1, 11)),
    "br-all": Suite(br, 2, indices=range(1, 101)),
    "ln": Suite(loh_nee, 5, SOLID_PEERS),
    "2bp": Suite(two_bp, 2, FLAT_PEERS, range(1, 51)),
    "2bp-guillotine": Suite(partial(two_bp, guillotine=True), 1, FLAT_PEERS, range(1, 51)),
    "hopper-m": Suite(partial(mixed_sheets, "hopper_m"), 5, indices=range(1, 16)),
    "ortmann": Suite(partial(mixed_sheets, "ortmann"), 5, indices=range(1, 341)),
    "mpv": Suite(mpv, 1, ("packingsolver",), range(1, 321)),
    "thpack9": Suite(ivancic, 1, ("packingsolver",), range(1, 48)),
    "knapsack": Suite(knapsack, 5, FLAT_PEERS),
    "support-weak": Suite(partial(br, classes=range(1, 8), support="1"), 5, indices=range(1, 11)),
    "support-strong": Suite(partial(br, classes=range(8, 16), support="1"), 5, indices=range(1, 11)),
    "large": Suite(large, 10, alone=True),
    "scaling": Suite(scaling, AT_ONCE, alone=True),
}
