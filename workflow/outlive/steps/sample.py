"""Stages 2 and 3: draw paths, and split them into each outlook's samples."""

from typing import Any

from outlive.core import scenarios
from outlive.steps import Job
from outlive.store import parquet as datasets


def bootstrap(job: Job, **draw: Any) -> None:
    datasets.save_paths(
        job.outputs[0], scenarios.bootstrap(datasets.load_history(job.input("history")), **draw)
    )


def split(job: Job, shift: float, own: dict[str, Any] | None) -> None:
    """`own` says which of a user's scenarios to take. A bootstrap is drawn sample by sample already."""
    if not own:
        datasets.load_history(job.input("history")).shifted(shift)  # names the year of a total loss
    paths = datasets.load_paths(job.input("paths")).shifted(shift)
    datasets.save_paths(job.outputs[0], scenarios.split(paths, **own) if own else paths)
