# Stage 4: one policy for each outlook and spending level.


rule solve_programme:
    """Solve the paper's program, or a variant, for one outlook and spending level, and check the answer."""
    input:
        train=checked(path("scenarios/{outlook}/train.parquet"), checks.fit),
        mortality=path("inputs/mortality.parquet"),
        history=layout.history,
    output:
        policy=path(f"policies/{CASE}.npz"),
    log:
        path(f"logs/fit/{CASE}.log"),
    benchmark:
        path(f"logs/fit/{CASE}.tsv")
    wildcard_constraints:
        policy=either(PROGRAMMES),
    conda:
        ENVIRONMENT
    threads: settings.solver.threads
    resources:
        mem_mb=doubled(lambda wildcards: needs.fit(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.fit(wildcards).minutes),
    params:
        fittings=lambda wildcards: as_param(layout.fittings(wildcards)),
        code=code_digest("fit"),
        guard=guard("solve_programme"),
    script:
        "../workflow/scripts/fit.py"


rule fit_policy:
    """Fit the wealth policy or a rule of thumb at every level that is compared. Each takes a second or two."""
    input:
        train=checked(path("scenarios/{outlook}/train.parquet"), checks.fit),
        mortality=path("inputs/mortality.parquet"),
        history=layout.history,
    output:
        policies=layout.batch("policies"),
    log:
        path("logs/fit/{outlook}/{policy}.log"),
    wildcard_constraints:
        policy=either(CHEAP),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.fit(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.fit(wildcards).minutes),
    params:
        fittings=lambda wildcards: as_param(layout.fittings(wildcards)),
        code=code_digest("fit"),
        guard=guard("fit_policy"),
    script:
        "../workflow/scripts/fit.py"


rule fit_case:
    """Fit such a policy at any other level of spending, or a policy of the user's own at any level."""
    input:
        policy_files=policy_files,
        train=checked(path("scenarios/{outlook}/train.parquet"), checks.fit),
        mortality=path("inputs/mortality.parquet"),
        history=layout.history,
    output:
        policy=path(f"policies/{CASE}.npz"),
    log:
        path(f"logs/fit/{CASE}.log"),
    wildcard_constraints:
        policy=f"{layout.outside_batches(CHEAP)}|{either(OWN)}",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.fit(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.fit(wildcards).minutes),
    params:
        fittings=lambda wildcards: as_param(layout.fittings(wildcards)),
        code=code_digest("fit"),
        guard=guard("fit_case"),
    script:
        "../workflow/scripts/fit.py"
