"""What a fit may learn from, and what it gives back."""

from dataclasses import dataclass, field
from typing import Any

from outlive.core.arrays import Array
from outlive.core.policy import Policy
from outlive.core.returns import History, Paths


@dataclass(frozen=True)
class Training:
    """What a fit may learn from."""

    paths: Paths
    years: History  #: the distribution of one year's returns


@dataclass(frozen=True)
class Fit:
    policy: Policy
    evidence: dict[str, Any] = field(default_factory=dict)
    #: A programme's own plan on its training paths, as the fields of a `Trajectory`.
    optimum: dict[str, Array] | None = None
