"""What holds on years that no fit saw, in words, tables and a figure. Every sentence is computed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from outlive.pages.exhibits import Chart
from outlive.pages.style import money_axis, panel_figure, policy_style
from outlive.pages.text_table import TextTable
from outlive.pages.words import about, dollars, listed, policy_label, thousands

FIXED = ("fixed_mix", "fixed_funds")


def _named(policy: str) -> str:
    return f"“{policy_label(policy)}”"


@dataclass(frozen=True)
class Unseen:
    measures: pd.DataFrame  #: the rows of holdout/measures.csv

    @classmethod
    def of(cls, rows: list[dict[str, Any]]) -> Self:
        return cls(pd.DataFrame(rows))

    @property
    def policies(self) -> list[str]:
        return list(dict.fromkeys(self.measures["policy"]))

    @property
    def levels(self) -> list[float]:
        return sorted(set(self.measures["spending"]))

    @property
    def blocks(self) -> pd.Series:
        """Each fold's years."""
        folds = self.measures.groupby("fold").first()
        return folds["first_year"].astype(str) + "–" + folds["last_year"].astype(str)

    @property
    def independent(self) -> float:
        """How many blocks that do not overlap the folds amount to."""
        first = self.measures.iloc[0]
        return float(min(len(self.blocks), 1 + first["years_fitted"] / first["years_held_out"]))

    def by_fold(self, level: float) -> pd.DataFrame:
        """Each policy's objective."""
        rows = self.measures[self.measures["spending"] == level]
        return rows.pivot(index="fold", columns="policy", values="objective")[self.policies]

    def rival(self, level: float) -> str:
        """The better fixed mix; with none, the last policy."""
        fixed = [name for name in FIXED if name in self.policies] or self.policies[-1:]
        return str(self.by_fold(level)[fixed].mean().idxmin())

    def versus(self, level: float, policy: str, other: str) -> tuple[float, float, int]:
        """The mean of its objective less the other's, a rough standard error, and the folds that it wins."""
        gaps = self.by_fold(level)[policy] - self.by_fold(level)[other]
        return gaps.mean(), gaps.std() / np.sqrt(self.independent), int((gaps < 0).sum())

    def _contest(self, level: float, policy: str, other: str) -> str:
        gap, _, won = self.versus(level, policy, other)
        return (
            f"At {dollars(level)} a year, {_named(policy)} is {'better' if gap < 0 else 'worse'} than"
            f" {_named(other)} by {about(abs(gap), 2)} in the objective. It wins {won} of"
            f" {len(self.blocks)} folds."
        )

    def _against_fixed_mixes(self) -> Iterator[tuple[str, str]]:
        fitted = [name for name in self.policies if name not in FIXED]
        if not fitted or len(fitted) == len(self.policies):
            return
        contests = [
            (level, str(self.by_fold(level)[fitted].mean().idxmin()), self.rival(level))
            for level in self.levels
        ]
        wins = sum(self.versus(*contest)[0] < 0 for contest in contests)
        yield (
            f"On years that no fit saw, the best other policy beats a plain fixed mix at {wins} of"
            f" {len(contests)} spending levels.",
            " ".join(self._contest(*contest) for contest in contests),
        )

    def _against_funds(self) -> Iterator[tuple[str, str]]:
        if "wealth_funds" not in self.policies:
            return
        for policy, words in (("wealth", "Choosing among all the assets"), ("kernel", "The paper's policy")):
            if policy in self.policies:
                losses = sum(self.versus(level, policy, "wealth_funds")[0] > 0 for level in self.levels)
                yield (
                    f"{words} does worse there than choosing among funds at {losses} of {len(self.levels)}"
                    " levels.",
                    " ".join(self._contest(level, policy, "wealth_funds") for level in self.levels),
                )

    def _caution(self) -> tuple[str, str]:
        first, folds = self.measures.iloc[0], len(self.blocks)
        pairs = [(level, name, self.rival(level)) for level in self.levels for name in self.policies]
        gaps = [self.versus(*pair) for pair in pairs if pair[1] != pair[2]]
        clear = sum(abs(gap) > 2 * error for gap, error, _ in gaps)
        detail = (
            f"They amount to about {self.independent:.0f} separate blocks of {first['years_held_out']} years,"
            " and a test path draws on one block for a whole lifetime."
        )
        if gaps and folds > 1:
            rivals = listed(dict.fromkeys(_named(self.rival(level)) for level in self.levels))
            detail += f" Differences from {rivals} beyond two standard errors: {clear} of {len(gaps)}."
        return f"{folds} {'block proves' if folds == 1 else 'blocks of years prove'} little.", detail

    def points(self) -> list[tuple[str, str]]:
        return [*self._against_fixed_mixes(), *self._against_funds(), self._caution()]

    def table(self, level: float) -> TextTable:
        rival, rows = self.rival(level), []
        means = self.measures[self.measures["spending"] == level].groupby("policy").mean(numeric_only=True)
        for policy in self.policies:
            (gap, error, won), own = self.versus(level, policy, rival), means.loc[policy]
            beside = [thousands(gap) + ("" if pd.isna(error) else f" ± {thousands(error)}"), str(won)]
            figures = [f"{own.ruin_probability:.1%}", thousands(own.estate), thousands(own.annuity)]
            rows.append(
                [
                    policy_label(policy),
                    thousands(own.objective),
                    *(["–", "–"] if policy == rival else beside),
                    *figures,
                ]
            )
        return TextTable(
            f"Spending {dollars(level)} a year: means over the folds, in thousands of dollars. A lower"
            " objective is better.",
            [
                "Policy",
                "Objective",
                f"Less {_named(rival)}",
                "Folds won",
                "Runs short",
                "Mean estate",
                "Annuity",
            ],
            rows,
        )

    def fold_table(self, level: float) -> TextTable:
        rows = [[self.blocks[fold], *map(thousands, row)] for fold, row in self.by_fold(level).iterrows()]
        caption = f"The objective at {dollars(level)} a year, in thousands of dollars."
        return TextTable(caption, ["Held out", *map(policy_label, self.policies)], rows)

    def chart(self) -> Chart:
        blocks, parts = self.blocks, []
        figure, panels = panel_figure(
            len(self.levels),
            2,
            lambda rows, columns: (max(4.4 * columns, 6.5), rows * (1.6 + 0.27 * len(blocks)) + 0.5),
            sharey=True,
        )
        for axes, level in zip(panels, self.levels, strict=True):
            rival, objectives = self.rival(level), self.by_fold(level)
            gains = objectives.rsub(objectives[rival], axis=0).set_axis(blocks)
            gains.loc["Mean"] = gains.mean()
            axes.axvline(0, color="black", linewidth=1)
            for policy in (name for name in self.policies if name != rival):
                axes.plot(
                    gains[policy],
                    gains.index,
                    linestyle="",
                    markersize=6,
                    label=policy_label(policy),
                    **policy_style(policy),
                )
            axes.set(
                title=f"Spending {dollars(level)} a year", xlabel=f"← worse than {_named(rival)} | better →"
            )
            axes.xaxis.set_major_locator(MaxNLocator(5))
            money_axis(axes.xaxis)
            parts.append(gains.rename_axis("held_out").reset_index().assign(spending=level))
        panels[0].set(ylabel="Years held out", ylim=(len(blocks) + 0.5, -0.5))
        shown = {line.get_label(): line for axes in panels for line in axes.lines[1:]}
        if shown:
            figure.legend(shown.values(), shown, loc="outside upper center", ncols=4)
        caption = "Each policy's gain in the objective, fitted without a block of years and judged on it."
        return Chart(caption, figure, pd.concat(parts))
