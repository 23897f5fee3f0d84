"""Stage 4: fit one policy."""

import logging
import time
from typing import Any

from outlive.steps import Job
from outlive.store import parquet as datasets
from outlive.study.route import fit_case

log = logging.getLogger(__name__)


def fit(job: Job, **case: Any) -> None:
    train, life_table = (
        datasets.load_paths(job.input("train")),
        datasets.load_life_table(job.input("mortality")),
    )
    history = datasets.load_history(job.input("history")) if job.inputs["history"] else None
    start = time.perf_counter()
    fitted = fit_case(case, train, life_table, history)
    log.debug("fitted in %.2f s: %s", time.perf_counter() - start, fitted.evidence)
    fitted.save(job.outputs[0])
