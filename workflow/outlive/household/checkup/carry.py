"""Carry a household from last year's plan into this year."""

import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from outlive.core.errors import InputError, error_at
from outlive.household.checkup.annuities import premium_paid, with_contracts, with_terms_a_year_on
from outlive.household.checkup.balances import with_balances, with_past_income
from outlive.household.checkup.bereavement import after_a_death
from outlive.household.checkup.claims import with_claims
from outlive.household.checkup.last_plan import LastPlan
from outlive.household.checkup.moving_on import a_year_later
from outlive.household.checkup.news import News, Notes, person_named
from outlive.household.checkup.replay import replay
from outlive.household.law.primary_insurance import published_cola
from outlive.household.model.build import Model, build_model
from outlive.household.model.mortality import ALL_ALIVE, who_is_alive
from outlive.household.schema.household import Household
from outlive.household.schema.market import Market
from outlive.household.schema.values import scaled
from outlive.household.schema.written import written_keys
from outlive.inputs.documents import Document
from outlive.inputs.validation import validated
from outlive.pages.words import about, percent


class Carried(NamedTuple):
    household: Household
    last: LastPlan
    notes: Notes
    prices: float  #: This is today's level, as a multiple of last year's.
    expected_savings: float


def _check_year(last: LastPlan, news: News) -> None:
    then = last.household.year
    year = news.year or max(datetime.date.today().year, then + 1)
    if year <= then:
        raise error_at(
            ("year",), f"that plan is for {then}, so its check-up is for {then + 1}. Give that year"
        )
    if year > then + 1:
        reason = (
            f"that plan is for {then}, and a check-up moves on by one year. Check it up for {then + 1}, and"
            " then check up the result"
        )
        raise error_at(("year",), reason)


def _prices(last: LastPlan, news: News, notes: Notes) -> tuple[float, float]:
    """Return today's level of prices, and that of Social Security's benefits."""
    inflation = last.advice.market.inflation if news.inflation is None else news.inflation
    if news.inflation is None:
        notes.assumed.append(f"Prices rose by {percent(inflation)}, as the plan expected.")
    notes.updated.append(
        f"Each age is a year higher. Spending, and every other amount that follows prices, is"
        f" {percent(abs(inflation))} {'lower' if inflation < 0 else 'higher'}."
    )
    household, cola = last.household, published_cola(last.household.year)
    entered = any(household.kind_of(one) == "social_security" for one in household.income)
    if cola is not None and (entered or any(one.social_security for one in household.people)):
        notes.updated.append(f"Social Security's benefits rose by its own adjustment of {percent(cola)}.")
    return 1 + inflation, 1 + (max(inflation, 0) if cola is None else cola)


def _with_yield(household: Household, news: News, notes: Notes) -> Household:
    market = household.market
    if news.real_yield is None:
        if isinstance(market, Market) and market.real_yield is not None:
            notes.assumed.append(f"TIPS still yield {percent(market.real_yield)} after inflation.")
        return household
    if not isinstance(market, Market):
        raise error_at(("real_yield",), "last year's plan draws its returns from history. Remove this")
    return household.model_copy(update={"market": market.model_copy(update={"real_yield": news.real_yield})})


def _with_health_premiums(
    household: Household, last: Model, state: int, prices: float, notes: Notes
) -> Household:
    """Set the premiums to those that last year's plan foresaw, for whoever is still on the marketplace."""
    if not (insurance := household.health_insurance) or not household.on_marketplace:
        return household
    cover, foreseen = build_model(household).tax_facts.cover[:, ALL_ALIVE], last.tax_facts.cover[1:, state]
    if not cover["enrolled"].any():
        notes.updated.append("Nobody is on the marketplace any more.")
        return household.model_copy(update={"health_insurance": None})
    first = np.flatnonzero(cover["enrolled"])[0]
    factor = prices * float(foreseen["benchmark"][first] / max(cover["benchmark"][first], 1))
    if insurance.benchmark is None:
        factor = prices * float(foreseen["premium"][first] / max(cover["premium"][first], 1))
    if insurance.benchmark or insurance.premium:
        notes.assumed.append("Your health premiums followed prices and your ages. Enter this year's own.")
    premiums = {
        key: scaled(amount, factor) for key in ("benchmark", "premium") if (amount := getattr(insurance, key))
    }
    return household.model_copy(update={"health_insurance": insurance.model_copy(update=premiums)})


def _as_from_its_file(household: Household) -> Household:
    """Return the household as it will be read from the file that the check-up writes."""
    try:
        return validated(Household, written_keys(household), [Document(Path("this year's household"))])
    except InputError as error:
        raise InputError(f"{error}, in last year's household file, and plan from that") from None


def carry(last: LastPlan, news: News) -> Carried:
    """Return the state that last year closed with, a year later and with today's balances."""
    _check_year(last, news)
    notes, life_state = Notes(), ALL_ALIVE
    prices, cola = _prices(last, news, notes)
    household = with_claims(last, news, notes)
    lived = replay(household, last, news)
    model = lived.model
    for k, benefit in model.entitlements.after_a_year(lived.choice.claims).items():
        household = household.with_benefit(k, benefit)
    household = with_contracts(household, last, model, lived.ledger, news, notes)
    if news.died:
        if not household.couple:
            raise error_at(("died",), "last year's plan is for one person, so nobody is left to plan for")
        deceased = person_named(household, news.died, "died")
        household = after_a_death(household, deceased, model.entitlements.claimants[deceased], news, notes)
        life_state = next(s for s, alive in enumerate(who_is_alive(2)) if not alive[deceased])
    elif news.died_on:
        raise error_at(("died",), "who has died? Name them")
    household = a_year_later(with_terms_a_year_on(household, last, news, notes), prices, cola, notes)
    household = with_balances(household, lived, life_state, prices, news, notes)
    household = _with_yield(with_past_income(household, last, lived, news, notes), news, notes)
    household = household.model_copy(update={"confirmed": sorted({*household.confirmed, *news.confirmed})})
    household = _with_health_premiums(_as_from_its_file(household), model, life_state, prices, notes)

    expected = prices * float(lived.ledger["wealth"][1:2].sum())
    if news.annuity is None and household.total_savings > expected + premium_paid(last, news) / 2 > expected:
        notes.assumed.insert(
            0,
            "Your savings look as if you did not buy the annuity, after which about"
            f" {about(expected)} would be left. If you did not, say so, or that money counts twice.",
        )
    return Carried(_as_from_its_file(household), last, notes, prices, expected)
