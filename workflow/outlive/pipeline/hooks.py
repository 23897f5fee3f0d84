"""Every use of Snakemake's internals. `make test-lowest` and `make test` try them on both ends of its range.

Its own hooks will not do: they run neither in a dry run nor in a module, and none can mark a result stale.
"""

import enum
import logging
import os
import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

import psutil

LOGGER = logging.getLogger("snakemake.logging")


class Purpose(enum.Enum):
    RUN = enum.auto()
    DRY_RUN = enum.auto()
    REPORT = enum.auto()
    OTHER = enum.auto()  #: such as --dag or --summary


class Listener(Protocol):
    def find_stale(self, dag: Any, purpose: Purpose) -> list[str]:
        """Called when the jobs are known. Those that make the files returned will run."""

    def start(self, dag: Any, purpose: Purpose) -> None:
        """Called when it is known which of them will run, in a run or a dry run."""

    def execute(self, work: Callable[[], Any]) -> Any:
        """Called round a run."""


def attach(workflow: Any, listener: Listener) -> None:
    build_dag, execute, create_report = workflow._build_dag, workflow.execute, workflow.create_report
    purpose = Purpose.OTHER

    def hooked_execute(*arguments: Any, **options: Any) -> Any:
        nonlocal purpose
        if options["executor_plugin"].common_settings.dryrun_exec:
            purpose = Purpose.DRY_RUN
            return execute(*arguments, **options)
        purpose = Purpose.RUN
        _keep_one_timer()
        return listener.execute(lambda: execute(*arguments, **options))

    def hooked_create_report(*arguments: Any, **options: Any) -> Any:
        nonlocal purpose
        purpose = Purpose.REPORT
        return create_report(*arguments, **options)

    def hooked_build_dag() -> None:
        dag = workflow.dag
        check_incomplete = dag.check_incomplete  # the first step once the jobs are known

        async def hooked_check() -> None:
            dag.check_incomplete = check_incomplete
            dag.forcefiles.update(listener.find_stale(dag, purpose))
            await check_incomplete()

        dag.check_incomplete = hooked_check
        build_dag()
        if purpose in (Purpose.RUN, Purpose.DRY_RUN):
            listener.start(dag, purpose)

    workflow._build_dag, workflow.execute = hooked_build_dag, hooked_execute
    workflow.create_report = hooked_create_report


def _keep_one_timer() -> None:
    """Each time that the scheduler wakes it weighs every ready job, and sets a timer to wake again in a
    second. So the timers pile up, one for each finished job."""
    from snakemake.scheduling.job_scheduler import JobScheduler

    def wake_later(scheduler: Any, delay: float) -> None:
        if time.monotonic() >= getattr(scheduler, "outlive_wakes_at", 0):
            scheduler.outlive_wakes_at = time.monotonic() + delay
            timer = threading.Timer(delay, scheduler._open_jobs.release)
            timer.daemon = True
            timer.start()

    JobScheduler._schedule_reevalutation = wake_later  # as Snakemake spells it


def measure_too(workers_of: Callable[[list[psutil.Process]], list[psutil.Process]]) -> None:
    """A rule's `benchmark` counts its command's children. Add the processes that work for them elsewhere."""
    from snakemake.benchmark import BenchmarkTimer

    class Command(psutil.Process):
        def children(self, recursive: bool = False) -> list[psutil.Process]:
            own = super().children(recursive)
            return own + workers_of([self, *own])

    start = BenchmarkTimer.start

    def hooked_start(timer: Any) -> None:
        timer.main = Command(timer.pid)
        start(timer)

    BenchmarkTimer.start = hooked_start  # type: ignore[method-assign, assignment]


def keep_going(workflow: Any) -> None:
    """In a cluster's job: go on with a group when one of its jobs fails. Snakemake does not pass that on."""
    execute = workflow.execute

    def hooked_execute(*arguments: Any, **options: Any) -> Any:
        workflow.execution_settings.keep_going = True
        return execute(*arguments, **options)

    workflow.execute = hooked_execute


def runs_locally(workflow: Any) -> bool:
    """A dry run calls itself local under any profile, but only a cluster's sets a number of nodes."""
    return workflow.resource_settings.nodes is None if workflow.dryrun else workflow.local_exec


def most_threads(workflow: Any) -> int | None:
    settings = workflow.resource_settings
    return min(filter(None, [settings.cores, settings.max_threads]), default=None)


def waits_for_jobs(workflow: Any) -> bool:
    return not workflow.remote_execution_settings.immediate_submit


def pass_to_jobs(workflow: Any, name: str, value: str) -> None:
    os.environ[name] = value
    workflow.register_envvars(name)
