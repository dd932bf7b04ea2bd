"""Whether the system's fonts can draw the user's names. Qt draws an empty box for a missing character, silently."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtGui import QFont, QFontMetricsF

from packviz.model.instance import Instance

_MOST_NAMED = 5


def font_warnings(instances: Iterable[Instance], titles: Iterable[str] = ()) -> list[str]:
    """One warning, or none. Qt's application must exist."""
    texts = list(titles)
    for instance in instances:
        texts.append(instance.name)
        texts.extend(part.name + part.material for part in instance.items)
        texts.extend(part.name + part.material for part in instance.containers)
    metrics = QFontMetricsF(QFont())
    characters = dict.fromkeys("".join(text for text in texts if not text.isascii()))
    # Code points, since the message itself is shown with the same fonts.
    missing = [f"{c} (U+{ord(c):04X})" for c in characters if c.isprintable() and not metrics.inFontUcs4(ord(c))]
    if not missing:
        return []
    more = f" and {len(missing) - _MOST_NAMED:,} more" if len(missing) > _MOST_NAMED else ""
    return [
        f"No installed font has {', '.join(missing[:_MOST_NAMED])}{more}, so some names are drawn with empty boxes. "
        "Install a font for their script, such as Noto."
    ]
