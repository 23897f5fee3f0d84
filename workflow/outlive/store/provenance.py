"""What made a run or a plan: the resolved settings, the inputs' hashes and the packages' versions."""

import contextlib
import functools
import hashlib
import platform
from collections.abc import Collection, Iterable, Iterator
from importlib import metadata
from pathlib import Path

from pydantic import BaseModel, JsonValue

from outlive import __version__
from outlive.core.code import code_digest
from outlive.core.locations import PACKAGE

SOLVERS = ("clarabel", "piqp", "scs", "ecos")  #: cvxpy loads these
#: The libraries that shape a result.
LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "openpyxl", "matplotlib", "cvxpy", *SOLVERS)


class Provenance(BaseModel):
    settings: JsonValue
    input_sha256: dict[str, str]
    source_sha256: str
    versions: dict[str, str]


@functools.cache
def _installed() -> dict[str, str]:
    found = {"python": platform.python_version(), "outlive": __version__}
    for name in (*LIBRARIES, "snakemake"):
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def versions_of(imported: Collection[str]) -> dict[str, str]:
    used = [*imported, *SOLVERS] if "cvxpy" in imported else imported
    return {name: version for name, version in _installed().items() if name in used}


def file_digest(path: Path | str) -> str | None:
    """Return the file's SHA-256, or None if it cannot be read."""
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def named_files(settings: object) -> Iterator[str]:
    """Every input file that the settings name."""
    if isinstance(settings, BaseModel):
        for key, value in settings:
            yield from [value] if key == "file" and value else named_files(value)
    elif isinstance(settings, list):
        for item in settings:
            yield from named_files(item)


def provenance(settings: JsonValue, files: Iterable[str]) -> Provenance:
    source = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".html")]
    return Provenance(
        settings=settings,
        input_sha256={file: digest for file in dict.fromkeys(files) if (digest := file_digest(file))},
        source_sha256=code_digest(sorted(path.relative_to(PACKAGE).as_posix() for path in source)),
        versions=_installed(),
    )
