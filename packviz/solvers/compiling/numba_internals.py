"""All that reaches into Numba's private parts. Each use only saves time.

Where a later Numba differs, the use fails quietly and the kernels are compiled in the plain way, in every process.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import uuid
import zlib
from pathlib import Path
from typing import Any

import numba


def keep_in(folder: Path, dispatcher: Any) -> None:
    """Has a kernel's machine code saved in a folder, and loaded from there."""
    with contextlib.suppress(Exception):
        ours = _MachineCodeFiles(folder, dispatcher.py_func)
        if all(hasattr(ours, name) for name in dir(dispatcher._cache) if not name.startswith("_")):
            dispatcher._cache = ours


def ignore_literals(dispatcher: Any) -> None:
    """Numba would compile the function again for each constant that it is called with."""
    with contextlib.suppress(Exception):
        resolve = dispatcher.get_call_template
        _plain_type(numba.typeof((1, 2.0)))
        dispatcher.get_call_template = lambda arguments, named: resolve(tuple(map(_plain_type, arguments)), named)


def _plain_type(kind: Any) -> Any:
    if isinstance(kind, numba.types.BaseAnonymousTuple):
        return numba.types.BaseTuple.from_types([_plain_type(member) for member in kind])
    return numba.types.unliteral(kind)


class _MachineCodeFiles:
    """Stands in for Numba's cache, with one file for each signature and processor.

    Numba's own would import its whole compiler before loading anything, which takes longer than loading every kernel,
    and would run damaged code. Here a file has a checksum, and one that cannot be read is compiled again.
    """

    def __init__(self, folder: Path, function: Any) -> None:
        self.cache_path = str(folder)
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = hashlib.sha256(repr((str(signature), codegen.magic_tuple())).encode()).hexdigest()
        return Path(self.cache_path) / f"{self._name}-{key[:16]}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            content = self._path(signature, context.codegen()).read_bytes()
            if content[:4] != zlib.crc32(content[4:]).to_bytes(4):
                return None
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *pickle.loads(content[4:]))
        except Exception:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        unfinished = Path(self.cache_path) / f"{uuid.uuid4().hex}.part"
        with contextlib.suppress(Exception):
            from numba.core.serialize import dumps

            if not compiled.library.has_dynamic_globals:  # addresses would mean nothing to another process
                content = dumps(compiled._reduce())
                unfinished.write_bytes(zlib.crc32(content).to_bytes(4) + content)
                os.replace(unfinished, self._path(signature, compiled.codegen))

    def _nothing(self) -> None:
        """The rest of the interface serves recompiling, which packviz never asks for."""

    enable = disable = flush = _nothing
