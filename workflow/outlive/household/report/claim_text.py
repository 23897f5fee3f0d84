"""When to claim Social Security, in words."""

import calendar

import numpy as np

from outlive.household.report.phrases import Bullet, capital, only_if, person_name
from outlive.household.result import Claim, Headline
from outlive.household.schema.household import Household
from outlive.pages.words import about, dollars, listed

FIRST_AGES = 60, 62  #: Someone who has one of these ages on December 31 may not be able to claim yet.
LAST_GAIN = 70


def age_in_words(age: float) -> str:
    years, months = divmod(round(12 * age), 12)
    return f"{years}" + only_if(months, f" and {months} month{only_if(months > 1, 's')}")


def month_name(household: Household, month: int) -> str:
    return f"{calendar.month_name[month % 12 + 1]} {household.year + month // 12}"


def _benefit(household: Household, claim: Claim) -> str:
    benefit = household.people[claim.person].social_security
    if claim.kind == "own":
        return "your own Social Security" if benefit and benefit.survivor else "Social Security"
    return "the survivor's benefit" if claim.kind == "survivor" else "the spouse's benefit"


def _when(household: Household, claim: Claim) -> tuple[str, list[str]]:
    """Return the time of the claim, and any sentences on how to apply."""
    age, person = age_in_words(claim.age), household.people[claim.person]
    first_age = not person.born and claim.age in FIRST_AGES
    month = (
        "the first month that you are 62 throughout" if claim.age == 62 else f"the month that you turn {age}"
    )
    if claim.month <= 0:
        backdate = ["Waiting gains nothing more. Ask to have it backdated by six months."]
        if first_age:
            return f"at {age}, which is this year", [
                f"Ask for it to start in {month}, or now if that has passed."
            ]
        return "now, if you have not done so yet", backdate if claim.age > LAST_GAIN else []
    if not person.born:
        exact = claim.kind == "spousal" or claim.age % 1
        how = [] if exact else [f"Ask for it to start in {month}."]
        return f"at {age}, in {household.year + claim.month // 12}", how
    passed = only_if(claim.month < 12, ", or now if that month has passed")
    how = [f"Apply up to four months ahead{passed}."]
    return f"at {age}, to start in {month_name(household, claim.month)}", how


def _amount(household: Household, claim: Claim, follows_another: bool) -> list[str]:
    paid = claim.amounts
    sentence = f"{'You then get' if follows_another else 'It pays'} about {about(paid[0])} a year"
    if about(paid[-1]) != about(paid[0]):
        settled = max(claim.month, 0) + np.flatnonzero(~np.isclose(paid, paid[-1]))[-1] + 1
        sentence += f" at first, and {about(paid[-1])} from {household.year + settled // 12}"
    withheld = f"Because of pay from work, about {about(claim.withheld)} of that is withheld over the years."
    return [f"{sentence}.", *([withheld] if claim.withheld >= 1 else [])]


def _claim(plan: Headline, claim: Claim) -> Bullet:
    household = plan.household
    when, how = _when(household, claim)
    earlier = [one for one in plan.advice.claims if one.person == claim.person and one.month < claim.month]
    sentences = _amount(household, claim, bool(earlier))
    if claim.kind == "spousal":
        spouse = f"{person_name(household, 1 - claim.person)} has claimed" if household.couple else ""
        sentences.append(f"It cannot start before {spouse or 'your former spouse is 62'}.")
    if claim.kind == "survivor" and any(
        one.person == claim.person and one.month > max(claim.month, 0) for one in plan.advice.claims
    ):
        sentences.append("Tell Social Security that you are not claiming your own benefit yet.")
    given = ["That is the age that you gave."] if claim.month > 0 and not claim.chosen else []
    verb = f"{capital(person_name(household, claim.person))}: claim" if household.couple else "Claim"
    return f"{verb} {_benefit(household, claim)} {when}.", " ".join([*sentences, *how, *given])


def this_year(plan: Headline) -> list[Bullet]:
    return [_claim(plan, claim) for claim in plan.advice.claims if not claim.receiving]


def ages_in_words(household: Household, claims: list[Claim]) -> str:
    """Name the claims that are still to be made, briefly."""
    parts = []
    for claim in claims:
        benefit = household.people[claim.person].social_security
        which = only_if(benefit and benefit.survivor, "survivor's " if claim.kind == "survivor" else "own ")
        who = only_if(household.couple, f"{person_name(household, claim.person)} ")
        parts += [] if claim.receiving else [f"{who}{which}at {age_in_words(claim.age)}"]
    return capital(listed(parts)) if parts else "–"


def assumed(plan: Headline, k: int) -> str:
    """Say what the plan took a person's rights to be."""
    person, name, pia = plan.household.people[k], person_name(plan.household, k), plan.setting.pia[k]
    benefit, sentences = person.social_security, []
    assert benefit is not None and pia is not None
    if benefit.receiving is not None:
        sentences.append(f"Social Security pays {name} {dollars(benefit.receiving)} a year now.")
    elif benefit.record:
        years = [year for year, pay in benefit.record.by_year.items() if pay is not None]
        span = f" of {min(years)}–{max(years)}" if years else ""
        sentences.append(
            f"With the earnings{span} and any work still planned, Social Security pays {name} ${pia:,.2f} a"
            " month if it is claimed at full retirement age."
        )
    else:
        at_full_age = f"{dollars(12 * pia)} a year if it is claimed at full retirement age"
        sentences.append(f"Social Security pays {name} {at_full_age}.")
    if benefit.started and isinstance(benefit.claim, int | float):
        sentences.append(f"It was claimed at {age_in_words(benefit.claim)}.")
    if (late := benefit.survivor) and late.receiving is not None:
        sentences.append(f"A survivor's benefit pays {dollars(late.receiving)} a year now.")
    elif late and late.pia is not None:
        claimed = f"claimed at {age_in_words(late.claimed)}" if late.claimed else "had not claimed"
        sentences.append(f"A late spouse, who {claimed}, was due {dollars(late.pia)} a year at full age.")
        if late.started and isinstance(late.claim, int | float):
            sentences.append(f"The survivor's benefit was claimed at {age_in_words(late.claim)}.")
    if former := benefit.former_spouse:
        sentences.append(
            f"A former spouse of {former.age} is due {dollars(former.pia)} a year at full age. The marriage"
            " is taken to have lasted ten years, and to have ended at least two years ago. Their death would"
            " raise the benefit, which is not counted."
        )
    if not person.born and benefit.receiving is None:
        sentences.append(f"With no date of birth for {name}, each age is taken to start in January.")
    return " ".join(sentences)
