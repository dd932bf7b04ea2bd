"""The three decorators that make kernels, each of which can also run as the plain Python that it is written in.

`kernel` is for those that Python calls. `helper` and `inline` are for those that only other kernels call: they
count no references, which makes a named tuple of arrays free to pass, and so they cannot allocate. That rules out
`np.zeros`, array expressions and assigning one slice to another. `inline` is copied into each caller, which makes
compiling slower, so it is for the innermost loops.

Compiling takes seconds, and a small example takes less than that uncompiled. So within `uncompiled()`, a kernel that
has no machine code yet simply runs its Python function. It is one implementation, and takes the same steps either way.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl

from packviz.solvers.compiling import cache, numba_internals

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_uncompiled = ContextVar("uncompiled", default=False)


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
        numba_internals.keep_in(cache.folder_for(function.__module__), self.dispatcher)

    def __call__(self, *arguments: Any) -> Any:
        if _uncompiled.get() and not self.dispatcher.signatures:
            with np.errstate(all="ignore"):  # machine integers wrap round in silence
                return self.function(*arguments)
        return self.dispatcher(*arguments)


class _Helper(partial[Any]):
    """The plain function to Python, and the compiled one to Numba."""

    dispatcher: Any


@typeof_impl.register(Kernel)
@typeof_impl.register(_Helper)
def _numba_type(value: Kernel | _Helper, _: object) -> Any:
    return numba.typeof(value.dispatcher)


def kernel(function: Function) -> Function:
    return function if numba.config.DISABLE_JIT else cast(Function, Kernel(function))


def helper(function: Function, **options: Any) -> Function:
    wrapped = _Helper(function)
    wrapped.dispatcher = numba.njit(**_INNER, **options)(function)
    numba_internals.ignore_literals(wrapped.dispatcher)
    return cast(Function, wrapped)


def inline(function: Function) -> Function:
    return helper(function, forceinline=True)


@contextlib.contextmanager
def uncompiled(allowed: bool = True) -> Iterator[None]:
    token = _uncompiled.set(allowed)
    try:
        yield
    finally:
        _uncompiled.reset(token)
