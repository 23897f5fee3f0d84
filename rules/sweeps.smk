# The opt-in targets: other seeds, and other values of any config key.


rule run_point:
    """Take one case from the data to its measures. If it changes how data is read, it reads the files itself."""
    input:
        data=checked(lambda wildcards: [] if layout.own_files(wildcards) else layout.ingested, checks.point),
        files=layout.own_files,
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
        code=code_digest("run_point", lambda wildcards: layout.point(wildcards).fitting.policy),
        guard=guard("run_point"),
    script:
        "../workflow/scripts/run_point.py"


rule draw_replication:
    """Show where each published figure falls in our spread over seeds."""
    input:
        runs=checked(lambda wildcards: layout.point_files("replicate"), checks.replication),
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
