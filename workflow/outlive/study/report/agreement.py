"""Our figures beside the published ones, for one seed or for several."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from outlive.pages.exhibits import Chart
from outlive.pages.style import BLUE, VERMILION, money_axis, panel_figure
from outlive.pages.text_table import TextTable
from outlive.pages.words import dollars, thousands
from outlive.store.files import File
from outlive.study import published
from outlive.study.cases import Case
from outlive.study.report.paper import holdings_frame
from outlive.study.simulation import Simulation

CELL = ["table", "outlook", "spending", "row", "t"]
OTHER_SETTINGS = "This run's settings differ from the paper's, so the figures need not agree."


def _cells(holdings: pd.DataFrame, name: str) -> pd.DataFrame:
    """One line for each cell of a table, with the portfolio's total as a row of its own."""
    cells = holdings.rename(columns={"asset": "row"}).melt("row", var_name="t")
    cells["t"] = cells["t"].str[1:].astype(int)
    total = (
        cells[cells["row"] != "Annuity"].groupby("t", as_index=False)["value"].sum().assign(row="Portfolio")
    )
    return pd.concat([cells, total]).rename(columns={"value": name})


def side_by_side(runs: list[Simulation], published_tables: File) -> pd.DataFrame:
    """CELL, `published` and `ours`, for the cases of Tables 3–11. In thousands of dollars, or years."""
    paper = pd.read_csv(published_tables)
    numbers = {Case(*case): number for number, case in published.TABLES.items()}
    parts = []
    for run in runs:
        if number := numbers.get(run.case):
            theirs = _cells(paper[paper["table"] == number].drop(columns=CELL[:3]), "published")
            both = theirs.merge(_cells(holdings_frame(run), "ours"), on=["row", "t"])
            if (stated := published.ets(*run.case)) is not None:
                ets = round(run.samples["train"].outcomes.ets.mean(), 4)
                both.loc[len(both)] = {"row": "ETS", "t": 0, "published": stated, "ours": ets}
            parts.append(both.assign(table=number, outlook=run.case.outlook, spending=run.case.spending))
    columns = [*CELL, "published", "ours"]
    return (
        pd.concat(parts).sort_values("table", kind="stable")[columns]
        if parts
        else pd.DataFrame(columns=columns)
    )


def by_seed(runs: dict[int, list[Simulation]], published_tables: File) -> pd.DataFrame:
    """Return `side_by_side` for each seed's runs, with a column `seed`."""
    return pd.concat(side_by_side(own, published_tables).assign(seed=seed) for seed, own in runs.items())


