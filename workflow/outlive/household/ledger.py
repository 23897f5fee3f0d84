"""A plan year by year, if everyone lives and each year brings the expected returns and inflation."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.household.model import Model
from outlive.household.sample import along
from outlive.household.simulate import follow
from outlive.household.strategy import Strategy, annuity_dollar


@dataclass(frozen=True)
class Ledger:
    """The columns of ledger.csv, in today's dollars, (T,)."""

    year: Array
    age: Array
    wealth: Array  #: at the year's start, after any premium
    spending: Array  #: all that is paid, the expenses included
    social_security: Array
    other_income: Array
    annuity_income: Array
    withdrawal: Array  #: below zero where income is saved
    expenses: Array  #: those due
    annuity_premium: Array


def ledger(model: Model, strategy: Strategy) -> Ledger:
    cash, budget, means, dates = strategy.cash, model.budget, model.future.means, np.arange(model.horizon)
    returns = (1 + means[:-1]) * (1 + means[-1]) - 1
    usual_year = replace(model.actual, years=np.zeros(1), returns=returns[None], inflation=means[-1:])
    course = follow(cash, strategy.policy, along(usual_year, np.zeros((1, model.horizon)), model.fates))
    expenses = budget.expenses.at(model.prices)[dates, 0]
    annuity = cash.annuity[:, 0] * annuity_dollar(model, cash.purchase, cash.annuity_indexed)
    return Ledger(
        year=model.household.year + dates,
        age=model.age + dates,
        wealth=course.wealth[dates, 0],
        spending=course.spent[dates, 0] + expenses,
        social_security=(cash.benefits[:, 0] + budget.social_security.at(model.prices)[:, 0])[dates],
        other_income=budget.other_income.at(model.prices)[dates, 0],
        annuity_income=course.owned[0] * annuity[dates],
        withdrawal=course.spent[dates, 0] + expenses - course.income[dates, 0],
        expenses=expenses,
        annuity_premium=course.owned[0] * cash.premium * (dates == cash.purchase),
    )
