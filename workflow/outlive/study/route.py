"""The paper's study from plain values: what the workflow's steps and the Python API have in common."""

from typing import Any

from outlive.core.life_table import LifeTable
from outlive.core.problem import retiree_problem
from outlive.core.returns import History, Paths
from outlive.core.scenarios import pooled_years
from outlive.policies.base import Training
from outlive.study.fitted import FittedPolicy, fit_policy


def fit_case(
    case: dict[str, Any], train: Paths, life_table: LifeTable, history: History | None
) -> FittedPolicy:
    """Fit what `specs.case` describes. `train` has the outlook's shift already; `history` does not."""
    retiree = case["retiree"]
    problem = retiree_problem(
        train.assets,
        life_table.mortality(retiree["sex"], retiree["age"], retiree["horizon"]),
        age=retiree["age"],
        savings=retiree["savings"],
        spending=case["spending"],
        payout=case["payout"],
        **case["objective"],
    )
    years = history.shifted(case["shift"]) if history else pooled_years(train)
    return fit_policy(case["policy"], problem, Training(train, years), case["settings"])
