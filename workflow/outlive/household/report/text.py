"""A household's answer in words. The page and the terminal share it."""

import numpy as np

from outlive.household.assemble import Headline, Plan
from outlive.household.evaluate.advice import Advice
from outlive.household.evaluate.guardrails import rails
from outlive.household.model.benefits import beside, couples
from outlive.household.report import taxes
from outlive.household.report.phrases import (
    Point,
    annuity_terms,
    at_age,
    capital,
    mix,
    person_name,
    stress_text,
    years,
)
from outlive.pages.words import about, chance, dollars, percent

LATE_PAYOUT = 0.15  #: an annuity that starts now pays this much only late in life


def running_short(advice: Advice) -> str:
    if not advice.model.budget.flexible:
        return "running short"
    return f"falling below your essential {dollars(advice.model.budget.essential[0, 0])} a year"


def verdict(plan: Headline) -> str:
    advice, household = plan.advice, plan.model.household
    spending, limit, short = dollars(household.spending), percent(household.risk), running_short(plan.advice)
    flexible = plan.model.budget.flexible
    if not advice.meets_risk:
        if plan.lowest_risk is None:
            return f"This plan, the least bad, does not keep the chance of {short} within your {limit} limit."
        safely = " safely" if plan.lowest_risk <= household.risk else ""
        remedy = (
            f"Spending {dollars(plan.sustainable_spending)} a year would."
            if plan.sustainable_spending
            else "Nor would any lower spending, given the expenses, the years without income and the limit."
        )
        asked = "" if flexible else f" at {spending} a year"
        return (
            f"No plan{safely} keeps the chance of {short} within your {limit} limit{asked}. {remedy} Below is"
            " the least bad plan for the spending that you asked for."
        )
    if advice.result.ruin_probability > household.risk + 1e-12:
        return (
            f"The chance of {short} is at the edge of your {limit} limit: the plan met it when chosen, and"
            " narrowly missed it when tested."
        )
    if flexible:
        return (
            f"This plan keeps the chance of {short} within your {limit} limit, by spending less when savings"
            " are low."
        )
    return (
        f"You can spend {spending} a year and stay within your {limit} limit on the chance of running short."
    )


def _spend(plan: Headline) -> Point:
    advice, target = plan.advice, plan.model.budget.target[0, 0]
    ledger, now = advice.ledger, advice.spending_now
    amount = (
        dollars(now) if np.isclose(now, [target, plan.model.budget.essential[0, 0]]).any() else about(now)
    )
    lead = f"Spend {amount} this year, or about {about(now / 12, 2 if now < 24_000 else 3)} a month."
    sentences = []
    if not advice.meets_risk and plan.sustainable_spending:
        lead = f"Plan again with spending of about {dollars(plan.sustainable_spending)} a year."
        sentences.append(f"The plan below spends {amount} this year.")
    elif now < target - 0.5:
        sentences.append(f"That is less than the {dollars(target)} that you want, to leave enough for later.")
    if ledger.expenses[0]:
        sentences.append(f"Expenses of {dollars(ledger.expenses[0])} come on top.")
    if plan.model.household.taxes:
        sentences.append("Tax comes on top of it." if not ledger.expenses[0] else "So does tax.")
    elif ledger.withdrawal[0] >= 1:
        sentences.append(f"Take {about(ledger.withdrawal[0])} from your savings.")
    elif ledger.withdrawal[0] <= -1:
        sentences.append(f"Your income covers it all, and leaves {about(-ledger.withdrawal[0])} to save.")
    return lead, " ".join(sentences)


