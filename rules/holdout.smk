# Each policy on the blocks of years, or the groups, that its fit never saw.

FOLDS = as_param(settings.holdout, include={"folds", "block_years", "judged_from"}) | {
    "count": layout.fold_count
}


rule solve_fold:
    """Solve a program, or fit a policy of the user's own, without one fold's years, and judge it on them."""
    input:
        policy_files=policy_files,
        history=checked(path("inputs/history.parquet"), checks.fold),
        later=layout.later_years,
        mortality=path("inputs/mortality.parquet"),
    output:
        row=path("holdout/folds/{fold}/{policy}/{spending}.npz"),
    log:
        path("logs/holdout/{fold}/{policy}/{spending}.log"),
    wildcard_constraints:
        fold="[1-9][0-9]*",
        policy=either([*PROGRAMMES, *OWN]),
    conda:
        ENVIRONMENT
    threads: settings.solver.threads
    resources:
        mem_mb=doubled(lambda wildcards: needs.fold(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.fold(wildcards).minutes),
    params:
        trials=lambda wildcards: as_param(layout.trials(wildcards)),
        folds=FOLDS,
        code=code_digest("run_folds"),
        guard=guard("solve_fold"),
    script:
        "../workflow/scripts/run_folds.py"


rule fit_fold:
    """Do the same for a cheap policy, on every fold and at every level of spending."""
    input:
        history=checked(path("inputs/history.parquet"), checks.fold),
        later=layout.later_years,
        mortality=path("inputs/mortality.parquet"),
    output:
        rows=layout.fold_files(["{policy}"], layout.fold_count or 1),
    log:
        path("logs/holdout/{policy}.log"),
    wildcard_constraints:
        policy=either(CHEAP),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.fold(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.fold(wildcards).minutes),
    params:
        trials=lambda wildcards: as_param(layout.trials(wildcards)),
        folds=FOLDS,
        code=code_digest("run_folds"),
        guard=guard("fit_fold"),
    script:
        "../workflow/scripts/run_folds.py"


rule measure_holdout:
    """List the measures of every fold, policy and spending level, and the differences between policies."""
    input:
        folds=checked(layout.fold_files(settings.holdout.policies, layout.fold_count), checks.holdout),
    output:
        measures=report(
            path("holdout/measures.csv"), caption="../workflow/report/holdout.rst", category="Holdout"
        ),
        differences=path("holdout/differences.csv"),
    log:
        path("logs/holdout/measures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        holdout=as_param(settings.holdout, include={"policies", "spending"})
        | {"group": settings.history.group},
        code=code_digest("measure_holdout"),
        guard=guard("measure_holdout"),
    script:
        "../workflow/scripts/measure_holdout.py"


rule draw_holdout:
    """Draw their figure, with its data, and write their findings for the terminal."""
    input:
        folds=checked(layout.fold_files(settings.holdout.policies, layout.fold_count), checks.holdout),
    output:
        png=report(path("holdout/folds.png"), caption="../workflow/report/holdout.rst", category="Holdout"),
        pdf=path("holdout/folds.pdf"),
        csv=path("holdout/folds.csv"),
        headline=path("holdout/headline.txt"),
    log:
        path("logs/holdout/figure.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        holdout=as_param(settings.holdout, include={"policies", "spending"})
        | {"group": settings.history.group},
        code=code_digest("draw_holdout"),
        guard=guard("draw_holdout"),
    script:
        "../workflow/scripts/draw_holdout.py"
