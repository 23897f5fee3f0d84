"""Paths, shared by the outlooks, and each outlook's samples."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.pipeline.job import Job, Needs, One, Wildcards
from outlive.pipeline.sizes import sample_needs
from outlive.store import parquet
from outlive.study.route import Draw

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class Bootstrap(Job):
    """Draw whole years from a seeded stream of this sample's own."""

    stage = "drawing paths"
    draw: Draw

    class Inputs(Section):
        history: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        if not layout.history:
            raise InputError(
                "this config has scenarios of its own, so nothing is drawn. Remove `scenarios.file`"
            )
        return cls(draw=Draw.of(layout.config, wildcards["sample"]))

    def needs(self, layout: "Layout") -> Needs:
        return sample_needs(self.draw.count, self.draw.horizon, layout.assets)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        parquet.save_paths(outputs[0], self.draw.paths(parquet.load_history(inputs.history)))


class Split(Job):
    """Shift a sample by its outlook. The user's own scenarios come whole, so it is taken from them here."""

    stage = "drawing paths"
    draw: Draw
    own: bool
    shift: float

    class Inputs(Section):
        paths: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        draw, shift = Draw.of(layout.config, wildcards["sample"]), layout.outlooks[wildcards["outlook"]].shift
        return cls(draw=draw, own=not layout.history, shift=shift)

    def needs(self, layout: "Layout") -> Needs:
        return sample_needs(self.draw.count, self.draw.horizon, layout.assets)

    def check(self, layout: "Layout", local: bool) -> None:
        returns = layout.data(layout.sources).returns.shifted(self.shift)  # names the place of a total loss
        if self.own:
            self.draw.paths(returns)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        paths = parquet.load_paths(inputs.paths).shifted(self.shift)
        parquet.save_paths(outputs[0], self.draw.paths(paths) if self.own else paths)
