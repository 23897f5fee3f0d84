from pathlib import Path

from outlive_job import running

from outlive.pipeline.record import write_record

with running(snakemake):
    folder = Path(snakemake.params.guard["folder"])
    write_record(snakemake.output[0], list(snakemake.input), folder, snakemake.params.settings)
