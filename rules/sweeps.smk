# The opt-in targets: other seeds, and other values of any config key.


rule run_point:
    """One case from the input files to its measures."""
    input:
        files=sweeps.files,
    output:
        study.path("{group}", "points", "{point}.npz"),
    log:
        study.path("logs", "{group}", "{point}.log"),
    wildcard_constraints:
        group=either(["replicate", *(f"sensitivity/{name}" for name in sweeps.sweeps)]),
    group:
        "points"
    conda:
        ENVIRONMENT
    threads: settings.solver.threads
    resources:
        mem_mb=growing(sweeps.megabytes),
        runtime=growing(sweeps.minutes),
    params:
        step=sweeps.step,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule draw_replication:
    """Where each published figure falls in our spread over seeds."""
    input:
        runs=lambda _: sweeps.outputs("replicate"),
    output:
        report(
            study.path("replicate", "spread.png"),
            caption="../workflow/report/replicate.rst",
            category="Replication",
        ),
        study.formats("replicate/spread", "pdf", "csv", "md", "tex"),
    log:
        study.path("logs", "replicate.log"),
    group:
        "report"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        step=lambda _: step("draw.replication", {"as_published": study.as_published}),
        files=files,
        python=python,
    shell:
        RUN_STEP


# In no group: Snakemake's time to schedule a grouped job grows with the square of its inputs.
rule draw_sweep:
    """A sweep's figure, and its table of measures."""
    input:
        points=lambda wildcards: sweeps.outputs(f"sensitivity/{wildcards.sweep}"),
    output:
        report(
            study.path("sensitivity", "{sweep}.png"),
            caption="../workflow/report/sweep.rst",
            category="Sensitivity",
        ),
        study.formats("sensitivity/{sweep}", "pdf", "csv"),
    log:
        study.path("logs", "sensitivity", "{sweep}.log"),
    wildcard_constraints:
        sweep=either(sweeps.sweeps),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(15),
    params:
        step=sweeps.draw,
        files=files,
        python=python,
    shell:
        RUN_STEP


rule replicate:
    """Target: the paper's nine table cases over several seeds."""
    input:
        study.path("replicate", "spread.png"),


rule sensitivity:
    """Target: every sweep of the config."""
    input:
        [study.path("sensitivity", f"{name}.png") for name in sweeps.sweeps],
