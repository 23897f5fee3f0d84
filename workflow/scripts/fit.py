from outlive_job import log, running

from outlive.store import parquet
from outlive.study.route import Fitting

with running(snakemake):
    train = parquet.load_paths(snakemake.input.train)
    life_table = parquet.load_life_table(snakemake.input.mortality)
    history = parquet.load_history(*snakemake.input.history) if snakemake.input.history else None
    for fitting, output in zip(snakemake.params.fittings, snakemake.output, strict=True):
        fitted = Fitting(**fitting).fit(train, life_table, history)
        log.debug("%s: %s", output, fitted.evidence)
        fitted.save(output)
