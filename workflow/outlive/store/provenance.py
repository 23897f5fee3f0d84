"""What made a result: the resolved settings, the inputs' hashes and the packages' versions."""

import contextlib
import hashlib
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from outlive import __version__
from outlive.core.locations import PACKAGE
from outlive.specs import files

PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "pyarrow",
    "matplotlib",
    "snakemake",
    "cvxpy",
    "clarabel",
    "piqp",
    "scs",
    "ecos",
)


def _digest(paths: list[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def provenance(settings: dict[str, Any]) -> dict[str, Any]:
    versions = {"python": platform.python_version(), "outlive": __version__}
    for name in PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return {
        "settings": settings,
        "input_sha256": {file: _digest([Path(file)]) for file in files(settings) if Path(file).is_file()},
        "source_sha256": _digest(sorted(PACKAGE.rglob("*.py"))),
        "versions": versions,
    }
