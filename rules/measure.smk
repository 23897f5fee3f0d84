# Stage 6: measures in and out of sample.


rule measure:
    """Write summary.csv, and each fit's evidence to fits.csv."""
    input:
        runs=study.of_cases("simulations", study.cases, settings.policies),
    output:
        report(study.path("summary.csv"), caption="../workflow/report/summary.rst", category="Measures"),
        study.path("fits.csv"),
    log:
        study.path("logs", "measure.log"),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        step=lambda _: step("measure.summary", {}),
        files=files,
        python=python,
    shell:
        RUN_STEP


rule summary:
    """Target: summary.csv."""
    input:
        study.path("summary.csv"),
