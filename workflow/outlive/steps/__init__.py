"""What rules call. A step reads files, calls the library and writes files."""

import os
from dataclasses import dataclass
from pathlib import Path

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


@dataclass(frozen=True)
class Job:
    inputs: dict[str, list[Path]]  #: by the names that the rule gives them
    outputs: list[Path]
    threads: int

    def input(self, name: str) -> Path:
        return self.inputs[name][0]


def limit_threads(count: int) -> None:
    """Call before NumPy is imported."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(count)))
