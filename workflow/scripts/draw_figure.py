from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.study.report import paper
from outlive.study.settings import Retiree
from outlive.study.simulation import load_simulations

with running(snakemake):
    number, source = int(snakemake.wildcards.number), snakemake.input.source
    if number == 1:
        chart = paper.death_figure(parquet.load_life_table(*source), Retiree(**snakemake.params.retiree))
    else:
        chart = paper.result_figure(number, load_simulations(source), snakemake.input.published)
    write_exhibit(snakemake.output, chart)
