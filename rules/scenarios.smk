# Stages 2 and 3: paths, shared by the outlooks, and each outlook's samples.

from outlive.study.route import Draw


rule bootstrap:
    """Draw whole years, from a seeded stream of this sample's own."""
    input:
        history=checked(path("inputs/history.parquet"), checks.history),
    output:
        paths=path("draws/{sample}.parquet"),
    log:
        path("logs/bootstrap/{sample}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.sample(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.sample(wildcards).minutes),
    params:
        draw=lambda wildcards: as_param(Draw.of(settings, wildcards.sample)),
        code=code_digest("bootstrap"),
        guard=guard("bootstrap"),
    script:
        "../workflow/scripts/bootstrap.py"


rule split:
    """Shift a sample by its outlook. The user's own scenarios come whole, so it is taken from them here."""
    input:
        paths=checked(
            path("draws/{sample}.parquet" if layout.history else "inputs/scenarios.parquet"), checks.split
        ),
    output:
        paths=path("scenarios/{outlook}/{sample}.parquet"),
    log:
        path("logs/split/{outlook}/{sample}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(lambda wildcards: needs.sample(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.sample(wildcards).minutes),
    params:
        draw=lambda wildcards: None if layout.history else as_param(Draw.of(settings, wildcards.sample)),
        shift=lambda wildcards: layout.outlooks[wildcards.outlook].shift,
        code=code_digest("split"),
        guard=guard("split"),
    script:
        "../workflow/scripts/split.py"
