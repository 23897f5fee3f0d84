"""What of the paper was reproduced, and where it agrees and differs. Every sentence is computed."""

import pandas as pd

from outlive.pages.words import about, listed
from outlive.study import published
from outlive.study.report.agreement import OTHER_SETTINGS, key_figures

#: A figure agrees if it is within this share of the published one, or else within the floor for its unit.
#: Our own figures move by about as much from one seed to another.
CLOSE = 0.2
FLOOR_THOUSANDS, FLOOR_YEARS = 10, 0.05


def _name(cell: pd.Series) -> str:
    names = {"Annuity": "the annuity", "ETS": "the expected shortage"}
    return names.get(cell["row"], f"the portfolio after {cell['t']} years")


def _difference(name: str, cells: pd.DataFrame) -> str:
    """Name the tables, and quote the one that is furthest out."""
    both = cells[["ours", "published"]]
    worst = cells.iloc[(both.min(axis=1) / both.max(axis=1)).argmin()]
    if worst["row"] == "ETS":
        figures = f"{worst['ours']:.1f} years against {worst['published']:g}"
    else:
        figures = f"{about(1000 * worst['ours'])} against {about(1000 * worst['published'])}"
    if len(cells) == 1:
        return f"{name} in Table {worst['table']} ({figures})"
    return f"{name} in Tables {listed(map(str, cells['table']))} ({figures} in Table {worst['table']})"


def _annuities(cells: pd.DataFrame) -> str:
    """State the paper's main conclusion, in its figures and in ours."""
    most = cells[cells["row"] == "Annuity"].groupby("outlook")[["ours", "published"]].max().round()
    parts = [
        f"{about(1000 * row.ours)} in the {outlook} outlook (the paper: {about(1000 * row.published)})"
        for outlook, row in most.iterrows()
    ]
    return f"The most that goes into an annuity is {listed(parts)}."


def reproduction(cells: pd.DataFrame, figures: int, as_published: bool) -> list[tuple[str, str]]:
    """Return each finding as a lead and its detail. Tables 1 and 2 and Figure 1 need no case."""
    if cells.empty:
        return [("This run has none of the cases of the paper's Tables 3–11.", "")]
    cells = key_figures(cells).sort_values(["row", "t"], kind="stable")
    floor = (cells["row"] == "ETS").map({True: FLOOR_YEARS, False: FLOOR_THOUSANDS})
    agrees = (cells["ours"] - cells["published"]).abs() <= (CLOSE * cells["published"]).clip(lower=floor)
    names = cells.apply(_name, axis=1)
    counts = agrees.groupby(names, sort=False).agg(["sum", "count"])
    lead = (
        f"Reproduced: {2 + cells['table'].nunique()} of the paper's {2 + len(published.TABLES)} tables and"
        f" {1 + figures} of its {1 + len(published.FIGURES)} figures."
    )
    points = [
        (lead, _annuities(cells) if as_published else OTHER_SETTINGS),
        (
            f"Of {len(cells)} key figures, {agrees.sum()} agree within {CLOSE:.0%} or"
            f" {about(1000 * FLOOR_THOUSANDS)}:",
            listed(f"{name} in {row['sum']} of {row['count']} tables" for name, row in counts.iterrows())
            + ".",
        ),
    ]
    if not agrees.all():
        differing = cells[~agrees].groupby(names[~agrees], sort=False)
        detail = "; ".join(_difference(str(name), part) for name, part in differing)
        points.append(("Ours differ in", f"{detail}. The authors' data and random draws are not available."))
    return points
