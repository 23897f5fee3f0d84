"""Stage 7: tables and figures. Each output's suffix chooses its format."""

from typing import Any

import pandas as pd

from outlive.pages.exhibits import Chart, TextTable
from outlive.steps import Job
from outlive.store import parquet as datasets
from outlive.store.files import write_files
from outlive.study import tables as results
from outlive.study.fitted import load_policy
from outlive.study.report import agreement, comparison, paper
from outlive.study.report.sweeps import sweep_chart


def _write(job: Job, exhibit: TextTable | Chart, chart: Chart | None = None) -> None:
    """`chart`, if there is one, makes the images."""
    write_files(
        {
            path: (chart if chart and path.suffix in (".png", ".pdf") else exhibit).file(path)
            for path in job.outputs
        }
    )


def table(job: Job, number: int, age: int) -> None:
    source = job.input("source")
    if number == 1:
        _write(job, paper.mortality_table(datasets.load_life_table(source), age))
    elif number == 2:
        _write(job, paper.asset_table(datasets.load_paths(source).assets))
    else:
        _write(job, paper.holdings_table(number, results.load_run(source)))


def figure(job: Job, number: int, retiree: dict[str, Any]) -> None:
    if number == 1:
        _write(job, paper.death_figure(datasets.load_life_table(job.input("source")), retiree))
    else:
        _write(job, paper.result_figure(number, results.load_runs(job.inputs["source"])))


def beside_published(job: Job, as_published: bool) -> None:
    cells = agreement.side_by_side(results.load_runs(job.inputs["runs"]))
    _write(job, agreement.agreement_table(cells, as_published), agreement.agreement_chart(cells))


def replication(job: Job, as_published: bool) -> None:
    runs = [results.load_run(path) for path in job.inputs["runs"]]
    spread = agreement.spread(agreement.side_by_side(runs))
    _write(job, agreement.spread_table(spread, as_published), agreement.agreement_chart(spread))


def compared(job: Job, name: str, case: dict[str, Any]) -> None:
    if name == "policy_map":
        _write(job, comparison.policy_map(load_policy(job.input("source")), case))
        return
    runs = results.load_runs(job.inputs["source"])
    if name == "fans":
        _write(job, comparison.fan_chart(runs, case))
    elif name == "headline":
        _write(job, comparison.headline_chart(results.summary(runs), case))
    else:
        _write(job, comparison.frontier_chart(results.summary(runs)))


def sweep(job: Job, name: str, keys: list[str]) -> None:
    points = [results.load_run(path) for path in job.inputs["points"]]
    rows = [point["varied"] | row for point in points for row in point["measures"]]
    _write(job, sweep_chart(name, pd.DataFrame(rows), keys))
