import datetime
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outlive.core.errors import InputError
from outlive.inputs.options import HistorySource, ScenarioSource
from outlive.inputs.returns import read_history
from outlive.inputs.scenario_sets import read_scenarios

CLEAN = "year,stocks,bonds\n2001,-11.5,8.4\n2002,20.25,1.5\n2003,7.0,-2.25\n"
VALUES = [[-0.115, 0.084], [0.2025, 0.015], [0.07, -0.0225]]


def read(folder, text, remarks=None, encoding="utf-8", **options):
    (folder / "r.csv").write_bytes(text.encode(encoding))
    return read_history(HistorySource(file=folder / "r.csv", **options), [] if remarks is None else remarks)


FORMS = st.fixed_dictionaries(
    {
        "marks": st.sampled_from(
            [
                (",", "."),
                (";", ","),
                (";", "."),
                ("\t", ","),
                ("\t", "."),
                ("|", "."),
                ("   ", "."),
                ("  ", ","),
            ]
        ),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
        "end": st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
        "unit": st.sampled_from(["{:.2f}", "{:.2f}%", "{:.2f} %", "fraction"]),
        "loss": st.sampled_from(["-{}", "({})", "–{}"]),
        "date": st.sampled_from(["{}", "{}-12-31", "31/12/{}", "12/31/{}", "31.12.{}", "Dec-{}"]),
        "title": st.sampled_from(["", "My returns 1990 to 2020", "Exported on 2024-05-01, by me"]),
        "note": st.sampled_from(["", "Source: a vendor, 2024.", "* provisional"]),
        "average": st.booleans(),
        "across": st.booleans(),
        "seed": st.integers(0, 10**6),
    }
)


@given(form=FORMS)
def test_tables_round_trip_through_every_form(tmp_path_factory, form):
    rng, (separator, decimal) = np.random.default_rng(form["seed"]), form["marks"]
    percent = np.r_[[[-12.5, -3.25]], rng.normal(8, 15, (11, 2)).round(2)]

    def cell(value):
        text = f"{abs(value) / 100:.4f}" if form["unit"] == "fraction" else form["unit"].format(abs(value))
        return (form["loss"] if value < 0 else "{}").format(text.replace(".", decimal))

    rows = [[form["date"].format(1990 + k), *map(cell, percent[k])] for k in rng.permutation(12)]
    rows = [
        ["YEAR", "Actions é", "Bonds"],
        *rows,
        *[["Average", *map(cell, percent.mean(axis=0))]] * form["average"],
    ]
    lines = [separator.join(row) for row in (zip(*rows, strict=True) if form["across"] else rows)]
    history = read(
        tmp_path_factory.mktemp("t"),
        form["end"].join([form["title"], *lines, form["note"]]),
        encoding=form["encoding"],
    )
    assert history.assets == ("Actions é", "Bonds") and list(history.years) == list(range(1990, 2002))
    np.testing.assert_allclose(history.returns, percent / 100, atol=1e-12)


def test_workbooks_and_parquet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Data")
    for row in (
        ["A title"],
        [],
        [None, "Date", "stocks", "bonds"],
        *([None, datetime.date(2001 + k, 12, 31), *v] for k, v in enumerate(VALUES)),
    ):
        sheet.append(row)
    for cell in sheet["C"]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "r.xlsx")
    pd.DataFrame(
        VALUES, pd.Index([2001, 2002, 2003], name="year"), ["stocks", "bonds"], "float32"
    ).to_parquet(tmp_path / "r.parquet")
    for name in ("r.xlsx", "r.parquet"):
        assert read_history(HistorySource(file=tmp_path / name), []).returns.tolist() == VALUES


def test_a_factor_file_gives_the_market_from_its_annual_block(tmp_path):
    months = "".join(f"2001{month:02}  ,1.00   ,-2.00   ,0.10\n" for month in range(1, 13))
    text = (
        f"Some prose.\nMissing data are -99.99.\n\n,Mkt-RF,SMB,RF\n{months}\n Annual\n,Mkt-RF,SMB,RF\n2001 "
        " ,-9.5  ,-99.99  ,4.5\n2002 ,12.0 ,1 ,3.0\n"
    )
    assert read(tmp_path, text).returns.tolist() == [[-0.05], [0.15]]
    assert read(tmp_path, text, table=1, unit="percent", columns={"m": "mkt-rf + RF"}).returns[
        0, 0
    ] == pytest.approx(1.011**12 - 1)
    with pytest.raises(InputError, match="not an asset"):
        read(tmp_path, text, columns=["Mkt-RF"])


@pytest.mark.parametrize(
    ("step", "spelling"),
    [("MS", "%Y-%m-%d"), ("MS", "%d/%m/%Y"), ("ME", "%b-%y"), ("QE", "%m/%d/%Y"), ("B", "%d %B %Y")],
)
def test_prices_give_whole_years_only(tmp_path, step, spelling):
    dates, remarks = pd.date_range("2000-03-01", "2003-08-31", freq=step), []
    prices = pd.Series(
        100 * np.cumprod(1 + np.random.default_rng(0).normal(0, 0.01, len(dates))), dates
    ).round(4)
    text = "Date,Open,Close,Adj Close\n" + "".join(
        f"{date:{spelling}},1,1,{price}\n" for date, price in prices.items()
    )
    history = read(tmp_path, text, remarks)
    assert list(history.years) == [2001, 2002] and any("left out 2000, 2003" in remark for remark in remarks)
    np.testing.assert_allclose(
        history.returns[:, 0], prices.resample("YE").last().pct_change().iloc[1:3], atol=1e-11
    )


