"""What a taxed household should withdraw, convert and expect to pay, in words."""

import math

import numpy as np

from outlive.household.assemble import Plan
from outlive.household.engine.accounts import KINDS, ROTH, TAXABLE, TRADITIONAL
from outlive.household.evaluate.advice import Advice
from outlive.household.law.annuities import exclusion_ratio, is_qlac
from outlive.household.law.figures import law
from outlive.household.law.tax_year import MEDICARE_LAG
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST
from outlive.household.report.phrases import Point, capital, person_name
from outlive.household.schema.household import Household
from outlive.pages.words import about, dollars, listed

SMALLEST = 50  #: dollars; less is not worth a sentence
SUBSIDIES = (
    "Before 65, a conversion or a large withdrawal can cost you health-insurance subsidies, which end"
    " abruptly above a certain income. The plan leaves them out, so check before you act."
)
#: For each of `rule.ORDERS`.
ORDER_WORDS = (
    "the taxable account, then the traditional ones, and last of all Roth",
    "the taxable account, then that draw, then Roth, and only then more of the traditional accounts",
    "that draw, then the taxable account, then Roth, and only then more of the traditional accounts",
    "that draw, then Roth, then the taxable account, and only then more of the traditional accounts",
)


def account_name(household: Household, kind: int, owner: int) -> str:
    if kind == TAXABLE:
        return "the taxable account"
    name = person_name(household, owner)
    whose = "your" if len(household.people) == 1 else f"{name}'s"
    return f"{whose} {'Roth' if kind == ROTH else KINDS[kind]} account"


def before_medicare(household: Household) -> bool:
    return any(person.age < law().medicare.age for person in household.people)


def _rmds(household: Household, rmds: list[float]) -> list[str]:
    """To the dollar, since a shortfall is fined."""
    return [
        f"The law requires at least {dollars(math.ceil(amount))} from"
        f" {account_name(household, TRADITIONAL, k)}."
        for k, amount in enumerate(rmds)
        if amount >= 1
    ]


def _withdraw(advice: Advice) -> Point:
    household, entry = advice.model.household, advice.ledger.entry(0)
    amounts = {(TAXABLE, 0): float(entry["from_taxable"])}
    for k in range(2):
        amounts[TRADITIONAL, k], amounts[ROTH, k] = entry["from_traditional"][k], entry["from_roth"][k]
    taken = []
    for (kind, k), amount in sorted(amounts.items()):
        rmd = entry["rmd"][k] if kind == TRADITIONAL else 0
        if amount >= SMALLEST or rmd >= 1:
            sum_ = dollars(math.ceil(amount)) if rmd > 0.99 * amount else about(amount)
            taken.append(f"{sum_} from {account_name(household, kind, k)}")
    sentences = _rmds(household, entry["rmd"].tolist())
    shares = advice.model.schedules["rmd_share"][0, 0]
    whole = float(shares @ household.balances("traditional"))
    if whole > entry["rmd"].sum() + 1:
        sentences.append(
            f"Your RMDs total {dollars(math.ceil(whole))} this year, and this counts on the annuity's"
            " payments for the rest. If you buy it late or not at all, take more."
        )
    if entry["from_taxable"] <= -SMALLEST:
        sentences.append(
            f"Add what is left over, about {about(-entry['from_taxable'])}, to a taxable account."
        )
    elif taken:
        sentences.insert(0, "That pays for the tax too.")
    if entry["penalty"] >= SMALLEST:
        sentences.append(f"Taking it before 59½ costs a penalty of {about(entry['penalty'])}.")
    return f"Take {listed(taken)}." if taken else "Withdraw nothing.", " ".join(sentences)


def _convert(advice: Advice) -> list[Point]:
    household, entry = advice.model.household, advice.ledger.entry(0)
    # Rounded down, since the sum may stop just short of one of Medicare's tiers.
    sums = [
        f"{dollars(amount // 100 * 100)} of {account_name(household, TRADITIONAL, k)}"
        for k, amount in enumerate(entry["conversion"])
        if amount >= 100
    ]
    if not sums:
        converts = household.taxes and household.taxes.conversions == "best"
        return [("Convert nothing to Roth this year.", "")] if converts and entry["traditional"].any() else []
    detail = (
        f"That brings your adjusted gross income to about {dollars(entry['agi'] // 100 * 100)}. It cannot be"
        " undone, so do it late in the year, when you know your other income."
    )
    return [
        (
            f"Convert {listed(sums)} to Roth.",
            f"{detail} {SUBSIDIES}" if before_medicare(household) else detail,
        )
    ]


