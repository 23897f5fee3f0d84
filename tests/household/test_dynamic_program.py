from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar

from households import COUPLE, NO_CLAIM, UNIMPROVED, model_of, survival, tried
from outlive.household.engine.utility import Preferences, bequest_utility, spending_utility
from outlive.household.evaluate.baselines import baselines
from outlive.household.evaluate.guardrails import next_year
from outlive.household.evaluate.policy_tables import PolicyReader
from outlive.household.model.frontier import AllocationLimits, best_weights, quadrature
from outlive.household.optimize.strategy import Choice, fit

NO_LIMITS = {"spending": 1e8, "essential": 0, "legacy": 0, "max_stocks": 1, "annuity": "none", "care": "none"}


def crra_spending_shares(expected_power, gamma):
    """Return a man's spending over his wealth from 65 on, given E[R^(1−γ)].

    The share m satisfies 1/m_t = 1 + (p_t E)^(1/γ) / m_{t+1}, where p_t is the chance of living a year more.
    """
    terms = (survival("male", 65) * expected_power ** np.arange(70)) ** (1 / gamma)
    return terms[:45] / np.cumsum(terms[::-1])[::-1][:45]


def policy_of(model):
    return PolicyReader(model, Choice(NO_CLAIM), fit(model, Choice(NO_CLAIM)))


@pytest.mark.parametrize(("gamma", "error"), [(1, 0.01), (2, 0.01), (3, 0.01), (5, 0.01), (10, 0.02)])
def test_riskless_spending_matches_the_closed_form(riskless, gamma, error):
    """The value function is linear between grid points, which costs most where it is most curved."""
    policy = policy_of(model_of(**riskless | NO_LIMITS, risk_aversion=gamma))
    shares, wealth = crra_spending_shares(1.02 ** (1 - gamma), gamma), np.array([3e5, 1e6, 4e6])
    for t in (0, 15, 30):
        assert policy.spending(t, wealth) == pytest.approx(shares[t] * wealth, rel=error)


@pytest.mark.parametrize("gamma", [3, 6])
def test_spending_and_stocks_match_the_closed_form(gamma):
    """Samuelson (1969): the weights minimize E[R^(1−γ)] at every age and wealth."""
    keys = {"market": "history", "history": {"columns": ["sp500", "tbill_3m", "inflation"]}}
    model = model_of(**UNIMPROVED, **NO_LIMITS, **keys, risk_aversion=gamma)
    growth = (1 + model.history.returns) / (1 + model.history.inflation[:, None])
    best = minimize_scalar(lambda share: np.mean((growth @ [share, 1 - share]) ** (1 - gamma)), bounds=(0, 1))
    policy, shares = policy_of(model), crra_spending_shares(best.fun, gamma)
    wealth = np.array([3e5, 1e6, 4e6])
    for t in (0, 15, 30):
        assert policy.spending(t, wealth) == pytest.approx(shares[t] * wealth, rel=0.01)
        assert policy.weights(t, wealth)[:, 0] == pytest.approx(best.x, abs=0.02)


def test_the_trial_household():
    """Against the rounded figures of an independent trial, whose median estate has an error of $5,900."""
    model = model_of(
        **UNIMPROVED,
        people={"age": 65, "sex": "female"},
        savings=800_000,
        spending=58_000,
        essential=44_000,
        income={"amount": 24_000},
        care="none",
        market="history",
        history={"columns": ["sp500", "tbond_10y", "inflation"]},
    )
    ours, policy = tried(model, fit(model, Choice(NO_CLAIM)), 20_000), policy_of(model)
    assert round(ours.ruin_probability, 3) <= 0.008 and ours.cut_probability <= 0.27
    assert round(ours.mean_spending, -2) >= 57_200 and ours.median_estate >= 823_000 - 2 * 5900
    spending = policy.spending(0, np.array([350e3, 600e3, 800e3]))
    assert spending == pytest.approx([44e3, 54e3, 58e3], abs=1000)
    for rail in next_year(policy).guardrails:
        assert policy.spending(1, np.array([rail.wealth]))[0] == pytest.approx(rail.spending, rel=0.002)

    rules = baselines(model, Choice(NO_CLAIM))
    for name, figures in {
        "guardrail": (0.5, 55_500, 995_000),
        "amortisation": (0.41, 56_900, 948_000),
    }.items():
        theirs = tried(model, rules[name], 20_000)
        assert theirs.utility < ours.utility and theirs.ruin_probability < 0.012
        assert theirs.cut_probability == pytest.approx(figures[0], abs=0.02)
        assert theirs.mean_spending == pytest.approx(figures[1], rel=0.005)
        assert theirs.median_estate == pytest.approx(figures[2], rel=0.03)


