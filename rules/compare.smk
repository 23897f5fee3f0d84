# The policies side by side, and the report.

from outlive.study.stress import StressTests


rule measure_comparison:
    """List the measures on every sample, the paired differences, and the distances from the bound."""
    input:
        runs=layout.compared("simulations", cases.compared),
        stressed=layout.compared("stress", cases.compared) if layout.history else [],
    output:
        measures=report(
            path("compare/measures.csv"), caption="../workflow/report/measures.rst", category="Measures"
        ),
        differences=path("compare/differences.csv"),
        gaps=path("compare/gaps.csv"),
        tables=path("compare/tables.npz"),
    log:
        path("logs/compare/measures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(5),
    params:
        order=lambda wildcards: {"cases": as_param(cases.compared), "policies": settings.compare.policies},
        # The dynamic program gives a bound only if it is free and knows the paths' distribution.
        bounded=bool(layout.history) and settings.scenarios.method == "years" and not settings.wealth.bounds,
        code=code_digest("measure_comparison"),
        guard=guard("measure_comparison"),
    script:
        "../workflow/scripts/measure_comparison.py"


rule draw_comparison:
    """Draw one figure of the comparison, with its data."""
    input:
        source=lambda wildcards: layout.compared_figures[wildcards.figure],
    output:
        png=report(
            path("compare/{figure}.png"), caption="../workflow/report/comparison.rst", category="Comparison"
        ),
        pdf=path("compare/{figure}.pdf"),
        csv=path("compare/{figure}.csv"),
    log:
        path("logs/compare/{figure}.log"),
    wildcard_constraints:
        figure=either(layout.compared_figures),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(5),
    params:
        case=lambda wildcards: as_param(cases.headline),
        age=settings.retiree.age,
        order=lambda wildcards: layout.compared_figures[wildcards.figure],
        code=code_digest("draw_comparison"),
        guard=guard("draw_comparison"),
    script:
        "../workflow/scripts/draw_comparison.py"


rule write_report:
    """Write one self-contained page, and its headline for the terminal."""
    input:
        comparison=path("compare/tables.npz"),
        headline=layout.compared_figures["headline"],
        wealth=layout.compared_figures.get("policy_map", []),
        folds=layout.fold_files(settings.holdout.policies, layout.fold_count),
        paper=layout.of_cases("simulations", cases.of_paper),
        mortality=path("inputs/mortality.parquet"),
        data=layout.ingested,
        index_names=layout.index_names,
        published=layout.published_tables,
        refits=layout.shipped_refits,
    output:
        page=report(path("report.html"), caption="../workflow/report/page.rst", category="Comparison"),
        headline=path("compare/headline.txt"),
    log:
        path("logs/report.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(5),
    params:
        case=lambda wildcards: as_param(cases.headline),
        retiree=as_param(settings.retiree),
        figures=as_param(cases.figures),
        stress=as_param(StressTests.of(settings)),
        holdout=as_param(settings.holdout, include={"policies", "spending"})
        | {"group": settings.history.group},
        about={
            "as_published": cases.as_published,
            "own_scenarios": not layout.history,
            "after_inflation": settings.after_inflation,
            "warnings": settings.warnings,
        },
        sha256=[
            file_digest(file)
            for file in (layout.index_names, layout.published_tables, layout.shipped_refits)
        ],
        code=code_digest("write_report"),
        guard=guard("write_report"),
    script:
        "../workflow/scripts/write_report.py"
