"""Carry a choice over to a household whose figures have changed, without a search."""

from outlive.household.model.build import Model
from outlive.household.optimize.after_tax import paying_accounts
from outlive.household.optimize.premiums import premiums
from outlive.household.optimize.strategy import Choice
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST


def nearest_choice(model: Model, choice: Choice) -> Choice:
    """Return the nearest claiming ages and premium that are open to this household."""
    claims, options = model.usual_claims, model.entitlements.options
    if len(choice.claims) == len(options):
        claims = tuple(
            min(ages, key=last.distance) for ages, last in zip(options, choice.claims, strict=True)
        )
    plain = Choice(claims, choice.penalty_level, rule=choice.rule if model.household.taxes else TAXABLE_FIRST)
    if not choice.premium or choice.offer >= len(model.offers):
        return plain
    sizes, accounts = premiums(model, choice.offer), paying_accounts(model, choice.offer)
    if not sizes.sums:
        return plain
    account = choice.account if choice.account in accounts else accounts[0]
    return plain._replace(
        offer=choice.offer, premium=sizes.sums[sizes.nearest(choice.premium)], account=account
    )
