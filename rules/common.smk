# The settings, validated before any job runs, and the helpers that rules share.

import sys
from pathlib import Path

# In a checkout, use the library beside this Snakefile even if another copy is installed.
library = Path(str(workflow.current_basedir)).parent.joinpath("workflow")
if library.joinpath("outlive").is_dir():
    sys.path.insert(0, str(library))

from outlive import specs
from outlive.policies import KINDS
from outlive.wiring.command import RUN_STEP, files, growing, python, step
from outlive.wiring.run import Run, plainly, workflow_settings
from outlive.wiring.study import PROGRAMMES, Study, either
from outlive.wiring.sweeps import Sweeps

with plainly():
    settings = workflow_settings(workflow, config)
    study = Study(settings, lambda: workflow.local_exec)
    sweeps = Sweeps(study)
    if workflow.is_main_process:
        sweeps.validate()
this_run = Run(settings)

# Jobs run in the interpreter that runs Snakemake; this file describes that environment.
ENVIRONMENT = "../environment.yml"
CASE = "{outlook}/{policy}/{spending}"


wildcard_constraints:
    outlook=either(study.outlooks),
    policy=either(KINDS),
    sample=either(specs.SAMPLES),
    spending=r"[0-9]+(?:\.[0-9]+)?",
