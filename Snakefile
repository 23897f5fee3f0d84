# outlive: inputs → scenarios → fit → simulate → measures → report. See docs/architecture.md.

from snakemake.utils import min_version

min_version("9.10")


report: "workflow/report/workflow.rst"


include: "rules/common.smk"
include: "rules/ingest.smk"
include: "rules/scenarios.smk"
include: "rules/fit.smk"
include: "rules/simulate.smk"
include: "rules/measure.smk"
include: "rules/paper.smk"
include: "rules/compare.smk"
include: "rules/sweeps.smk"
include: "rules/plan.smk"


localrules:
    all,
    summary,
    paper,
    compare,
    replicate,
    sensitivity,
    plan,


rule all:
    default_target: True
    input:
        rules.summary.input,
        rules.paper.input,
        rules.compare.input,


onstart:
    this_run.start(study.left_out)


onerror:
    this_run.failed()
