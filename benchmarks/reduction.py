"""The error of letting a weighted selection of a taxed plan's lifetimes stand for all of them."""

from collections.abc import Iterator
from typing import Any

from benchmarks.households import taxed_household
from outlive.household.evaluate.metrics import measure
from outlive.household.model.build import build_model
from outlive.household.model.representatives import representatives
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.schema.household import Household


def reduction() -> Iterator[dict[str, Any]]:
    for number in range(20):
        model = build_model(Household.model_validate(taxed_household(number)))
        strategy, drawn = fit(model, Choice(model.usual_claims)), model.draw(20_000, number, "report")
        full, few = (measure(model, strategy, one) for one in (drawn, representatives(model, drawn)))
        yield {
            "what": model.household.name,
            "ruin": round(full.ruin_probability, 4),
            "ruin_error": round(few.ruin_probability - full.ruin_probability, 4),
            "stated_se": round(few.ruin_probability_se, 4),
            "relative_estate_error": round((few.estate - full.estate) / max(full.estate, 1), 4),
        }
