"""Where compiled kernels are kept.

Numba notices only changes to a kernel's own file. So each solver package gets a folder named after the state of all
the files that its kernels may draw on: its own, and those in `geometry` and in `shared` beside it.
"""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numba
import platformdirs

_SOLVERS = Path(__file__).parents[1]
_UNUSED_SECONDS = 30 * 86_400


@cache
def root() -> Path:
    """The user's cache, or PACKVIZ_CACHE; a temporary folder when that cannot be written."""
    folder = Path(os.environ.get("PACKVIZ_CACHE") or platformdirs.user_cache_dir("packviz")) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        temporary = tempfile.mkdtemp(prefix="packviz-")
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        folder = Path(temporary) / "kernels"
        folder.mkdir()
    return folder


def folder_for(module: str) -> Path:
    """The folder for the kernels of a module, such as `packviz.solvers.methods.cacd.kernels`."""
    parts = module.split(".")[2:4]
    return _folder(*(parts if parts[:1] in (["methods"], ["engines"]) else ["geometry"]))


@cache
def _folder(*parts: str) -> Path:
    home = _SOLVERS.joinpath(*parts)
    sources = {*home.rglob("*.py"), *home.parent.glob(f"{home.name}.py"), *_SOLVERS.glob("geometry/*.py")}
    sources.update(home.parent.glob("shared/*.py"))
    state = [
        (str(path), path.stat().st_size, path.stat().st_mtime_ns)
        for path in sorted({*sources, _SOLVERS / "compiling" / "jit.py"})
    ]
    key = repr((state, sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK")))
    folder = root() / f"{parts[-1]}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
    try:
        folder.mkdir(exist_ok=True)
        folder.touch()
        for other in root().glob(f"{parts[-1]}-*"):
            if time.time() - other.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(other, ignore_errors=True)
    except OSError:
        pass  # a cache that cannot be written only costs time
    return folder
