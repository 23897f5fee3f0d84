from outlive_job import running

from outlive.store.files import frame_csv, write_files
from outlive.study.simulation import load_simulations
from outlive.study.tables import evidence, summary

with running(snakemake):
    runs, output = load_simulations(snakemake.input.runs), snakemake.output
    write_files({output.summary: frame_csv(summary(runs)), output.fits: frame_csv(evidence(runs))})
