"""One path's taxable, traditional and Roth accounts, and what happens to them besides withdrawals."""

from typing import NamedTuple

from outlive.core.arrays import Array
from outlive.core.compiled import Record, record_type, step
from outlive.household.engine.holdings import sell_evenly
from outlive.household.law.medicare import IRMAA_LOOKBACK
from outlive.household.schema.accounts import ROTH, TAXABLE, TRADITIONAL

SEASONING = 5  #: After this many years, a conversion may be withdrawn before 59½ (26 U.S.C. §408A(d)(3)(F)).

#: Amounts are in today's dollars unless they are marked as nominal. The pairs are by person.
ACCOUNTS = record_type(
    [
        ("taxable", float),
        ("basis", float),
        ("stocks", float),  # These two are the parts of those which are held apart as stocks.
        ("stock_basis", float),
        ("traditional_stock_share", float),
        ("roth_stock_share", float),
        ("traditional", float, 2),
        ("roth", float, 2),
        ("roth_basis", float, 2),  # Nominal. This much may be withdrawn before 59½ without a penalty.
        ("conversions", float, (2, SEASONING)),  # Nominal. Recent ones, by date modulo SEASONING.
        ("past_agi", float, IRMAA_LOOKBACK),  # Nominal. By date modulo IRMAA_LOOKBACK.
        ("premium_shares", float, 3),  # How the annuity's premium divides among the kinds of money.
        ("ira_shares", float, 2),  # How much of it each person's traditional account holds.
        ("annuity_basis", float),  # Nominal. The part of the premium that had already been taxed.
        ("unrecovered_basis", float),  # Nominal. The part of that which has not yet come back free of tax.
        ("last_tax", float),  # Last year's tax and marginal rate give the first guess at this year's.
        ("last_marginal_rate", float),
    ]
)


class AnnuityFunding(NamedTuple):
    """How an annuity is paid for, and how its payments are taxed."""

    order: tuple[int, int, int]  #: The kinds of account pay in this order.
    ira_limits: tuple[float, float]  #: Each person's traditional account may pay this much free of tax.
    roth_may_buy: tuple[bool, bool]  #: Whether each person's Roth account may hold the annuity.
    deferred: bool
    #: What a dollar of premium meets of the RMD on other money, by date, life state and owner.
    rmd_credit: Array
    excluded: Array  #: What is free of tax for each dollar of taxed premium, by date and life state.


@step
def balance(accounts: Record, traditional_tax_rate: float) -> float:
    """Return the total of the accounts, less tax on the traditional ones at that rate."""
    traditional = accounts.traditional[0] + accounts.traditional[1]
    return accounts.taxable + accounts.roth[0] + accounts.roth[1] + traditional * (1 - traditional_tax_rate)


@step
def inherit(accounts: Record, deceased: int, step_up: float, deflator: float) -> None:
    """Give the survivor the other's accounts, and step up that share of the basis (26 U.S.C. §1014)."""
    survivor = 1 - deceased
    accounts.basis += step_up * (accounts.taxable - accounts.basis)
    accounts.stock_basis += step_up * (accounts.stocks - accounts.stock_basis)
    accounts.traditional[survivor] += accounts.traditional[deceased]
    accounts.roth[survivor] += accounts.roth[deceased]
    accounts.roth_basis[survivor] += accounts.roth[deceased] / deflator
    accounts.ira_shares[survivor] += accounts.ira_shares[deceased]
    accounts.traditional[deceased] = accounts.roth[deceased] = accounts.ira_shares[deceased] = 0.0


@step
def pay_for_care(accounts: Record, owner: int, bill: float, available: float, tax_rate: float) -> float:
    """Spend at most what is available, and return the part of the bill that is left for Medicaid.

    The traditional account pays first, at that rate of tax, because care is mostly deductible.
    """
    drawn = min(bill / (1 - tax_rate), available, accounts.traditional[owner])
    accounts.traditional[owner] -= drawn
    bill -= drawn * (1 - tax_rate)
    paid = max(min(bill, available - drawn), 0.0)
    sold = min(paid, accounts.taxable)
    sell_evenly(accounts, sold)
    accounts.roth[owner] = max(accounts.roth[owner] - (paid - sold), 0.0)
    return bill - paid


