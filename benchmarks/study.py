"""The study's time over that of release 0.1.0: the whole of it, its kernel solves, and large solves."""

import csv
import re
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.plans import released
from benchmarks.speed import timed
from outlive.core.locations import ROOT

TARGET = 0.5
COMPILE = """
import outlive
for name in ("kernel", "wealth"):
    outlive.fit(name, 50_000, scenarios=dict(train=60), retiree=dict(horizon=5))
"""
LARGE = """
import outlive
outlive.fit("kernel", {}, "{}", scenarios=dict(train=1000), kernel=dict(landmarks=100)).save("{}")
"""


def _beside(ours: dict[str, Any], theirs: dict[str, Any], agree: bool) -> dict[str, Any]:
    ratio = ours["seconds"] / theirs["seconds"]
    passed = ours["passed"] and theirs["passed"] and agree and ratio <= TARGET
    return ours | {
        "released_seconds": theirs["seconds"],
        "ratio": round(ratio, 3),
        "same_optima": agree,
        "passed": passed,
    }


def _same(ours: float, theirs: float) -> bool:
    return abs(ours - theirs) <= 1e-6 * max(abs(theirs), 500_000)


def _solves(folder: Path) -> tuple[dict[str, Any], list[float]]:
    """From a run's logs: the time of its kernel fits, and their optima."""
    logs = sorted(folder.glob("results/logs/fit/*/kernel/*.log"))
    seconds = sum(float(re.search(r"fitted in ([0-9.]+) s", log.read_text())[1]) for log in logs)
    with (folder / "results" / "fits.csv").open() as file:
        optima = [float(row["objective"]) for row in csv.DictReader(file)]
    return {"what": f"{len(logs)} kernel solves", "seconds": round(seconds, 1), "passed": True}, optima


def study() -> Iterator[dict[str, Any]]:
    """One after the other, each on all the cores."""
    with tempfile.TemporaryDirectory() as name:
        runs, solves = [], []
        for label, code in (("ours", ROOT), ("theirs", released(name))):
            (folder := Path(name, label)).mkdir()
            timed("compiling", str(folder), "-c", COMPILE, code=code)
            runs.append(timed("make", str(folder), "-m", "outlive", "run", code=code))
            solves.append(_solves(folder))
        (ours, our_optima), (theirs, their_optima) = solves
        agree = all(_same(*pair) for pair in zip(our_optima, their_optima, strict=True))
        yield _beside(*runs, agree)
        yield _beside(ours, theirs, agree)


def large() -> Iterator[dict[str, Any]]:
    """S = 1,000 with 100 landmarks. The two run at once, a core each."""
    import outlive

    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        codes = {"ours.npz": ROOT, "theirs.npz": released(name)}
        for code in codes.values():
            timed("compiling", name, "-c", COMPILE, code=code)
        for spending, outlook in ((50_000, "optimistic"), (90_000, "optimistic"), (30_000, "pessimistic")):
            what = f"S = 1,000, {outlook}, {spending}"
            runs = [
                pool.submit(timed, what, name, "-c", LARGE.format(spending, outlook, file), code=code)
                for file, code in codes.items()
            ]
            ours, theirs = (run.result() for run in runs)
            yield _beside(
                ours, theirs, _same(*(outlive.load(Path(name, file)).evidence["objective"] for file in codes))
            )
