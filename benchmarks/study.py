"""The study's time over that of release 0.1.0: the whole of it, its kernel solves, and large solves."""

import csv
import json
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.plans import released
from benchmarks.speed import started, timed
from benchmarks.turns import in_turns
from outlive.core.locations import ROOT

TARGET = 0.5
TURNS = 1.0, 1.0 / TARGET  #: seconds, so that the two end at about the same time
COMPILE = """
import outlive
for name in ("kernel", "wealth"):
    outlive.fit(name, 50_000, scenarios=dict(train=60), retiree=dict(horizon=5))
"""
#: On a process for each core. Its arguments are the cases and the settings, as JSON.
SOLVE = """
import json, multiprocessing, pathlib, sys
import outlive
cases, settings = map(json.loads, sys.argv[1:])
def optimum(spending, outlook):
    return outlive.fit("kernel", spending, outlook, **settings).evidence["objective"]
with multiprocessing.get_context("fork").Pool() as pool:
    pathlib.Path("optima.json").write_text(json.dumps(pool.starmap(optimum, cases, 1)))
"""
PAPER = [(level, name) for name in ("optimistic", "pessimistic") for level in range(10_000, 100_001, 5000)]
THREE_CASES = [(50_000, "optimistic"), (90_000, "optimistic"), (30_000, "pessimistic")]


def _solved(folder: Path) -> list[float]:
    return json.loads((folder / "optima.json").read_text())


def _made(folder: Path) -> list[float]:
    with (folder / "results" / "fits.csv").open() as file:
        return [float(row["objective"]) for row in csv.DictReader(file)]


def _beside_the_release(what: str, optima: Callable[[Path], list[float]], *arguments: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        codes = {Path(name, "ours"): ROOT, Path(name, "theirs"): released(name)}
        for folder, code in codes.items():
            folder.mkdir()
            timed("compiling", str(folder), "-c", COMPILE, code=code)
        children = [started(folder, *arguments, code=code, process_group=0) for folder, code in codes.items()]
        ours, theirs = in_turns(children, TURNS)
        agree = ours["passed"] and theirs["passed"]
        if agree:
            pairs = zip(*map(optima, codes), strict=True)
            agree = all(abs(new - old) <= 1e-6 * max(abs(old), 500_000) for new, old in pairs)
    ratio = ours["seconds"] / theirs["seconds"]
    return {
        "what": what,
        "seconds": ours["seconds"],
        "peak_mb": ours["peak_mb"],
        "released_seconds": theirs["seconds"],
        "ratio": round(ratio, 3),
        "same_optima": agree,
        "passed": agree and ratio <= TARGET,
    }


def study() -> Iterator[dict[str, Any]]:
    yield _beside_the_release(f"{len(PAPER)} kernel solves", _solved, "-c", SOLVE, json.dumps(PAPER), "{}")
    yield _beside_the_release("make", _made, "-m", "outlive", "run")


def large() -> Iterator[dict[str, Any]]:
    settings = json.dumps({"scenarios": {"train": 1000}, "kernel": {"landmarks": 100}})
    for spending, outlook in THREE_CASES:
        what, cases = f"S = 1,000, {outlook}, {spending}", json.dumps([(spending, outlook)])
        yield _beside_the_release(what, _solved, "-c", SOLVE, cases, settings)
