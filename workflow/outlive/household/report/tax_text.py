"""What a taxed household should withdraw, convert and expect to pay, in words."""

import math

import numpy as np

from outlive.household.report.phrases import Bullet, only_if, person_name, portfolio
from outlive.household.result import Headline, Plan, WithdrawalPlan
from outlive.household.schema.accounts import ACCOUNT_KINDS, ROTH, TAXABLE, TRADITIONAL
from outlive.household.schema.household import Household
from outlive.pages.words import about, dollars, listed, percent

SMALLEST = 50  #: Fewer dollars than this are not worth a sentence.
KIND_NAMES = {TAXABLE: "taxable", TRADITIONAL: "traditional", ROTH: "Roth"}


def account_name(household: Household, kind: int, owner: int) -> str:
    whose = f"{person_name(household, owner)}'s" if household.couple else "your"
    return "the taxable account" if kind == TAXABLE else f"{whose} {KIND_NAMES[kind]} account"


def _withdraw(plan: Headline) -> Bullet:
    household, entry, taken, required = plan.household, plan.advice.ledger.entries[0], [], []
    amounts = {TAXABLE: [entry.from_taxable], TRADITIONAL: entry.from_traditional, ROTH: entry.from_roth}
    for kind, by_person in amounts.items():
        for k, amount in enumerate(by_person):
            rmd, account = entry.rmd[k] if kind == TRADITIONAL else 0.0, account_name(household, kind, k)
            if amount >= SMALLEST or rmd >= 1:  # An RMD is given to the dollar, since a shortfall is fined.
                taken.append(
                    f"{dollars(math.ceil(amount)) if rmd > 0.99 * amount else about(amount)} from {account}"
                )
            if rmd >= 1:
                required.append(f"The law requires at least {dollars(math.ceil(rmd))} from {account}.")
    if plan.setting.total_rmd > entry.rmd.sum() + 1:
        total = dollars(math.ceil(plan.setting.total_rmd))
        late = only_if(plan.advice.premium_now, " If you buy it late or not at all, take more.")
        rest = "what is withdrawn to buy the annuity" if entry.premium_withdrawn else "the annuity's payments"
        required.append(
            f"Your required minimum distributions total {total} this year, and the plan counts on {rest} for"
            f" the rest, as the law allows.{late}"
        )
    sentences = ["That pays for the tax too.", *required] if taken else required
    if entry.from_taxable <= -SMALLEST:
        sentences = [
            *required,
            f"Add what is left over, about {about(-entry.from_taxable)}, to a taxable account.",
        ]
    for k in np.flatnonzero(entry.qcd >= 1).tolist():
        account = account_name(household, TRADITIONAL, k)
        sentences.append(
            f"Have {dollars(entry.qcd[k])} of that sent straight from {account} to charity. From an IRA, such"
            " a qualified charitable distribution is free of tax."
        )
    if entry.penalty >= SMALLEST:
        sentences.append(f"Taking it before 59½ costs a penalty of {about(entry.penalty)}.")
    return f"Withdraw {listed(taken)}." if taken else "Withdraw nothing.", " ".join(sentences)


