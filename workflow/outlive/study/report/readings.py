"""The readings of the paper's equation 11, scored against its tables."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from outlive.pages.exhibits import Chart
from outlive.pages.style import BLUE, VERMILION, new_figure
from outlive.pages.text_table import TextTable
from outlive.pages.words import chance, listed, thousands
from outlive.study import likeness, published
from outlive.study.likeness import PAPER, PARTS
from outlive.study.refits import name_of
from outlive.study.report.agreement import caption_of
from outlive.study.report.claims import years
from outlive.study.report.unseen import Point

DIGITS = {"first": 1, "later": 3}
#: Each has its heading, its name among a seed's figures, and the way that it is shown.
HEADLINES: list[tuple[str, str, Callable[[float], str]]] = [
    ("Annuity, pessimistic, L = 10", name_of("annuity", "pessimistic", 10_000), thousands),
    ("ETS, L = 50", name_of("ets", *published.HEADLINE), years),
    ("Portfolio at the end, L = 50", name_of("last_portfolio", *published.HEADLINE), thousands),
    ("Runs short on new paths, L = 50", name_of("fresh_ruin_probability", *published.HEADLINE), chance),
    ("Mean estate on new paths, L = 50", name_of("fresh_estate", *published.HEADLINE), thousands),
]


def _label(reading: str) -> str:
    return reading.replace("_", ", ").capitalize()


@dataclass(frozen=True)
class Readings:
    parts: dict[str, dict[str, pd.DataFrame]]  #: for each reading, its `likeness.points`
    figures: dict[str, pd.DataFrame]  #: for each reading, a row of figures for each seed
    incumbent: str
    as_published: bool

    @property
    def seeds(self) -> int:
        return len(self.figures[self.incumbent])

    def scores(self) -> TextTable:
        rows, data = [], []
        for name, parts in self.parts.items():
            rows.append([_label(name)])
            for part, points in parts.items():
                score, p = likeness.score_of_paper(points), likeness.p_value(likeness.remoteness(points))
                lead, deviation = likeness.lead(points, self.parts[self.incumbent][part])
                data.append(
                    {
                        "reading": name,
                        "part": part,
                        "score": score,
                        "lead": lead,
                        "lead_sd": deviation,
                        "p_value": p,
                    }
                )
                digits = DIGITS[part]
                led = (
                    "–"
                    if name == self.incumbent
                    else f"{lead:.{digits}f} ± {deviation:.{digits}f}".replace("-", "−")
                )
                rows[-1] += [f"{score:.{digits}f}", led, f"{p:.3f}"]
        header = [
            "Penalty, and unit of λ",
            *(one for part in PARTS.values() for one in (f"Score, {part}", "Lead", "p")),
        ]
        caption = (
            f"The readings of equation 11, each on {self.seeds} seeds. A lower score is nearer the paper's"
            " Tables 3–11. The lead"
            f" is over “{_label(self.incumbent)}”, ± its standard deviation from one draw to another. A small"
            " p says that"
            " the paper is unlike one more seed of that reading."
        )
        return TextTable(caption_of(caption, self.as_published), header, rows, 1, pd.DataFrame(data))

    def headlines(self) -> TextTable:
        shown = [one for one in HEADLINES if one[1] in self.figures[self.incumbent]]
        rows, data = [], []
        for reading, figures in self.figures.items():
            rows.append([_label(reading)])
            for _, name, text in shown:
                lowest, median, highest = figures[name].quantile([0, 0.5, 1])
                rows[-1].append(f"{text(median)} ({text(lowest)}–{text(highest)})")
                data.append(
                    {
                        "reading": reading,
                        "figure": name,
                        "lowest": lowest,
                        "median": median,
                        "highest": highest,
                    }
                )
        caption = (
            f"The headline figures under each reading: the median and the range of {self.seeds} seeds. Money"
            " is in"
            " thousands of dollars and the ETS in years. The outlook is optimistic unless it is named."
        )
        header = ["Penalty, and unit of λ", *(heading for heading, _, _ in shown)]
        return TextTable(caption, header, rows, 1, pd.DataFrame(data))

    def assets(self) -> pd.DataFrame:
        """Return each asset's share of the difference that the seeds do not explain, and its direction."""
        found = []
        for name, parts in self.parts.items():
            for part, points in parts.items():
                excess = likeness.excess_by_asset(points)
                higher = (points[PAPER] - points.drop(columns=PAPER).mean(axis=1)).groupby("row").sum() > 0
                one = pd.DataFrame({"excess": excess, "paper_holds_more": higher}).rename_axis("asset")
                found.append(one.reset_index().assign(reading=name, part=part))
        return pd.concat(found)[["reading", "part", "asset", "excess", "paper_holds_more"]]

    def chart(self) -> Chart:
        data = self.assets()
        shown = [name for name in self.parts if name.partition("_")[2] == self.incumbent.partition("_")[2]]
        figure, panels = new_figure(len(shown), len(PARTS), (8.6, 6.4), sharex="col", sharey=True)
        order = sorted(set(data["asset"]), reverse=True)
        units = {"first": "Thousands of dollars a table", "later": "Mean absolute log ratio"}
        for axes, (name, part) in zip(
            panels, [(name, part) for name in shown for part in PARTS], strict=True
        ):
            one = data[(data["reading"] == name) & (data["part"] == part)].set_index("asset").reindex(order)
            for more, label, colour in (
                (True, "The paper holds more", BLUE),
                (False, "The paper holds less", VERMILION),
            ):
                axes.barh(
                    order, one["excess"].where(one["paper_holds_more"].eq(more), 0), color=colour, label=label
                )
            axes.set(title=f"{_label(name)}: {PARTS[part]}", xlabel=units[part])
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
        caption = "How much farther the paper lies from our seeds than they lie from each other, by asset."
        figure.supxlabel(caption, fontsize=10)
        return Chart(caption, figure, data)

    def points(self) -> list[Point]:
        chosen = likeness.winner(self.parts, self.incumbent)
        best = {
            part: min(self.parts, key=lambda name: likeness.score_of_paper(self.parts[name][part]))
            for part in PARTS
        }
        lead = f"No reading clearly beats “{_label(self.incumbent)}”."
        if chosen:
            lead = f"“{_label(chosen)}” clearly beats “{_label(self.incumbent)}”."
        nearest = listed(f"“{_label(name)}” in its {PARTS[part]}" for part, name in best.items())
        return [
            (
                lead,
                caption_of(
                    f"Over {self.seeds} seeds, the nearest to the paper is {nearest}.", self.as_published
                ),
            )
        ]
