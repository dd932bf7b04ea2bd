"""Where compiled kernels are kept.

Numba notices only changes to a kernel's own file, while a kernel holds the code of every helper that it calls. So each
solver package gets a folder named after the text of all the files that its kernels may draw on.
"""

from __future__ import annotations

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numba
import platformdirs

_SOLVERS = Path(__file__).parents[1]
_COMPILING = (_SOLVERS / "compiling" / "jit.py", _SOLVERS / "compiling" / "numba_internals.py")
_IMPORT = re.compile(r"^from packviz\.solvers\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
_KERNEL_FOLDERS = ("methods", "engines", "geometry")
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
    sources = [_text(path) for path in sorted({*_kernel_sources(_SOLVERS.joinpath(*parts)), *_COMPILING})]
    key = repr((sources, sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK")))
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


def _kernel_sources(home: Path) -> set[Path]:
    """The files with kernels that a package reaches by its imports, and those that they take constants from."""
    waiting = [*home.rglob("*.py"), *home.parent.glob(f"{home.name}.py")]
    reached = set(waiting)
    while waiting:
        found = _imported_by(waiting.pop()) - reached
        reached |= found
        waiting += found
    with_kernels = {path for path in reached if "compiling.jit import" in _text(path)}
    return with_kernels.union(*map(_imported_by, with_kernels))


@cache
def _imported_by(path: Path) -> set[Path]:
    modules = [
        _SOLVERS.joinpath(*package.split("."), *last).with_suffix(".py")
        for package, names in _IMPORT.findall(_text(path))
        if package.startswith(_KERNEL_FOLDERS)
        for last in ([], *([name] for name in re.findall(r"\b[a-z]\w*", names)))
    ]
    return {module for module in modules if module in _files()}


@cache
def _files() -> set[Path]:
    return set(_SOLVERS.rglob("*.py"))


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
