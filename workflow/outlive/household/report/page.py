"""The files of a household's plan: plan.html, plan.json, backtest.csv and allocation.csv."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from outlive import __version__
from outlive.core.arrays import Array
from outlive.household.assess import Assessment
from outlive.household.lives import life_expectancy, state_chances, years_reached
from outlive.household.market import stated_means
from outlive.household.model import Model
from outlive.household.plan import Plan
from outlive.household.report import charts, text
from outlive.household.report.charts import PLAN_LABELS
from outlive.pages import words
from outlive.pages.exhibits import TextTable
from outlive.pages.render import render
from outlive.pages.words import about, asset_label, chance, dollars, rate
from outlive.store.files import csv_text, json_text
from outlive.store.provenance import Provenance

MARKETS = {
    "expected": "As expected",
    "history": "As history",
    "lower_returns": "Lower returns",
    "blocks": "Runs of years",
}
STATES = ("everyone", "first_only", "second_only")
GUIDE_ERROR = 6
OLD_AGE = 95  #: the replay's table asks whether the plan paid until the younger person is this old


def plan_files(plan: Plan, provenance: Provenance) -> dict[str, str]:
    replays = [(name, *row) for name, rows in plan.replays.items() for row in rows]
    problem, levels = plan.model.problem, _wealth_levels(plan)
    allocation = [
        (STATES[state], problem.age + t, wealth, *np.round(weights, 4))
        for state in range(problem.spending.shape[1])
        for t in range(problem.horizon)
        for wealth, weights in zip(levels, plan.weights(t, state, levels), strict=True)
    ]
    return {
        "plan.html": _page(plan),
        "plan.json": json_text(_record(plan) | {"provenance": provenance.model_dump()}),
        "backtest.csv": csv_text([("policy", "start_year", "years_funded", "years_available"), *replays]),
        "allocation.csv": csv_text([("alive", "age", "wealth", *problem.assets), *allocation]),
    }


def _lives(plan: Plan) -> dict[str, list[float]]:
    people = zip(plan.model.household.people, plan.model.lives, strict=True)
    return {
        "life_expectancy": [life_expectancy(rates) for rates in plan.model.lives],
        "one_in_ten_age": [person.age + years_reached(rates, 0.1) for person, rates in people],
    }


def _record(plan: Plan) -> dict[str, Any]:
    offer, means = plan.model.offer, plan.model.future.means.round(10).tolist()
    return {
        "outlive": __version__,
        "name": plan.model.household.name,
        "meets_risk": plan.meets_risk,
        "annuity": plan.policy.premium,
        "annuity_payout": offer.payout,
        "annuity_payout_is_estimate": not offer.quoted,
        "annuity_flip_payout": plan.flip_payout,
        "invested": plan.invested,
        "weights": dict(zip(plan.model.problem.assets, plan.weights_now.tolist(), strict=True)),
        **asdict(plan.result),
        "sustainable_spending": plan.sustainable_spending,
        "lowest_risk": plan.lowest_risk,
        **_lives(plan),
        "ladder_years": plan.ladder_years,
        "prices_after_25_years": plan.prices_after_25_years,
        "market": {
            "real_returns": dict(zip(plan.model.problem.assets, means[:-1], strict=True)),
            "inflation": means[-1],
            "block_years": plan.model.future.block,
        },
        "stress": {one.name: {"change": one.size, **asdict(one.result)} for one in plan.stresses},
        "warnings": plan.warnings,
        "comparison": {
            name: {market: asdict(one) for market, one in row.items()} for name, row in plan.results.items()
        },
        "frontier": [{"annuity": premium, **asdict(result)} for premium, result in plan.frontier],
    }


def _wealth_levels(plan: Plan) -> Array:
    """Round amounts, from half a year's spending to well past where the savings are likely to go."""
    spending = plan.model.household.spending
    highest = max(3 * plan.invested, plan.fans["wealth"][2].max(), 10 * spending)
    amounts = np.outer(10.0 ** np.arange(15), [1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9]).ravel()
    return amounts[(amounts >= spending / 2) & (amounts <= highest)]


def guide_rows(levels: Array, shares: Array) -> list[int]:
    """A few rows from which going between neighbours gives every other to within `GUIDE_ERROR` points."""
    rows = [0, len(levels) - 1]
    while True:
        between = np.column_stack([np.interp(levels, levels[rows], column[rows]) for column in shares.T])
        error = np.abs(between - shares).max(axis=1)
        if error.max() <= GUIDE_ERROR:
            return rows
        rows = sorted([*rows, int(error.argmax())])


def _guide(plan: Plan, state: int) -> list[TextTable]:
    """A table for next year and for every fifth birthday."""
    household, problem, levels = plan.model.household, plan.model.problem, _wealth_levels(plan)
    person = 1 if state == 2 else 0
    age, last = household.people[person].age, min(plan.fans["wealth"].shape[1], problem.horizon)
    tables = []
    for t in (t for t in range(1, last) if t == 1 or ((age + t) % 5 == 0 and age + t <= 100)):
        shares = np.array([text.whole_percents(row) for row in plan.weights(t, state, levels)])
        kept = guide_rows(levels, shares)
        held = np.flatnonzero(shares[kept].sum(axis=0))
        rows = [
            [dollars(levels[k]), *(f"{share}%" if share else "–" for share in shares[k, held])] for k in kept
        ]
        same = [rows[k][1:] == rows[k + 1][1:] for k in range(len(rows) - 1)]
        if all(same):
            rows = [["Any amount", *rows[0][1:]]]
        else:
            if same[0]:
                del rows[0]
            if same[-1]:
                del rows[-1]
            rows[0][0] += " or less"
            if same[-1]:
                rows[-1][0] += " or more"
        name = text.person_name(household, person)
        when = f"At age {age + t}" if len(household.people) == 1 else f"When {name} is {age + t}"
        tables.append(TextTable(when, ["Savings", *(asset_label(problem.assets[i]) for i in held)], rows))
    return tables


