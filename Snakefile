# outlive: inputs → scenarios → fit → simulate → measures → report. See docs/architecture.md.

from snakemake.utils import min_version

min_version("9.17")


report: "workflow/report/workflow.rst"


include: "rules/common.smk"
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


# Target: the summary, the paper's artifacts, the comparison and the holdout.
rule all:
    default_target: this_run.is_main  # as a module, it leaves the host's default alone
    input:
        rules.summary.input,
        rules.paper.input,
        rules.compare.input,
        lambda _: layout.holdout if layout.folds else [],
    localrule: True
