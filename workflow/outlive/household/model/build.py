"""A household's file turned into arrays. Cash flows at the start of each year, in today's dollars."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError, Key, error_at
from outlive.core.returns import History
from outlive.household.law.tax_year import schedules
from outlive.household.model.benefits import ClaimAges, benefits, claim_options
from outlive.household.model.budget import Budget, build_budget
from outlive.household.model.frontier import AllocationLimits, Frontier, efficient_frontier
from outlive.household.model.market import (
    TIPS,
    CapitalMarketAssumptions,
    ReturnModel,
    expected_returns,
    log_real_returns,
    read_assumptions,
    with_ladder,
)
from outlive.household.model.mortality import (
    MortalityScenarios,
    life_expectancy,
    mortality_scenarios,
    projected,
    shipped_column,
    transitions,
    with_multiplier,
    years_reached,
)
from outlive.household.model.offers import Offer, offers
from outlive.household.model.scenarios import Lifetimes, draw_lifetimes
from outlive.household.schema.household import Household
from outlive.household.schema.people import Person
from outlive.household.shipped import IMPROVEMENT
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.returns import read_history
from outlive.policies.rules import stocks_and_bonds
from outlive.policies.settings import Rules
from outlive.policies.weights import asset_index, weight_bounds


@dataclass(frozen=True)
class Model:
    household: Household
    budget: Budget
    mortality: list[Array]  #: each person's q, year by year
    transition: Array  #: from a state at t to one at t + 1, (T, states, states); the rest is the last death
    mortality_scenarios: MortalityScenarios
    offers: list[Offer]
    assumptions: CapitalMarketAssumptions
    history: History  #: as it happened
    historical_returns: ReturnModel  #: single years of history, with the household's shift
    return_model: ReturnModel  #: in which the plan is chosen and judged
    ladder: bool  #: whether the last asset is a ladder of TIPS, which has no history
    limits: AllocationLimits
    frontier: Frontier
    baseline: Array  #: the weights of the fixed mix, (N,)
    remarks: list[str]  #: what the readers inferred
    #: Called for each plan that is tried. It may raise to stop the work.
    tick: Callable[[], None] = lambda: None
    _benefits: dict[ClaimAges, tuple[Array, Array]] = field(default_factory=dict)

    @property
    def assets(self) -> tuple[str, ...]:
        return self.history.assets

    @property
    def horizon(self) -> int:
        return len(self.transition)

    @property
    def next_year(self) -> int:
        """The date that the guardrails are for: 1, unless the life table ends before it."""
        return min(1, self.horizon - 1)

    @property
    def age(self) -> int:
        return self.household.people[0].age

    @cached_property
    def prices(self) -> Array:
        """The expected price level at each date."""
        return (1 + self.inflation) ** np.arange(self.horizon + 1)

    @cached_property
    def schedules(self) -> Array:
        """The tax law, by date and state."""
        return schedules(self.household, self.horizon, self.inflation)

    @property
    def inflation(self) -> float:
        return self.return_model.inflation

    @property
    def safe_rate(self) -> float:
        return self.assumptions.real_returns[TIPS]

    @property
    def life_expectancy(self) -> list[float]:
        return [life_expectancy(rates) for rates in self.mortality]

    @property
    def one_in_ten_age(self) -> list[int]:
        people = zip(self.household.people, self.mortality, strict=True)
        return [person.age + years_reached(rates, 0.1) for person, rates in people]

    @cached_property
    def claim_options(self) -> list[tuple[float | None, ...]]:
        return [claim_options(person, self.household.year) for person in self.household.people]

    @property
    def usual_claims(self) -> ClaimAges:
        """The nearest to 67 that are open."""
        return tuple(min(options, key=lambda age: abs((age or 0) - 67)) for options in self.claim_options)

    def benefits(self, claims: ClaimAges) -> tuple[Array, Array]:
        """Social Security by date and fate, and its mean by date and state."""
        if claims not in self._benefits:
            by_fate = benefits(
                self.household.people, self.household.year, claims, self.mortality, self.safe_rate
            )
            self._benefits[claims] = by_fate, self.mortality_scenarios.by_life_state(by_fate)
        return self._benefits[claims]

    def net_income(self, claims: ClaimAges) -> Array:
        """With no annuity, less the expenses, at expected prices, (T + 1, states)."""
        income = self.budget.other_income.plus(self.budget.social_security).at(self.prices)
        return income + self.benefits(claims)[1] - self.budget.expenses.at(self.prices)

    def draw(self, count: int, seed: int, name: str, return_model: ReturnModel | None = None) -> Lifetimes:
        return draw_lifetimes(return_model or self.return_model, self.mortality_scenarios, count, seed, name)

    def with_fixed_spending(self, spending: float) -> "Model":
        """The same household, never cutting, with its spending scaled to start at `spending`."""
        household = self.household.model_copy(update={"spending": spending, "essential": 1.0})
        return replace(
            self, household=household, budget=self.budget.rigid(spending / self.household.spending)
        )

    def with_essential_share(self, share: float) -> "Model":
        household = self.household.model_copy(update={"essential": share})
        return replace(
            self, household=household, budget=replace(self.budget, essential=share * self.budget.target)
        )


def build_model(household: Household) -> Model:
    remarks: list[str] = []
    assumptions, recorded = read_assumptions(household), _history(household, remarks)
    history = with_ladder(recorded, household, assumptions)
    assets, people = history.assets, household.people
    if 2 * household.paths * 70 * len(assets) > limits.SAMPLE_VALUES:
        raise error_at(
            ("paths",), f"{household.paths:,} paths of {len(assets)} assets are too many. Lower it"
        )
    shift, ladder = household.shift, assets != recorded.assets
    shifted = history.shifted(_by_asset(assets, shift, ("shift",)) if isinstance(shift, dict) else shift)
    return_model = expected_returns(shifted, household, assumptions, ladder)
    allowed = _limits(household, assets, return_model.stocks)
    growth = np.exp(log_real_returns(return_model.years)[:, :-1]) * (1 - household.fees)

    tables = [
        read_life_table(person.mortality or household.mortality, remarks).mortality(person.sex, person.age)
        for person in people
    ]
    lives = [_own_mortality(household, person, rates) for person, rates in zip(people, tables, strict=True)]
    transition = transitions(lives)
    return Model(
        household=household,
        budget=build_budget(household, len(transition)),
        mortality=lives,
        transition=transition,
        mortality_scenarios=mortality_scenarios(transition),
        offers=offers(household, assumptions, tables, lives, return_model.inflation),
        assumptions=assumptions,
        history=history,
        historical_returns=ReturnModel(shifted, 1),
        return_model=return_model,
        ladder=ladder,
        limits=allowed,
        frontier=efficient_frontier(growth, allowed),
        baseline=_baseline(household, recorded, assets),
        remarks=list(dict.fromkeys(remarks)),
    )


def _limits(household: Household, assets: tuple[str, ...], stocks: Array) -> AllocationLimits:
    """The usual cap on stocks gives way to bounds on them. Any cap gives way where no mix could meet it."""
    bounds, cap = weight_bounds(assets, household.bounds, ("bounds",)), household.max_stocks
    if "max_stocks" not in household.model_fields_set:
        named = [asset_index(assets, name, ("bounds",)) for name in household.bounds]
        cap = max(cap, float(bounds[1, named] @ stocks[named]))
    return AllocationLimits(
        bounds, stocks, float(min(max(cap, bounds[0] @ stocks, 1 - bounds[1] @ ~stocks), 1))
    )


def _own_mortality(household: Household, person: Person, table: Array) -> Array:
    if base_year := (person.mortality or household.mortality).projected_from:
        table = projected(
            table, shipped_column(IMPROVEMENT, person.sex, person.age), household.year - base_year
        )
    return with_multiplier(table, person.health)


def _history(household: Household, remarks: list[str]) -> History:
    history = read_history(household.history, remarks, household.inflation)
    if household.inflation is not None:
        return replace(history, inflation=np.full(len(history.years), household.inflation))
    if history.inflation is None:
        raise InputError(
            f"{household.history.file} has no column 'inflation'. Name one with `columns`, join a file that"
            " has one, or set a fixed rate such as `inflation: 3%` (0 if the returns are already real)"
        )
    return history


def _by_asset(assets: tuple[str, ...], values: dict[str, float], setting: Key) -> Array:
    result = np.zeros(len(assets))
    for name, value in values.items():
        result[asset_index(assets, name, setting)] += value
    return result


def _baseline(household: Household, history: History, assets: tuple[str, ...]) -> Array:
    if household.baseline:
        weights = _by_asset(assets, household.baseline.weights, ("baseline", "weights"))
        return weights / weights.sum()
    share = Rules().stock_share
    return np.bincount(stocks_and_bonds(history), [share, 1 - share], len(assets))
