"""A household's file turned into a Problem. Cash flows at the start of each year, in today's dollars."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.returns import History
from outlive.household.annuity import Offer, settle
from outlive.household.lives import by_age, living, owner_share, projected, scaled, transitions
from outlive.household.market import TIPS, Future, Outlook, expected_future, read_outlook, with_ladder
from outlive.household.pricing import estimate_payout
from outlive.household.problem import HouseholdProblem
from outlive.household.sections import Person
from outlive.household.settings import Household
from outlive.household.shipped import IMPROVEMENT
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.returns import read_history
from outlive.policies.rules import stocks_and_bonds
from outlive.policies.settings import Rules
from outlive.policies.weights import asset_index, weight_bounds


@dataclass(frozen=True)
class Model:
    household: Household
    problem: HouseholdProblem  #: with no penalty yet
    outlook: Outlook
    actual: History  #: as it happened
    past: Future  #: single years of history, with the household's shift
    future: Future  #: in which the plan is chosen and judged
    ladder: bool  #: whether the last asset is a ladder of TIPS, which has no history
    lives: list[Array]  #: each person's q, year by year
    offer: Offer
    bounds: Array  #: (2, N)
    baseline: Array  #: the weights of the fixed mix, (N,)
    regular: Array  #: the part of the problem's spending that is not one-off
    remarks: list[str]  #: what the readers inferred

    def spending_instead(self, spending: float) -> "Model":
        """The same household with all its regular spending scaled to start at `spending`."""
        change = (spending / self.household.spending - 1) * self.regular
        return replace(self, problem=replace(self.problem, spending=self.problem.spending + change))

    def payout_instead(self, payout: float) -> "Model":
        contract, horizon = self.offer.contract, self.problem.horizon
        payments, benefit = contract.payments(payout, horizon), contract.death_benefit(payout, horizon)
        problem = replace(self.problem, payout=payments, death_benefit=benefit)
        return replace(self, problem=problem, offer=replace(self.offer, payout=payout))

    def mortality_times(self, multiplier: float) -> "Model":
        lives = [scaled(rates, multiplier) for rates in self.lives]
        return replace(self, lives=lives, problem=replace(self.problem, transition=transitions(lives)))


def build_model(household: Household) -> Model:
    remarks: list[str] = []
    outlook, recorded = read_outlook(household), _history(household, remarks)
    actual = with_ladder(recorded, household, outlook)
    assets, people = actual.assets, household.people
    if 2 * household.paths * 70 * len(assets) > limits.SAMPLE_VALUES:
        raise InputError(f"paths: {household.paths:,} paths of {len(assets)} assets are too many. Lower it")
    shift, ladder = household.shift, assets != recorded.assets
    history = actual.shifted(_by_asset(assets, shift, "shift") if isinstance(shift, dict) else shift)

    tables = [
        read_life_table(person.mortality or household.mortality, remarks).mortality(person.sex, person.age)
        for person in people
    ]
    lives = [_own_mortality(household, person, rates) for person, rates in zip(people, tables, strict=True)]
    transition = transitions(lives)
    horizon, t = len(transition), np.arange(len(transition) + 1)
    contract = settle(household, outlook.annuity_yield, outlook.real_returns[TIPS])
    estimate = estimate_payout(household, contract, tables)
    offer = Offer(contract, household.annuity.payout or estimate, estimate)

    ages, yearly = people[0].age + t, np.full(len(t), household.spending)
    for change in sorted(household.spending_changes, key=lambda change: change.from_age):
        yearly[ages >= change.from_age] = change.spending
    regular = np.outer(yearly, np.where(living(len(people)).all(axis=1), 1, household.survivor_spending))
    one_off = np.zeros(len(t))
    for expense in household.expenses:
        one_off[ages == expense.age] += expense.amount
    incomes = {True: np.zeros(regular.shape), False: np.zeros(regular.shape)}
    for income in household.income:
        owner = household.person(income.owner)
        age = people[owner].age + t
        paid = (age >= (income.from_age or 0)) & (age < (income.until_age or np.inf))
        incomes[income.indexed] += income.amount * np.outer(
            paid, owner_share(len(people), owner, income.survivor)
        )

    problem = HouseholdProblem(
        assets=assets,
        age=people[0].age,
        savings=household.savings,
        spending=regular + one_off[:, None],
        income=incomes[True],
        level_income=incomes[False],
        payout=contract.payments(offer.payout, horizon),
        death_benefit=contract.death_benefit(offer.payout, horizon),
        transition=transition,
        discount=np.ones(len(t)),
        penalty=np.zeros(len(t)),
        payout_indexed=household.annuity.indexed,
        fee=household.fees,
    )
    return Model(
        household=household,
        problem=problem,
        outlook=outlook,
        actual=actual,
        past=Future(history, 1),
        future=expected_future(history, household, outlook, ladder),
        ladder=ladder,
        lives=lives,
        offer=offer,
        bounds=weight_bounds(assets, household.bounds, "bounds"),
        baseline=_baseline(household, recorded, assets),
        regular=regular,
        remarks=list(dict.fromkeys(remarks)),
    )


def _own_mortality(household: Household, person: Person, table: Array) -> Array:
    if base_year := (person.mortality or household.mortality).projected_from:
        table = projected(table, by_age(IMPROVEMENT, person.sex, person.age), household.year - base_year)
    return scaled(table, person.health)


def _history(household: Household, remarks: list[str]) -> History:
    history = read_history(household.history, remarks)
    if household.inflation is not None:
        return replace(history, inflation=np.full(len(history.years), household.inflation))
    if history.inflation is None:
        raise InputError(
            f"{household.history.file} has no column 'inflation'. Name one with `columns`, join a file that"
            " has one, or set a fixed rate such as `inflation: 3%` (0 if the returns are already real)"
        )
    return history


def _by_asset(assets: tuple[str, ...], values: dict[str, float], setting: str) -> Array:
    result = np.zeros(len(assets))
    for name, value in values.items():
        result[asset_index(assets, name, setting)] += value
    return result


def _baseline(household: Household, history: History, assets: tuple[str, ...]) -> Array:
    if household.baseline:
        weights = _by_asset(assets, household.baseline.weights, "baseline.weights")
        return weights / weights.sum()
    share = Rules().stock_share
    return np.bincount(stocks_and_bonds(history), [share, 1 - share], len(assets))
