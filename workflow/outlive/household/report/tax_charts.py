"""The charts of a taxed household's accounts, its taxes, and its income beside the law's thresholds."""

from itertools import cycle

import numpy as np

from outlive.household.report.charts import by_account, ledger_ages
from outlive.household.report.phrases import capital, only_if, whose_age
from outlive.household.report.plot import AMBER, GRAY, INK, NAVY, RUST, SKY, VIOLET, Plot, Series
from outlive.household.result import Plan, WithdrawalPlan
from outlive.pages.words import percent

AS_EXPECTED = "If every year goes as expected."


def _plot(plan: Plan, title: str, caption: str, series: list[Series]) -> Plot:
    return Plot(title, caption, whose_age(plan.household), ledger_ages(plan), series)


def _within_reach(limits: list[Series], income: float) -> list[Series]:
    """Keep the last few of these ascending limits that the income passes, and the first that it does not."""
    passed = sum(np.nanmin(one.amounts) < income for one in limits)
    return [one for one in limits[: passed + 1] if np.nanmax(one.amounts) > income / 8]


def accounts_chart(plan: Plan) -> Plot:
    return _plot(plan, "Your accounts", AS_EXPECTED, by_account(plan))


def tax_chart(plan: Plan, withdrawals: WithdrawalPlan) -> Plot:
    taxes = zip(plan.advice.ledger.taxes.items(), cycle((NAVY, SKY, RUST, VIOLET)))
    series = [Series(capital(item.label), amounts, color) for (item, amounts), color in taxes]
    if not withdrawals.conventional:
        series.append(Series("If taxable first", withdrawals.taxable_first_tax, INK, "dashed"))
    return _plot(plan, "Each year's tax", AS_EXPECTED, series)


def brackets_chart(plan: Plan) -> Plot:
    ledger, limits, count = plan.advice.ledger, plan.setting.thresholds, len(ledger_ages(plan))
    gains = np.minimum(ledger["qualified_dividends"] + ledger["long_term_gains"], ledger["taxable_income"])
    ordinary = ledger["taxable_income"] - gains
    tops = [
        Series(f"Top of the {percent(rate)} bracket", top[:count], GRAY, "limit")
        for rate, top in limits.bracket_tops.items()
    ]
    series = [Series("Ordinary income", ordinary, SKY), Series("Dividends and gains", gains, AMBER)]
    caption = (
        "This is your taxable income, after deductions. Dividends and gains have lower rates of their own."
    )
    return _plot(
        plan, "Income and the tax brackets", caption, series + _within_reach(tops, ordinary[:count].max())
    )


def cliffs_chart(plan: Plan) -> Plot:
    """The credit counts all of Social Security as income, and Medicare counts only its taxed part."""
    ledger, limits, count = plan.advice.ledger, plan.setting.thresholds, len(ledger_ages(plan))
    cliff = limits.subsidy_cliff[:count]
    untaxed = np.isfinite(cliff) * (ledger.magi - ledger["agi"])[:count]
    tiers = [
        Series(f"Medicare tier {k}", tier[:count], GRAY, "limit")
        for k, tier in enumerate(limits.irmaa_tiers, 1)
        if np.isfinite(tier[:count]).any()
    ]
    series = [
        Series("Adjusted gross income", ledger["agi"], SKY),
        Series("Untaxed Social Security", untaxed, VIOLET),
        *_within_reach(tiers, ledger["agi"][:count].max()),
    ]
    if insured := np.isfinite(cliff).any():
        series.append(Series("Subsidy cliff", cliff, RUST, "limit"))
    caption = "Income above a tier raises your Medicare premiums two years later."
    caption += only_if(insured, " Income above the cliff forfeits that year's premium tax credit.")
    return _plot(
        plan, f"Income and Medicare's tiers{only_if(insured, ', with the subsidy cliff')}", caption, series
    )
