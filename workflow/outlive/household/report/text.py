"""A household's plan in words: the answer and the assumptions. The page and the terminal share them."""

from pathlib import Path

import numpy as np

from outlive.core.arrays import Array
from outlive.household.lives import state_chances
from outlive.household.plan import Plan
from outlive.household.settings import Household
from outlive.pages.words import about, asset_label, chance, dollars, listed, percent

Point = tuple[str, str]  #: a lead in bold, and its sentences


def person_name(household: Household, k: int) -> str:
    return household.people[k].name or ("you" if len(household.people) == 1 else f"person {k + 1}")


def whose_age(household: Household) -> str:
    return "Age" if len(household.people) == 1 else f"Age of {person_name(household, 0)}"


def whole_percents(weights: Array) -> Array:
    """Rounded so that they total 100."""
    rounded = np.floor(100 * weights + 1e-9).astype(int)
    rounded[np.argsort(rounded - 100 * weights, kind="stable")[: 100 - rounded.sum()]] += 1
    return rounded


def mix(assets: tuple[str, ...], weights: Array) -> str:
    shares = whole_percents(weights)
    return listed(
        f"{shares[i]}% {asset_label(assets[i])}" for i in np.argsort(-shares, kind="stable") if shares[i]
    )


def who(household: Household) -> str:
    people = []
    for person in household.people:
        described = f"a {'man' if person.sex == 'male' else 'woman'} of {person.age}"
        people.append(f"{person.name}, {described}" if person.name else described)
    return f"For {', and '.join(people)}, with {dollars(household.savings)} saved."


def verdict(plan: Plan) -> str:
    household, result = plan.model.household, plan.result
    spending, limit = dollars(household.spending), percent(household.risk)
    if not plan.meets_risk:
        remedy = (
            f"Spending {dollars(plan.sustainable_spending)} a year would."
            if plan.sustainable_spending
            else "Nor would any lower spending, given the one-off expenses and the limit."
        )
        safely = " safely" if plan.lowest_risk <= household.risk else ""
        return (
            f"No plan{safely} keeps the chance of running short within your {limit} limit at {spending} a"
            f" year. {remedy} Below is the plan that misses the least money if you spend {spending} anyway."
        )
    if result.ruin_probability > household.risk + 1e-12:
        return (
            f"Spending {spending} a year is at the edge of your {limit} limit: the plan met it when chosen,"
            " and narrowly missed it when tested."
        )
    return (
        f"You can spend {spending} a year and stay within your {limit} limit on the chance of running short."
    )


def _annuity_terms(plan: Plan) -> str:
    household, offer = plan.model.household, plan.model.offer
    terms, couple = household.annuity, len(household.people) == 2
    owner = household.person(terms.owner)
    name = person_name(household, owner)
    start = (
        f"from {f'{name}’s ' if couple else ''}age {household.people[owner].age + offer.start}"
        if offer.start
        else "starting now"
    )
    lives = f"while {name} lives" if couple else "for life"
    if offer.survivor:
        lives = (
            "while either of you lives"
            if offer.survivor == 1
            else f"{lives}, then {percent(offer.survivor)} of it to the survivor"
        )
    rise = (
        f"rising {percent(terms.increase)} a year"
        if terms.increase
        else "in fixed dollars that inflation erodes"
    )
    return f"{start}, {lives}, {'rising with prices' if terms.indexed else rise}"


