"""What a taxed household should withdraw, convert and expect to pay, in words."""

import math
from collections import defaultdict

import numpy as np

from outlive.household.report.phrases import Bullet, capital, only_if, person_name, portfolio
from outlive.household.result import Headline, Plan, WithdrawalPlan
from outlive.household.schema.accounts import ACCOUNT_KINDS, COLUMNS, Row
from outlive.household.schema.household import Household
from outlive.pages.words import about, dollars, listed, percent

SMALLEST = 50  #: Fewer dollars than this are not worth a sentence.


def account_name(household: Household, row: Row) -> str:
    whose = f"{person_name(household, row.owner)}'s" if household.couple else "your"
    return f"{'the' if row.kind == 'taxable' else whose} {row.treatment.name}"


def _by_account(plan: Headline, amounts: np.ndarray, least: float) -> dict[str, float]:
    """Name the accounts that have at least that much of the amounts, which are by row."""
    found: dict[str, float] = defaultdict(float)
    for row, amount in zip(plan.advice.ledger.rows, amounts, strict=False):
        found[account_name(plan.household, row)] += amount
    return {account: amount for account, amount in found.items() if amount >= least}


def _withdrawn_for_premium(plan: Headline, taxed: bool) -> float:
    """Return what such accounts paid beyond the contracts that they may hold."""
    ledger = plan.advice.ledger
    beyond = ledger.entries[0].premium - plan.advice.premium_now * ledger.books.opening[0].annuity_shares
    return sum(beyond[r] for r, row in enumerate(ledger.rows) if r and row.treatment.taxed == taxed)


def deadlines(plan: Headline) -> list[str]:
    return [
        capital(f"{account_name(plan.household, row)} must be empty by the end of {year}.")
        for row, year in zip(plan.advice.ledger.rows, plan.setting.deadlines, strict=True)
        if year and row.balance
    ]


def inherited(withdrawals: WithdrawalPlan) -> str:
    """Say how fast an inherited IRA with a deadline is drawn."""
    if not withdrawals.spread:
        return "Draw on an inherited IRA before your own accounts, and otherwise take only its RMD."
    times = only_if(withdrawals.spread != 1, f"{withdrawals.spread:g} times ")
    return (
        f"Each year, take from an inherited IRA at least {times}its balance divided by the years that it has"
        " left, and draw on it before your own accounts."
    )


def _withdraw(plan: Headline) -> Bullet:
    entry, taken = plan.advice.ledger.entries[0], []
    rmds = _by_account(plan, entry.rmd, 1)
    for account, amount in _by_account(plan, entry.withdrawn, 1).items():
        if (
            amount >= SMALLEST or account in rmds
        ):  # An RMD is given to the dollar, since a shortfall is fined.
            exact = rmds.get(account, 0) > 0.99 * amount
            taken.append(f"{dollars(math.ceil(amount)) if exact else about(amount)} from {account}")
    required = [
        f"The law requires at least {dollars(math.ceil(rmd))} from {name}." for name, rmd in rmds.items()
    ]
    if plan.setting.total_rmd > entry.rmd.sum() + 1:
        total = dollars(math.ceil(plan.setting.total_rmd))
        late = only_if(plan.advice.premium_now, " If you buy it late or not at all, take more.")
        rest = (
            "what is withdrawn to buy the annuity"
            if _withdrawn_for_premium(plan, True) >= 1
            else "the annuity's payments"
        )
        required.append(
            f"Your required minimum distributions total {total} this year, and the plan counts on {rest} for"
            f" the rest, as the law allows.{late}"
        )
    sentences = ["That pays for the tax too.", *required] if taken else required
    if entry.withdrawn[0] <= -SMALLEST:
        sentences = [
            *required,
            f"Add what is left over, about {about(-entry.withdrawn[0])}, to a taxable account.",
        ]
    for account, gift in _by_account(plan, entry.qcd, 1).items():
        sentences.append(
            f"Have {dollars(gift)} of that sent straight from {account} to charity. From an IRA, such"
            " a qualified charitable distribution is free of tax."
        )
    if entry.penalty >= SMALLEST:
        when = "from an HSA before 65" if min(plan.household.ages) >= 60 else "before 59½"
        sentences.append(f"Taking it {when} costs a penalty of {about(entry.penalty)}.")
    sentences += deadlines(plan)
    return f"Withdraw {listed(taken)}." if taken else "Withdraw nothing.", " ".join(sentences)


def convert(plan: Headline) -> list[Bullet]:
    """Round the sums down, since they may stop just short of an IRMAA tier."""
    household, entry = plan.household, plan.advice.ledger.entries[0]
    if not (sums := _by_account(plan, entry.conversion, 100)):
        allowed = household.taxes and household.taxes.conversions == "best"
        return (
            [("Convert nothing to Roth this year.", "")]
            if allowed and plan.advice.ledger["traditional"][0]
            else []
        )
    parts = [f"{dollars(amount // 100 * 100)} of {account}" for account, amount in sums.items()]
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
        f"{portfolio(plan.setting, advice.weights_by_account[kind], bounded=False)} in {COLUMNS[kind]}"
        for kind, (held, _) in advice.ledger.holdings.items()
        if held >= SMALLEST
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
    offer, ledger = plan.advice.offer, plan.advice.ledger
    if offer.purchase:
        first = ACCOUNT_KINDS[plan.advice.chosen.choice.account].replace("roth", "Roth")
        return [f"It would be paid for first with {first} money."]
    payers = _by_account(plan, ledger.entries[0].premium, SMALLEST)
    contracts = plan.advice.premium_now * ledger.books.opening[0].annuity_shares
    in_iras = ledger.by_person(contracts, "traditional")
    withdrawn, left_roth = _withdrawn_for_premium(plan, True), _withdrawn_for_premium(plan, False)
    parts = [f"{about(amount)} from {account}" for account, amount in payers.items()]
    sentences = [
        f"Pay {listed(parts)}. Each buys a contract of its own."
        if parts[1:]
        else f"Pay for it from {listed(payers)}."
    ]
    if sum(in_iras) >= SMALLEST:
        is_qlac = any(in_iras[k] and one for k, one in enumerate(offer.qlac))
        qlac = only_if(is_qlac, ", as a qualifying longevity annuity contract (QLAC)")
        sentences.append(f"Buy it inside the IRA{qlac}, so that only its payments are taxed.")
    if withdrawn >= SMALLEST:
        sentences.append(
            f"The law does not allow that for {about(withdrawn)}, which must be withdrawn and taxed."
        )
    if left_roth >= SMALLEST:
        sentences.append(
            "A Roth account cannot hold an annuity on the other's life, so first withdraw"
            f" {about(left_roth)}, which then counts as taxed money."
        )
    if contracts[0] >= SMALLEST:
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
    parts = [
        f"{dollars(row.balance)} in {account_name(household, row)}" for row in household.rows if row.balance
    ]
    return listed(parts or ["nothing yet"])
