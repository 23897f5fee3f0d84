# Stage 7: the paper's tables and figures, each a target of its own.

from outlive.pipeline.jobs.paper import CompareWithPublished, DrawFigure, WriteTable


# One of Tables 1–11.
use rule run_job as write_table with:
    input:
        source=lambda wildcards: layout.table_source(int(wildcards.number)),
        index_names=layout.index_names,
    output:
        report(path("tables", "table_{number}.csv"), caption="../workflow/report/table.rst", category="Paper"),
        layout.formats("tables/table_{number}", "md", "tex"),
    log:
        path("logs", "tables", "{number}.log"),
    wildcard_constraints:
        number="0[1-9]|1[01]",
    group:
        "report"
    params:
        job=job(WriteTable),


# One of Figures 1–5, with its data.
use rule run_job as draw_figure with:
    input:
        source=lambda wildcards: layout.figure_source(int(wildcards.number)),
    output:
        report(
            path("figures", "figure_{number}.png"), caption="../workflow/report/figure.rst", category="Paper"
        ),
        layout.formats("figures/figure_{number}", "pdf", "csv"),
    log:
        path("logs", "figures", "{number}.log"),
    wildcard_constraints:
        number="[1-5]",
    group:
        "report"
    params:
        job=job(DrawFigure),


# Our figures beside those of the paper's tables.
use rule run_job as compare_with_published with:
    input:
        runs=layout.of_cases("simulations", cases.tables.values()),
        published=layout.published_tables,
    output:
        report(path("paper", "comparison.png"), caption="../workflow/report/published.rst", category="Paper"),
        layout.formats("paper/comparison", "pdf", "csv", "md", "tex"),
    log:
        path("logs", "published.log"),
    group:
        "report"
    params:
        job=job(CompareWithPublished),
