"""What the jobs that fit a policy share."""

from typing import TYPE_CHECKING

from outlive.pipeline.job import Job, Needs
from outlive.pipeline.sizes import fit_needs, sample_needs
from outlive.policies.kinds import KINDS
from outlive.qp.size import Size
from outlive.study.route import Fitting

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class FitsPolicy(Job):
    fitting: Fitting

    def size(self, layout: "Layout") -> Size | None:
        """Of its program, if it has one."""
        raise NotImplementedError

    def needs_with_paths(self, layout: "Layout", count: int, assets: int) -> Needs:
        """For the fit, and then a simulation on that many paths."""
        fit = fit_needs(self.size(layout), self.fitting.threads)
        sample = sample_needs(count, self.fitting.retiree.horizon, assets)
        return fit._replace(megabytes=max(fit.megabytes, sample.megabytes))

    def check(self, layout: "Layout", local: bool) -> None:
        if local and (size := self.size(layout)):
            size.require_room()

    def loads(self) -> tuple[str, ...]:
        return (KINDS[self.fitting.policy].module,)
