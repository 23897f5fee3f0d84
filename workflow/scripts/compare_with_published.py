from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.study.report import agreement
from outlive.study.simulation import load_simulations

with running(snakemake):
    as_published = snakemake.params.as_published and not parquet.load_warnings(*snakemake.input.data)
    cells = agreement.side_by_side(load_simulations(snakemake.input.runs), snakemake.input.published)
    table = agreement.agreement_table(cells, as_published)
    write_exhibit(snakemake.output, table, agreement.agreement_chart(cells))
