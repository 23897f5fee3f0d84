"""A run's hold on its results folder: the lock, and the record of what made the results."""

import contextlib
import fcntl
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from outlive.config import Config
from outlive.core.errors import StorageError
from outlive.store.files import json_text, write_files
from outlive.store.identity import file_digest
from outlive.store.provenance import named_files, provenance

#: Where jobs write. The folder's other files are the user's.
FILES = ["summary.csv", "fits.csv", "report.html"]
FOLDERS = ["inputs", "draws", "scenarios", "policies", "simulations", "stress", "tables", "figures", "paper"]
FOLDERS += ["compare", "holdout", "replicate", "sensitivity", "plans"]


class Folder:
    def __init__(self, path: Path) -> None:
        """Takes the lock. Unlike Snakemake's, it ends with its process, so a killed run needs no --unlock."""
        self.path, self.started = path, time.time()
        try:
            (path / "logs").mkdir(parents=True, exist_ok=True)
            self.lock = (path / "logs" / "lock").open("w")
        except OSError as error:
            raise StorageError(
                f"{path} cannot be written ({error.strerror}). Free some space, or set `results` to another"
                " folder"
            ) from None
        try:
            fcntl.lockf(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise StorageError(
                f"another run is writing to {path}. Wait for it, or set `results` to another folder"
            ) from None
        except OSError:
            print(
                f"warning: {path} is on a file system without locks; start one run at a time", file=sys.stderr
            )

    def begin(self, config: Config, sources: Iterable[Path]) -> Path:
        """Record the run, and return the file that keeps its settings."""
        for draft in self.path.rglob(".*.partial"):  # left by a killed job
            if draft.stat().st_mtime < self.started - 3600:
                draft.unlink()
        files = [*named_files(config), *map(str, sources)]
        self.made_by = provenance(config.model_dump(mode="json"), files)
        self.earlier = self._verified_before()
        name = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime(self.started))
        record = self.path / "logs" / "runs" / f"{name}-{os.getpid()}.json"
        given = config.model_dump(mode="json", exclude_unset=True)
        write_files(
            {record: json_text({"command": sys.argv[1:], **self.made_by.model_dump(), "given": given})}
        )
        return record

    def _verified_before(self) -> set[str]:
        """The results of other targets that the same settings, inputs and code have made here."""
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads((self.path / "provenance.json").read_bytes())
            hashes = stored["input_sha256"]
            if all(file_digest(Path(file)) == digest for file, digest in hashes.items()) and all(
                stored[key] == getattr(self.made_by, key) for key in ("settings", "source_sha256", "versions")
            ):
                self.made_by.input_sha256 |= hashes
                return set(stored["results"])
        return set()

    def verify(self, planned: Iterable[Path], current: Iterable[Path]) -> list[str]:
        """Write provenance.json, which lists the results that it speaks for. Returns the folder's others."""
        present = set(self._results())
        ours = present & (self.earlier - set(self._names(planned)) | set(self._names(current)))
        lists = {"results": sorted(ours), "other_files": sorted(present - ours)}
        write_files({self.path / "provenance.json": json_text(self.made_by.model_dump() | lists)})
        return lists["other_files"]

    def _names(self, paths: Iterable[Path]) -> Iterator[str]:
        return (path.relative_to(self.path).as_posix() for path in paths)

    def _results(self) -> Iterator[str]:
        paths = [self.path / name for name in FILES]
        paths += [path for name in FOLDERS for path in (self.path / name).rglob("[!.]*")]
        return self._names(path for path in paths if path.is_file())