@step
def receive_refund(accounts: Record, survivor: int, refund: float) -> None:
    """Return an annuity's refund to the kinds of account that paid the premium. A spouse may roll it over."""
    accounts.taxable += refund * accounts.premium_shares[TAXABLE]
    accounts.basis += refund * accounts.premium_shares[TAXABLE]
    accounts.traditional[survivor] += refund * accounts.premium_shares[TRADITIONAL]
    accounts.roth[survivor] += refund * accounts.premium_shares[ROTH]


@step
def pay_premium(
    accounts: Record,
    entry: Record,
    law: Record,
    funding: AnnuityFunding,
    older: int,
    premium: float,
    deflator: float,
) -> None:
    """Have each account buy a contract of its own, the older person's first.

    What the law does not let a retirement account buy is withdrawn from it, and then counts as taxed money.
    """
    due, in_roth = premium, 0.0
    for kind in funding.order:
        if kind == TAXABLE and accounts.taxable > 0:
            paid = min(due, accounts.taxable)
            entry.stocks_sold += paid * accounts.stocks / accounts.taxable
            entry.long_term_gains += sell_evenly(accounts, paid)
            entry.premium[TAXABLE, 0], due = paid, due - paid
        for k in (older, 1 - older):
            paid = 0.0
            if kind == TRADITIONAL:
                spare = accounts.traditional[k] - (entry.rmd[k] if funding.deferred else 0.0)
                paid = min(due, spare, funding.ira_limits[k])
                accounts.traditional[k] -= paid
                accounts.ira_shares[k] = paid / premium
            elif kind == ROTH and funding.roth_may_buy[k]:
                paid = min(due, accounts.roth[k])
                accounts.roth[k], in_roth = accounts.roth[k] - paid, in_roth + paid
            entry.premium[kind, k], due = entry.premium[kind, k] + paid, due - paid
    for k in (older, 1 - older):
        paid = min(due, accounts.roth[k])
        contributions = min(paid, deflator * accounts.roth_basis[k])
        accounts.roth[k] -= paid
        accounts.roth_basis[k] -= contributions / deflator
        entry.premium[ROTH, k] += paid
        entry.premium_left_roth += paid
        entry.premium_penalized += (paid - contributions) * law.young[k]
        due -= paid
    for k in (older, 1 - older):
        paid = min(due, accounts.traditional[k])
        accounts.traditional[k] -= paid
        entry.premium[TRADITIONAL, k] += paid
        entry.premium_withdrawn += paid
        entry.premium_penalized += paid * law.penalized[k]
        entry.ordinary += paid
        entry.ira_income[k] += paid
        entry.rmd[k], due = max(entry.rmd[k] - paid, 0.0), due - paid
    in_iras = accounts.ira_shares[0] + accounts.ira_shares[1]
    accounts.premium_shares[TRADITIONAL], accounts.premium_shares[ROTH] = in_iras, in_roth / premium
    accounts.premium_shares[TAXABLE] = max(1 - in_iras - in_roth / premium, 0.0)


@step
def enter_payment(accounts: Record, entry: Record, payment: float, excluded: float, deflator: float) -> None:
    """Enter the annuity's payment as income, less the part that returns its cost (26 U.S.C. §72(b))."""
    from_taxed_money = payment * accounts.premium_shares[TAXABLE]
    returned = min(excluded * accounts.annuity_basis, accounts.unrecovered_basis, from_taxed_money / deflator)
    accounts.unrecovered_basis -= returned
    entry.interest += from_taxed_money - returned * deflator
    entry.ordinary += payment * accounts.premium_shares[TRADITIONAL]
    for k in range(2):
        entry.ira_income[k] += payment * accounts.ira_shares[k]


@step
def contribute(accounts: Record, entry: Record, facts: Record, deflator: float) -> None:
    entry.contributions = entry.employer_contributions = 0.0
    for k in range(2):
        accounts.traditional[k] += facts.to_traditional[k] + facts.from_employer[k]
        accounts.roth[k] += facts.to_roth[k]
        accounts.roth_basis[k] += facts.to_roth[k] / deflator
        entry.contributions += facts.to_traditional[k] + facts.to_roth[k]
        entry.employer_contributions += facts.from_employer[k]
