import numpy as np
import pytest

import outlive
from helpers import fitted_on, history_of, problem_of
from outlive.core.measures import estimates, outcomes
from outlive.core.scenarios import bootstrap
from outlive.policies.bellman import best_weights
from outlive.policies.grid import grid_points

#: The dynamic program's value in thousands, from an independent implementation on 700 points of wealth.
#: At optimistic 50 that grid gives 1,571, which is too coarse; the figure here is the limit of finer ones.
EXACT = {
    ("optimistic", 10): -4511,
    ("optimistic", 30): -3018,
    ("optimistic", 50): 1551,
    ("optimistic", 70): 25287,
    ("optimistic", 90): 79201,
    ("pessimistic", 10): -305,
    ("pessimistic", 30): 7866,
    ("pessimistic", 50): 44864,
}


@pytest.mark.parametrize(("outlook", "spending"), EXACT)
def test_value_against_the_reference_and_against_its_own_simulation(outlook, spending):
    fitted, exact = outlive.fit("wealth", 1000 * spending, outlook), 1000 * EXACT[outlook, spending]
    value = fitted.evidence["value"]
    assert abs(value - exact) <= 0.005 * max(abs(exact), 500_000)
    found = outlive.evaluate(fitted, outlive.paths("validation", outlook, scenarios={"validation": 50_000}))
    assert abs(found["objective"] - value) <= 3 * found["objective_se"]


@pytest.mark.parametrize(("spending", "payout"), [(150_000, 0.05), (170_000, 0.33)])
def test_brute_force_on_a_tiny_tree(spending, payout):
    """Every mix at every node of a three-year tree, and every premium; no grid of wealth."""
    history = history_of([[0.45, 0.0], [0.05, 0.03], [-0.3, 0.02]])
    problem = problem_of(history.assets, [0.2, 0.3, 0.9], spending, payout=payout, penalty=4)
    mixes = np.linspace(0, 1, 21)
    growth = 1 + np.c_[mixes, 1 - mixes] @ history.returns.T
    weight = np.array([0, 0.2, 0.8 * 0.3, 0.8 * 0.7 * 0.9]) * problem.discount

    def best(t, wealth, need):
        value = wealth[..., None, None] * growth
        later = best(t + 1, np.maximum(value - need, 0), need) if t < 3 else 0
        return (
            (problem.penalty[t] * np.maximum(need - value, 0) - weight[t] * value + later)
            .mean(axis=-1)
            .min(axis=-1)
        )

    brute = min(
        best(1, np.array(500_000 - z), max(spending - payout * z, 0)) for z in np.linspace(0, 500_000, 51)
    )
    value = fitted_on(history, problem, "wealth").evidence["value"]
    assert brute - 2000 <= value <= brute + 100  # the brute force's mixes are 5 points apart


def test_compiled_step_against_a_search_in_numpy():
    grid, growth, chance = (
        grid_points(2.0, 3, 30),
        np.array([[1.4, 0.8, 1.1], [1.0, 1.03, 1.02]]),
        np.array([0.3, 0.3, 0.4]),
    )
    cost = np.exp(-grid / 3) - 0.01 * grid
    slope = np.diff(cost) / np.diff(grid)
    weights, values = np.zeros((len(grid), 2)), np.zeros(len(grid))
    bounds = np.array([[0.1, 0], [0.9, 1]])
    best_weights(
        grid, 3, (cost[:-1] - slope * grid[:-1], slope), (growth, chance), bounds, 1e-4, weights, values
    )
    share = np.linspace(0.1, 0.9, 801)
    expected = (np.interp(grid[:, None, None] * (np.c_[share, 1 - share] @ growth), grid, cost) @ chance).min(
        axis=1
    )
    np.testing.assert_allclose(values[:-5], expected[:-5], atol=1e-5)


def test_bounds_and_the_turnover_cap_hold():
    history = history_of(np.random.default_rng(0).normal([0.1, 0.05, 0.02], [0.25, 0.1, 0.01], (20, 3)))
    problem, paths = (
        problem_of(history.assets, np.full(12, 0.03), 50_000),
        bootstrap(history, 500, 12, 1, "test"),
    )
    weights = fitted_on(history, problem, "wealth", wealth={"bounds": {"a": [0.1, 0.4]}}).policy.weights
    assert weights[..., 0].min() >= 0.1 - 1e-12 and weights[..., 0].max() <= 0.4 + 1e-12
    np.testing.assert_allclose(weights.sum(axis=-1), 1)
    free, capped = (
        fitted_on(history, problem, name, turnover=0.05).simulate(paths)
        for name in ("wealth", "wealth_capped")
    )
    assert capped.turnover.max() == pytest.approx(0.05) and free.turnover.max() > 0.1


def test_no_rule_of_thumb_beats_the_bound():
    history = history_of(np.random.default_rng(1).normal([0.08, 0.03], [0.2, 0.04], (15, 2)))
    problem, paths = (
        problem_of(history.assets, np.full(15, 0.03), 45_000),
        bootstrap(history, 20_000, 15, 1, "test"),
    )
    bound = fitted_on(history, problem, "wealth").evidence["value"]
    for name in ("fixed_mix", "glide_path", "all_annuity", "static"):
        found = estimates(outcomes(problem, fitted_on(history, problem, name).simulate(paths)))["objective"]
        assert found.value > bound - 3 * found.se


def test_rules_of_thumb_hold_what_they_say():
    mix, glide = (outlive.fit(name, 30_000) for name in ("fixed_mix", "glide_path"))
    stocks, bonds = (mix.problem.assets.index(name) for name in ("USEQ-LG", "FI-INVGRD"))
    assert mix.policy.weights[7, [stocks, bonds]] == pytest.approx([0.6, 0.4])
    assert glide.policy.weights[[0, 10], stocks] == pytest.approx([0.45, 0.35])
    assert outlive.fit("all_annuity", 30_000).annuity == 500_000
