# Stage 1: users' files into validated Parquet.

from outlive.pipeline.jobs.ingest import Ingest, IngestLaterYears


# The history, the life table or the user's own scenarios.
use rule run_job as ingest with:
    input:
        files=lambda wildcards: named_files(getattr(layout.sources, wildcards.source)),
    output:
        path("inputs", "{source}.parquet"),
    log:
        path("logs", "ingest", "{source}.log"),
    wildcard_constraints:
        source=either(name for name in ("history", "mortality", "scenarios") if getattr(layout.sources, name)),
    group:
        "prepare"
    params:
        job=job(Ingest),


# The years of the history that a stress test draws from.
use rule run_job as ingest_later_years with:
    input:
        files=list(named_files(layout.config.history)),
    output:
        path("inputs", "later_years.npz"),
    log:
        path("logs", "ingest", "later_years.log"),
    group:
        "prepare"
    params:
        job=job(IngestLaterYears),
