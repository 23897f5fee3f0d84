"""A household's answer in words. The page and the terminal share it."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.plan import Plan
from outlive.household.settings import Household
from outlive.household.sureness import Stress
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
            f" year. {remedy} Below is the least bad plan if you spend {spending} anyway."
        )
    if result.ruin_probability > household.risk + 1e-12:
        return (
            f"Spending {spending} a year is at the edge of your {limit} limit: the plan met it when chosen,"
            " and narrowly missed it when tested."
        )
    return (
        f"You can spend {spending} a year and stay within your {limit} limit on the chance of running short."
    )


def annuity_terms(plan: Plan) -> str:
    household, contract = plan.model.household, plan.model.offer.contract
    terms, couple = household.annuity, len(household.people) == 2
    owner = household.person(terms.owner)
    name = person_name(household, owner)
    start = (
        f"from {f'{name}’s ' if couple else ''}age {household.people[owner].age + contract.start}"
        if contract.start
        else "starting now"
    )
    lives = f"while {name} lives" if couple else "for life"
    if contract.survivor:
        lives = (
            "while either of you lives"
            if contract.survivor == 1
            else f"{lives}, then {percent(contract.survivor)} of it to the survivor"
        )
    rise = (
        f"rising {percent(terms.increase)} a year"
        if terms.increase
        else "in fixed dollars that inflation erodes"
    )
    return f"{start}, {lives}, {'rising with prices' if terms.indexed else rise}"


def _annuity(plan: Plan) -> Point:
    offer, premium, flip = plan.model.offer, plan.policy.premium, plan.flip_payout
    price = (
        f"your quote of {offer.payout:.2%}" if offer.quoted else f"an estimated payout of {offer.payout:.2%}"
    )
    if not plan.model.household.annuity.max_share:
        return "Buy no annuity.", "You ruled one out."
    if premium:
        sentences = [f"At {price}, it pays {dollars(premium * offer.payout)} a year {annuity_terms(plan)}."]
        if flip:
            sentences.append(f"Below a payout of about {flip:.1%}, buy none.")
        if not plan.meets_risk:
            sentences.append("An annuity cannot be undone, so plan again with lower spending before you buy.")
        elif not offer.quoted:
            sentences.append("Get a real quote first.")
        return f"Put {dollars(premium)} into an annuity.", " ".join(sentences)
    aim = "leave a clearly larger estate within your limit"
    if not plan.meets_risk:
        aim = "make a shortage smaller without making it likelier"
    sentences = [f"At {price}, one would not {aim}."]
    if flip:
        sentences.append(f"It would from a payout of about {flip:.1%}.")
    safest, safety = min(plan.frontier, key=lambda point: point[1].ruin_probability)
    if safest and safety.ruin_probability < plan.result.ruin_probability - 0.01:
        sentences.append(
            f"If safety matters most, one of {dollars(safest)} cuts the chance of running short to"
            f" {chance(safety.ruin_probability)}, with a median estate of {about(safety.median_estate)}."
        )
    return "Buy no annuity.", " ".join(sentences)


def stress_text(plan: Plan, stress: Stress) -> str:
    """A clause that can follow "if"."""
    points = f"{100 * abs(stress.size):g} {'point' if abs(stress.size) == 0.01 else 'points'} a year"
    you = "you each" if len(plan.model.lives) == 2 else "you"
    return {
        "stocks": f"stocks earn {points} less",
        "real_yields": f"real yields are {points} lower",
        "inflation": f"inflation is {points} higher",
        "lifespans": f"{you} can expect to live {stress.size:.1f} years longer",
    }[stress.name]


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
    worst = max(plan.stresses, key=lambda stress: stress.result.ruin_probability)
    if worst.result.ruin_probability > result.ruin_probability:
        depth += f" If {stress_text(plan, worst)}, the chance is {chance(worst.result.ruin_probability)}."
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
