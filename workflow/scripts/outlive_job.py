"""Scripts import this first. In a checkout they then run the library beside them, installed or not."""

import sys
from pathlib import Path

if Path(__file__).parents[1].joinpath("outlive").is_dir():
    sys.path.insert(0, str(Path(__file__).parents[1]))

from outlive.pipeline.job import log, running

__all__ = ["log", "running"]
