# outlive: inputs → scenarios → fit → simulate → measures → report.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.17")

# In a checkout, use the library beside this Snakefile even if another copy is installed.
here = Path(str(workflow.current_basedir)).resolve()
if here.joinpath("workflow", "outlive").is_dir():
    sys.path.insert(0, str(here / "workflow"))

from outlive.pipeline.configuration import RESOLVED, as_config, base_configfiles, workflow_settings

# A host workflow hands over the whole config, and so does `outlive run`.
hosted = Path(workflow.main_snakefile).resolve().parent != here
handed_over = hosted or RESOLVED in config
settings = workflow_settings(workflow, config, hosted)

if not handed_over and base_configfiles():

    configfile: base_configfiles()[0]


if not hosted:
    config.update(as_config(settings))


report: "workflow/report/workflow.rst"


include: "rules/common.smk"


rule all:
    """Target: the summary, the paper's tables and figures, the comparison and the holdout."""
    input:
        target("all"),
    localrule: True


include: "rules/ingest.smk"
include: "rules/scenarios.smk"
include: "rules/fit.smk"
include: "rules/simulate.smk"
include: "rules/measure.smk"
include: "rules/paper.smk"
include: "rules/compare.smk"
include: "rules/holdout.smk"
include: "rules/sweeps.smk"
include: "rules/plan.smk"
include: "rules/targets.smk"
