from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pytest

from helpers import fitted_on, history_of, problem_of
from outlive.core.measures import estate_spread, mean, outcomes
from outlive.core.policy import Policy
from outlive.core.returns import Paths
from outlive.core.scenarios import bootstrap
from outlive.core.simulate import simulate
from outlive.policies.adjustment import AdjustmentPolicy
from outlive.policies.features import kernel_features
from outlive.policies.kinds import KINDS
from outlive.policies.rules import SchedulePolicy


@dataclass(frozen=True)
class Spy(Policy):
    inner: Policy
    views: list

    def holdings(self, view):
        self.views.append(view)
        return self.inner.holdings(view)


def views_of(problem, policy, paths):
    spy = Spy(policy.premium, policy, [])
    return simulate(problem, spy, paths), spy.views


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", KINDS)
def test_money_is_conserved_nothing_is_short_and_nothing_is_foreseen(name, seed):
    rng = np.random.default_rng(seed)
    history = history_of(rng.normal(0.04, 0.18, (12, 3)).clip(-0.6))
    problem = problem_of(
        history.assets, np.full(8, 0.04), rng.uniform(20_000, 120_000), payout=rng.uniform(0.03, 0.15)
    )
    policy = fitted_on(history, problem, name, wealth={"resolution": 16}).policy
    if isinstance(policy, AdjustmentPolicy):  # wild adjustments, so that shorts need repair
        noise = rng.normal(0, 1e5, policy.weights.shape)
        policy = replace(policy, weights=noise - noise.mean(axis=1, keepdims=True))
    paths = bootstrap(history, 40, 8, seed, "test")
    result, views = views_of(problem, policy, paths)

    need = max(problem.spending - problem.payout * policy.premium, 0)
    for before, now in pairwise(views):
        assert now.carried.min() >= 0
        np.testing.assert_allclose(now.carried.sum(axis=1), before.wealth, atol=1e-6)
        np.testing.assert_allclose(policy.holdings(now).sum(axis=1), now.wealth, atol=1e-5)
        np.testing.assert_allclose(
            result.value[:, now.t], (now.carried * (1 + paths.returns[:, now.t - 1])).sum(axis=1)
        )
        np.testing.assert_allclose(now.cash + result.shortage[:, now.t], need)
        np.testing.assert_allclose(now.cash + now.wealth, result.value[:, now.t])
    assert views[0].wealth[0] + policy.premium == pytest.approx(problem.savings)

    other = paths.returns.copy()
    other[:, 4:] = rng.normal(0, 0.1, other[:, 4:].shape)
    _, changed = views_of(problem, policy, replace(paths, returns=other))
    for t in range(6):  # views[5] holds what was decided at t = 4
        np.testing.assert_array_equal(changed[t].carried, views[t].carried)


def test_a_short_position_is_repaired_as_in_the_paper():
    """x = (110, 100, 90); u = (−150, 100, 50); cash 30 in thirds; so (−50, 190, 130), shrunk to 270."""
    problem = problem_of(("a", "b", "c"), [0.1, 0.1], 30, savings=300)
    policy = AdjustmentPolicy(
        0.0, np.full(3, 100.0), np.array([[-150.0, 100, 50]]), np.zeros((1, 2, 3)), 5, 1.0
    )
    result = simulate(problem, policy, Paths(problem.assets, np.array([[[0.1, 0, -0.1], [0, 0, 0]]])))
    np.testing.assert_allclose(result.mean_holdings[2], np.array([0, 190, 130]) * 270 / 320)


def test_kernel_features_are_equation_13():
    returns = np.random.default_rng(0).normal(0, 0.2, (3, 9, 2))
    assert (kernel_features(returns[:, :0], returns, 5, 2.0) == 1).all()
    expected = np.exp(-2 / 5 * ((returns[0, 2:7] - returns[1, 2:7]) ** 2).sum())
    assert kernel_features(returns[:, :7], returns, 5, 2.0)[0, 1] == pytest.approx(expected)


def test_measures_by_hand():
    """250 at no return pays 100, 100, 50, 0."""
    problem = problem_of(("a",), [0.1, 0.2, 0.5, 0.5], 100, savings=250)
    found = outcomes(
        problem, simulate(problem, SchedulePolicy(0.0, np.ones((5, 1))), Paths(("a",), np.zeros((1, 4, 1))))
    )
    estate = 0.1 * 250 / 1.03 + 0.18 * 150 / 1.03**2 + 0.36 * 50 / 1.03**3
    expected = {
        "estate": estate,
        "ets": 0.36 * 1 * 0.5,
        "years_short": 0.36 * 0.5 + 0.18,
        "ruin_probability": 0.36,
    }
    expected["objective"] = 2.4 * 50 + 2 * 100 - estate
    assert {name: getattr(found, name)[0] for name in expected} == pytest.approx(expected)


def test_standard_errors_match_the_spread_over_samples():
    samples = [
        {"estate": mean(row)} | estate_spread(row)
        for row in np.random.default_rng(0).lognormal(size=(400, 2000))
    ]
    for name in ("estate", "estate_median", "estate_p05", "estate_cvar"):
        spread = np.std([sample[name].value for sample in samples])
        assert np.mean([sample[name].se for sample in samples]) == pytest.approx(spread, rel=0.12)
    assert samples[0]["estate"].minus(samples[0]["estate"]).se == 0
