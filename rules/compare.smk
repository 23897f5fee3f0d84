# The policies side by side, and the report.


rule measure_comparison:
    """Measures on every sample, paired differences, and distances from the bound."""
    input:
        runs=study.compared_runs,
    output:
        report(
            study.path("compare", "measures.csv"),
            caption="../workflow/report/measures.rst",
            category="Measures",
        ),
        study.path("compare", "differences.csv"),
        study.path("compare", "gaps.csv"),
    log:
        study.path("logs", "compare", "measures.log"),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        step=lambda _: step("measure.compare", study.pairing),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule draw_comparison:
    """One figure of the comparison, with its data."""
    input:
        source=study.compared_source,
    output:
        report(
            study.path("compare", "{figure}.png"),
            caption="../workflow/report/comparison.rst",
            category="Comparison",
        ),
        study.formats("compare/{figure}", "pdf", "csv"),
    log:
        study.path("logs", "compare", "{figure}.log"),
    wildcard_constraints:
        figure=either(study.compared_figures),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        step=lambda wildcards: step("draw.compared", {"name": wildcards.figure, "case": study.headline_keys}),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule write_report:
    """One self-contained page."""
    input:
        runs=study.compared_runs,
        paper=study.report_paper,
        wealth=study.wealth_policy,
        mortality=study.path("inputs", "mortality.parquet"),
    output:
        report(study.path("report.html"), caption="../workflow/report/page.rst", category="Comparison"),
    log:
        study.path("logs", "report.log"),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        step=study.report,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule compare:
    """Target: the comparison and report.html."""
    input:
        study.path("report.html"),
        study.path("compare", "measures.csv"),
        [study.path("compare", f"{figure}.png") for figure in study.compared_figures],
