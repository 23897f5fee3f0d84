"""How a rule names a job, and the one command that runs every job."""

import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from outlive.core.code import code_of
from outlive.pipeline import job_environment
from outlive.pipeline.job import Job, Needs
from outlive.pipeline.job_spec import JobSpec
from outlive.pipeline.layout import Layout
from outlive.store.provenance import versions_of


def job_command() -> str:
    """This interpreter, on the copy of outlive that lies beside the Snakefile.

    The job spec goes through a pipe: it stays text, and a sweep's thousands of paths fit no argument list.
    """
    settings = [f"{name}={shlex.quote(value)}" for name, value in job_environment().items()]
    python = " ".join([*settings, shlex.quote(sys.executable), "-P"])
    python = python.replace("{", "{{").replace("}", "}}")
    return "printf '%s' {params.job:q} | " + python + " -m outlive.pipeline {log:q} {threads}"


def own_conda_environment(wildcards: Any) -> str | None:
    """Jobs run in the environment that runs Snakemake. Where that is one of conda's, this names it."""
    return sys.prefix if Path(sys.prefix, "conda-meta").is_dir() else None


class Stage:
    """The jobs of one rule. Snakemake asks again each time that its scheduler wakes, so answers are kept."""

    def __init__(self, layout: Layout, kind: type[Job]) -> None:
        self.layout, self.kind = layout, kind
        self._jobs: dict[tuple[tuple[str, str], ...], tuple[Job, Needs]] = {}
        self._specs: dict[str, JobSpec] = {}

    def job(self, wildcards: Any) -> tuple[Job, Needs]:
        key = tuple(wildcards.items())
        if key not in self._jobs:
            job = self.kind.of(self.layout, dict(key))
            self._jobs[key] = job, job.needs(self.layout)
        return self._jobs[key]

    def spec(self, wildcards: Any, input: Any, output: Any) -> JobSpec:
        job, _ = self.job(wildcards)
        if output[0] not in self._specs:
            code = code_of("outlive.pipeline.__main__", self.kind.__module__, *job.loads())
            roles = {role: [paths] if isinstance(paths, str) else paths for role, paths in input.items()}
            self._specs[str(output[0])] = JobSpec(
                job=f"{self.kind.__module__}:{self.kind.__name__}",
                label=", ".join(f"{name} {value}" for name, value in wildcards.items())
                or Path(output[0]).name,
                settings=job.model_dump(mode="json"),
                inputs={
                    role: [Path(path) for path in roles.get(role, [])] for role in job.Inputs.model_fields
                },
                outputs=[Path(path) for path in output],
                code=code.files,
                versions=versions_of(code.libraries),
            )
        return self._specs[output[0]]

    def __call__(self, wildcards: Any, input: Any, output: Any) -> str:
        """The value of the rule's parameter `job`."""
        return self.spec(wildcards, input, output).text


def needed(workflow: Any, amount: str) -> Callable[[Any, str, int], int]:
    """One of a job's `Needs`, as a resource of its rule. Memory and time double with each retry."""

    def resource(wildcards: Any, rulename: str, attempt: int) -> int:
        _, needs = workflow.get_rule(rulename).params.job.job(wildcards)
        return needs.threads if amount == "threads" else int(getattr(needs, amount) * 2 ** (attempt - 1))

    return resource
