from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.study.report import agreement
from outlive.study.simulation import load_simulation

with running(snakemake):
    as_published = snakemake.params.as_published and not parquet.load_warnings(*snakemake.input.data)
    runs = [load_simulation(path) for path in snakemake.input.runs]
    spread = agreement.spread(agreement.side_by_side(runs, snakemake.input.published))
    table = agreement.spread_table(spread, as_published)
    write_exhibit(snakemake.output, table, agreement.agreement_chart(spread))
