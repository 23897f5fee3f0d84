import itertools

from outlive_job import running

from outlive.core.errors import InputError
from outlive.store import parquet
from outlive.study.fold_trial import FoldTrial
from outlive.study.holdout import folds, save_row, whole_history
from outlive.study.stress import load_later_years

with running(snakemake):
    history = parquet.load_history(snakemake.input.history)
    history = whole_history(history, load_later_years(*snakemake.input.later))
    life_table, wanted = parquet.load_life_table(snakemake.input.mortality), snakemake.params.folds
    found = folds(history, wanted["folds"], wanted["block_years"], wanted["judged_from"])
    if len(found) != wanted["count"]:
        raise InputError(
            f"the history has {len(found)} folds, and this run began with {wanted['count']}. Name its file as"
            " history.file, and run again now that it exists"
        )
    one, grouped = snakemake.wildcards.get("fold"), len(set(history.groups)) > 1
    jobs = itertools.product([int(one)] if one else range(1, len(found) + 1), snakemake.params.trials)
    for (number, trial), output in zip(jobs, snakemake.output, strict=True):
        save_row(output, FoldTrial(**trial).row(number, found, grouped, wanted["block_years"], life_table))
