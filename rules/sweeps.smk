# The opt-in targets: other seeds, and other values of any config key.

from outlive.pipeline.jobs.paper import DrawReplication
from outlive.pipeline.jobs.point import RunPoint
from outlive.pipeline.jobs.sweep import DrawSweep


# One case from the input files to its measures.
use rule run_job as run_point with:
    input:
        files=lambda wildcards: layout.point_sources(wildcards.group, wildcards.point),
    output:
        path("{group}", "points", "{point}.npz"),
    log:
        path("logs", "{group}", "{point}.log"),
    wildcard_constraints:
        group=either(["replicate", *(f"sensitivity/{name}" for name in layout.sweeps)]),
    group:
        "points"
    params:
        job=job(RunPoint),


# Where each published figure falls in our spread over seeds.
use rule run_job as draw_replication with:
    input:
        runs=lambda _: layout.point_files("replicate"),
        published=layout.published_tables,
    output:
        report(
            path("replicate", "spread.png"),
            caption="../workflow/report/replicate.rst",
            category="Replication",
        ),
        layout.formats("replicate/spread", "pdf", "csv", "md", "tex"),
    log:
        path("logs", "replicate.log"),
    group:
        "report"
    params:
        job=job(DrawReplication),


# In no group: Snakemake's time to schedule a grouped job grows with the square of its inputs.
use rule run_job as draw_sweep with:
    input:
        points=lambda wildcards: layout.point_files(f"sensitivity/{wildcards.sweep}"),
    output:
        report(
            path("sensitivity", "{sweep}.png"),
            caption="../workflow/report/sweep.rst",
            category="Sensitivity",
        ),
        layout.formats("sensitivity/{sweep}", "pdf", "csv"),
    log:
        path("logs", "sensitivity", "{sweep}.log"),
    wildcard_constraints:
        sweep=either(layout.sweeps),
    params:
        job=job(DrawSweep),
