"""The cores and the memory that this process may use."""

import contextlib
import os
from pathlib import Path

import psutil

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


def limit_threads(count: int) -> None:
    """Call before NumPy is imported."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(count)))


def machine_megabytes() -> int:
    """Physical memory, or the container's limit if that is lower."""
    total = psutil.virtual_memory().total
    with contextlib.suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return int(total / 1e6)
