"""provenance.json: what made a target's results. It describes them, and decides nothing about reruns."""

import contextlib
import fcntl
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from outlive.core.locations import ROOT
from outlive.store.files import json_text, write_files
from outlive.store.provenance import file_digest, provenance

#: Jobs write here. The results folder's other files are the user's.
FILES = ["summary.csv", "fits.csv", "report.html"]
FOLDERS = ["inputs", "draws", "scenarios", "policies", "simulations", "stress", "tables", "figures", "paper"]
FOLDERS += ["compare", "holdout", "replicate", "readings", "sensitivity", "plans"]


def read_provenance(folder: Path) -> dict[str, Any]:
    """Return the content of provenance.json, or nothing if it is missing or damaged."""
    try:
        return dict(json.loads((folder / "provenance.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def withdraw_provenance(folder: Path, outputs: list[str]) -> None:
    """Remove provenance.json if it speaks for a result that is about to be replaced."""
    if {folder / name for name in read_provenance(folder).get("results", [])} & set(map(Path, outputs)):
        (folder / "provenance.json").unlink(missing_ok=True)


def source_commit(root: Path = ROOT) -> dict[str, Any]:
    """Return the commit of outlive's own checkout, and whether its tracked files differ. A wheel has none."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    if (root / ".git").exists():
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            return {
                "commit": git("rev-parse", "HEAD"),
                "modified": bool(git("status", "--porcelain", "-uno")),
            }
    return {"commit": None, "modified": None}


def _behind(targets: list[str], folder: Path) -> tuple[set[str], set[str]]:
    """Follow the jobs' logs up from the targets. Return the files that they made, and the sources."""
    maker: dict[str, dict[str, list[str]]] = {}
    for log in sorted(folder.glob("logs/**/*.log"), key=lambda log: log.stat().st_mtime):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError), log.open("rb") as file:
            job = json.loads(file.readline())
            maker |= dict.fromkeys(job["output"], job)
    made, pending = set(targets), list(targets)
    read: set[str] = set()
    while pending:
        job = maker.get(pending.pop(), {"input": [], "output": []})
        new = set(job["input"]) - read
        made.update(job["output"])
        read |= new
        pending += new
    return made, {file for file in read - made if ".snakemake" not in Path(file).parts}


def _agreeing(folder: Path, made_by: dict[str, Any]) -> Iterator[tuple[dict[str, str], list[Path]]]:
    """Yield the inputs and the unchanged results of each target that the same settings and code have made."""
    for path in folder.glob("logs/records/**/*.json"):
        with contextlib.suppress(OSError, ValueError, KeyError):
            record, written = json.loads(path.read_bytes()), path.stat().st_mtime
            hashes, results = record["input_sha256"], [folder / name for name in record["results"]]
            if all(record[key] == made_by[key] for key in ("settings", "source_sha256", "versions")) and all(
                file_digest(file) == digest for file, digest in hashes.items()
            ):
                yield hashes, [one for one in results if one.exists() and one.stat().st_mtime <= written]


def write_record(path: str, targets: list[str], folder: Path, settings: dict[str, Any]) -> None:
    """Write one target's record, and then provenance.json, which joins all the records that agree with it."""

    def names(paths: set[Path]) -> list[str]:
        return sorted(one.relative_to(folder).as_posix() for one in paths if one.is_relative_to(folder))

    made, sources = _behind(targets, folder)
    made_by, results = (
        provenance(settings, sorted(sources)).model_dump() | source_commit(),
        set(map(Path, made)),
    )
    write_files({Path(path): json_text(made_by | {"targets": targets, "results": names(results)})})

    with (folder / "logs/records/lock").open("w") as lock:  # Two targets may be complete at once.
        with contextlib.suppress(OSError):
            fcntl.lockf(lock, fcntl.LOCK_EX)
        for hashes, others in _agreeing(folder, made_by):
            made_by["input_sha256"] |= hashes
            results.update(others)
        present = {folder / name for name in FILES}
        present.update(one for name in FOLDERS for one in (folder / name).rglob("[!.]*"))
        lists = {
            "results": names(results),
            "other_files": names(set(filter(Path.is_file, present - results))),
        }
        write_files({folder / "provenance.json": json_text(made_by | lists)})
