"""One run of the workflow: check every job, remake what is stale, and say what came of it."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from outlive.core.errors import InputError, OutliveError, StorageError
from outlive.pipeline import WARM, hooks
from outlive.pipeline.arguments import Arguments, recorded_config, workflow_config
from outlive.pipeline.audit import Audit
from outlive.pipeline.closing import RESUME, say, say_failure, say_others, show_results, some
from outlive.pipeline.folder import Folder
from outlive.pipeline.job import Job
from outlive.pipeline.job_spec import JobSpec
from outlive.pipeline.layout import Layout
from outlive.pipeline.progress import Progress, Step
from outlive.pipeline.stage import Stage
from outlive.pipeline.warm import forks_of, warm_process
from outlive.study.sweeps import check_sweep

WORTH_WARMING = 6  #: jobs


@contextlib.contextmanager
def plainly() -> Iterator[None]:
    """End with the message alone. Snakemake would put a traceback round any other exception."""
    try:
        yield
    except OutliveError as error:
        sys.exit(f"error: {error}")


class Run:
    """`workflow` and `dag` are Snakemake's objects, and a `node` is one of its jobs."""

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        self.workflow, self.is_main = workflow, workflow.modifier.is_main_snakefile()
        imports = vars(workflow).setdefault("outlive_runs", [])  # a host may import outlive more than once
        imports.append(self)
        self.variable = f"OUTLIVE_RECORD_{len(imports)}"
        self.progress = Progress() if self.is_main and Arguments.given().progress else None
        self.folder: Folder | None = None
        self.specs: dict[Any, JobSpec] = {}
        self.steps: dict[int, Step] = {}  #: the jobs that will run
        self.helpers = contextlib.ExitStack()  #: what lasts as long as they do
        with plainly():
            if not workflow.is_main_process and self.variable in os.environ:
                self.layout = Layout(recorded_config(Path(os.environ[self.variable])))
            else:
                self.layout = Layout(workflow_config(workflow, config))
                for sweep in self.layout.config.sensitivity:
                    check_sweep(self.layout.config, sweep)
        self.require_started: Callable[[], None] = lambda: None
        if workflow.is_main_process:
            self.require_started = hooks.attach(workflow, self)
        elif self.is_main:
            hooks.keep_going(workflow)

    def job(self, kind: type[Job]) -> Stage:
        """For a rule's parameter `job`."""
        return Stage(self.layout, kind)

    @plainly()
    def find_stale(self, dag: Any, purpose: hooks.Purpose) -> list[str]:
        """Build every job, which validates it, and give the outputs that Snakemake must remake."""
        for node in dag.jobs:
            stage = node.rule.params.get("job")
            if isinstance(stage, Stage) and stage.layout is self.layout:
                self.specs[node] = stage.spec(node.wildcards, node.input, node.output)
            if refusal := node.rule.params.get("outlive_refusal"):
                raise InputError(refusal)
        self.audit = Audit(list(self.specs.values()))
        stale = [str(spec.outputs[0]) for spec in self.audit.stale()]
        if stale and purpose is hooks.Purpose.REPORT:
            raise StorageError(f"these settings have not made {some(stale)}. Run the workflow first")
        return stale

    @plainly()
    def start(self, dag: Any, purpose: hooks.Purpose) -> None:
        """Check the jobs that will run. Only then touch the results folder."""
        local, threads = hooks.runs_locally(self.workflow), 1
        libraries: set[str] = set()
        for node in filter(dag.needrun, self.specs):
            job, needs = node.rule.params.job.job(node.wildcards)
            job.check(self.layout, local)
            self.steps[dag.jobid(node)] = Step(job.stage, needs.effort, Path(node.log[0]))
            threads = max(threads, min(needs.threads, self.layout.config.solver.threads))
            libraries.update(self.specs[node].versions)
        if (most := hooks.most_threads(self.workflow)) and most < threads:
            say(f"warning: solver.threads is {threads}, and a job may have {most}. Add --cores {threads}")
        if purpose is not hooks.Purpose.RUN or not self.specs:
            return
        self.folder = Folder(self.layout.folder)
        record = self.folder.begin(self.layout.config, self.audit.sources)
        hooks.pass_to_jobs(self.workflow, self.variable, str(record.absolute()))
        self._verify(self.folder)
        if self.steps:
            for warning in self.layout.warnings:
                say(f"warning: {warning}")
            if left_out := self.layout.cases.left_out:
                say(f"note: this config lacks the cases of the paper's {', '.join(left_out)}")
            say(f"Results go to {self.layout.folder}. You may stop at any time. {RESUME}")
        worth_warming = local and len(self.steps) >= WORTH_WARMING and sys.platform == "linux"
        if worth_warming and WARM not in os.environ and hooks.measure_too(forks_of):
            self.helpers.enter_context(warm_process(libraries))
        if self.progress:
            self.progress.begin(self.steps)

    def _verify(self, folder: Folder) -> list[str]:
        planned = [path for spec in self.audit.specs for path in spec.outputs]
        return folder.verify(planned, self.audit.current())

    @plainly()
    def execute(self, work: Callable[[], Any]) -> Any:
        """Snakemake's own run, and then the last words."""
        try:
            with (
                self.helpers,
                self.progress.in_place_of(hooks.LOGGER) if self.progress else contextlib.nullcontext(),
            ):
                result = work()
        except Exception as error:
            if not self.folder:
                raise
            unexplained = []
            if self.progress:
                unexplained = [*self.progress.errors, f"error: {error} Add --snakemake-output to see more"]
            say_failure([step.log for step in self.steps.values()], self.folder.started, unexplained)
            say_others(self.folder.path, self._verify(self.folder))
            if self.progress:
                sys.exit(1)
            raise
        if self.folder and hooks.waits_for_jobs(self.workflow):
            self._finish(self.folder)
        return result

    def _finish(self, folder: Folder) -> None:
        dag, others = self.workflow.dag, self._verify(folder)
        planned = {self.specs[node].outputs[0] for node in dag.jobs if node in self.specs}
        stale = planned & {spec.outputs[0] for spec in self.audit.stale()}
        if stale:
            raise StorageError(
                f"the inputs and code that this run began with did not make {some(list(map(str, stale)))}."
                " If you edited them meanwhile, run again"
            )
        say_others(folder.path, others)
        if self.progress:
            if not self.steps:
                print("Nothing to be done: the results are up to date.")
            asked = {Path(path) for node in dag.targetjobs for path in node.output[:1] or node.input}
            show_results(self.layout, [str(path) for path in self.audit.current() if path in asked])
