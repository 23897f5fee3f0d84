"""A household's file turned into a Problem. Cash flows at the start of each year, in today's dollars."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.returns import History
from outlive.household.annuity import Offer, annuity_offer
from outlive.household.lives import living, owner_share, scaled, transitions
from outlive.household.problem import HouseholdProblem
from outlive.household.settings import Household
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.returns import read_history
from outlive.policies.rules import stocks_and_bonds
from outlive.policies.settings import Rules
from outlive.policies.weights import asset_index, weight_bounds


@dataclass(frozen=True)
class Model:
    household: Household
    problem: HouseholdProblem  #: with no penalty yet
    actual: History  #: as it happened
    history: History  #: with the household's shift
    offer: Offer
    bounds: Array  #: (2, N)
    baseline: Array  #: the weights of the fixed mix, (N,)
    regular: Array  #: the part of the problem's spending that is not one-off
    remarks: list[str]  #: what the readers inferred

    def spending_instead(self, spending: float) -> "Model":
        """The same household with all its regular spending scaled to start at `spending`."""
        change = (spending / self.household.spending - 1) * self.regular
        return replace(self, problem=replace(self.problem, spending=self.problem.spending + change))


def build_model(household: Household) -> Model:
    remarks: list[str] = []
    actual = _history(household, remarks)
    assets, people = actual.assets, household.people
    if 2 * household.paths * 70 * len(assets) > limits.SAMPLE_VALUES:
        raise InputError(f"paths: {household.paths:,} paths of {len(assets)} assets are too many. Lower it")
    tables = [read_life_table(person.mortality or household.mortality, remarks) for person in people]
    mortalities = [
        table.mortality(person.sex, person.age) for table, person in zip(tables, people, strict=True)
    ]
    transition = transitions(
        [scaled(rates, person.health) for rates, person in zip(mortalities, people, strict=True)]
    )
    t = np.arange(len(transition) + 1)
    offer = annuity_offer(household, mortalities, len(transition))

    ages, yearly = people[0].age + t, np.full(len(t), household.spending)
    for change in sorted(household.spending_changes, key=lambda change: change.from_age):
        yearly[ages >= change.from_age] = change.spending
    regular = np.outer(yearly, np.where(living(len(people)).all(axis=1), 1, household.survivor_spending))
    one_off = sum(
        (expense.amount * (ages == expense.age) for expense in household.expenses), np.zeros(len(t))
    )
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
        payout=offer.payout * offer.pattern,
        transition=transition,
        discount=np.ones(len(t)),
        penalty=np.zeros(len(t)),
        payout_indexed=household.annuity.indexed,
        fee=household.fees,
    )
    shift = (
        _by_asset(assets, household.shift, "shift") if isinstance(household.shift, dict) else household.shift
    )
    bounds = weight_bounds(assets, household.bounds, "bounds")
    baseline = _baseline(household, actual)
    return Model(
        household,
        problem,
        actual,
        actual.shifted(shift),
        offer,
        bounds,
        baseline,
        regular,
        list(dict.fromkeys(remarks)),
    )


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


def _baseline(household: Household, history: History) -> Array:
    if household.baseline:
        weights = _by_asset(history.assets, household.baseline.weights, "baseline.weights")
        return weights / weights.sum()
    share = Rules().stock_share
    return np.bincount(stocks_and_bonds(history), [share, 1 - share], len(history.assets))
