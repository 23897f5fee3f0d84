# Stage 5: each policy on paths that its fit never saw.

from outlive.study.stress import StressTests

RIVALS = [name for name in (*KINDS, *OWN) if name != "kernel"]


rule simulate:
    """Run one fitted policy on the three samples: the paper's, or another at a level that is not compared."""
    input:
        policy_files=policy_files,
        policies=[path(f"policies/{CASE}.npz")],
        train=path("scenarios/{outlook}/train.parquet"),
        test=path("scenarios/{outlook}/test.parquet"),
        validation=path("scenarios/{outlook}/validation.parquet"),
    output:
        simulation=path(f"simulations/{CASE}.npz"),
    log:
        path(f"logs/simulate/{CASE}.log"),
    wildcard_constraints:
        policy=f"kernel|{layout.outside_batches(RIVALS)}",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.simulation(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.simulation(wildcards).minutes),
    params:
        cases=lambda wildcards: as_param(layout.job_cases(wildcards)),
        own=lambda wildcards: as_param(settings.own_policies.get(wildcards.policy)),
        code=code_digest("simulate"),
        guard=guard("simulate"),
    script:
        "../workflow/scripts/simulate.py"


rule simulate_compared:
    """Run another policy on the three samples, at every level that is compared."""
    input:
        policy_files=policy_files,
        policies=layout.batch("policies"),
        train=path("scenarios/{outlook}/train.parquet"),
        test=path("scenarios/{outlook}/test.parquet"),
        validation=path("scenarios/{outlook}/validation.parquet"),
    output:
        simulations=layout.batch("simulations"),
    log:
        path("logs/simulate/{outlook}/{policy}.log"),
    wildcard_constraints:
        policy=either(RIVALS),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.simulation(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.simulation(wildcards).minutes),
    params:
        cases=lambda wildcards: as_param(layout.job_cases(wildcards)),
        own=lambda wildcards: as_param(settings.own_policies.get(wildcards.policy)),
        code=code_digest("simulate"),
        guard=guard("simulate_compared"),
    script:
        "../workflow/scripts/simulate.py"


rule stress:
    """Run a policy on later years, on blocks of years and with the doubtful returns moved."""
    input:
        policy_files=policy_files,
        policies=layout.batch("policies"),
        history=checked(path("inputs/history.parquet"), checks.stress),
        later=layout.later_years,
    output:
        simulations=layout.batch("stress"),
    log:
        path("logs/stress/{outlook}/{policy}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.stress(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.stress(wildcards).minutes),
    params:
        cases=lambda wildcards: as_param(layout.job_cases(wildcards)),
        shift=lambda wildcards: layout.outlooks[wildcards.outlook].shift,
        tests=as_param(StressTests.of(settings)),
        own=lambda wildcards: as_param(settings.own_policies.get(wildcards.policy)),
        code=code_digest("stress"),
        guard=guard("stress"),
    script:
        "../workflow/scripts/stress.py"
