"""Options that are legal, and probably not what the user meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from packviz.formats.containers import ContainerChoice
from packviz.formats.source import quoted
from packviz.model.numbers import Number, decimal_text
from packviz.model.parts import Container, Item, Rules
from packviz.model.rules import rules_for
from packviz.model.units import convert

# Pieces this many times shorter than a container are probably in a larger unit than its own.
_SUSPICIOUS_RATIO = 40
_LONGEST_CONTAINER_MM, _WIDEST_KERF_MM = 18_000, 15


def unit_is_doubtful(items: Sequence[Item], choices: Sequence[ContainerChoice]) -> bool:
    """Whether bare numbers would be absurd in the unit of the first preset asked for."""
    preset = next((choice.preset for choice in choices if choice.preset), None)
    return preset is not None and _is_out_of_scale(items, max(preset.size))


def option_warnings(
    items: Sequence[Item],
    choices: Sequence[ContainerChoice],
    containers: Sequence[Container],
    rules: Rules,
    unit: str | None,
) -> Iterator[str]:
    for choice in choices:
        reach = choice.sides[0].amount
        if not unit or choice.unit:
            continue
        if _is_out_of_scale(items, reach) or convert(reach, unit, "mm") > _LONGEST_CONTAINER_MM:
            yield (
                f"--container {quoted(choice.text)} is taken to be in the pieces' unit, {unit}, and is out of scale "
                "with them. To give another unit, write it after the size."
            )
    if unit and convert(rules.kerf, unit, "mm") > _WIDEST_KERF_MM:
        yield f"The kerf is {decimal_text(rules.kerf)} {unit}, wider than a saw's. Name any other unit, as in 3mm."
    for rule in rules_for("job"):
        if rule.needs and rule.is_set(rules) and not getattr(rules, rule.needs):
            yield f"{rule.name} has no effect without {rule.needs}."
    if len(choices) > 1 and all(choice.preset and choice.dimension == 3 for choice in choices):
        yield "The containers have no prices, so the plan with the least volume wins, and not the one with the fewest."
    if len(choices) == 1 and _lies_across_the_grain(items, containers[0].size):
        yield "Some parts with a grain would fit if the sheet's sizes were swapped: give the one along the grain first."


def _is_out_of_scale(items: Sequence[Item], reach: Number) -> bool:
    sides = [max(item.size) for item in items]
    return bool(sides) and (max(sides) * _SUSPICIOUS_RATIO < reach or min(sides) > 2 * reach)


def _lies_across_the_grain(items: Sequence[Item], sheet: tuple[Number, ...]) -> bool:
    if len(sheet) != 2 or sheet[1] is None:
        return False
    fixed = (item.size for item in items if item.rotation == "none")
    return any(sheet[0] < length <= sheet[1] and width <= sheet[0] for length, width in fixed)
