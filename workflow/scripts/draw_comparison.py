from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.study.cases import Case
from outlive.study.fitted import load_policy
from outlive.study.report import comparison
from outlive.study.simulation import load_simulations
from outlive.study.tables import summary

with running(snakemake):
    figure, source, case = snakemake.wildcards.figure, snakemake.input.source, Case(*snakemake.params.case)
    if figure == "policy_map":
        chart = comparison.policy_map(load_policy(*source), case)
    elif figure == "fans":
        chart = comparison.fan_chart(load_simulations(source), case, snakemake.params.age)
    elif figure == "headline":
        chart = comparison.headline_chart(summary(load_simulations(source)), case)
    else:
        chart = comparison.frontier_chart(summary(load_simulations(source)))
    write_exhibit(snakemake.output, chart)
