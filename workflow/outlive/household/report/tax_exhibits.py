"""The tables and charts of a taxed household's accounts."""

from itertools import cycle, groupby

import numpy as np

from outlive.core.arrays import Array
from outlive.household.report.charts import SIZE, age_axis, by_age
from outlive.household.report.phrases import capital, whose_age
from outlive.household.report.tables import brief, short_heading, years_until
from outlive.household.result import Ceiling, Plan, WithdrawalPlan
from outlive.pages.exhibits import Chart, TextTable
from outlive.pages.style import BLUE, GREEN, ORANGE, VERMILION, money_axis, new_figure
from outlive.pages.words import chance, dollars, percent


def gain_table(plan: Plan, withdrawals: WithdrawalPlan) -> TextTable:
    rows = [
        [name, chance(one.ruin_probability), *map(brief, (one.lifetime_tax, one.median_estate, one.estate))]
        for name, one in (("This plan", plan.advice.metrics), ("Taxable first", withdrawals.taxable_first))
    ]
    header = ["Order", short_heading(plan.advice), "Lifetime tax", "Median estate", "Mean estate"]
    return TextTable("Both are tested on the same lifetimes, with the same claims and annuity.", header, rows)


def _ceiling_words(ceiling: Ceiling) -> str:
    amount, with_gains, rate, fills_bracket = ceiling
    if not amount:
        return (
            "None: withdraw only what is required or needed"
            if amount is None
            else "$0, which uses up your deductions"
        )
    if with_gains:
        return f"{dollars(amount)} including dividends and gains, which keeps those free of tax"
    place = "the top of" if fills_bracket else "within"
    return f"{dollars(amount)}, which is {place} the {percent(rate)} bracket"


def rule_table(plan: Plan, withdrawals: WithdrawalPlan) -> TextTable | None:
    """Show the ceilings for the years in which the ledger still has a traditional account, if any has one."""
    ages, ceilings, rows = plan.advice.ledger["age"], withdrawals.ceilings, []
    dates = np.flatnonzero(plan.advice.ledger["traditional"] >= 1).tolist()
    by_date = {t: ceilings[max(first for first in ceilings if first <= t)] for t in dates}
    for ceiling, group in groupby(dates, by_date.__getitem__):
        first, *later = group
        until = " on" if dates[-1] in (first, *later) else f"–{ages[later[-1]]}" if later else ""
        rows.append([f"{ages[first]}{until}", _ceiling_words(ceiling)])
    caption = "Taxable income is after deductions. Leave out dividends and gains unless a row says otherwise."
    table = TextTable(
        caption, [whose_age(plan.household), "Withdraw up to a taxable income of"], rows, labels=2
    )
    return table if any(one.taxable_income is not None for one in by_date.values()) else None


def _stacked_chart(
    plan: Plan, series: dict[str, Array], label: str, caption: str, line: Array | None = None
) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    count, shown = years_until(plan), {}
    ages, top = plan.advice.ledger["age"][:count], np.zeros(count)
    for (name, amounts), color in zip(series.items(), cycle((BLUE, ORANGE, GREEN, VERMILION))):
        if np.abs(amounts[:count]).max() >= 1:
            axes.stairs(
                top + amounts[:count],
                np.r_[ages, ages[-1] + 1] - 0.5,
                baseline=top,
                fill=True,
                color=color,
                label=name,
            )
            shown[name], top = amounts, top + amounts[:count]
    if line is not None:
        shown[name := "If taxable first"] = line
        axes.plot(ages, line[:count], color="black", linestyle="--", drawstyle="steps-mid", label=name)
    axes.set(ylabel=label, ylim=(0, max(axes.get_ylim()[1], 100)))
    money_axis(axes.yaxis)
    age_axis(axes, plan)
    if shown:
        figure.legend(loc="outside upper center", ncols=3 if line is None else 2, fontsize=9)
    return Chart(caption, figure, readout=by_age(axes, whose_age(plan.household), ages, shown))


def accounts_chart(plan: Plan) -> Chart:
    series = {name: plan.advice.ledger[name.lower()] for name in ("Traditional", "Taxable", "Roth")}
    return _stacked_chart(
        plan, series, "Today's dollars", "These are your accounts, if every year goes as expected."
    )


def tax_chart(plan: Plan, withdrawals: WithdrawalPlan) -> Chart:
    series = {capital(item.label): amounts for item, amounts in plan.advice.ledger.taxes.items()}
    line = None if withdrawals.conventional else withdrawals.taxable_first_tax
    return _stacked_chart(
        plan,
        series,
        "A year, today's dollars",
        "This is each year's tax, if every year goes as expected.",
        line,
    )
