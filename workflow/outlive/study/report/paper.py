"""Tables 1–11 and Figures 1–5 of the paper."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

from outlive.core.life_table import LifeTable
from outlive.core.problem import death_chances
from outlive.pages.exhibits import Chart
from outlive.pages.style import VERMILION, money_axis, new_figure, series_style
from outlive.pages.text_table import TextTable
from outlive.pages.words import dollars, short_dollars, thousands
from outlive.store.files import File
from outlive.study import published
from outlive.study.settings import Retiree
from outlive.study.simulation import Simulation
from outlive.study.tables import summary

ETS_LABEL = "Expected time shortage, ETS (years)"


def mortality_table(table: LifeTable, age: int) -> TextTable:
    data = pd.DataFrame({"age": table.ages, **table.rates}).query(f"age >= {age}")
    rows = [[str(row[0]), *(f"{q:.4f}" for q in row[1:])] for row in data.itertuples(index=False)]
    caption = f"Table 1. Probability of dying within a year, by age ({table.source})."
    return TextTable(caption, [name.capitalize() for name in data.columns], rows, data=data)


def asset_table(assets: tuple[str, ...], index_names: File) -> TextTable:
    known = pd.read_csv(index_names, index_col="asset")["index"]
    rows = [[known.get(asset, asset), asset] for asset in assets]
    data = pd.DataFrame(rows, columns=["index", "asset"])
    return TextTable(
        "Table 2. The assets of the portfolio.", ["Index", "Abbreviation"], rows, labels=2, data=data
    )


def holdings_frame(run: Simulation) -> pd.DataFrame:
    """Mean holdings in thousands of dollars: the annuity, then each asset, at every fifth date."""
    holdings = run.holdings
    dates = sorted({*range(0, len(holdings), 5), len(holdings) - 1})
    columns = {f"t{t}": np.round(np.r_[run.annuity, holdings[t]] / 1000, 3) for t in dates}
    return pd.DataFrame({"asset": ["Annuity", *run.assets], **columns})


def holdings_table(number: int, run: Simulation) -> TextTable:
    data = holdings_frame(run)
    caption = (
        f"Table {number}. Mean holdings (thousands of dollars) on the {run.case.outlook} test scenarios, L ="
        f" {dollars(run.case.spending)}. As in equation 19, all of L is taken from the portfolio, even where"
        " an annuity pays part."
    )
    rows = [[row[0], *(thousands(1000 * value) for value in row[1:])] for row in data.itertuples(index=False)]
    return TextTable(caption, ["Asset", *(f"t = {name[1:]}" for name in data.columns[1:])], rows, data=data)


def death_figure(table: LifeTable, retiree: Retiree) -> Chart:
    q = table.mortality(retiree.sex, retiree.age, retiree.horizon)
    t = np.arange(1, len(q) + 1)
    data = pd.DataFrame({"t": t, "age": retiree.age + t - 1, "probability": death_chances(q)[1:]})
    figure, (axes,) = new_figure()
    axes.plot(data["age"], data["probability"], **series_style(0))
    title = f"Age at death of a {'man' if retiree.sex == 'male' else 'woman'} alive at {retiree.age}"
    axes.set(xlabel="Age (years)", ylabel="Probability of dying at this age", ylim=(0, None), title=title)
    return Chart(f"Figure 1. {title}.", figure, data)


def _published_marks(axes: Any, x: Any, y: Any, colour: str, label: str | None = None) -> None:
    axes.plot(x, y, "o", color=colour, markerfacecolor="none", markersize=9, label=label, clip_on=False)


def _value_figure(runs: list[Simulation], published_tables: File) -> Chart:
    tables = pd.read_csv(published_tables).query("asset != 'Annuity'").drop(columns=["table", "asset"])
    totals = 1000 * tables.groupby(["outlook", "spending"]).sum().rename(columns=lambda name: int(name[1:]))
    figure, (axes,) = new_figure()
    parts = []
    for k, run in enumerate(runs):
        value = run.holdings.sum(axis=1)
        theirs = totals.loc[tuple(run.case)].reindex(range(len(value)))
        axes.plot(value, label=f"L = {dollars(run.case.spending)}", markevery=5, **series_style(k))
        _published_marks(axes, theirs.index, theirs, series_style(k)["color"])
        columns = {"t": theirs.index, "mean_value": value, "published": theirs.to_numpy()}
        parts.append(pd.DataFrame({"spending": run.case.spending, **columns}))
    _published_marks(axes, [], [], "black", "The paper's Tables 3–7")
    data = pd.concat(parts)
    if (data["mean_value"] > 1).all():
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    money_axis(axes.yaxis)
    title = f"Mean portfolio value, {runs[0].case.outlook} test scenarios"
    scale = ", log scale" if axes.get_yscale() == "log" else ""
    axes.set(xlabel="Time since retirement (years)", ylabel=f"Portfolio value (dollars{scale})", title=title)
    axes.legend()
    return Chart(
        f"Figure 2. {title}. All of L is taken from the portfolio. Rings mark the paper's totals.",
        figure,
        data,
    )


def result_figure(number: int, runs: list[Simulation], published_tables: File) -> Chart:
    """Figures 2 to 5, from the runs of their cases."""
    runs = sorted(runs, key=lambda run: run.case.spending)
    if number == 2:
        return _value_figure(runs, published_tables)
    measures = summary(runs)
    data = measures[measures["sample"] == "train"][["spending", "ets", "estate"]]
    figure, (axes,) = new_figure()
    if number == 5:
        title = f"Expected estate against ETS, {runs[0].case.outlook} training scenarios"
        axes.plot(data["ets"], data["estate"], **series_style(0))
        for row in list(data.itertuples())[::4]:
            axes.annotate(
                f"L = {short_dollars(row.spending)}",
                (row.ets, row.estate),
                (6, 5),
                textcoords="offset points",
                fontsize=9,
            )
        axes.set(xlabel=ETS_LABEL, ylabel="Expected discounted estate (dollars)", title=title)
        money_axis(axes.yaxis)
        return Chart(f"Figure 5. {title}.", figure, data)
    title = f"ETS by spending, {runs[0].case.outlook} training scenarios"
    stated = np.array([published.ets(*run.case) for run in runs], dtype=float)
    axes.plot(data["spending"], data["ets"], label="Ours", **series_style(0))
    _published_marks(axes, data["spending"], stated, VERMILION, "As the paper's text states it")
    axes.set(xlabel="Yearly spending, L (dollars)", ylabel=ETS_LABEL, title=title)
    axes.legend()
    money_axis(axes.xaxis)
    caption = f"Figure {number}. {title}. Rings mark the values that the paper's section 6.3 states."
    return Chart(caption, figure, data.drop(columns="estate").assign(published=stated))
