import json

import numpy as np
import pandas as pd
import pytest

from helpers import history_of, run, write_config
from outlive.core.locations import DATA
from outlive.study.holdout import folds
from outlive.study.report.unseen import Unseen


@pytest.mark.parametrize(
    ("years", "count", "block"), [(41, 8, 10), (98, 8, 10), (12, 7, 6), (2, 2, 1), (1, 0, 0)]
)
def test_folds_suit_any_history(years, count, block):
    history = history_of(np.arange(years)[:, None] / 100)
    found = folds(history, 8, 10)
    assert len(found) == count
    for past, held_out in found:
        assert sorted([*past.years, *held_out.years]) == list(history.years)
        assert len(held_out.years) == block == np.ptp(held_out.years) + 1
        assert held_out.returns[:, 0] == pytest.approx((held_out.years - 2000) / 100)
    assert not found or (found[0].held_out.years[0], found[-1].held_out.years[-1]) == (2000, 1999 + years)


def test_a_fit_never_sees_its_block_and_is_judged_on_nothing_else(tmp_path):
    """Asset a earns 10% in the first half and loses 10% in the second, and b does the opposite."""
    rows = [f"{2000 + k},{10 if k < 5 else -10}%,{-10 if k < 5 else 10}%\n" for k in range(10)]
    (tmp_path / "h.csv").write_text("".join(["year,a,b\n", *rows]))
    holdout = {"policies": ["kernel", "wealth", "fixed_mix"], "spending": [0], "folds": 2}
    write_config(
        tmp_path,
        history={"file": "h.csv", "years": None},
        holdout=holdout,
        rules={"stocks": "a", "bonds": "b"},
    )
    run(tmp_path, "holdout")
    found = pd.read_csv(tmp_path / "results/holdout/measures.csv").set_index(["fold", "policy"])

    q, t = pd.read_csv(DATA / "ssa_period_2014.csv")["male"][65:71].to_numpy(), np.arange(1, 7)
    deaths = q * np.r_[1, np.cumprod(1 - q)[:-1]]
    growth = [0.9, 0.9, 1.02, 0.9, 0.9, 0.98]
    assert list(found["estate"]) == pytest.approx(
        [150_000 * deaths @ (one / 1.03) ** t for one in growth], rel=1e-4
    )
    assert list(found["first_year"]) == [2000] * 3 + [2005] * 3
    assert "holdout/measures.csv" in json.loads((tmp_path / "results/provenance.json").read_text())["results"]


def test_the_findings_follow_the_figures():
    objectives = {
        "wealth": [9e3, 9e3],
        "wealth_funds": [1e3, 4e3],
        "fixed_funds": [7e3, 7e3],
        "fixed_mix": [3e3, 3e3],
    }
    years = {"first_year": 2000, "last_year": 2009, "years_held_out": 10, "years_fitted": 10}
    rows = [
        {"fold": k + 1, "policy": policy, "spending": 5e4, "objective": value} | years
        for policy, values in objectives.items()
        for k, value in enumerate(values)
    ]
    text = " ".join(part for point in Unseen.of(rows).points() for part in point)
    assert (
        "“Wealth, in funds” is better than “Fixed mix” by $500 in the objective. It wins 1 of 2 folds" in text
    )
    assert "“Wealth” is worse than “Wealth, in funds” by $6,500" in text and "errors: 2 of 3" in text
