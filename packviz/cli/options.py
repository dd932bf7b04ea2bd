"""The options that several commands share, declared once, in groups."""

import dataclasses
import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from packviz.model.errors import InputError

if TYPE_CHECKING:
    from packviz.formats.options import ProblemOptions


def _option(panel: str, names: str, metavar: str | None, text: str) -> Any:
    return typer.Option(names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_problem = functools.partial(_option, "The problem")
_list = functools.partial(_option, "Cut and cargo lists")
_picture = functools.partial(_option, "Pictures")
_search = functools.partial(_option, "The search")


File = Annotated[Path, typer.Argument(metavar="FILE", help="An instance, or a cut or cargo list.", show_default=False)]
Index = Annotated[int | None, _problem("--index", "N", "The Nth instance of a file that holds several, from 1.")]
OneSolver = Annotated[str, _search("--solver", "NAME", "Default: auto. `packviz solvers` lists them.")]
Solvers = Annotated[
    list[str] | None,
    _search("--solver", "NAME", "Repeatable. NAME:KEY=VALUE,... gives this one its own settings or seed."),
]
Plugins = Annotated[list[Path] | None, _search("--plugin", "FILE", "A Python file with a solver of yours; it is run.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
Step = Annotated[int | None, typer.Option(metavar="N", min=0, help="Show this step, with its overlays.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="OUT",
        help="Repeatable. By extension: .json .csv .xlsx .png .svg .pdf .dxf .gif .mp4 .glb .packviz",
    ),
]


@dataclass(frozen=True)
class Problem:
    goal: Annotated[
        str | None,
        _problem("--goal", "GOAL", "fill: the most in one container. strip: the least height. bins: the least cost."),
    ] = None
    containers: Annotated[
        list[str] | None, _problem("--container", "SIZE[:COUNT]", "Repeatable: 2440x1220, or a preset such as 40hc.")
    ] = None
    unit: Annotated[str | None, _problem("--unit", "UNIT", "mm, cm, m, in or ft: the unit of bare numbers.")] = None
    no_rotation: Annotated[bool, _problem("--no-rotation", None, "No piece may be turned.")] = False
    material: Annotated[str | None, _problem("--material", "NAME", "Only this material of a list.")] = None
    kerf: Annotated[str | None, _problem("--kerf", "LENGTH", "The least gap between parts (2D).")] = None
    trim: Annotated[str | None, _problem("--trim", "LENGTH", "The unusable margin of a sheet (2D).")] = None
    guillotine: Annotated[
        bool | None, _problem("--guillotine/--no-guillotine", None, "Whether all cuts run edge to edge (2D).")
    ] = None
    support: Annotated[
        str | None, _problem("--support", "SHARE", "The least share of a base that must rest on something (3D).")
    ] = None
    payload: Annotated[str | None, _problem("--payload", "WEIGHT", "The most that a container carries (3D).")] = None

    columns: Annotated[
        list[str] | None, _list("--columns", "ROLE=COLUMN", "Repeatable: length=B, count=Qty, ignore=3.")
    ] = None
    kind: Annotated[str | None, _list("--kind", "KIND", "cut or cargo: whether three sizes are a panel or a box.")] = (
        None
    )
    decimal: Annotated[str | None, _list("--decimal", "MARK", "point or comma.")] = None
    encoding: Annotated[str | None, _list("--encoding", "NAME", "Such as utf-8, cp1252 or gb18030.")] = None
    stock: Annotated[Path | None, _list("--stock", "FILE", "A second list, of sheets or containers.")] = None
    order: Annotated[str | None, _list("--order", "NAME", "Only the rows of this order.")] = None
    skip_unreadable: Annotated[bool, _list("--skip-unreadable", None, "Leave out rows that cannot be read.")] = False

    def options(self, index: int | None) -> "ProblemOptions":
        from packviz.formats.options import ProblemOptions

        given: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in vars(self).items()
        }
        return ProblemOptions(index=index, **{name: value for name, value in given.items() if value is not None})


@dataclass(frozen=True)
class Search:
    time: Annotated[
        float | None, _search("--time", "S", "Seconds of search. Default: 5 for auto; others run to their end.")
    ] = None
    effort: Annotated[
        float | None,
        _search("--effort", "E", "An amount of work in place of a time, which repeats exactly. 1 is about a second."),
    ] = None
    seed: Annotated[int, _search("--seed", "N", "Default: 0.")] = 0
    threads: Annotated[int | None, _search("--threads", "N", "Default: all cores; in bench, one for each run.")] = None
    settings: Annotated[
        list[str] | None, _search("--set", "KEY=VALUE", "Repeatable. `packviz solvers` lists the keys.")
    ] = None
    plugins: Plugins = None


@dataclass(frozen=True)
class Picture:
    step: Step = None
    size: Annotated[str | None, _picture("--size", "WxH", "In pixels.")] = None
    overlays: Annotated[
        str | None, _picture("--overlays", "NAMES", "none, all, or a list such as labels,spaces,corners.")
    ] = None
    dark: Annotated[bool, _picture("--dark", None, "Use the dark theme.")] = False


_GROUPS = (Problem, Search, Picture)


def whole_lengths(text: str, example: str) -> tuple[int, ...]:
    """The value of `--size`, which must have as many lengths as the example."""
    words = re.split("[xX×*]", text)
    if len(words) != len(example.split("x")) or not all(re.fullmatch(r"\s*[0-9]{1,10}\s*", word) for word in words):
        raise InputError(f"--size needs whole numbers, as in {example}, not {text!r}")
    return tuple(map(int, words))


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it: each parameter that is one of the dataclasses above is spread into its fields."""
    declared = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in declared.items() if p.annotation in _GROUPS}
    spread = [p for name, p in declared.items() if name not in groups]
    spread += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]

    @functools.wraps(command)
    def gathered(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in dataclasses.fields(group)})
        command(**values)

    keywords = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in spread]
    gathered.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in keywords}
    return gathered