def _claims(advice: Advice) -> list[Point]:
    household, points = advice.model.household, []
    pairs = couples(household.people, household.year, advice.choice.claims, advice.model.horizon + 70)
    for k, (one, other) in enumerate(pairs):
        if one is None or one.receiving:
            continue
        paid, wait = beside(one, other), int(max(one.claim_date, 0))
        if not paid.any():
            continue
        when = f"at {one.claim:g}, in {household.year + wait}" if wait else "now, if that is not yet done"
        lead = f"Claim Social Security {when}."
        if len(household.people) == 2:
            lead = f"{capital(person_name(household, k))}: claim Social Security {when}."
        detail = f"It pays about {about(paid[wait])} a year."
        if about(paid[-1]) != about(paid[wait]):
            settled = int(np.flatnonzero(paid != paid[-1])[-1]) + 1
            detail = (
                f"It pays about {about(paid[wait])} a year at first, and {about(paid[-1])} from"
                f" {household.year + settled}."
            )
        if len(advice.model.claim_options[k]) == 1 and wait:
            detail += " That is the age that you gave."
        points.append((lead, detail))
    return points


def _price(advice: Advice) -> str:
    offer = advice.offer
    if not offer.quoted:
        return f"an estimated payout of {offer.payout:.2%}"
    name = offer.contract.terms.name
    return f"your quote of {offer.payout:.2%}" + (f" ({name})" if name else "")


def _annuity(plan: Headline) -> Point:
    advice, household = plan.advice, plan.model.household
    offer, premium = advice.offer, advice.choice.premium
    if not premium:
        return "Buy no annuity.", _why_none(plan)
    lead = f"Put {dollars(premium)} into an annuity."
    sentences = [
        f"At {_price(advice)}, it pays {about(premium * offer.payout)} a year"
        f" {annuity_terms(household, offer)}."
    ]
    if purchase := offer.contract.purchase:
        owner, least = offer.contract.owner, dollars(advice.strategy.policy.least_to_buy)
        lead = (
            "Buy no annuity yet, and look again"
            f" {at_age(household, household.people[owner].age + purchase, owner)}."
        )
        both = "you are both alive and" if offer.contract.people == 2 else "you"
        sentences.insert(
            0, f"If {both} have at least {least} then, the plan puts {dollars(premium)} into one."
        )
    lead_in_dollars = advice.lead_over(advice.results["no_annuity"])
    if lead_in_dollars and lead_in_dollars > 0:
        sentences.append(
            f"Beside buying none, that is worth about {about(lead_in_dollars, 2)} more in savings."
        )
    elif lead_in_dollars is None and advice.result.value > advice.results["no_annuity"].value:
        sentences.append("With none, even twice your savings would not do as well.")
    if plan.break_even_payout:
        sentences.append(f"Below a payout of about {plan.break_even_payout:.1%}, it is not worth buying.")
    if household.taxes:
        sentences += taxes.annuity_funding(advice)
    if advice.premium_now > household.total_savings / 2:
        sentences.append(
            f"It takes {premium / household.total_savings:.0%} of your savings, which you cannot get back;"
            " set max_share to limit that."
        )
    if offer.payout > LATE_PAYOUT and not offer.contract.start:
        sentences.append(
            "At your age it may be hard to buy, and the plan's yearly steps flatter it by about"
            f" {offer.payout / 2:.0%}."
        )
    if not advice.meets_risk:
        sentences.append("An annuity cannot be undone, so plan again with lower spending before you buy.")
    elif not offer.quoted and not purchase:
        sentences.append("Get a real quote first.")
    return lead, " ".join(sentences)


def _why_none(plan: Headline) -> str:
    advice = plan.advice
    if not any(terms.max_share for terms in plan.model.household.annuities):
        return "You ruled one out."
    if not plan.weighed:
        return "The savings are too small for one."
    aim = (
        "be clearly better than none"
        if advice.meets_risk
        else "make a shortage both rarer and clearly smaller"
    )
    reason = f"At {_price(advice)}, one would not {aim}."
    if plan.weighed > 1:
        reason = f"Of the {plan.weighed} that were weighed, not one would {aim}."
    if plan.break_even_payout:
        which = "It" if plan.weighed == 1 else f"The first, at {_price(advice)},"
        reason += f" {which} would from about {plan.break_even_payout:.1%}."
    return reason


