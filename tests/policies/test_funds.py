from dataclasses import replace

import numpy as np
import pytest

import outlive
from benchmarks.candidates import DESIGNS, fitted
from helpers import fitted_on, history_of, problem_of
from outlive.config import load_config
from outlive.study.sources import Sources

QUICK = {"wealth": {"resolution": 32}}


def test_the_usual_funds_hold_the_stock_indexes_equally_and_the_bond_indexes_equally():
    assert outlive.fit("fixed_funds", 30_000).policy.weights[0] == pytest.approx([0.2] * 2 + [0.075] * 8)


def test_funds_of_one_asset_each_give_the_wealth_policy():
    history = history_of(np.random.default_rng(0).normal(0.05, [0.2, 0.1, 0.03], (12, 3)))
    problem = problem_of(history.assets, np.full(8, 0.04), 70_000)
    free = fitted_on(history, problem, "wealth", **QUICK)
    funds = fitted_on(history, problem, "wealth_funds", **QUICK, funds={name: name for name in "abc"})
    assert (
        funds.evidence["value_in_funds"] == pytest.approx(free.evidence["value"])
        and "value" not in funds.evidence
    )


def test_a_users_funds_keep_their_weights_and_bounds_and_are_stored(tmp_path):
    funds = {"growth": {"useq-lg": "75%", "NUSEQ": "25%"}, "safe": ["FI-MUNI", "FI-INVGRD"]}
    outlive.fit("wealth_funds", 50_000, **QUICK, funds=funds, fund_bounds={"growth": [0.4, 0.9]}).save(
        tmp_path / "p"
    )
    weights = outlive.load(tmp_path / "p").policy.weights.reshape(-1, 10)
    assert weights[:, 5] == pytest.approx(3 * weights[:, 9]) and (weights[:, 0] == weights[:, 1]).all()
    assert [(4 * weights[:, 9]).min(), (4 * weights[:, 9]).max()] == pytest.approx([0.4, 0.9])
    assert weights.sum(axis=1) == pytest.approx(1)


def test_against_a_plain_program_over_the_two_funds():
    ours, paths = outlive.fit("wealth_funds", 50_000, **QUICK), outlive.paths(scenarios={"validation": 5000})
    plain = fitted(DESIGNS["two funds"], ours.problem, Sources.of(load_config()).read([]).history)
    expected = outlive.evaluate(replace(ours, policy=plain), paths)["objective"]
    assert outlive.evaluate(ours, paths)["objective"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"funds": {"a": ["SP"]}}, "funds.a: there is no asset 'SP'"),
        ({"funds": {"a": {"NUSEQ": 0.5}}}, "the weights total 50.0%"),
        ({"funds": {"a": []}}, "the weights total 0.0%"),
        ({"funds": {"a": ["NUSEQ", "NUSEQ"]}}, "listed twice"),
        ({"fund_bounds": {"cash": [0, 1]}}, "Use one of: stocks, bonds"),
    ],
)
def test_a_wrong_fund_is_an_error(keys, message):
    with pytest.raises(outlive.OutliveError, match=message):
        outlive.fit("wealth_funds", 50_000, **keys)
