"""The tables of a plan's page."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.assemble import Plan
from outlive.household.evaluate.advice import Advice
from outlive.household.evaluate.guardrails import guardrails, rails
from outlive.household.evaluate.metrics import Metrics
from outlive.household.report.phrases import annuity_label, capital, mix, person_name, stress_text, whose_age
from outlive.pages.exhibits import TextTable
from outlive.pages.words import about, chance, dollars, listed, round_to, short_dollars

POLICIES = {
    "wealth": "This plan",
    "no_annuity": "No annuity",
    "fixed_mix": "Fixed mix",
    "guardrail": "Guardrail rule",
    "amortisation": "Amorti\u00adsation rule",  # it may break there on a phone
}
MARKETS = {
    "expected": "As expected",
    "history": "As history",
    "lower_returns": "Lower returns",
    "blocks": "Runs of years",
}
CHOSEN = "▶\u00a0"
OLD_AGE = 95  #: the replay asks whether the plan paid until the younger person is this old
LEDGER_AGE = 100  #: and the page's ledger ends with this age of theirs
MOST_ROWS = 8  #: of the table of later years


def _years_until(plan: Plan, age: int) -> int:
    youngest = min(person.age for person in plan.model.household.people)
    return min(max(age - youngest, 5), plan.model.horizon)


def short_heading(advice: Advice) -> str:
    return "Below the essential" if advice.model.budget.flexible else "Runs short"


def brief(amount: float, digits: int = 3) -> str:
    """So that a wide table fits a phone."""
    return short_dollars(round_to(amount, digits))


def _gain(amount: float) -> str:
    return "about $0" if abs(amount) < 500 else ("+" if amount > 0 else "") + brief(round(amount, -3), 2)


def _versus(advice: Advice, result: Metrics, other: Metrics) -> str:
    lead = advice.equivalent_wealth.lead(result.value, other.value)
    if lead is None:
        return "far more" if result.value > other.value else "far less"
    return _gain(lead)


def guardrail_table(advice: Advice) -> TextTable | None:
    """With rows above the guardrails too, up to the likely savings, since the mix changes there."""
    t = advice.model.next_year
    steps = guardrails(advice.strategy, t)
    if not steps:
        return None
    expected, full = float(advice.ledger.wealth[t]), steps[0]
    ample = [1.2 * expected, expected, (expected + full.wealth) / 2]
    steps = [
        *(full._replace(wealth=round_to(wealth, 2)) for wealth in ample if wealth > 1.12 * full.wealth),
        *steps,
    ]
    rows = []
    for rail in steps:
        weights = advice.orders(t, 0, np.array([rail.wealth]))[1][0]
        rows.append([about(rail.wealth), about(rail.spending), mix(advice.model, weights)])
    if rows[-1][0] != "$0":
        rows[-1][0] += " or less"
    caption = (
        f"A year from now, when you can expect to have about {about(expected, 2)}. Spend in full with"
        f" {about(full.wealth)} or more. Between rows, go between them."
    )
    if advice.model.household.taxes:
        caption += " Add up all your accounts, with nothing off for tax."
    return TextTable(caption, ["If you have", "Spend", "Hold the rest in"], rows, labels=3)


def later_table(plan: Plan) -> TextTable:
    advice, model, typical = plan.advice, plan.model, plan.fans["wealth"][2]
    dates = np.arange(1, min(len(typical), model.horizon, _years_until(plan, LEDGER_AGE)))
    every = 1 if len(dates) <= MOST_ROWS else 5 if len(dates) <= 5 * MOST_ROWS else 10
    rows = []
    for t in dates[(model.age + dates) % every == 0].tolist():
        wealth = typical[t : t + 1]
        held = mix(model, advice.orders(t, 0, wealth)[1][0]) if wealth[0] >= 1 else "–"
        full = rails(advice.strategy, t)[0]
        guardrail = [about(full) if full else "any"] if model.budget.flexible else []
        rows.append([str(model.age + t), *guardrail, about(wealth[0]), held])
    guardrail = ["Spend in full from"] if model.budget.flexible else []
    header = [whose_age(model.household), *guardrail, "Median savings", "With those, hold"]
    return TextTable("By the savings at the start of the year.", header, rows, labels=len(header))


def rival_names(advice: Advice) -> list[str]:
    """Those that differ. The rules that cut are the fixed mix if no cut is allowed."""
    names = ["wealth", "no_annuity", "fixed_mix"] if advice.choice.premium else ["wealth", "fixed_mix"]
    return [*names, "guardrail", "amortisation"] if advice.model.budget.flexible else names


def rival_table(advice: Advice, names: list[str], first: str = POLICIES["wealth"]) -> TextTable:
    rows, flexible = [], advice.model.budget.flexible
    for name in names:
        one = advice.results[name]
        cut = [f"{one.cut_probability:.0%}", brief(one.mean_spending)] if flexible else []
        worth = "–" if name == "wealth" else _versus(advice, one, advice.result)
        label = first if name == "wealth" else POLICIES[name]
        rows.append([label, chance(one.ruin_probability), *cut, brief(one.median_estate), worth])
    cut = ["Any cut", "Mean spend"] if flexible else []
    return TextTable(
        "On the same simulated lifetimes.",
        ["Plan", short_heading(advice), *cut, "Median estate", "Worth"],
        rows,
    )


def annuity_table(plan: Plan) -> TextTable | None:
    advice, plain = plan.advice, plan.advice.results["no_annuity"]
    if len(plan.annuities) < 2:
        return None
    rows = [
        ["None" if advice.choice.premium else f"{CHOSEN}None", "–", "–", chance(plain.ruin_probability), "–"]
    ]
    for choice, result in plan.annuities:
        offer = plan.model.offers[choice.offer]
        label = (CHOSEN if choice == advice.choice else "") + annuity_label(plan.model.household, offer)
        figures = dollars(choice.premium), f"{offer.payout:.1%}", chance(result.ruin_probability)
        rows.append([label, *figures, _versus(advice, result, plain)])
    caption = "Each at its best size. ▶ marks the advice."
    return TextTable(caption, ["Annuity", "Premium", "Payout", short_heading(advice), "Worth"], rows)


def claim_table(plan: Plan) -> TextTable | None:
    advice, household = plan.advice, plan.model.household
    if not plan.claims:
        return None
    open_to = [k for k, options in enumerate(plan.model.claim_options) if len(options) > 1]
    rows = []
    for choice, result in sorted(plan.claims, key=lambda pair: [pair[0].claims[k] or 0 for k in open_to]):
        names = [f"{person_name(household, k)} at" if len(household.people) == 2 else "at" for k in open_to]
        ages = capital(listed(f"{name} {choice.claims[k]}" for name, k in zip(names, open_to, strict=True)))
        chosen = choice == advice.choice
        worth = "–" if chosen else _versus(advice, result, advice.result)
        rows.append(
            [
                CHOSEN + ages if chosen else ages,
                chance(result.ruin_probability),
                brief(result.median_estate),
                worth,
            ]
        )
    return TextTable(
        "With the same annuity, if any. ▶ marks the advice.",
        ["Claim", short_heading(advice), "Median estate", "Worth"],
        rows,
    )


def shown_markets(plan: Plan) -> dict[str, str]:
    """Those that differ from the expected one, or are harsher than it."""
    shown = dict(MARKETS)
    if plan.model.household.market == "history":
        del shown["history"]
    if plan.model.household.block_years <= plan.model.return_model.block_years:
        del shown["blocks"]
    return shown


def market_table(plan: Plan) -> TextTable:
    markets = shown_markets(plan)
    rows = [
        [POLICIES[name], *(chance(plan.comparison[name][market].ruin_probability) for market in markets)]
        for name in rival_names(plan.advice)
    ]
    return TextTable(f"{short_heading(plan.advice)}, in other markets.", ["Plan", *markets.values()], rows)


def stress_table(plan: Plan) -> TextTable:
    results, flexible = {"All goes as expected": plan.advice.result}, plan.model.budget.flexible
    results |= {capital(stress_text(plan.model.household, one)): one.result for one in plan.stress_tests}
    rows = []
    for case, one in results.items():
        cut = [f"{one.cut_probability:.0%}"] if flexible else []
        rows.append([case, chance(one.ruin_probability), *cut, brief(one.median_estate)])
    cut = ["Any cut"] if flexible else []
    return TextTable(
        "The same plan, not adjusted.", ["If", short_heading(plan.advice), *cut, "Median estate"], rows
    )


def replay_table(plan: Plan) -> TextTable:
    age, years, rows = plan.model.age, _years_until(plan, OLD_AGE), []
    for name in rival_names(plan.advice):
        known = [
            (funded, start)
            for start, funded, available in plan.replays[name]
            if funded < available or available >= years
        ]
        failed = sorted(entry for entry in known if entry[0] < years)
        worst = f"{failed[0][1]}: short at {age + failed[0][0]}" if failed else "none short"
        rows.append([POLICIES[name], f"{len(failed)} of {len(known)}", worst])
    header = ["Plan", f"{short_heading(plan.advice)} before {age + years}", "Worst start"]
    return TextTable("Start years whose outcome is known.", header, rows)


def ledger_years(plan: Plan) -> int:
    return _years_until(plan, LEDGER_AGE + 1)


def ledger_rows(plan: Plan, columns: dict[str, Array]) -> TextTable:
    """Without the columns that are always empty."""
    ledger, count = plan.advice.ledger, ledger_years(plan)
    columns = {name: amounts for name, amounts in columns.items() if amounts[:count].round().any()}
    rows = [
        [
            str(ledger.year[t]),
            str(ledger.age[t]),
            *(f"{round(amounts[t] / 1000, 1) + 0:,.1f}".replace("-", "−") for amounts in columns.values()),
        ]
        for t in range(count)
    ]
    return TextTable("In thousands of today's dollars.", ["Year", "Age", *columns], rows, labels=2)


def ledger_table(plan: Plan) -> TextTable:
    ledger = plan.advice.ledger
    columns = {
        "Savings": ledger.wealth,
        "Spending": ledger.spending,
        "Tax": ledger.tax,
        "Social Security": ledger.social_security,
        "Other income": ledger.other_income,
        "Annuity": ledger.annuity_income,
        "From savings": ledger.withdrawal,
    }
    return ledger_rows(plan, columns)
