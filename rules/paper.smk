# Stage 7: the paper's tables and figures, each a target of its own.


rule write_table:
    """Write one of Tables 1–11."""
    input:
        source=checked(layout.table_source),
        index_names=layout.index_names,
    output:
        csv=report(
            path("tables/table_{number}.csv"), caption="../workflow/report/table.rst", category="Paper"
        ),
        md=path("tables/table_{number}.md"),
        tex=path("tables/table_{number}.tex"),
    log:
        path("logs/tables/{number}.log"),
    wildcard_constraints:
        number="0[1-9]|1[01]",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        age=settings.retiree.age,
        sha256=file_digest(layout.index_names),
        code=code_digest("write_table"),
        guard=guard("write_table"),
    script:
        "../workflow/scripts/write_table.py"


rule draw_figure:
    """Draw one of Figures 1–5, with its data."""
    input:
        source=checked(layout.figure_source),
        published=layout.published_tables,
    output:
        png=report(
            path("figures/figure_{number}.png"), caption="../workflow/report/figure.rst", category="Paper"
        ),
        pdf=path("figures/figure_{number}.pdf"),
        csv=path("figures/figure_{number}.csv"),
        tex=path("figures/figure_{number}.tex"),
    log:
        path("logs/figures/{number}.log"),
    wildcard_constraints:
        number="[1-5]",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        retiree=as_param(settings.retiree),
        sha256=file_digest(layout.published_tables),
        code=code_digest("draw_figure"),
        guard=guard("draw_figure"),
    script:
        "../workflow/scripts/draw_figure.py"


rule compare_with_published:
    """Set our figures beside those of the paper's tables, and test its claims."""
    input:
        runs=checked(layout.of_cases("simulations", cases.of_paper), checks.published),
        data=layout.ingested,
        refits=layout.shipped_refits,
        published=layout.published_tables,
    output:
        png=report(path("paper/comparison.png"), caption="../workflow/report/published.rst", category="Paper"),
        pdf=path("paper/comparison.pdf"),
        csv=path("paper/comparison.csv"),
        md=path("paper/comparison.md"),
        tex=path("paper/comparison.tex"),
        claims=multiext(path("paper/claims"), ".csv", ".md", ".tex"),
    log:
        path("logs/published.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(1000),
        runtime=doubled(5),
    params:
        as_published=cases.as_published,
        sha256=[file_digest(layout.published_tables), file_digest(layout.shipped_refits)],
        code=code_digest("compare_with_published"),
        guard=guard("compare_with_published"),
    script:
        "../workflow/scripts/compare_with_published.py"


rule write_paper:
    """Write a LaTeX document that sets every table and figure."""
    input:
        tables=[path(f"tables/table_{number:02}.tex") for number in (1, 2, *cases.tables)],
        figures=[path(f"figures/figure_{number}.tex") for number in (1, *cases.figures)],
        comparison=[path("paper/claims.tex"), path("paper/comparison.tex")] if cases.tables else [],
    output:
        tex=path("paper/paper.tex"),
    log:
        path("logs/paper.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        contents={
            "tables": [1, 2, *cases.tables],
            "figures": [1, *cases.figures],
            "compared": bool(cases.tables),
        },
        code=code_digest("write_paper"),
        guard=guard("write_paper"),
    script:
        "../workflow/scripts/write_paper.py"
