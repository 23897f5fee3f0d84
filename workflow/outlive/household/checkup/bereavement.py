"""Turn a couple's household into that of the survivor, as the plan itself does after a death."""

from typing import TypeVar

from outlive.core import limits
from outlive.core.values import Section
from outlive.household.checkup.annuities import with_terms
from outlive.household.checkup.news import Notes
from outlive.household.checkup.prices import scaled, with_spending_scaled
from outlive.household.model.build import Model
from outlive.household.report.phrases import capital, person_name
from outlive.household.schema.annuity import AnnuityTerms, OwnedAnnuity
from outlive.household.schema.cash_flows import Income
from outlive.household.schema.household import Household
from outlive.household.schema.people import Person
from outlive.household.schema.social_security import LateSpouse, SocialSecurity
from outlive.household.schema.values import WithPeriod, years_of
from outlive.pages.words import dollars, percent

Item = TypeVar("Item", bound=Section)
Payments = TypeVar("Payments", Income, OwnedAnnuity)
AGE_KEYS = "age", "from_age", "until_age", "buy_at", "convert_until"
OLDEST_DEATH = 99  #: A late spouse's record takes no later age, and none would change the benefit.


def _as_the_survivors(item: Item, household: Household, survivor: int) -> Item:
    """Restate the item's ages, which were those of its owner or of the first person."""
    shift = household.ages[survivor] - household.ages[household.person(getattr(item, "owner", None))]
    changes: dict[str, int | None] = {"owner": None} if hasattr(item, "owner") else {}
    for key in AGE_KEYS:
        if (age := getattr(item, key, None)) is not None:
            changes[key] = min(max(age + shift, 0), limits.OLDEST_AGE)
    return item.model_copy(update=changes)


def _what_goes_on(items: list[Payments], household: Household, survivor: int, notes: Notes) -> list[Payments]:
    kept = []
    for item in items:
        share = 1.0 if household.person(item.owner) == survivor else item.survivor
        changes: dict[str, object] = {"amount": WithPeriod(scaled(item.amount, share)), "survivor": None}
        if isinstance(item, Income) and household.kind_of(item) == "social_security":
            changes["kind"] = "social_security"  # Its name may have said so only with the deceased's own.
        if isinstance(item, OwnedAnnuity) and item.premium:
            changes["premium"] = scaled(item.premium, share)
        if share < 1:
            fate = f"goes on at {percent(share)}" if share else "has ended"
            notes.updated.append(f"{item.label} of {dollars(item.amount)} a year {fate}.")
        if share:
            kept.append(_as_the_survivors(item, household, survivor).model_copy(update=changes))
    return kept


def _widowed(household: Household, model: Model, deceased: int, notes: Notes) -> Person:
    """Give the survivor the late spouse's record."""
    person, late = household.people[1 - deceased], household.people[deceased]
    claimant, record = model.entitlements.claimants[deceased], late.social_security
    if not (claimant and record and claimant.pia[1]):
        return person
    if person.social_security and person.social_security.survivor:
        notes.assumed.append("The record of an earlier late spouse is still the one that pays the most.")
        return person
    claimed = years_of(claimant.claimed) if claimant.receiving else record.claim if record.started else None
    keys = {
        "pia": f"{round(12 * claimant.pia[1])}/year",
        "claimed": claimed,
        "died_at": None if claimed else min(late.age, OLDEST_DEATH),
        "born": late.birthday(household.year).isoformat(),
    }
    notes.assumed.append("No survivor's benefit has been claimed yet.")
    benefit = person.social_security or SocialSecurity.model_construct()
    survivor = LateSpouse.model_validate(keys)
    return person.model_copy(update={"social_security": benefit.model_copy(update={"survivor": survivor})})


def _for_one_life(terms: AnnuityTerms, household: Household, survivor: int) -> AnnuityTerms:
    stands = terms.joint is False and household.person(terms.owner) == survivor
    changes = {"joint": None, "survivor": None, "payout": terms.payout if stands else None}
    return _as_the_survivors(terms, household, survivor).model_copy(update=changes)


def after_a_death(household: Household, model: Model, deceased: int, notes: Notes) -> Household:
    survivor = 1 - deceased
    notes.updated.append(
        f"{capital(person_name(household, deceased))} has died. The survivor inherits every account, and"
        f" spends {percent(household.survivor_spending)} of what the couple did."
    )
    changes: dict[str, object] = {
        "people": [_widowed(household, model, deceased, notes)],
        "income": _what_goes_on(household.income, household, survivor, notes),
        "annuities_owned": _what_goes_on(household.annuities_owned, household, survivor, notes),
        "expenses": [
            _as_the_survivors(one, household, survivor)
            for one in household.expenses
            if one.owner is None or household.person(one.owner) == survivor
        ],
    }
    for key in ("spending_changes", "windfalls"):
        changes[key] = [_as_the_survivors(one, household, survivor) for one in getattr(household, key)]
    for key in ("tax", "health_insurance"):
        if isinstance(section := getattr(household, key), Section) and key in household.model_fields_set:
            changes[key] = _as_the_survivors(section, household, survivor)
    terms = [_for_one_life(one, household, survivor) for one in household.annuities]
    alone = with_terms(household, terms).model_copy(update=changes)
    return with_spending_scaled(alone, household.survivor_spending)
