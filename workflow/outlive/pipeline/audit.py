"""Which results were made from the settings, the inputs and the code that a run starts with."""

from pathlib import Path

from outlive.core.code import code_digest
from outlive.pipeline.job_spec import JobSpec
from outlive.store.identity import file_digest, read_stamp


class Audit:
    def __init__(self, specs: list[JobSpec]) -> None:
        """Notes the input files and the code as they are now, so that a later edit shows as a difference."""
        self.specs = specs
        made = {path for spec in specs for path in spec.outputs}
        read = {path for spec in specs for paths in spec.inputs.values() for path in paths}
        self.sources = {path: file_digest(path) for path in sorted(read - made)}
        self.code = {files: code_digest(files) for files in {tuple(spec.code) for spec in specs}}
        self._read: dict[tuple[Path, int], str | None] = {}

    def _digest(self, path: Path) -> str | None:
        """A run asks several times. No write or rename leaves a file's change time as it was."""
        key = path, path.stat().st_ctime_ns
        if key not in self._read:
            self._read[key] = file_digest(path)
        return self._read[key]

    def stale(self) -> list[JobSpec]:
        """The jobs whose stamps do not match. A file that is merely missing is left to Snakemake."""
        stamps = [read_stamp(spec.outputs) for spec in self.specs]
        digests = dict(self.sources)
        for spec, stamp in zip(self.specs, stamps, strict=True):
            digests |= {path: stamp.outputs.get(path.name) if stamp else None for path in spec.outputs}
        return [
            spec
            for spec, stamp in zip(self.specs, stamps, strict=True)
            if not stamp
            or stamp.identity != spec.identity(digests.get, self.code[tuple(spec.code)])
            or any(path.exists() and self._digest(path) != digests[path] for path in spec.outputs)
        ]

    def current(self) -> list[Path]:
        """The results that exist and rest on no stale job, however far up."""
        doubtful = {path for spec in self.stale() for path in spec.outputs}
        readers: dict[Path, list[JobSpec]] = {}
        for spec in self.specs:
            for path in (path for paths in spec.inputs.values() for path in paths):
                readers.setdefault(path, []).append(spec)
        pending = list(doubtful)
        while pending:
            below = {path for spec in readers.get(pending.pop(), []) for path in spec.outputs}
            pending += below - doubtful
            doubtful |= below
        made = (path for spec in self.specs for path in spec.outputs)
        return [path for path in made if path not in doubtful and path.exists()]
