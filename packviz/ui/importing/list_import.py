"""A list as understood, completed with a likely sheet or container so that one click gives a plan."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from packviz.formats.containers import parse_container
from packviz.formats.lists import Edits, Preview, Question, preview
from packviz.formats.numerals import parse_number
from packviz.formats.options import ProblemOptions
from packviz.formats.presets import find
from packviz.formats.problem import build
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import decimal_text
from packviz.model.parts import Container
from packviz.model.rules.cutting import trims_of
from packviz.ui.importing.choices_form import UNIT_TITLES
from packviz.ui.importing.saved_mappings import Mappings, header_key
from packviz.ui.state.preferences import dialog_settings

StockDefaults = Mapping[str, Mapping[str, Any]]  # options that were chosen last time, by dimension and unit

HOLDERS = {1: "bar", 2: "sheet", 3: "container"}

_SURELY_MILLIMETRES = 400  # few lists have a side of 400 in any other unit
_DEFAULTS_GROUP = "import"


@dataclass(frozen=True)
class ListImport:
    """`instance` is None while a question is open, or when there is a `problem`."""

    preview: Preview
    questions: tuple[Question, ...] = ()
    instance: Instance | None = None
    assumed: tuple[str, ...] = ()
    problem: str = ""
    is_remembered: bool = False  # its columns have roles that were chosen for an earlier list


def import_list(
    source: Path | str,
    options: ProblemOptions,
    defaults: StockDefaults,
    mappings: Mappings | None = None,
    edits: Edits | None = None,
) -> ListImport:
    """Roles in `options` count above those that `mappings` has for the list's headings."""
    seen = preview(source, options, edits or {})
    if earlier := (mappings or {}).get(header_key(seen)):
        with suppress(InputError):  # a damaged setting is passed over
            seen = preview(source, replace(options, columns=(earlier, *options.columns)), edits or {})
            return replace(_completed(seen, defaults), is_remembered=True)
    return _completed(seen, defaults)


def _completed(seen: Preview, defaults: StockDefaults) -> ListImport:
    options = seen.options
    if seen.questions:
        return ListImport(seen, seen.questions)
    if not seen.items:
        return ListImport(seen, problem="No row was understood as a piece. Say above each column what it holds.")
    assumed, unit = [], seen.unit
    usual: dict[str, Any] = {}
    has_stock = bool(seen.containers or options.containers)
    if unit is None and max(max(item.size) for item in seen.items) >= _SURELY_MILLIMETRES and not options.containers:
        unit = "mm"
        assumed.append("The list names no unit; its sizes look like millimetres.")
    if unit is None and not has_stock:
        text = "The list names no unit. What are its sizes in?"
        return ListImport(seen, (Question(text, "unit", tuple(UNIT_TITLES.items())),))
    if unit and not options.containers:
        usual = {**_usual(seen.dimension, unit), **defaults.get(f"{seen.dimension}{unit}", {})}
    if has_stock:
        usual = {"kerf": usual.get("kerf")}
    else:
        assumed.append(f"The list names no {HOLDERS[seen.dimension]}: check the one above.")
    unset = {name: value for name, value in usual.items() if getattr(options, name) in (None, ())}
    options = replace(options, unit=unit, **unset)
    try:
        instance = build(seen.found, options)
    except InputError as error:
        return ListImport(seen, problem=str(error))
    _ = instance.grid  # cached now, off the GUI thread
    return ListImport(seen, (), instance, (*assumed, *instance.notes))


def _usual(dimension: int, unit: str) -> dict[str, Any]:
    if dimension == 3:
        return {"containers": ("20ft",)}
    is_metric = unit not in ("in", "ft")
    bar, sheet = ("6000 mm", "sheet-2440") if is_metric else ("96 in", "sheet-4x8")
    kerf = "3 mm" if is_metric else "1/8 in" if unit == "in" else "0.01"
    return {"containers": (bar if dimension == 1 else sheet,), "kerf": kerf}


def recall_defaults() -> StockDefaults:
    settings = dialog_settings()
    settings.beginGroup(_DEFAULTS_GROUP)
    defaults = {}
    for key in settings.childKeys():
        with suppress(ValueError):  # a damaged setting is forgotten
            size, kerf, trim = str(settings.value(key)).split("|")
            parse_container(size)
            defaults[key] = {"containers": (size,), "kerf": parse_number(kerf), "trim": parse_number(trim)}
    return defaults


def remember_defaults(instance: Instance) -> None:
    """The next list in this unit starts from this container, kerf and trim."""
    container, rules = instance.containers[0], instance.rules
    if container.is_open or instance.unit is None:
        return
    preset = find(container.name)
    is_preset = preset is not None and preset.container(instance.unit).size == container.size
    size = preset.key if preset and is_preset else "x".join(map(decimal_text, container.size))
    entry = "|".join((size, decimal_text(rules.kerf), decimal_text(max(trims_of(rules, Container(container.size))))))
    dialog_settings().setValue(f"{_DEFAULTS_GROUP}/{instance.sides}{instance.unit}", entry)
