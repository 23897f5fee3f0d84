"""A plan year by year, if everyone lives and each year brings the expected returns and inflation."""

from dataclasses import dataclass, fields, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.simulate import simulate_taxed
from outlive.household.law.income_tax import Record
from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes, historical_lifetimes
from outlive.household.optimize.strategy import Strategy, annuity_deflator

BOOK_COLUMNS = (
    *("taxable", "traditional", "roth", "basis"),
    *("from_taxable", "from_traditional", "from_roth", "rmd", "conversion"),
    *("ordinary", "interest", "qualified_dividends", "long_term_gains", "agi", "taxable_income"),
    *("federal_tax", "penalty", "state_tax", "irmaa"),
)


@dataclass(frozen=True)
class Ledger:
    """In today's dollars, (T,)."""

    year: Array
    age: Array
    wealth: Array  #: at the year's start, after any premium
    spending: Array  #: with the expenses, and without tax
    social_security: Array
    other_income: Array
    annuity_income: Array
    withdrawal: Array  #: below zero where income is saved
    expenses: Array  #: those due
    annuity_premium: Array
    tax: Array  #: with Medicare's surcharges
    entries: Array | None  #: with accounts, an ENTRY for each year

    def columns(self) -> dict[str, Array]:
        """Those of ledger.csv."""
        names = [field.name for field in fields(self) if field.name not in ("tax", "entries")]
        columns = {name: getattr(self, name) for name in names}
        if self.entries is not None:
            columns |= {name: self.total(name) for name in BOOK_COLUMNS}
        return columns

    def entry(self, t: int) -> Record:
        assert self.entries is not None
        return self.entries[t]

    def total(self, name: str) -> Array:
        """A column of the books, for both people together."""
        assert self.entries is not None
        return self.entries[name].reshape(len(self.entries), -1).sum(axis=1)


def steady(model: Model, real_returns: Array) -> Lifetimes:
    """One lifetime in which everyone lives, and each year brings these returns and the expected inflation."""
    inflation = np.array([model.inflation])
    returns = (1 + real_returns) * (1 + inflation) - 1
    year = replace(model.history, years=np.zeros(1), returns=returns[None], inflation=inflation)
    return historical_lifetimes(year, np.zeros((1, model.horizon)), model.mortality_scenarios)


def ledger(model: Model, strategy: Strategy) -> Ledger:
    cash, budget, dates = strategy.cash, model.budget, np.arange(model.horizon)
    lifetimes = steady(model, model.return_model.real_returns)
    if strategy.taxes:
        simulated, entries = simulate_taxed(cash, strategy.policy, strategy.taxes, lifetimes, keep_books=True)
        entries = entries[dates, 0]
    else:
        simulated, entries = strategy.simulate(lifetimes), None
    expenses = budget.expenses.at(model.prices)[dates, 0]
    annuity = cash.annuity[:, 0] * annuity_deflator(model, cash.purchase, cash.annuity_indexed)
    return Ledger(
        year=model.household.year + dates,
        age=model.age + dates,
        wealth=simulated.wealth[dates, 0],
        spending=simulated.spent[dates, 0] + expenses,
        social_security=(cash.benefits[:, 0] + budget.social_security.at(model.prices)[:, 0])[dates],
        other_income=budget.other_income.at(model.prices)[dates, 0],
        annuity_income=simulated.owned[0] * annuity[dates],
        withdrawal=simulated.spent[dates, 0]
        + expenses
        + simulated.tax[dates, 0]
        - simulated.income[dates, 0],
        expenses=expenses,
        annuity_premium=simulated.owned[0] * cash.premium * (dates == cash.purchase),
        tax=simulated.tax[dates, 0],
        entries=entries,
    )
