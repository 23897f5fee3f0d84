"""A job is a typed value: its settings are its fields, `Inputs` names its files, and `run` does the work."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import BeforeValidator

from outlive.core.errors import InputError
from outlive.core.values import Section

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout

Wildcards = dict[str, str]
# A rule gives a list of files for each role.
One = Annotated[Path, BeforeValidator(lambda paths: paths[0])]
Maybe = Annotated[Path | None, BeforeValidator(lambda paths: paths[0] if paths else None)]


class Needs(NamedTuple):
    """What a job asks a scheduler for. None of it is part of a result's identity."""

    megabytes: float = 1000
    minutes: float = 5
    threads: int = 1
    effort: float = 1.5  #: rough seconds, which weigh the job in the progress bar


class Job(Section):
    stage: ClassVar[str]  #: what the progress bar calls it

    class Inputs(Section):
        """Every file that the job reads, under the names that its rule gives them."""

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        """The job for these wildcards. It may refuse one that the config cannot have."""
        raise InputError("the other rules extend this one, which is no target. Name another")

    def needs(self, layout: "Layout") -> Needs:
        return Needs()

    def check(self, layout: "Layout", local: bool) -> None:
        """Refuse, before any job runs, what is sure to fail. `local` jobs will run on this machine."""

    def loads(self) -> tuple[str, ...]:
        """The modules that `run` loads by name, which parsing cannot find."""
        return ()

    def run(self, inputs: Any, outputs: list[Path], threads: int) -> None:
        """Heavy libraries are imported in here, since every Snakemake process imports every job."""
        raise NotImplementedError
