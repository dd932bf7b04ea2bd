"""The data that ships with packviz. A wheel has these folders inside the package, and a checkout beside it."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_HOME = _PACKAGE if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent

INSTANCES = _HOME / "instances"
RESOURCES = _HOME / "resources"
