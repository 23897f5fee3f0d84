from outlive_job import running

from outlive.store.files import frame_csv, write_files
from outlive.study.sweep_tables import over_seeds, sweep_table

with running(snakemake):
    table = over_seeds(sweep_table(snakemake.input.points), snakemake.params.keys_varied)
    write_files({snakemake.output.table: frame_csv(table)})
