import numpy as np
from outlive_job import log, running

from outlive.core.errors import InputError
from outlive.inputs.options import GroupedSource
from outlive.pipeline.job import with_declared_files
from outlive.store import parquet
from outlive.study.sources import read_study_history
from outlive.study.stress import save_later_years

with running(snakemake):
    source, wanted = with_declared_files(snakemake.params.source, snakemake), snakemake.params.later
    later = None
    try:  # A file that lacks these years costs only their stress test.
        earlier = read_study_history(GroupedSource(**source), wanted["after_inflation"], [])
        if not np.array_equal(earlier.returns, parquet.load_history(snakemake.input.history).returns):
            raise InputError(f"the history is not from {source['file']}. Give this rule the same files")
        later_source = GroupedSource(**source | {"years": wanted["years"]})
        later = read_study_history(later_source, wanted["after_inflation"], [])
    except InputError as error:
        log.info("note: no stress test on compare.later_years: %s", error)
    save_later_years(snakemake.output[0], later)
