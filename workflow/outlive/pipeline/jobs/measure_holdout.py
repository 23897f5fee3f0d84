"""The holdout's tables. They stand apart so that a change in them reruns no other job."""

from pathlib import Path

from outlive.pipeline.jobs.holdout import OfFolds
from outlive.store.files import frame_csv, write_files
from outlive.study.holdout import load_rows


class MeasureHoldout(OfFolds):
    stage = "measuring"

    def run(self, inputs: OfFolds.Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.study.fold_measures import FoldMeasures

        found, (measures, differences) = FoldMeasures.of(load_rows(inputs.folds), self.grouped_by), outputs
        table = found.measures.drop(columns="without_era", errors="ignore")
        write_files({measures: frame_csv(table), differences: frame_csv(found.differences())})
