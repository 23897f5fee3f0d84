"""Which results were made from the settings, the inputs and the code that a run starts with."""

from pathlib import Path

from outlive.core.code import code_digest
from outlive.pipeline.ticket import Ticket
from outlive.store.identity import file_digest, read_stamp


class Audit:
    def __init__(self, tickets: list[Ticket]) -> None:
        """Notes the input files and the code as they are now, so that a later edit shows as a difference."""
        self.tickets = tickets
        made = {path for ticket in tickets for path in ticket.outputs}
        read = {path for ticket in tickets for paths in ticket.inputs.values() for path in paths}
        self.sources = {path: file_digest(path) for path in sorted(read - made)}
        self.code = {files: code_digest(files) for files in {tuple(ticket.code) for ticket in tickets}}
        self._read: dict[tuple[Path, int], str | None] = {}

    def _digest(self, path: Path) -> str | None:
        """A run asks several times. No write or rename leaves a file's change time as it was."""
        key = path, path.stat().st_ctime_ns
        if key not in self._read:
            self._read[key] = file_digest(path)
        return self._read[key]

    def stale(self) -> list[Ticket]:
        """The jobs whose stamps do not match. A file that is merely missing is left to Snakemake."""
        stamps = [read_stamp(ticket.outputs) for ticket in self.tickets]
        digests = dict(self.sources)
        for ticket, stamp in zip(self.tickets, stamps, strict=True):
            digests |= {path: stamp.outputs.get(path.name) if stamp else None for path in ticket.outputs}
        return [
            ticket
            for ticket, stamp in zip(self.tickets, stamps, strict=True)
            if not stamp
            or stamp.identity != ticket.identity(digests.get, self.code[tuple(ticket.code)])
            or any(path.exists() and self._digest(path) != digests[path] for path in ticket.outputs)
        ]

    def current(self) -> list[Path]:
        """The results that exist and rest on no stale job, however far up."""
        doubtful = {path for ticket in self.stale() for path in ticket.outputs}
        readers: dict[Path, list[Ticket]] = {}
        for ticket in self.tickets:
            for path in (path for paths in ticket.inputs.values() for path in paths):
                readers.setdefault(path, []).append(ticket)
        pending = list(doubtful)
        while pending:
            below = {path for ticket in readers.get(pending.pop(), []) for path in ticket.outputs}
            pending += below - doubtful
            doubtful |= below
        made = (path for ticket in self.tickets for path in ticket.outputs)
        return [path for path in made if path not in doubtful and path.exists()]
