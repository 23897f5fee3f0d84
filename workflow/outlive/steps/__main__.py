"""Run one step: python -m outlive.steps LOG THREADS, with two lines of JSON on standard input.

The first names the step and holds its settings; the second holds the job's files.
"""

import contextlib
import importlib
import json
import logging
import sys
from pathlib import Path

from outlive.core.errors import OutliveError
from outlive.core.machine import limit_threads
from outlive.steps import Job


def main() -> int:
    log_file, threads = Path(sys.argv[1]), int(sys.argv[2])
    step, files = (json.loads(line) for line in sys.stdin)
    module, function = step["name"].split(".")
    limit_threads(1 if module == "plan" else threads)  # a plan's threads each fit a policy of their own
    label = files["label"]

    logging.raiseExceptions = False  # a full disk must not bury its own message
    log = logging.getLogger("outlive")
    log.setLevel(logging.DEBUG)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.INFO)
    terminal.setFormatter(logging.Formatter("[%(label)s] %(message)s", defaults={"label": label}))
    log.addHandler(terminal)
    with contextlib.suppress(OSError):
        log.addHandler(logging.FileHandler(log_file, "w", encoding="utf-8"))

    inputs = {name: [Path(path) for path in paths] for name, paths in files["inputs"].items()}
    job = Job(inputs, [Path(path) for path in files["outputs"]], threads)
    try:
        getattr(importlib.import_module(f"outlive.steps.{module}"), function)(job, **step["settings"])
    except KeyboardInterrupt:
        return 130
    except (OutliveError, OSError, MemoryError) as error:
        terminal.setFormatter(None)
        log.error(
            "error: %s: %s",
            label,
            str(error) or "out of memory. Use fewer scenarios, or set kernel.landmarks",
        )
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
