# The opt-in targets: other seeds, other readings of the paper, and other values of any config key.

from outlive.study.sweeps import own_reading


rule run_point:
    """Take one case from the data to its measures. If it changes how data is read, it reads the files itself."""
    input:
        data=checked(lambda wildcards: [] if layout.own_files(wildcards) else layout.ingested, checks.point),
        files=checked(lambda wildcards: obtainable(layout.own_files(wildcards))),
        policy_files=policy_files,
        origin=results.origin,
    output:
        point=path("{group}/points/{point}.npz"),
    log:
        path("logs/{group}/{point}.log"),
    wildcard_constraints:
        group=f"replicate|readings/(?:{either(layout.readings)})|sensitivity/(?:{either(layout.sweeps)})",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: layout.point(wildcards).fitting.threads
    resources:
        mem_mb=doubled(lambda wildcards: needs.point(wildcards).megabytes),
        runtime=doubled(lambda wildcards: needs.point(wildcards).minutes),
    params:
        point=lambda wildcards: as_param(layout.point(wildcards)),
        named_files=layout.own_files,
        sha256=lambda wildcards: [file_digest(file) for file in layout.own_files(wildcards)],
        code=code_digest("run_point"),
        guard=guard("run_point"),
    script:
        "../workflow/scripts/run_point.py"


rule draw_replication:
    """Test the paper's claims on every seed, and ask whether its tables could be one more seed's."""
    input:
        runs=checked(lambda wildcards: layout.point_files("replicate"), checks.replication),
        own=layout.of_cases("simulations", cases.replicated),
        data=layout.ingested,
        published=layout.published_tables,
    output:
        png=report(
            path("replicate/spread.png"), caption="../workflow/report/replicate.rst", category="Replication"
        ),
        pdf=path("replicate/spread.pdf"),
        csv=path("replicate/spread.csv"),
        md=path("replicate/spread.md"),
        tex=path("replicate/spread.tex"),
        claims=multiext(path("replicate/claims"), ".csv", ".md", ".tex"),
        refits=path("replicate/refits.csv"),
        headline=path("replicate/headline.txt"),
    log:
        path("logs/replicate.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        as_published=cases.as_published,
        sha256=file_digest(layout.published_tables),
        code=code_digest("draw_replication"),
        guard=guard("draw_replication"),
    script:
        "../workflow/scripts/draw_replication.py"


rule score_readings:
    """Score each reading of the paper's equation 11 against its tables."""
    input:
        unpack(
            checked(
                lambda wildcards: {name: layout.reading_files(name) for name in layout.readings},
                checks.replication,
            )
        ),
        data=layout.ingested,
        published=layout.published_tables,
    output:
        scores=multiext(path("readings/scores"), ".csv", ".md", ".tex"),
        figures=multiext(path("readings/figures"), ".csv", ".md", ".tex"),
        assets=multiext(path("readings/assets"), ".png", ".pdf", ".csv"),
        headline=path("readings/headline.txt"),
    log:
        path("logs/readings.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(15),
    params:
        readings=list(layout.readings),
        incumbent=own_reading(settings) or next(iter(layout.readings)),
        as_published=cases.as_published,
        sha256=file_digest(layout.published_tables),
        code=code_digest("score_readings"),
        guard=guard("score_readings"),
    script:
        "../workflow/scripts/score_readings.py"


rule draw_sweep:
    """Draw a sweep's figure, with its table of measures."""
    input:
        points=lambda wildcards: layout.point_files(f"sensitivity/{wildcards.sweep}"),
    output:
        png=report(
            path("sensitivity/{sweep}.png"), caption="../workflow/report/sweep.rst", category="Sensitivity"
        ),
        pdf=path("sensitivity/{sweep}.pdf"),
        csv=path("sensitivity/{sweep}.csv"),
    log:
        path("logs/sensitivity/{sweep}.log"),
    wildcard_constraints:
        sweep=either(layout.sweeps),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(15),
    params:
        sweep=lambda wildcards: as_param(layout.sweeps[wildcards.sweep]),
        fixed=lambda wildcards: layout.fixed_in(wildcards.sweep),
        code=code_digest("draw_sweep"),
        guard=guard("draw_sweep"),
    script:
        "../workflow/scripts/draw_sweep.py"


rule average_seeds:
    """List the mean and the spread of each measure over a sweep's seeds."""
    input:
        points=lambda wildcards: layout.point_files(f"sensitivity/{wildcards.sweep}"),
    output:
        table=path("sensitivity/{sweep}/over_seeds.csv"),
    log:
        path("logs/sensitivity/{sweep}.seeds.log"),
    wildcard_constraints:
        sweep=either(layout.sweeps_of_seeds),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(15),
    params:
        keys_varied=lambda wildcards: list(layout.sweeps[wildcards.sweep].vary),
        order=lambda wildcards: list(layout.points(f"sensitivity/{wildcards.sweep}")),
        code=code_digest("average_seeds"),
        guard=guard("average_seeds"),
    script:
        "../workflow/scripts/average_seeds.py"
