from outlive_job import running

from outlive.pipeline.job import with_declared_files
from outlive.store import parquet
from outlive.study.point import PointRun
from outlive.study.sources import Data

with running(snakemake):
    point = PointRun(**with_declared_files(snakemake.params.point, snakemake))
    if point.sources:
        data = point.sources.read([])
    else:
        mortality, returns = snakemake.input.data
        load = parquet.load_history if returns.endswith("history.parquet") else parquet.load_paths
        data = Data(parquet.load_life_table(mortality), load(returns), [])
    point.run(data, snakemake.output[0])
