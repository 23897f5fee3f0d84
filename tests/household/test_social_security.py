"""Amounts are monthly, and full retirement age is 67, unless a test says otherwise."""

import numpy as np
import pytest

from households import model_of
from outlive.household.law.social_security import (
    full_retirement_age,
    retirement_factor,
    spousal_factor,
    survivor_factor,
)
from outlive.household.model.benefits import married_benefit, survivor_benefit

YEAR = 2026


def person(age, pia, claim, **keys):
    return {"age": age, "sex": "female", "social_security": {"pia": f"{pia}/month", "claim": claim}} | keys


def entitlement_of(age, pia, claim, **keys):
    return model_of(year=YEAR, people=person(age, pia, claim, **keys)).entitlements((claim,))[0]


def test_the_factors():
    ages = np.arange(62, 71)
    own = [70, 75, 80, 86.67, 93.33, 100, 108, 116, 124]
    spouse = [65, 70, 75, 83.33, 91.67, 100, 100, 100, 100]
    survivor = [71.5, 79.64, 83.71, 87.79, 91.86, 95.93, 100, 100, 100, 100]
    assert 100 * retirement_factor(YEAR, ages, 67) == pytest.approx(own, abs=0.005)
    assert [100 * spousal_factor(YEAR, age, 67) for age in ages] == pytest.approx(spouse, abs=0.005)
    assert 100 * survivor_factor(YEAR, np.r_[60, ages], 67) == pytest.approx(survivor, abs=0.005)
    months = [
        round(12 * full_retirement_age(YEAR, YEAR - born)) for born in (1937, 1940, 1954, 1957, 1960, 2000)
    ]
    assert months == [780, 786, 792, 798, 804, 804]


@pytest.mark.parametrize(
    ("lower", "worker", "by_age"),
    [
        ((800, 62), 62, {62: 820, 80: 820}),
        ((800, 62), 67, {62: 560, 66: 560, 67: 960}),
        ((1000, 70), 62, {69: 0, 70: 1240}),
        ((0, 67), 70, {69: 0, 70: 1200}),
    ],
)
def test_the_worked_cases_of_a_spouse(lower, worker, by_age):
    paid = married_benefit(entitlement_of(62, *lower), entitlement_of(62, 2400, worker)) / 12
    assert {age: paid[age - 62] for age in by_age} == pytest.approx(by_age)


@pytest.mark.parametrize(
    ("claimed", "start", "expected"),
    [(62, 60, 1430), (62, 62, 1592.86), (62, 67, 1650), (70, 60, 1773.20), (70, 67, 2480)],
)
def test_the_worked_cases_of_a_survivor(claimed, start, expected):
    paid = survivor_benefit(
        entitlement_of(62, 2000, claimed), np.array(12), survivor_factor(YEAR, np.array(start), 67)
    )
    assert paid / 12 == pytest.approx(expected, abs=0.005)


def widow(people, claims, first_date_alone):
    """The household's benefits by date, when the second person outlives the first."""
    model = model_of(people=people)
    scenario = (np.diff(model.mortality_scenarios.life_states, axis=0)[first_date_alone - 1] == 2).argmax()
    return model.benefits(claims)[0][:, scenario] / 12


@pytest.mark.parametrize(("date", "expected"), [(4, 2000), (7, 2000 * 1.12), (9, 2480)])
def test_a_death_before_claiming_leaves_the_credits_earned(date, expected):
    """The deaths are at 65½, 68½ and 70½. The widow is past her full age."""
    paid = widow([person(62, 2000, 70), person(64, 900, 67)], (70, 67), date)
    assert paid[3] == pytest.approx(900) and paid[date:] == pytest.approx(expected)


def test_a_young_widow_takes_one_benefit_and_then_the_other():
    paid = widow([person(62, 2000, 70), person(55, 2400, 70)], (70, 70), 1)
    assert paid[[4, 5, 14, 15]] == pytest.approx([0, 1430, 1430, 2976])


def test_a_benefit_being_paid_gives_the_spouse_half_of_its_pia():
    """Born in 1958, he claimed 8 months early."""
    husband = {"age": 68, "sex": "male", "social_security": {"receiving": 31_000, "claimed": 66}}
    model = model_of(people=[husband, person(63, 0, 67)])
    paid = model.benefits(model.usual_claims)[0][:, 0]
    assert paid[[3, 4]] == pytest.approx([31_000, 31_000 + 31_000 / (1 - 8 / 180) / 2])


def test_the_earnings_test_withholds_and_later_gives_back():
    """Half of $16,800 is withheld for two years, which counts as claiming a year later."""
    work = {"earnings": 24_480 + 16_800, "until_age": 64}
    paid = married_benefit(entitlement_of(62, 2000, 62, work=work), None) / 12
    assert paid[:6] == pytest.approx([700, 700, 1400, 1400, 1400, 1500])
