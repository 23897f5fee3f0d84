"""Let assets enter a solve that is under way, at a point as central as the one that it has reached.

An asset of which little is held hardly moves the others' prices. So its part of the central path is that
of the pricing program, with primal and dual exchanged.
"""

from dataclasses import replace

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.inequalities import Inequalities, Layout, Parts
from outlive.qp.interior_point import Point, State, approach
from outlive.qp.pricing import PriceBounds, Trial, row_parts, trials
from outlive.qp.start import path_weights

CENTRAL = 2  #: an asset enters once each of its products is within this factor of its target
PROBATION = 6  #: iterations in which the gap must then halve. After too late an entry, that takes dozens


def _targets(state: State) -> Array:
    """Slack times dual on the central path, for one asset's rows in the pricing program's order."""
    rows = state.system.rows(state.weights * (state.point.slacks @ state.point.duals) / state.weights.sum())
    local = rows.sales, rows.carried, rows.buy, rows.sell
    return np.append([part[:, 0].T for part in local], rows.initial[0])


def _central(system: Inequalities, bounds: PriceBounds, targets: Array, growth: Array) -> Trial | None:
    for trial in trials(growth, system.features, system.program.regularisation, bounds, targets):
        shares = trial.slacks * trial.duals / targets
        if trial.settled and 1 / CENTRAL < shares.min() <= shares.max() < CENTRAL:
            return trial
    return None


def _widened(vector: Array, old: Layout[Parts], new: Layout[Parts]) -> Array:
    """With zeros for the assets that follow the old ones."""
    result = np.zeros(new.size)
    for part, values in zip(vars(new(result)).values(), vars(old(vector)).values(), strict=True):
        part[tuple(map(slice, values.shape))] = values
    return result


def _place(system: Inequalities, point: Point, asset: int, trial: Trial) -> None:
    """Write an asset's part of the point. The largest holding takes the other side of its trades."""
    x, slacks, duals = system.variables(point.x), system.rows(point.slacks), system.rows(point.duals)
    # Pricing's slacks on π + ξ are twice the prices of a − u ≥ 0 and a + u ≥ 0.
    for rows, values, scale in ((slacks, trial.duals, 2), (duals, trial.slacks, 0.5)):
        local, initial = row_parts(values, trial.priced.holding.shape)
        sales, carried, buy, sell = local.swapaxes(1, 2)
        rows.sales[:, asset], rows.carried[:, asset], rows.initial[asset] = sales, carried, initial
        rows.buy[:, asset], rows.sell[:, asset] = scale * buy, scale * sell
    x.carried[:, asset], x.initial[asset] = slacks.carried[:, asset], slacks.initial[asset]
    x.traded[:, asset] = (slacks.buy[:, asset] + slacks.sell[:, asset]) / 2
    weights = -trial.pull / (2 * system.program.regularisation)
    x.weights[:, asset] = weights
    x.weights[:, x.carried.sum(axis=(0, 2)).argmax()] -= weights


def admit(state: State, growth: Array, max_iterations: int) -> State | None:
    """With more assets after its own, whose growth is (S, T, more). None if a new solve would be quicker."""
    old, held = state.system, state.system.program
    if not held.adjusts:
        return None
    system = Inequalities(replace(held, growth=np.dstack([held.growth, growth])))
    point = Point(
        _widened(state.point.x, old.variables, system.variables),
        _widened(state.point.slacks, old.rows, system.rows),
        _widened(state.point.duals, old.rows, system.rows),
    )
    duals, targets = state.point.duals, _targets(state)
    bounds = PriceBounds.of(held, old.prices(duals), old.rows(duals).turnover.T)
    for asset, its_growth in enumerate(np.moveaxis(growth, 2, 0), held.growth.shape[2]):
        if not (trial := _central(old, bounds, targets, its_growth)):
            return None
        _place(system, point, asset, trial)
    point = replace(point, excess=system.slacks(point.x) - point.slacks)
    limit = min(state.iterations + PROBATION, max_iterations)
    entered = replace(state, system=system, weights=path_weights(system), point=point)
    return approach(entered, state.gap / 2, limit)
