"""The premium tax credit: its amount, and how a plan steers its income by it."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from outlive.household.optimize.withdrawal_rule import ORDERS, WithdrawalRule

CASES = pd.read_csv(Path(__file__).parents[2] / "reference" / "aca_cases.csv", keep_default_na=False)
LINE = 15_650


@pytest.fixture
def insured(books):
    return partial(books, people={"age": 60, "sex": "female"}, health_insurance="marketplace")


@pytest.mark.parametrize("case", list(CASES.itertuples()), ids=lambda case: f"{case.state} {case.magi}")
def test_the_reference_cases_to_the_cent(insured, case):
    """The whole MAGI is entered as a pension and Social Security, and Roth money pays the bills."""
    ages = [int(age) for age in case.ages.split()]
    income = [
        {"amount": case.magi - case.social_security},
        {"amount": case.social_security, "kind": "social_security"},
    ]
    found = insured(
        people=[{"age": age, "sex": "female"} for age in ages[:2]],
        income=income,
        accounts={"roth": 3e6},
        spending=200_000,
        tax={"state": case.state},
        health_insurance={"benchmark": case.benchmark_premium, "dependents": len(ages[2:])},
    )
    assert found["aca_credit"][0] == pytest.approx(case.credit, abs=0.011)
    assert found["health_premium"][0] == pytest.approx(0 if case.other_cover else case.benchmark_premium)


@pytest.mark.usefixtures("law_of_2026")
def test_premiums_follow_the_age_curve_until_medicare(insured):
    keys = {"accounts": {"roth": 2e6}, "income": {"amount": 70_000}}
    assert insured(**keys)["health_premium"][[0, 4, 5]] == pytest.approx([15_927, 17_606, 0], abs=0.5)
    born = insured(
        **keys, people={"born": "1962-10-14", "sex": "male"}, health_insurance={"benchmark": 12_000}
    )
    assert born["health_premium"][:3] == pytest.approx([12_000, 9000, 0])
    later = insured(**keys, health_insurance={"from_age": 63, "benchmark": 12_000, "premium": 9000})
    assert later["health_premium"][2:5] == pytest.approx([0, 9000, 9000 * 3 / 2.952])


@pytest.mark.parametrize("cap", [400, 250, 150])
def test_conversions_stop_just_below_the_cap(insured, cap):
    rule = WithdrawalRule((15,) * 5, ORDERS[1], cap)
    accounts = {"taxable": 400_000, "basis": 380_000, "traditional": 900_000}
    found = insured(rule, accounts=accounts, spending=30_000, tax={"state": "TX"})
    lines = np.array([LINE, *[15_960 / 1.03] * 4])
    assert found.magi[:5] == pytest.approx(cap * lines / 100 - 500, abs=250) and found["aca_credit"][:5].all()
    assert found.magi[5] > 150_000


def test_roth_money_keeps_the_income_under_the_cliff_while_it_can(insured):
    rule, keys = WithdrawalRule(income_cap=400), {"spending": 70_000}
    found = insured(rule, **keys, accounts={"traditional": 2e6, "roth": 45_000})
    assert list(found["aca_credit"][:5] > 0) == [True, True, False, False, False]
    assert found["from_roth"][0] > 0 and found.magi[0] == pytest.approx(4 * LINE - 500, abs=250)


def test_of_two_ways_to_pay_the_bills_the_one_with_the_credit_is_taken(insured):
    """Without the credit, the premium alone would push the withdrawal far past the cliff."""
    found = insured(accounts={"traditional": 2e6}, spending=50_000)
    assert found.magi[0] < 4 * LINE < found.magi[0] + found["aca_credit"][0] and found["aca_credit"][:5].all()


def test_at_the_floor_what_is_left_over_is_saved(insured):
    """Below the floor the whole premium is due, and above it next to none, so no withdrawal pays exactly."""
    keys = {
        "accounts": {"traditional": 1e6},
        "spending": 10_000,
        "tax": {"state": "TX", "conversions": "none"},
    }
    found = insured(**keys)
    assert (found["from_traditional"][0], found["spending"][0]) == pytest.approx((LINE, 10_000))
    assert found["from_taxable"][0] == pytest.approx(10_000 + 0.021 * LINE - LINE)


WOMAN = "{people: {age: 61, sex: female}, spending: 30k, tax: {state: OH}}"


def test_nobody_is_steered_onto_medicaid_without_being_told(planned):
    mixed = {"accounts": {"roth": "800k", "traditional": "200k"}}
    lifted = planned(WOMAN, **mixed, health_insurance="marketplace")
    assert lifted.ledger.aca_credit[:4].all() and "on Medicaid" not in lifted.text
    for keys in (
        mixed | {"health_insurance": {"medicaid": True}},
        {"accounts": {"roth": "1m"}, "health_insurance": {}},
    ):
        found = planned(WOMAN, **keys)
        assert not found.ledger.health_premium[:4].any() and "has you on Medicaid" in found.text


COUPLE = """
    people:
      - {name: Al, age: 60, sex: male, social_security: {pia: 2800/month, claim: 70}}
      - {name: Bea, age: 60, sex: female, social_security: {pia: 1800/month, claim: 67}}
    accounts: {taxable: 600k, basis: 400k, traditional: {Al: 700k, Bea: 300k}}
    spending: 85k"""


@pytest.mark.usefixtures("law_of_2026")
def test_a_couple_of_60_keeps_its_credits_or_is_shown_what_is_at_stake(planned):
    found = planned(COUPLE, health_insurance="marketplace", paths=100)
    assert (found.ledger.agi[:5] <= 84_600).all() and found.ledger.aca_credit.sum() > 110_000
    assert "Keep it between $29,863 and $84,600" in found.text
    unsaid = planned(COUPLE, paths=100)
    most = 2 * 7500 / 1.278 * (2.714 + 2.810 + 2.873 + 2.952 + 3) - 5 * 0.0363 * 29_863
    assert f"up to ${np.round(most, -4):,.0f} in all are at stake" in unsaid.text
    assert "forfeits about" in unsaid.text and not unsaid.ledger.health_premium.any()
    assert "at stake" not in planned(COUPLE, health_insurance="employer", paths=100).text
