# Stages 2 and 3: paths, shared by the outlooks, and each outlook's samples.


rule bootstrap:
    """Draw whole years from a seeded stream of this sample's own."""
    input:
        history=study.history,
    output:
        study.path("draws", "{sample}.parquet"),
    log:
        study.path("logs", "bootstrap", "{sample}.log"),
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(study.sample_megabytes),
        runtime=growing(5),
    params:
        step=study.bootstrap,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule split:
    """Take one sample's paths and apply the outlook's shift."""
    input:
        paths=study.unsplit,
        history=study.history,
    output:
        study.path("scenarios", "{outlook}", "{sample}.parquet"),
    log:
        study.path("logs", "split", "{outlook}", "{sample}.log"),
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(study.sample_megabytes),
        runtime=growing(5),
    params:
        step=study.split,
        files=files,
        python=python,
    shell:
        RUN_STEP