def convert(plan: Headline) -> list[Bullet]:
    """Round the sums down, since they may stop just short of an IRMAA tier."""
    household, entry = plan.household, plan.advice.ledger.entries[0]
    sums = [(dollars(amount // 100 * 100), k) for k, amount in enumerate(entry.conversion) if amount >= 100]
    if not sums:
        allowed = household.taxes and household.taxes.conversions == "best"
        return [("Convert nothing to Roth this year.", "")] if allowed and entry.traditional.any() else []
    parts = [f"{amount} of {account_name(household, TRADITIONAL, k)}" for amount, k in sums]
    detail = (
        f"That brings your adjusted gross income to about {dollars(entry.agi // 100 * 100)}. A conversion"
        " cannot be undone, so make it late in the year, when you know your other income."
    )
    if (lost := plan.advice.credits_at_stake)[0] >= SMALLEST:
        detail += (
            f" If you buy health insurance on the marketplace, that income forfeits about"
            f" {about(lost[0], 2)} of premium tax credits, and this plan forfeits {about(lost.sum(), 2)} in"
            " all. In that case, say so and plan again before you convert."
        )
    return [(f"Convert {listed(parts)} to Roth.", detail)]


def _tax(plan: Headline) -> Bullet:
    ledger = plan.advice.ledger
    parts = [f"{about(due[0])} of {item.label}" for item, due in ledger.taxes.items() if abs(due[0]) >= 1]
    sentences = [f"That is {listed(parts)}."] if len(parts) > 1 else []
    if ledger["amt"][0] >= SMALLEST:
        sentences.append(f"The federal tax includes {about(ledger['amt'][0])} of alternative minimum tax.")
    year, irmaa = ledger.irmaa_caused
    if irmaa >= 1:
        sentences.append(f"This year's income adds about {about(irmaa)} to your Medicare premiums in {year}.")
    lead = (
        f"Expect about {about(ledger.total_tax[0])} of tax for this year."
        if parts
        else "Expect no income tax this year."
    )
    return lead, " ".join(sentences)


def _contribute(plan: Headline) -> list[Bullet]:
    entry = plan.advice.ledger.entries[0]
    if not entry.contributions:
        return []
    employer = only_if(
        entry.employer_contributions, f"Your employer adds {dollars(entry.employer_contributions)}."
    )
    return [(f"Put {dollars(entry.contributions)} of your pay into retirement accounts.", employer)]


def this_year(plan: Headline) -> list[Bullet]:
    return [*_contribute(plan), _withdraw(plan), *convert(plan), _tax(plan)]


def holdings(plan: Headline) -> list[str]:
    """Say what each kind of account holds, and which stocks to sell or keep for that."""
    advice, entry, stocks = plan.advice, plan.advice.ledger.entries[0], plan.setting.limits.stocks
    if not plan.setting.located:
        return ["Hold the same mix in each account."]
    parts = [
        f"{portfolio(plan.setting, advice.weights_by_account[kind], bounded=False)} in {name}"
        for kind, name in (
            (TAXABLE, "the taxable account"),
            (TRADITIONAL, "traditional accounts"),
            (ROTH, "Roth"),
        )
        if entry.invested[kind] >= SMALLEST
    ]
    sentences = [f"Hold {'; '.join(parts[:-1])}; and {parts[-1]}."] if len(parts) > 1 else []
    if entry.stocks_sold >= SMALLEST and entry.long_term_gains >= SMALLEST:
        sentences.append(
            f"In all, sell about {about(entry.stocks_sold)} of the taxable account's stocks this year."
            f" Its sales realize {about(entry.long_term_gains)} of gains, whose tax is counted above."
        )
    if (advice.weights - advice.aim) @ stocks > 0.05:
        sentences.append(
            f"With no tax to pay, the plan would hold {advice.aim @ stocks:.0%} in stocks, but selling"
            " more now is not worth its tax."
        )
    return sentences


def sales(withdrawals: WithdrawalPlan) -> str:
    tolerance, pace = withdrawals.sales
    if tolerance > 1:
        return "Do not sell its stocks at a gain just to rebalance, because that is not worth the tax."
    kept = only_if(
        tolerance,
        f", apart from up to {percent(tolerance / 2)} of your savings if half of their value is gain",
    )
    spread = only_if(
        pace < 1, f" Realize no more gains for that in one year than {percent(pace)} of your savings."
    )
    return f"If its stocks alone exceed the plan's share, sell the excess{kept}.{spread}"


def annuity_funding(plan: Headline) -> list[str]:
    """Say which accounts pay for the annuity, and how its payments are taxed."""
    household, offer, entry = plan.household, plan.advice.offer, plan.advice.ledger.entries[0]
    if offer.purchase:
        return [f"It would be paid for first with {KIND_NAMES[plan.advice.chosen.choice.account]} money."]
    paid, withdrawn = entry.premium, entry.premium_withdrawn
    payers = {account_name(household, *at): paid[tuple(at)] for at in np.argwhere(paid >= SMALLEST).tolist()}
    parts = [f"{about(amount)} from {account}" for account, amount in payers.items()]
    sentences = [
        f"Pay {listed(parts)}. Each buys a contract of its own."
        if parts[1:]
        else f"Pay for it from {listed(payers)}."
    ]
    if paid[TRADITIONAL].sum() - withdrawn >= SMALLEST:
        is_qlac = any(paid[TRADITIONAL, k] and one for k, one in enumerate(offer.qlac))
        qlac = only_if(is_qlac, ", as a qualifying longevity annuity contract (QLAC)")
        sentences.append(f"Buy it inside the IRA{qlac}, so that only its payments are taxed.")
    if withdrawn >= SMALLEST:
        sentences.append(
            f"The law does not allow that for {about(withdrawn)}, which must be withdrawn and taxed."
        )
    if entry.premium_left_roth >= SMALLEST:
        sentences.append(
            "A Roth account cannot hold an annuity on the other's life, so first withdraw"
            f" {about(entry.premium_left_roth)}, which then counts as taxed money."
        )
    if paid[TAXABLE].sum() + withdrawn + entry.premium_left_roth >= SMALLEST:
        sentences.append(
            f"For the part bought with taxed money, {offer.exclusion_ratio:.0%} of the first payment is free"
            " of tax each year, until you have got the premium back."
        )
    return sentences


def _more_or_less(amount: float, se: float) -> str:
    """Give an amount with two standard errors, unless the paths do not differ."""
    error = only_if(se >= 0.5, f" (± {about(2 * se, 2)})")
    return f"{about(abs(amount))}{error} {'more' if amount >= 0 else 'less'}"


def gain(plan: Plan) -> Bullet:
    assert plan.withdrawals is not None
    if plan.withdrawals.conventional:
        further = only_if(plan.advice.ledger["conversion"].any(), "further ")
        return (
            "Spend the taxable account first.",
            f"No other order of accounts, and no {further}conversion, was clearly better.",
        )
    estate, estate_se, worth, worth_se = plan.withdrawals.gain
    kept = _more_or_less(estate, estate_se)
    lead = f"Compared with spending the taxable account first, your heirs keep about {kept} on average."
    if worth is None or worth_se is None:
        return lead, ""
    in_savings = _more_or_less(worth, worth_se)
    return lead, f"Counting your spending and safety too, that is worth {in_savings} in savings today."


def opening_accounts(household: Household) -> str:
    parts = []
    for kind, name in enumerate(ACCOUNT_KINDS):
        owned = [(k, amount) for k, amount in enumerate(household.balances(name)) if amount]
        parts += [f"{dollars(amount)} in {account_name(household, kind, k)}" for k, amount in owned]
    return listed(parts or ["nothing yet"])
