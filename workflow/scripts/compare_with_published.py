from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store import parquet
from outlive.study.report import agreement
from outlive.study.report.reproduction import Reproduction
from outlive.study.simulation import load_simulations

with running(snakemake):
    files, output = snakemake.input, snakemake.output
    as_published = snakemake.params.as_published and not parquet.load_warnings(*files.data)
    found = Reproduction.of(load_simulations(files.runs), files.published, files.refits, as_published)
    table = agreement.agreement_table(found.cells, as_published)
    comparison = [output.png, output.pdf, output.csv, output.md, output.tex]
    write_exhibit(comparison, table, agreement.agreement_chart(found.cells))
    write_exhibit(output.claims, found.claims_table())
