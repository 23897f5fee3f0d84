import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from helpers import history_of, run, write_config
from outlive.core.locations import DATA
from outlive.study.holdout import folds, inner_folds, two_way_error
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


def test_a_group_is_held_out_whole_and_a_fit_can_stop_at_a_year():
    history = history_of(np.arange(24)[:, None])
    history = replace(history, years=np.tile(range(2000, 2006), 4), groups=tuple(np.repeat([*"dcba"], 6)))
    for (past, held_out), label in zip(folds(history, 8, 10, judged_from=2004), "dcba", strict=True):
        assert held_out.groups == (label, label) and list(held_out.years) == [2004, 2005]
        assert set(past.groups) == set("abcd") - {label} and list(past.years) == [*range(2000, 2004)] * 3
        inner = inner_folds(past)
        assert sorted(one.held_out.groups[0] for one in inner) == sorted(set(past.groups))
        assert not any(set(one.fitted_on.groups) & set(one.held_out.groups) for one in inner)
    ((past, held_out),) = folds(history.by_group()[0], 8, 10, judged_from=2002)
    assert (list(past.years), len(held_out.years)) == ([2000, 2001], 4)


@pytest.mark.parametrize(("of_group", "of_era"), [(1, 0), (0, 1), (0.5, 0.5)])
def test_the_standard_error_allows_for_shared_years(of_group, of_era):
    """The mean of a table of independent effects has a variance in closed form."""
    rng, (groups, eras), errors = np.random.default_rng(0), (16, 7), []
    for _ in range(1000):
        cells = of_group * rng.normal(size=(groups, 1)) + of_era * rng.normal(size=eras)
        cells += rng.normal(size=(groups, eras))
        without_era = (cells.sum(axis=1, keepdims=True) - cells) / (eras - 1)
        errors.append(two_way_error(cells.mean(axis=1), without_era))
    variance = of_group**2 / groups + of_era**2 / eras + 1 / (groups * eras)
    assert np.mean(np.square(errors)) == pytest.approx(variance, rel=0.1)


@pytest.mark.parametrize(("policy", "flip"), [("kernel", 1), ("linear", -1)])
def test_a_tuned_policy_finds_a_pattern_that_the_groups_share(tmp_path, policy, flip):
    """One asset gains and the other loses, for good or by turns. Only a low λ lets a policy trade on that."""
    rows = [
        f"{2000 + k},{land},{gain}%,{-gain}%\n"
        for land, swing in (("w", 19), ("x", -19), ("y", 20), ("z", -20))
        for k in range(12)
        for gain in [swing * flip**k + k % 3]
    ]
    (tmp_path / "h.csv").write_text("".join(["year,land,a,b\n", *rows]))
    tuning = {"regularisation": [1e9, 0.01]}
    write_config(
        tmp_path,
        history={"file": "h.csv", "years": None, "group": "land", "meaning": "total_return"},
        compare={"stress_paths": 500},
        confirmed=["history"],
        scenarios={"train": 20, "method": "blocks", "block_years": 6},
        kernel={"window": 1, "sigma": 50},
        holdout={"policies": [policy, "static"], "spending": [0], "tuning": tuning},
    )
    assert "In each land held out" in run(tmp_path, "holdout")
    found = pd.read_csv(tmp_path / "results/holdout/measures.csv").set_index(["group", "policy"])
    assert list(found["regularisation"].dropna()) == [0.01] * 4
    gaps = found["objective"].unstack().eval(f"{policy} - static")
    differences = pd.read_csv(tmp_path / "results/holdout/differences.csv").iloc[0]
    assert differences["objective"] == pytest.approx(gaps.mean()) and gaps.mean() < 0
    assert differences["objective_se"] >= 0.999 * gaps.sem()


def test_the_findings_follow_the_figures():
    objectives = {
        "wealth": [9e3, 9e3],
        "kernel": [1e3, 4e3],
        "fixed_funds": [7e3, 7e3],
        "fixed_mix": [3e3, 3e3],
    }
    years = {"first_year": 2000, "last_year": 2009, "years_held_out": 10, "years_fitted": 10}
    rows = [
        {"fold": k + 1, "policy": policy, "spending": 5e4, "objective": value, "estate": 2 * value}
        | {"ruin_probability": value / 1e5}
        | years
        for policy, values in objectives.items()
        for k, value in enumerate(values)
    ]
    unseen = Unseen.of(rows)
    (lead, detail), _ = unseen.verdict()
    assert "the paper's policy is not clearly better or worse than a fixed mix of stocks" in lead
    assert "in 2.5% of lifetimes against 3.0%, and leaves $5,000 on average against $6,000" in detail
    kernel, wealth = (" ".join(point) for point in unseen.points())
    assert "better by $500 ± $1,500, and it wins 1 of 2 folds" in kernel
    assert wealth.startswith("The wealth policy is clearly worse than a fixed mix")
