# A plan for each household.


rule plan_household:
    """Plan for one household. The plan remarks on some keys that were left out, so only those given pass."""
    input:
        files=checked(lambda wildcards: obtainable(layout.households[wildcards.household].files)),
        origin=results.origin,
    output:
        page=report(
            path("plans/{household}/plan.html"), caption="../workflow/report/plan.rst", category="Plans"
        ),
        plan=path("plans/{household}/plan.json"),
        backtest=path("plans/{household}/backtest.csv"),
        allocation=path("plans/{household}/allocation.csv"),
        spending=path("plans/{household}/spending.csv"),
        ledger=path("plans/{household}/ledger.csv"),
    log:
        path("logs/plan/{household}.log"),
    wildcard_constraints:
        household=either(layout.households),
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=doubled(lambda wildcards: 1000 + layout.households[wildcards.household].paths / 50),
        runtime=doubled(15),
    params:
        household=lambda wildcards: layout.households[wildcards.household].model_dump(
            mode="json", exclude_unset=True
        ),
        seed=settings.seed,
        named_files=lambda wildcards: layout.households[wildcards.household].files,
        sha256=input_hashes("plan_household"),
        code=code_digest("plan_household"),
        guard=guard("plan_household"),
    script:
        "../workflow/scripts/plan_household.py"
