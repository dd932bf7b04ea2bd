"""The layout rules once more, pair by pair and in fractions, as a twin of the validator."""

from fractions import Fraction
from itertools import combinations, permutations
from math import inf, prod


def is_valid(result):
    instance = result.instance
    counts = [0] * len(instance.items)
    for index, layout in enumerate(result.layouts):
        placements = result.placements(index)
        for placement in placements:
            counts[placement.item] += 1
        if not _layout_is_valid(instance, instance.containers[layout.container], placements):
            return False
    return all(count <= item.count for count, item in zip(counts, instance.items, strict=True))


def _layout_is_valid(instance, container, placements):
    rules, items = instance.rules, [instance.items[p.item] for p in placements]
    spans = [[(low, low + side) for low, side in zip(p.position, p.size, strict=True)] for p in placements]
    trim = rules.trim if container.trim is None else container.trim
    trims = trim if isinstance(trim, tuple) else (trim,) * 6
    for item, placement, span in zip(items, placements, spans, strict=True):
        if placement.size not in [tuple(item.size["xyz".index(a)] for a in order) for order in item.orientations]:
            return False
        for (low, high), wall, near, far in zip(span, container.size, trims[::2], trims[1::2], strict=False):
            if low < near or (wall is not None and high > wall - far):
                return False
    for one, other in combinations(spans, 2):
        if all(a[0] < b[1] + rules.kerf and b[0] < a[1] + rules.kerf for a, b in zip(one, other, strict=True)):
            return False
    if container.payload is not None and sum(item.weight for item in items) > container.payload:
        return False
    if instance.dimension == 3:
        is_safe = _stands(items, spans, rules.support) and _is_balanced(items, spans, container, rules.balance)
        return is_safe and _can_be_unloaded(items, spans, container.door)
    first_axes = {"x": [1], "y": [0], "any": [0, 1]}[rules.first_cut]
    if rules.stages and min(stages_needed(spans, rules.kerf, axis) for axis in first_axes) > rules.stages:
        return False
    return not rules.guillotine or _can_be_cut(spans, rules.kerf)


def _can_be_cut(spans, kerf):
    for axis in (0, 1):
        for cut in {span[axis][1] for span in spans}:
            before = [span for span in spans if span[axis][1] <= cut]
            after = [span for span in spans if span[axis][0] >= cut + kerf]
            if after and len(before) + len(after) == len(spans):
                return _can_be_cut(before, kerf) and _can_be_cut(after, kerf)
    return len(spans) < 2


def stages_needed(spans, kerf, axis, idle=False):
    """The rounds that leave every span alone, when the first divides `axis`."""
    if len(spans) < 2:
        return 0
    ends = {span[axis][1] for span in spans}
    cuts = [cut for cut in ends if all(span[axis][1] <= cut or span[axis][0] >= cut + kerf for span in spans)]
    strips = {}
    for span in spans:
        strips.setdefault(sum(cut < span[axis][1] for cut in cuts), []).append(span)
    if len(strips) == 1 and idle:
        return inf
    return 1 + max(stages_needed(strip, kerf, 1 - axis, len(strips) == 1) for strip in strips.values())


def _shared_floor(one, other):
    return prod(max(0, min(a[1], b[1]) - max(a[0], b[0])) for a, b in zip(one[:2], other[:2], strict=True))


def _stands(items, spans, support):
    borne = [Fraction(0)] * len(spans)
    for box in sorted(range(len(spans)), key=lambda box: -spans[box][2][0]):
        if items[box].max_load is not None and borne[box] > items[box].max_load:
            return False
        level = spans[box][2][0]
        areas = [_shared_floor(spans[box], span) * (span[2][1] == level) for span in spans]
        if level and (sum(areas) < support * _shared_floor(spans[box], spans[box]) or (support and any(areas[box:]))):
            return False
        for carrier, area in enumerate(areas):
            if area:
                borne[carrier] += (borne[box] + items[box].weight) * area / sum(areas)
    return True


def _is_balanced(items, spans, container, balance):
    weight = sum(item.weight for item in items)
    if not weight:
        return True
    moments = [sum(item.weight * sum(span[a]) for item, span in zip(items, spans, strict=True)) for a in (0, 1)]
    centre = [Fraction(moment, 2 * weight) for moment in moments]
    if balance is not None and any(abs(centre[a] / container.size[a] - Fraction(1, 2)) > balance for a in (0, 1)):
        return False
    pairs = permutations(container.axles or (), 2)
    return all(weight * (centre[0] - other.at) / (this.at - other.at) <= this.max for this, other in pairs)


def _can_be_unloaded(items, spans, door):
    for item, span in zip(items, spans, strict=True):
        faces = [[item.size["xyz".index(a)] for a in order[1:]] for order in item.orientations]
        if (item.floor and span[2][0]) or (door and not any(y <= door[0] and z <= door[1] for y, z in faces)):
            return False
    for (item, span), (other_item, other) in permutations(zip(items, spans, strict=True), 2):
        if item.stop and other_item.stop and other_item.stop > item.stop:
            x, y, z = (a[0] < b[1] and b[0] < a[1] for a, b in zip(span, other, strict=True))
            if y and ((z and other[0][0] >= span[0][1]) or (x and other[2][0] >= span[2][1])):
                return False
    return True
