"""What holds on the years or the groups that no fit saw, in words, tables and a figure."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from outlive.pages.exhibits import Chart
from outlive.pages.style import money_axis, panel_figure, policy_style
from outlive.pages.text_table import TextTable
from outlive.pages.words import about, chance, dollars, listed, policy_label, thousands
from outlive.study.fold_measures import FIXED, FoldMeasures

Point = tuple[str, str]  #: A finding has a lead and its detail.
IN_A_SENTENCE = {
    "kernel": "the paper's policy",
    "linear": "the linear policy",
    "static": "buying and holding",
    "wealth": "the wealth policy",
    "wealth_funds": "the wealth policy in funds",
    "fixed_mix": "a fixed mix of stocks and bonds",
    "fixed_funds": "a fixed mix of funds",
}


def _named(policy: str) -> str:
    return f"“{policy_label(policy)}”"


def _spoken(policy: str) -> str:
    return IN_A_SENTENCE.get(policy, _named(policy))


def as_lines(points: list[Point]) -> str:
    return "".join(f"{lead} {detail}".rstrip() + "\n" for lead, detail in points)


class Unseen(FoldMeasures):
    """Every sentence is computed."""

    @property
    def where(self) -> str:
        return f"In each {self.grouped_by} held out" if self.grouped_by else "On years that no fit saw"

    def _standing(self, policy: str, other: str | None = None) -> str:
        """Say at which levels it is clearly better or worse than the other, or else than the baseline."""
        levels: dict[str, list[str]] = {}
        for level in self.levels:
            rival = other or self.baseline(level)
            gap = self.versus(level, policy, rival)
            how = "clearly better" if gap.mean < 0 else "clearly worse"
            words = f"{how if gap.is_clear else 'not clearly better or worse'} than {_spoken(rival)}"
            levels.setdefault(words, []).append(dollars(level))
        parts = [f"{words} at {listed(amounts)} a year" for words, amounts in levels.items()]
        return f"{_spoken(policy)} is {', and '.join(parts if len(parts) > 1 else levels)}"

    def _lifetimes(self, level: float, policy: str) -> str:
        (ruin, estate), (their_ruin, their_estate) = (
            (chance(self.mean(level, name, "ruin_probability")), about(self.mean(level, name, "estate"), 2))
            for name in (policy, self.baseline(level))
        )
        return (
            f"Spending {dollars(level)} a year, it runs short in {ruin} of lifetimes against {their_ruin},"
            f" and leaves {estate} on average against {their_estate}."
        )

    def _contest(self, level: float, policy: str, other: str) -> str:
        gap = self.versus(level, policy, other)
        error = "" if pd.isna(gap.error) else f" ± {about(gap.error, 2)}"
        return (
            f"At {dollars(level)} a year its objective is {'better' if gap.mean < 0 else 'worse'} by"
            f" {about(abs(gap.mean), 2)}{error}, and it wins {gap.folds_won} of {len(self.held_out)} folds."
        )

    def _comparison(self, policy: str, other: str | None = None) -> Point:
        lead = self._standing(policy, other)
        contests = (self._contest(level, policy, other or self.baseline(level)) for level in self.levels)
        return f"{lead[0].upper()}{lead[1:]}.", " ".join(contests)

    @property
    def _challengers(self) -> list[str]:
        """Return the policies to set against the baseline, with the paper's first."""
        baselines = {*FIXED, *map(self.baseline, self.levels)}
        return sorted((name for name in self.policies if name not in baselines), key="kernel".__ne__)

    def _caution(self) -> Point:
        first, count = self.measures.iloc[0], len(self.held_out)
        test = "“Clearly” means by two standard errors in the paper's objective."
        if count == 1:
            return "One fold has no standard error, so no difference is clear.", ""
        if self.grouped_by:
            years = f"{self.measures['first_year'].min()}–{self.measures['last_year'].max()}"
            return test, f"Those allow for the {count} folds sharing the years {years}."
        return test, (
            f"The {count} blocks of {first['years_held_out']} years amount to about {self.independent:.0f}"
            " separate ones, so only a large difference could show."
        )

    def verdict(self) -> list[Point]:
        """Say in a few sentences how the paper's policy fares, or else the first that is no fixed mix."""
        return [
            point
            for policy in self._challengers[:1]
            for point in (
                (
                    f"{self.where}, {self._standing(policy)}.",
                    " ".join(self._lifetimes(level, policy) for level in self.levels),
                ),
                self._caution(),
            )
        ]

    def points(self) -> Iterator[Point]:
        """Compare the objectives: each policy with the baseline, and then the pairs that test an idea."""
        yield from map(self._comparison, self._challengers)
        for pair in (("kernel", "static"), ("linear", "static"), ("wealth", "wealth_funds")):
            if set(pair) <= set(self.policies):
                yield self._comparison(*pair)

    def table(self, level: float) -> TextTable:
        rival, rows = self.baseline(level), []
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
        rows = [[self.held_out[fold], *map(thousands, row)] for fold, row in self.by_fold(level).iterrows()]
        caption = f"The objective at {dollars(level)} a year, in thousands of dollars."
        return TextTable(caption, ["Held out", *map(policy_label, self.policies)], rows)

    def chart(self) -> Chart:
        blocks, parts = self.held_out, []
        figure, panels = panel_figure(
            len(self.levels),
            2,
            lambda rows, columns: (max(4.4 * columns, 6.5), rows * (1.6 + 0.27 * len(blocks)) + 0.5),
            sharey=True,
        )
        for axes, level in zip(panels, self.levels, strict=True):
            rival, objectives = self.baseline(level), self.by_fold(level)
            gains = objectives.rsub(objectives[rival], axis=0).set_axis(blocks)
            gains.loc["Mean"] = gains.mean()
            axes.axvline(0, color="black", linewidth=1)
            shown = [name for name in self.policies if name != rival]
            for k, policy in enumerate(shown):
                rows, style = (
                    np.arange(len(gains)) + 0.16 * (k - (len(shown) - 1) / 2),
                    policy_style(policy, shown),
                )
                axes.plot(
                    gains[policy], rows, linestyle="", markersize=5, label=policy_label(policy), **style
                )
                mean, error, _ = self.versus(level, policy, rival)
                axes.hlines(rows[-1], -mean - 2 * error, -mean + 2 * error, style["color"], linewidth=1)
            axes.set(
                title=f"Spending {dollars(level)} a year", xlabel=f"← worse than {_named(rival)} | better →"
            )
            axes.xaxis.set_major_locator(MaxNLocator(5))
            money_axis(axes.xaxis)
            parts.append(gains.rename_axis("held_out").reset_index().assign(spending=level))
        panels[0].set(ylabel="Held out", ylim=(len(blocks) + 0.5, -0.5))
        panels[0].set_yticks(range(len(blocks) + 1), [*blocks, "Mean"])
        lines = {line.get_label(): line for axes in panels for line in axes.lines[1:]}
        if lines:
            figure.legend(lines.values(), lines, loc="outside upper center", ncols=4)
        caption = (
            "Each policy's gain in the objective, fitted without what is held out and judged on that. The"
            " lines reach two standard errors either side of the mean."
        )
        return Chart(caption, figure, pd.concat(parts))
