"""The cores and the memory that this process may use."""

import contextlib
import os
from collections.abc import Iterator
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


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def plan_threads() -> int:
    """A household's plan has little use for more than eight."""
    return min(available_cores(), 8)


def machine_megabytes(root: Path = Path("/")) -> int:
    """Physical memory, or the lowest limit of this process's control groups. Tests replace `root`."""
    sizes = [psutil.virtual_memory().total]
    for file in _limit_files(root):
        with contextlib.suppress(OSError, ValueError):  # there is no such group, or its limit is "max"
            sizes.append(int(file.read_text()))
    return int(min(sizes) / 1e6)


def _limit_files(root: Path) -> Iterator[Path]:
    """The memory limit of each group that holds this process, from its own up, in cgroup v2 and v1."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in memberships:
        _, controllers, name = line.split(":", 2)
        group = Path(name.lstrip("/"))
        for level in (group, *group.parents):
            if not controllers:
                yield root / "sys/fs/cgroup" / level / "memory.max"
            elif "memory" in controllers.split(","):
                yield root / "sys/fs/cgroup/memory" / level / "memory.limit_in_bytes"
