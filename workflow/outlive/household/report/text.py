"""A household's answer in words, which the page and the terminal share."""

import numpy as np

from outlive.household.report import annuity_text, claim_text, health_text, tax_text
from outlive.household.report.phrases import (
    Bullet,
    at_age,
    only_if,
    portfolio,
    stress_clause,
    years,
)
from outlive.household.result import Advice, Headline, Plan
from outlive.household.schema.care import Care
from outlive.pages.words import about, chance, dollars, listed, percent


def running_short(advice: Advice) -> str:
    return (
        f"falling below your essential {dollars(advice.essential[0])} a year"
        if advice.flexible
        else "running short"
    )


def verdict(plan: Headline) -> str:
    advice, risk, spending = plan.advice, plan.household.risk, dollars(plan.household.spending)
    short, limit = running_short(advice), f"your {percent(risk)} limit"
    if not advice.meets_risk:
        remedy = "Lower spending would not do it either, given your expenses and the years without income."
        if plan.sustainable_spending:
            remedy = f"You would stay within it by spending {dollars(plan.sustainable_spending)} a year."
        safely = only_if(plan.lowest_risk is not None and plan.lowest_risk <= risk, " safely")
        asked = only_if(not advice.flexible, f" if you spend {spending} a year")
        below = "The plan below shows what happens if you change nothing."
        return f"No plan{safely} keeps the chance of {short} within {limit}{asked}. {remedy} {below}"
    if advice.metrics.ruin_probability > risk + 1e-12:
        detail = "The plan met that limit when it was chosen, and narrowly missed it when it was tested."
        return f"The chance of {short} is at the edge of {limit}. {detail}"
    if advice.flexible:
        return f"This plan keeps the chance of {short} within {limit}, by spending less when savings are low."
    return f"You can spend {spending} a year and stay within {limit} on the chance of running short."


def _spend(plan: Headline) -> Bullet:
    advice, now, target = plan.advice, plan.advice.spending_now, plan.advice.target[0]
    expenses, withdrawal = advice.ledger["expenses"][0], advice.ledger["withdrawal"][0]
    amount = dollars(now) if np.isclose(now, [target, advice.essential[0]]).any() else about(now)
    lead = f"Spend {amount} this year, or about {about(now / 12, 2 if now < 24_000 else 3)} a month."
    sentences = []
    if not advice.meets_risk and plan.sustainable_spending:
        lead = f"Plan again with spending of about {dollars(plan.sustainable_spending)} a year."
        sentences.append(f"The plan below spends {amount} this year.")
    elif now < target - 0.5:
        sentences.append(f"That is less than the {dollars(target)} that you want, to leave enough for later.")
    if expenses:
        sentences.append(f"Your expenses of {dollars(expenses)} come on top of that.")
    if plan.household.taxes:
        bills = "tax and health insurance come" if advice.ledger["health_premium"][0] else "tax comes"
        sentences.append(f"Your {bills} on top of that{only_if(expenses, ' too')}.")
    elif withdrawal >= 1:
        sentences.append(f"Take {about(withdrawal)} from your savings.")
    elif withdrawal <= -1:
        sentences.append(f"Your income covers it all, and leaves {about(-withdrawal)} to save.")
    return lead, " ".join(sentences)


def _invest(plan: Headline) -> Bullet:
    advice = plan.advice
    if advice.invested < 1:
        return "Nothing is left to invest after this year's spending.", ""
    detail = "That is what is left after this year's spending."
    if plan.household.taxes:
        detail = " ".join(
            ["That is what is left after this year's spending and tax.", *tax_text.holdings(plan)]
        )
    if not advice.meets_risk:
        detail += " Holding more stocks to close the gap would be a gamble. Spending less is the remedy."
    return f"Invest {about(advice.invested)} in {portfolio(plan.setting, advice.weights)}.", detail


def this_year(plan: Headline) -> list[Bullet]:
    taxes = [*tax_text.this_year(plan), *health_text.this_year(plan)] if plan.household.taxes else []
    return [_spend(plan), *taxes, *claim_text.this_year(plan), annuity_text.advice(plan), _invest(plan)]


def cuts(plan: Headline) -> Bullet:
    metrics = plan.advice.metrics
    if metrics.first_cut_age is None or metrics.cut_years is None or metrics.cut_depth is None:
        return "No simulated lifetime needed a cut.", ""
    extent = f"last {years(metrics.cut_years)} in all, and average {about(metrics.cut_depth, 2)} a year."
    if plan.advice.spending_now < plan.advice.target[0] - 0.5:
        return "You start below the spending that you want.", f"Over a lifetime, such cuts {extent}"
    lead = f"The chance that you ever have to spend less than you want is {chance(metrics.cut_probability)}."
    return (
        lead,
        f"If you do, the cuts typically start {at_age(plan.household, metrics.first_cut_age)}, {extent}",
    )


