# Stage 7: the paper's tables and figures, each a target of its own.


rule write_table:
    """One of Tables 1–11."""
    input:
        source=study.table_source,
    output:
        report(
            study.path("tables", "table_{number}.csv"),
            caption="../workflow/report/table.rst",
            category="Paper",
        ),
        study.formats("tables/table_{number}", "md", "tex"),
    log:
        study.path("logs", "tables", "{number}.log"),
    wildcard_constraints:
        number="0[1-9]|1[01]",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        step=lambda wildcards: step(
            "draw.table", {"number": int(wildcards.number), "age": settings.retiree.age}
        ),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule draw_figure:
    """One of Figures 1–5, with its data."""
    input:
        source=study.figure_source,
    output:
        report(
            study.path("figures", "figure_{number}.png"),
            caption="../workflow/report/figure.rst",
            category="Paper",
        ),
        study.formats("figures/figure_{number}", "pdf", "csv"),
    log:
        study.path("logs", "figures", "{number}.log"),
    wildcard_constraints:
        number="[1-5]",
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        step=lambda wildcards: step(
            "draw.figure", {"number": int(wildcards.number), "retiree": dict(settings.retiree)}
        ),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule compare_with_published:
    """Our figures beside those of the paper's tables."""
    input:
        runs=study.of_cases("simulations", study.tables.values()),
    output:
        report(
            study.path("paper", "comparison.png"),
            caption="../workflow/report/published.rst",
            category="Paper",
        ),
        study.formats("paper/comparison", "pdf", "csv", "md", "tex"),
    log:
        study.path("logs", "published.log"),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        step=lambda _: step("draw.beside_published", {"as_published": study.as_published}),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule paper:
    """Target: every table and figure whose cases the config has."""
    input:
        study.paper,
