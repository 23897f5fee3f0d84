"""The tables and charts of a taxed household's accounts."""

from itertools import groupby

import numpy as np

from outlive.core.arrays import Array
from outlive.household.assemble import Plan
from outlive.household.optimize.withdrawal_rule import FREE_GAINS, LEVELS, TAXABLE_FIRST, draws, phases
from outlive.household.report.charts import SIZE, age_axis, by_age
from outlive.household.report.phrases import whose_age
from outlive.household.report.tables import brief, ledger_rows, ledger_years, short_heading
from outlive.pages.exhibits import Chart, TextTable
from outlive.pages.style import BLUE, GREEN, ORANGE, VERMILION, money_axis, new_figure
from outlive.pages.words import chance, dollars, percent


def gain_table(plan: Plan) -> TextTable | None:
    if plan.tax_gain is None or plan.advice.choice.rule == TAXABLE_FIRST:
        return None
    rows = [
        [
            name,
            chance(one.ruin_probability),
            brief(one.lifetime_tax),
            brief(one.median_estate),
            brief(one.estate),
        ]
        for name, one in (("This plan", plan.advice.result), ("Taxable first", plan.tax_gain.result))
    ]
    header = ["Order", short_heading(plan.advice), "Lifetime tax", "Median estate", "Mean estate"]
    return TextTable("On the same lifetimes, with the same claims and annuity.", header, rows)


def _level_words(plan: Plan, level: int, amount: float) -> str:
    if level == FREE_GAINS:
        return f"{dollars(amount)} with dividends and gains, which keeps those free of tax"
    position = LEVELS[level]
    if position <= 0:
        return "No level: only what is required or needed" if position else "$0, which uses up the deductions"
    rate = percent(plan.model.schedules["rate_rises"][0, 0, : int(np.ceil(position))].sum())
    return f"{dollars(amount)}, {'within' if position % 1 else 'the top of'} the {rate} bracket"


def rule_table(plan: Plan) -> TextTable | None:
    """The years in which the ledger still has a traditional account."""
    model, choice = plan.model, plan.advice.choice
    dates = np.flatnonzero(plan.advice.ledger.total("traditional") >= 1).tolist()
    levels = np.take(choice.rule.levels, phases(model, choice.claims))
    amounts = draws(model, choice.claims, choice.rule)
    if not levels[dates].any():
        return None
    rows = []
    for level, group in groupby(dates, lambda t: int(levels[t])):
        run = list(group)
        first, last = run[0], run[-1]
        ages = f"{model.age + first}"
        if last == dates[-1]:
            ages += " on"
        elif last > first:
            ages += f"–{model.age + last}"
        rows.append([ages, _level_words(plan, level, amounts.levels[first, 0])])
    caption = "Taxable income is after deductions, and here leaves out dividends and gains unless it says so."
    return TextTable(caption, [whose_age(model.household), "Draw up to a taxable income of"], rows, labels=2)


def _chart(
    plan: Plan, series: dict[str, tuple[Array, str]], label: str, caption: str, line: Array | None = None
) -> Chart:
    """Stacked bars, a year each."""
    figure, (axes,) = new_figure(size=SIZE)
    count = ledger_years(plan)
    ages, top = plan.advice.ledger.age[:count], np.zeros(count)
    shown = {}
    for name, (amounts, colour) in series.items():
        if amounts[:count].max() >= 1:
            shown[name] = amounts
            axes.stairs(
                top + amounts[:count],
                np.r_[ages, ages[-1] + 1] - 0.5,
                baseline=top,
                fill=True,
                color=colour,
                label=name,
            )
            top = top + amounts[:count]
    if line is not None:
        shown["If taxable first"] = line
        axes.plot(
            ages, line[:count], color="black", linestyle="--", drawstyle="steps-mid", label="If taxable first"
        )
    axes.set_ylabel(label)
    axes.set_ylim(0, max(axes.get_ylim()[1], 100))
    money_axis(axes.yaxis)
    age_axis(axes, plan)
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside upper center", ncols=3 if line is None else 2, fontsize=9)
    return Chart(caption, figure, readout=by_age(axes, whose_age(plan.model.household), ages, shown))


def accounts_chart(plan: Plan) -> Chart:
    total = plan.advice.ledger.total
    series = {
        "Roth": (total("roth"), GREEN),
        "Traditional": (total("traditional"), BLUE),
        "Taxable": (total("taxable"), ORANGE),
    }
    return _chart(plan, series, "Today's dollars", "Your accounts, if all goes as in the ledger below.")


def tax_chart(plan: Plan) -> Chart:
    total, gain = plan.advice.ledger.total, plan.tax_gain
    series = {
        "Federal": (total("federal_tax"), BLUE),
        "State": (total("state_tax"), ORANGE),
        "Medicare surcharge": (total("irmaa"), VERMILION),
    }
    usual = gain.ledger.tax if gain and plan.advice.choice.rule != TAXABLE_FIRST else None
    return _chart(plan, series, "A year, today's dollars", "Each year's tax, on the same course.", usual)


def books_table(plan: Plan) -> TextTable:
    ledger = plan.advice.ledger
    names = {
        "taxable": "Taxable",
        "traditional": "Traditional",
        "roth": "Roth",
        "rmd": "RMD",
        "conversion": "Converted",
    }
    columns = {heading: ledger.total(name) for name, heading in names.items()}
    return ledger_rows(plan, columns | {"Tax": ledger.tax})
