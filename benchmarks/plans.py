"""The time of a plan over that of release 0.1.0, which is taken from this clone's history."""

import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.speed import started, timed
from benchmarks.turns import in_turns
from outlive.core.locations import ROOT

RELEASE = "c204f54"
MOST_MB = 1000
#: Today's example, the release's that it is timed against, and the ratio that it must stay within.
CASES = [
    ("single", "single", 0.25),
    ("couple", "couple", 0.25),
    ("flexible", "couple", 1.0),
    ("taxes", "couple", 1.0),
]
WARM_UP = "plan", "--age", 105, "--sex", "male", "--savings", "90k", "--spending", "20k"
TAXED_WARM_UP = "{people: {age: 105, sex: male}, accounts: {traditional: 90k}, spending: 20k, paths: 100}"


def released(folder: str) -> Path:
    archive, checkout = Path(folder, "release.tar"), Path(folder, "release")
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(checkout, filter="data")
    return checkout


def plans() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        old = released(folder)

        def plan(name: str, code: Path) -> subprocess.Popen[bytes]:
            example = code / "examples" / f"{name}.yaml"
            return started(folder, "-m", "outlive", "plan", example, code=code, process_group=0)

        for code in (old, ROOT):
            timed("compiling", folder, "-m", "outlive", *WARM_UP, code=code)
        Path(folder, "taxed.yaml").write_text(TAXED_WARM_UP)
        timed("compiling", folder, "-m", "outlive", "plan", "taxed.yaml")
        for name, against, target in CASES:
            ours, theirs = in_turns([plan(name, ROOT), plan(against, old)], (0.5, 0.5 / target))
            ratio = ours["seconds"] / theirs["seconds"]
            passed = ours["passed"] and theirs["passed"] and ratio <= target and ours["peak_mb"] < MOST_MB
            beside = {"released_seconds": theirs["seconds"], "ratio": round(ratio, 3), "passed": passed}
            yield {"what": name} | ours | beside
