"""Numba compilation, cached outside the installed package."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from outlive.core.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the machine code in the user's cache folder.

    Call each compiled function with one signature only: Numba writes cache files atomically,
    but two processes that add different signatures at once can mismatch its index.
    """
    chosen = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = os.environ.get("NUMBA_CACHE_DIR") or str(cache_folder())
    try:
        options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}
        return cast(Function, numba.njit(cache=True, **options)(function))
    finally:
        numba.config.CACHE_DIR = chosen
