"""One run of the workflow: its settings, its lock, its record and its last words."""

import contextlib
import fcntl
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from outlive.cli.run import FILES_KEY
from outlive.config import load_settings
from outlive.core.errors import OutliveError, StorageError
from outlive.core.locations import ROOT
from outlive.store.files import json_text, write_files
from outlive.store.provenance import provenance
from outlive.study.settings import Settings

RESUME = "Finished results are kept: run the same command again to resume."


@contextlib.contextmanager
def plainly() -> Iterator[None]:
    """End with the message alone. Snakemake would wrap any exception, even SystemExit, in a traceback."""
    try:
        yield
    except OutliveError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def workflow_settings(workflow: Any, config: dict[str, Any]) -> Settings:
    """The defaults, config.yaml, each --configfile, then --config. As a module: the `config` handed over.

    Files are read again here, since Snakemake passes duplicate keys and reads [50,000] as two numbers.
    """
    if not workflow.modifier.is_main_snakefile():
        return load_settings((), config)
    overrides = dict(workflow.config_settings.config)
    base = [path for path in (Path("config.yaml"), ROOT / "config.yaml") if path.is_file()][:1]
    return load_settings(
        [*base, *workflow.config_settings.configfiles, *overrides.pop(FILES_KEY, [])], overrides
    )


class Run:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.folder, self.started = settings, Path(settings.results).expanduser(), time.time()
        self.lock: IO[str] | None = None

    def start(self, left_out: list[str]) -> None:
        with plainly():
            self._take_lock()
            for draft in self.folder.rglob(".*.partial"):  # left by a killed job
                if draft.stat().st_mtime < self.started - 3600:
                    draft.unlink()
            settings = self.settings.model_dump(mode="json")
            settings["households"] = [
                household.model_dump(mode="json") for household in self.settings.households
            ]
            record = provenance(settings)
            stamp = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(self.started))
            logged = json_text({"command": sys.argv[1:]} | record)
            write_files(
                {
                    self.folder / "provenance.json": json_text(record),
                    self.folder / "logs" / "runs" / f"{stamp}.json": logged,
                }
            )
        if left_out:
            print(f"note: this config lacks the cases of the paper's {', '.join(left_out)}", file=sys.stderr)
        print(f"Results go to {self.folder}. You may stop at any time. {RESUME}", file=sys.stderr)

    def _take_lock(self) -> None:
        """Unlike Snakemake's own lock, this one ends with its process, so a killed run needs no --unlock."""
        try:
            (self.folder / "logs").mkdir(parents=True, exist_ok=True)
            self.lock = (self.folder / "logs" / "lock").open("w")
        except OSError as error:
            raise StorageError(
                f"{self.folder} cannot be written ({error.strerror}). Free some space, or set `results` to"
                " another folder"
            ) from None
        try:
            fcntl.lockf(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise StorageError(
                f"another run is writing to {self.folder}. Wait for it, or set `results` to another folder"
            ) from None
        except OSError:
            print(
                f"warning: {self.folder} is on a file system without locks; start one run at a time",
                file=sys.stderr,
            )

    def failed(self) -> None:
        """Repeat each failed job's cause, which has scrolled away or was printed on another machine."""
        causes = [
            line
            for log in sorted((self.folder / "logs").rglob("*.log"))
            if log.stat().st_mtime >= self.started
            for line in log.read_text(encoding="utf-8", errors="replace").splitlines()
            if line.startswith("error: ")
        ]
        more = [f"… and {len(causes) - 20} more in {self.folder / 'logs'}"] * (len(causes) > 20)
        print("", *causes[:20], *more, f"The run did not finish. {RESUME}", sep="\n", file=sys.stderr)
