"""A result's identity, stored beside it: its settings, the content of its inputs and its code."""

import hashlib
from pathlib import Path

from pydantic import BaseModel, JsonValue, ValidationError

from outlive.store.files import FORMAT_VERSION, write_files


class Identity(BaseModel):
    job: str
    settings: JsonValue
    inputs: dict[str, list[str | None]]  #: the digests of the files, by their role
    code: str  #: a digest
    versions: dict[str, str]  #: of the libraries that the code imports


class Stamp(BaseModel):
    """What a job says of its own work, once its outputs are whole."""

    format_version: int = FORMAT_VERSION
    identity: Identity
    outputs: dict[str, str | None]  #: digests, by file name


def file_digest(path: Path) -> str | None:
    """SHA-256, or None for a file that cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def stamp_path(outputs: list[Path]) -> Path:
    return outputs[0].with_name(f".{outputs[0].name}.identity")


def write_stamp(identity: Identity, outputs: list[Path]) -> None:
    stamp = Stamp(identity=identity, outputs={path.name: file_digest(path) for path in outputs})
    write_files({stamp_path(outputs): stamp.model_dump_json(indent=2) + "\n"})


def read_stamp(outputs: list[Path]) -> Stamp | None:
    try:
        return Stamp.model_validate_json(stamp_path(outputs).read_bytes())
    except (OSError, ValidationError):
        return None
