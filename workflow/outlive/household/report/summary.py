"""The answer on one screen: three key figures, and this year's actions."""

from typing import NamedTuple

from outlive.household.report import annuity_text, tax_text, text
from outlive.household.report.phrases import only_if
from outlive.household.result import Headline, Plan
from outlive.pages.words import about, chance, percent


class KeyFigure(NamedTuple):
    label: str
    value: str
    note: str
    alarming: bool = False


class Action(NamedTuple):
    line: str
    reason: str
    irreversible: bool


def _monthly(yearly: float) -> str:
    return about(yearly / 12, 2 if yearly < 24_000 else 3)


def _spending(plan: Headline) -> KeyFigure:
    advice = plan.advice
    now, target = advice.spending_now, advice.target[0]
    tax = "after tax" if plan.household.taxes else "with no tax counted"
    note = f"That is {about(now, 4)} this year, {tax}."
    if now < target - 0.5:
        note = f"That is less than the {_monthly(target)} that you want."
    if advice.meets_risk:
        return KeyFigure("Spending a month", _monthly(now), note)
    affordable = plan.sustainable_spending
    note = f"You can afford about {_monthly(affordable)}." if affordable else ""
    return KeyFigure("Spending a month, if you change nothing", _monthly(now), note, alarming=True)


def _risk(plan: Headline) -> KeyFigure:
    advice, limit = plan.advice, plan.household.risk
    ruin = advice.metrics.ruin_probability
    short = only_if(advice.flexible, f"That is, below {_monthly(advice.essential[0])} a month. ")
    note = f"{short}Your limit is {percent(limit)}."
    return KeyFigure("Chance of running short", chance(ruin), note, ruin > limit or not advice.meets_risk)


def _cuts(plan: Headline) -> KeyFigure:
    advice, label = plan.advice, "When to cut back"
    if not advice.flexible:
        note = "You did not say how little you could live on."
        willing = plan.if_flexible if isinstance(plan, Plan) else None
        if willing and willing.meets_risk and willing.next_year.full_above:
            below = about(willing.next_year.full_above)
            note = f"A plan that may cut by a fifth would start if next year's savings are below {below}."
        return KeyFigure(label, "Never, in this plan", note)
    year = advice.next_year
    if not year.full_above:
        return KeyFigure(label, "Not next year", "You can spend in full, whatever happens to your savings.")
    least = f" Below {about(year.essential_below)}, spend only {_monthly(advice.essential[1])} a month."
    note = f"You can expect {about(year.expected_wealth)}.{only_if(year.essential_below, least)}"
    return KeyFigure("Cut back if next year's savings are below", about(year.full_above), note)


def key_figures(plan: Headline) -> list[KeyFigure]:
    return [_spending(plan), _risk(plan), _cuts(plan)]


def actions(plan: Headline) -> list[Action]:
    advice, irreversible = plan.advice, []
    if advice.premium_now and advice.meets_risk:
        irreversible.append(annuity_text.advice(plan))
    if plan.household.taxes and advice.ledger.entries[0].conversion.max() >= 100:
        irreversible += tax_text.convert(plan)
    return [Action(*one, one in irreversible) for one in text.this_year(plan)]
