from outlive_job import running

from outlive.pages.exhibits import write_exhibit
from outlive.store.files import write_files
from outlive.study.holdout import load_rows
from outlive.study.report.unseen import Unseen, as_lines

with running(snakemake):
    unseen, output = (
        Unseen.of(load_rows(snakemake.input.folds), snakemake.params.holdout["group"]),
        snakemake.output,
    )
    write_exhibit([output.png, output.pdf, output.csv], unseen.chart())
    write_files({output.headline: as_lines([*unseen.verdict(), *unseen.points()])})
