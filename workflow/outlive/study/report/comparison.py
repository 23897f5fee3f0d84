"""The figures that compare policies."""

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, MaxNLocator, PercentFormatter

from outlive.core.measures import FAN
from outlive.pages.exhibits import Chart
from outlive.pages.style import draw_fan, money_axis, new_figure, panel_figure, policy_style
from outlive.pages.words import dollars, policy_label
from outlive.policies.wealth import WealthPolicy
from outlive.study.cases import Case
from outlive.study.fitted import FittedPolicy
from outlive.study.simulation import Simulation


def case_title(case: Case) -> str:
    return f"{case.outlook} outlook, spending {dollars(case.spending)} a year"


def of_case(table: pd.DataFrame, case: Case, sample: str | None = "validation") -> pd.DataFrame:
    """A case's rows, by policy."""
    rows = table[(table["outlook"] == case.outlook) & (table["spending"] == case.spending)]
    return (rows[rows["sample"] == sample] if sample else rows).set_index("policy")


def headline_chart(measures: pd.DataFrame, case: Case) -> Chart:
    data = of_case(measures, case).sort_values("ruin_probability", ascending=False, kind="stable")
    figure, panels = new_figure(1, 3, (9, 1.3 + 0.36 * len(data)), sharey=True)
    shown = {
        "ruin_probability": "Chance of running short while alive",
        "estate": "Mean estate (dollars)",
        "estate_median": "Median estate (dollars)",
    }
    for axes, (name, label) in zip(panels, shown.items(), strict=True):
        colors = [policy_style(policy, data.index)["color"] for policy in data.index]
        bars = axes.barh(
            [policy_label(policy) for policy in data.index],
            data[name],
            color=colors,
            xerr=2 * data[f"{name}_se"].fillna(0),
        )
        risk = name == "ruin_probability"
        axes.bar_label(
            bars,
            [f"{value:.1%}" if risk else f"${value / 1000:,.0f}k" for value in data[name]],
            padding=3,
            fontsize=9,
        )
        axes.set(xlabel=label, xlim=(0, 1.3 * max(data[name].max(), 0.01 if risk else 1000)))
        axes.grid(axis="y", visible=False)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        money_axis(axes.xaxis)
    panels[0].xaxis.set_major_formatter(PercentFormatter(1))
    figure.suptitle(f"On new paths from the fitted years: {case_title(case)}", fontsize=11)
    columns = [column for name in shown for column in (name, f"{name}_se")]
    return Chart(
        "Each policy on the validation paths. Whiskers are two standard errors.",
        figure,
        data[columns].reset_index(),
    )


def frontier_chart(measures: pd.DataFrame) -> Chart:
    data = measures[measures["sample"] == "validation"].sort_values("spending", kind="stable")
    data = data[["outlook", "policy", "spending", "ruin_probability", "years_short", "estate"]]
    outlooks = list(dict.fromkeys(data["outlook"]))
    figure, panels = panel_figure(
        len(outlooks), 2, lambda rows, columns: (max(4.6 * columns, 7), 3.7 * rows + 0.7)
    )
    for axes, outlook in zip(panels, outlooks, strict=True):
        for policy, line in data[data["outlook"] == outlook].groupby("policy", sort=False):
            axes.plot(
                line["ruin_probability"],
                line["estate"],
                label=policy_label(str(policy)),
                linewidth=0 if policy == "all_annuity" else 1.2,  # it jumps from no risk to certainty
                **policy_style(str(policy), data["policy"]),
            )
        axes.set(
            title=f"{outlook} outlook",
            xlabel="Chance of running short while alive",
            ylabel="Mean discounted estate (dollars)",
        )
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        money_axis(axes.yaxis)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    levels = ", ".join(dollars(level) for level in sorted(set(data["spending"])))
    return Chart(
        "Estate against risk on the validation paths; up and to the left is better. Each line joins the"
        f" spending levels {levels}.",
        figure,
        data,
    )


def fan_chart(runs: list[Simulation], case: Case, age: int) -> Chart:
    chosen = [run for run in runs if run.case == case]
    chosen = [run for run in chosen if run.fan.max() > 1] or chosen
    figure, panels = panel_figure(
        len(chosen), 4, lambda rows, columns: (max(2.4 * columns, 6), 2.5 * rows + 0.9), sharey=True
    )
    parts = []
    for axes, run in zip(panels, chosen, strict=True):
        fan = run.fan
        ages = age + np.arange(fan.shape[1])
        axes.set_yscale(
            "symlog", linthresh=10 ** np.floor(np.log10(max(case.spending * 2, 1e4))), linscale=0.4
        )
        draw_fan(axes, ages, fan)
        axes.set(title=policy_label(run.policy), xlabel="Age (years)")
        parts.append(
            pd.DataFrame(
                {
                    "policy": run.policy,
                    "age": ages,
                    **{f"p{100 * q:02.0f}": row for q, row in zip(FAN, fan, strict=True)},
                }
            )
        )
    panels[0].set_ylim(0, None)
    figure.supylabel("Portfolio (dollars, log scale)", fontsize=10)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return Chart(f"Wealth on the validation paths: {case_title(case)}.", figure, pd.concat(parts))


def policy_map(fitted: FittedPolicy, case: Case) -> Chart:
    policy, problem = fitted.policy, fitted.problem
    assert isinstance(policy, WealthPolicy)
    wealth, ages = problem.savings * np.geomspace(0.04, 10, 120), problem.age + np.arange(problem.horizon)
    weights = np.array([policy.shares(t, wealth) for t in range(problem.horizon)])
    mean = weights.mean(axis=(0, 1))
    held = [i for i in np.argsort(-mean, kind="stable")[:6] if mean[i] > 0.005]
    figure, panels = panel_figure(
        len(held),
        2 if len(held) == 4 else 3,
        lambda rows, columns: (2.9 * columns + 1.6, 2.6 * rows + 0.5),
        sharey=True,
    )
    for axes, i in zip(panels, held, strict=True):
        mesh = axes.pcolormesh(
            ages, wealth, weights[:, :, i].T, vmin=0, vmax=1, cmap="Blues", rasterized=True
        )
        axes.set(title=problem.assets[i], xlabel="Age (years)", yscale="log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        money_axis(axes.yaxis)
    figure.supylabel("Wealth after the year's spending (dollars)", fontsize=10)
    figure.colorbar(mesh, ax=panels, label="Weight in the portfolio", format=PercentFormatter(1))
    keys = pd.DataFrame({"age": np.repeat(ages, len(wealth)), "wealth": np.tile(wealth.round(), len(ages))})
    shares = pd.DataFrame(weights.reshape(len(keys), -1).round(4), columns=list(problem.assets))
    return Chart(
        f"What the wealth policy holds most, by age and wealth: {case_title(case)}.",
        figure,
        pd.concat([keys, shares], axis=1),
    )
