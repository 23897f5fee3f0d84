"""One progress bar in place of Snakemake's output; plain lines where there is no terminal."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from outlive.pipeline import QUIET

LINE_SECONDS = 20  #: between plain lines


class Step(NamedTuple):
    stage: str
    effort: float
    log: Path


def log_lines(log: Path, *starts: str) -> list[str]:
    try:
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return []
    return [line.strip() for line in lines if line.strip().startswith(starts)]


class Progress(logging.Handler):
    """Follows the events that Snakemake logs."""

    def __init__(self) -> None:
        super().__init__()
        self.steps: dict[int, Step] = {}  #: by Snakemake's number for the job
        self.errors: list[str] = []  #: Snakemake's own
        self.bar: tqdm | None = None
        self.done, self.printed = 0, 0.0
        self.notes: set[str] = set()

    @contextlib.contextmanager
    def in_place_of(self, logger: logging.Logger) -> Iterator[None]:
        """Take the terminal from Snakemake's logger, and from the jobs. Its log file still gets all."""
        theirs = [one for one in logger.handlers if getattr(one, "stream", None) in (sys.stderr, sys.stdout)]
        logger.handlers = [*(one for one in logger.handlers if one not in theirs), self]
        os.environ[QUIET] = "1"
        try:
            yield
        finally:
            logger.handlers = [*(one for one in logger.handlers if one is not self), *theirs]
            del os.environ[QUIET]
            if self.bar is not None:
                self.bar.close()

    def begin(self, steps: dict[int, Step]) -> None:
        self.steps, self.started = steps, time.monotonic()
        self.effort = self.left = sum(step.effort for step in steps.values())
        if steps and sys.stderr.isatty():
            look = "{percentage:3.0f}%|{bar:20}| {desc}"
            self.bar = tqdm(total=self.effort, bar_format=look, dynamic_ncols=True, leave=False)

    def emit(self, record: logging.LogRecord) -> None:
        event = str(getattr(record, "event", "")).lower()
        step = self.steps.get(getattr(record, "jobid", getattr(record, "job_id", -1)))
        if step and event.endswith("job_finished"):
            self.done, self.left = self.done + 1, max(self.left - step.effort, 0)
            for note in log_lines(step.log, "note: "):
                if note not in self.notes:
                    self.notes.add(note)
                    tqdm.write(note, sys.stderr)
            self._show(step.stage)
        elif step and event.endswith("job_info"):
            self._show(step.stage)
        elif record.levelno >= logging.ERROR and not event.endswith(("job_error", "group_error")):
            self.errors.append(record.getMessage())

    def _show(self, stage: str) -> None:
        now, spent = time.monotonic(), self.effort - self.left
        text = f"{self.done} of {len(self.steps)} jobs, {stage}"
        if spent > 0.02 * self.effort and self.left:
            seconds = (now - self.started) * self.left / spent
            text += (
                f", about {seconds / 60:.0f} min left" if seconds > 90 else f", about {seconds:.0f} s left"
            )
        if self.bar is not None:
            self.bar.n = spent
            self.bar.set_description_str(text)
        elif now - self.printed > LINE_SECONDS:
            self.printed = now
            print(f"{spent / self.effort:4.0%}  {text}", file=sys.stderr, flush=True)
