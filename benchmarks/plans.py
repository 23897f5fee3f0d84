"""The time and memory of a plan for each example household."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.speed import timed
from outlive.core.locations import ROOT

EXAMPLES = "single", "couple", "flexible", "taxes"
MOST_MB = 500
WARM_UP = "{{people: {{age: 105, sex: male}}, {savings}, spending: 20k, paths: 100}}"


def plans() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        for savings in ("savings: 90k", "accounts: {traditional: 90k}"):
            Path(folder, "warm.yaml").write_text(WARM_UP.format(savings=savings))
            timed("compiling", folder, "-m", "outlive", "plan", "warm.yaml")
        for name in EXAMPLES:
            row = timed(name, folder, "-m", "outlive", "plan", ROOT / "examples" / f"{name}.yaml")
            yield row | {"passed": row["passed"] and row["peak_mb"] < MOST_MB}
