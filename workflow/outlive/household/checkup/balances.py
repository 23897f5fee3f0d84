"""Put today's balances and last year's income into the household. Amounts are as paid."""

import numpy as np

from outlive.core.errors import error_at
from outlive.household.checkup.last_plan import LastPlan, PlannedYear
from outlive.household.checkup.news import News, Notes, person_named
from outlive.household.model.build import Model
from outlive.household.model.mortality import ALL_ALIVE
from outlive.household.report.phrases import person_name
from outlive.household.schema.accounts import ACCOUNT_KINDS, AccountKind, Accounts, Tax
from outlive.household.schema.household import Household
from outlive.pages.words import about, dollars, listed

SMALLEST = 500  #: An account that was to hold less than this need not be given.
LABELS = {"taxable": "the taxable account", "traditional": "traditional accounts", "roth": "Roth accounts"}


def expected_savings(last: LastPlan, premium: float, prices: float) -> float:
    """Return what the savings would be if the advice had met the expected returns, with that premium."""
    advice = last.advice
    growth = 1 + sum(share * advice.market.real_returns[name] for name, share in advice.weights.items())
    return max(advice.invested + advice.annuity - premium, 0) * growth * (1 - last.household.fees) * prices


def _left_by_owner(last: LastPlan, model: Model, kind: AccountKind) -> list[float]:
    """Return what each person's accounts of that kind were to hold, before the year's returns."""
    household = last.household
    left = np.array(household.balances(kind)[: len(household.people)])
    if not last.advice.tax:
        return left.tolist()
    year, facts = last.advice.tax.this_year, model.tax_facts.facts[0, ALL_ALIVE]
    left *= max(1 - year.premium.get(kind, 0) / max(left.sum(), 1), 0)
    if kind == "taxable":
        return [max(left[0] - year.from_taxable, 0)]
    if kind == "traditional":
        left += (facts["to_traditional"] + facts["from_employer"])[: len(left)]
        return np.maximum(left - year.from_traditional - year.conversion, 0).tolist()
    return np.maximum(left + facts["to_roth"][: len(left)] - year.from_roth + year.conversion, 0).tolist()


def _by_owner(
    last: LastPlan, given: float | dict[str, float], left: list[float], kind: str, notes: Notes
) -> dict[str, float]:
    """Give each of a couple their balance. One sum for both is divided as the plan expected."""
    household = last.household
    names = [one.name or str(k) for k, one in enumerate(household.people, 1)]
    if isinstance(given, dict):
        amounts = {person_named(household, name, kind): amount for name, amount in given.items()}
        if len(amounts) < len(given):
            raise error_at((kind,), "one person is named twice. Add the two sums together")
        for k in set(range(len(names))) - set(amounts):
            if left[k] >= SMALLEST:
                reason = (
                    f"{person_name(household, k)} was to have about {about(left[k], 2)} in {LABELS[kind]}."
                    " Give today's balance, even if it is 0"
                )
                raise error_at((kind,), reason)
        return {names[k]: amount for k, amount in sorted(amounts.items())}
    if given and sum(left) < 1:
        raise error_at((kind,), f"whose account is it? Write it as {names[0]}={given:.0f}")
    shares = {name: round(given * one / max(sum(left), 1)) for name, one in zip(names, left, strict=True)}
    shares = {name: amount for name, amount in shares.items() if amount}
    if len(shares) > 1:
        parts = listed(
            f"{dollars(amount)} is {person_name(household, k)}'s" for k, amount in enumerate(shares.values())
        )
        notes.assumed.append(f"Of the {kind.replace('roth', 'Roth')} money, {parts}.")
    return dict(shares)


def _cost_basis(last: LastPlan, year: PlannedYear, taxable: float, died: bool) -> float:
    """Take out the cost of what the plan sold, and add the income that it reinvested."""
    household = last.household
    assert household.accounts and household.taxes
    held, cost = household.accounts.taxable, household.accounts.cost_basis
    taken = year.from_taxable + year.premium.get("taxable", 0)
    gains, dividends = year.long_term_gains, year.qualified_dividends
    if gains is None:  # Earlier releases sold a part of everything, and kept neither figure.
        gains = max(taken, 0) * (1 - cost / held) if held else 0
    if dividends is None:
        dividends = household.taxes.dividend_yield * (held - taken)
    basis = min(max(cost - taken + gains + dividends + year.interest, 0), taxable)
    stepped_up = (1.0 if household.community_property else 0.5) * died  # 26 U.S.C. §1014
    return round(basis + stepped_up * (taxable - basis), -2 if taxable > 10_000 else 0)


