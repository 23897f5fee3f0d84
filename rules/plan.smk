# A plan for each household.

from outlive.pipeline.jobs.plan import PlanHousehold


# One household is one job.
use rule run_job as plan_household with:
    input:
        files=lambda wildcards: layout.households[wildcards.household].files,
    output:
        report(
            path("plans", "{household}", "plan.html"),
            caption="../workflow/report/plan.rst",
            category="Plans",
        ),
        [
            path("plans", "{household}", name)
            for name in ("plan.json", "backtest.csv", "allocation.csv", "spending.csv", "ledger.csv")
        ],
    log:
        path("logs", "plan", "{household}.log"),
    wildcard_constraints:
        household=either(layout.households),
    params:
        job=job(PlanHousehold),
