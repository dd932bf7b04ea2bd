"""A layout's quality as one number to chart."""

from __future__ import annotations

from collections.abc import Sequence

from packviz.formats.saved_run import Milestone
from packviz.model.instance import Instance
from packviz.model.result import Result
from packviz.ui.charts.chart import Curve
from packviz.ui.state.track import Track


def measure_name(instance: Instance) -> str:
    if instance.goal == "bins":
        return "cost" if _is_priced(instance) else "% used"
    if instance.goal == "smallest":
        return "% used"
    return "height" if instance.goal == "strip" else "value" if instance.has_values else "fill %"


def measure(result: Result) -> float:
    instance = result.instance
    by_share = (
        not _is_priced(instance) if instance.goal == "bins" else instance.goal == "fill" and not instance.has_values
    )
    return 100 * result.utilisation if by_share or instance.goal == "smallest" else float(result.objective)


def comparable(milestones: Sequence[Milestone]) -> list[Milestone]:
    """A strip or a plan that leaves out more pieces is not better for being lower or cheaper."""
    if not milestones or milestones[0].result.instance.goal == "fill":
        return list(milestones)
    most = max(milestone.result.placed for milestone in milestones)
    return [milestone for milestone in milestones if milestone.result.placed == most]


def points(milestones: Sequence[Milestone]) -> tuple[list[float], list[float]]:
    return [m.result.seconds for m in milestones], [measure(m.result) for m in milestones]


def best_so_far(track: Track, colour: str, until: float) -> list[Curve]:
    """Against time, carried on to `until`."""
    xs, ys = points(comparable(track.log.improvements))
    if not xs:
        return []
    return [Curve([*xs, max(until, xs[-1])], [*ys, ys[-1]], colour, "stairs"), Curve(xs, ys, colour, "dots")]


def _is_priced(instance: Instance) -> bool:
    return any(container.cost is not None for container in instance.containers)
