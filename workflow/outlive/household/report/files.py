"""The files of a household's plan. docs/household.md says what each holds."""

from dataclasses import asdict
from typing import Any

import numpy as np

from outlive import __version__
from outlive.core.arrays import Array
from outlive.household.assemble import Plan
from outlive.household.engine.accounts import KINDS
from outlive.household.engine.withdrawals import Sources
from outlive.household.evaluate.advice import Advice
from outlive.household.evaluate.guardrails import guardrails
from outlive.household.law.figures import law
from outlive.household.model.build import Model
from outlive.household.optimize.strategy import Choice
from outlive.household.optimize.withdrawal_rule import draws, phases
from outlive.household.report.page import page
from outlive.store.files import csv_text, json_text
from outlive.store.provenance import Provenance

STATES = ("everyone", "first_only", "second_only")


def plan_files(plan: Plan, provenance: Provenance) -> dict[str, str]:
    advice, model, levels = plan.advice, plan.model, _wealth_levels(plan)
    allocation: list[tuple[object, ...]] = [("alive", "age", "wealth", *model.assets)]
    spending: list[tuple[object, ...]] = [("alive", "age", "wealth", "spending")]
    for state, t in np.ndindex(model.transition.shape[1], model.horizon):
        places = [(STATES[state], model.age + t, wealth) for wealth in levels.tolist()]
        weights = advice.strategy.weights(t, state, levels).round(4).tolist()
        amounts = advice.orders(t, state, levels)[0].round(2).tolist()
        allocation += [(*place, *mix) for place, mix in zip(places, weights, strict=True)]
        spending += [(*place, amount) for place, amount in zip(places, amounts, strict=True)]
    replays = [(name, *row) for name, rows in plan.replays.items() for row in rows]
    ledger = {name: (column.round(2) + 0).tolist() for name, column in advice.ledger.columns().items()}
    return {
        "plan.html": page(plan),
        "plan.json": json_text(record(plan) | {"provenance": provenance.model_dump()}),
        "backtest.csv": csv_text([("policy", "start_year", "years_funded", "years_available"), *replays]),
        "allocation.csv": csv_text(allocation),
        "spending.csv": csv_text(spending),
        "ledger.csv": csv_text([list(ledger), *zip(*ledger.values(), strict=True)]),
    }


def _wealth_levels(plan: Plan) -> Array:
    """Round amounts, from half a year's spending to well past where the savings are likely to go."""
    spending = plan.model.household.spending
    lowest = min(spending, plan.advice.stake / 4) / 2
    highest = max(3 * plan.model.household.total_savings, plan.fans["wealth"][2].max(), 10 * spending)
    amounts = np.outer(10.0 ** np.arange(15), [1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9]).ravel()
    return amounts[(amounts >= lowest) & (amounts <= highest)]


def _annuity(model: Model, choice: Choice) -> dict[str, Any]:
    offer = model.offers[choice.offer]
    contract, age = offer.contract, model.household.people[offer.contract.owner].age
    return {
        "name": contract.terms.name,
        "premium": choice.premium,
        "payout": offer.payout,
        "increase": contract.terms.increase,
        "indexed": contract.terms.indexed,
        "buy_at": age + contract.purchase,
        "from_age": age + contract.start,
        "account": KINDS[choice.source] if model.household.taxes else None,
    }


def _advice(advice: Advice) -> dict[str, Any]:
    model, choice, strategy = advice.model, advice.choice, advice.strategy
    bought = (
        _annuity(model, choice) | {"least_savings": strategy.policy.least_to_buy} if choice.premium else None
    )
    return {
        "meets_risk": advice.meets_risk,
        "spending_now": advice.spending_now,
        "guardrails": [rail._asdict() for rail in guardrails(strategy, model.next_year)],
        "claim_ages": list(choice.claims),
        "annuity": advice.premium_now,
        "annuity_payout": advice.offer.payout,
        "annuity_payout_is_estimate": not advice.offer.quoted,
        "annuity_choice": bought,
        "invested": advice.invested,
        "weights": dict(zip(model.assets, advice.weights_now.tolist(), strict=True)),
        **asdict(advice.result),
        "steep": strategy.preferences.shortfall_penalty,
        "worth_beside": {
            name: advice.lead_over(one) for name, one in advice.results.items() if name != "wealth"
        },
    }


def _tax(plan: Plan) -> dict[str, Any] | None:
    model, choice, gain = plan.model, plan.advice.choice, plan.tax_gain
    if gain is None:
        return None
    entry, people = plan.advice.ledger.entry(0), len(model.household.people)
    rule = draws(model, choice.claims, choice.rule)
    turns = np.unique(phases(model, choice.claims), return_index=True)[1].tolist()
    return {
        "law_year": law().year,
        "this_year": {
            "from_taxable": float(entry["from_taxable"]),
            **{
                name: entry[name][:people].tolist()
                for name in ("from_traditional", "from_roth", "rmd", "conversion")
            },
            **{name: float(entry[name]) for name in ("agi", "federal_tax", "state_tax", "irmaa")},
            "premium": dict(zip(KINDS, entry["premium"].sum(axis=1).tolist(), strict=True)),
        },
        "levels": [
            {
                "from_age": model.age + t,
                "taxable_income": None if rule.levels[t, 0] < 0 else rule.levels[t, 0],
                "with_gains": bool(rule.with_gains[t]),
            }
            for t in turns
        ],
        "order": [Sources._fields[pot] for pot in rule.order],
        "taxable_first": asdict(gain.result),
        "gain": {
            "estate": gain.estate,
            "estate_se": gain.estate_se,
            "worth": gain.worth,
            "worth_se": gain.worth_se,
        },
    }


def record(plan: Plan) -> dict[str, Any]:
    model, flexible, means = (
        plan.model,
        plan.if_flexible,
        np.r_[plan.model.return_model.real_returns, plan.model.inflation].round(10).tolist(),
    )
    return {
        "outlive": __version__,
        "name": model.household.name,
        **_advice(plan.advice),
        "tax": _tax(plan),
        "annuity_flip_payout": plan.break_even_payout,
        "sustainable_spending": plan.sustainable_spending,
        "lowest_risk": plan.lowest_risk,
        "life_expectancy": model.life_expectancy,
        "one_in_ten_age": model.one_in_ten_age,
        "ladder_years": plan.ladder_years,
        "prices_after_25_years": plan.prices_after_25_years,
        "market": {
            "real_returns": dict(zip(model.assets, means[:-1], strict=True)),
            "inflation": means[-1],
            "block_years": model.return_model.block_years,
        },
        "stress": {one.name: {"change": one.size, **asdict(one.result)} for one in plan.stress_tests},
        "warnings": plan.warnings,
        "comparison": {
            name: {market: asdict(one) for market, one in row.items()}
            for name, row in plan.comparison.items()
        },
        "annuities": [_annuity(model, choice) | asdict(result) for choice, result in plan.annuities],
        "claims": [{"claim_ages": list(choice.claims), **asdict(result)} for choice, result in plan.claims],
        "if_flexible": {"essential": flexible.model.budget.essential[0, 0], **_advice(flexible)}
        if flexible
        else None,
        "frontier": [
            {
                "annuity": 0.0 if model.offers[choice.offer].contract.purchase else choice.premium,
                **asdict(result),
            }
            for choice, result in plan.frontier
        ],
    }
