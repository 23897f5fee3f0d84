"""Snakemake's logger `outlive`: one progress bar, or plain lines where there is no terminal.

Every Snakemake process imports this package before it reads a Snakefile. So it must not import outlive, of
which a checkout's Snakefile chooses its own copy.
"""

import logging
import sys
import time
from dataclasses import dataclass, field
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase
from tqdm import tqdm

from snakemake_logger_plugin_outlive.closing import RESUME, log_lines, say, say_failure, show_results

LINE_SECONDS = 20  #: Plain lines come this far apart.


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    records: list[str] = field(
        default_factory=list, metadata={"help": "Show the results of these records at the end.", "nargs": "+"}
    )


class LogHandler(LogHandlerBase):
    """A dry run, and anything else that is no run, keeps Snakemake's own output."""

    writes_to_stream = has_filter = True  # Snakemake's filter would hold back events that we count.
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.running = self.up_to_date = self.stopped = False
        self.total = self.done = 0
        self.started = self.printed = 0.0
        self.jobs: dict[int, Any] = {}  #: Snakemake's message about each job that has started
        self.failed_logs: list[str] = []
        self.errors: list[str] = []  #: Snakemake's own
        self.notes: set[str] = set()
        self.bar: tqdm | None = None

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if event == LogEvent.WORKFLOW_STARTED and not self.common_settings.dryrun:
            self.running = True
        elif not self.running:
            if event != LogEvent.SHELLCMD and "shared filesystem usage" not in record.getMessage():
                print(self.format(record), file=sys.stdout if self.common_settings.stdout else sys.stderr)
        elif event == LogEvent.RUN_INFO:
            self._begin(record.stats["total"])
        elif event == LogEvent.JOB_INFO:
            self.jobs[record.jobid] = record
            self._show(record.rule_name)
        elif event == LogEvent.JOB_FINISHED:
            self._finish(self.jobs.get(record.job_id))
        elif event == LogEvent.JOB_ERROR:
            self.failed_logs += record.log
        elif record.levelno >= logging.ERROR and event != LogEvent.GROUP_ERROR:
            self.errors.append(record.getMessage())
        elif record.getMessage().startswith("Nothing to be done"):
            self.up_to_date = True
        elif record.getMessage().startswith(("Terminating processes on user request", "Will exit after")):
            self.stopped = True
        elif record.getMessage().startswith("Creating conda environment"):
            say(record.getMessage())

    def _begin(self, total: int) -> None:
        self.total, self.started = total, time.monotonic()
        say(f"{total} jobs are to run. You may stop at any time. {RESUME}")

    def _finish(self, job: Any) -> None:
        self.done += 1
        for note in log_lines(job.log if job else [], "note: "):
            if note not in self.notes:
                self.notes.add(note)
                tqdm.write(note, sys.stderr)

    def _show(self, rule: str) -> None:
        now, text = time.monotonic(), f"{self.done} of {self.total} jobs, {rule}"
        if self.done > self.total / 10:
            left = (now - self.started) * (self.total - self.done) / self.done
            text += f", about {left / 60:.0f} min left" if left > 90 else f", about {left:.0f} s left"
        if sys.stderr.isatty():
            if self.bar is None:
                look = "{percentage:3.0f}%|{bar:20}| {desc}"
                self.bar = tqdm(total=self.total, bar_format=look, dynamic_ncols=True, leave=False)
            self.bar.n = self.done
            self.bar.set_description_str(text)
        elif now - self.printed > LINE_SECONDS:
            self.printed = now
            say(f"{self.done / self.total:4.0%}  {text}")

    def close(self) -> None:
        """Say how the run ended. Python's logging calls this a second time at exit."""
        if self.bar is not None:
            self.bar.close()
        if self.running and (self.up_to_date or 0 < self.total == self.done) and not self.errors:
            if self.up_to_date:
                print("Nothing to be done: the results are up to date.")
            show_results(self.settings.records or [])
        elif self.running and self.stopped:
            say("", f"Stopped. {RESUME}")
        elif self.running and self.jobs:
            say_failure(self.failed_logs, self.errors)
        elif self.running:
            say(*self.errors)
        self.running = False
        super().close()
