"""A plan's page."""

from pathlib import Path

from outlive.household.assemble import Headline, Plan
from outlive.household.evaluate.advice import Advice
from outlive.household.evaluate.baselines import LAST_AGE, RATE
from outlive.household.law.figures import law
from outlive.household.model.build import Model
from outlive.household.model.market import stated_means
from outlive.household.model.mortality import state_probabilities
from outlive.household.report import charts, phrases, tables, tax_exhibits, taxes, text
from outlive.inputs.plausibility import is_warning
from outlive.pages import words
from outlive.pages.render import render
from outlive.pages.words import asset_label, rate

TEMPLATES = Path(__file__).with_name("templates")
#: A simple rule is as good, or comes close, if this share of the savings would make up for following it.
AS_GOOD, CLOSE = 0.01, 0.05


def close_rules(advice: Advice, names: list[str]) -> list[tuple[str, float]]:
    """Those that are within the risk and nearly as good, with the savings that they lack, if any."""
    found = []
    for name in names:
        result = advice.results[name]
        behind = 0.0 if result.value >= advice.result.value else advice.lead_over(result)
        safe = result.ruin_probability <= advice.model.household.risk
        if (
            name not in ("wealth", "no_annuity")
            and safe
            and behind is not None
            and behind <= CLOSE * advice.stake
        ):
            found.append(
                (
                    tables.POLICIES[name].lower().replace("\u00ad", ""),
                    behind if behind > AS_GOOD * advice.stake else 0.0,
                )
            )
    return found


def _market_words(model: Model) -> dict[str, object]:
    household, assets = model.household, model.assets
    named, _ = stated_means(household, model.assumptions)
    means = list(
        zip(
            map(asset_label, assets),
            model.return_model.real_returns,
            model.historical_returns.real_returns,
            strict=False,
        )
    )
    return {
        "years": f"{model.history.years[0]}–{model.history.years[-1]}",
        "stated": [asset_label(name) for name in assets if name.casefold() in named],
        "shifts": household.shift if isinstance(household.shift, dict) else {"every asset": household.shift},
        "returns": [f"{name} {rate(ours)}" for name, ours, _ in means],
        "past_returns": [
            f"{rate(ours)} rather than {rate(historical_returns)} from {name}"
            for name, ours, historical_returns in means
            if abs(ours - historical_returns) > 0.005
        ],
    }


def provisional(plan: Headline) -> str:
    values = {"household": plan.model.household, "words": words, "phrases": phrases, "text": text}
    return render(TEMPLATES / "provisional.html", plan=plan, **values)


def page(plan: Plan) -> str:
    model, household = plan.model, plan.model.household
    return render(
        TEMPLATES / "plan.html",
        plan=plan,
        advice=plan.advice,
        model=model,
        household=household,
        couple=len(household.people) == 2,
        names=[phrases.person_name(household, k) for k in range(len(household.people))],
        words=words,
        phrases=phrases,
        text=text,
        tables=tables,
        charts=charts,
        taxes=taxes,
        tax_exhibits=tax_exhibits,
        law=law(),
        close_rules=close_rules,
        rules={"last_age": LAST_AGE, "rate": RATE},
        outlives_ladder=state_probabilities(model.transition)[plan.ladder_years].sum(),
        remarks=[
            one
            for one in model.remarks
            if Path(one.partition(":")[0]).name != "us_1928.csv" and not is_warning(one)
        ],
        file_name=lambda file: Path(file).name,
        **_market_words(model),
    )
