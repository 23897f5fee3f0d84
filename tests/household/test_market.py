import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from households import UNIMPROVED, fixed_mix, model_of, survival, tried
from outlive.core.locations import DATA
from outlive.household import sureness
from outlive.household.assess import assess
from outlive.household.doubts import question
from outlive.household.sample import draw_sample
from outlive.household.search import COARSE, Search, policy_for

US = pd.read_csv(DATA / "us_1928.csv", index_col="year") / 100
STATED = {"sp500": 0.05, "tbill_3m": 0.005, "tbond_10y": 0.018, "baa_corp": 0.025, "tips": 0.019}


def logs(model, count=40_000, years=25):
    """Of real returns by asset, and of inflation."""
    paths = model.future.paths(count, years, 1, "x")
    prices = np.log1p(paths.inflation)
    real = np.log1p(paths.returns) - prices[..., None]
    return dict(zip(paths.assets, real.transpose(2, 0, 1), strict=True)) | {"inflation": prices}


def assert_means(found, expected):
    for name, rate in expected.items():
        by_path = found[name].mean(axis=1)
        assert abs(by_path.mean() - np.log1p(rate)) < 4 * by_path.std() / np.sqrt(len(by_path)) + 1e-12, name


def compound(asset, shift=0.0):
    return ((1 + US[asset] + shift) / (1 + US["inflation"])).prod() ** (1 / len(US)) - 1


def test_paths_have_the_stated_means_and_lasting_inflation():
    found = logs(model_of())
    assert_means(found, STATED | {"inflation": 0.025})
    assert found["inflation"].sum(axis=1).std() >= 0.30
    assert np.ptp(found["tips"], axis=1).max() < 1e-12 and found["tips"].std() == pytest.approx(
        0.005, rel=0.02
    )


def test_a_lifetimes_mean_is_as_uncertain_as_the_historys():
    unsure, sure = (logs(model_of(market={"uncertainty": times}))["sp500"] for times in (1, 0))
    own = unsure - sure
    assert np.ptp(own, axis=1).max() < 1e-12
    assert own.std() == pytest.approx(np.log((1 + US["sp500"]) / (1 + US["inflation"])).sem(), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "expected", "has_tips"),
    [
        (
            {"market": {"real_returns": {"SP500": "4%"}, "inflation": "4%"}},
            STATED | {"sp500": 0.04, "inflation": 0.04},
            True,
        ),
        ({"inflation": "3%"}, STATED | {"inflation": 0.03}, True),
        ({"market": "History"}, {"sp500": compound("sp500")}, False),
        ({"history": {"file": "us_1928.csv"}}, {"sp500": compound("sp500")}, False),
        (
            {"shift": {"sp500": "-1%"}},
            {"sp500": compound("sp500", -0.01), "baa_corp": compound("baa_corp")},
            True,
        ),
        (
            {
                "history": {"file": "us_1928.csv"},
                "market": {"real_returns": {"tips": "1%"}, "inflation": "5%"},
            },
            {"sp500": compound("sp500"), "tips": 0.01, "inflation": 0.05},
            True,
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_which_means_are_moved(keys, expected, has_tips):
    model = model_of(**keys)
    assert_means(logs(model, 10_000), expected)
    assert ("tips" in model.problem.assets) == has_tips
    warned = any("defaults and downgrades" in warning for warning in question(model))
    assert warned == (expected.get("baa_corp") != STATED["baa_corp"])


def test_a_pricing_yield_that_does_not_fit_inflation_is_doubted():
    assert question(model_of()) == []
    assert "does not fit inflation of 0.0%" in question(model_of(inflation=0))[0]


def test_the_trial_on_us_data():
    """An independent trial's chances, in percent, on 15,000 paths: no annuity, and $640,000 at 7.52%."""
    keys = UNIMPROVED | {
        "people": [{"age": 65, "sex": "female"}],
        "savings": 800_000,
        "spending": 35_000,
        "annuity": {"payout": 0.0752},
        "history": {"columns": ["sp500", "tbond_10y", "inflation"]},
    }
    moved = {"real_returns": {"sp500": 0.05, "tbond_10y": 0.019}, "inflation": 0.03}
    rows = [
        ("history", 5.2, 1.3),
        ({"uncertainty": 0}, 3.8, 2.9),
        (moved | {"uncertainty": 0}, 6.6, 4.7),
        (moved, 7.8, 5.1),
    ]
    policies = [
        policy_for(model_of(**keys, market="history"), premium, COARSE[-2]) for premium in (0.0, 640e3)
    ]
    for market, *chances in rows:
        for policy, theirs in zip(policies, chances, strict=True):
            ours = tried(model_of(**keys, market=market), policy, 15_000)
            error = np.sqrt(2) * ours.ruin_probability_se
            assert abs(ours.ruin_probability - theirs / 100) < 3 * error + 0.0005  # theirs are rounded


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("market: histroy", "line 4, .*market: 'histroy' is not a market. Write `history`"),
        ("market:", "line 4, .*is not a market"),
        ("market: {real_returns: {sp500: 5}}", "line 4, .*sp500: 5 means 500%. For 5 percent, write 5%"),
        ("market:\n  real_returns:\n    sp500: 0.5", "line 6, .*50.0% a year will not do"),
        ("market: {real_returns: {sp500: 10%}}", "Is that before inflation.*confirmed: .market"),
        ("market: {real_returns: {sp5000: 5%}}", "no asset 'sp5000'. Did you mean 'sp500'"),
        ("market: {real_returns: 5%}", "real_returns: expected keys with values"),
        ("market: {inflaton: 3%}", "line 4, .*Did you mean 'inflation'"),
        ("market: {inflation: 30%}", "Give -5% to 20%"),
        ("market: {inflation: 3%}\ninflation: 2%", "Keep one"),
        ("market: {block_years: 60}", "98 years allows at most 24"),
        ("market: {uncertainty: -1}", "market.uncertainty"),
        ("market: {file: part.yaml}", "part.yaml lacks `annuity_yield`"),
        ("market: {file: typo.yaml}", "names sp5000, which the history lacks, and leaves sp500"),
        ("mortality: {file: ssa_period_2014.csv, improvement: true}", "line 4, .*base_year: 2020"),
        ("annuity: {cash_refund: true, guaranteed_years: 10}", "not both"),
        ("annuity: {cash_refund: true, interest: 0}", "the refund alone"),
    ],
)
def test_bad_values_get_a_clear_error(cli, tmp_path, text, message):
    (tmp_path / "typo.yaml").write_text((DATA / "market.yaml").read_text().replace("sp500", "sp5000"))
    (tmp_path / "part.yaml").write_text("as_of: 2027\ninflation: 2%")
    (tmp_path / "h.yaml").write_text(f"people: [{{age: 65, sex: f}}]\nsavings: 800k\nspending: 35k\n{text}")
    code, _, err = cli("plan", "h.yaml")
    assert code == 1 and re.search(f"h.yaml.*{message}", err), err


