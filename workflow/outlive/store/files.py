"""Writing files whole or not at all, and the text of JSON and CSV files."""

import contextlib
import csv
import io
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from outlive.core.errors import StorageError

#: The version of every stored format. A release that raises it must migrate older files on reading.
FORMAT_VERSION = 1
File = Path | str  #: Snakemake names files by strings.


def _hidden(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{suffix}")


def _put_in_place(drafts: dict[Path, Path]) -> None:
    """Rename every draft or none. Windows will not rename a file that is open, so the old files go first."""
    old = {path: _hidden(path, "old") for path in drafts if len(drafts) > 1 and path.is_file()}
    done = []
    try:
        for source, target in [*old.items(), *((draft, path) for path, draft in drafts.items())]:
            source.replace(target)
            done.append((source, target))
    except BaseException as error:
        for moved_from, moved_to in reversed(done):
            moved_to.replace(moved_from)
        path = source if source in drafts else target
        if isinstance(error, PermissionError) and path.is_file():
            raise StorageError(
                f"{path} is open in another program, such as Excel, or is protected. Close it, and run again."
                " No file was changed"
            ) from None
        raise
    for path in old.values():
        with contextlib.suppress(OSError):
            path.unlink()


def write_files(files: Mapping[Path, bytes | str] | Mapping[File, bytes | str]) -> None:
    """Write beside each path, then rename, so that a fault leaves no partial file and no mixed set."""
    contents = {Path(path): content for path, content in files.items()}
    drafts = {path: _hidden(path, "partial") for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        _put_in_place(drafts)
    except OSError as error:
        raise StorageError(
            f"{error.filename2 or path} could not be written ({error.strerror}). Free some space or choose"
            " another folder, and run again"
        ) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def json_text(content: Mapping[str, Any]) -> str:
    return (
        json.dumps(
            {"format_version": FORMAT_VERSION, **content}, indent=2, ensure_ascii=False, allow_nan=False
        )
        + "\n"
    )


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """CSV in which a spreadsheet takes no text for a formula. Missing numbers are empty."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        if value is None or value != value:  # only NaN differs from itself
            return ""
        return f"{value + 0:.12g}" if isinstance(value, float) else value  # adding 0 turns -0.0 into 0.0

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()


def frame_csv(frame: Any) -> str:
    """A pandas DataFrame as `csv_text`."""
    return csv_text([list(frame.columns), *frame.itertuples(index=False)])
