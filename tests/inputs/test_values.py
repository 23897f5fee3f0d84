"""A column is judged by its values, whatever its heading. The look-alikes are made from the shipped data."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from outlive.core.errors import InputError
from outlive.core.known_returns import likeness
from outlive.core.locations import DATA
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource
from outlive.inputs.plausibility import warnings_among
from outlive.inputs.returns import read_history

INPUTS = Path(__file__).parents[1] / "reference" / "inputs"
US = pd.read_csv(DATA / "us_1928.csv", index_col="year").loc[:2024] / 100
DIVIDENDS = pd.read_csv(DATA / "us_dividends.csv", index_col="year")["dividends"] / 100
MEN = pd.read_csv(DATA / "ssa_period_2014.csv", index_col="age")["male"].loc[50:]
#: Another vendor's series differs from the shipped one by about a point a year.
NOISE = np.random.default_rng(0).normal(0, 0.01, len(US))


def read(file, **options):
    remarks = []
    history = read_history(HistorySource(file=file, **options), remarks)
    return history, " ".join(warnings_among(remarks))


def saved(folder, **columns):
    pd.DataFrame(columns).round(6).to_csv(folder / "file.csv")
    return folder / "file.csv"


def deflated(returns):
    return (1 + returns) / (1 + US["inflation"]) - 1


@pytest.mark.parametrize("asset", ["sp500", "tbill_3m", "baa_corp"])
def test_real_returns_under_any_heading_are_not_deflated_again(tmp_path, asset):
    noise = NOISE if asset == "sp500" else 0
    file = saved(tmp_path, Series2=deflated(US[asset]) + noise, inflation=US["inflation"])
    with pytest.raises(InputError, match=f"'Series2' in column B looks like real returns.*'{asset}' less"):
        read(file)
    history, warnings = read(file, meaning="real_return")
    np.testing.assert_allclose(history.returns[:, 0], US[asset] + noise * (1 + US["inflation"]), atol=1e-5)
    assert not warnings
    assert "every result is after inflation" in read(file, columns=["Series2"])[1]


def test_real_returns_are_known_by_the_nominal_ones_beside_them():
    file, inflation = INPUTS / "real_block_returns.csv", {"inflation": "Inflation Rate"}
    with pytest.raises(InputError, match="those of 'Yearly returns on Stocks' in column B less inflation"):
        read(file, columns={"stocks": "Stocks2"} | inflation)
    for options in ({"columns": {"s": "Stocks2"}, "meaning": "real_return"}, {"columns": {"s": "Stocks"}}):
        history, warnings = read(file, **options | {"columns": options["columns"] | inflation})
        assert history.returns[history.years == 2008].item() == pytest.approx(0.2248, abs=1e-4)
        assert not warnings


def test_returns_that_lack_dividends_or_the_bills(tmp_path):
    stocks = US["sp500"] + NOISE
    assert "less dividends" in read(saved(tmp_path, total_return=stocks - DIVIDENDS))[1]
    with pytest.raises(InputError, match="looks like a risk premium"):
        read(saved(tmp_path, market=stocks - US["tbill_3m"]))


def test_a_price_level_that_holds_its_dividends_is_not_doubted(tmp_path):
    history, warnings = read(saved(tmp_path, fund=100 * (1 + US["sp500"]).cumprod()))
    np.testing.assert_allclose(history.returns[:, 0], US["sp500"][1:], atol=1e-6)
    assert not warnings


def test_yields_are_known_by_their_steadiness():
    with pytest.raises(InputError, match="never falls and barely changes"):
        read(INPUTS / "bond_rates.csv")
    history, _ = read(INPUTS / "bond_rates.csv", columns=["1 year"], meaning="bill_yield", unit="fraction")
    assert history.returns[0, 0] == pytest.approx(0.0432)


@pytest.mark.parametrize("file", ["us_1928.csv", "index_returns.csv"])
@pytest.mark.parametrize("fee", [0, 0.005])
def test_no_stretch_of_a_true_series_is_said_to_lack_anything(file, fee):
    table = pd.read_csv(DATA / file, index_col="year").drop(columns="inflation", errors="ignore") / 100
    for length in (10, 25):
        for start in range(0, len(table) - length, 7):
            for name, returns in table.iloc[start : start + length].items():
                like = likeness(returns.index.to_numpy(), returns.to_numpy() - fee)
                assert not (like and like.lacks), (name, returns.index[0], length, like)


def test_true_series_under_bare_headings_pass_in_silence(tmp_path):
    bare = {f"x{k}": US[name] for k, name in enumerate(US.columns.drop("inflation"))}
    assert read(saved(tmp_path, **bare, inflation=US["inflation"]))[1] == ""


def test_levels_and_a_tail_of_zeros():
    levels = pd.read_csv(INPUTS / "growth_of_10000.csv", index_col=0).iloc[:, 0]
    levels = levels[levels.index.str.startswith("12/")]
    history, _ = read(INPUTS / "growth_of_10000.csv")
    assert np.prod(1 + history.returns[:, 0]) == pytest.approx(levels.iloc[-1] / levels.iloc[0])
    with pytest.raises(InputError, match=r"every value from 2011-07 on is 0.*end in 2010"):
        read(INPUTS / "zero_tail_prices.csv")


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (MEN / 4, r"leaves 3\d\.\d years of life at 65"),
        ((6 * MEN).clip(upper=1), r"leaves \d\.\d years of life at 65"),
        (0.015 - 0.0001 * (MEN.index.to_series() - 50), "does not rise with age"),
    ],
    ids=["projected far ahead", "of five years", "an improvement scale"],
)
def test_a_life_table_unlike_any_real_one_is_used_only_if_confirmed(tmp_path, rates, message):
    file, remarks = saved(tmp_path, qx=rates), []
    with pytest.raises(InputError, match=message):
        read_life_table(LifeTableSource(file=file), [])
    table = read_life_table(LifeTableSource(file=file, confirmed=True), remarks)
    assert table.mortality("male", 65, 1) == pytest.approx(rates[65], abs=1e-6)
    assert "You have confirmed it" in warnings_among(remarks)[0]


@pytest.mark.parametrize("file", ["ssa_period_2014.csv", "ssa_period_2023.csv", "iam_2012.csv"])
def test_real_life_tables_pass_in_silence(file):
    remarks = []
    read_life_table(LifeTableSource(file=DATA / file, columns={"male": "male", "female": "female"}), remarks)
    assert not warnings_among(remarks)