def test_no_nearby_policy_is_better_for_a_couple():
    """In the market that the program assumes, and by simulation."""
    keys = {"market": "history", "stock_band": 1, "essential": 0.7, "annuity": {"indexed": True}}
    model = model_of(**keys, people=COUPLE, spending=75_000, income={"amount": 15_000, "owner": 2})
    best = fit(model, Choice(2 * NO_CLAIM, premium=200_000.0))
    policy, value = best.policy, tried(model, best, 20_000).utility
    changes = [{"spending": policy.spending * times} for times in (0.95, 1.05)]
    changes += [{"allocation": np.clip(policy.allocation + by, 0, len(policy.weights) - 1)} for by in (-3, 3)]
    for change in changes:
        assert tried(model, replace(best, policy=policy._replace(**change)), 20_000).utility < value


@pytest.mark.parametrize("gamma", [1, 3, 4.5])
def test_marginal_utility(gamma):
    def slope(function, at):
        return function(at + 0.5) - function(at - 0.5)

    preferences = Preferences(gamma, 10, 0.3, 60e3)
    spent = [
        slope(lambda c: spending_utility(c, 60e3, 40e3, preferences), at) for at in (-5, 30e3, 50e3, 70e3)
    ]
    assert spent == pytest.approx([10 * 1.5**gamma, 10 * 1.5**gamma, 1.2**gamma, 0])
    assert slope(lambda estate: bequest_utility(estate, preferences), 600e3) == pytest.approx(0.3 / 2**gamma)


@pytest.mark.parametrize("distinct", [1, 2, 5, 98])
def test_a_quadrature_keeps_the_moments(distinct):
    outcomes = np.resize(np.random.default_rng(distinct).lognormal(0.05, 0.2, distinct), 98)
    nodes, chances = quadrature(outcomes)
    assert [chances @ nodes**k for k in range(13)] == pytest.approx([np.mean(outcomes**k) for k in range(13)])


@pytest.mark.parametrize("seed", range(6))
def test_the_best_mix_against_a_general_solver(seed):
    rng = np.random.default_rng(seed)
    growth = rng.normal(1.03, 0.02, 6) + rng.normal(size=(40, 6)) @ rng.normal(0, 0.06, (6, 6))
    bounds = np.array([rng.choice([0, 0, 0.05], 6), rng.choice([0.3, 1], 6)])
    limits, aversion = AllocationLimits(bounds, np.arange(6) < 2, 0.25), rng.choice([0.5, 3, 40])
    mean, covariance = growth.mean(axis=0), np.cov(growth.T)

    def loss(weights):
        return aversion / 2 * weights @ covariance @ weights - mean @ weights

    rules = [
        {"type": "eq", "fun": lambda w: w.sum() - 1},
        {"type": "ineq", "fun": lambda w: 0.25 - w[:2].sum()},
    ]
    theirs = minimize(loss, limits.feasible_weights(), bounds=bounds.T, constraints=rules, tol=1e-12)
    ours = best_weights(mean, covariance, aversion, limits, limits.feasible_weights())
    assert limits.allow(ours) and ours.sum() == pytest.approx(1) and loss(ours) <= theirs.fun + 1e-8


@pytest.mark.parametrize(
    ("keys", "most"),
    [
        ({}, 0.7),
        ({"max_stocks": "40%"}, 0.4),
        ({"bounds": {"sp500": [0, 0.8]}}, 0.8),
        ({"bounds": {"sp500": [0, 0.8]}, "max_stocks": 0.5}, 0.5),
        ({"bounds": {"sp500": [0.6, 0.8]}, "max_stocks": 0.5}, 0.6),
        ({"history": {"columns": ["sp500", "inflation"]}}, 1),
    ],
    ids=str,
)
def test_the_cap_on_stocks(keys, most):
    assert model_of(**keys).frontier.weights[:, 0].max() == pytest.approx(most)
