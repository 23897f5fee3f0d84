from outlive_job import running

from outlive.store import parquet
from outlive.study.route import Draw

with running(snakemake):
    paths = parquet.load_paths(snakemake.input.paths).shifted(snakemake.params.shift)
    if snakemake.params.draw:
        paths = Draw(**snakemake.params.draw).paths(paths)
    parquet.save_paths(snakemake.output[0], paths)