def test_yearly_prices_dated_january_need_a_setting(tmp_path):
    text = "date,price\n2001-01-01,100\n2002-01-01,110\n2003-01-01,99\n"
    with pytest.raises(InputError, match="prices_at"):
        read(tmp_path, text)
    assert list(read(tmp_path, text, prices_at="start").years) == [2001, 2002]
    assert list(read(tmp_path, text, prices_at="end").years) == [2002, 2003]


def test_files_join_on_common_years_and_unused_cells_may_be_bad(tmp_path):
    (tmp_path / "cpi.csv").write_text(
        'Year, Inflation Rate,Value,Value\n2002,2.5%," $ 1,133.92 ",\n2003,3%,,\n2004,n/a,,\n'
    )
    history = read(
        tmp_path,
        CLEAN,
        columns={"shares": "STOCKS"},
        join=[{"file": tmp_path / "cpi.csv", "columns": ["Inflation Rate"]}],
    )
    assert (history.assets, history.returns.tolist(), history.inflation.tolist()) == (
        ("shares",),
        [[0.2025], [0.07]],
        [0.025, 0.03],
    )


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN.replace("2003", "2004"), {}, "line 4, column 'year': there is a gap between 2002 and 2004"),
        (CLEAN.replace("2003", "2002"), {}, "2002 appears twice"),
        (CLEAN.replace("2003", "2OO3"), {}, "line 4, column 'year': '2OO3' is not a year"),
        (CLEAN.replace("20.25", ""), {}, "line 3 (2002), column 'stocks': the value is missing"),
        (CLEAN.replace("7.0,-2.25", "n/a,n/a"), {}, "line 4 (2003), column 'stocks': the value is missing"),
        (
            CLEAN.replace("7.0,-2.25", "soon,later"),
            {},
            "line 4 (2003), column 'stocks': 'soon' is not a number",
        ),
        (CLEAN.replace("20.25", "-99.99"), {}, "code for a missing value"),
        (
            CLEAN.replace("20.25", "-100"),
            {},
            "line 3 (2002), column 'stocks': a return of -100.00% is a loss",
        ),
        (CLEAN.replace("20.25", "20,25"), {}, "line 3 (2002): 4 cells under 3 column names"),
        (CLEAN.replace("20.25", "20.25%"), {}, "has no % sign"),
        (CLEAN.replace(",", " ").replace(" 20.25", ""), {}, "line 3 (2002): 2 cells under 3"),
        (CLEAN.replace("bonds", "Stocks"), {}, "several columns are named"),
        (CLEAN.replace("bonds", "t"), {}, "already taken"),
        (CLEAN.partition("\n")[2], {}, "column B has no name"),
        (CLEAN, {"years": [1985, 2015]}, "Set `years` to [2001, 2003]"),
        (CLEAN, {"columns": ["stock"]}, "Did you mean 'stocks'?"),
        (CLEAN, {"unit": "fraction"}, "check `unit`"),
        ("year,a\n2001,3.5\n2002,4.5\n2003,5", {}, "Set `unit`"),
        ("year,a\n2001,0.05\n2002,0.14\n2003,0.03", {}, "Set `unit`"),
        ("year,a,b\n2001,-11.5,0.084\n2002,20.2,-0.01\n2003,7,0.02", {}, "column 'b'"),
        ("year,a,b\n2001,-11.5,100\n2002,20.2,104\n2003,7,109", {}, "column 'b'"),
        ("year;a\n2001;1,250\n2002;-3,500", {}, "Set `decimal`"),
        ("year;a\n2001;1,25\n2002;-3,5\n2003;4.5", {}, "line 4 (2003), column 'a': '4.5' is not a number"),
        ("date,Open,Close\n2001-12-31,1,1\n2002-12-31,2,2", {}, "leaves out dividends"),
        (
            "month,a\n" + "".join(f"2001-{m:02},{m}%\n" for m in range(1, 13) if m != 5),
            {},
            "gap between 2001-04 and 2001-06",
        ),
        ("year," + ",".join(f"a{k}" for k in range(200)) + "\n2001" + ",1%" * 200, {}, "limit of 100 assets"),
        ("year,a\n2001,about 5\n2002,-6\n2003,9", {}, "line 2 (2001), column 'a': 'about 5' is not a number"),
        ("<html><table>", {}, "web page"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_faults_name_the_cell_and_the_fix(tmp_path, text, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, text, **options)


def test_scenarios_in_any_order(tmp_path):
    def scenarios(text):
        (tmp_path / "s.csv").write_text(text)
        return read_scenarios(ScenarioSource(file=tmp_path / "s.csv"), [])

    text = "T;Scenario;a\n2;s10;0,4\n1;s2;0,1\n1;s10;-0,3\n2;s2;0,2\n"
    assert scenarios(text).returns[:, :, 0].tolist() == [[0.1, 0.2], [-0.3, 0.4]]
    faults = {
        "2;s10": ("3;s10", "no row for t"),
        "1;s2": ("2;s2", "twice"),
        "-0,3": ("-1", "100% or more"),
        "0,": ("5,", "percent"),
    }
    for old, (new, message) in faults.items():
        with pytest.raises(InputError, match=message):
            scenarios(text.replace(old, new))


def test_check_prints_fractions_and_remarks(cli, tmp_path):
    (tmp_path / "r.csv").write_text(CLEAN)
    code, out, err = cli("check", "r.csv", "--as", "returns", "--years", "2002-2003", "--columns", "b=bonds")
    assert (code, out) == (0, "year,b\n2002,0.015\n2003,-0.0225\n") and "percent (inferred)" in err
    (tmp_path / "c.yaml").write_text("history: {file: r.csv, years: [2002, 2003], columns: {b: bonds}}")
    assert cli("check", "c.yaml", "--as", "returns")[1] == out
    assert cli("check", "none.csv", "--as", "returns")[0] == 1
