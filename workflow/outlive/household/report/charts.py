"""The charts of a household's plan, narrow enough to read on a phone."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from outlive.core.arrays import Array
from outlive.household.assemble import Plan
from outlive.household.evaluate.guardrails import rails
from outlive.household.report.phrases import whose_age
from outlive.pages.exhibits import Chart, Readout
from outlive.pages.style import VERMILION, draw_fan, money_axis, new_figure
from outlive.pages.words import about

SIZE = (4.3, 3.5)


def age_axis(axes: Axes, plan: Plan) -> None:
    axes.set_xlabel(whose_age(plan.model.household))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))


def by_age(axes: Axes, heading: str, ages: Array, series: dict[str, Array]) -> Readout:
    """Of amounts in dollars."""
    lines = [
        [f"{heading}: {age}", *(f"{name}: {about(amounts[t])}" for name, amounts in series.items())]
        for t, age in enumerate(ages.tolist())
    ]
    return Readout(axes, ages.tolist(), lines)


def _fan_chart(plan: Plan, series: str, label: str, caption: str) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    fan = plan.fans[series]
    ages = plan.model.age + np.arange(fan.shape[1])
    draw_fan(axes, ages, fan)
    shown = {"Best 5% above": fan[4], "Best 25% above": fan[3], "Median": fan[2]}
    shown |= {"Worst 25% below": fan[1], "Worst 5% below": fan[0]}
    top = min(fan[4].max(), 1.3 * max(fan[3].max(), fan[4, 0])) if series == "wealth" else fan[4].max()
    if series == "spending":
        windfalls = plan.model.household.windfalls
        income = plan.fans["income"][2] - sum(one.amount * (ages == one.age) for one in windfalls)
        axes.plot(ages, income, color=VERMILION, linestyle="--", label="Income")
        shown["Income"] = income
        top = max(top, min(income.max(), 2 * top))
    axes.set(ylabel=label, ylim=(0, 1.06 * max(top, 1)))
    age_axis(axes, plan)
    figure.legend(loc="outside upper center", ncols=2 if series == "spending" else 3, fontsize=9)
    if top < fan[4].max():
        caption += " The top of the band is cut off."
    return Chart(caption, figure, readout=by_age(axes, whose_age(plan.model.household), ages, shown))


def wealth_chart(plan: Plan) -> Chart:
    return _fan_chart(
        plan,
        "wealth",
        "Savings, today's dollars",
        "Your invested savings at the start of each year, if you are alive then.",
    )


def income_chart(plan: Plan) -> Chart:
    caption = (
        "What you spend each year, expenses aside, and your median income, which leaves out savings and"
        " windfalls."
    )
    if plan.model.household.taxes:
        caption += " The spending is after tax, and the income before it."
    if len(plan.model.household.people) == 2:
        caption += " Both fall when one of you has died."
    return _fan_chart(plan, "spending", "A year, today's dollars", caption)


def later_chart(plan: Plan) -> Chart:
    """The whole policy while everyone lives: the share of stocks in shades, and the guardrails as lines."""
    advice, model, fan = plan.advice, plan.model, plan.fans["wealth"]
    dates = np.arange(min(max(fan.shape[1], 2), model.horizon))
    full, least = np.array([rails(advice.strategy, t) for t in dates.tolist()]).T
    top = max(1.15 * fan[3].max(), min(1.15 * full.max(), 3 * fan[2].max()), model.household.spending)
    wealth = np.linspace(0, top, 80)
    shares = np.array([100 * advice.orders(t, 0, wealth)[1] @ model.limits.stocks for t in dates.tolist()]).T

    figure, (axes,) = new_figure(size=(SIZE[0], 4.2))
    ages = model.age + dates
    axes.plot(ages[: fan.shape[1]], fan[2, : len(ages)], color="black", label="Median savings")
    caption = "Find your age and savings."
    if full.any():
        axes.plot(ages, full, color=VERMILION, linewidth=2, label="Spend in full above")
        axes.plot(ages, least, color=VERMILION, linestyle="--", label="Only the essential below")
        caption += " The orange lines are the guardrails."
    if shares.any() and len(ages) > 1:
        bands = np.arange(0, 10 * np.ceil(shares.max() / 10 - 1e-6) + 1, 10)
        colours = colormaps["Blues"](np.linspace(0.02, 0.62, len(bands) - 1))
        shading = axes.contourf(ages, wealth, np.clip(shares, 1e-6, bands[-1] - 1e-6), bands, colors=colours)
        figure.colorbar(shading, location="bottom", label="Share in stocks", format="%d%%", aspect=35)
        caption += " The shade is the share to hold in stocks."
    axes.set(ylabel="Savings, today's dollars", ylim=(0, top))
    axes.grid(False)
    money_axis(axes.yaxis)
    age_axis(axes, plan)
    figure.legend(loc="outside upper center", ncols=2, fontsize=9)
    median = np.interp(dates, range(fan.shape[1]), fan[2])
    guardrails = {"Spend in full above": full, "Only the essential below": least} if full.any() else {}
    readout = by_age(axes, whose_age(model.household), ages, guardrails | {"Median savings": median})
    for t, lines in enumerate(readout.lines):
        lines.append(f"With those, in stocks: {np.interp(median[t], wealth, shares[:, t]):.0f}%")
    return Chart(caption, figure, readout=readout)
