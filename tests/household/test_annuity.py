from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from households import COUPLE, UNIMPROVED, fixed_mix, model_of, survival, tried
from outlive.core.locations import DATA
from outlive.household.model.mortality import life_expectancy, state_probabilities, years_reached

QUOTES = pd.read_csv(Path(__file__).parents[1] / "reference" / "annuity_quotes.csv").query("date >= '2024'")


@pytest.mark.parametrize("quote", list(QUOTES.itertuples()), ids=lambda quote: f"{quote.sex} {quote.age}")
def test_estimates_are_within_3_percent_of_recent_quotes(quote):
    people = [{"age": quote.age, "sex": sex} for sex in quote.sex.split("+")]
    then = {"year": int(quote.date[:4]), "market": {"annuity_yield": quote.aaa}}
    for keys in ({}, then):
        assert model_of(people=people, **keys).offers[0].payout == pytest.approx(quote.payout, rel=0.03)


def test_life_expectancy_against_ssa():
    """Its cohort figures at 65 in 2025, and its period figures for 2023."""
    people = [{"age": 65, "sex": "male"}, {"age": 65, "sex": "female"}]
    cohort, period = (model_of(people=people, year=2025, **keys).mortality for keys in ({}, UNIMPROVED))
    assert [life_expectancy(rates) for rates in cohort] == pytest.approx([19.3, 21.8], abs=0.4)
    assert [life_expectancy(rates) for rates in period] == pytest.approx([18.12, 20.66], abs=0.01)
    alive, years = survival("male", 65), years_reached(period[0], 0.1)
    assert alive[years] >= 0.1 > alive[years + 1]


def test_another_table_is_projected_only_when_asked():
    table = {"file": "data/ssa_period_2017.csv"}
    printed, asked = (model_of(mortality=table | keys).mortality[0] for keys in ({}, {"base_year": 2017}))
    fall = pd.read_csv(DATA / "ssa_improvement.csv", index_col="age").loc[70, "male"]
    assert life_expectancy(printed) == pytest.approx(17.89, abs=0.01)
    assert asked[5] == pytest.approx(printed[5] * (1 - fall) ** (2031 - 2017))


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"increase": 0.02},
        {"indexed": True},
        {"from_age": 80},
        {"joint": False},
        {"survivor": 0.5, "owner": 2},
        {"load": 0, "buyer_mortality": 1, "interest": 0.03},
    ],
    ids=str,
)
def test_the_released_keys_give_the_released_prices(terms):
    """ä_x + s (ä_y − ä_xy), by sums over survival curves rather than over states."""
    t, buyers = np.arange(70), terms.get("buyer_mortality", 0.75)
    owner, other = [survival(p["sex"], p["age"], buyers) for p in COUPLE][:: -1 if "owner" in terms else 1]
    share = terms.get("survivor", float(terms.get("joint", True)))
    interest = 0.02 if "indexed" in terms else terms.get("interest", 0.045)
    paid = (t >= terms.get("from_age", 70) - 70) * (1 + terms.get("increase", 0)) ** t
    price = (paid * (1 + interest) ** -t) @ (owner + share * (other - owner * other))
    released = {"interest": 0.045, "real_interest": 0.02, "load": 0.05, "buyer_mortality": 0.75}
    assert model_of(people=COUPLE, annuity=released | terms).offers[0].payout == pytest.approx(
        (1 - terms.get("load", 0.05)) / price
    )


def test_annuity_price_against_a_published_factor():
    """SSA's 2020 Trustees Report gives ä(65) = 14.6344 for men in 2017 at 2.3% interest."""
    terms = {"interest": 0.023, "load": 0, "buyer_mortality": 1}
    assert 1 / model_of(annuity=terms, mortality={"file": "data/ssa_period_2017.csv"}).offers[
        0
    ].payout == pytest.approx(14.6344, abs=2e-3)


FAIR = {"interest": 0.0506, "buyer_mortality": 1}  # at the riskless asset's rate, on the people's own lives


@pytest.mark.parametrize("people", [COUPLE[:1], COUPLE], ids=["one", "two"])
@pytest.mark.parametrize(
    "terms",
    [
        {"guaranteed_years": 15},
        {"guaranteed_years": 10, "increase": 0.02, "from_age": 80},
        {"guaranteed_years": 12, "joint": False},
        {"guaranteed_years": 15, "indexed": True, "real_interest": 0.02},
        {"cash_refund": True},
        {"cash_refund": True, "from_age": 75},
    ],
    ids=str,
)
def test_a_fair_annuity_pays_back_its_premium(riskless, people, terms):
    """The price comes from survival curves; here the plan's own cash flows are valued, state by state."""
    model = model_of(**riskless, people=people, annuity=FAIR | terms)
    chances, offer = state_probabilities(model.transition), model.offers[0]
    deaths = -np.diff(chances.sum(axis=1), prepend=1)
    discount = (1.02 if "indexed" in terms else 1.0506) ** -np.arange(model.horizon + 1.0)
    assert discount @ (
        (chances * offer.payments).sum(axis=1) + deaths * offer.death_benefit
    ) == pytest.approx(1)


@pytest.mark.parametrize(
    ("terms", "left"),
    [
        ({"cash_refund": True}, lambda t: max(1e6 - 80_000 * t, 0)),
        ({"guaranteed_years": 10, "interest": 0.04}, lambda t: sum(80_000 / 1.04**k for k in range(10 - t))),
    ],
)
def test_what_is_paid_after_death_joins_the_estate(riskless, terms, left):
    """All is annuitized and all of its income spent, so nothing else is left."""
    model = model_of(**riskless, spending=80_000, annuity={"payout": 0.08} | terms)
    deaths = -np.diff(survival("male", 65))
    expected = sum(chance * left(t) / 1.03**t for t, chance in enumerate(deaths, 1))
    assert tried(model, fixed_mix(model, 1e6)).estate == pytest.approx(expected)


def test_a_widow_gets_the_rest_of_a_refund_and_no_more():
    offer = model_of(people=COUPLE, annuity={"payout": 0.07, "joint": False, "cash_refund": True}).offers[0]
    assert offer.payments[:5, 0].sum() + offer.payments[5:, 2].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, [(0, 0, 0), (0.03, 0, 0), (0, 0, 15), (0, 0, 20), (0, 5, 5), (0, 10, 10), (0, 15, 15)]),
        ({"increase": "2%", "from_age": 80}, [(0.02, 0, 15)]),
        ({"buy_at": 70}, [(0, 5, 5), (0.03, 5, 5)]),
        ({"payout": "7%"}, [(0, 0, 0)]),
        ([{"payout": "7%"}, {"payout": "30%", "from_age": 80}], [(0, 0, 0), (0, 0, 15)]),
    ],
    ids=str,
)
def test_only_open_terms_are_varied(terms, expected):
    offers = model_of(annuity=terms).offers
    assert [(one.terms.increase, one.purchase, one.start) for one in offers] == expected


def test_a_later_annuity_is_priced_as_it_would_be_then():
    older = [person | {"age": person["age"] + 5} for person in COUPLE]
    later, then = model_of(people=COUPLE, annuity={"buy_at": 75}), model_of(people=older, year=2031)
    assert later.offers[0].payout == then.offers[0].payout
