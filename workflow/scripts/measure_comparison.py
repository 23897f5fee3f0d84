from outlive_job import running

from outlive.store.files import frame_csv, write_files
from outlive.study.simulation import load_simulations
from outlive.study.tables import Comparison

with running(snakemake):
    runs = load_simulations([*snakemake.input.runs, *snakemake.input.stressed])
    found = Comparison.of(runs, [runs[0].policy, "wealth"], snakemake.params.bounded)
    write_files({snakemake.output[name]: frame_csv(table) for name, table in vars(found).items()})
    found.save(snakemake.output.tables)
