"""Run the benchmarks, print each row, and write each part to benchmarks/results/PART.csv."""

import argparse
import sys
from pathlib import Path

from outlive.core.machine import limit_threads

PARTS = (
    "solvers",
    "clarabel",
    "study",
    "large",
    "reference",
    "sweep",
    "fuzz",
    "reruns",
    "speed",
    "plans",
    "households",
    "taxed",
    "taxes",
    "serving",
    "candidates",
)
GENERAL = ("clarabel", "piqp", "scs", "ecos")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[10, 20, 50, 100], help="scenarios, for `solvers`"
    )
    parser.add_argument(
        "--cap", type=float, default=60, help="stop a general solver at this multiple of our time"
    )
    parser.add_argument("--against", nargs="+", choices=GENERAL, default=GENERAL, help="for `solvers`")
    parser.add_argument("--threads", type=int, default=1, help="for every solver alike")
    parser.add_argument("--problems", type=int, default=300, help="for `sweep`")
    parser.add_argument("--households", type=int, default=100, help="for `households`; `taxed` takes a tenth")
    parser.add_argument("--seconds", type=float, default=120, help="for `fuzz`")
    parser.add_argument("--keys", nargs="+", metavar="KEY", help="for `reruns` (default: all)")
    arguments = parser.parse_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    limit_threads(arguments.threads)
    from benchmarks import (
        candidates,
        fuzz,
        households,
        plans,
        reruns,
        serving,
        solvers,
        speed,
        study,
        taxes,
        trust,
    )
    from outlive.store.files import csv_text, write_files

    runs = {
        "solvers": solvers.compare(arguments.sizes, arguments.against, arguments.cap, arguments.threads),
        "clarabel": solvers.clarabel(arguments.threads),
        "study": study.study(),
        "large": study.large(),
        "reference": trust.reference(),
        "sweep": trust.sweep(arguments.problems),
        "fuzz": fuzz.fuzz(arguments.seconds),
        "reruns": reruns.reruns(arguments.keys or reruns.CHANGES),
        "speed": speed.speed(),
        "plans": plans.plans(),
        "households": households.households(arguments.households, arguments.threads),
        "taxed": households.households(arguments.households // 10, arguments.threads, taxed=True),
        "serving": serving.serving(),
        "candidates": candidates.candidates(),
        "taxes": taxes.taxes(),
    }
    failed = 0
    for part in arguments.parts or PARTS:
        rows = []
        for row in runs[part]:
            print(part, *(f"{key}={value}" for key, value in row.items()), flush=True)
            rows.append(row)
        header = list(dict.fromkeys(key for row in rows for key in row))
        write_files(
            {
                Path(__file__).parent / "results" / f"{part}.csv": csv_text(
                    [header, *([row.get(key) for key in header] for row in rows)]
                )
            }
        )
        failed += sum(not row.get("passed", True) for row in rows)
    print(f"{failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
