"""What rules call. A step reads files, calls the library and writes files."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Job:
    inputs: dict[str, list[Path]]  #: by the names that the rule gives them
    outputs: list[Path]
    threads: int

    def input(self, name: str) -> Path:
        return self.inputs[name][0]
