# Stages 2 and 3: paths, shared by the outlooks, and each outlook's samples.

from outlive.pipeline.jobs.sample import Bootstrap, Split


# Whole years, drawn from a seeded stream of this sample's own.
use rule run_job as bootstrap with:
    input:
        history=layout.history,
    output:
        path("draws", "{sample}.parquet"),
    log:
        path("logs", "bootstrap", "{sample}.log"),
    group:
        "prepare"
    params:
        job=job(Bootstrap),


# One sample's paths, with the outlook's shift.
use rule run_job as split with:
    input:
        paths=layout.unsplit,
    output:
        path("scenarios", "{outlook}", "{sample}.parquet"),
    log:
        path("logs", "split", "{outlook}", "{sample}.log"),
    group:
        "prepare"
    params:
        job=job(Split),
