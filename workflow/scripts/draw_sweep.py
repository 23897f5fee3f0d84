from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.study.report.sweeps import sweep_chart
from outlive.study.sweep_tables import sweep_table
from outlive.study.sweeps import column_of

with running(snakemake):
    sweep, fixed = snakemake.params.sweep, snakemake.params.fixed
    table = sweep_table(snakemake.input.points)
    table = table.assign(**{column_of(key): value for key, value in fixed.items()})
    write_exhibit(snakemake.output, sweep_chart(sweep["name"], table, list(sweep["vary"]), fixed))
