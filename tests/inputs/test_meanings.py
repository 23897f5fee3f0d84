"""In the reference files, prices rise 10% a year and CPI 2%."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import outlive
from households import COUPLE, model_of
from outlive.core.errors import InputError
from outlive.household.model.plausibility import check_plausibility
from outlive.inputs.conversions import bond_growth
from outlive.inputs.options import HistorySource
from outlive.inputs.plausibility import implausible, warnings_among
from outlive.inputs.returns import read_history

INPUTS = Path(__file__).parents[1] / "reference" / "inputs"


def read(file, **options):
    remarks = []
    history = read_history(HistorySource(file=INPUTS / file, **options), remarks, needs_assets=False)
    return history, " ".join(warnings_among(remarks))


def written(folder, text, name="r.csv"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    ("file", "warning"),
    [
        ("yahoo_index.csv", "equals 'Close' throughout"),
        ("close_only.csv", "dividends"),
        ("price_index_title.csv", "dividends"),
        ("nasdaq.csv", "dividends"),
        ("investing.csv", "dividends"),
        ("shiller_columns.csv", "dividends"),
        ("shiller_dates.csv", "dividends"),
        ("yfinance_history.csv", "no dividends are recorded"),
        ("yfinance.csv", ""),
    ],
)
@pytest.mark.parametrize("options", [{}, {"unit": "price"}], ids=str)
def test_a_price_alone_is_read_and_its_dividends_are_doubted(file, warning, options):
    history, warned = read(file, **options)
    assert history.returns.tolist() == [[0.1], [0.1]] and warning in warned and bool(warned) == bool(warning)
    assert history.inflation is None if "shiller" not in file else history.inflation.tolist() == [0.02, 0.02]
    assert read(file, meaning="total_return")[1] == ""


@pytest.mark.parametrize(
    ("file", "question", "answer", "first"),
    [
        ("yield_monthly.csv", "yields", {"meaning": "bill_yield"}, [(1 + 0.05 / 12) ** 12 - 1] * 2),
        ("yield_yearly.csv", "yields", {"meaning": "bill_yield", "unit": "fraction"}, [0.05, 0.048]),
        ("real_returns.csv", "real returns", {"meaning": "real_return"}, [1.08 * 1.03 - 1, 0.88 * 1.02 - 1]),
        ("growth_factors.csv", "growth factors", {"unit": "growth"}, [0.2, -0.1, 0.1, -0.2]),
        ("long_countries.csv", "{Country: Aland}", {"rows": {"country": "borland"}}, [0.1, -0.1, 0.2]),
    ],
)
def test_an_open_meaning_is_asked_and_the_answer_converts(file, question, answer, first):
    with pytest.raises(InputError, match=re.escape(question)) as error:
        read(file)
    assert f"`{next(iter(answer))}`" in str(error.value)
    assert read(file, **answer)[0].returns[: len(first), 0] == pytest.approx(first)


def test_cpi_is_inflation_and_six_weeks_are_no_year():
    assert read("fred_cpi.csv")[0].inflation.tolist() == [0.02, 0.02]
    joined = read("partial_last_year.csv", join={"file": INPUTS / "fred_cpi.csv"})[0]
    assert (joined.returns.ravel().tolist(), joined.inflation.tolist()) == ([0.12, 0.215], [0.02, 0.02])
    assert read("partial_last_year.csv")[0].years.tolist() == [2000, 2001, 2002, 2003]


def test_months_after_a_decimal_comma(tmp_path):
    text = (INPUTS / "shiller_dates.csv").read_text().replace(",", ";").replace(".", ",")
    assert read(written(tmp_path, text))[0].returns.tolist() == [[0.1], [0.1]]


def test_months_in_single_precision(tmp_path):
    dates = [np.float32(year + month / 100) for year in (1947, 1948) for month in range(1, 13)]
    file = written(tmp_path, "date,r\n" + "".join(f"{float(date)},1%\n" for date in dates))
    np.testing.assert_allclose(read(file)[0].returns[:, 0], [1.01**12 - 1] * 2)


def test_dividends_are_reinvested(tmp_path):
    frame = pd.read_csv(INPUTS / "shiller_dates.csv", dtype={"Date": str})
    expected = ((frame.P + frame.D / 12) / frame.P.shift())[1:13].prod() - 1
    whole = written(tmp_path, frame.assign(E=5).to_csv(index=False))
    quarterly = frame.assign(D=0.75 * (frame.index % 3 == 0))
    paid = written(tmp_path, quarterly[["Date", "P", "D"]].to_csv(index=False), "paid.csv")
    cases = [
        (read(whole), expected),
        (read("shiller_dates.csv", dividends="D"), expected),
        (read("close_only.csv", dividends="3%"), (1.1 ** (1 / 12) + 0.03 / 12) ** 12 - 1),
        (
            read(paid, unit="price", dividends="D"),
            ((frame.P + quarterly.D) / frame.P.shift())[1:13].prod() - 1,
        ),
    ]
    for (history, warned), total in cases:
        assert history.returns[0, 0] == pytest.approx(total) and not warned


def test_a_bonds_return_against_its_discounted_coupons():
    before, after = 0.05, 0.048
    price = sum(before / (1 + after) ** k for k in range(1, 10)) + (1 + after) ** -9
    history, _ = read("yield_yearly.csv", meaning="bond_yield", maturity=10, unit="fraction")
    assert (history.years[0], history.returns[0, 0]) == (2001, pytest.approx(price + before - 1))
    assert brentq(lambda y: bond_growth(0.04, y, 10, 1) - 1.04, 0.01, 0.1) == pytest.approx(0.04)


@pytest.mark.parametrize("heading", ["High yield", "Real estate", "Dividends", "AAA", "Yield curve fund"])
def test_returns_with_a_misleading_heading_read_as_before(tmp_path, heading):
    text = f"year,{heading},inflation\n2001,-11.5,2\n2002,20.25,3\n2003,-7,2.5\n"
    history, warned = read(written(tmp_path, text))
    assert history.returns.ravel().tolist() == [-0.115, 0.2025, -0.07] and not warned


def test_only_yfinances_own_layout_vouches_for_a_close(tmp_path):
    days = "2000-12-29,10,5\n2001-12-31,11,4\n2002-12-31,12.1,6\n"
    history, warned = read(written(tmp_path, f"Price,Close,Close\nTicker,A,^GSPC\nDate,,\n{days}"))
    assert history.assets == ("A", "^GSPC") and warned.count("leaves out dividends") == 1
    assert "dividends" in read(written(tmp_path, f"Ticker: A\nDate,Close,b\n{days}"), columns=["Close"])[1]
    own = read(written(tmp_path, f"Date,Adj Close A,bonds\n{days}"), unit="price")[0]
    assert own.assets == ("Adj Close A", "bonds")


MIXED = "year,stocks,GS10,GS2\n2001,-11.5,5,4\n2002,20,4,3\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MIXED, {"meaning": "bill_yield"}, "as in {GS10: bill_yield}"),
        (MIXED, {"meaning": {"gs10": "bond_yield", "gs2": "bond_yield"}, "maturity": 10}, "differ in"),
        (MIXED, {"meaning": "bond_yield", "columns": ["GS10"]}, "Set `maturity`"),
        (MIXED, {"meaning": {"gs11": "bond_yield"}}, "Did you mean 'GS10'"),
        (MIXED, {"unit": "percent"}, "looks like yields"),
        (MIXED, {"rows": {"year": 1999}}, "no row has '1999'"),
        ("year,a,Volume\n2001,5,100\n2002,6,90\n", {"unit": "price", "columns": ["Volume"]}, "no investment"),
        ("year,Adj Close\n2001,5\n2002,6\n", {"dividends": "2%"}, "includes dividends already"),
        ("year,a\n2001,5%\n2002,6%\n", {"dividends": "2%"}, "one column of prices"),
        ("year,a\n2001,5%\n2002,6%\n", {"meaning": "real_return"}, "need a column 'inflation'"),
        ("year,TB3MS\n2010,0.14\n2011,0.05\n", {"meaning": "bill_yield"}, "percent or fractions"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_no_answer_leads_to_a_wrong_result(tmp_path, text, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(written(tmp_path, text), **options)


def test_an_impossible_history_stops_a_plan_and_a_study_until_confirmed():
    history = {
        "file": str(INPUTS / "yield_monthly.csv"),
        "meaning": "total_return",
        "unit": "percent",
        "years": None,
    }
    with pytest.raises(InputError, match=r"80% a year.*confirmed: \[history\]"):
        check_plausibility(model_of(history=history, inflation=0.02))
    assert (
        "80% a year" in check_plausibility(model_of(history=history, inflation=0.02, confirmed="history"))[0]
    )
    with pytest.raises(InputError, match=r"confirmed: \[history\]"):
        outlive.paths("train", history=history)
    assert outlive.paths("train", history=history, confirmed=["history"]).returns.min() > 0.79


def test_the_bills_of_this_century_compounded_monthly_are_doubted():
    bills = read_history(
        HistorySource(file="us_1928.csv", columns=["tbill_3m"], years=[2000, 2018], unit="percent"), []
    )
    assert implausible(replace(bills, returns=(1 + bills.returns) ** 12 - 1))


@pytest.mark.parametrize("file", ["us_1928.csv", "index_returns.csv"])
def test_no_stretch_of_the_shipped_histories_is_doubted(file):
    whole = read_history(HistorySource(file=file), [])
    for first, last in zip(*np.triu_indices(len(whole.years) + 1, 3), strict=True):
        rows, inflation = slice(first, last), whole.inflation
        part = type(whole)(
            whole.assets,
            whole.years[rows],
            whole.returns[rows],
            None if inflation is None else inflation[rows],
        )
        assert implausible(part) == []


def test_real_returns_are_not_deflated_twice():
    history = {"file": INPUTS / "real_returns.csv", "columns": ["Stocks (Real)"]}
    with pytest.raises(InputError, match="real returns"):
        model_of(history=history, inflation="3%")
    as_given, converted = (
        model_of(history=history, inflation=0),
        model_of(history=history | {"meaning": "real_return"}, inflation="3%"),
    )
    assert converted.historical_returns.real_returns[0] == pytest.approx(
        as_given.historical_returns.real_returns[0]
    )


def test_a_warning_reaches_the_page_and_check_ends_with_a_summary(cli, tmp_path):
    keys = (
        f"history: {{file: {INPUTS / 'yahoo_index.csv'}}}\ninflation: 2%\npaths: 100\nannuity:"
        " none\nessential: 90%"
    )
    written(tmp_path, f"people: {{age: 100, sex: m}}\nsavings: 90k\nspending: 20k\n{keys}", "h.yaml")
    assert cli("plan", "h.yaml", "--out", ".")[0] == 0
    assert (
        "no dividends in it"
        in (tmp_path / "household/plan.html").read_text().partition("The rest of the plan")[0]
    )
    assert "no dividends in it" in json.loads((tmp_path / "household/plan.json").read_text())["warnings"][0]
    err = cli(
        "check", INPUTS / "growth_factors.csv", "--as", "returns", "--unit", "growth", "--columns", "stocks"
    )[2]
    assert err.endswith(
        "stocks: 2000–2003, compound return -1.3% a year, volatility 18.3%, worst year 2003 (-20.0%)\n"
    )


def test_the_worst_year_of_inflation_is_its_highest(cli, tmp_path):
    (tmp_path / "h.csv").write_text("year,stocks,inflation\n2000,10%,1%\n2001,-20%,2%\n2002,30%,9%\n")
    stocks, inflation = cli("check", "h.csv", "--as", "returns")[2].splitlines()[-2:]
    assert stocks.endswith("worst year 2001 (-20.0%)") and inflation.endswith("worst year 2002 (9.0%)")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"income": {"name": "Social Security", "amount": 240_000}}, "more than anyone"),
        ({"income": {"name": "Social Security", "amount": 4800}}, "4800/month"),
        ({"income": {"name": "Inheritance", "amount": 150_000, "from_age": 70}}, "windfalls"),
        ({"income": {"amount": 150_000, "from_age": 70}}, "windfalls"),
        ({"income": {"amount": 20_000, "until_age": 60}}, "ended at 60"),
        ({"expenses": {"amount": 35_000, "from_age": 70}}, "every year for life"),
        ({"spending_changes": {"from_age": 60, "spending": 30_000}}, "applies already"),
        ({"inflation": 1}, "write 1%"),
        ({"people": COUPLE, "survivor_spending": "25%"}, "only 25%"),
        (
            {
                "people": COUPLE,
                "income": [{"name": "Social Security", "owner": k, "amount": k * 15_000} for k in (1, 2)],
            },
            "they get the larger",
        ),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_household_slips_are_questioned(keys, message):
    with pytest.raises(InputError, match=message) as error:
        check_plausibility(model_of(**keys))
    key = re.search(r"confirmed: \[(\w+)\]", str(error.value))[1]
    assert any(message in warning for warning in check_plausibility(model_of(**keys, confirmed=key)))
