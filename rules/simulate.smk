# Stage 5: each policy on paths that its fit never saw.


rule simulate:
    """Run a policy on the train, test and validation samples."""
    input:
        policy=study.path("policies", f"{CASE}.npz"),
        samples=[study.path("scenarios", "{outlook}", f"{sample}.parquet") for sample in specs.SAMPLES],
    output:
        study.path("simulations", f"{CASE}.npz"),
    log:
        study.path("logs", "simulate", f"{CASE}.log"),
    group:
        "evaluate"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(study.sample_megabytes),
        runtime=growing(2 + settings.scenarios.validation / 20_000),
    params:
        step=study.simulate,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule stress:
    """Run a policy on later years, on blocks of years and with the doubtful returns moved."""
    input:
        policy=study.path("policies", f"{CASE}.npz"),
        history=study.history,
        later=study.later_years,
    output:
        study.path("stress", f"{CASE}.npz"),
    log:
        study.path("logs", "stress", f"{CASE}.log"),
    group:
        "evaluate"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(study.stress_megabytes),
        runtime=growing(2 + settings.compare.stress_paths / 10_000),
    params:
        step=study.stress,
        files=files,
        python=python,
    shell:
        RUN_STEP
