"""One point of a sweep or a replication: a whole case in one job, from the input files to its measures."""

from typing import Any

from outlive.ingest import read_inputs
from outlive.steps import Job
from outlive.store.archive import write_archive
from outlive.study.route import fit_case
from outlive.study.simulation import measure_row, run_sample


def point(
    job: Job,
    sources: dict[str, Any],
    draws: dict[str, Any],
    case: dict[str, Any],
    outlook: str,
    varied: dict[str, Any],
) -> None:
    inputs = read_inputs(sources, [])
    paths = {name: inputs.paths(draw, case["shift"]) for name, draw in draws.items()}
    fitted = fit_case(case, paths["train"], inputs.life_table, inputs.history)
    samples = {name: run_sample(fitted, name, sample) for name, sample in paths.items()}
    keys = {"outlook": outlook, "policy": case["policy"], "spending": case["spending"]}
    measures = [
        keys
        | {"savings": fitted.problem.savings, "sample": name}
        | measure_row(sample["outcomes"], fitted.annuity)
        for name, sample in samples.items()
    ]
    samples.pop("validation", None)  # thousands of points must stay small
    about = {"annuity": fitted.annuity, "assets": fitted.problem.assets, "evidence": fitted.evidence}
    write_archive(
        job.outputs[0],
        "a simulation",
        keys | about | {"varied": varied, "measures": measures, "samples": samples},
    )
