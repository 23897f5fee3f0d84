"""Every use of Snakemake's internals. `make test-lowest` and `make test` try them on both ends of its range.

Its own hooks will not do: they run neither in a dry run nor in a module, and none can mark a result stale.
So `attach` patches what guards the results, and stops the run if that has moved. The patches that only save
time fall away instead.
"""

import contextlib
import enum
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any, NoReturn, Protocol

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


def _unsupported(change: object) -> NoReturn:
    sys.exit(
        f"error: Snakemake {version('snakemake')} has changed in a way that keeps outlive from checking that"
        f" its results are up to date ({change}). Install the version in constraints.txt, or a newer outlive"
    )


@contextlib.contextmanager
def _relied_on() -> Iterator[None]:
    """Stop the run if an attribute or an argument of Snakemake's is gone."""
    try:
        yield
    except (AttributeError, KeyError) as error:
        _unsupported(error)


def attach(workflow: Any, listener: Listener) -> Callable[[], None]:
    """Return a check for `onstart`, which stops a run that Snakemake began without calling the listener."""
    with _relied_on():
        build_dag, execute, create_report = workflow._build_dag, workflow.execute, workflow.create_report
    purpose, started = Purpose.OTHER, False

    def require_started() -> None:
        if not started:
            _unsupported("it no longer lists its jobs in `_build_dag`, called from `execute`")

    def checked_execute(*arguments: Any, **options: Any) -> Any:
        result = execute(*arguments, **options)
        require_started()
        return result

    def hooked_execute(*arguments: Any, **options: Any) -> Any:
        nonlocal purpose
        with _relied_on():
            purpose = (
                Purpose.DRY_RUN if options["executor_plugin"].common_settings.dryrun_exec else Purpose.RUN
            )
        if purpose is Purpose.DRY_RUN:
            return checked_execute(*arguments, **options)
        _keep_one_timer()
        return listener.execute(lambda: checked_execute(*arguments, **options))

    def hooked_create_report(*arguments: Any, **options: Any) -> Any:
        nonlocal purpose
        purpose = Purpose.REPORT
        return create_report(*arguments, **options)

    def hooked_build_dag(*arguments: Any, **options: Any) -> Any:
        nonlocal started
        with _forcing(workflow, lambda dag: listener.find_stale(dag, purpose)):
            result = build_dag(*arguments, **options)
        if purpose in (Purpose.RUN, Purpose.DRY_RUN):
            listener.start(workflow.dag, purpose)
            started = True
        return result

    workflow._build_dag, workflow.execute = hooked_build_dag, hooked_execute
    workflow.create_report = hooked_create_report
    return require_started


@contextlib.contextmanager
def _forcing(workflow: Any, find_stale: Callable[[Any], list[str]]) -> Iterator[None]:
    """Force the stale files in `check_incomplete`, which is the first step once the jobs are known."""
    with _relied_on():
        dag = workflow.dag
        check_incomplete, force = dag.check_incomplete, dag.forcefiles.update

    async def hooked_check(*arguments: Any, **options: Any) -> Any:
        dag.check_incomplete = check_incomplete
        force(find_stale(dag))
        return await check_incomplete(*arguments, **options)

    dag.check_incomplete = hooked_check
    yield
    if dag.check_incomplete is hooked_check:
        _unsupported("it no longer calls `check_incomplete`")


def _keep_one_timer() -> None:
    """Save time. Whenever the scheduler wakes, it weighs every ready job and sets a timer to wake again.

    So the timers pile up, one for each finished job. No option turns them off.
    """
    try:
        from snakemake.scheduling.job_scheduler import JobScheduler

        original = JobScheduler._schedule_reevalutation  # This is how Snakemake spells it.
    except (ImportError, AttributeError):
        return

    def wake_later(scheduler: Any, *arguments: Any, **options: Any) -> None:
        wake = getattr(getattr(scheduler, "_open_jobs", None), "release", None)
        match arguments:
            case [int() | float() as delay] if wake and not options:
                if time.monotonic() >= getattr(scheduler, "outlive_wakes_at", 0):
                    scheduler.outlive_wakes_at = time.monotonic() + delay
                    timer = threading.Timer(delay, wake)
                    timer.daemon = True
                    timer.start()
            case _:
                original(scheduler, *arguments, **options)

    JobScheduler._schedule_reevalutation = wake_later


def measure_too(workers_of: Callable[[list[psutil.Process]], list[psutil.Process]]) -> bool:
    """Make a rule's `benchmark` count the processes that work for its command, and say if that was done.

    If it was not, jobs must do without such workers, which only save time.
    """
    try:
        from snakemake.benchmark import BenchmarkRecord, BenchmarkTimer

        start, measured = BenchmarkTimer.start, BenchmarkTimer(os.getpid(), BenchmarkRecord()).main
    except (ImportError, AttributeError, TypeError):
        return False
    if not isinstance(measured, psutil.Process):
        return False

    class Command(psutil.Process):
        def children(self, recursive: bool = False) -> list[psutil.Process]:
            own = super().children(recursive)
            return own + workers_of([self, *own])

    def hooked_start(timer: Any, *arguments: Any, **options: Any) -> Any:
        timer.main = Command(timer.main.pid)
        return start(timer, *arguments, **options)

    BenchmarkTimer.start = hooked_start  # type: ignore[method-assign, assignment]
    return True


def keep_going(workflow: Any) -> None:
    """Save time in a cluster's job: go on with a group when one of its jobs fails.

    Snakemake does not pass --keep-going on, and such a job reads no profile.
    """
    if not (execute := getattr(workflow, "execute", None)):
        return

    def hooked_execute(*arguments: Any, **options: Any) -> Any:
        with contextlib.suppress(AttributeError):
            workflow.execution_settings.keep_going = True
        return execute(*arguments, **options)

    workflow.execute = hooked_execute


@_relied_on()
def runs_locally(workflow: Any) -> bool:
    """A dry run calls itself local under any profile, but only a cluster's sets a number of nodes."""
    return workflow.resource_settings.nodes is None if workflow.dryrun else workflow.local_exec


@_relied_on()
def most_threads(workflow: Any) -> int | None:
    settings = workflow.resource_settings
    return min(filter(None, [settings.cores, settings.max_threads]), default=None)


@_relied_on()
def waits_for_jobs(workflow: Any) -> bool:
    return not workflow.remote_execution_settings.immediate_submit


@_relied_on()
def pass_to_jobs(workflow: Any, name: str, value: str) -> None:
    os.environ[name] = value
    workflow.register_envvars(name)
