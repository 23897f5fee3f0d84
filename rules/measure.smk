# Stage 6: measures in and out of sample.


rule measure:
    """List the measures of every case, and each fit's evidence."""
    input:
        runs=layout.of_cases("simulations", cases.all, settings.policies),
    output:
        summary=report(path("summary.csv"), caption="../workflow/report/summary.rst", category="Measures"),
        fits=path("fits.csv"),
    log:
        path("logs/measure.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=doubled(2000),
        runtime=doubled(5),
    params:
        order=lambda wildcards: {"cases": as_param(cases.all), "policies": settings.policies},
        code=code_digest("measure"),
        guard=guard("measure"),
    script:
        "../workflow/scripts/measure.py"
