"""What a run shows of the paper: its claims, its tables' cells, and its likeness to one of our seeds."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from outlive.pages.text_table import TextTable
from outlive.pages.words import about, chance, listed
from outlive.store.files import File
from outlive.study import likeness, published
from outlive.study.refits import Refits, figures_of, name_of
from outlive.study.report import claims
from outlive.study.report.agreement import OTHER_SETTINGS, holdings, side_by_side
from outlive.study.report.unseen import Point
from outlive.study.simulation import Simulation

LARGE = 50  #: Holdings of this many thousands or more are counted. Most of the others are zero in both.
SHIPPED = "The other seeds are a shipped record of the target replicate, and were not run now."
NO_REFITS = "These figures are from one seed, and move with it. The target replicate shows by how much."


def likeness_point(refits: Refits, source: str) -> Point:
    """Say whether the paper could be one more seed of ours."""
    count, found = len(refits.seeds), {part: refits.p_value(part) for part in likeness.PARTS}
    unlike = [likeness.PARTS[part] for part, p in found.items() if p <= 0.05]
    if unlike:
        lead = f"In its {listed(unlike)}, the paper does not look like one more seed of ours."
    elif count < 19:
        lead = f"{count} seeds are too few to tell the paper from one more of ours at the 5% level."
    else:
        lead = "The paper could be one more seed of ours."
    ranks = (
        f"number {round(p * (count + 1))} in its {likeness.PARTS[part]} (p = {p:.3f})"
        for part, p in found.items()
    )
    ranking = f"Ranked with {count} seeds by its distance from the rest, farthest first, it is"
    return lead, f"{ranking} {listed(ranks)}. {source}".strip()


@dataclass(frozen=True)
class Reproduction:
    """Every sentence is computed."""

    cells: pd.DataFrame  #: ours beside the published
    figures: pd.Series  #: those that the claims rest on
    as_published: bool
    refits: Refits | None
    shipped: bool = False  #: whether the refits are the shipped record

    @classmethod
    def of(cls, runs: list[Simulation], tables: File, shipped_refits: File, as_published: bool) -> Self:
        """The shipped refits are used only if these runs give the figures that they were made beside."""
        figures, refits = figures_of(runs), Refits.read(shipped_refits)
        usable = refits if as_published and refits.are_of(figures) else None
        return cls(side_by_side(runs, tables), figures, as_published, usable, shipped=True)

    @property
    def source(self) -> str:
        """Say where the spread over seeds comes from."""
        return NO_REFITS if not self.refits else SHIPPED if self.shipped else ""

    def claims_table(self) -> TextTable:
        note = self.source if self.as_published else f"{OTHER_SETTINGS} {self.source}"
        return claims.claims_table(self.figures, self.refits, note)

    def _claims(self) -> Point:
        found = claims.tested(self.figures)
        holding = sum(claim.holds(value) for claim, value in found)
        lead = f"Of {len(found)} claims in the paper's text, {holding} hold on this run's seed."
        if not self.as_published:
            return lead, OTHER_SETTINGS
        optimistic, pessimistic = (
            self.figures.filter(like=f"annuity {name} ").max() for name in published.NO_SHORTAGE
        )
        detail = []
        if pd.notna([optimistic, self.figures.get(name_of("annuity", "pessimistic", 25_000))]).all():
            detail.append(
                f"The most that goes into an annuity is {about(optimistic)} in the optimistic outlook (the"
                f" paper: $0) and {about(pessimistic)} in the pessimistic one (the paper: $500,000)."
            )
        if safe := claims.last_level_without_shortage(self.figures):
            detail.append(
                f"In the optimistic outlook there is no shortage up to {about(safe)} a year (the paper:"
                f" {about(published.NO_SHORTAGE['optimistic'])})."
            )
        return lead, " ".join(detail)

    def _cells(self) -> Point:
        def matched(cells: pd.DataFrame) -> pd.Series:
            large = cells[cells["published"] >= LARGE]
            return (large["ours"] - large["published"]).abs() <= claims.CLOSE * large["published"]

        held, totals = matched(holdings(self.cells)), matched(self.cells[self.cells["row"] == "Portfolio"])
        return (
            f"Of the {len(held)} published holdings and premiums of {about(1000 * LARGE)} or more, ours are"
            f" within {claims.CLOSE:.0%} for {held.sum()}.",
            f"So are {totals.sum()} of the {len(totals)} portfolio totals of that size. We have neither the"
            " authors' data nor their random draws.",
        )

    def points(self) -> list[Point]:
        """Return each finding as a lead and its detail."""
        if self.cells.empty:
            return [("This run has none of the cases of the paper's Tables 3–11.", "")]
        return [
            self._claims(),
            self._cells(),
            *([likeness_point(self.refits, self.source)] if self.refits else []),
        ]

    def over_seeds(self) -> list[Point]:
        """Return the findings of the target replicate."""
        assert self.refits
        note = [] if self.as_published else [(OTHER_SETTINGS, "")]
        return [*note, likeness_point(self.refits, self.source), *self.over_refits()]

    def over_refits(self) -> list[Point]:
        """Say how far the headline figures of the paper's policy move when it is fitted to other draws."""
        ruin, estate = (
            name_of(f"fresh_{name}", *published.HEADLINE) for name in ("ruin_probability", "estate")
        )
        if not self.refits:
            return [(NO_REFITS, "")]
        if ruin not in self.refits.seeds:
            return []
        lead = (
            f"Refitted on {len(self.refits.seeds)} other seeds, the paper's policy at"
            f" {about(published.HEADLINE[1])} a year runs short in"
            f" {' to '.join(map(chance, self.refits.range(ruin)))} of lifetimes."
        )
        estates = " to ".join(map(about, self.refits.range(estate)))
        detail = f"Its mean estate runs from {estates}, and is {about(self.figures[estate])} here."
        return [(lead, detail)]
