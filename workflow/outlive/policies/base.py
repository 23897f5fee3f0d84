"""What a fit may learn from, and what it gives back."""

from dataclasses import dataclass, field

from outlive.core.policy import Policy
from outlive.core.returns import History, Paths
from outlive.core.simulate import Trajectory

#: What a fit reports of itself, by the columns of fits.csv.
Evidence = dict[str, float | str]


@dataclass(frozen=True)
class Training:
    """What a fit may learn from."""

    paths: Paths
    years: History  #: the distribution of one year's returns


@dataclass(frozen=True)
class Fit:
    policy: Policy
    evidence: Evidence = field(default_factory=dict)
    optimum: Trajectory | None = None  #: a program's own plan on its training paths
