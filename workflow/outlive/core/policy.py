"""What a policy is, what its fit may learn from, and what it may see. See docs/own-policy.md."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

from outlive.core.arrays import Array
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History, Paths

#: What a fit reports of itself, by the columns of fits.csv.
Evidence = dict[str, float | str]


@dataclass(frozen=True)
class Training:
    """What a fit may learn from. Both parts have the outlook's shift, and no year that is held out."""

    paths: Paths
    years: History  #: the distribution of one year's returns


@dataclass(frozen=True)
class View:
    """All that is known at date t, for a batch of paths. It holds no later return."""

    t: int
    returns: Array  #: of years 1…t, (paths, t, N)
    grown: Array  #: x_t, (paths, N); zero at t = 0
    carried: Array  #: w_{t−1}, (paths, N); zero at t = 0
    last_value: Array  #: V_{t−1}
    cash: Array  #: taken out now; negative if paid in
    wealth: Array  #: what is left to invest


@dataclass(frozen=True)
class Policy(ABC):
    """The base of every policy, built in or not. A subclass is a frozen dataclass too.

    Its fields hold all that the fit has learned, as arrays and plain values, and they are what is stored.
    """

    premium: float  #: z, the dollars that buy the annuity at t = 0
    evidence: Evidence = field(default_factory=dict, kw_only=True)

    @classmethod
    def fit(cls, problem: RetireeProblem, training: Training, *args: Any, **settings: Any) -> "Policy":
        """Return a fitted policy. A subclass takes its settings as keywords, by their names in the config."""
        raise NotImplementedError

    @abstractmethod
    def holdings(self, view: View) -> Array:
        """Return the dollars to hold next year, (paths, N). None is negative, and they sum to the wealth."""
