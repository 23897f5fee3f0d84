"""The iteration of the structured solver: Mehrotra's predictor-corrector with Gondzio's correctors."""

import logging
import time
from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.check import check
from outlive.qp.inequalities import Inequalities
from outlive.qp.kernels import longest_step
from outlive.qp.newton import NewtonSystem
from outlive.qp.programme import Answer, Programme
from outlive.qp.start import first_point, path_weights

log = logging.getLogger(__name__)

CORRECTORS = 6  #: at most this many centrality correctors an iteration
CENTRING = 6  #: σ is the predictor's reduction of the gap to this power
AMBITION = 0.8  #: how much longer a corrector tries to make the step
CENTRAL = 3  #: and it aims to bring each product within this factor of its target
WORTH_CENTRING = 0.8  #: it is kept if this share of the step is left, since the next step gains by it
TO_BOUNDARY = 0.95  #: the share of the longest step that is taken
ROUGH_GAP = 1e-2  #: above this relative gap, the Newton matrix need not be exact
PATIENCE = 8  #: iterations near the optimum without a better answer before giving up
PROGRESS_SECONDS = 10.0


@dataclass(frozen=True)
class Point:
    """A primal-dual point, or a step between two."""

    x: Array
    slacks: Array
    duals: Array

    def plus(self, step: "Point", primal: float = 1.0, dual: float = 1.0) -> "Point":
        return Point(
            self.x + primal * step.x, self.slacks + primal * step.slacks, self.duals + dual * step.duals
        )

    def lengths(self, step: "Point", extra: "Point | None" = None, share: float = 0.0) -> tuple[float, float]:
        """The primal and dual lengths to go along step + share · extra."""
        extra = extra or step
        primal = longest_step(self.slacks, step.slacks, extra.slacks, share)
        dual = longest_step(self.duals, step.duals, extra.duals, share)
        return min(1.0, TO_BOUNDARY * primal), min(1.0, TO_BOUNDARY * dual)

    def products(self, step: "Point", primal: float, dual: float) -> Array:
        """Slack times dual for each row, after the step."""
        return (self.slacks + primal * step.slacks) * (self.duals + dual * step.duals)


def iterate(programme: Programme, aim: float, max_iterations: int) -> Answer:
    """Iterate until the answer check shows an error below `aim`, and return the best answer seen."""
    scaled = programme.in_units_of_savings()
    system = Inequalities(scaled)
    newton = NewtonSystem(system)
    weights = path_weights(system)
    point = Point(*first_point(system, weights))

    def current() -> Answer:
        return Answer(system.decisions(point.x, point.slacks), system.prices(point.duals), "", 0)

    best, best_error, waited, status = None, np.inf, 0, "iteration limit"
    reported = time.monotonic()
    for iteration in range(max_iterations + 1):
        objective = float(point.x @ (system.cost + system.curve(point.x) / 2))
        gap = float(point.slacks @ point.duals) / max(1.0, abs(objective))
        level = logging.DEBUG
        if time.monotonic() - reported > PROGRESS_SECONDS:
            level, reported = logging.INFO, time.monotonic()
        dollars = objective * programme.savings
        log.log(level, "iteration %d: objective %.2f, relative gap %.1e", iteration, dollars, gap)

        if gap < 3 * aim:
            answer = current()
            error = check(scaled, answer).error
            waited = 0 if error < 0.8 * best_error else waited + 1
            if error < best_error:
                best, best_error = answer, error
            if error <= aim or waited > PATIENCE:
                status = "converged" if error <= aim else "stalled"
                break
        if iteration == max_iterations:
            break
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                step = _step(system, newton, point, weights, rough=gap > ROUGH_GAP)
                point = point.plus(step, *point.lengths(step))
        except FloatingPointError:
            status = "numerical trouble"
            break
    best = best or current()
    return replace(
        best, decisions=best.decisions.times(programme.savings), status=status, iterations=iteration
    )


def _step(system: Inequalities, newton: NewtonSystem, point: Point, weights: Array, rough: bool) -> Point:
    """One factorisation and several solves. The point is primal feasible, and steps keep it so."""
    scaling = point.duals / point.slacks
    newton.factor(scaling, rough)
    residual = system.adjoint(point.duals) - system.cost - system.curve(point.x)
    products = point.slacks * point.duals
    gap = products.sum()

    def direction(change: Array, removed: Array | float = 0.0) -> Point:
        """The step that changes the products by `change` and takes `removed` off the dual residual."""
        duals = change / point.slacks
        x = newton.solve(system.adjoint(duals) + removed)
        slacks = system.apply(x)
        duals -= scaling * slacks
        return Point(x, slacks, duals)

    predictor = direction(-products, residual)
    sigma = max((point.products(predictor, *point.lengths(predictor)).sum() / gap) ** CENTRING, 0.03)
    target = weights * (min(sigma, 1.0) * gap / weights.sum())
    step = direction(target - products - predictor.slacks * predictor.duals, residual)

    low, high = target / CENTRAL, target * CENTRAL
    primal, dual = point.lengths(step)
    for _ in range(CORRECTORS):
        if min(primal, dual) > 0.85:
            break
        hoped = point.products(step, min(1.0, primal + AMBITION), min(1.0, dual + AMBITION))
        corrector = direction(np.maximum(hoped.clip(low, high) - hoped, -high))
        trials = {share: point.lengths(step, corrector, share) for share in (1.0, 0.5)}
        share = max(trials, key=lambda share: trials[share][0] * trials[share][1])
        if trials[share][0] * trials[share][1] < WORTH_CENTRING * primal * dual:
            break
        step, (primal, dual) = step.plus(corrector, share, share), trials[share]

    # Iterative refinement, while what the step leaves of the residual could matter beside the gap.
    # The check's bound feels a residual even on a variable that is near zero.
    left, size = np.inf, np.maximum(np.abs(point.x), 1e-3)
    for _ in range(5):
        missed = residual + system.adjoint(step.duals) - system.curve(step.x)
        left, before = float(np.abs(missed) @ size), left
        if left < 1e-3 * gap or left > before / 2:
            break
        step = step.plus(direction(np.zeros_like(products), missed))
    return step
