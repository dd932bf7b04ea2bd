"""A job's materials, taken apart for solving and put together again.

Materials are solved in turn. A counted container that serves several is one pile: it is the same `Container` in each
material's instance but for its count, which is how the use of it by the earlier ones is found and taken off.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from packviz.model.instance import Instance
from packviz.model.parts import Container
from packviz.model.result import Result


def shares_stock(parts: Sequence[Instance]) -> bool:
    """Whether two of these materials may draw on one counted container."""
    users = Counter(container for part in parts for container in set(part.containers) if container.count)
    return any(count > 1 for count in users.values())


def solved_in_turn(parts: Sequence[Instance], solve: Callable[[Instance], Result]) -> list[Result]:
    """A result for each material, which was given the stock that those before it left."""
    results: list[Result] = []
    for part in parts:
        results.append(solve(with_stock_left(part, results)))
    return results


def with_stock_left(part: Instance, others: Sequence[Result]) -> Instance:
    """One material's instance, without the counted containers that the results for other materials have used."""
    used = Counter(_kind(r.instance.containers[layout.container]) for r in others for layout in r.layouts)
    containers = []
    for container in part.containers:
        taken = min(used[_kind(container)], container.count or 0)
        used[_kind(container)] -= taken
        containers.append(replace(container, count=(container.count or 0) - taken) if taken else container)
    return part if tuple(containers) == part.containers else replace(part, containers=tuple(containers))


def whole_of(results: Sequence[Result]) -> Instance:
    """The job of which these results answer the materials."""
    parts: dict[tuple[str, ...], Instance] = {}
    for result in results:
        parts.setdefault(tuple(result.instance.materials), result.instance)
    if len(parts) == 1:
        return results[0].instance
    containers: dict[Container, Container] = {}
    for container in (container for part in parts.values() for container in part.containers):
        if (container.count or 0) > (containers.setdefault(_kind(container), container).count or 0):
            containers[_kind(container)] = container
    items = tuple(item for part in parts.values() for item in part.items)
    return replace(results[0].instance, containers=tuple(containers.values()), items=items)


def _kind(container: Container) -> Container:
    return replace(container, count=None)


def known_as(name: str, materials: Sequence[str]) -> str:
    """The job's own name for a material that new rows give less fully: `Oak`, or none at all, for `Oak, 18 mm`."""
    wanted = name.casefold()
    same = [material for material in materials if material.casefold() == wanted]
    alike = [
        material
        for material in materials
        if not name
        or material.casefold().startswith(f"{wanted}, ")
        or material.casefold() == f"{wanted.rpartition(' ')[0]} thick"
    ]
    return same[0] if same else alike[0] if len(alike) == 1 else name
