from outlive_job import running

from outlive.store import parquet
from outlive.study.route import Draw

with running(snakemake):
    history = parquet.load_history(snakemake.input.history)
    parquet.save_paths(snakemake.output[0], Draw(**snakemake.params.draw).paths(history))
