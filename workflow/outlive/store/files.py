"""Writing files whole or not at all, and the versioned archive that holds arrays."""

import contextlib
import csv
import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from outlive.core.errors import StorageError

#: The version of every stored format. A release that raises it must migrate older files on reading.
FORMAT_VERSION = 1


def write_files(contents: Mapping[Path, bytes | str]) -> None:
    """Write beside each path, then rename, so that a fault never leaves a partial file under its name."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.partial") for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise StorageError(
            f"{path} could not be written ({error.strerror}). Free some space or choose another folder, and"
            " run again"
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
        return (
            ""
            if value is None or value != value
            else f"{value + 0:.12g}"
            if isinstance(value, float)
            else value
        )

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()


def frame_csv(frame: Any) -> str:
    """A pandas DataFrame as `csv_text`."""
    return csv_text([list(frame.columns), *frame.itertuples(index=False)])


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a damaged stored file raises into one clear error."""
    try:
        yield
    except FileNotFoundError:
        raise StorageError(f"{path} does not exist. Check the path, or run the workflow to make it") from None
    except (
        OSError,
        ValueError,
        KeyError,
        TypeError,
        EOFError,
        NotImplementedError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise StorageError(
            f"{path} is damaged or was not written by outlive. Delete it and run again"
        ) from None


def require_format(path: Path, header: Mapping[str, Any], kind: str) -> None:
    if header["format_version"] > FORMAT_VERSION:
        raise StorageError(
            f"{path} has format version {header['format_version']}, and this outlive reads up to "
            f"{FORMAT_VERSION}. Upgrade outlive, or delete the file and run again"
        )
    if header["kind"] != kind:
        raise StorageError(f"{path} holds {header['kind']}, not {kind}. Check the path")


def write_archive(path: Path, kind: str, content: Mapping[str, Any]) -> None:
    """Store nested plain values and arrays as .npz: a JSON header that points to the arrays. No pickles."""
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray):
            raise TypeError(f"{type(value).__name__} cannot be stored")
        arrays[name := f"array_{len(arrays)}"] = value
        return {"__array__": name}

    header = json.dumps({"format_version": FORMAT_VERSION, "kind": kind, **content}, default=set_aside)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, header=np.array(header), **arrays)
    write_files({path: buffer.getvalue()})


def read_archive(path: Path, kind: str) -> dict[str, Any]:
    with reading(path), path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        header = str(archive["header"])
        require_format(path, json.loads(header), kind)

        def restore(node: dict[str, Any]) -> Any:
            return archive[node["__array__"]] if isinstance(node.get("__array__"), str) else node

        return json.loads(header, object_hook=restore)
