# Stage 1: users' files into validated Parquet.

from outlive.core.known_mortality import ANNUITANTS, POPULATION
from outlive.core.known_returns import KNOWN_FILES

SOURCES = {name: getattr(layout.sources, name) for name in ("history", "mortality", "scenarios")}
FILES = {name: list(named_files(source)) for name, source in SOURCES.items() if source}


rule ingest:
    """Read the history, the life table or the user's own scenarios, and judge them by the shipped data."""
    input:
        files=checked(lambda wildcards: obtainable(FILES[wildcards.source]), checks.data),
        shipped=[*KNOWN_FILES, POPULATION, ANNUITANTS],
        origin=results.origin,
    output:
        data=path("inputs/{source}.parquet"),
    log:
        path("logs/ingest/{source}.log"),
    wildcard_constraints:
        source=either(FILES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(4000 if settings.scenarios.file else 1000),
        runtime=doubled(5),
    params:
        source=lambda wildcards: as_param(SOURCES[wildcards.source]),
        judging=lambda wildcards: (
            as_param(layout.sources, include={"confirmed", "after_inflation"})
            if wildcards.source != "mortality"
            else None
        ),
        named_files=lambda wildcards: FILES[wildcards.source],
        sha256=input_hashes("ingest"),
        code=code_digest("ingest"),
        guard=guard("ingest"),
    script:
        "../workflow/scripts/ingest.py"


rule ingest_later_years:
    """Read the years of the history that a stress test draws from."""
    input:
        files=checked(lambda wildcards: obtainable(list(named_files(settings.history)))),
        history=checked(path("inputs/history.parquet"), checks.history),
    output:
        later=path("inputs/later_years.npz"),
    log:
        path("logs/ingest/later_years.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        source=as_param(settings.history),
        later={"years": settings.compare.later_years, "after_inflation": settings.after_inflation},
        named_files=lambda wildcards: list(named_files(settings.history)),
        sha256=input_hashes("ingest_later_years"),
        code=code_digest("ingest_later_years"),
        guard=guard("ingest_later_years"),
    script:
        "../workflow/scripts/ingest_later_years.py"
