"""What can be drawn over a layout, and switched on and off."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

from packviz.model.errors import InputError
from packviz.model.result import Result
from packviz.model.rules.road import AXLES, DOOR, STOP
from packviz.model.step import Step


class Overlay(Enum):
    """`key` names an overlay in settings and on the command line."""

    LABELS = "Labels", "Each piece's name and size, or its item number, where that fits."
    CHOSEN = "Chosen move", "The piece or block that this step placed, and the space that it went into."
    SPACES = (
        "Free spaces",
        "The largest empty rectangles or cuboids after this step. They may overlap, and keep their numbers.",
    )
    CORNERS = "Corners", "The corners that are open to the next piece."
    CONTACTS = "Touching", "The edges or faces where the move touches a wall or another piece."
    NEIGHBOURS = "Corner formed by", "The pieces or walls that form the corner which the move took."
    DISTANCE = "Distance", "The distance that was measured to score the move."
    TERMS = "Terms", "What each term of the score counts or measures, drawn on the move."
    MAP = "Score map", "Every corner that one piece could take next, coloured by its score: 1 is the best."
    SKYLINE = "Skyline", "The outline of the top of all that is placed."
    SEGMENT = "Lowest segment", "The part of the skyline that the move went onto."
    WASTE = "Waste", "Room that no piece will use."
    ORDER = "Order", "The pieces in the order in which the solver considers them."
    BLOCKS = "Blocks", "Boxes that were placed together, in one step."
    CUTS = "Cuts", "The edge-to-edge cuts, numbered in the order in which to make them."
    BALANCE = "Centre of gravity", "The point at which the weight of the load balances."
    ZONE = "Allowed zone", "Where balance and the supports let the centre of gravity be, for the weight that is aboard."
    AXLES = "Supports", "The two supports, and a gauge of the cargo's weight on each."
    DOOR = "Door", "The opening that every box must pass."
    STOPS = "Colour by stop", "Each box has the colour of the stop at which it is unloaded."
    WEIGHTS = "Colour by weight", "The heavier a box, the darker it is."
    BORNE = "Colour by load borne", "The more weight rests on a box, the darker it is."
    METHOD = "Method in lines", "The solver's pseudo-code, with the current line marked and the values beside it."

    def __init__(self, title: str, meaning: str) -> None:
        self.title, self.meaning = title, meaning

    @property
    def key(self) -> str:
        return self.name.lower()


DEFAULT_OVERLAYS = frozenset(Overlay) - {Overlay.CUTS, Overlay.MAP, Overlay.METHOD, Overlay.WEIGHTS, Overlay.BORNE}
# For a finished layout, as opposed to a step of it.
PLAIN_OVERLAYS = frozenset(
    {Overlay.LABELS, Overlay.WASTE, Overlay.BALANCE, Overlay.ZONE, Overlay.AXLES, Overlay.DOOR, Overlay.STOPS}
)
# In place of the items' own colours. When several are on, the first that has something to show is used.
COLOURINGS = Overlay.BORNE, Overlay.WEIGHTS, Overlay.STOPS
# All that may be switched on for a finished layout.
FINISHED_OVERLAYS = PLAIN_OVERLAYS | {Overlay.CUTS, *COLOURINGS}

_STEP_FIELDS = {
    Overlay.CHOSEN: "boxes",
    Overlay.SPACES: "spaces",
    Overlay.CORNERS: "corners",
    Overlay.CONTACTS: "contacts",
    Overlay.NEIGHBOURS: "neighbours",
    Overlay.DISTANCE: "distance",
    Overlay.SKYLINE: "skyline",
    Overlay.SEGMENT: "segment",
    Overlay.WASTE: "waste",
    Overlay.ORDER: "order",
    Overlay.METHOD: "line",
}


def available(result: Result, step: Step | None = None) -> list[Overlay]:
    """The overlays that have something to show for this result and step, in the legend's order."""
    instance, flat = result.instance, result.instance.dimension == 2
    found = {overlay for overlay, name in _STEP_FIELDS.items() if getattr(step, name, None) is not None}
    if not flat:
        found -= {Overlay.NEIGHBOURS}  # in a load, the touched faces say the same with fewer lines
    is_weighed = not flat and bool(instance.grid.weights.any())
    applies = {
        Overlay.LABELS: True,
        Overlay.TERMS: step is not None and any(term.regions is not None or term.distance for term in step.terms),
        Overlay.WASTE: flat,
        Overlay.CUTS: instance.is_sawn,
        Overlay.BLOCKS: not flat and result.step_count < result.placed,
        Overlay.BALANCE: is_weighed,
        Overlay.ZONE: is_weighed and (AXLES in instance.rules_in_use or instance.rules.balance is not None),
        Overlay.AXLES: is_weighed and AXLES in instance.rules_in_use,
        Overlay.DOOR: DOOR in instance.rules_in_use,
        Overlay.STOPS: STOP in instance.rules_in_use,
        Overlay.WEIGHTS: is_weighed,
        Overlay.BORNE: is_weighed,
    }
    return [overlay for overlay in Overlay if overlay in found or applies.get(overlay)]


def spaces_title(steps: Iterable[Step | None]) -> str:
    """What the legend calls the spaces: the methods' own word, when they agree on one."""
    names = {step.space_name for step in steps if step is not None and step.spaces is not None}
    return f"{names.pop().capitalize()}s" if len(names) == 1 else Overlay.SPACES.title


def overlays_named(names: Iterable[str]) -> set[Overlay]:
    """By their keys, or "none" or "all"."""
    on_the_layout = set(Overlay) - {Overlay.MAP, Overlay.METHOD}  # these two change what a figure is about
    known = {"none": set(), "all": on_the_layout} | {overlay.key: {overlay} for overlay in Overlay}
    keys = [str(name).strip().lower() for name in names]
    if unknown := [key for key in keys if key not in known]:
        raise InputError(f"there is no overlay {unknown[0]!r}; choose from {', '.join(known)}")
    return {overlay for key in keys for overlay in known[key]}
