"""The charts of a household's plan, narrow enough to read on a phone."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from outlive.household.plan import Plan
from outlive.household.report.text import whose_age
from outlive.pages.exhibits import Chart
from outlive.pages.style import BLUE, GREEN, VERMILION, draw_fan, money_axis, new_figure

SIZE = (4.3, 3.5)
PLAN_LABELS = {"wealth": "This plan", "no_annuity": "No annuity", "fixed_mix": "Fixed mix"}


def _fan_chart(plan: Plan, series: str, label: str, caption: str) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    fan = plan.fans[series]
    ages = plan.model.problem.age + np.arange(fan.shape[1])
    draw_fan(axes, ages, fan)
    top = min(fan[4].max(), 1.3 * max(fan[3].max(), fan[4, 0])) if series == "wealth" else fan[4].max()
    if series == "spending":
        income = plan.fans["income"][2]
        axes.plot(ages, income, color=VERMILION, linestyle="--", label="Pensions and annuity")
        top = max(top, income.max())
    axes.set(xlabel=whose_age(plan.model.household), ylabel=label, ylim=(0, 1.06 * max(top, 1)))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    figure.legend(loc="outside upper center", ncols=2 if series == "spending" else 3, fontsize=9)
    return Chart(f"{caption} The top of the band is cut off." if top < fan[4].max() else caption, figure)


def wealth_chart(plan: Plan) -> Chart:
    return _fan_chart(
        plan,
        "wealth",
        "Savings, today's dollars",
        "Your invested savings at the start of each year, if you are alive then.",
    )


def income_chart(plan: Plan) -> Chart:
    caption = (
        "What you can spend each year, and the median of the part that does not depend on savings. The band"
        " drops where savings run out"
    )
    ending = ", or one of you has died." if len(plan.model.household.people) == 2 else "."
    return _fan_chart(plan, "spending", "A year, today's dollars", caption + ending)


def frontier_chart(plan: Plan) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    points = sorted((result.shortage, result.estate) for _, result in plan.frontier)
    axes.plot(*zip(*points, strict=True), color="#777777", marker=".", label="Best plans")
    for (name, label), colour, marker in zip(
        PLAN_LABELS.items(), (BLUE, VERMILION, GREEN), "osD", strict=True
    ):
        result = plan.results[name]["expected"]
        look = {"markersize": 9} if name == "wealth" else {"markersize": 7, "markerfacecolor": "none"}
        axes.plot(result.shortage, result.estate, marker, color=colour, label=label, **look)
    axes.set(xlabel="Average lifetime shortage, today's dollars", ylabel="Average estate, today's dollars")
    for axis in (axes.xaxis, axes.yaxis):
        money_axis(axis)
        axis.set_major_locator(MaxNLocator(5))
    figure.legend(loc="outside upper center", ncols=2, fontsize=9)
    return Chart(
        "The trade-off: further up leaves more, and further left is safer. The shortage is averaged over all"
        " lifetimes, including those with none.",
        figure,
    )


def replay_chart(plan: Plan, years: int) -> Chart:
    figure, (axes,) = new_figure(size=SIZE)
    age = plan.model.problem.age
    start, funded, available = np.array(plan.replays["wealth"]).T
    short = funded < np.minimum(available, years)
    groups = [
        (short, VERMILION, "Ran short"),
        (~short & (available >= years), BLUE, f"Paid to {age + years}"),
    ]
    for chosen, colour, label in [*groups, (~short & (available < years), "#bbbbbb", "History ends")]:
        if chosen.any():
            axes.bar(
                start[chosen], np.minimum(funded, years)[chosen], 1.0, bottom=age, color=colour, label=label
            )
    axes.set(
        xlabel="Year of retiring",
        ylabel=f"{whose_age(plan.model.household)} paid in full until",
        ylim=(age, age + years),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    figure.legend(loc="outside upper center", ncols=3, fontsize=9, columnspacing=1)
    return Chart("How long this plan paid in full, for each year in which it could have started.", figure)
