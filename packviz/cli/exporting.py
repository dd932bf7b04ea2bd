"""From `-o` and the picture options to files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packviz.cli import files, terminal
from packviz.cli.options import Picture, whole_lengths
from packviz.model.errors import InputError

if TYPE_CHECKING:
    from packviz.drawing.overlays import Overlay
    from packviz.model.instance import Instance
    from packviz.model.result import Result


class Exports:
    """Building this checks the request, so that nobody waits for a solver only to be refused."""

    def __init__(self, targets: Sequence[Path] | None, picture: Picture, instance: Instance) -> None:
        self._targets = targets or ()
        if not self._targets:
            return
        from packviz import export
        from packviz.drawing.theme import DARK, LIGHT

        size: Any = None if picture.size is None else whole_lengths(picture.size, "1600x900")
        for target in self._targets:
            export.check(target, instance, size)
        self._looks: dict[str, Any] = {
            "step": picture.step,
            "size": size,
            "overlays": None if picture.overlays is None else _overlays(picture.overlays),
            "theme": DARK if picture.dark else LIGHT,
        }

    def save(self, results: Sequence[Result], **details: Any) -> None:
        """A target that fails does not cost the user the others."""
        failures = []
        for target in self._targets:
            from packviz import export

            try:
                with terminal.busy(f"Writing {target}"):
                    for warning in export.save(results, target, **self._looks, **details):
                        terminal.warn(warning)
                files.saved(target)
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise InputError("\n".join(dict.fromkeys(failures)))


def _overlays(text: str) -> set[Overlay]:
    from packviz.drawing.overlays import Overlay

    known = {"none": set(), "all": set(Overlay)} | {overlay.key: {overlay} for overlay in Overlay}
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"there is no overlay {unknown[0]!r}; choose from {', '.join(known)}")
    return {overlay for name in names for overlay in known[name]}
