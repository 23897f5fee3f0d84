"""Stage 6: measures, into summary.csv and the comparison's tables."""

from outlive.steps import Job
from outlive.store.files import frame_csv, write_files
from outlive.study import tables as results


def summary(job: Job) -> None:
    runs = results.load_runs(job.inputs["runs"])
    tables = results.summary(runs), results.evidence(runs)
    write_files({path: frame_csv(table) for path, table in zip(job.outputs, tables, strict=True)})


def compare(job: Job, against: list[str], bounded: bool) -> None:
    runs = results.load_runs(job.inputs["runs"])
    measures = results.summary(runs)
    tables = measures, results.differences(runs, against), results.gaps(runs, measures, bounded)
    write_files({path: frame_csv(table) for path, table in zip(job.outputs, tables, strict=True)})
