"""The two decorators with which outlive uses Numba. `NUMBA_DISABLE_JIT=1` turns both off."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from outlive.core.code_cache import KernelFiles, kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  #: This is one element of an array of a `record_type`.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz"},
    "no_cfunc_wrapper": True,
}


def compiled(function: Function) -> Function:
    """Make the function a kernel, which is compiled on first use and kept in the user's cache folder.

    Unlike a step, it is not compiled again into each of its callers.
    """
    if numba.config.DISABLE_JIT:
        return function
    folder = kernel_folder(f"{function.__module__}.{function.__name__}")
    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        kernel = numba.njit(cache=True, nogil=True, forceinline=False, **OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_choice
    # Numba has no public way to check its files. Should this attribute move, Numba keeps files of its own
    # in the same folder, which are still never stale.
    if hasattr(kernel, "_cache"):
        kernel._cache._cache_file = KernelFiles(folder, function.__name__)
    return cast(Function, kernel)


def step(function: Function) -> Function:
    """Let kernels call the function, which is then compiled into them. From Python it runs as written."""
    return cast(Function, register_jitable(forceinline=True, **OPTIONS)(function))


@contextmanager
def when_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Within the block, call `notify` whenever a function is compiled, as opposed to loaded from its file."""

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            notify()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def record_type(fields: list[tuple[Any, ...]]) -> np.dtype:
    """Return a structured type whose fields are attributes in Python, as they are in compiled code."""
    return np.dtype((np.record, fields))
