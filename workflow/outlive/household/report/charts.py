"""The charts of a household's plan, which are narrow enough to read on a phone."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from outlive.core.arrays import Array
from outlive.household.report.phrases import whose_age
from outlive.household.result import Plan
from outlive.pages.exhibits import Chart, Readout
from outlive.pages.style import VERMILION, draw_fan, money_axis, new_figure
from outlive.pages.words import about

SIZE = (4.3, 3.5)
PERCENTILES = {
    95: "Best 5% above",
    75: "Best 25% above",
    50: "Median",
    25: "Worst 25% below",
    5: "Worst 5% below",
}


def age_axis(axes: Axes, plan: Plan) -> None:
    axes.set_xlabel(whose_age(plan.household))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))


def by_age(axes: Axes, heading: str, ages: Array, series: dict[str, Array]) -> Readout:
    """Return what a chart of amounts in dollars says when the pointer is over each age."""
    lines = [
        [f"{heading}: {age}", *(f"{name}: {about(amounts[t])}" for name, amounts in series.items())]
        for t, age in enumerate(ages.tolist())
    ]
    return Readout(axes, ages.tolist(), lines)


def _fan_chart(plan: Plan, series: str, label: str, caption: str) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    fan = plan.fans[series]
    ages = plan.household.ages[0] + np.arange(len(fan[50]))
    shown = {name: fan[k] for k, name in PERCENTILES.items()}
    draw_fan(axes, ages, np.array([*fan.values()]))
    top = min(fan[95].max(), 1.3 * max(fan[75].max(), fan[95][0])) if series == "wealth" else fan[95].max()
    if series == "spending":
        windfalls = sum(one.amount * (ages == one.age) for one in plan.household.windfalls)
        shown["Income"] = plan.fans["income"][50] - windfalls
        axes.plot(ages, shown["Income"], color=VERMILION, linestyle="--", label="Income")
        top = max(top, min(shown["Income"].max(), 2 * top))
    axes.set(ylabel=label, ylim=(0, 1.06 * max(top, 1)))
    age_axis(axes, plan)
    figure.legend(loc="outside upper center", ncols=2 if series == "spending" else 3, fontsize=9)
    caption += " The top of the band is cut off." if top < fan[95].max() else ""
    return Chart(caption, figure, readout=by_age(axes, whose_age(plan.household), ages, shown))


def wealth_chart(plan: Plan) -> Chart:
    caption = "These are your invested savings at the start of each year, if you are alive then."
    return _fan_chart(plan, "wealth", "Savings, today's dollars", caption)


def income_chart(plan: Plan) -> Chart:
    caption = "This is what you spend each year, apart from expenses. The dashed line is your median income."
    caption += " The spending is after tax, and the income is before tax." if plan.household.taxes else ""
    caption += " Both fall when one of you has died." if plan.household.couple else ""
    return _fan_chart(plan, "spending", "A year, today's dollars", caption)


def later_chart(plan: Plan) -> Chart:
    """Draw the policy while everyone lives: the share of stocks in shades, and the guardrails as lines."""
    (full, least, weights, wealth, shares), caption = plan.later_years, "Find your age and your savings."
    ages = plan.household.ages[0] + np.arange(len(full))
    shown = {"Median savings": plan.fans["wealth"][50][: len(full)]}
    figure, (axes,) = new_figure(size=(SIZE[0], 4.2))
    axes.plot(ages, shown["Median savings"], color="black", label="Median savings")
    if full.any():
        axes.plot(ages, full, color=VERMILION, linewidth=2, label="Spend in full above")
        axes.plot(ages, least, color=VERMILION, linestyle="--", label="Only the essential below")
        shown = {"Spend in full above": full, "Only the essential below": least} | shown
        caption += " The orange lines are the guardrails."
    if shares.any() and len(ages) > 1:
        bands = np.arange(0, 10 * np.ceil(10 * shares.max() - 1e-6) + 1, 10)
        colors = colormaps["Blues"](np.linspace(0.02, 0.62, len(bands) - 1))
        shading = axes.contourf(
            ages, wealth, np.clip(100 * shares, 1e-6, bands[-1] - 1e-6), bands, colors=colors
        )
        figure.colorbar(shading, location="bottom", label="Share in stocks", format="%d%%", aspect=35)
        caption += " The shade there gives the share to hold in stocks."
    axes.set(ylabel="Savings, today's dollars", ylim=(0, wealth[-1]))
    axes.grid(False)
    money_axis(axes.yaxis)
    age_axis(axes, plan)
    figure.legend(loc="outside upper center", ncols=2, fontsize=9)
    readout = by_age(axes, whose_age(plan.household), ages, shown)
    for lines, stocks in zip(readout.lines, weights @ plan.setting.limits.stocks, strict=True):
        lines.append(f"With those, in stocks: {stocks:.0%}")
    return Chart(caption, figure, readout=readout)
