"""People, mixes and annuities in a household's own words."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.evaluate.sensitivity import StressTest
from outlive.household.law.figures import law
from outlive.household.model.build import Model
from outlive.household.model.offers import Offer
from outlive.household.schema.household import Household
from outlive.pages.words import asset_label, listed, percent

Point = tuple[str, str]  #: a lead in bold, and its sentences


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def person_name(household: Household, k: int) -> str:
    person, people = household.people[k], household.people
    if person.name or len(people) == 1:
        return person.name or "you"
    if people[0].sex != people[1].sex:
        return "the man" if person.sex == "male" else "the woman"
    return "the first of you" if k == 0 else "the second of you"


def at_age(household: Household, age: float, k: int = 0) -> str:
    return f"at {age:g}" if len(household.people) == 1 else f"when {person_name(household, k)} is {age:g}"


def whose_age(household: Household) -> str:
    return "Age" if len(household.people) == 1 else f"Age of {person_name(household, 0)}"


def who(household: Household) -> str:
    people = []
    for person in household.people:
        described = f"a {'man' if person.sex == 'male' else 'woman'} of {person.age}"
        people.append(f"{person.name}, {described}" if person.name else described)
    return ", and ".join(people)


def rounded_weights(weights: Array, parts: int) -> Array:
    """To whole numbers of 1/parts, which still total 1."""
    counts = np.floor(parts * weights + 1e-9)
    counts[np.argsort(counts - parts * weights, kind="stable")[: parts - int(counts.sum())]] += 1
    return counts / parts


def mix(model: Model, weights: Array, step: int = 5) -> str:
    """In steps of so many points, or of one where those would break a limit."""
    shares = rounded_weights(weights, 100 // step)
    if not model.limits.allow(shares):
        shares = rounded_weights(weights, 100)
    order = np.argsort(-shares - model.limits.stocks, kind="stable")
    return listed(f"{shares[i]:.0%} {asset_label(model.assets[i])}" for i in order if shares[i])


def annuity_terms(household: Household, offer: Offer) -> str:
    contract, terms = offer.contract, offer.contract.terms
    name = person_name(household, contract.owner)
    start = "starting then" if contract.purchase else "starting now"
    if contract.start > contract.purchase:
        start = (
            "starting"
            f" {at_age(household, household.people[contract.owner].age + contract.start, contract.owner)}"
        )
    lives = f"while {name} lives" if contract.people == 2 else "for life"
    if contract.survivor == 1:
        lives = "while either of you lives"
    elif contract.survivor:
        lives = f"{lives}, then {percent(contract.survivor)} of it to the survivor"
    rise = (
        f"rising {percent(terms.increase)} a year"
        if terms.increase
        else "in fixed dollars that inflation erodes"
    )
    return f"{start}, {lives}, {'rising with prices' if terms.indexed else rise}"


def annuity_label(household: Household, offer: Offer) -> str:
    contract, terms = offer.contract, offer.contract.terms
    age = household.people[contract.owner].age
    parts = ["Indexed" if terms.indexed else "Level"]
    if terms.increase:
        parts = [f"Rising {percent(terms.increase)}"]
    if contract.purchase:
        parts.append(f"bought at {age + contract.purchase}")
    if contract.start > contract.purchase:
        parts.append(f"deferred to {age + contract.start}")
    if contract.people == 2 and contract.survivor < 1:
        parts.append(f"{percent(contract.survivor)} to the survivor" if contract.survivor else "one life")
    if terms.guaranteed_years or terms.cash_refund:
        parts.append("with a refund" if terms.cash_refund else f"{terms.guaranteed_years} years certain")
    return f"{terms.name} ({', '.join(parts).lower()})" if terms.name else ", ".join(parts)


def stress_text(household: Household, stress: StressTest) -> str:
    """A clause that can follow "if"."""
    points = f"{100 * abs(stress.size):g} {'point' if abs(stress.size) == 0.01 else 'points'} a year"
    you = "you each" if len(household.people) == 2 else "you"
    cut_from = max(law().social_security.trust_fund_cut_from, household.year)
    return {
        "stocks": f"stocks earn {points} less",
        "real_yields": f"real yields are {points} lower",
        "inflation": f"inflation is {points} higher",
        "lifespans": f"{you} can expect to live {stress.size:.1f} years longer",
        "social_security": f"Social Security is cut by {percent(-stress.size)} from {cut_from}",
    }[stress.name]


def years(count: float) -> str:
    return "1 year" if round(count) <= 1 else f"{round(count)} years"
