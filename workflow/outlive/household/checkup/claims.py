"""Record the claims of Social Security that were made last year."""

from typing import Literal, TypeVar

from outlive.core.errors import error_at
from outlive.household.checkup.last_plan import LastPlan
from outlive.household.checkup.news import News, Notes, person_named
from outlive.household.law.social_security import LATEST_CLAIM
from outlive.household.model.build import Model
from outlive.household.model.claimants import Claimant
from outlive.household.report.claim_text import age_in_words
from outlive.household.report.phrases import capital, person_name
from outlive.household.schema.household import Household
from outlive.household.schema.people import Person
from outlive.household.schema.social_security import LateSpouse, SocialSecurity

Record = TypeVar("Record", SocialSecurity, LateSpouse)
Told = float | Literal["no"] | None


def _settled(record: Record, one: Claimant, advised: float | None, told: Told, key: str) -> Record:
    """Mark the claim as made, if the household says so or if the advised month has passed."""

    def year_of(age: float) -> int:
        """Count from last year's plan."""
        return (one.birth + round(12 * age)) // 12

    if record.receiving is not None:
        if told is not None:
            raise error_at((key,), "last year's plan had this benefit as being paid already. Remove this")
        return record
    if told == "no":
        passed = isinstance(record.claim, int | float) and year_of(record.claim) <= 0
        return (
            record.model_copy(update={"claim": None, "started": None}) if passed or record.started else record
        )
    if told is not None and year_of(told) > 1:
        raise error_at((key,), f"the age of {age_in_words(told)} is still to come. Give the age at the claim")
    if told is None and (record.started or advised is None or year_of(advised) > 0):
        return record
    return record.model_copy(update={"claim": min(told or advised or 0, LATEST_CLAIM), "started": True})


def _note(notes: Notes, who: str, what: str, before: Record, after: Record, told: Told) -> None:
    if told == "no":
        notes.updated.append(capital(f"{who} did not claim {what}."))
    elif isinstance(after.claim, int | float) and (told is not None or after.started != before.started):
        claimed = capital(f"{who} claimed {what} at {age_in_words(after.claim)}")
        if told is None:
            notes.assumed.append(f"{claimed}, as planned.")
        else:
            notes.updated.append(f"{claimed}.")


def with_claims(household: Household, last: LastPlan, model: Model, news: News, notes: Notes) -> Household:
    own = {person_named(household, name, "claimed"): age for name, age in news.claimed.items()}
    widowed = {
        person_named(household, name, "survivor_claimed"): age for name, age in news.survivor_claimed.items()
    }
    people: list[Person] = []
    for k, (person, one) in enumerate(zip(household.people, model.entitlements.claimants, strict=True)):
        who = person_name(household, k)
        if k in widowed and not (one and one.benefit.survivor):
            raise error_at(
                ("survivor_claimed",), f"last year's plan has no late spouse for {who}. Remove this"
            )
        if one is None:
            if k in own:
                raise error_at(
                    ("claimed",), f"last year's plan has no `social_security` for {who}. Remove this"
                )
            people.append(person)
            continue
        benefit = _settled(one.benefit, one, last.advice.claim_ages[k], own.get(k), "claimed")
        _note(notes, who, "Social Security", one.benefit, benefit, own.get(k))
        if late := benefit.survivor:
            advised = last.advice.survivor_claim_ages[k] if last.advice.survivor_claim_ages else None
            settled = _settled(late, one, advised, widowed.get(k), "survivor_claimed")
            _note(notes, who, "the survivor's benefit", late, settled, widowed.get(k))
            benefit = benefit.model_copy(update={"survivor": settled})
        people.append(person.model_copy(update={"social_security": benefit}))
    return household.model_copy(update={"people": people})
