"""Make everyone a year older, and take out of the household what is then in the past."""

from outlive.household.checkup.news import Notes
from outlive.household.model.claimants import Claimant
from outlive.household.report.phrases import capital, person_name
from outlive.household.schema.cash_flows import Expense, Recurring
from outlive.household.schema.household import Household
from outlive.household.schema.people import Person
from outlive.household.schema.social_security import SocialSecurity
from outlive.household.schema.values import years_of
from outlive.pages.words import dollars


def _benefit(benefit: SocialSecurity, last: Claimant) -> SocialSecurity:
    changes: dict[str, object] = {}
    if record := last.benefit.record:
        pay = float(last.pay[0])
        earnings = {year: round(pay if one is None else one) for year, one in record.by_year.items()}
        earnings[last.year] = max(earnings.get(last.year, 0), round(pay))
        changes = {"statement": None, "earnings": earnings}
    if benefit.receiving is not None and benefit.claimed is None and -last.birth < last.full_age:
        # Without it, the age at the claim would be taken to be today's, and so would creep up.
        changes["claimed"] = last.person.age if last.person.receives_as_survivor else years_of(last.claimed)
    if former := benefit.former_spouse:
        changes["former_spouse"] = former.model_copy(update={"age": former.age + 1})
    return benefit.model_copy(update=changes)


def _person(household: Household, k: int, last: Claimant | None, notes: Notes) -> Person:
    person = household.people[k]
    changes: dict[str, object] = {"age": person.age + 1}
    if person.work and person.work.until_age == person.age + 1:
        changes["work"] = None
        notes.assumed.append(capital(f"{person_name(household, k)} stopped working, as planned."))
    if person.social_security and last:
        changes["social_security"] = _benefit(person.social_security, last)
    return person.model_copy(update=changes)


def _is_past(item: Recurring, household: Household) -> bool:
    end = item.age + 1 if isinstance(item, Expense) and item.age is not None else item.until_age
    return end is not None and end <= household.ages[household.person(item.owner)]


def _with_spending_of_the_age(household: Household, notes: Notes) -> Household:
    """A change in spending whose age has come is now the spending itself."""
    spending, essential = household.spending, household.essential
    due = [one for one in household.spending_changes if one.from_age <= household.ages[0]]
    for change in sorted(due, key=lambda one: one.from_age):
        spending, essential = change.spending, essential if change.essential is None else change.essential
    if not due:
        return household
    notes.updated.append(f"The spending that you want changes to {dollars(spending)} a year, as planned.")
    later = [one for one in household.spending_changes if one not in due]
    return household.model_copy(
        update={"spending": spending, "essential": min(essential, spending), "spending_changes": later}
    )


def a_year_older(household: Household, claimants: list[Claimant | None], notes: Notes) -> Household:
    """The `claimants` are the same people's, from last year's model."""
    people = [_person(household, k, one, notes) for k, one in enumerate(claimants)]
    older = household.model_copy(update={"year": household.year + 1, "people": people})
    changes: dict[str, object] = {"windfalls": [one for one in older.windfalls if one.age >= older.ages[0]]}
    for one in older.windfalls:
        if one.age < older.ages[0]:
            notes.assumed.append(f"{one.name or 'A windfall'} has come, and is part of today's savings.")
    for key, what in (("income", "An income"), ("expenses", "An expense"), ("annuities_owned", "An annuity")):
        items = getattr(older, key)
        changes[key] = [one for one in items if not _is_past(one, older)]
        notes.updated += [f"{one.name or what} is now in the past." for one in items if _is_past(one, older)]
    if (tax := older.taxes) and tax.convert_until is not None and tax.convert_until <= older.ages[0]:
        changes["tax"] = tax.model_copy(update={"conversions": "none", "convert_until": None})
        notes.updated.append("Your set conversions to Roth have ended.")
    return _with_spending_of_the_age(older.model_copy(update=changes), notes)