def _invest(advice: Advice) -> Point:
    if advice.invested < 1:
        return "Nothing is left to invest", "after this year's spending."
    detail = "That is what is left after this year's spending."
    if advice.model.household.taxes:
        detail = "That is what is left after this year's spending and tax. Hold the same mix in each account."
    if not advice.meets_risk:
        detail += " This mix counts on luck; plan again with lower spending first."
    return f"Invest {about(advice.invested)} in {mix(advice.model, advice.weights_now)}.", detail


def this_year(plan: Headline) -> list[Point]:
    advice = plan.advice
    taxed = taxes.this_year(advice) if plan.model.household.taxes else []
    return [_spend(plan), *taxed, *_claims(advice), _annuity(plan), _invest(advice)]


def cuts(advice: Advice) -> Point:
    household, result = advice.model.household, advice.result
    if result.first_cut_age is None or result.cut_years is None or result.cut_depth is None:
        return "No simulated lifetime needed a cut.", ""
    extent = f"take up {years(result.cut_years)} in all, and average {about(result.cut_depth, 2)} a year."
    if advice.spending_now < advice.model.budget.target[0, 0] - 0.5:
        return "You start below the spending that you want.", f"Over a lifetime, such cuts {extent}"
    when = "while either of you lives" if len(household.people) == 2 else "of your life"
    return (
        f"The chance of spending less than you want, in some year {when}, is"
        f" {chance(result.cut_probability)}.",
        f"Cuts typically start {at_age(household, result.first_cut_age)}, {extent}",
    )


def _guardrail(advice: Advice) -> list[Point]:
    """For the terminal, which has no table."""
    full, least = rails(advice.strategy, advice.model.next_year)
    if not full:
        return []
    detail = f"With {about(least)} or less, spend only the essential." if least else ""
    return [(f"Next year, spend in full if you have {about(full)} or more.", detail)]


def _risk(plan: Headline) -> Point:
    household, result = plan.model.household, plan.advice.result
    living = "either of you lives" if len(household.people) == 2 else "you live"
    lead = f"The chance of {running_short(plan.advice)} while {living} is {chance(result.ruin_probability)}."
    sentences = ["No simulated lifetime ran short."]
    if (
        result.first_short_age
        and result.short_years
        and result.short_depth
        and result.income_left is not None
    ):
        when = at_age(household, result.first_short_age).replace(" is ", " is or would be ")
        left = f"You would still have about {about(result.income_left)} a year of income."
        sentences = [
            f"If it happens, it typically starts {when}, lasts about {years(result.short_years)}, and leaves"
            f" you {about(result.short_depth)} a year short.",
            left if result.income_left >= 1 else "You would have no income left.",
        ]
    worst = max(plan.stress_tests, key=lambda stress: stress.result.ruin_probability, default=None)
    if worst and chance(worst.result.ruin_probability) != chance(result.ruin_probability):
        sentences.append(
            f"If {stress_text(household, worst)} and you change nothing, the chance is"
            f" {chance(worst.result.ruin_probability)}."
        )
    return lead, " ".join(sentences)


def assumptions(plan: Headline) -> list[Point]:
    result, average = plan.advice.result, f"The average is {about(plan.advice.result.estate)}."
    if plan.model.household.taxes:
        average += " Both are after your heirs' income tax."
    points = [_risk(plan), (f"The median estate is {about(result.median_estate)}.", average)]
    if plan.sustainable_spending:
        points.append(
            (
                f"Sustainable spending is {dollars(plan.sustainable_spending)} a year.",
                "That is the most that you could spend, never cutting, within your limit. Plan again with it"
                " to see the annuity and mix that it needs.",
            )
        )
    return points


def summary(plan: Plan) -> list[str]:
    """The terminal's lines."""
    bending = [*_guardrail(plan.advice), cuts(plan.advice)] if plan.model.budget.flexible else []
    points = [*this_year(plan), *bending, *assumptions(plan), *([taxes.gain(plan)] if plan.tax_gain else [])]
    return [verdict(plan), *(f"- {lead} {detail}".rstrip() for lead, detail in points)]
