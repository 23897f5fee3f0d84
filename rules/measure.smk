# Stage 6: measures in and out of sample.

from outlive.pipeline.jobs.measure import Measure


# The measures of every case, and each fit's evidence.
use rule run_job as measure with:
    input:
        runs=layout.of_cases("simulations", cases.all, layout.config.policies),
    output:
        report(path("summary.csv"), caption="../workflow/report/summary.rst", category="Measures"),
        path("fits.csv"),
    log:
        path("logs", "measure.log"),
    group:
        "report"
    params:
        job=job(Measure),
