# Stage 4: one policy for each outlook and spending level.

from outlive.pipeline.jobs.fit import Fit
from outlive.policies.kinds import PROGRAMMES


# The paper's program or a variant, with the check of its answer.
use rule run_job as solve_programme with:
    input:
        train=path("scenarios", "{outlook}", "train.parquet"),
        mortality=path("inputs", "mortality.parquet"),
        history=layout.history,
    output:
        path("policies", f"{CASE}.npz"),
    log:
        path("logs", "fit", f"{CASE}.log"),
    benchmark:
        path("logs", "fit", f"{CASE}.tsv")
    wildcard_constraints:
        policy=either(PROGRAMMES),
    params:
        job=job(Fit),


# The wealth policy and the rules of thumb take a second or two, so a cluster runs them in groups.
use rule run_job as fit_policy with:
    input:
        train=path("scenarios", "{outlook}", "train.parquet"),
        mortality=path("inputs", "mortality.parquet"),
        history=layout.history,
    output:
        path("policies", f"{CASE}.npz"),
    log:
        path("logs", "fit", f"{CASE}.log"),
    wildcard_constraints:
        policy=either(name for name in KINDS if name not in PROGRAMMES),
    group:
        "evaluate"
    params:
        job=job(Fit),
