"""The iteration of the structured solver: Mehrotra's predictor-corrector with Gondzio's correctors."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.check import check
from outlive.qp.inequalities import Inequalities
from outlive.qp.kernels import longest_step
from outlive.qp.newton import NewtonSystem
from outlive.qp.program import Answer, Program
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
    excess: Array | float = 0.0  #: G x + h − slacks, which is zero until an asset enters

    def plus(self, step: "Point", primal: float = 1.0, dual: float = 1.0) -> "Point":
        x, slacks = self.x + primal * step.x, self.slacks + primal * step.slacks
        return Point(x, slacks, self.duals + dual * step.duals, self.excess + primal * step.excess)

    def lengths(self, step: "Point", extra: "Point | None" = None, share: float = 0.0) -> tuple[float, float]:
        """The primal and dual lengths to go along step + share · extra."""
        extra = extra or step
        primal = longest_step(self.slacks, step.slacks, extra.slacks, share)
        dual = longest_step(self.duals, step.duals, extra.duals, share)
        return min(1.0, TO_BOUNDARY * primal), min(1.0, TO_BOUNDARY * dual)

    def products(self, step: "Point", primal: float, dual: float) -> Array:
        """Slack times dual for each row, after the step."""
        return (self.slacks + primal * step.slacks) * (self.duals + dual * step.duals)


@dataclass(frozen=True)
class State:
    """A solve under way. The system and the point are in units of the savings."""

    system: Inequalities
    weights: Array  #: each row's share of the gap on the central path
    point: Point
    savings: float
    iterations: int = 0

    @classmethod
    def first(cls, program: Program) -> "State":
        system = Inequalities(program.in_units_of_savings())
        weights = path_weights(system)
        return cls(system, weights, Point(*first_point(system, weights)), program.savings)

    @cached_property
    def objective(self) -> float:
        return float(self.point.x @ (self.system.cost + self.system.curve(self.point.x) / 2))

    @cached_property
    def gap(self) -> float:
        return float(self.point.slacks @ self.point.duals) / max(1.0, abs(self.objective))

    def answer(self, status: str = "") -> Answer:
        decisions = self.system.decisions(self.point.x, self.point.slacks)
        return Answer(decisions, self.system.prices(self.point.duals), status, self.iterations)


def _path(state: State, max_iterations: int) -> Iterator[State]:
    """This state and each later one. It ends early on numerical trouble."""
    newton, reported = NewtonSystem(state.system), time.monotonic()
    while True:
        level, dollars = logging.DEBUG, state.objective * state.savings
        if time.monotonic() - reported > PROGRESS_SECONDS:
            level, reported = logging.INFO, time.monotonic()
        log.log(
            level, "iteration %d: objective %.2f, relative gap %.1e", state.iterations, dollars, state.gap
        )
        yield state
        if state.iterations >= max_iterations:
            return
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                step = _step(state, newton)
                point = state.point.plus(step, *state.point.lengths(step))
        except FloatingPointError:
            return
        state = replace(state, point=point, iterations=state.iterations + 1)


def approach(start: State, gap: float, max_iterations: int) -> State | None:
    """The first state within this relative gap of the optimum, if one is reached."""
    return next((state for state in _path(start, max_iterations) if state.gap < gap), None)


def finish(start: State, aim: float, max_iterations: int) -> Answer:
    """Iterate until the answer check shows an error below `aim`, and return the best answer seen."""
    best, best_error, waited = start, np.inf, 0
    for state in _path(start, max_iterations):
        if state.gap < 3 * aim:
            error = check(state.system.program, state.answer()).error
            waited = 0 if error < 0.8 * best_error else waited + 1
            if error < best_error:
                best, best_error = state, error
            if error <= aim or waited > PATIENCE:
                status = "converged" if error <= aim else "stalled"
                break
    else:
        status = "iteration limit" if state.iterations >= max_iterations else "numerical trouble"
    answer = (best if best_error < np.inf else state).answer(status)
    return replace(answer, decisions=answer.decisions.times(state.savings), iterations=state.iterations)


def iterate(program: Program, aim: float, max_iterations: int) -> Answer:
    return finish(State.first(program), aim, max_iterations)


def _step(state: State, newton: NewtonSystem) -> Point:
    """One factorization and several solves."""
    system, weights, point = state.system, state.weights, state.point
    scaling = point.duals / point.slacks
    newton.factor(scaling, rough=state.gap > ROUGH_GAP)
    residual = system.adjoint(point.duals) - system.cost - system.curve(point.x)
    products = point.slacks * point.duals
    gap = products.sum()

    def direction(change: Array, removed: Array | float = 0.0) -> Point:
        """The step that changes the products by `change` and takes `removed` off the dual residual."""
        duals = change / point.slacks
        x, slacks = newton.solve(duals, removed)
        duals -= scaling * slacks
        return Point(x, slacks, duals)

    def whole_direction(change: Array) -> Point:
        """One that also takes off all the dual residual, and moves the excess into the slacks."""
        step = direction(change - point.duals * point.excess, residual)
        return Point(step.x, step.slacks + point.excess, step.duals, -point.excess)

    predictor = whole_direction(-products)
    sigma = max((point.products(predictor, *point.lengths(predictor)).sum() / gap) ** CENTRING, 0.03)
    target = weights * (min(sigma, 1.0) * gap / weights.sum())
    step = whole_direction(target - products - predictor.slacks * predictor.duals)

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
