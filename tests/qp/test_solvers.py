from dataclasses import replace

import cvxpy
import numpy as np
import pytest

from benchmarks import trust
from benchmarks.cases import paper_program, reference_returns, varied_program
from benchmarks.trust import reference_errors, reference_rows, second_opinion, solved
from outlive.core.errors import SolveError
from outlive.qp import screening
from outlive.qp.check import check, lower_bound, upper_tail_mean
from outlive.qp.entry import admit
from outlive.qp.interior_point import State, approach, finish, iterate
from outlive.qp.program import Prices
from outlive.qp.screening import solve_structured
from outlive.qp.size import Size

SMALL = paper_program(reference_returns(4)[:, :8, :4], 80_000)
EDGES = {
    "no spending": replace(SMALL, spending=0),
    "the annuity pays exactly all": replace(SMALL, spending=25_000, growth=SMALL.growth - 0.25),
    "one asset": paper_program(reference_returns(4)[:, :8, :1], 80_000),
    "one scenario": paper_program(reference_returns(1)[:, :8, :4], 80_000),
    "one year": paper_program(reference_returns(4)[:, :1, :4], 80_000),
    "no turnover": replace(SMALL, turnover=0),
    "no features": replace(SMALL, features=SMALL.features[:, :, :0]),
    "no penalty": replace(SMALL, penalty=0 * SMALL.penalty),
    "L1": replace(SMALL, l1=True, regularisation=0.01),
    "CVaR": replace(SMALL, spending=100_000, cvar_level=0.6),
}


@pytest.mark.parametrize("solver", ["structured", "piqp"])
@pytest.mark.parametrize("row", [row for row in reference_rows() if row["scenarios"] == 10], ids=str)
def test_reference_optima(row, solver):
    assert max(reference_errors(row, solver).values()) <= 1e-5


@pytest.mark.parametrize("program", EDGES.values(), ids=EDGES)
def test_solvers_agree_on_edge_cases(program):
    assert second_opinion(program, solved(program).evidence["objective"]) <= 1e-6


@pytest.mark.parametrize("seed", range(1000, 1030))
def test_solvers_agree_on_random_problems(seed):
    program = varied_program(seed, most_scenarios=4, most_assets=5, most_years=12)
    assert second_opinion(program, solved(program).evidence["objective"]) <= 2e-6


@pytest.mark.parametrize("seed", range(20))
def test_a_slice_of_the_sweep_is_proven_optimal(seed):
    evidence = solved(varied_program(seed, most_scenarios=4)).evidence
    assert evidence["gap"] <= 1e-6 and evidence["violation"] <= 1e-9


@pytest.mark.parametrize(("shift", "spending"), [(0, 70_000), (-0.12, 25_000)])
def test_single_precision_iterations_reach_the_same_proof(shift, spending):
    """Large enough to start in single precision. In the second case the annuity pays exactly all."""
    assert solved(paper_program(reference_returns(30) + shift, spending)).evidence["status"] == "converged"


@pytest.mark.parametrize(
    "name", [name for name in ("SCS", "ECOS", "CLARABEL") if name in cvxpy.installed_solvers()]
)
def test_every_general_solver_runs_the_statement(name):
    assert solved(SMALL, name).evidence["objective"] == pytest.approx(
        solved(SMALL).evidence["objective"], abs=1
    )


@pytest.mark.parametrize("start", [[1, 6], [0, 2], [1, 3, 6, 8, 9]], ids=str)
@pytest.mark.parametrize("name", ["kernel", "static", "CVaR"])
def test_any_first_choice_of_assets_leads_to_the_one_optimum(monkeypatch, name, start):
    program = paper_program(reference_returns(12)[:, :15], 70_000)
    changes = {"static": {"features": program.features[:, :, :0]}, "CVaR": {"cvar_level": 0.6}}
    program, sizes = replace(program, **changes.get(name, {})), [len(start)]
    expected = solved(program).evidence["objective"]

    def counted(state, growth, limit):
        sizes.append(sizes[-1] + growth.shape[2])
        return admit(state, growth, limit)

    def with_all(*arguments):
        assert sizes[-1] == 10, "fell back on assets that were not wanted"
        return iterate(*arguments)

    monkeypatch.setattr(screening, "FEWEST_SCENARIOS", 1)
    monkeypatch.setattr(screening, "_likely_assets", lambda *_: start)
    monkeypatch.setattr(screening, "admit", counted)
    monkeypatch.setattr(screening, "iterate", with_all)
    assert solved(program).evidence["objective"] == pytest.approx(expected, rel=1e-6, abs=0.5)
    assert len(start) < 5 or sizes[-1] < 10


def test_a_solve_with_every_asset_that_fails_is_not_repeated(monkeypatch, caplog):
    monkeypatch.setattr(screening, "FEWEST_SCENARIOS", 1)
    monkeypatch.setattr(screening, "_likely_assets", lambda *_: list(range(10)))
    with caplog.at_level("DEBUG", "outlive.qp"):
        answer = solve_structured(paper_program(reference_returns(5)[:, :6], 70_000), 1e-7, 3)
    assert answer.status == "iteration limit" and caplog.text.count("iteration 3:") == 1


