import itertools
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from households import model_of
from outlive.household.law.annuities import expected_return_multiple
from outlive.household.law.figures import figure, figures
from outlive.household.law.income_tax import GrossIncome, bracket_room, flat_state_tax, form_1040
from outlive.household.law.tax_year import Filer, tax_years

CASES = pd.read_csv(Path(__file__).parents[2] / "reference" / "tax_cases.csv")


def law_of(year, *ages, years=1, inflation=0.03):
    living = [age for age in ages if age]
    return tax_years(year, years, inflation, [Filer(age) for age in living], np.ones(len(living), bool))


def offer_to(ages, terms):
    return model_of(year=2026, people=[{"age": age, "sex": "female"} for age in ages], annuity=terms).offers[
        0
    ]


def income_of(case):
    gains = case.qualified_dividends + case.long_term_gains
    return GrossIncome(case.ordinary, case.interest, gains, case.social_security)


@pytest.mark.parametrize(("year", "count"), [(2026, 400), (2027, 60)])
def test_returns_match_other_programs_to_the_cent(year, count):
    cases = CASES[CASES.year == year]
    found = [
        form_1040(law_of(year, one.age1, one.age2)[0], 1.0, income_of(one))[:4] for one in cases.itertuples()
    ]
    expected = cases[["taxable_social_security", "agi", "taxable_income", "federal_tax"]].to_numpy()
    assert len(cases) == count and np.abs(found - expected).max() < 0.00501


def test_returns_with_gifts_match_tax_calculator():
    cases = pd.read_csv(Path(__file__).parents[2] / "reference" / "gift_cases.csv")
    for one in cases.itertuples():
        found = form_1040(law_of(2026, one.age1, one.age2)[0], 1.0, income_of(one), gifts=one.gifts)
        assert found.tax == pytest.approx(one.federal_tax, abs=0.00501)


def test_a_gift_saves_35_cents_a_dollar_in_the_top_bracket():
    """Section 68 takes 2/37 of the deduction. Tax-Calculator takes 2/37 of all the income in that bracket."""
    law, income = law_of(2026, 60)[0], GrossIncome(2e6, 0, 0, 0)
    assert form_1040(law, 1.0, income, gifts=1e5).tax - form_1040(
        law, 1.0, income, gifts=2e5
    ).tax == pytest.approx(35_000)


def test_the_alternative_minimum_tax_matches_tax_calculator():
    cases = pd.read_csv(Path(__file__).parents[2] / "reference" / "amt_cases.csv")
    found = [
        form_1040(law_of(2026, one.age1, one.age2)[0], 1.0, income_of(one)) for one in cases.itertuples()
    ]
    assert (cases.amt > 0).sum() > 40
    assert (
        np.abs([(one.tax, one.amt) for one in found] - cases[["federal_tax", "amt"]].to_numpy()).max()
        < 0.00501
    )


def test_every_figure_cites_its_source_and_every_schedule_ascends():
    assert all(
        re.search(r"U\.S\.C\.|CFR|Rev\. Proc|Notice|Public Law|CMS|Trustees|SSA|HHS|KFF", one.source)
        for one in figures().values()
    )
    for name in ("ordinary_rates", "brackets", "gains_brackets", "irmaa_tiers", "irmaa_amounts"):
        for year, status in itertools.product(figures()[name].values, ("single", "joint")):
            assert (np.diff(figure(name, year, status=status)) > 0).all()


def test_a_known_year_of_an_indexed_figure_is_within_a_few_percent_of_the_one_before():
    """This catches a slip of the pen when a year is added."""
    for name in [name for name, one in figures().items() if one.indexed and name != "benchmark_premium"]:
        for year, status in itertools.product(sorted(figures()[name].values)[1:], ("single", "joint")):
            before, now = (figure(name, one, status=status) for one in (year - 1, year))
            step = 500 * (name == "catch_up")  # The law rounds it to so much, which is over 6% of it.
            assert ((before <= now) & (now <= np.maximum(1.06 * before, before + step))).all(), name


def test_a_later_year_indexes_only_what_the_law_indexes():
    """Prices double from 2027 to 2037. At 70, with 100k of pension and 30k of benefits, 25,500 are taxed."""
    found = form_1040(law_of(2037, 70, inflation=2**0.1 - 1)[0], 1.0, GrossIncome(100e3, 0, 0, 30e3))
    taxable = 125_500 - 2 * (16_600 + 2100)
    assert found[:4] == pytest.approx([25_500, 125_500, taxable, 2560 + 0.12 * (taxable - 25_600)])
    assert flat_state_tax(0.05, found) == pytest.approx(0.05 * (taxable - 25_500))


def test_inflation_erodes_the_fixed_amounts():
    """The real income is 20k, and 20k of benefits, first when a dollar is worth 1 and then a half."""
    law, income = law_of(2026, 70, years=5)[4], GrossIncome(20e3, 0, 0, 20e3)
    taxed_benefits = [form_1040(law, deflator, income).taxable_benefits for deflator in (1.0, 0.5)]
    assert taxed_benefits == pytest.approx([2500, 2250 + 0.85 * 13_000])


def test_the_room_below_a_ceiling_fills_it():
    filled = 0
    for case in CASES[(CASES.social_security == 0) | (CASES.social_security > 12_000)].itertuples():
        law, income = law_of(case.year, *(min(age, 60) for age in (case.age1, case.age2)))[0], income_of(case)
        room = bracket_room(law, 1.0, income, 40e3)
        ordinary = (
            form_1040(law, 1.0, income._replace(ordinary=income.ordinary + room)).taxable_income
            - income.gains
        )
        assert ordinary == pytest.approx(40e3) if room else ordinary > 39_999
        filled += room > 0
    assert filled > 50


@pytest.mark.parametrize(
    ("age", "first", "divisor"), [(76, 76, 23.7), (72, 73, 26.5), (67, 73, 26.5), (66, 75, 24.6)]
)
def test_rmds_start_by_the_year_of_birth(age, first, divisor):
    rates = law_of(2026, age, years=61)["rmd_rate"][:, 0]
    assert not rates[: first - age].any() and rates[first - age] == 1 / divisor and rates[-1] == 0.5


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
    assert {ages: expected_return_multiple(2026, *ages) for ages in printed} == printed


@pytest.mark.parametrize(
    ("ages", "terms", "payout", "years"),
    [((65,), {}, 0.07812, 20), ((70, 67), {}, 0.06, 22), ((70, 67), {"survivor": 0.5}, 0.06, 19)],
)
def test_the_exclusion_ratio(ages, terms, payout, years):
    offer = replace(offer_to(ages, terms), payout=payout)
    assert offer.exclusion_ratio == pytest.approx(1 / (payout * years))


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
    assert offer_to((65, 68), terms).ira_limits == limits
