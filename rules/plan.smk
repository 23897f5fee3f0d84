# A plan for each household.


rule plan_household:
    """One household is one job."""
    input:
        files=study.household_files,
    output:
        report(
            study.path("plans", "{household}", "plan.html"),
            caption="../workflow/report/plan.rst",
            category="Plans",
        ),
        [study.path("plans", "{household}", name) for name in ("plan.json", "backtest.csv", "allocation.csv")],
    log:
        study.path("logs", "plan", "{household}.log"),
    wildcard_constraints:
        household=either(study.households),
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=growing(lambda wildcards: 1000 + study.households[wildcards.household].paths / 10),
        runtime=growing(15),
    params:
        step=study.plan,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule plan:
    """Target: the households of the config."""
    input:
        study.plans,
