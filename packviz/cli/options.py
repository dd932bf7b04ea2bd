"""The options that several commands share, declared once, in groups."""

import dataclasses
import functools
import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError


def _option(panel: str, names: str, metavar: str | None, text: str) -> Any:
    return typer.Option(names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_problem = functools.partial(_option, "The problem")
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
        help="Repeatable. By extension: .json .csv .xlsx .png .svg .pdf .dxf .gif .mp4 .glb .packviz, "
        "or .html for a replay that any browser plays.",
    ),
]


@dataclass(frozen=True)
class SearchOptions:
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
    map: Annotated[
        int | None, _picture("--map", "ITEM", "With --step: colour the corners for this item, from 1, by their scores.")
    ] = None
    dark: Annotated[bool, _picture("--dark", None, "Use the dark theme.")] = False


_GROUPS = (ProblemOptions, SearchOptions, Picture)


def whole_lengths(text: str, example: str) -> tuple[int, ...]:
    """The value of `--size`, which must have as many lengths as the example."""
    words = re.split("[xX×*]", text)
    if len(words) != len(example.split("x")) or not all(re.fullmatch(r"\s*[0-9]{1,10}\s*", word) for word in words):
        raise InputError(f"--size needs whole numbers, as in {example}, not {text!r}")
    return tuple(map(int, words))


def _problem_parameters() -> Iterator[inspect.Parameter]:
    """ProblemOptions declares its own flags, so that it needs no Typer. The rules' flags come last."""
    fields = [field for field in dataclasses.fields(ProblemOptions) if "flag" in field.metadata]
    for field in sorted(fields, key=lambda field: field.metadata["flag"].panel.endswith("rules")):
        flag = field.metadata["flag"]
        kind: Any = bool if flag.metavar is None else list[str] if field.default == () else str
        kind = Path if flag.metavar == "FILE" else kind
        annotation = Annotated[kind | None, _option(*flag)]
        yield inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _problem_options(**values: Any) -> ProblemOptions:
    given: dict[str, Any] = {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}
    return ProblemOptions(**{name: value for name, value in given.items() if value is not None})


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it: each parameter that is a group of options is spread into its fields."""
    declared = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in declared.items() if p.annotation in _GROUPS}
    members = {
        name: list(_problem_parameters() if group is ProblemOptions else inspect.signature(group).parameters.values())
        for name, group in groups.items()
    }
    spread = [p for name, p in declared.items() if name not in groups]
    spread += [p for parameters in members.values() for p in parameters]

    @functools.wraps(command)
    def gathered(**values: Any) -> None:
        for name, group in groups.items():
            make = _problem_options if group is ProblemOptions else group
            values[name] = make(**{p.name: values.pop(p.name) for p in members[name]})
        command(**values)

    keywords = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in spread]
    gathered.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in keywords}
    return gathered
