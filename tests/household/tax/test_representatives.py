import numpy as np
import pytest

from households import COUPLE, model_of
from outlive.household.evaluate.metrics import measure
from outlive.household.model.representatives import lifetimes_to_report, lifetimes_to_search
from outlive.household.optimize.candidates import Candidates
from outlive.household.optimize.strategy import Choice, fit

TAXED = {"people": COUPLE, "savings": None, "accounts": {"traditional": 9e5}, "spending": 42_000}


def test_an_eighth_of_the_lifetimes_gives_the_figures_of_all():
    model = model_of(**TAXED, paths=4000)
    strategy, few = fit(model, Choice(model.usual_claims)), lifetimes_to_report(model, 1)
    assert (few.paths, few.drawn, len(set(few.draw))) == (1000, 8000, 1000)
    reduced, whole = (measure(model, strategy, one) for one in (few, model.draw(8000, 1, "report")))
    assert whole.ruin_probability > 0.05
    assert reduced.ruin_probability == pytest.approx(
        whole.ruin_probability, abs=2 * whole.ruin_probability_se
    )
    assert reduced.ruin_probability_se == pytest.approx(whole.ruin_probability_se, rel=0.1)
    for name in ("estate", "median_estate", "lifetime_tax", "mean_spending", "income_left", "short_depth"):
        assert getattr(reduced, name) == pytest.approx(getattr(whole, name), rel=0.08), name
    again = model.draw_again(few, 1)
    assert all(np.array_equal(a, b) for a, b in zip(again, few, strict=True))


def test_a_search_sees_the_same_risk_without_the_last_years():
    model = model_of(**TAXED, paths=8000)
    few, choice = lifetimes_to_search(model, 1), Choice(model.usual_claims)
    whole = measure(model, fit(model, choice), model.draw(8000, 1, "choose"))
    assert few.years.shape[1] < model.horizon
    found = Candidates(model, few)(choice).ruin
    assert found == pytest.approx(whole.ruin_probability, abs=2 * whole.ruin_probability_se)


def test_the_same_lifetimes_stand_in_whatever_the_spending():
    one, other = (lifetimes_to_search(model_of(**TAXED | {"spending": s}), 1) for s in (32_000, 64_000))
    assert np.array_equal(one.draw, other.draw)
