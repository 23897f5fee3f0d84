"""The time and memory of the whole study, of its kernel solves, and of large solves."""

import json
import tempfile
from collections.abc import Iterator
from typing import Any

from benchmarks.speed import timed

COMPILE = """
import outlive
for name in ("kernel", "wealth"):
    outlive.fit(name, 50_000, scenarios=dict(train=60), retiree=dict(horizon=5))
"""
#: This solves on a process for each core. Its arguments are the cases and the settings, as JSON.
SOLVE = """
import json, multiprocessing, sys
import outlive
cases, settings = map(json.loads, sys.argv[1:])
def optimum(spending, outlook):
    return outlive.fit("kernel", spending, outlook, **settings).evidence["objective"]
with multiprocessing.get_context("fork").Pool() as pool:
    pool.starmap(optimum, cases, 1)
"""
PAPER = [(level, name) for name in ("optimistic", "pessimistic") for level in range(10_000, 100_001, 5000)]
THREE_CASES = [(50_000, "optimistic"), (90_000, "optimistic"), (30_000, "pessimistic")]


def _once_compiled(what: str, *arguments: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        timed("compiling", folder, "-c", COMPILE)
        return timed(what, folder, *arguments)


def study() -> Iterator[dict[str, Any]]:
    yield _once_compiled(f"{len(PAPER)} kernel solves", "-c", SOLVE, json.dumps(PAPER), "{}")
    yield _once_compiled("make", "-m", "outlive", "run")


def large() -> Iterator[dict[str, Any]]:
    settings = json.dumps({"scenarios": {"train": 1000}, "kernel": {"landmarks": 100}})
    for spending, outlook in THREE_CASES:
        what, cases = f"S = 1,000, {outlook}, {spending}", json.dumps([(spending, outlook)])
        yield _once_compiled(what, "-c", SOLVE, cases, settings)