@pytest.mark.parametrize("level", [0.0, 0.6])
def test_an_asset_enters_on_the_central_path_and_the_optimum_is_that_of_a_new_solve(level):
    returns = reference_returns(12)[:, :15, [1, 3, 6, 8, 9, 5]]
    whole = replace(paper_program(returns, 70_000), cvar_level=level)
    near = approach(State.first(replace(whole, growth=whole.growth[:, :, :5])), 1e-2, 100)
    entered, anew = finish(admit(near, whole.growth[:, :, 5:], 100), 1e-7, 100), iterate(whole, 1e-7, 100)
    assert check(whole, entered).error <= 1e-7
    assert entered.iterations - near.iterations < 0.6 * anew.iterations


def test_assets_that_gain_much_enter_early_and_the_solve_does_not_start_again(caplog):
    """The sample misses three of the nine assets that this program holds, and one gains 2%."""
    program = paper_program(reference_returns(100), 50_000)
    with caplog.at_level("DEBUG", "outlive.qp"):
        answer = solve_structured(program, 2e-7, 100)
    assert check(program, answer).error <= 4e-7
    assert caplog.text.count("solving with the assets") == 2
    assert caplog.text.count("iteration 0:") == 2, "only the sample and the first choice start from nothing"


def test_an_asset_that_would_take_over_does_not_enter():
    held = paper_program(reference_returns(12)[:, :15, [1, 3]], 70_000)
    assert admit(approach(State.first(held), 1e-2, 100), held.growth[:, :, :1] + 0.1, 100) is None


def test_assets_are_left_out_of_a_large_solve_and_the_proof_covers_them():
    found = solved(paper_program(reference_returns(60)[:, :12] - 0.12, 60_000, landmarks=10))
    assert (found.decisions.sales == 0).all(axis=(0, 1)).any() and found.evidence["gap"] < 4e-7


def test_riskless_closed_form():
    """One asset at 4% and no annuity worth buying: V_t = 1.04 (V_{t−1} − L), with nothing taken at t = 0."""
    program = paper_program(np.full((1, 10, 1), 0.04), 20_000)
    value = 500_000 * 1.04 ** np.arange(1, 11) - 20_000 * 1.04 * (1.04 ** np.arange(10) - 1) / 0.04
    assert solved(program).evidence["objective"] == pytest.approx(-program.estate_weight @ value, abs=0.5)


def test_the_check_catches_wrong_answers():
    answer = solve_structured(SMALL, 1e-8, 100)
    right = answer.decisions
    assert check(SMALL, answer).error < 1e-8
    wrong = [
        replace(right, sales=right.sales * 0.99),  # feasible, but not optimal
        replace(right, sales=right.sales * 1.5),  # sells what it does not hold
        replace(right, initial=right.initial * 1.001),  # invests more than the savings
        replace(right, weights=right.weights + 10),  # adjustments make money
        replace(right, premium=np.nan),
    ]
    for decisions in wrong:
        assert check(SMALL, replace(answer, decisions=decisions)).error > 1e-5


@pytest.mark.parametrize("name", ["no spending", "L1", "CVaR", "no turnover"])
def test_any_prices_give_a_valid_bound(name):
    program, rng = EDGES[name], np.random.default_rng(0)
    answer = solve_structured(program, 1e-8, 100)
    optimum = check(program, answer).objective
    for noise in 10.0 ** np.repeat(np.arange(-6, 1), 10):
        prices = Prices(
            *(part * (1 + noise * rng.normal(size=part.shape)) for part in vars(answer.prices).values())
        )
        assert lower_bound(program, prices) <= optimum + 1e-6


def test_cvar_splits_the_marginal_scenario():
    assert upper_tail_mean(np.array([[1.0], [4], [2], [10]]), 0.625) == pytest.approx((10 + 0.5 * 4) / 1.5)


def test_failed_solves_are_errors_with_advice():
    with pytest.raises(SolveError, match=r"Raise solver\.max_iterations"):
        solved(SMALL, max_iterations=3)
    with pytest.raises(SolveError, match=r"failed the check.*structured"):
        solved(SMALL, "scs", options={"eps_abs": 1e-2, "eps_rel": 1e-2})  # SCS calls this optimal
    with pytest.raises(SolveError, match=r"kernel\.landmarks"):
        Size(100_000, 35, 10, 100_000).require_room()


def test_the_sweep_fails_a_problem_that_no_other_solver_confirms(monkeypatch):
    monkeypatch.setattr(trust, "varied_program", lambda *_, **__: SMALL)
    assert next(trust.sweep(1))["passed"]
    monkeypatch.setattr(trust, "second_opinion", lambda *_: None)
    assert not next(trust.sweep(1))["passed"]
