"""A job with its files and its code: all that passes from Snakemake to the process that runs it."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from pydantic import BaseModel, JsonValue

from outlive.store.identity import Identity


class JobSpec(BaseModel):
    job: str  #: module:Class
    label: str
    settings: JsonValue
    inputs: dict[str, list[Path]]
    outputs: list[Path]
    code: list[str]
    versions: dict[str, str]

    @cached_property
    def text(self) -> str:
        return self.model_dump_json()

    def identity(self, digest: Callable[[Path], str | None], code: str) -> Identity:
        """Given the digests of files, and that of its code."""
        inputs = {role: [digest(path) for path in paths] for role, paths in self.inputs.items()}
        return Identity(
            job=self.job, settings=self.settings, inputs=inputs, code=code, versions=self.versions
        )
