"""Figures that are possible but more likely a slip: thousands for dollars, a month for a year."""

from collections.abc import Iterator
from typing import NamedTuple

from outlive.core.errors import InputError
from outlive.household.market import stated_means
from outlive.household.model import Model


class Doubt(NamedTuple):
    key: str  #: what `confirmed` must list to let it pass
    grave: bool  #: whether to stop and ask, or only to warn
    text: str


def question(model: Model) -> list[str]:
    """Stop at a grave doubt that the household has not confirmed; return the others as warnings."""
    doubts = list(_doubts(model))
    for doubt in doubts:
        if doubt.grave and doubt.key not in model.household.confirmed:
            raise InputError(
                f"{doubt.key}: {doubt.text} Correct it, or add `confirmed: [{doubt.key}]` if it is right"
            )
    return [doubt.text for doubt in doubts if doubt.grave or doubt.key not in model.household.confirmed]


def _doubts(model: Model) -> Iterator[Doubt]:
    household, offer, problem = model.household, model.offer, model.problem
    savings, spending = household.savings, household.spending
    if 0 < savings < 5000:
        yield Doubt(
            "savings", savings < 2000, f"Savings of ${savings:,g} are very small. Is that in thousands?"
        )
    for amount in (spending, *(change.spending for change in household.spending_changes)):
        if 0 < amount < 12_000:
            yield Doubt(
                "spending",
                amount < 500,
                f"Spending of ${amount:,g} a year is very low. Is that in thousands, or a month's?",
            )
    for expense in household.expenses:
        if 0 < expense.amount < 500:
            yield Doubt(
                "spending", True, f"An expense of ${expense.amount:,g} is very small. Is that in thousands?"
            )
    if spending > savings:
        uncovered = spending - (problem.income + problem.level_income)[:, 0].max()
        yield Doubt(
            "spending",
            uncovered > savings,
            f"Spending of ${spending:,.0f} a year is more than all the savings, ${savings:,.0f}.",
        )
    yield from _income_doubts(model)
    yield from _market_doubts(model)
    if offer.quoted and not 0.7 < offer.payout / offer.estimate < 1.35:
        yield Doubt(
            "annuity",
            not 0.3 < offer.payout / offer.estimate < 2.2,
            f"The annuity's payout of {offer.payout:.2%} a year is far from the {offer.estimate:.1%} that the"
            " life table suggests for these terms.",
        )
    if household.fees > 0.02:
        yield Doubt("fees", household.fees > 0.04, f"Fees of {household.fees:.1%} a year are very high.")
    if household.risk > 0.3:
        yield Doubt(
            "risk",
            household.risk > 0.6,
            f"A {household.risk:.0%} chance of running short is very high to accept.",
        )


def _income_doubts(model: Model) -> Iterator[Doubt]:
    household = model.household
    for income in household.income:
        name = f"The income of ${income.amount:,.10g} a year"
        if 0 < income.amount < 4500:
            yield Doubt(
                "income", income.amount < 300, f"{name} is very small. Is that in thousands, or a month's?"
            )
        if "indexed" not in income.model_fields_set:
            yield Doubt(
                "income", False, f"{name} is taken to rise with prices. Set `indexed: false` if it does not."
            )
        if income.owner is None and len(household.people) == 2:
            yield Doubt(
                "income", False, f"{name} is taken to be the first person's. Set `owner` if it is not."
            )


def _market_doubts(model: Model) -> Iterator[Doubt]:
    stated, _ = stated_means(model.household, model.outlook)
    for asset, stock in zip(model.problem.assets, model.future.stocks, strict=True):
        rate, high = stated.get(asset.casefold(), 0.0), 0.08 if stock else 0.04
        if rate > high:
            yield Doubt(
                "market",
                rate > high + 0.015,
                f"A return of {rate:.1%} a year after inflation is very high for {asset}. Is that before"
                " inflation?",
            )
    names = {asset.casefold() for asset in model.problem.assets}
    if (unknown := set(stated) - names) and (unstated := names - set(stated)):
        yield Doubt(
            "market",
            True,
            f"The market file names {min(unknown)}, which the history lacks, and leaves {min(unstated)} at"
            " its historical return. Is a name misspelt?",
        )
    contract, inflation = model.offer.contract, model.future.means[-1]
    estimated = contract.terms.max_share and not model.offer.quoted
    if estimated and not contract.terms.indexed and not 0 <= contract.interest - inflation <= 0.045:
        yield Doubt(
            "market",
            False,
            f"The annuity is priced at {contract.interest:.1%} interest, which does not fit inflation of"
            f" {inflation:.1%}. Give a quote, or set `annuity_yield` under `market`.",
        )
    most = dict(zip(model.problem.assets, model.bounds[1], strict=True))
    if most.get("baa_corp") and "baa_corp" not in stated:
        yield Doubt(
            "market",
            False,
            "Corporate bonds earn their history here, which leaves out defaults and downgrades. State"
            " their return under `market`, or rule them out with `bounds`.",
        )
