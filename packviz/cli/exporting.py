"""From `-o` and the picture options to files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from packviz.cli import files, terminal
from packviz.cli.options import Picture, whole_lengths
from packviz.model.errors import InputError

if TYPE_CHECKING:
    from packviz.model.instance import Instance
    from packviz.model.result import Result
    from packviz.solvers.running.recording import Recorder


class RoundChoice(NamedTuple):
    """`--round` and `--trial`."""

    round: str
    trial: int | None


class Exports:
    """Building this checks the request, so that nobody waits for a solver only to be refused."""

    def __init__(
        self, targets: Sequence[Path] | None, picture: Picture, instance: Instance, shown: RoundChoice | None = None
    ) -> None:
        self._targets, self._shown = list(targets or ()), shown
        self._own_writers: dict[Path, Callable[[Sequence[Result]], list[str]]] = {}
        if shown is not None:
            _check_round(shown, self._targets, picture, instance)
        if not self._targets:
            return
        from packviz import export
        from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay, overlays_named
        from packviz.drawing.theme import DARK, LIGHT

        size: Any = None if picture.size is None else whole_lengths(picture.size, "1600x900")
        for target in self._targets:
            export.check(target, instance, size)
        self._looks: dict[str, Any] = {
            "step": picture.step,
            "size": size,
            "overlays": None if picture.overlays is None else overlays_named(picture.overlays.split(",")),
            "theme": DARK if picture.dark else LIGHT,
        }
        if picture.map is not None:
            if picture.step is None or not 1 <= picture.map <= len(instance.items):
                raise InputError(f"--map needs --step, and an item from 1 to {len(instance.items):,}")
            overlays = DEFAULT_OVERLAYS if picture.overlays is None else self._looks["overlays"]
            self._looks |= {"map_item": picture.map - 1, "overlays": overlays | {Overlay.MAP}}

    def add_for_the_shop(
        self, instance: Instance, labels: Path | None, sheet: str | None, offcuts: Path | None
    ) -> None:
        if sheet and not labels:
            raise InputError("--label-sheet is for labels; name their file with --labels")
        if not labels and not offcuts:
            return
        from packviz import export

        if labels:
            export.check_labels(labels, instance, sheet)
            self._own_writers[labels] = lambda results: export.save_labels(results, labels, sheet)
        if offcuts:
            export.check_offcuts(offcuts, instance)
            self._own_writers[offcuts] = lambda results: export.save_offcuts(results, offcuts)
        for target in self._own_writers:
            if target.resolve() in [other.resolve() for other in self._targets]:
                raise InputError(f"{target}: two outputs have this name")
            self._targets.append(target)

    def save(self, results: Sequence[Result], recorder: Recorder | None = None, **details: Any) -> None:
        """A target that fails does not cost the user the others."""
        failures = []
        for target in self._targets:
            try:
                with terminal.busy(f"Writing {target}"):
                    for warning in self._write(target, results, recorder, details):
                        terminal.warn(warning)
                files.saved(target)
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise InputError("\n".join(dict.fromkeys(failures)))

    def _write(
        self, target: Path, results: Sequence[Result], recorder: Recorder | None, details: dict[str, Any]
    ) -> list[str]:
        from packviz import export, rounds

        if target in self._own_writers:
            return self._own_writers[target](results)
        if self._shown is None or target.suffix.lower() not in export.ROUND_EXTENSIONS:
            return export.save(results, target, **self._looks, **details)
        series, entry = rounds.find_round(results[0], recorder, self._shown.round)
        view = rounds.with_trial(series.view(entry, self._looks["theme"]), self._shown.trial)
        return export.save_round(view, target, self._looks["size"])


def _check_round(shown: RoundChoice, targets: Sequence[Path], picture: Picture, instance: Instance) -> None:
    from packviz import export, rounds

    rounds.parse_round(shown.round)
    if not any(target.suffix.lower() in export.ROUND_EXTENSIONS for target in targets):
        raise InputError(f"--round draws a figure; name it with -o, as one of {' '.join(export.ROUND_EXTENSIONS)}")
    if picture.step is not None:
        raise InputError("give --round or --step, not both; a look-ahead's round has the number of its step")
    if len(instance.materials) > 1:
        raise InputError("--round shows the search of one material; choose it with --material")
