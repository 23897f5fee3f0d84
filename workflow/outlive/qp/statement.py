"""The program in cvxpy, to read beside the paper and to run with any general solver."""

import warnings
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sparse

from outlive.core.errors import SolveError
from outlive.qp.program import Answer, Decisions, Prices, Program


@dataclass(frozen=True)
class Statement:
    """A cvxpy problem, with the parts of it that make an `Answer`."""

    problem: cp.Problem
    decisions: dict[str, Any]
    priced: dict[str, Any]
    unit: float  #: dollars in the problem's unit of money
    weight: float  #: what the objective was multiplied by


def state(program: Program) -> Statement:
    """Equation (12). Matrices have a row for each year and scenario, year by year.

    For the solver's sake money is in units of the savings, and the objective is multiplied by S so
    that the prices of one scenario do not shrink as scenarios are added.
    """
    p = program.in_units_of_savings()
    S, T, N = p.growth.shape
    g = p.growth.transpose(1, 0, 2).reshape(T * S, N)

    def each_year(values: Any) -> Any:
        return sparse.kron(sparse.eye(T), np.ones((S, 1))) @ values

    z, x0 = cp.Variable(nonneg=True), cp.Variable((1, N), nonneg=True)
    w, R = cp.Variable((T * S, N), nonneg=True), cp.Variable((T * S, N), nonneg=True)
    short = cp.Variable(T * S, nonneg=True)
    u = cp.Variable((T * S, N)) if p.adjusts else 0
    threshold = cp.Variable(T, nonneg=True) if p.cvar_level else np.zeros(T)  # Rockafellar and Uryasev's ζ

    x = cp.multiply(g, cp.vstack([np.ones((S, 1)) @ x0, w])[:-S])  # (1)
    V = cp.sum(x, axis=1)  # (5)
    cash = cp.sum(R, axis=1)
    priced = {
        "holding": w + R - x - u == 0,
        "shortage": p.spending - p.payout * z - cash - each_year(threshold) <= short,  # (9)
    }
    if T > 1:
        priced["monotone"] = cash[S:] <= cash[:-S]  # (10)
    constraints = [cp.sum(x0) + z == p.savings]
    estate = each_year(p.estate_weight) @ V / S  # (7)
    cost = p.penalty @ threshold + each_year(p.shortage_cost) @ short - estate
    decisions = {"premium": z, "initial": x0, "sales": R}

    if p.adjusts:
        features = p.features.transpose(1, 0, 2).reshape(T * S, -1)
        y = decisions["weights"] = cp.Variable((features.shape[1], N))
        priced["adjustment"] = features @ y - u == 0  # (15)
        last_value = cp.hstack([np.ones(S) * (p.savings - z), V])[:-S]
        constraints += [
            cp.sum(y, axis=1) == 0,
            cp.sum(cp.abs(u), axis=1) <= p.turnover * last_value,
        ]  # (3), (4)
        cost += p.regularisation * (cp.sum(cp.abs(y)) if p.l1 else cp.sum_squares(y))  # (16)

    problem = cp.Problem(cp.Minimize(S * cost), constraints + list(priced.values()))
    return Statement(problem, decisions, priced, program.savings, S)


def accuracy_options(solver: str, aim: float) -> dict[str, Any]:
    """Stopping rules far below `aim`, since growth multiplies a residual a hundredfold."""
    tight = aim * 1e-3
    options: dict[str, dict[str, Any]] = {
        "CLARABEL": {"tol_gap_abs": tight, "tol_gap_rel": tight, "tol_feas": tight / 100, "max_iter": 500}
        | {"direct_solve_method": "faer"},
        "PIQP": {"eps_abs": tight, "eps_rel": tight / 100, "max_iter": 500}
        | {"eps_duality_gap_abs": tight, "eps_duality_gap_rel": tight},
        "ECOS": {"abstol": tight, "reltol": tight, "feastol": tight, "max_iters": 500},
        "SCS": {"eps_abs": tight, "eps_rel": tight, "max_iters": 1_000_000},
    }
    return options.get(solver, {})


def solve_general(program: Program, solver: str, aim: float, options: dict[str, Any]) -> Answer:
    """Run one of cvxpy's solvers. `options` go to it, on top of `accuracy_options`."""
    solver = solver.upper()
    statement = state(program)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the answer check judges accuracy
            statement.problem.solve(solver=solver, **(accuracy_options(solver, aim) | options))
    except (cp.SolverError, TypeError, ValueError) as error:
        raise SolveError(f"{solver.lower()} failed ({error})") from None
    if statement.decisions["sales"].value is None or statement.priced["holding"].dual_value is None:
        raise SolveError(f"{solver.lower()} returned no answer (status {statement.problem.status})")
    return _answer(program, statement)


def _answer(program: Program, statement: Statement) -> Answer:
    S, T, N = program.growth.shape
    found = {name: variable.value for name, variable in statement.decisions.items()}

    def price(name: str, years: int, *assets: int) -> Any:
        if name not in statement.priced:
            return np.zeros((S, years, *assets))
        return (
            np.reshape(statement.priced[name].dual_value, (years, S, *assets)).swapaxes(0, 1)
            / statement.weight
        )

    decisions = Decisions(
        float(found["premium"]),
        found["initial"][0],
        found.get("weights", np.zeros((program.features.shape[2], N))),
        found["sales"].reshape(T, S, N).swapaxes(0, 1),
    )
    prices = Prices(
        price("holding", T, N), price("adjustment", T, N), price("shortage", T), price("monotone", T - 1)
    )
    iterations = int(statement.problem.solver_stats.num_iters or 0)
    return Answer(decisions.times(statement.unit), prices, statement.problem.status, iterations)
