"""The speed of everything but the solver. Each measurement is a fresh process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from outlive.core.locations import ROOT

SIMULATE = (
    "import outlive; outlive.evaluate(outlive.load('kernel.npz'), outlive.paths(scenarios={'validation':"
    " 100_000}))"
)
SWEEP = {"name": "large", "vary": {"seed": list(range(100)), "spending": list(range(1000, 100_001, 1000))}}


def timed(
    what: str, folder: str, *arguments: object, python: Path | None = None, env: dict[str, str] | None = None
) -> dict[str, Any]:
    """Run Python with these arguments, and return its time and the memory of its largest process."""
    start, command = time.perf_counter(), [python or sys.executable, *map(str, arguments)]
    child = subprocess.Popen(
        command, cwd=folder, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    return {
        "what": what,
        "seconds": round(time.perf_counter() - start, 2),
        "cpu_seconds": round(usage.ru_utime + usage.ru_stime, 2),
        "peak_mb": round(usage.ru_maxrss / 1000),
        "passed": status == 0,
    }


def speed() -> Iterator[dict[str, Any]]:
    small = ROOT / "examples" / "small.yaml"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sweep.yaml").write_text(f"sensitivity: [{SWEEP}]")
        yield timed(
            "fit and save a kernel policy",
            folder,
            "-c",
            "import outlive; outlive.fit('kernel', 50_000).save('kernel.npz')",
        )
        yield timed("simulate it on 100,000 paths", folder, "-c", SIMULATE)
        yield timed("examples/small.yaml", folder, "-m", "outlive", "run", "--configfile", small)
        yield timed("the same, with nothing to do", folder, "-m", "outlive", "run", "--configfile", small)
        yield timed(
            "fit a wealth policy",
            folder,
            "-c",
            "import outlive; outlive.fit('wealth', 30_000, 'pessimistic')",
        )
        yield timed(
            "dry run of 10,000 solves",
            folder,
            "-m",
            "outlive",
            "run",
            "sensitivity",
            "-n",
            "--configfile",
            "sweep.yaml",
        )
        yield timed("outlive --help", folder, "-m", "outlive", "--help")
