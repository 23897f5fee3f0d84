"""Time the example plans in this checkout and in another, such as the last release, in turns."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.plans import EXAMPLES
from benchmarks.speed import timed
from outlive.core.locations import ROOT

TURNS = 3


def _in_turns(what: str, other: Path, cache: Path, turns: int, *arguments: object) -> dict[str, Any]:
    """Each run has an empty working folder. Each checkout keeps its compiled code in the `cache`."""
    runs: dict[Path, list[dict[str, Any]]] = {other: [], ROOT: []}
    for _ in range(turns):
        for k, (root, found) in enumerate(runs.items()):
            environment = os.environ | {"XDG_CACHE_HOME": str(cache / str(k))}
            with tempfile.TemporaryDirectory() as folder:
                python = root / ".venv" / "bin" / "python"
                found.append(timed(what, folder, "-m", "outlive", *arguments, python=python, env=environment))
    theirs, ours = (statistics.median(run["seconds"] for run in found) for found in runs.values())
    return {
        "what": what,
        "seconds": ours,
        "other_seconds": theirs,
        "ratio": round(ours / theirs, 2),
        "peak_mb": max(run["peak_mb"] for run in runs[ROOT]),
        "other_peak_mb": max(run["peak_mb"] for run in runs[other]),
        "passed": all(run["passed"] for found in runs.values() for run in found),
    }


def beside(other: Path) -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        cache, examples = Path(folder), ROOT / "examples"
        yield _in_turns("taxes, compiling", other, cache, 1, "plan", examples / "taxes.yaml")
        for name in EXAMPLES:  # The median leaves out the run that compiles the engine without tax.
            yield _in_turns(name, other, cache, TURNS, "plan", examples / f"{name}.yaml")
