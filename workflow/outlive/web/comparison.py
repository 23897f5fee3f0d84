"""Two plans side by side. The page keeps each one's summary, so the server need keep nothing."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from outlive.core.values import Section
from outlive.household.report.claim_text import ages_in_words
from outlive.household.report.page import TEMPLATES
from outlive.household.report.phrases import annuity_label, portfolio
from outlive.household.report.plot import NAVY, RUST, Plot, Series
from outlive.household.result import Plan
from outlive.pages.render import render
from outlive.pages.text_table import TextTable
from outlive.pages.words import about, chance, dollars
from outlive.web.values import described

Amount = Annotated[float, Field(ge=0, le=1e30)]
#: By date: the 5th percentile and the median.
Fan = Annotated[list[tuple[Amount, Amount]], Field(min_length=1, max_length=150)]


class Summary(Section):
    figures: dict[str, str]
    age: int = Field(ge=0, le=150)
    wealth: Fan
    spending: Fan
    draws: tuple[str, int]  #: the seed and the count of paths


class Side(Section):
    values: dict[str, Any]
    summary: Summary


class Pair(Section):
    pinned: Side
    current: Side


def summary(plan: Plan) -> Summary:
    advice, household, metrics = plan.advice, plan.household, plan.advice.metrics
    figures = {
        "Within your limit on the risk": "Yes" if advice.meets_risk else "No",
        "Spend this year": about(advice.spending_now, 4),
        "Claim Social Security": ages_in_words(household, advice.claims),
        "Annuity": f"{dollars(advice.premium)}: {annuity_label(advice.offer)}" if advice.premium else "None",
        "Hold now": portfolio(plan.setting, advice.weights) if advice.invested >= 1 else "–",
        "Essential spending": dollars(advice.essential[0]),
        "Chance of falling below it": chance(metrics.ruin_probability),
        "Chance of any cut": chance(metrics.cut_probability),
        "Chance that care needs Medicaid": chance(metrics.care_exhaustion_probability)
        if household.care != "none"
        else "Not counted",
        "Mean spending": about(metrics.mean_spending),
        "Sustainable spending": dollars(plan.sustainable_spending or 0),
        "Median estate": about(metrics.median_estate),
        "Lifetime tax": about(metrics.lifetime_tax) if household.taxes else "Not counted",
    }
    fans = plan.fans["wealth"], plan.fans["spending"]
    wealth, spending = (np.c_[fan[5], fan[50]].round().clip(0).tolist() for fan in fans)
    draws = str(plan.seed), household.paths
    return Summary(figures=figures, age=household.ages[0], wealth=wealth, spending=spending, draws=draws)


def _chart(pair: Pair, name: str, title: str) -> Plot:
    pinned, current = pair.pinned.summary, pair.current.summary
    count = min(len(getattr(pinned, name)), len(getattr(current, name)))
    heading, first = ("Age", current.age) if pinned.age == current.age else ("Years from now", 0)
    series = []
    for label, one, color in (("Pinned", pinned, RUST), ("Now", current, NAVY)):
        low, median = np.array(getattr(one, name)[:count]).T
        series += [
            Series(f"{label}, median", median, color, "line"),
            Series(f"{label}, worst 5% below", low, color, "dashed"),
        ]
    return Plot(title, "Under each plan, if you are alive.", heading, first + np.arange(count), series)


def comparison(pair: Pair) -> str:
    """A part of a page."""

    def rows(pinned: dict[str, str], current: dict[str, str]) -> list[list[str]]:
        return [[label, pinned.get(label, "–"), current.get(label, "–")] for label in pinned | current]

    pinned, current = pair.pinned, pair.current
    changes = [
        row
        for row in rows(dict(described(pinned.values)), dict(described(current.values)))
        if row[1] != row[2]
    ]
    return render(
        Path(__file__).with_name("templates") / "comparison.html",
        TEMPLATES,
        changes=TextTable("What you changed.", ["Figure", "Pinned", "Now"], changes, labels=3),
        results=TextTable(
            "What follows.",
            ["Result", "Pinned", "Now"],
            rows(pinned.summary.figures, current.summary.figures),
            labels=3,
        ),
        same_paths=pinned.summary.draws == current.summary.draws,
        charts=[_chart(pair, "wealth", "Savings"), _chart(pair, "spending", "Spending")],
    )
