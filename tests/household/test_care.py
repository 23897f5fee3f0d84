"""Long-term care, against plain sums over every date of death and every length of care."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from households import COUPLE, NO_CLAIM, fixed_mix, model_of, search_of, survival, tried
from outlive.household.model.care import CARE_PROBABILITY, CARE_YEARS
from outlive.household.model.plausibility import check_plausibility
from outlive.household.optimize.strategy import Choice, fit

SPELLS = {0: 0.547, 0.35: 0.241, 2.4: 0.168, 7: 0.044}


def test_the_years_of_care_match_the_published_ones():
    """Johnson and Dey (2022) give 45.3% for any paid care, 0.8 years on average, and three ranges."""
    drawn = model_of(people=COUPLE).draw(20_000, 1, "x").care_years
    for years, weights in ((CARE_YEARS, CARE_PROBABILITY), (drawn, np.full(len(drawn), 1 / len(drawn)))):
        shares = np.histogram(years, [1e-9, 1, 5, np.inf], weights=weights)[0]
        assert shares == pytest.approx([0.241, 0.168, 0.044], abs=0.002)
        assert years @ weights == pytest.approx(0.8, abs=0.015)


@pytest.mark.parametrize(("age", "home"), [(80, 0), (80, 250_000), (58, 0)])
def test_one_person_pays_from_the_savings_and_then_the_home(riskless, age, home):
    keys = {"people": {"age": age, "sex": "female"}, "savings": 500_000, "income": {"amount": 25_000}}
    model = model_of(**riskless | {"care": {"price": 90_000}}, **keys, home=home)
    wealth, estate, exhausted = 500_000, 0.0, 0.0
    for t, death in enumerate(-np.diff(survival("female", age))):
        wealth = max(wealth - 15_000, 0) * 1.02
        for years, chance in SPELLS.items():
            left = wealth + home - years * (90_000 - 40_000) * (age + t >= 65)
            estate, exhausted = (
                estate + death * chance * max(left, 0),
                exhausted + death * chance * (left < 0),
            )
    found = tried(model, fixed_mix(model))
    assert (found.estate, found.care_exhaustion_probability) == pytest.approx((estate, exhausted), abs=1e-6)


def test_a_spouses_care_can_leave_a_survivor_short(riskless):
    """They live on 60,000 with an income of 35,000, and a survivor on 45,000."""
    keys = {
        "people": COUPLE,
        "spending": 60_000,
        "savings": 600_000,
        "income": {"amount": 35_000, "survivor": 1},
    }
    model = model_of(**riskless | {"care": {}}, **keys)
    chances = np.outer(*(-np.diff(survival(one["sex"], one["age"])) for one in COUPLE))
    his, hers = np.indices(chances.shape)
    first, last, expected = np.minimum(his, hers), np.maximum(his, hers), np.zeros(3)
    for (early, early_chance), (late, late_chance) in product(SPELLS.items(), repeat=2):
        wealth, short, medicaid = np.full(chances.shape, 600_000.0), False, False
        for t in range(len(chances)):
            need = np.where(t <= first, 25_000, 10_000)
            short |= (t <= last) & (wealth < need)
            wealth = np.where(t <= last, np.maximum(wealth - need, 0) * 1.02, wealth)
            bill = early * 85_000 * ((t == first) & (first < last))
            paid = np.minimum(bill, np.maximum(wealth - np.clip(wealth / 2, 32_532, 162_660), 0))
            wealth, medicaid = wealth - paid, medicaid | (paid < bill)
        left = wealth - late * np.where(first < last, 55_000, 140_000)
        outcomes = short, medicaid | (left < 0), np.maximum(left, 0)
        expected += early_chance * late_chance * np.array([(chances * one).sum() for one in outcomes])
    found = tried(model, fixed_mix(model), 40_000)
    assert [found.ruin_probability, found.care_exhaustion_probability] == pytest.approx(
        expected[:2], abs=0.002
    )
    assert found.estate == pytest.approx(expected[2], rel=0.003)
    careless = model_of(**riskless, **keys)
    assert found.ruin_probability > 3 * tried(careless, fixed_mix(careless), 4000).ruin_probability


def test_an_ira_pays_for_care_free_of_tax_and_so_spares_the_heirs_theirs(riskless, tmp_path):
    """She needs 60,000 a year beyond her spending, and deducts over 90,000 in place of 18,150."""
    keys = {"people": {"age": 66, "sex": "female"}, "savings": None, "accounts": {"traditional": 1.5e6}}
    keys |= {"tax": {"heirs": 0.3}, "mortality": {"file": tmp_path / "two_years.csv"}}
    (tmp_path / "two_years.csv").write_text(
        "age,qx\n" + "".join(f"{age},{int(age == 67)}\n" for age in range(50, 68))
    )
    models = [model_of(**riskless | keys | {"care": care}) for care in ("none", {})]
    without, with_care = (tried(model, fit(model, Choice(NO_CLAIM))).estate for model in models)
    assert without - with_care == pytest.approx(0.7 * 60_000 * sum(years * p for years, p in SPELLS.items()))


def test_a_couples_ira_pays_tax_on_the_part_of_care_that_is_not_deducted(riskless):
    """A year adds 90,000 to an income of 40,000. The deduction rises only from 35,500 to about 90,000."""
    model = model_of(**riskless | {"care": {}}, people=COUPLE, savings=None, accounts={"traditional": 3e6})
    tax = 0.1 * 24_800 + 0.12 * (130_000 - (100_000 - 0.075 * 130_000) - 24_800) - 0.1 * (40_000 - 35_500)
    rate = fit(model, Choice(2 * NO_CLAIM)).cash.care.first_tax_rate
    assert rate == pytest.approx(tax / (90_000 + tax), abs=0.005)


def test_the_plan_keeps_money_back_for_care():
    """With no heirs, only the aversion to Medicaid gives a reason to leave anything unspent."""
    keys = {"people": {"age": 80, "sex": "female"}, "savings": 200_000, "income": {"amount": 25_000}}
    keys |= {"spending": 50_000, "essential": 25_000, "legacy": 0, "annuity": "none"}
    models = [model_of(**keys, care={"medicaid_aversion": weight}) for weight in (0, 5)]
    careless, careful = (fit(model, search_of(model).advice.choice) for model in models)
    careless = replace(careless, preferences=careful.preferences)
    spends, saves = (tried(models[1], one, 2000) for one in (careless, careful))
    assert saves.utility > spends.utility and saves.mean_spending < spends.mean_spending - 200
    assert saves.care_exhaustion_probability < spends.care_exhaustion_probability - 0.01


def test_an_expense_for_care_is_not_counted_twice_in_silence():
    keys = {"expenses": {"name": "Nursing home", "amount": 90_000, "age": 90}}
    assert "already counts long-term care" in check_plausibility(model_of(**keys))[0]
    assert check_plausibility(model_of(**keys, care="none")) == []