def _markets(plan: Plan) -> dict[str, str]:
    """Those that differ from the expected one, or are harsher than it."""
    shown = dict(MARKETS)
    if plan.model.household.market == "history":
        del shown["history"]
    if plan.model.household.block_years <= plan.model.future.block:
        del shown["blocks"]
    return shown


def _comparisons(plan: Plan) -> list[TextTable]:
    def table(caption: str, show: Callable[[Assessment], str]) -> TextTable:
        rows = [
            [label, *(show(plan.results[name][market]) for market in _markets(plan))]
            for name, label in PLAN_LABELS.items()
        ]
        return TextTable(caption, ["Plan", *_markets(plan).values()], rows)

    return [
        table("Chance of running short", lambda result: chance(result.ruin_probability)),
        table("Median estate", lambda result: about(result.median_estate)),
    ]


def _stress_table(plan: Plan) -> TextTable:
    results = {"All goes as expected": plan.result}
    results |= {text.stress_text(plan, one).capitalize(): one.result for one in plan.stresses}
    rows = [[case, chance(one.ruin_probability), about(one.median_estate)] for case, one in results.items()]
    return TextTable("The same plan, not adjusted", ["If", "Chance of running short", "Median estate"], rows)


def _market_words(model: Model) -> dict[str, object]:
    household, assets = model.household, model.problem.assets
    named, _ = stated_means(household, model.outlook)
    means = list(zip(map(asset_label, assets), model.future.means, model.past.means, strict=False))
    return {
        "years": f"{model.actual.years[0]}–{model.actual.years[-1]}",
        "stated": [asset_label(name) for name in assets if name.casefold() in named],
        "shifts": household.shift if isinstance(household.shift, dict) else {"every asset": household.shift},
        "returns": [f"{name} {rate(ours)}" for name, ours, _ in means],
        "past_returns": [
            f"{rate(ours)} rather than {rate(past)} from {name}"
            for name, ours, past in means
            if abs(ours - past) > 0.005
        ],
    }


def _replay_table(plan: Plan, years: int) -> TextTable:
    age, rows = plan.model.problem.age, []
    for name, label in PLAN_LABELS.items():
        known = [
            (funded, start)
            for start, funded, available in plan.replays[name]
            if funded < available or available >= years
        ]
        failed = sorted(entry for entry in known if entry[0] < years)
        worst = f"{failed[0][1]}: short at {age + failed[0][0]}" if failed else "none short"
        rows.append([label, f"{len(failed)} of {len(known)}", worst])
    return TextTable(
        "Start years whose outcome is known", ["Plan", f"Ran short before {age + years}", "Worst start"], rows
    )


def _page(plan: Plan) -> str:
    model = plan.model
    household, couple = model.household, len(model.household.people) == 2
    names = [text.person_name(household, k) for k in range(len(household.people))]
    titles = ["While both of you live", *(f"If only {name} is alive" for name in names)] if couple else [""]
    years = min(max(OLD_AGE - min(person.age for person in household.people), 5), model.problem.horizon)
    frontier = [
        [
            f"▶\u00a0{dollars(premium)}" if result == plan.result else dollars(premium),
            chance(result.ruin_probability),
            about(result.shortage),
            about(result.estate),
        ]
        for premium, result in plan.frontier
    ]
    risk = plan.weights(1, 0, _wealth_levels(plan)) @ model.future.years.returns.std(axis=0)
    return render(
        Path(__file__).with_name("templates") / "plan.html",
        plan=plan,
        model=model,
        household=household,
        words=words,
        names=names,
        name=household.name,
        who=text.who(household),
        alert=not plan.meets_risk,
        verdict=text.verdict(plan),
        answer=text.answer(plan),
        warnings=plan.warnings,
        bolder_when_poor=risk[0] > 1.05 * risk.min(),
        guides=[(title, _guide(plan, state)) for state, title in enumerate(titles)],
        wealth=charts.wealth_chart(plan),
        income=charts.income_chart(plan),
        markets=_markets(plan),
        baseline=text.mix(model.problem.assets, model.baseline),
        comparisons=_comparisons(plan),
        frontier=charts.frontier_chart(plan),
        frontier_table=TextTable(
            "The best plans, by shortage; ▶ marks this one. One just under your limit is passed over, as a"
            " margin for chance.",
            ["Annuity", "Chance of running short", "Average shortage", "Average estate"],
            frontier,
        ),
        replay=charts.replay_chart(plan, years),
        replay_table=_replay_table(plan, years),
        stress_table=_stress_table(plan),
        outlives_ladder=state_chances(model.problem.transition)[plan.ladder_years].sum(),
        annuity_terms=text.annuity_terms(plan),
        remarks=[one for one in model.remarks if Path(one.partition(":")[0]).name != "us_1928.csv"],
        file_name=lambda file: Path(file).name,
        **_lives(plan),
        **_market_words(model),
    )
