"""Take last year's household through its first year again, as it was advised or as the news corrects it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from outlive.household.checkup.annuities import bought_terms, premium_paid
from outlive.household.checkup.last_plan import LastPlan, StoredTax
from outlive.household.checkup.news import News
from outlive.household.engine.sources import Sources
from outlive.household.evaluate.ledger import Ledger, ledger
from outlive.household.law.social_security import LATEST_CLAIM
from outlive.household.model.benefits import ClaimAges
from outlive.household.model.build import Model, build_model
from outlive.household.model.claimants import ClaimAge
from outlive.household.model.mortality import ALL_ALIVE
from outlive.household.optimize import withdrawal_rule as rules
from outlive.household.optimize.after_tax import paying_accounts
from outlive.household.optimize.strategy import SHORTFALL_PENALTIES, Choice, Strategy, fit
from outlive.household.optimize.withdrawal_rule import WithdrawalRule
from outlive.household.schema.accounts import ACCOUNT_KINDS
from outlive.household.schema.household import Household


class Replay(NamedTuple):
    model: Model
    choice: Choice
    strategy: Strategy
    ledger: Ledger  #: Its second row is what the year was to leave, at the expected returns.


def _claims(model: Model, last: LastPlan) -> ClaimAges:
    """The household has the claims that were made. Any other must wait until a later year."""
    advised, found = last.advice, []
    survivors = advised.survivor_claim_ages or [None] * len(advised.claim_ages)
    for age, options, *ages in zip(
        model.household.ages, model.entitlements.options, advised.claim_ages, survivors, strict=True
    ):
        later = (one if one and one >= age + 1 else LATEST_CLAIM for one in ages)
        wanted = ClaimAge(*later)
        found.append(
            min(
                options,
                key=lambda one: sum(abs((a or 0) - (b or 0)) for a, b in zip(one, wanted, strict=True)),
            )
        )
    return tuple(found)


def _rule(model: Model, claims: ClaimAges, stored: StoredTax) -> WithdrawalRule:
    """Return the rule that is nearest to the stored one in the first year."""

    def with_ceiling(ceiling: int) -> WithdrawalRule:
        return WithdrawalRule((ceiling,) * rules.PHASES)

    level, line = stored.levels[0], model.tax_facts.cover["poverty_line"][0, ALL_ALIVE]
    amounts = [
        rules.ceilings_of(model, rules.phases(model, claims), with_ceiling(k)).amounts[0, ALL_ALIVE]
        for k in range(len(rules.CEILINGS))
    ]
    nearest = (
        0
        if level.taxable_income is None
        else 1 + int(np.abs(np.subtract(amounts[1:], level.taxable_income)).argmin())
    )
    first, second, third, fourth = map(Sources._fields.index, stored.order)
    caps = [one.income for one in stored.income_caps if one.age == model.household.ages[0]]
    return with_ceiling(rules.ZERO_GAINS_RATE if level.with_gains else nearest)._replace(
        order=(first, second, third, fourth),
        income_cap=100 * caps[0] / line if caps and line else np.inf,
        sales=stored.sales,
        spread=stored.spread,
        shared=stored.shared,
    )


def _replay(household: Household, last: LastPlan, premium: float) -> Replay:
    model, advice = build_model(household), last.advice
    claims, level = _claims(model, last), int(np.abs(np.subtract(SHORTFALL_PENALTIES, advice.steep)).argmin())
    rule = _rule(model, claims, advice.tax) if advice.tax else rules.TAXABLE_FIRST
    choice = Choice(claims, level, premium=premium, account=paying_accounts(model, 0)[0], rule=rule)
    if (later := advice.annuity_choice) and not premium:
        for k, offer in enumerate(model.offers):
            if offer.purchase and offer.owner_age(offer.purchase) == later.buy_at:
                account = ACCOUNT_KINDS.index(later.account or "taxable")
                choice = choice._replace(offer=k, premium=later.premium, account=account)
    strategy = fit(model, choice)
    # A later purchase shapes the policy, but is still to come.
    unbought = replace(strategy, cash=strategy.cash._replace(premium=premium))
    return Replay(model, choice, strategy, ledger(model, unbought))


def replay(household: Household, last: LastPlan, news: News) -> Replay:
    """`household` is last year's, with the claims that were made.

    If the conversion does not come out as it was made, as under another release, it is set to that amount.
    """
    if premium := premium_paid(last, news):
        household = household.model_copy(update={"annuity": bought_terms(last, news, premium)})
    found = _replay(household, last, premium)
    if not (household.taxes and last.advice.tax):
        return found
    made = sum(last.advice.tax.this_year.conversion) if news.converted is None else news.converted
    if abs(found.ledger["conversion"][0] - made) < 1:
        return found
    this_year = {"conversions": made or "none", "convert_from": None, "convert_until": household.ages[0] + 1}
    return _replay(
        household.model_copy(update={"tax": household.taxes.model_copy(update=this_year)}), last, premium
    )
