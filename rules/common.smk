# The settings, validated before any job runs, and the rule that all others extend.

import sys
from pathlib import Path

# In a checkout, use the library beside this Snakefile even if another copy is installed.
library = Path(str(workflow.current_basedir)).parent.joinpath("workflow")
if library.joinpath("outlive").is_dir():
    sys.path.insert(0, str(library))

from outlive.pipeline.job import Job
from outlive.pipeline.layout import either
from outlive.pipeline.run import Run
from outlive.pipeline.stage import job_command, needed, own_conda_environment
from outlive.policies.kinds import KINDS
from outlive.store.provenance import named_files
from outlive.study.route import SAMPLES

this_run = Run(workflow, config)
layout, job = this_run.layout, this_run.job
path, cases = layout.path, layout.cases
CASE = "{outlook}/{policy}/{spending}"
RUN_JOB = job_command()


onstart:
    this_run.require_started()


wildcard_constraints:
    outlook=either(layout.outlooks),
    policy=either(KINDS),
    sample=either(SAMPLES),
    spending=r"[0-9]+(?:\.[0-9]+)?",


rule run_job:
    log:
        path("logs", "job.log"),
    conda:
        own_conda_environment
    threads: needed(workflow, "threads")
    resources:
        mem_mb=needed(workflow, "megabytes"),
        runtime=needed(workflow, "minutes"),
    params:
        job=job(Job),
    shell:
        RUN_JOB
