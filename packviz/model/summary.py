"""A result in a few words, the same in the window, on the command line and in exports."""

from __future__ import annotations

from math import prod

from packviz.model.numbers import Number, decimal_text
from packviz.model.result import Result
from packviz.model.units import length_text, size_text
from packviz.model.words import counted


def objective_text(result: Result) -> str:
    """`98.2%`, `value 2892`, `height 15`, `3 sheets` or `3 sheets, cost 186`."""
    instance = result.instance
    if result.size is not None:
        return (
            f"{size_text(result.size, instance.unit)} {instance.unit or ''}".rstrip()
            + f", {percent_text(result.utilisation)} used"
        )
    if instance.goal != "bins":
        return _measure_text(result, result.objective)
    used = _containers_text(result, len(result.layouts))
    if _has_prices(result):
        return f"{used}, cost {decimal_text(result.cost)}"
    alike = len({instance.cost(index) for index in range(len(instance.containers))}) == 1
    return used if alike else f"{used}, {percent_text(result.utilisation)} used"


def bound_text(result: Result) -> str:
    """The best that any layout could reach; empty when there is no bound."""
    instance, bound = result.instance, result.bound
    if bound is None:
        return ""
    if result.size is not None:
        return f"{percent_text(min(result.utilisation * result.objective / bound, 1) if bound else 1)} used"
    if instance.goal != "bins":
        return _measure_text(result, bound)
    if _has_prices(result):
        return f"cost {decimal_text(bound)}"
    costs = {instance.cost(index) for index in range(len(instance.containers))}
    if len(costs) == 1:
        return _containers_text(result, -(-bound // costs.pop()))
    if bound > result.cost:  # the stock ran out, and a share of more stock than there is would mean nothing
        return ""
    return f"{percent_text(min(result.utilisation * result.cost / bound, 1) if bound else 1)} used"


def headline(result: Result) -> str:
    """`height 16 (bound: height 15), 25 of 25 placed`."""
    verdict = "optimal" if result.optimal else (bound := bound_text(result)) and f"bound: {bound}"
    figure = f"{objective_text(result)} ({verdict})" if verdict and result.placed else objective_text(result)
    return f"{figure}, {result.placed:,} of {result.instance.piece_count:,} placed"


def percent_text(share: float | Number) -> str:
    """Two places at most, and never 100% for less than everything."""
    percent = min(round(float(share) * 100, 2), 100.0 if share >= 1 else 99.99)
    return f"{percent:g}%"


def _has_prices(result: Result) -> bool:
    return any(c.cost not in (None, prod(c.size)) for c in result.instance.containers if not (c.offcut and c.cost == 0))


def _containers_text(result: Result, count: int) -> str:
    return counted(count, result.instance.holder)


def _measure_text(result: Result, amount: Number) -> str:
    instance = result.instance
    if instance.goal == "strip":
        return f"height {length_text(amount, instance.unit)} {instance.unit or ''}".rstrip()
    if instance.has_values:
        return f"value {decimal_text(amount)}"
    return percent_text(amount / (prod(result.extent(0)[: instance.sides]) * instance.tick**instance.sides))
