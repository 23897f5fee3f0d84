"""Numba compilation, cached outside the installed package."""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from outlive.core.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz"},
    "no_cfunc_wrapper": True,
}


def _borrowed(function: Callable[..., Any]) -> str:
    """A digest of the other files whose compiled functions or named tuples this one's module leads to.

    Numba notices a change to a function's own file only, though the machine code includes theirs.
    """
    modules, waiting = set(), [function.__module__]
    while waiting:
        for name in vars(sys.modules[waiting.pop()]).values():
            if (hasattr(name, "py_func") or hasattr(name, "_fields")) and name.__module__ not in modules:
                modules.add(name.__module__)
                waiting.append(name.__module__)
    modules.discard(function.__module__)
    sources = [Path(inspect.getfile(sys.modules[module])).read_bytes() for module in sorted(modules)]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16] if sources else ""


def compiled(function: Function) -> Function:
    """Compile on first use and keep the machine code in the user's cache folder.

    Call each compiled function with one signature only: Numba writes cache files atomically,
    but two processes that add different signatures at once can mismatch its index.
    """
    chosen = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(
        Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder(), _borrowed(function))
    )
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = chosen


def step(function: Function) -> Function:
    """A part of compiled functions, which is cached within them. From Python, call its `py_func`."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **OPTIONS)(function))
