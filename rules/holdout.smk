# Each policy on the blocks of years, or the groups, that its fit never saw.

from outlive.pipeline.jobs.holdout import RunFold
from outlive.pipeline.jobs.measure_holdout import MeasureHoldout
from outlive.pipeline.jobs.report import DrawHoldout
from outlive.policies.kinds import PROGRAMMES

FOLD = "{fold}/{policy}/{spending}"


# A program, fitted without the fold's years and judged on them.
use rule run_job as solve_fold with:
    input:
        history=layout.history,
        later=layout.later_years,
        mortality=path("inputs", "mortality.parquet"),
    output:
        path("holdout", "folds", f"{FOLD}.npz"),
    log:
        path("logs", "holdout", f"{FOLD}.log"),
    wildcard_constraints:
        fold="[1-9][0-9]*",
        policy=either(PROGRAMMES),
    params:
        job=job(RunFold),


# The same for the cheap policies, which a cluster runs in groups.
use rule run_job as fit_fold with:
    input:
        history=layout.history,
        later=layout.later_years,
        mortality=path("inputs", "mortality.parquet"),
    output:
        path("holdout", "folds", f"{FOLD}.npz"),
    log:
        path("logs", "holdout", f"{FOLD}.log"),
    wildcard_constraints:
        fold="[1-9][0-9]*",
        policy=either(name for name in KINDS if name not in PROGRAMMES),
    group:
        "evaluate"
    params:
        job=job(RunFold),


# The measures of every fold, policy and spending level, and the differences between policies.
use rule run_job as measure_holdout with:
    input:
        folds=lambda _: layout.fold_files(),
    output:
        report(path("holdout", "measures.csv"), caption="../workflow/report/holdout.rst", category="Holdout"),
        path("holdout", "differences.csv"),
    log:
        path("logs", "holdout", "measures.log"),
    group:
        "report"
    params:
        job=job(MeasureHoldout),


# Their figure with its data, and their findings for the terminal.
use rule run_job as draw_holdout with:
    input:
        folds=lambda _: layout.fold_files(),
    output:
        report(path("holdout", "folds.png"), caption="../workflow/report/holdout.rst", category="Holdout"),
        layout.formats("holdout/folds", "pdf", "csv"),
        path("holdout", "headline.txt"),
    log:
        path("logs", "holdout", "figure.log"),
    group:
        "report"
    params:
        job=job(DrawHoldout),
