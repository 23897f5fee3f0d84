"""Restate a household's amounts in the next year's dollars."""

from typing import TypeVar

from outlive.core.values import Section
from outlive.household.schema.care import Care
from outlive.household.schema.cash_flows import Recurring, SpendingChange
from outlive.household.schema.household import Household
from outlive.household.schema.people import Person
from outlive.household.schema.values import WithPeriod

Item = TypeVar("Item", bound=Section)
Level = TypeVar("Level", Household, SpendingChange)
Payments = TypeVar("Payments", bound=Recurring)


def scaled(amount: float, factor: float) -> float:
    """Round to whole dollars. A small amount that was written with its period stays beyond doubt."""
    return (WithPeriod if isinstance(amount, WithPeriod) else float)(round(amount * factor))


def with_amounts_scaled(item: Item, factor: float, *keys: str) -> Item:
    amounts = {key: getattr(item, key) for key in keys}
    return item.model_copy(
        update={key: scaled(one, factor) for key, one in amounts.items() if one and isinstance(one, float)}
    )


def _level(level: Level, factor: float) -> Level:
    in_dollars = ["essential"] if (level.essential or 0) > 1 else []
    return with_amounts_scaled(level, factor, "spending", *in_dollars)


def with_spending_scaled(household: Household, factor: float) -> Household:
    changes = [_level(one, factor) for one in household.spending_changes]
    return _level(household, factor).model_copy(update={"spending_changes": changes})


def _payments(item: Payments, age: int, prices: float) -> Payments:
    """A fixed rise counts from the first payment."""
    rise = 1 + (item.increase or 0) * ((item.from_age or 0) <= age)
    return with_amounts_scaled(item, prices if item.follows_prices else rise, "amount")


def _person(person: Person, prices: float) -> Person:
    changes: dict[str, Section] = {}
    if work := person.work:
        paid_in = with_amounts_scaled(work.contributions, prices, "traditional", "roth", "employer")
        changes["work"] = with_amounts_scaled(work, prices, "earnings").model_copy(
            update={"contributions": paid_in} if paid_in.model_fields_set else {}
        )
    if benefit := person.social_security:
        others = {
            key: with_amounts_scaled(record, prices, *{"pia", "receiving"} & set(type(record).model_fields))
            for key in ("survivor", "former_spouse")
            if (record := getattr(benefit, key))
        }
        own = with_amounts_scaled(benefit, prices, "pia", "receiving")
        changes["social_security"] = own.model_copy(update=others)
    return person.model_copy(update=changes)


def at_new_prices(household: Household, prices: float) -> Household:
    """The `prices` are next year's level, as a multiple of that of the household's own year."""
    changes: dict[str, object] = {
        "people": [_person(one, prices) for one in household.people],
        "windfalls": [with_amounts_scaled(one, prices, "amount") for one in household.windfalls],
    }
    for key in ("income", "expenses", "annuities_owned"):
        changes[key] = [
            _payments(one, household.ages[household.person(one.owner)], prices)
            for one in getattr(household, key)
        ]
    if isinstance(household.care, Care):
        changes["care"] = with_amounts_scaled(household.care, prices, "price")
    if household.taxes:
        changes["tax"] = with_amounts_scaled(household.taxes, prices, "conversions")
    restated = with_amounts_scaled(with_spending_scaled(household, prices), prices, "charity", "home")
    return restated.model_copy(update=changes)
