"""One path's accounts, the year's entry in its books, and what befalls them besides withdrawals."""

from typing import NamedTuple

from outlive.core.arrays import Array
from outlive.core.compiled import record_type, step
from outlive.household.law.income_tax import Record

TAXABLE, TRADITIONAL, ROTH = range(3)
KINDS = ("taxable", "traditional", "roth")
SEASONING = 5  #: years, after which a conversion may be taken out before 59½

#: In today's dollars, or where marked as fixed, in those of their date. Pairs are by person.
ACCOUNTS = record_type(
    [
        ("taxable", float),
        ("basis", float),
        ("traditional", float, 2),
        ("roth", float, 2),
        ("roth_open", float, 2),  # fixed: how much of it may be taken before 59½
        ("seasoning", float, (2, SEASONING)),  # fixed: recent conversions, by date modulo SEASONING
        ("past_agi", float, 2),  # fixed: by date modulo 2
        ("annuity_shares", float, 3),  # of its premium, by the kind of money
        ("annuity_cost", float),  # fixed: the part of the premium that had been taxed
        ("unrecovered", float),  # fixed: and has not yet come back free of tax
        ("last_tax", float),  # these two give the first guess at this year's
        ("last_rate", float),
    ]
)

#: One year of one path, in today's dollars. Balances are those at its start, after any premium.
ENTRY = record_type(
    [
        ("taxable", float),
        ("basis", float),
        ("traditional", float, 2),
        ("roth", float, 2),
        ("premium", float, (3, 2)),  # by the kind of account that it left, and its owner
        ("premium_withdrawn", float),  # the part of a traditional account's that it could not pay free of tax
        ("rmd", float, 2),
        ("from_taxable", float),  # below zero where money is added
        ("from_traditional", float, 2),  # with the RMD, and without the conversion
        ("from_roth", float, 2),
        ("conversion", float, 2),
        ("ordinary", float),
        ("interest", float),
        ("qualified_dividends", float),
        ("long_term_gains", float),
        ("agi", float),
        ("taxable_income", float),
        ("federal_tax", float),  # with the penalty
        ("penalty", float),
        ("state_tax", float),
        ("irmaa", float),
    ]
)


class Funding(NamedTuple):
    """How an annuity is paid for, and taxed."""

    order: tuple[int, int, int]  #: of the accounts that pay
    owners: tuple[int, int]  #: and of their owners, the older first
    ira_limits: tuple[float, float]  #: the most that each traditional account may pay, free of tax
    deferred: bool
    free: Array  #: the part of its payments that returns a dollar of taxed premium, by date and state


@step
def balance(accounts: Record, traditional_rate: float) -> float:
    """Of all of them, less tax on the traditional ones at that rate."""
    traditional = accounts.traditional[0] + accounts.traditional[1]
    return accounts.taxable + accounts.roth[0] + accounts.roth[1] + traditional * (1 - traditional_rate)


@step
def inherit(accounts: Record, survivor: int, reset: float, deflator: float) -> None:
    """The survivor makes the other's accounts their own, and that share of the basis is `reset`."""
    other = 1 - survivor
    accounts.basis += reset * (accounts.taxable - accounts.basis)
    accounts.traditional[survivor] += accounts.traditional[other]
    accounts.roth[survivor] += accounts.roth[other]
    accounts.roth_open[survivor] += accounts.roth[other] / deflator
    accounts.traditional[other] = accounts.roth[other] = 0.0


@step
def pay_premium(accounts: Record, entry: Record, law: Record, funding: Funding, premium: float) -> None:
    """Each account buys a contract of its own. What an IRA may not buy is withdrawn from it, and taxed."""
    due, taxed = premium, 0.0
    for kind in funding.order:
        if kind == TAXABLE and accounts.taxable > 0:
            paid = min(due, accounts.taxable)
            cost = accounts.basis * paid / accounts.taxable
            accounts.taxable, accounts.basis = accounts.taxable - paid, accounts.basis - cost
            entry.long_term_gains += max(paid - cost, 0.0)
            entry.premium[TAXABLE, 0], due, taxed = paid, due - paid, paid
        for k in funding.owners:
            if kind == TRADITIONAL:
                spare = accounts.traditional[k] - (entry.rmd[k] if funding.deferred else 0.0)
                paid = min(due, spare, funding.ira_limits[k])
                accounts.traditional[k] -= paid
            else:
                paid = min(due, accounts.roth[k]) if kind == ROTH else 0.0
                accounts.roth[k] -= paid
            entry.premium[kind, k], due = entry.premium[kind, k] + paid, due - paid
    for kind in (TRADITIONAL, ROTH):
        accounts.annuity_shares[kind] = (entry.premium[kind, 0] + entry.premium[kind, 1]) / premium
    for k in funding.owners:
        paid = min(due, accounts.traditional[k])
        accounts.traditional[k] -= paid
        entry.premium[TRADITIONAL, k] += paid
        entry.premium_withdrawn += paid
        due, taxed = due - paid, taxed + paid
        entry.ordinary += paid
        entry.penalty += paid * law.early[k] * law.penalty
        # The payments of an annuity that starts now meet its own part of the RMD.
        rmd = entry.rmd[k] if funding.deferred else accounts.traditional[k] * law.rmd_share[k]
        entry.rmd[k] = min(rmd, accounts.traditional[k])
    accounts.annuity_shares[TAXABLE] = taxed / premium


@step
def tax_payment(accounts: Record, entry: Record, payment: float, free: float, deflator: float) -> None:
    """Enter the annuity's payment as income, less what returns its cost."""
    from_taxed = payment * accounts.annuity_shares[TAXABLE]
    returned = min(free * accounts.annuity_cost, accounts.unrecovered, from_taxed / deflator)
    accounts.unrecovered -= returned
    entry.interest += from_taxed - returned * deflator
    entry.ordinary += payment * accounts.annuity_shares[TRADITIONAL]


@step
def grow(accounts: Record, growth: float, yearly_deflator: float) -> None:
    accounts.taxable *= growth
    accounts.basis *= yearly_deflator
    for k in range(2):
        accounts.traditional[k] *= growth
        accounts.roth[k] *= growth
