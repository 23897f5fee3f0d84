"""The versioned archive that holds arrays, and the checks that every stored format shares."""

import contextlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from outlive.core.errors import StorageError
from outlive.store.files import FORMAT_VERSION, File, write_files


@contextlib.contextmanager
def reading(path: File) -> Iterator[None]:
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


def require_format(path: File, header: Mapping[str, Any], kind: str) -> None:
    if header["format_version"] > FORMAT_VERSION:
        raise StorageError(
            f"{path} has format version {header['format_version']}, and this outlive reads up to "
            f"{FORMAT_VERSION}. Upgrade outlive, or delete the file and run again"
        )
    if header["kind"] != kind:
        raise StorageError(f"{path} holds {header['kind']}, not {kind}. Check the path")


def storable(value: Any) -> bool:
    """Whether an archive would give the value back as it is, but for a list in place of a tuple."""
    if isinstance(value, dict):
        return all(isinstance(key, str) and storable(one) for key, one in value.items())
    if type(value) in (list, tuple):
        return all(map(storable, value))
    if type(value) is np.ndarray:
        return not value.dtype.hasobject
    return value is None or isinstance(value, str | int | float | np.floating | np.integer | np.bool_)


def write_archive(path: File, kind: str, content: Mapping[str, Any]) -> None:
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


def read_archive(path: File, kind: str) -> dict[str, Any]:
    with reading(path), Path(path).open("rb") as file, np.load(file, allow_pickle=False) as archive:
        header = str(archive["header"])
        require_format(path, json.loads(header), kind)

        def restore(node: dict[str, Any]) -> Any:
            return archive[node["__array__"]] if isinstance(node.get("__array__"), str) else node

        return json.loads(header, object_hook=restore)
