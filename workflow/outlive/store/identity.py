"""A result's identity, stored beside it: its settings, the content of its inputs and its code."""

from pathlib import Path

from pydantic import BaseModel, JsonValue, ValidationError

from outlive.store.files import FORMAT_VERSION, write_files
from outlive.store.provenance import file_digest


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