def _guardrail(advice: Advice) -> Bullet:
    """Give the first and last guardrails, for the terminal, which has no table."""
    guardrails, worst = advice.next_year.guardrails, advice.next_year.worst_wealth
    target = advice.target[1]
    if not guardrails or guardrails[-1].spending == target:
        return "Next year you can spend in full, even after the worst year on record.", ""
    first, last = guardrails[0], guardrails[-1]
    most, least = ("in full" if one.spending == target else about(one.spending) for one in (first, last))
    if first == last:
        return f"Next year, spend {most}.", ""
    detail = f"If you have {about(last.wealth)} or less, spend only {least}."
    if last.wealth == worst:
        detail = f"The worst year on record would leave {about(worst)}, and you would then spend {least}."
    or_more = only_if(first.spending == target, " or more")
    return f"Next year, spend {most} if you have {about(first.wealth)}{or_more}.", detail


def _risk(plan: Headline) -> Bullet:
    household, metrics, tests = plan.household, plan.advice.metrics, plan.stress_tests
    living, ruin = "either of you lives" if household.couple else "you live", chance(metrics.ruin_probability)
    sentences = ["No simulated lifetime ran short."]
    if (
        metrics.first_short_age
        and metrics.short_years
        and metrics.short_depth
        and metrics.income_left is not None
    ):
        when = at_age(household, metrics.first_short_age).replace(" is ", " is or would be ")
        left = (
            f"still have about {about(metrics.income_left)} a year of"
            if metrics.income_left >= 1
            else "have no"
        )
        sentences = [
            f"If it happens, it typically starts {when}, lasts about {years(metrics.short_years)}, and leaves"
            f" you {about(metrics.short_depth)} a year short. You would {left} income."
        ]
    worst = max(tests, key=lambda name: tests[name].metrics.ruin_probability, default=None)
    if worst and (stressed := chance(tests[worst].metrics.ruin_probability)) != ruin:
        sentences.append(f"If {stress_clause(plan, worst)} and you change nothing, the chance is {stressed}.")
    return f"The chance of {running_short(plan.advice)} while {living} is {ruin}.", " ".join(sentences)


def _care(plan: Headline) -> Bullet:
    household, probability = plan.household, plan.advice.metrics.care_exhaustion_probability
    if not isinstance(household.care, Care):
        return "Long-term care is left out.", "It could use up your savings."
    means = "your savings and your home" if household.home else "your savings"
    lead = (
        f"The chance that long-term care at {dollars(household.care.price)} a year uses up {means},"
        f" so that Medicaid must pay, is {chance(probability)}."
    )
    if not household.couple:
        return lead, "That does not count as running short."
    return lead, (
        "While one of you lives at home, Medicaid lets them keep a part. If they then run short, that"
        " counts in the chance above."
    )


def outlook(plan: Headline) -> list[Bullet]:
    metrics = plan.advice.metrics
    household, sentences = plan.household, [f"The average is {about(metrics.estate)}."]
    paid = [only_if(household.care != "none", "any care"), only_if(household.taxes, "your heirs' income tax")]
    if any(paid):
        sentences.append(f"Both are after {listed(filter(None, paid))}.")
    if household.home:
        sentences.append("They include your home.")
    estate = (
        f"The median estate is {about(metrics.median_estate)}.",
        " ".join(sentences),
    )
    if not plan.sustainable_spending:
        return [_risk(plan), _care(plan), estate]
    detail = (
        "That is the most that you could spend every year, without ever cutting back, and stay within your"
        " limit. Plan again with that amount to see the annuity and the investments that it needs."
    )
    return [
        _risk(plan),
        _care(plan),
        estate,
        (f"Sustainable spending is {dollars(plan.sustainable_spending)} a year.", detail),
    ]


def since_last_year(plan: Headline) -> list[tuple[str, list[str]]]:
    """Return the parts of a check-up, each with its heading."""
    if not (checkup := plan.checkup):
        return []
    parts = [
        (f"What has changed since {checkup.last_year}:", checkup.changes),
        (
            "Last year's advice is taken as followed. If any of this is wrong, correct it:",
            checkup.assumed,
        ),
        ("In the household's figures:", checkup.updated),
    ]
    return [part for part in parts if part[1]]


def summary(plan: Plan) -> list[str]:
    """Return the lines for the terminal."""
    flexible = [_guardrail(plan.advice), cuts(plan)] if plan.advice.flexible else []
    bullets = [
        *this_year(plan),
        *flexible,
        *outlook(plan),
        *([tax_text.gain(plan)] if plan.withdrawals else []),
    ]
    lines = [verdict(plan), *(f"- {lead} {detail}".rstrip() for lead, detail in bullets)]
    for heading, sentences in since_last_year(plan):
        lines += ["", heading, *(f"- {one}" for one in sentences)]
    return lines