def holdings(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells that the paper prints, with the annuity once for each table."""
    repeated = (cells["row"] == "Annuity") & (cells["t"] > 0)
    return cells[~cells["row"].isin(["Portfolio", "ETS"]) & ~repeated]


def key_figures(cells: pd.DataFrame) -> pd.DataFrame:
    """The annuity, the portfolio early and late, and the ETS."""
    dates = sorted(set(cells["t"]))
    portfolio = (cells["row"] == "Portfolio") & cells["t"].isin([*dates[2:3], *dates[-1:]])
    return cells[((cells["row"] == "Annuity") & (cells["t"] == 0)) | portfolio | (cells["row"] == "ETS")]


def _line(cell: pd.Series, *columns: str) -> list[str]:
    name = {"Annuity": "Annuity", "ETS": "In-sample ETS"}.get(cell["row"], f"Portfolio at t = {cell['t']}")
    shown = [
        f"{cell[column]:.1f}" if cell["row"] == "ETS" else thousands(1000 * cell[column])
        for column in columns
    ]
    return [f"{cell['table']}: {cell['outlook']}, {dollars(cell['spending'])}", name, *shown]


def caption_of(text: str, as_published: bool) -> str:
    return text if as_published else f"{text} {OTHER_SETTINGS}"


def agreement_table(cells: pd.DataFrame, as_published: bool) -> TextTable:
    caption = (
        "Our results beside the paper's (thousands of dollars; ETS in years). The authors' random draws are"
        " unknown, so digits differ."
    )
    rows = [_line(cell, "published", "ours") for _, cell in key_figures(cells).iterrows()]
    return TextTable(
        caption_of(caption, as_published),
        ["Table", "Figure", "Published", "Ours"],
        rows,
        2,
        cells,
    )


def paired_table(cells: pd.DataFrame, number: int) -> TextTable:
    """One of Tables 3–11, with the published value after ours in each cell."""
    table = cells[(cells["table"] == number) & (cells["row"] != "ETS")]
    dates = sorted(set(table["t"]))
    rows = [
        [
            str(name),
            *(
                f"{thousands(1000 * cell.ours)} ({thousands(1000 * cell.published)})"
                for cell in line.itertuples()
            ),
        ]
        for name, line in table.groupby("row", sort=False)
    ]
    caption = (
        f"Table {number}, {table['outlook'].iloc[0]}, L = {dollars(table['spending'].iloc[0])}: mean holdings"
        " in thousands of dollars, ours (published)."
    )
    return TextTable(caption, ["Asset", *(f"t = {t}" for t in dates)], rows)


def spread(cells: pd.DataFrame) -> pd.DataFrame:
    """Over seeds: our lowest, median and highest figure, and where the published one falls."""
    table = (
        cells.groupby([*CELL, "published"], sort=False)["ours"]
        .agg(seeds="count", lowest="min", median="median", highest="max")
        .reset_index()
    )
    zero_ets = (table["row"] == "ETS") & (table["published"] == 0)
    rounding = np.where(zero_ets, 0.05, 0.5)  # of the published figure
    outside = [
        table["published"] < table["lowest"] - rounding,
        table["published"] > table["highest"] + rounding,
    ]
    return table.assign(position=np.select(outside, ["below", "above"], "within"))


def spread_table(table: pd.DataFrame, as_published: bool) -> TextTable:
    rows = [
        [*_line(cell, "published", "lowest", "median", "highest"), cell["position"]]
        for _, cell in key_figures(table).iterrows()
    ]
    held = holdings(table).query("published > 0")
    caption = (
        f"Published figures against our spread over {table['seeds'].max()} seeds (thousands of dollars; ETS"
        f" in years). Of the {len(held)} published holdings that are not zero,"
        f" {(held['position'] == 'within').sum()} lie within it."
    )
    header = ["Table", "Figure", "Published", "Lowest", "Median", "Highest", "Published is"]
    return TextTable(caption_of(caption, as_published), header, rows, 2, table)


def agreement_chart(cells: pd.DataFrame) -> Chart:
    """The portfolio's total in each table: published, and ours or our spread."""
    tables = list(cells.groupby("table"))
    figure, panels = panel_figure(
        len(tables), 3, lambda rows, columns: (max(3.1 * columns, 5), 2.3 * rows + 0.9)
    )
    for axes, (number, table) in zip(panels, tables, strict=True):
        total = table[table["row"] == "Portfolio"]
        if "lowest" in total:
            axes.fill_between(
                total["t"],
                1000 * total["lowest"],
                1000 * total["highest"],
                color=BLUE,
                alpha=0.2,
                linewidth=0,
                label="Our range over seeds",
            )
        axes.plot(
            total["t"], 1000 * total.get("ours", total.get("median")), color=BLUE, marker="o", label="Ours"
        )
        axes.plot(
            total["t"],
            1000 * total["published"],
            color=VERMILION,
            marker="s",
            linestyle="--",
            label="Published",
        )
        axes.set_title(
            f"Table {number}: {table['outlook'].iloc[0]}, {dollars(table['spending'].iloc[0])}", fontsize=9.5
        )
        axes.set_ylim(0, max(axes.get_ylim()[1], 1000))
        axes.yaxis.set_major_locator(MaxNLocator(4))
        money_axis(axes.yaxis)
    figure.supxlabel("Time since retirement (years)", fontsize=10)
    figure.supylabel("Mean portfolio, without the annuity (dollars)", fontsize=10)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return Chart("The portfolio's total in each of the paper's tables, beside ours.", figure, cells)