def _annuity(plan: Plan) -> Point:
    offer, premium = plan.model.offer, plan.policy.premium
    price = (
        f"your quote of {offer.payout:.2%}" if offer.quoted else f"an estimated payout of {offer.payout:.2%}"
    )
    if not plan.model.household.annuity.max_share:
        return "Buy no annuity.", "You ruled one out."
    if not premium:
        aim = "leave a larger estate within your limit" if plan.meets_risk else "lower the expected shortage"
        text = f"At {price}, one would not {aim}."
        safest, safety = min(plan.frontier, key=lambda point: point[1].ruin_probability)
        if safest and safety.ruin_probability < plan.result.ruin_probability - 0.01:
            text += (
                f" If safety matters most, one of {dollars(safest)} cuts the chance of running short to "
                f"{chance(safety.ruin_probability)}, with a median estate of {about(safety.median_estate)}."
            )
        return "Buy no annuity.", text
    pays = f"At {price}, it pays {dollars(premium * offer.payout)} a year {_annuity_terms(plan)}."
    return (
        f"Put {dollars(premium)} into an annuity.",
        pays if offer.quoted else f"{pays} Get a real quote first.",
    )


def answer(plan: Plan) -> list[Point]:
    household, result = plan.model.household, plan.result
    invest: Point = "Nothing is left to invest", "after this year's spending."
    if plan.invested >= 1:
        holdings = mix(plan.model.problem.assets, plan.weights_now)
        invest = (
            f"Invest {dollars(plan.invested)} in {holdings}.",
            "That is what is left after this year's spending.",
        )
        if not plan.meets_risk:
            invest = invest[0], invest[1] + " This mix counts on luck; plan again with lower spending first."
    couple = len(household.people) == 2
    risk = (
        f"The chance of running short while {'either of you lives' if couple else 'you live'} is"
        f" {chance(result.ruin_probability)}."
    )
    depth = "No simulated lifetime ran short."
    if result.short_years and result.short_depth and result.income_left is not None:
        when = f"when {person_name(household, 0)} is or would be" if couple else "at"
        left = f"You would still have about {about(result.income_left)} a year of income."
        years = round(result.short_years)
        depth = (
            f"If it happens, it typically starts {when} {result.first_short_age}, lasts about {years} "
            f"{'year' if years == 1 else 'years'}, and leaves you {about(result.short_depth)} a year short. "
            + (left if result.income_left >= 1 else "You would have no income left.")
        )
    lower = chance(plan.results["wealth"]["lower_returns"].ruin_probability)
    depth += f" With returns {-100 * household.stress_shift:g} points a year lower, the chance is {lower}."
    points = [_annuity(plan), invest, (risk, depth)]
    points.append(
        (
            f"The median estate is {about(result.median_estate)}.",
            f"The average is {about(result.estate)}.",
        )
    )
    if plan.sustainable_spending:
        most = f"Sustainable spending is {dollars(plan.sustainable_spending)} a year."
        points.append(
            (
                most,
                (
                    "That is the most within your limit; plan again with it to see the annuity and mix it"
                    " needs."
                ),
            )
        )
    return points


def _spending(household: Household) -> str:
    text = f"{dollars(household.spending)} a year, rising with prices and taken at the start of each year."
    for change in sorted(household.spending_changes, key=lambda change: change.from_age):
        text += f" {dollars(change.spending)} from age {change.from_age}."
    for expense in household.expenses:
        text += f" {expense.name or 'One-off'}: {dollars(expense.amount)} at age {expense.age}."
    if len(household.people) == 2:
        text += f" A survivor spends {percent(household.survivor_spending)} of the yearly amount."
        text += f" Ages are those of {person_name(household, 0)}."
    return text


def _income(household: Household) -> str:
    sentences = []
    for income in household.income:
        owner = person_name(household, household.person(income.owner))
        text = f"{income.name or 'Income'}: {dollars(income.amount)} a year to {owner}"
        if income.from_age:
            text += f" from age {income.from_age}"
        if income.until_age:
            text += f" until {income.until_age}"
        text += ", rising with prices" if income.indexed else ", in fixed dollars"
        if len(household.people) == 2:
            text += f"; a survivor gets {percent(income.survivor) if income.survivor else 'none'} of it"
        sentences.append(text + ".")
    return (
        " ".join([*sentences, "Income beyond spending is saved."]) if sentences else "None but any annuity."
    )


