# The policies side by side, and the report.

from outlive.pipeline.jobs.measure import MeasureComparison
from outlive.pipeline.jobs.report import DrawComparison, WriteReport


# Measures on every sample, paired differences, and distances from the bound.
use rule run_job as measure_comparison with:
    input:
        runs=layout.compared("simulations", cases.compared),
        stressed=layout.compared("stress", cases.compared),
    output:
        report(
            path("compare", "measures.csv"), caption="../workflow/report/measures.rst", category="Measures"
        ),
        path("compare", "differences.csv"),
        path("compare", "gaps.csv"),
        path("compare", "tables.npz"),
    log:
        path("logs", "compare", "measures.log"),
    group:
        "report"
    params:
        job=job(MeasureComparison),


# One figure of the comparison, with its data.
use rule run_job as draw_comparison with:
    input:
        source=lambda wildcards: layout.compared_figures[wildcards.figure],
    output:
        report(
            path("compare", "{figure}.png"),
            caption="../workflow/report/comparison.rst",
            category="Comparison",
        ),
        layout.formats("compare/{figure}", "pdf", "csv"),
    log:
        path("logs", "compare", "{figure}.log"),
    wildcard_constraints:
        figure=either(layout.compared_figures),
    group:
        "report"
    params:
        job=job(DrawComparison),


# One self-contained page, and its headline for the terminal.
use rule run_job as write_report with:
    input:
        comparison=path("compare", "tables.npz"),
        headline=layout.compared("simulations", [cases.headline]),
        wealth=layout.wealth_policy,
        folds=lambda _: layout.fold_files(),
        paper=layout.of_cases("simulations", cases.of_paper),
        mortality=path("inputs", "mortality.parquet"),
        index_names=layout.index_names,
        published=layout.published_tables,
    output:
        report(path("report.html"), caption="../workflow/report/page.rst", category="Comparison"),
        path("compare", "headline.txt"),
    log:
        path("logs", "report.log"),
    group:
        "report"
    params:
        job=job(WriteReport),
