"""What is kept of a fitted policy's run on a sample: enough for every measure, table and figure."""

from dataclasses import replace
from typing import Any

import numpy as np

from outlive.core.measures import FAN, estimates, outcomes
from outlive.core.returns import Paths
from outlive.core.simulate import Trajectory
from outlive.study.fitted import FittedPolicy


def run_sample(fitted: FittedPolicy, sample: str, paths: Paths) -> dict[str, Any]:
    """Outcomes by path, with the fan of wealth. On `train`, a programme gives its own optimum."""
    optimum = fitted.optimum if sample == "train" else None
    trajectory = Trajectory(**optimum) if optimum else fitted.simulate(paths)
    per_path = outcomes(fitted.problem, trajectory)
    if optimum:  # add the regulariser, and the CVaR's excess over the mean
        per_path["objective"] += fitted.evidence["objective"] - per_path["objective"].mean()
    run = {"outcomes": per_path, "fan": np.quantile(trajectory.value, FAN, axis=0)}
    if sample == "test":
        # The paper's tables take all of L from the portfolio, as (19) is printed.
        as_printed = replace(fitted, problem=replace(fitted.problem, payout=0 * fitted.problem.payout))
        run["table"] = as_printed.simulate(paths).mean_holdings
    return run


def measure_row(per_path: dict[str, Any], annuity: float) -> dict[str, float]:
    """The columns of summary.csv from `objective` on."""
    found = estimates(per_path)
    values = {name: estimate.value for name, estimate in found.items()}
    first = {"objective": values["objective"], "annuity": round(annuity, 2)}
    return first | values | {f"{name}_se": estimate.se for name, estimate in found.items()}
