"""The comparison in words and tables. Every sentence is computed from the results."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from outlive.pages.text_table import TextTable
from outlive.pages.words import about, chance, dollars, listed, policy_label, thousands
from outlive.policies.kinds import KINDS
from outlive.study.cases import Case
from outlive.study.report.comparison import case_title, of_case
from outlive.study.tables import Comparison

CASE = ["outlook", "spending"]
STRESS_LABELS = {
    "later_years": "Later years",
    "blocks": "Blocks of years",
    "doubtful_down": "Doubtful returns lower",
    "doubtful_up": "Doubtful returns higher",
}


def _with_error(row: pd.Series, name: str) -> str:
    value, error = row[name], row[f"{name}_se"]
    return thousands(value) if pd.isna(error) else f"{thousands(value)} ± {thousands(error)}"


@dataclass(frozen=True)
class Findings(Comparison):
    case: Case  #: the outlook and spending of the headline
    savings: float

    @property
    def policies(self) -> list[str]:
        return list(dict.fromkeys(self.measures["policy"]))

    @property
    def stress_tests(self) -> list[str]:
        return [name for name in STRESS_LABELS if name in set(self.measures["sample"])]

    def losses(self) -> pd.DataFrame:
        """Where another kind of policy beats the objective of `wealth` by two standard errors and 0.1%."""
        rows = self.differences[
            (self.differences["against"] == "wealth") & (self.differences["policy"] != "wealth_capped")
        ]
        if rows.empty:
            return rows
        own = self.measures[self.measures["policy"] == "wealth"][[*CASE, "sample", "objective"]]
        rows = rows.merge(own, on=[*CASE, "sample"], suffixes=("", "_wealth"))
        size = rows["objective_wealth"].abs().clip(lower=self.savings)
        beaten = rows[(rows["objective"] < -2 * rows["objective_se"]) & (rows["objective"] < -1e-3 * size)]
        return beaten.sort_values("objective", kind="stable").groupby([*CASE, "sample"]).head(1).sort_index()

    def points(self) -> list[tuple[str, str]]:
        """Each finding as a lead and its detail."""
        return [*self._headline(), self._annuities(), *self._robustness()]

    def verdict(self) -> tuple[str, str]:
        """Say how the first policy fares on new paths from its own years."""
        first = self.policies[0]
        fresh, train = (
            of_case(self.measures, self.case, name).loc[first] for name in ("validation", "train")
        )
        name = "The paper's policy" if first == "kernel" else f"The policy “{policy_label(first)}”"
        return (
            f"{name} runs short in {chance(fresh.ruin_probability)} of lifetimes on new paths from the years"
            " that it was fitted to.",
            f"That is for {dollars(self.savings)} of savings and the {case_title(self.case)}. On its own"
            f" training paths the figure is {chance(train.ruin_probability)}.",
        )

    def _headline(self) -> Iterator[tuple[str, str]]:
        fresh, first = of_case(self.measures, self.case), self.policies[0]
        base = fresh.loc[first]

        def fares(policy: str) -> str:
            row = fresh.loc[policy]
            return f"runs short in {chance(row.ruin_probability)} and leaves {about(row.estate)}"

        if "wealth" in fresh.index and first != "wealth":
            wealth = fresh.loc["wealth"]
            yield (
                f"A policy that looks at wealth {fares('wealth')}, against"
                f" {chance(base.ruin_probability)} and {about(base.estate)} for “{policy_label(first)}”.",
                f"That is for the {case_title(self.case)}. "
                "Those are mean estates, which a few lucky paths pull up. Its median estate is "
                f"{about(wealth.estate_median)} against {about(base.estate_median)}, and its 5th "
                f"percentile {about(wealth.estate_p05)} against {about(base.estate_p05)}.",
            )
        if {"wealth", "wealth_capped"} <= set(fresh.index):
            turnover = fresh["turnover"]
            yield (
                f"Held to the paper's cap on trading, the wealth policy {fares('wealth_capped')}.",
                f"Its yearly turnover is then {turnover['wealth_capped']:.1%}, against "
                f"{turnover['wealth']:.1%} uncapped and {base.turnover:.1%} for “{policy_label(first)}”.",
            )
        gaps = of_case(self.gaps, self.case, None)
        paired = of_case(self.differences[self.differences["against"] == first], self.case)
        for own in (name for name in self.policies if name not in KINDS):
            distances = {}
            if pd.notna(gaps.loc[own, "bound"]):
                distances["the bound"] = _with_error(gaps.loc[own], "above_bound")
            if own != first:
                distances[f"that of “{policy_label(first)}”"] = _with_error(paired.loc[own], "objective")
            said = ", and ".join(f"less {what} is {figure}" for what, figure in distances.items())
            detail = f"In thousands of dollars, its objective {said}. Lower is better." if said else ""
            yield f"Your policy “{own}” {fares(own)}.", detail
        if rules := [name for name in ("fixed_mix", "glide_path", "all_annuity") if name in fresh.index]:
            yield "Rules of thumb:", "; ".join(f"{policy_label(p).lower()} {fares(p)}" for p in rules) + "."

    def _annuities(self) -> tuple[str, str]:
        policy = "wealth" if "wealth" in self.policies else self.policies[0]
        rows = self.measures[(self.measures["policy"] == policy) & (self.measures["sample"] == "validation")]
        bought = [
            f"{about(row.annuity)} ({row.outlook}, spending {dollars(row.spending)})"
            for row in rows.itertuples()
            if row.annuity > 1e-3 * self.savings
        ]
        return (
            (
                f"“{policy_label(policy)}” buys an annuity in {len(bought)} of {len(rows)}"
                f" cases{':' if bought else '.'}"
            ),
            listed(bought) + "." if bought else "",
        )

    def _robustness(self) -> Iterator[tuple[str, str]]:
        if "wealth" not in self.policies or len(self.policies) < 2:
            return
        cases, lost = len(self.measures[CASE].drop_duplicates()), self.losses()["sample"].value_counts()
        yield (
            "On paths from the history that it was fitted to, the wealth policy is beaten in "
            f"{lost.get('validation', 0)} of {cases} cases.",
            "It knows that distribution exactly, so this is an easy test.",
        )
        if not self.stress_tests:
            return
        worst, *others = sorted(self.stress_tests, key=lambda name: -lost.get(name, 0))
        ruin = of_case(self.measures, self.case, worst)["ruin_probability"]
        text = (
            f"In the case above it then runs short in {chance(ruin['wealth'])} of lifetimes. The safest "
            f"policy there is “{policy_label(str(ruin.idxmin()))}”, at {chance(ruin.min())}."
        )
        if others:
            counts = listed(f"{lost.get(name, 0)} on “{STRESS_LABELS[name]}”" for name in others)
            text += f" In the other stress tests it loses {counts}."
        yield (
            f"On returns that it never saw (“{STRESS_LABELS[worst]}”), it is beaten in "
            f"{lost.get(worst, 0)} of {cases}.",
            text,
        )

    def measure_table(self, case: Case) -> TextTable:
        rows = [
            [
                policy_label(str(policy)),
                thousands(row.annuity),
                _with_error(row, "objective"),
                f"{row.ruin_probability:.1%}",
                f"{row.years_short:.2f}",
                _with_error(row, "estate"),
                *(thousands(row[f"estate_{name}"]) for name in ("median", "p05", "cvar")),
                f"{row.turnover:.1%}",
            ]
            for policy, row in of_case(self.measures, case).iterrows()
        ]
        header = [
            "Policy",
            "Annuity",
            "Objective",
            "Runs short",
            "Years short",
            "Mean estate",
            "Median estate",
            "5th pct. estate",
            "CVaR of estate",
            "Turnover",
        ]
        return TextTable(
            f"Validation paths, {case_title(case)}. Money in thousands of dollars, ± one standard error over"
            " the paths. A policy that learns from the training paths moves by more than that with the seed.",
            header,
            rows,
        )

    def gap_table(self, case: Case) -> TextTable:
        first, gaps = self.policies[0], of_case(self.gaps, case, None)
        paired = of_case(self.differences[self.differences["against"] == first], case)
        rows = [
            [
                policy_label(str(policy)),
                _with_error(row, "above_bound") if pd.notna(row.bound) else "–",
                _with_error(paired.loc[policy], "objective") if policy in paired.index else "–",
                thousands(row.objective_train),
                _with_error(row, "objective_gap"),
                f"{row.ruin_probability_train:.1%} → {row.ruin_probability_validation:.1%}",
            ]
            for policy, row in gaps.iterrows()
        ]
        header = [
            "Policy",
            "Above the bound",
            f"Less “{policy_label(first)}”, paired",
            "In sample",
            "Out of sample less in sample",
            "Runs short, in → out",
        ]
        bound = (
            f" The dynamic program's bound is {thousands(gaps['bound'].iloc[0])}."
            if gaps["bound"].notna().any()
            else ""
        )
        return TextTable(f"The objective, in thousands of dollars; lower is better.{bound}", header, rows)

    def stress_table(self) -> TextTable:
        samples = ["validation", *self.stress_tests]
        by_sample = [of_case(self.measures, self.case, name) for name in samples]
        rows = [
            [
                policy_label(p),
                *(f"{t.loc[p, 'ruin_probability']:.1%} / {thousands(t.loc[p, 'estate'])}" for t in by_sample),
            ]
            for p in self.policies
        ]
        caption = f"Chance of running short / mean estate in thousands of dollars: {case_title(self.case)}."
        return TextTable(
            caption, ["Policy", *(STRESS_LABELS.get(name, "Validation") for name in samples)], rows
        )

    def loss_table(self) -> TextTable:
        rows = [
            [
                STRESS_LABELS.get(row["sample"], row["sample"].capitalize()),
                f"{row.outlook}, {dollars(row.spending)}",
                policy_label(row.policy),
                _with_error(row, "objective"),
                f"{100 * row.ruin_probability:+.1f}".replace("-", "−"),
                thousands(row.estate),
            ]
            for _, row in self.losses().sort_values("sample", kind="stable").iterrows()
        ]
        caption = (
            "Where the wealth policy loses: the best rival less the wealth policy, on the same paths, in"
            " thousands of dollars. A loss is an objective worse by two standard errors and by 0.1% of the"
            " larger of itself and the savings."
        )
        return TextTable(
            caption,
            ["Paths", "Case", "Best rival", "Objective", "Runs short (points)", "Mean estate"],
            rows,
            3,
        )
