"""Carry a household from last year's plan into this year."""

import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from outlive.core.errors import InputError, error_at
from outlive.household.checkup.ages import a_year_older
from outlive.household.checkup.annuities import premium_paid, with_purchase, with_terms_a_year_on
from outlive.household.checkup.balances import expected_savings, with_balances
from outlive.household.checkup.bereavement import after_a_death
from outlive.household.checkup.claims import with_claims
from outlive.household.checkup.last_plan import LastPlan
from outlive.household.checkup.news import News, Notes, person_named
from outlive.household.checkup.prices import at_new_prices, with_amounts_scaled
from outlive.household.law.primary_insurance import published_cola
from outlive.household.model.build import Model, build_model
from outlive.household.model.mortality import ALL_ALIVE, who_is_alive
from outlive.household.schema.household import Household
from outlive.household.schema.market import Market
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


def _prices(last: LastPlan, news: News, notes: Notes) -> float:
    inflation = last.advice.market.inflation if news.inflation is None else news.inflation
    if news.inflation is None:
        cola = published_cola(last.household.year)
        known = "" if cola is None else f" Social Security's cost-of-living adjustment was {percent(cola)}."
        notes.assumed.append(f"Prices rose by {percent(inflation)}, as the plan expected.{known}")
    notes.updated.append(
        f"Each age is a year higher. Spending, and every other amount that follows prices, is"
        f" {percent(abs(inflation))} {'lower' if inflation < 0 else 'higher'}."
    )
    return 1 + inflation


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
    scaled = with_amounts_scaled(insurance, factor, "benchmark", "premium")
    return household.model_copy(update={"health_insurance": scaled})


def _as_from_its_file(household: Household) -> Household:
    """Return the household as it will be read from the file that the check-up writes."""
    try:
        return validated(Household, written_keys(household), [Document(Path("this year's household"))])
    except InputError as error:
        raise InputError(f"{error}, in last year's household file, and plan from that") from None


def carry(last: LastPlan, news: News) -> Carried:
    """Record what happened in last year's own terms, and then move the prices, the ages and the balances."""
    _check_year(last, news)
    model, notes = build_model(last.household), Notes()
    prices, claimants, state = _prices(last, news, notes), model.entitlements.claimants, ALL_ALIVE
    household = with_claims(last.household, last, model, news, notes)
    household = with_purchase(household, last, news, notes)
    if news.died:
        if not household.couple:
            raise error_at(("died",), "last year's plan is for one person, so nobody is left to plan for")
        deceased = person_named(household, news.died, "died")
        household = after_a_death(household, model, deceased, notes)
        claimants = [claimants[1 - deceased]]
        state = next(s for s, alive in enumerate(who_is_alive(2)) if not alive[deceased])
    household = with_terms_a_year_on(household, last, news, notes)
    household = a_year_older(at_new_prices(household, prices), claimants, notes)
    household = _with_yield(with_balances(household, last, model, news, notes), news, notes)
    household = household.model_copy(update={"confirmed": sorted({*household.confirmed, *news.confirmed})})
    household = _with_health_premiums(_as_from_its_file(household), model, state, prices, notes)

    expected = expected_savings(last, premium_paid(last, news), prices)
    halfway = (expected + expected_savings(last, 0, prices)) / 2
    if last.premium and news.annuity is None and household.total_savings > halfway:
        notes.assumed.insert(
            0,
            "Your savings look as if you did not buy the annuity, after which about"
            f" {about(expected)} would be left. If you did not, say so, or that money counts twice.",
        )
    return Carried(_as_from_its_file(household), last, notes, prices, expected)
