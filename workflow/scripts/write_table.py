from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.study.report import paper
from outlive.study.simulation import load_simulation

with running(snakemake):
    number, (source,) = int(snakemake.wildcards.number), snakemake.input.source
    if number == 1:
        table = paper.mortality_table(parquet.load_life_table(source), snakemake.params.age)
    elif number == 2:
        table = paper.asset_table(parquet.load_paths(source).assets, snakemake.input.index_names)
    else:
        table = paper.holdings_table(number, load_simulation(source))
    write_exhibit(snakemake.output, table)
