"""A taxed household's inputs to the simulator, and the estimates with which its policy is fitted."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.accounts import (
    ACCOUNTS,
    ENTRY,
    KINDS,
    ROTH,
    TAXABLE,
    TRADITIONAL,
    Funding,
    pay_premium,
)
from outlive.household.engine.simulate import Taxes, opening_accounts
from outlive.household.engine.steps import CashFlows
from outlive.household.law.annuities import exclusion_ratio, ira_limits
from outlive.household.law.income_tax import Return, tax_returns
from outlive.household.law.tax_year import indexation
from outlive.household.model.benefits import ClaimAges
from outlive.household.model.build import Model
from outlive.household.model.mortality import state_probabilities
from outlive.household.model.offers import Offer
from outlive.household.optimize.withdrawal_rule import Rule, draws
from outlive.household.schema.accounts import Tax

#: The accounts that pay for an annuity, by the first of them.
FUNDING = (TAXABLE, TRADITIONAL, ROTH), (TRADITIONAL, TAXABLE, ROTH), (ROTH, TAXABLE, TRADITIONAL)


class TaxEstimate(NamedTuple):
    """What tax does to a plan, roughly, at expected prices. By default, nothing."""

    without: Array | float = 0.0  #: the tax on the income alone, by date and state, with no annuity
    owning: Array | float = 0.0  #: and with it
    rate: float = 0.0  #: on a dollar in a traditional account
    savings: float = 1.0  #: what is left of a dollar of today's savings
    premium: float = 1.0  #: and of one that pays the premium


def sources(model: Model, offer: int) -> list[int]:
    """The accounts that may be the first to pay for the annuity, likeliest first."""
    household, account = model.household, model.offers[offer].contract.terms.account
    if account != "best":
        return [KINDS.index(account)]
    if not household.accounts or not household.taxes:
        return [TAXABLE]
    held = {
        TRADITIONAL: sum(household.balances("traditional")),
        TAXABLE: household.accounts.taxable,
        ROTH: sum(household.balances("roth")),
    }
    return [kind for kind, amount in held.items() if amount] or [TAXABLE]


def _opening(model: Model) -> Array:
    household, accounts = model.household, np.zeros(1, ACCOUNTS)
    given, total, tax = household.accounts, household.total_savings, household.taxes or Tax()
    accounts["taxable"] = accounts["basis"] = 1
    if given and total:
        accounts["taxable"] = given.taxable / total
        accounts["basis"] = (given.taxable if given.basis is None else given.basis) / total
        accounts["traditional"] = np.divide(household.balances("traditional"), total)
        accounts["roth"] = accounts["roth_open"] = np.divide(household.balances("roth"), total)
    accounts["past_agi"] = tax.past_income or 0
    return accounts


def _funding(model: Model, offer: Offer, source: int) -> Funding:
    household, contract = model.household, offer.contract
    older = int(np.argmax([person.age for person in household.people]))
    rise = np.maximum(contract.amounts(np.arange(model.horizon + 1)), 1)  # which is all taxed
    return Funding(
        order=FUNDING[source],
        owners=(older, 1 - older),
        ira_limits=ira_limits(household, contract, indexation(household, model.inflation)),
        deferred=contract.start > contract.purchase,
        free=exclusion_ratio(household, contract, offer.payout) * offer.payments / rise[:, None],
    )


def taxes_of(model: Model, claims: ClaimAges, offer: Offer, source: int, rule: Rule) -> Taxes:
    household, stocks = model.household, model.limits.stocks
    tax = household.taxes or Tax(heirs=0)
    return Taxes(
        opening=_opening(model),
        schedules=model.schedules,
        other_income=model.budget.other_income,
        ordinary=model.budget.ordinary,
        yields=np.c_[stocks * tax.dividend_yield, ~stocks, ~stocks * (1 + model.return_model.real_returns)],
        heirs=tax.heirs,
        reset=1.0 if tax.community_property else 0.5,
        funding=_funding(model, offer, source),
        draws=draws(model, claims, rule),
        converts=tax.conversions == "best",
        estimated_rate=0.0,
    )


def _tax_on(model: Model, ordinary: Array, interest: Array, benefits: Array) -> Array:
    """By date and state."""
    incomes = np.stack([ordinary, interest, 0 * ordinary, benefits], axis=-1).reshape(-1, 4)
    dollars = np.repeat(1 / model.prices, ordinary.shape[1])
    bills = Return(*tax_returns(model.schedules.ravel(), dollars, incomes).T)
    return np.reshape(bills.federal + bills.state, ordinary.shape)


def estimate(model: Model, claims: ClaimAges, cash: CashFlows, taxes: Taxes, payments: Array) -> TaxEstimate:
    """`payments` are the annuity's. Traditional accounts are taxed as if each year drew on them for their
    share of what the income leaves unpaid: a policy matters most where the savings are just enough."""
    accounts = opening_accounts(taxes, max(cash.savings, cash.premium, 1), 1)[0]
    entry = np.zeros(1, ENTRY)[0]
    if cash.premium:
        law = model.schedules[cash.purchase, 0]
        pay_premium(accounts, entry, law, taxes.funding, cash.premium)
    budget, shares = model.budget, accounts.annuity_shares
    benefits = model.benefits(claims)[1] + budget.social_security.at(model.prices)
    ordinary = budget.ordinary.at(model.prices)
    without = _tax_on(model, ordinary, 0 * ordinary, benefits)

    returned = np.minimum(np.cumsum(taxes.funding.free, axis=0), 1)
    eroded = (model.prices[cash.purchase] / model.prices)[:, None]
    free = cash.premium * np.diff(returned, axis=0, prepend=0) * eroded
    ordinary = ordinary + shares[TRADITIONAL] * payments
    interest = shares[TAXABLE] * np.maximum(payments - free, 0)
    owning = _tax_on(model, ordinary, interest, benefits)

    traditional = accounts.traditional.sum()
    share = traditional / max(accounts.taxable + traditional + accounts.roth.sum(), 1)
    unpaid = np.maximum(cash.target - model.net_income(claims) - payments + owning, 0)
    chances, rate = state_probabilities(model.transition), 0.0
    for _ in range(2):  # the draws must also pay their own tax
        drawn = share * unpaid / (1 - share * rate) + 1
        extra = _tax_on(model, ordinary + drawn, interest, benefits) - owning
        rate = float((chances * extra).sum() / (chances * drawn).sum())
    return TaxEstimate(
        without,
        owning,
        rate,
        savings=1 - rate * float(taxes.opening["traditional"].sum()),
        premium=1 - rate * float(entry.premium[TRADITIONAL].sum()) / max(cash.premium, 1),
    )
