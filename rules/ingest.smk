# Stage 1: users' files into validated Parquet.


rule ingest:
    """Read the history, the life table or the user's own scenarios."""
    input:
        files=lambda wildcards: specs.files(study.sources[wildcards.source]),
    output:
        study.path("inputs", "{source}.parquet"),
    log:
        study.path("logs", "ingest", "{source}.log"),
    wildcard_constraints:
        source=either(study.sources),
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(4000 if study.own else 1000),
        runtime=growing(5),
    params:
        step=study.ingest,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule ingest_later_years:
    """Read the years of the history that a stress test draws from."""
    input:
        files=specs.files(study.sources.get("history")),
    output:
        study.path("inputs", "later_years.npz"),
    log:
        study.path("logs", "ingest", "later_years.log"),
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        step=study.ingest_later_years,
        files=files,
        python=python,
    shell:
        RUN_STEP
