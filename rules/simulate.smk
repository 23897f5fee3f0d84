# Stage 5: each policy on paths that its fit never saw.

from outlive.pipeline.jobs.simulate import Simulate, Stress


# On the train, test and validation samples.
use rule run_job as simulate with:
    input:
        policy=path("policies", f"{CASE}.npz"),
        samples=[path("scenarios", "{outlook}", f"{sample}.parquet") for sample in SAMPLES],
    output:
        path("simulations", f"{CASE}.npz"),
    log:
        path("logs", "simulate", f"{CASE}.log"),
    group:
        "evaluate"
    params:
        job=job(Simulate),


# On later years, on blocks of years and with the doubtful returns moved.
use rule run_job as stress with:
    input:
        policy=path("policies", f"{CASE}.npz"),
        history=layout.history,
        later=layout.later_years,
    output:
        path("stress", f"{CASE}.npz"),
    log:
        path("logs", "stress", f"{CASE}.log"),
    group:
        "evaluate"
    params:
        job=job(Stress),
