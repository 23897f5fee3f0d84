"""What happens when a later Snakemake has moved something that outlive patches."""

import sys

import pandas as pd
import pytest

from helpers import run, write_config
from outlive.pipeline import hooks

#: Each script changes Snakemake as a new release might, and then runs outlive.
SCRIPT = """
import __future__, inspect, sys
from snakemake import api, benchmark, workflow, dag
from snakemake.scheduling import job_scheduler

def rename(module, kind, old, new):
    source = inspect.getsource(kind).replace(old, new)
    flags = __future__.annotations.compiler_flag
    exec(compile(source, "changed", "exec", flags), vars(module))
    api.Workflow, workflow.DAG = workflow.Workflow, dag.DAG

%s
from outlive.cli import main
sys.exit(main(["run", "summary"]))
"""
GUARDS = {
    "renamed": "rename(workflow, workflow.Workflow, '_build_dag', '_make_dag')",
    "bypassed": (
        "old = workflow.Workflow._build_dag; rename(workflow, workflow.Workflow, '_build_dag', '_make_dag');"
        " workflow.Workflow._build_dag = old"
    ),
    "never called": "rename(dag, dag.DAG, 'await self.check_incomplete()', 'pass')",
}
SAVERS = {
    "renamed": "rename(job_scheduler, job_scheduler.JobScheduler, '_schedule_reevalutation', '_wake_later')",
    "its semaphore renamed": "rename(job_scheduler, job_scheduler.JobScheduler, '_open_jobs', '_wakeups')",
}


def run_changed(folder, change, **options):
    write_config(folder, policies=["all_annuity"])
    (folder / "changed.py").write_text(SCRIPT % change)
    return run(folder, line=[sys.executable, "changed.py"], **options)


@pytest.mark.parametrize("change", GUARDS.values(), ids=GUARDS)
def test_a_guard_that_has_moved_stops_the_run_before_any_job(tmp_path, change):
    assert "Install the version in constraints.txt" in run_changed(tmp_path, change, expect=1)
    assert not (tmp_path / "results" / "inputs").exists()


@pytest.mark.parametrize("change", SAVERS.values(), ids=SAVERS)
def test_a_time_saver_that_has_moved_falls_away(tmp_path, change):
    run_changed(tmp_path, change)
    assert set(pd.read_csv(tmp_path / "results/summary.csv")["annuity"]) == {150_000}


def test_going_on_after_a_failure_falls_away():
    class Moved:
        def execute(self):
            return "done"

    workflow = Moved()
    hooks.keep_going(workflow)
    hooks.keep_going(object())
    assert workflow.execute() == "done"


@pytest.mark.parametrize("moved", [False, True])
def test_jobs_run_warm_unless_a_benchmark_could_not_measure_them(tmp_path, moved):
    change = "rename(benchmark, benchmark.BenchmarkTimer, 'self.main', 'self.root')" if moved else ""
    spy = "from outlive.pipeline import run\nreal = run.warm_process\n"
    spy += "run.warm_process = lambda libraries: print('warmed') or real(libraries)"
    assert ("warmed" in run_changed(tmp_path, f"{change}\n{spy}")) != moved
