"""Records as items and containers, in one unit, and what is odd about them as a whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median

from packviz.formats.lengths import Measure
from packviz.formats.lists.findings import UNWANTED_STOCK, Findings, row_list
from packviz.formats.lists.materials import Materials
from packviz.formats.lists.records import Record
from packviz.formats.source import quoted
from packviz.model.errors import InputError
from packviz.model.numbers import Number
from packviz.model.parts import Container, Item
from packviz.model.words import counted

_TOKEN_WEIGHT = Fraction(1, 1000)
_OUT_OF_SCALE = 60  # times shorter or longer than the usual part: another unit, or no part at all
_ROWS_FOR_SCALE = 2_000


def unit_of(records: list[Record], findings: Findings) -> str | None:
    """The unit of the list's own sizes. Where it mixes systems, the metric one, in which inches are exact."""
    units = Counter([unit for record in records for _, unit in record.size])
    named = [unit for unit in ("mm", "cm", "m", "in", "ft") if unit in units]
    if not named:
        return None
    if None in units:
        commonest = max(named, key=units.__getitem__)
        commonest = "in" if commonest == "ft" else commonest
        name = "inches" if commonest == "in" else commonest
        findings.warn(f"Some lengths name no unit, and are taken to be in {name}; --unit changes that.")
        return commonest
    return named[0]


def parts_of(
    records: list[Record], unit: str | None, findings: Findings
) -> tuple[tuple[Item, ...], tuple[Container, ...]]:
    wanted, stock = [record for record in records if not record.is_stock], [r for r in records if r.is_stock]
    boards = {id(record.board): record.board for record in wanted}  # rows share them, and an id is quick to hash
    materials = Materials(boards.values(), unit)
    material_of = {key: materials.names[materials.kind(board)] for key, board in boards.items()}
    _tell_twins_apart(wanted)
    items, refused = [], set()
    for record in wanted:
        try:
            size, material, rest = _size(record, unit), material_of[id(record.board)], record.fields
            items.append(
                Item(size, record.count, record.name, record.rotation, material=material, code=record.code, **rest)
            )
        except InputError as error:
            findings.unreadable.append(record.skipped(str(error)))
            refused.add(record.row.number)
    if len({kind.name for kind in materials.names}) < len({kind[:2] for kind in materials.names}):
        findings.warn("Each colour or decor of a material gets its own sheets.")
    containers = tuple(_containers(stock, materials, unit, findings))
    if list(materials.names.values()) == [""] and len({r.board.material.casefold() for r in stock} - {""}) > 1:
        findings.warn("The stock is of several materials and the parts name none, so any of it may be used for them.")
    if containers and (bare := [m for m in materials.names.values() if m and not any(c.serves(m) for c in containers)]):
        findings.warn(f"The list has no stock for {', '.join(map(quoted, bare[:10]))}.")
    if 2 < len(items) <= _ROWS_FOR_SCALE:
        _warn_of_outliers(items, [record.row.number for record in wanted if record.row.number not in refused], findings)
    return _with_weights(tuple(items), findings), containers


def _size(record: Record, unit: str | None) -> tuple[Number, ...]:
    return tuple(
        [amount if own is None or own == unit else Measure(amount, own).to(unit) for amount, own in record.size]
    )


def _tell_twins_apart(records: list[Record]) -> None:
    """Pictures show only the name, so where that and the size are alike, the code goes in front of it."""
    coded = [record for record in records if record.code]
    names = Counter(record.name for record in coded)
    twins: dict[tuple[object, ...], list[Record]] = {}
    for record in (record for record in coded if names[record.name] > 1):
        twins.setdefault((record.name, record.size), []).append(record)
    for name_and_size in twins.values():
        for record in name_and_size if len({record.code for record in name_and_size}) > 1 else ():
            record.name = f"{record.code} {record.name}".strip()


def _containers(stock: list[Record], materials: Materials, unit: str | None, findings: Findings) -> Iterator[Container]:
    unlimited: set[Container] = set()
    for record in stock:
        served = materials.served_by(record.board)
        if not served:
            findings.skipped.append(record.skipped(UNWANTED_STOCK))
        if record.count and (len(served) > 1 or (served == [""] and len(materials.names) > 1)):
            findings.warn("Some counted stock serves several materials. Each gets what those before it have left.")
            served = [" | ".join(filter(None, served))]  # one pile, so one container
        for material in served:
            try:
                trim = record.fields.get("trim")
                fields = {**record.fields, "trim": trim and trim.to(unit)}
                container = Container(_size(record, unit), record.count, record.name, material=material, **fields)
            except InputError as error:
                findings.unreadable.append(record.skipped(str(error)))
                break
            # Without a count, a second row of the same stock adds nothing.
            if container.count or replace(container, name="") not in unlimited:
                unlimited.add(replace(container, name=""))
                yield container


def _warn_of_outliers(items: list[Item], rows: list[int], findings: Findings) -> None:
    longest = [float(max(item.size)) for item in items]
    usual = median(longest)
    if odd := [row for row, side in zip(rows, longest, strict=True) if max(side / usual, usual / side) > _OUT_OF_SCALE]:
        findings.warn(f"The sizes in {row_list(odd)} are out of scale with the others: check their unit.")


def weightless_note(items: Sequence[Item], has_payload: bool) -> str:
    """Names the boxes that count for nothing against a payload; empty when there is no need to."""
    bare = [item for item in items if not item.weight and item.count]
    if not bare or not has_payload:
        return ""
    if not any(item.weight for item in items):
        return "The boxes have no weights, so the payload is not checked."
    names = [quoted(item.name or item.code or "×".join(map(str, item.size))) for item in bare[:10]]
    boxes = counted(sum(item.count for item in bare), "box")
    listed = ", ".join(names) + ", …" * (len(bare) > 10)
    return f"There is no weight for {boxes}, so the payload may be exceeded: {listed}."


def _with_weights(items: tuple[Item, ...], findings: Findings) -> tuple[Item, ...]:
    """A limit on load binds only against boxes that weigh something."""
    if not any(item.max_load is not None for item in items) or all(item.weight for item in items):
        return items
    if any(item.weight for item in items) or any(item.max_load for item in items):
        findings.warn("Some boxes have no weight, so they may be put on boxes that bear little or nothing.")
        return items
    findings.warn("The list has no weights. Each box is given 0.001, so that none is put on one that is not stackable.")
    return tuple(replace(item, weight=_TOKEN_WEIGHT) for item in items)
