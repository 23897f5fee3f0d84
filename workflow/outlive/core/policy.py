"""What a policy is, and what it may see."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from outlive.core.arrays import Array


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
    """A frozen dataclass of arrays and plain values, which is how it is stored."""

    premium: float  #: z

    @abstractmethod
    def holdings(self, view: View) -> Array:
        """Dollars to hold next year, (paths, N), summing to `view.wealth`. The simulator repairs shorts."""
