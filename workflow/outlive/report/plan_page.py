"""The files of a household's plan: plan.html, plan.json, backtest.csv and allocation.csv."""

from dataclasses import asdict
from typing import Any

import numpy as np

from outlive import __version__
from outlive.arrays import Array
from outlive.household.plan import Plan
from outlive.report import plan_charts, plan_text
from outlive.report.exhibits import TextTable
from outlive.report.pages import render
from outlive.report.plan_charts import PLAN_LABELS
from outlive.report.words import about, asset_label, chance, dollars
from outlive.storage import csv_text, json_text

MARKETS = {"expected": "As history", "lower_returns": "Lower returns", "blocks": "Runs of years"}
STATES = ("everyone", "first_only", "second_only")
OLD_AGE = 95  #: the replay's table asks whether the plan paid until the younger person is this old


def plan_files(plan: Plan, provenance: dict[str, Any]) -> dict[str, str]:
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
        "plan.json": json_text(_record(plan) | {"provenance": provenance}),
        "backtest.csv": csv_text([("policy", "start_year", "years_funded", "years_available"), *replays]),
        "allocation.csv": csv_text([("alive", "age", "wealth", *problem.assets), *allocation]),
    }


def _record(plan: Plan) -> dict[str, Any]:
    offer = plan.model.offer
    return {
        "outlive": __version__,
        "name": plan.model.household.name,
        "meets_risk": plan.meets_risk,
        "annuity": plan.policy.premium,
        "annuity_payout": offer.payout,
        "annuity_payout_is_estimate": not offer.quoted,
        "invested": plan.invested,
        "weights": dict(zip(plan.model.problem.assets, plan.weights_now.tolist(), strict=True)),
        **asdict(plan.result),
        "sustainable_spending": plan.sustainable_spending,
        "lowest_risk": plan.lowest_risk,
        "warnings": plan.warnings,
        "comparison": {
            name: {market: asdict(one) for market, one in row.items()} for name, row in plan.results.items()
        },
        "frontier": [{"annuity": premium, **asdict(result)} for premium, result in plan.frontier],
    }


def _wealth_levels(plan: Plan) -> Array:
    """Round amounts that span where the savings are likely to go."""
    centre = max(plan.invested, plan.fans["wealth"][2].max() / 2, plan.model.household.spending / 2)
    amounts = centre * np.array([0.125, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3])
    steps = 10 ** np.floor(np.log10(amounts)) / 2
    return np.unique(np.round(amounts / steps) * steps)


def _guide(plan: Plan, state: int) -> list[TextTable]:
    """A table for every fifth birthday. Neighbouring rows with the same mix are merged."""
    household, problem, levels = plan.model.household, plan.model.problem, _wealth_levels(plan)
    person = 1 if state == 2 else 0
    age, last = household.people[person].age, min(plan.fans["wealth"].shape[1], problem.horizon)
    dates = [t for t in range(1, last) if t == 1 or ((age + t) % 5 == 0 and age + t <= 100)]
    shares = {
        t: np.array([plan_text.whole_percents(row) for row in plan.weights(t, state, levels)]) for t in dates
    }
    held = np.flatnonzero(
        sum((table.sum(axis=0) for table in shares.values()), np.zeros(len(problem.assets)))
    )
    tables = []
    for t, table in shares.items():
        starts = [k for k in range(len(levels)) if k == 0 or (table[k] != table[k - 1]).any()]
        rows = []
        for first, end in zip(starts, [*starts[1:], len(levels)], strict=True):
            span = dollars(levels[first]) + f" to {dollars(levels[end - 1])}" * (end - first > 1)
            rows.append([span, *(f"{share}%" if share else "–" for share in table[first, held])])
        when = (
            f"At age {age + t}"
            if len(household.people) == 1
            else f"When {plan_text.person_name(household, person)} is {age + t}"
        )
        tables.append(TextTable(when, ["Savings", *(asset_label(problem.assets[i]) for i in held)], rows))
    return tables


def _comparisons(plan: Plan) -> list[TextTable]:
    def table(caption: str, show: Any) -> TextTable:
        rows = [
            [label, *(show(plan.results[name][market]) for market in MARKETS)]
            for name, label in PLAN_LABELS.items()
        ]
        return TextTable(caption, ["Plan", *MARKETS.values()], rows)

    return [
        table("Chance of running short", lambda result: chance(result.ruin_probability)),
        table("Median estate", lambda result: about(result.median_estate)),
    ]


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
    names = [plan_text.person_name(household, k) for k in range(len(household.people))]
    titles = ["While both of you live", *(f"If only {name} is alive" for name in names)] if couple else [""]
    years = min(max(OLD_AGE - min(person.age for person in household.people), 5), model.problem.horizon)
    frontier = [
        [
            dollars(premium) + " (this plan)" * (result == plan.result),
            chance(result.ruin_probability),
            about(result.shortage),
            about(result.estate),
        ]
        for premium, result in plan.frontier
    ]
    risk = plan.weights(1, 0, _wealth_levels(plan)) @ model.history.returns.std(axis=0)
    return render(
        "plan.html",
        name=household.name,
        who=plan_text.who(household),
        alert=not plan.meets_risk,
        verdict=plan_text.verdict(plan),
        answer=plan_text.answer(plan),
        warnings=plan.warnings,
        bolder_when_poor=min(risk[0], risk[-1]) > 1.05 * risk.min(),
        guides=[(title, _guide(plan, state)) for state, title in enumerate(titles)],
        wealth=plan_charts.wealth_chart(plan),
        income=plan_charts.income_chart(plan),
        markets=(
            f"“No annuity” is the best plan that buys none. “Fixed mix” holds {plan_text.mix(model.problem.assets, model.baseline)}, "
            f"rebalanced yearly, with no annuity. “Lower returns” takes {-100 * household.stress_shift:g} points off every return. "
            f"“Runs of years” draws history in stretches of {household.block_years} years, so that slumps and inflation persist. "
            "No plan was refitted for these."
        ),
        comparisons=_comparisons(plan),
        frontier=plan_charts.frontier_chart(plan),
        frontier_table=TextTable(
            "The best plans, safest first",
            ["Annuity", "Chance of running short", "Average shortage", "Average estate"],
            frontier,
        ),
        replay_text=(
            f"The plan is replayed from every year of {model.actual.years[0]}–{model.actual.years[-1]} with the returns that followed, "
            f"unshifted, and today's annuity terms{', with both of you alive throughout' * couple}."
        ),
        replay=plan_charts.replay_chart(plan, years),
        replay_table=_replay_table(plan, years),
        assumptions=plan_text.assumptions(plan),
    )