@pytest.mark.parametrize("spending", [35_000, 60_000, 900_000])
def test_the_ladder_is_an_annuity_certain(spending):
    years = np.log(1 - 1e6 / spending * 0.019 / 1.019) / -np.log(1.019)
    assert sureness.ladder_years(model_of(spending=spending)) == int(years)


def test_each_stress_moves_one_thing(riskless):
    """The riskless asset is a bond, so it suffers from lower yields and from inflation alike."""
    model = model_of(**riskless, spending=55_000)
    found = {
        one.name: one.result.ruin_probability for one in sureness.stresses(model, fixed_mix(model), 100, 1)
    }

    def ruin(growth, mortality=1.0):
        paid = (55_000 * np.cumsum(growth ** -np.arange(60.0)) <= 1e6).sum()
        return survival("male", 65, mortality)[paid]

    expected = {"real_yields": ruin(1.01), "inflation": ruin(1.0506 / 1.04), "lifespans": ruin(1.02, 0.75)}
    assert found == pytest.approx(expected)

    stocks = model_of(spending=10, baseline={"weights": {"sp500": 1}})
    results = {one.name: one.result.estate for one in sureness.stresses(stocks, fixed_mix(stocks), 100, 1)}
    lower = model_of(
        spending=10, baseline={"weights": {"sp500": 1}}, market={"real_returns": {"sp500": 0.03}}
    )
    expected = [
        assess(one, fixed_mix(one), draw_sample(one, one.future, 100, 1, "report")).estate
        for one in (lower, stocks)
    ]
    assert [results["stocks"], results["real_yields"]] == pytest.approx(expected)
    assert results["inflation"] == pytest.approx(expected[1])


def test_planning_again_on_either_side_of_the_flip(riskless):
    def search_at(payout):
        model = model_of(
            **riskless, people=[{"age": 88, "sex": "male"}], savings=300_000, annuity={"payout": payout}
        )
        with ThreadPoolExecutor(1) as pool:
            search = Search(model, draw_sample(model, model.future, 100, 1, "choose"), pool)
            search.run()
        return search

    flip = sureness.flip_payout(search_at(0.12))
    below, above = search_at(0.98 * flip), search_at(1.02 * flip)
    assert below.advice().premium == 0 < above.advice().premium
    assert sureness.flip_payout(above) == pytest.approx(flip, rel=0.02)


def test_unaffordable_spending_is_not_met_with_a_certain_shortage(riskless):
    """All in the annuity misses the least money, but misses some from the first day."""
    keys = {"people": [{"age": 88, "sex": "male"}], "savings": 200_000, "spending": 100_000}
    model = model_of(**riskless, **keys, annuity={"payout": 0.3})
    with ThreadPoolExecutor(1) as pool:
        search = Search(model, draw_sample(model, model.future, 100, 1, "choose"), pool)
        search.run()
    assert search.best().ruin == 1 and search.advice().ruin <= search.best(0.0).ruin < 1
