"""Figures that are possible but more likely a slip: thousands for dollars, a month for a year."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from outlive.core.errors import Key, SettingError
from outlive.household.law.figures import law
from outlive.household.model.build import Model
from outlive.household.model.market import stated_means
from outlive.household.schema.cash_flows import SpendingChange
from outlive.household.schema.household import Household
from outlive.inputs import plausibility
from outlive.pages.words import asset_label

ONE_OFF = re.compile(r"inherit|bequest|windfall|lump|\bsale\b|\bsell|downsiz|proceeds|severance", re.I)


class Doubt(NamedTuple):
    key: str  #: what `confirmed` must list to let it pass
    grave: bool  #: whether to stop and ask, or only to warn
    text: str
    at: Key = ()  #: the figure in doubt, if that is not the `key`


def question(model: Model) -> list[str]:
    """Stop at a grave doubt that the household has not confirmed; return the others as warnings."""
    confirmed = model.household.confirmed
    about_the_data = plausibility.warnings_among(model.remarks)
    doubts = list(_doubts(model))
    for doubt in doubts:
        if doubt.grave and doubt.key not in confirmed:
            message = (
                f"{doubt.key}: {doubt.text} Correct it, or add `confirmed: [{doubt.key}]` if it is right"
            )
            raise SettingError(message, doubt.at or (doubt.key,), doubt.text, confirm=doubt.key)
    history = model.history
    if model.ladder:
        history = replace(history, assets=history.assets[:-1], returns=history.returns[:, :-1])
    if model.household.inflation is not None and history.inflation is not None:  # it has its own question
        history = replace(history, inflation=history.inflation.clip(max=0.1))
    about_the_data += plausibility.question(history, "history" in confirmed)
    return about_the_data + [doubt.text for doubt in doubts if doubt.grave or doubt.key not in confirmed]


def _doubts(model: Model) -> Iterator[Doubt]:
    household = model.household
    yield from _amount_doubts(model)
    yield from _tax_doubts(household)
    yield from _income_doubts(model)
    yield from _social_security_doubts(household)
    yield from _market_doubts(model)
    yield from _quote_doubts(model)
    yield from _timing_doubts(household)
    yield from _rate_doubts(household)


def _amount_doubts(model: Model) -> Iterator[Doubt]:
    household = model.household
    savings, spending = household.total_savings, household.spending
    if 0 < savings < 5000:
        yield Doubt(
            "savings", savings < 2000, f"Savings of ${savings:,g} are very small. Is that in thousands?"
        )
    levels: list[Household | SpendingChange] = [household, *household.spending_changes]
    for level in levels:
        if 0 < (amount := level.spending) < 12_000:
            yield Doubt(
                "spending",
                amount < 500,
                f"Spending of ${amount:,g} a year is very low. Is that in thousands, or a month's?",
                (*household.key_of(level), "spending"),
            )
    for expense in household.expenses:
        if 0 < expense.amount < 500:
            yield Doubt(
                "spending",
                True,
                f"An expense of ${expense.amount:,g} is very small. Is that in thousands?",
                (*household.key_of(expense), "amount"),
            )
    if 1 < household.essential < spending / 4:
        yield Doubt(
            "spending",
            household.essential < spending / 10,
            f"An essential of ${household.essential:,g} a year is very low. Is that a percentage, in"
            " thousands, or a month's?",
            ("essential",),
        )
    for windfall in household.windfalls:
        if 0 < windfall.amount < 1000:
            yield Doubt(
                "income",
                True,
                f"A windfall of ${windfall.amount:,g} is very small. Is that in thousands?",
                (*household.key_of(windfall), "amount"),
            )
    for expense in household.expenses:
        if expense.age is None and expense.indexed and not {"indexed", "increase"} & expense.model_fields_set:
            yield Doubt(
                "spending",
                False,
                f"The expense of ${expense.amount:,.0f} a year is taken to rise with prices. Set `indexed:"
                " false` if it does not, as for a mortgage.",
            )
    if spending > savings and not any(person.work for person in household.people):
        income = model.net_income(model.usual_claims) + model.budget.expenses.at(model.prices)
        yield Doubt(
            "spending",
            spending - income[:, 0].max() > savings,
            f"Spending of ${spending:,.0f} a year is more than all the savings, ${savings:,.0f}.",
        )


def _quote_doubts(model: Model) -> Iterator[Doubt]:
    for offer in model.offers:
        if offer.quoted and not 0.7 < offer.payout / offer.estimate < 1.35:
            yield Doubt(
                "annuity",
                not 0.3 < offer.payout / offer.estimate < 2.2,
                f"The annuity's payout of {offer.payout:.2%} a year is far from the {offer.estimate:.1%} that"
                " the life table suggests for these terms.",
                (*model.household.key_of(offer.contract.terms), "payout"),
            )


def _rate_doubts(household: Household) -> Iterator[Doubt]:
    if household.inflation is not None and household.inflation > 0.08:
        yield Doubt(
            "inflation",
            household.inflation > 0.15,
            f"Inflation of {household.inflation:.0%} every year is very high. For 1 percent, write 1%.",
        )
    if len(household.people) == 2 and household.survivor_spending < 0.45:
        yield Doubt(
            "spending",
            True,
            f"A survivor would live on only {household.survivor_spending:.0%} of the spending. Is that the"
            " cut, and not what is left?",
            ("survivor_spending",),
        )
    if household.fees > 0.02:
        yield Doubt("fees", household.fees > 0.04, f"Fees of {household.fees:.1%} a year are very high.")
    if household.risk > 0.3:
        yield Doubt(
            "risk",
            household.risk > 0.6,
            f"A {household.risk:.0%} chance of running short is very high to accept.",
        )


def _timing_doubts(household: Household) -> Iterator[Doubt]:
    """Sums that would be paid every year instead of once, and dates that have passed."""
    for income in household.income:
        name = f"{income.name or 'The income'} of ${income.amount:,.0f}"
        age = household.people[household.person(income.owner)].age
        start = max(income.from_age or 0, age)
        if income.until_age is not None and income.until_age <= age:
            yield Doubt(
                "income",
                True,
                f"{name} ended at {income.until_age}, so none of it is counted.",
                (*household.key_of(income), "until_age"),
            )
        elif income.until_age != start + 1 and ONE_OFF.search(income.name or ""):
            yield Doubt(
                "income",
                True,
                f"{name} is paid every year. If it comes once, list it under `windfalls`.",
                household.key_of(income),
            )
        elif income.until_age is None and start > age and income.amount > 2 * household.spending:
            yield Doubt(
                "income",
                True,
                f"{name} is paid every year from {start}. If it comes once, list it under `windfalls`.",
                household.key_of(income),
            )
    for expense in household.expenses:
        if (
            expense.age is None
            and expense.until_age is None
            and (expense.from_age or 0) < 80
            and expense.amount > household.spending / 2
        ):
            yield Doubt(
                "spending",
                True,
                f"The expense of ${expense.amount:,.0f} is paid every year for life. If it comes once, give"
                " its `age`.",
                household.key_of(expense),
            )
    for change in household.spending_changes:
        if change.from_age <= household.people[0].age and change.spending != household.spending:
            yield Doubt(
                "spending",
                True,
                f"The change in spending from {change.from_age} applies already, in place of `spending`.",
                (*household.key_of(change), "from_age"),
            )


def _tax_doubts(household: Household) -> Iterator[Doubt]:
    accounts = household.accounts
    if accounts is None:
        return
    owned = [*accounts.owners("traditional"), *accounts.owners("roth")]
    amounts = [("taxable", accounts.taxable), ("basis", accounts.basis or 0)]
    amounts += [(kind, amount) for kind in ("traditional", "roth") for amount in household.balances(kind)]
    for kind, amount in amounts:
        if 0 < amount < 1000:
            yield Doubt(
                "savings",
                True,
                f"${amount:,g} in `accounts` is very small. Is that in thousands?",
                ("accounts", kind),
            )
    if household.taxes is None:
        return
    if accounts.taxable and accounts.basis is None:
        yield Doubt(
            "tax", False, "The taxable account is taken to hold no gains. Give its `basis` if it does."
        )
    elif (accounts.basis or 0) > 1.25 * accounts.taxable:
        yield Doubt(
            "tax",
            True,
            "The taxable account is worth far less than its `basis`. Are the two swapped?",
            ("accounts", "basis"),
        )
    if len(household.people) == 2 and any(amount and owner is None for owner, amount in owned):
        yield Doubt(
            "tax",
            False,
            "Retirement accounts with no owner are taken to be the first person's, which sets their RMDs and"
            " penalties. Name the owners if they are not, as in `traditional: {1: 300k, 2: 200k}`.",
        )
    if any(person.work for person in household.people):
        yield Doubt(
            "tax", False, "Payroll tax is left out. Enter `earnings` net of it, or add it as an expense."
        )
    if household.year != law().year:
        yield Doubt(
            "tax",
            False,
            f"The tax law is that of {law().year}, indexed to {household.year} at the expected inflation."
            " Check this year's brackets before you convert.",
        )


def _income_doubts(model: Model) -> Iterator[Doubt]:
    household = model.household
    for k, person in enumerate(household.people):
        if (work := person.work) and 0 < work.earnings < 12_000:
            yield Doubt(
                "income",
                work.earnings < 1000,
                f"Earnings of ${work.earnings:,g} a year are very low. Is that in thousands, or a month's?",
                ("people", k, "work", "earnings"),
            )
    for income in household.income:
        name = f"The income of ${income.amount:,.10g} a year"
        if 0 < income.amount < 4500:
            yield Doubt(
                "income",
                income.amount < 300,
                f"{name} is very small. Is that in thousands, or a month's?",
                (*household.key_of(income), "amount"),
            )
        if not {"indexed", "increase"} & income.model_fields_set:
            yield Doubt(
                "income", False, f"{name} is taken to rise with prices. Set `indexed: false` if it does not."
            )
        if income.owner is None and len(household.people) == 2:
            yield Doubt(
                "income", False, f"{name} is taken to be the first person's. Set `owner` if it is not."
            )


def _social_security_doubts(household: Household) -> Iterator[Doubt]:
    key, people = "social_security", household.people
    benefits = {k: person.social_security for k, person in enumerate(people) if person.social_security}
    for k, benefit in benefits.items():
        at = "people", k, key, "pia" if benefit.receiving is None else "receiving"
        amount, name = benefit.pia or benefit.receiving or 0, "A Social Security benefit of"
        if 0 < amount < 5500:
            yield Doubt(
                key,
                True,
                f"{name} ${amount:,g} a year is very small. If that is a month's, write {amount:g}/month.",
                at,
            )
        if amount > (75_000 if benefit.receiving else 60_000):
            yield Doubt(
                key,
                True,
                f"{name} ${amount:,.0f} a year is more than anyone gets. Is a year's marked as a month's?",
                at,
            )
        if benefit.receiving and benefit.claimed is None and len(people) == 2:
            yield Doubt(
                key,
                False,
                f"{name} ${amount:,.0f} a year is taken to have been claimed at full retirement age, or now"
                " if that is sooner. Add `claimed` if it was not: it bears on the spouse's benefits.",
            )
    if benefits and len(benefits) < len(people):
        yield Doubt(
            key,
            False,
            "One of you has no `social_security`, and so gets no spouse's or survivor's benefit. If you are"
            " married, give them {pia: 0}.",
        )
    entered = [income for income in household.income if income.is_social_security]
    for income in entered:
        name = f"Social Security of ${income.amount:,.0f} a year"
        if income.amount > 130_000 or (income.amount > 75_000 and len(people) == 1):
            yield Doubt(
                "income",
                True,
                f"{name} is more than anyone gets. Is there a zero too many?",
                (*household.key_of(income), "amount"),
            )
        if 0 < income.amount < 5500:
            yield Doubt(
                "income",
                True,
                f"{name} is very small. If that is a month's, write {income.amount:g}/month.",
                (*household.key_of(income), "amount"),
            )
    owners, amounts = {household.person(one.owner) for one in entered}, {one.amount for one in entered}
    if (
        len(owners) == 2
        and len(amounts) > 1
        and not any("survivor" in one.model_fields_set for one in entered)
    ):
        yield Doubt(
            "income",
            True,
            "Neither Social Security has a `survivor` share, so whoever has the smaller one would be left"
            " with it. By law they get the larger: give each person `social_security` instead.",
        )
    for income in entered:
        if people[household.person(income.owner)].social_security:
            yield Doubt(
                key,
                True,
                "Social Security is entered both for a person and as their income, so it counts twice.",
                household.key_of(income),
            )


def _market_doubts(model: Model) -> Iterator[Doubt]:
    stated, _ = stated_means(model.household, model.assumptions)
    for asset, stock in zip(model.assets, model.return_model.stocks, strict=True):
        rate, high = stated.get(asset.casefold(), 0.0), 0.08 if stock else 0.04
        if rate > high:
            yield Doubt(
                "market",
                rate > high + 0.015,
                f"A return of {rate:.1%} a year after inflation is very high for {asset_label(asset)}. Is"
                " that before inflation?",
                ("market", "real_returns"),
            )
    names = {asset.casefold() for asset in model.assets}
    if (unknown := set(stated) - names) and (unstated := names - set(stated)):
        yield Doubt(
            "market",
            True,
            f"The market file names {min(unknown)}, which the history lacks, and leaves {min(unstated)} at"
            " its historical return. Is a name misspelt?",
        )
    contract, inflation = model.offers[0].contract, model.inflation
    estimated = contract.terms.max_share and not model.offers[0].quoted
    if estimated and not contract.terms.indexed and not 0 <= contract.interest - inflation <= 0.045:
        yield Doubt(
            "market",
            False,
            f"The annuity is priced at {contract.interest:.1%} interest, which does not fit inflation of"
            f" {inflation:.1%}. Give a quote, or set `annuity_yield` under `market`.",
        )
    if (
        "max_stocks" in model.household.model_fields_set
        and model.limits.max_stocks > model.household.max_stocks + 1e-9
    ):
        yield Doubt(
            "market",
            False,
            f"The assets and their bounds need {model.limits.max_stocks:.0%} in stocks, which is above"
            " `max_stocks`.",
        )
    most = dict(zip(model.assets, model.limits.bounds[1], strict=True))
    if most.get("baa_corp") and "baa_corp" not in stated:
        yield Doubt(
            "market",
            False,
            "Corporate bonds earn their history here, which leaves out defaults and downgrades. State"
            " their return under `market`, or rule them out with `bounds`.",
        )