def _annuity_assumption(plan: Plan) -> str:
    terms, offer = plan.model.household.annuity, plan.model.offer
    if not terms.max_share:
        return "None was considered."
    text = (
        f"Bought now with up to {percent(terms.max_share)} of the savings. It pays {offer.payout:.2%} of the"
        f" premium at the start of each year, {_annuity_terms(plan)}. Nothing is refunded at death. "
    )
    interest = f"{percent(terms.real_interest)} real" if terms.indexed else percent(terms.interest)
    return text + (
        "The payout is your quote."
        if offer.quoted
        else (
            f"The payout is an estimate, not a quote: from the life table at {interest} interest, less a"
            f" {percent(terms.load)} load, with buyers dying at {percent(terms.buyer_mortality)} of the"
            " population's rate."
        )
    )


def assumptions(plan: Plan) -> list[Point]:
    model = plan.model
    household, history = model.household, model.history
    real = (model.problem.growth(history.returns, history.inflation)).mean(axis=0) - 1
    returns = listed(
        f"{asset_label(name)} {value:.1%}" for name, value in zip(history.assets, real, strict=True)
    )
    shifts = household.shift if isinstance(household.shift, dict) else {"all": household.shift}
    shifted = "".join(
        f" Returns of {asset_label(name)} are shifted by {100 * by:+g} points."
        for name, by in shifts.items()
        if by
    )
    inflation = f"averaging {np.mean(history.inflation):.1%}" if history.inflation is not None else ""
    drawn = (
        f"Inflation comes from the same year, {inflation}."
        if household.inflation is None
        else f"Inflation is fixed at {percent(household.inflation)}."
    )
    bounds = [
        f"{asset_label(name)} {percent(low)} to {percent(high)}"
        for name, (low, high) in household.bounds.items()
    ]
    tables = dict.fromkeys(
        Path((person.mortality or household.mortality).file).name for person in household.people
    )
    health = "".join(
        f" Mortality for {person_name(household, k)} is {person.health:g} times the table's."
        for k, person in enumerate(household.people)
        if person.health != 1
    )
    expected = state_chances(model.problem.transition)[1:].sum() + 0.5
    last = "Deaths are independent, and the longer life" if len(household.people) == 2 else "Your life"
    unusual = [remark for remark in model.remarks if Path(remark.partition(":")[0]).name != "us_1928.csv"]
    return [
        (
            "Dollars",
            (
                "Amounts are in today's dollars. Only payments marked as fixed, or as rising by a set rate,"
                " are in the dollars of their day."
            ),
        ),
        ("Spending", _spending(household)),
        ("Income", _income(household)),
        ("Annuity", _annuity_assumption(plan)),
        (
            "Life",
            (
                f"The life table {listed(tables)}, to its last age, with no future gains in"
                f" longevity.{health} {last} is expected to last {expected:.0f} more years."
            ),
        ),
        (
            "Markets",
            (
                f"Each year is drawn at random from {history.years[0]}–{history.years[-1]}"
                f" ({history.source}). {drawn}{shifted} Average yearly returns after inflation and fees:"
                f" {returns}."
            ),
        ),
        (
            "Fees and bounds",
            f"Fees are {percent(household.fees)} of the portfolio a year, taken after its return. Trading is"
            " free. "
            + (f"Bounds: {listed(bounds)}." if bounds else "Any asset may be 0% to 100% of the portfolio."),
        ),
        (
            "Method",
            (
                f"The plan was chosen on {household.paths:,} simulated lifetimes, with a margin for chance."
                f" Every figure here comes from {2 * household.paths:,} others (seed {plan.seed}). Sampling"
                f" error on the chance of running short is about {200 * plan.result.ruin_probability_se:.1f}"
                " points either way. The estate is what is left at the end of the year of the last death."
            ),
        ),
        *([("How your files were read", "; ".join(unusual) + ".")] if unusual else []),
    ]
