# Stage 4: one policy for each outlook and spending level.


rule solve_programme:
    """Solve the paper's programme or a variant, and check the answer."""
    input:
        train=study.path("scenarios", "{outlook}", "train.parquet"),
        mortality=study.path("inputs", "mortality.parquet"),
        history=study.history,
    output:
        study.path("policies", f"{CASE}.npz"),
    log:
        study.path("logs", "fit", f"{CASE}.log"),
    wildcard_constraints:
        policy=either(PROGRAMMES),
    conda:
        ENVIRONMENT
    threads: settings.solver.threads
    resources:
        mem_mb=growing(lambda wildcards: study.size(wildcards).megabytes),
        runtime=growing(lambda wildcards: study.size(wildcards).minutes),
    params:
        step=study.fit,
        files=files,
        python=python,
    shell:
        RUN_STEP


# The wealth policy and the rules of thumb take a second or two, so a cluster runs them in groups.
use rule solve_programme as fit_policy with:
    wildcard_constraints:
        policy=either(name for name in KINDS if name not in PROGRAMMES),
    group:
        "evaluate"
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
