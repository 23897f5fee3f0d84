"""A plan for one household."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pydantic import JsonValue, field_serializer
from threadpoolctl import threadpool_limits

from outlive.core.values import Section
from outlive.household.schema.household import Household
from outlive.pipeline.job import Job, Needs, Wildcards

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout

log = logging.getLogger(__name__)


class PlanHousehold(Job):
    stage = "planning"
    household: Household
    seed: int

    class Inputs(Section):
        files: list[Path]

    @field_serializer("household")
    def _as_given(self, household: Household) -> JsonValue:
        """A plan remarks on some of the keys that were left out."""
        return household.model_dump(mode="json", exclude_unset=True)

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(household=layout.households[wildcards["household"]], seed=layout.config.seed)

    def needs(self, layout: "Layout") -> Needs:
        return Needs(1000 + self.household.paths / 50, 15, threads=2, effort=8)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.household.plan import plan_household, write_plan

        with threadpool_limits(1):  # each of a plan's threads fits a policy of its own
            log.info(write_plan(*plan_household(self.household, self.seed, threads), outputs[0].parent))
