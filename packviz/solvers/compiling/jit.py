"""The three decorators that make kernels.

`kernel` is for those that Python calls. `helper` and `inline` are for those that only other kernels call: they
count no references, which makes a named tuple of arrays free to pass, and so they cannot allocate. That rules out
`np.zeros`, array expressions and assigning one slice to another.
"""

from __future__ import annotations

import contextlib
import pickle
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.runtime import rtsys

from packviz.solvers.compiling.cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if not numba.config.DISABLE_JIT:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder_for(function.__module__))
        try:
            with contextlib.suppress(RuntimeError):  # nowhere to write
                dispatcher._cache = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    return cast(Function, _without_literals(numba.njit(**_INNER)(function)))


def inline(function: Function) -> Function:
    return cast(Function, _without_literals(numba.njit(forceinline=True, **_INNER)(function)))


def _without_literals(dispatcher: Any) -> Any:
    """Numba would compile the function again for each constant that it is called with."""
    if not numba.config.DISABLE_JIT:
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda arguments, named: resolve(tuple(map(_plain_type, arguments)), named)
    return dispatcher


def _plain_type(kind: Any) -> Any:
    if isinstance(kind, numba.types.BaseAnonymousTuple):
        return numba.types.BaseTuple.from_types([_plain_type(member) for member in kind])
    return numba.types.unliteral(kind)


class _CheckedFiles(caching.IndexDataCacheFile):
    """Machine code with a checksum, since running damaged code would crash the process."""

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(zlib.crc32(content).to_bytes(4) + content)

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        if content[:4] != zlib.crc32(content[4:]).to_bytes(4):
            raise OSError("the checksum does not match")
        return pickle.loads(content[4:])


class _ForgivingCache(caching.FunctionCache):
    """A damaged entry is compiled again, and one that cannot be saved is not."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Numba's own method first imports its whole compiler, which takes longer than loading every kernel.
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)
