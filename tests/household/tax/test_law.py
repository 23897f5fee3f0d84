from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numba import njit

from outlive.household.law.annuities import exclusion_ratio, ira_limits, multiple
from outlive.household.law.income_tax import Income, room_below, tax_returns
from outlive.household.law.tax_year import schedules
from outlive.household.model.annuity import settle
from outlive.household.schema.annuity import AnnuityTerms
from outlive.household.schema.household import Household

CASES = pd.read_csv(Path(__file__).parents[2] / "reference" / "tax_cases.csv")


def household(*ages, **keys):
    people = [{"age": age, "sex": "female"} for age in ages if age]
    return Household(**{"year": 2026, "people": people, "accounts": {"roth": 1e6}, "spending": 5e4} | keys)


def laws_of(cases):
    return np.concatenate(
        [schedules(household(*ages), 0, 0.03)[0, :1] for ages in cases[["age1", "age2"]].values]
    )


def incomes_of(cases):
    gains = cases.qualified_dividends + cases.long_term_gains
    return np.c_[cases.ordinary, cases.interest, gains, cases.social_security].astype(float)


def test_400_returns_match_tax_calculator_to_the_cent():
    found = tax_returns(laws_of(CASES), np.ones(len(CASES)), incomes_of(CASES))
    expected = CASES[["taxable_social_security", "agi", "taxable_income", "federal_tax"]].values
    assert len(CASES) == 400 and np.abs(found[:, :4] - expected).max() < 0.00501


def test_a_later_year_indexes_only_what_the_law_indexes():
    """Prices double by 2036. At 70, 100k of pension and 30k of benefits: 25,500 of those are taxed."""
    later = schedules(household(70, year=2036, tax={"state": 0.05}), 0, 2**0.1 - 1)[0]
    found = tax_returns(later, np.ones(1), np.array([[100e3, 0, 0, 30e3]]))[0]
    taxable = 125_500 - 2 * (16_100 + 2050)
    assert found == pytest.approx([25_500, 125_500, taxable, 2480 + 0.12 * (taxable - 24_800), 3185])


def test_inflation_erodes_the_fixed_amounts():
    """The same real income, of 20k and 20k of benefits, when a dollar is worth a half."""
    laws, incomes = schedules(household(70), 4, 0.0)[[4, 4], 0], np.array([[20e3, 0, 0, 20e3]] * 2)
    taxed_benefits = tax_returns(laws, np.array([1.0, 0.5]), incomes)[:, 0]
    assert taxed_benefits == pytest.approx([2500, 2250 + 0.85 * 13_000])


def test_the_room_below_a_level_fills_it():
    cases = CASES[(CASES.social_security == 0) | (CASES.social_security > 12_000)]
    laws, incomes = laws_of(cases), incomes_of(cases)
    laws["seniors"] = 0
    room = njit(lambda laws, k, row: room_below(laws[k], 1.0, Income(row[0], row[1], row[2], row[3]), 40e3))
    added = np.array([room(laws, k, row) for k, row in enumerate(incomes)])
    incomes[:, 0] += added
    base = tax_returns(laws, np.ones(len(cases)), incomes)[:, 2] - incomes[:, 2]
    assert (added > 0).sum() > 50 and base[added > 0] == pytest.approx(40e3) and (base > 39_999).all()


@pytest.mark.parametrize(
    ("age", "first", "divisor"), [(76, 76, 23.7), (72, 73, 26.5), (67, 73, 26.5), (66, 75, 24.6)]
)
def test_rmds_start_by_the_year_of_birth(age, first, divisor):
    shares = schedules(household(age), 60, 0.0)["rmd_share"][:, 0, 0]
    assert not shares[: first - age].any() and shares[first - age] == 1 / divisor and shares[-1] == 0.5


def test_the_multiples_are_those_printed_in_the_regulations():
    printed = {
        (50,): 33.1,
        (65,): 20.0,
        (79,): 10.0,
        (99,): 2.8,
        (55, 55): 34.4,
        (70, 67): 22.0,
        (85, 60): 24.5,
    }
    assert {ages: multiple(*ages) for ages in printed} == printed


@pytest.mark.parametrize(
    ("ages", "terms", "payout", "years"),
    [((65,), {}, 0.07812, 20), ((70, 67), {}, 0.06, 22), ((70, 67), {"survivor": 0.5}, 0.06, 19)],
)
def test_the_exclusion_ratio(ages, terms, payout, years):
    one = household(*ages)
    contract = settle(one, AnnuityTerms(**terms), 0.05, 0.02)
    assert exclusion_ratio(one, contract, payout) == pytest.approx(1 / (payout * years))


@pytest.mark.parametrize(
    ("terms", "limits"),
    [
        ({}, (np.inf, np.inf)),
        ({"joint": False}, (np.inf, 0)),
        ({"from_age": 75}, (np.inf, 210_000)),
        ({"from_age": 80}, (210_000, 210_000)),
        ({"from_age": 85}, (210_000, 0)),
        ({"from_age": 80, "buy_at": 80}, (np.inf, np.inf)),
    ],
)
def test_what_an_ira_may_put_into_an_annuity(terms, limits):
    couple = household(65, 68)
    assert ira_limits(couple, settle(couple, AnnuityTerms(**terms), 0.05, 0.02), 1.0) == limits
