from outlive_job import running

from outlive.store.files import frame_csv, write_files
from outlive.study.fold_measures import FoldMeasures
from outlive.study.holdout import load_rows

with running(snakemake):
    found = FoldMeasures.of(load_rows(snakemake.input.folds), snakemake.params.holdout["group"])
    measures, output = found.measures.drop(columns="without_era", errors="ignore"), snakemake.output
    write_files({output.measures: frame_csv(measures), output.differences: frame_csv(found.differences())})
