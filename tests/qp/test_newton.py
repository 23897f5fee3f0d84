"""The compiled kernels against the same algebra in dense NumPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import null_space

from benchmarks.cases import paper_program, reference_returns
from outlive.qp.inequalities import Inequalities
from outlive.qp.kernels import longest_step
from outlive.qp.newton import NewtonSystem

VARIANTS = [{}, {"l1": True}, {"cvar_level": 0.6}, {"turnover": 0.0}]


def system_of(changes, years=4, assets=3):
    program = paper_program(reference_returns(5)[:, :years, :assets], 40_000, landmarks=2)
    return Inequalities(replace(program, **changes).in_units_of_savings())


def balanced_basis(system):
    """Columns that span the vectors whose rows of y sum to zero."""
    index = system.variables(np.arange(system.variables.size)).weights
    sums = np.zeros((len(index) + 1, system.variables.size))
    np.put_along_axis(sums[:-1], index, 1, axis=1)
    return null_space(sums)


@pytest.mark.parametrize("changes", VARIANTS[:3])
def test_rows_are_the_constraints_of_the_program(changes):
    system = system_of(changes)
    p, vector = system.program, np.random.default_rng(0).normal(size=system.variables.size)
    x, rows = system.variables(vector), system.rows(system.slacks(vector))
    carried, traded, shortage = (np.moveaxis(one, -1, 0) for one in (x.carried, x.traded, x.shortage))
    held = np.concatenate([np.tile(x.initial, (5, 1, 1)), carried[:, :-1]], axis=1)
    u = p.features @ x.weights
    sales = p.growth * held + u - carried
    value = np.c_[np.full(5, x.initial.sum()), (p.growth * held).sum(axis=2)]
    income = p.payout * (1 - x.initial.sum()) + (x.threshold if p.cvar_level else 0)
    expected = [
        carried,
        sales,
        traded - u,
        traded + u,
        p.turnover * value[:, :-1] - traded.sum(axis=2),
    ]
    expected += [
        -np.diff(sales.sum(axis=2)),
        shortage,
        shortage + sales.sum(axis=2) + income - p.spending,
    ]
    for found, wanted in zip(rows.local(), expected, strict=True):
        np.testing.assert_allclose(np.moveaxis(found, -1, 0), wanted, atol=1e-12)


@pytest.mark.parametrize("changes", VARIANTS)
@pytest.mark.parametrize(("years", "assets"), [(4, 3), (1, 2), (3, 1)])
def test_adjoint_and_newton_solve_match_dense_matrices(changes, years, assets):
    system, rng = system_of(changes, years, assets), np.random.default_rng(1)
    basis = balanced_basis(system)
    rows = np.column_stack([system.apply(column.copy()) for column in basis.T])
    curvature = basis.T @ np.column_stack([system.curve(column.copy()) for column in basis.T])
    weights = 10 ** rng.uniform(-2, 2, system.rows.size)
    np.testing.assert_allclose(basis.T @ system.adjoint(weights), rows.T @ weights, atol=1e-9)

    push, pull = rng.normal(size=len(rows)), rng.normal(size=basis.shape[1])
    newton = NewtonSystem(system)
    newton.factor(weights)
    expected = np.linalg.solve(curvature + rows.T @ (weights[:, None] * rows), rows.T @ push + pull)
    x, slacks = newton.solve(push, basis @ pull)
    np.testing.assert_allclose(x, basis @ expected, atol=1e-8)
    np.testing.assert_allclose(slacks, rows @ expected, atol=1e-8)


def test_longest_step_is_the_ratio_test():
    point, step, extra = np.random.default_rng(2).normal(size=(3, 50))
    point, direction = np.abs(point), step + 0.3 * extra
    assert longest_step(point, step, extra, 0.3) == pytest.approx((point / -direction)[direction < 0].min())