def _holdings(last: LastPlan, model: Model, news: News, notes: Notes) -> dict[str, float | None]:
    """Return the taxable account's cost basis and its share in stocks."""
    basis, stocks, by_account = news.basis, news.stocks, last.advice.weights_by_account
    if not (news.taxable and last.advice.tax):
        return {"basis": basis, "stocks": stocks}
    if basis is None:
        basis = min(_cost_basis(last, last.advice.tax.this_year, news.taxable, bool(news.died)), news.taxable)
        step_up = ", after the step-up at the death" if news.died else ""
        notes.assumed.append(f"The taxable account's holdings cost {dollars(basis)}{step_up}.")
    if stocks is None and model.located:
        weights = by_account.get("taxable", {}) if by_account else last.advice.weights
        is_stock = dict(zip(model.assets, model.limits.stocks, strict=True))
        stocks = min(round(sum(share for name, share in weights.items() if is_stock.get(name)), 2), 1.0)
        notes.assumed.append(f"The taxable account is {stocks:.0%} in stocks, as advised.")
    return {"basis": basis, "stocks": stocks}


def _accounts(household: Household, last: LastPlan, model: Model, news: News, notes: Notes) -> Accounts:
    if news.savings is not None:
        reason = (
            "last year's plan has accounts, whose tax differs. Give taxable, traditional and roth instead"
        )
        raise error_at(("savings",), reason)
    keys: dict[str, object] = {}
    for kind in ACCOUNT_KINDS:
        given, left = getattr(news, kind), _left_by_owner(last, model, kind)
        if given is None:
            if sum(left) >= SMALLEST:
                reason = (
                    f"the plan left about {about(sum(left), 2)} in {LABELS[kind]}. Give today's balance, even"
                    " if it is 0"
                )
                raise error_at((kind,), reason)
        elif kind != "taxable" and household.couple:
            keys[kind] = _by_owner(last, given, left, kind, notes)
        elif isinstance(given, dict):
            keys[kind] = sum(_by_owner(last, given, [0.0, 0.0], kind, notes).values())
        else:
            keys[kind] = given
    if news.basis and not news.taxable:
        raise error_at(("basis",), "this is what the taxable account cost, and that is empty. Remove it")
    return Accounts.model_validate(keys | _holdings(last, model, news, notes))


def _with_past_income(tax: Tax, last: LastPlan, year: PlannedYear, news: News, notes: Notes) -> Tax:
    """Medicare's surcharge follows the last two returns, which are taken to have one filing status."""
    household, planned = last.household, sum(year.conversion)
    converted = planned if news.converted is None else news.converted
    income = round(max(year.agi - planned + converted, 0)) if news.income is None else news.income
    if news.converted is not None:
        notes.updated.append(f"You converted {dollars(converted)} to Roth.")
    elif planned >= 100:
        notes.assumed.append(f"You converted about {about(planned)} to Roth, as advised.")
    if news.income is None:
        notes.assumed.append(
            f"Your adjusted gross income for {household.year} was {dollars(income)}. It sets any surcharge"
            f" on Medicare in {household.year + 2}."
        )
    before, status = (tax.past_income or [0.0])[-1], "joint" if household.couple else "single"
    if tax.past_status not in (None, status):  # The joint tiers are twice the single ones, but for the last.
        before *= 2 if status == "joint" else 0.5
    filed = "joint" if news.died else status if tax.past_status else None
    return tax.model_copy(update={"past_income": [before, float(income)], "past_status": filed})


def with_balances(household: Household, last: LastPlan, model: Model, news: News, notes: Notes) -> Household:
    if not last.advice.tax:
        for key in ("converted", "income"):
            if getattr(news, key) is not None:
                raise error_at((key,), "last year's plan counted no tax, so this has no effect. Remove it")
    if last.household.accounts is None:
        for key in (*ACCOUNT_KINDS, "basis", "stocks"):
            if getattr(news, key) is not None:
                reason = "last year's plan had no accounts. Give the total as savings, and add accounts later"
                raise error_at((key,), reason)
        if news.savings is None:
            raise error_at(("savings",), "this is required. Give today's total, such as 640k")
        return household.model_copy(update={"savings": news.savings})
    changes: dict[str, object] = {"accounts": _accounts(household, last, model, news, notes)}
    if household.taxes and last.advice.tax:
        changes["tax"] = _with_past_income(household.taxes, last, last.advice.tax.this_year, news, notes)
    return household.model_copy(update=changes)
