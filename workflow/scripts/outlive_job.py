"""Scripts import this first. In a checkout they then run the library beside them, installed or not."""

import signal
import sys
from pathlib import Path

signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a job at once, and with no traceback.
if Path(__file__).parents[1].joinpath("outlive").is_dir():
    sys.path.insert(0, str(Path(__file__).parents[1]))

from outlive.pipeline.job import log, running  # noqa: E402

__all__ = ["log", "running"]