def _tax(advice: Advice) -> Point:
    ledger, year = advice.ledger, advice.model.household.year
    entry, later = ledger.entry(0), ledger.total("irmaa")[MEDICARE_LAG:][:1].sum()
    named = {"federal_tax": "federal", "state_tax": "to your state", "irmaa": "in Medicare's surcharges"}
    parts = [f"{about(entry[key])} {words}" for key, words in named.items() if entry[key] >= 1]
    sentences = [f"That is {listed(parts)}."] if len(parts) > 1 else []
    if later >= 1:
        sentences.append(
            f"This year's income adds about {about(later)} to Medicare's premiums in {year + MEDICARE_LAG}."
        )
    if not parts:
        return "Expect no income tax this year.", " ".join(sentences)
    return f"Expect about {about(ledger.tax[0])} of tax for this year.", " ".join(sentences)


def this_year(advice: Advice) -> list[Point]:
    return [_withdraw(advice), *_convert(advice), _tax(advice)]


def annuity_funding(advice: Advice) -> list[str]:
    """Which accounts pay, and how the payments are taxed."""
    household, offer = advice.model.household, advice.offer
    entry = advice.ledger.entry(offer.contract.purchase)
    paid = entry["premium"]
    if offer.contract.purchase:
        first = KINDS[advice.choice.source].replace("roth", "Roth")
        return [f"It would be paid for first with {first} money."]
    payers = [(int(kind), int(k)) for kind, k in np.argwhere(paid >= SMALLEST)]
    parts = [f"{about(paid[payer])} from {account_name(household, *payer)}" for payer in payers]
    sentences = [f"Pay {listed(parts)}, each for a contract of its own."]
    if len(payers) == 1:
        sentences = [f"Pay for it from {account_name(household, *payers[0])}."]
    withdrawn = float(entry["premium_withdrawn"])
    if paid[TRADITIONAL].sum() - withdrawn >= SMALLEST:
        qlac = any(paid[TRADITIONAL, k] and is_qlac(household, offer.contract, k) for k in range(2))
        sentences.append(
            f"Buy it inside the IRA{', as a QLAC' if qlac else ''}, so that only its payments are taxed."
        )
    if withdrawn >= SMALLEST:
        sentences.append(
            f"The law does not allow that for {about(withdrawn)}, which must be withdrawn, and is taxed."
        )
    if paid[TAXABLE].sum() + withdrawn >= SMALLEST:
        ratio = exclusion_ratio(household, offer.contract, offer.payout)
        sentences.append(
            f"Where taxed money bought it, {ratio:.0%} of the first payment is free of tax each year, until"
            " the premium has come back."
        )
    return sentences


def _with_error(amount: float, se: float) -> str:
    """Two standard errors; none where the paths do not differ."""
    return about(abs(amount)) + (f" (± {about(2 * se, 2)})" if se >= 0.5 else "")


def gain(plan: Plan) -> Point:
    found = plan.tax_gain
    assert found is not None
    if plan.advice.choice.rule == TAXABLE_FIRST:
        return (
            "Spend the taxable account first.",
            "No other order, and no conversion that was allowed, was clearly better.",
        )
    lead = (
        "Beside spending the taxable account first, your heirs keep about"
        f" {_with_error(found.estate, found.estate_se)} {'more' if found.estate >= 0 else 'less'} on average."
    )
    if found.worth is None or found.worth_se is None:
        return lead, ""
    return lead, (
        "With what it does for your spending and safety, it is worth"
        f" {_with_error(found.worth, found.worth_se)} {'more' if found.worth >= 0 else 'less'} in savings"
        " today."
    )


def opening_accounts(household: Household) -> str:
    """As a sentence."""
    assert household.accounts is not None
    taxable, basis = household.accounts.taxable, household.accounts.basis
    parts = []
    if taxable:
        parts.append(
            f"{dollars(taxable)} in the taxable account, which cost"
            f" {dollars(taxable if basis is None else basis)}"
        )
    for kind, balances in (
        (TRADITIONAL, household.balances("traditional")),
        (ROTH, household.balances("roth")),
    ):
        parts += [
            f"{dollars(one)} in {account_name(household, kind, k)}" for k, one in enumerate(balances) if one
        ]
    return f"{capital('; '.join(parts) or 'nothing yet')}."
