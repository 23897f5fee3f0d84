"""No column is chosen silently, and a refusal about layout shows the sheet and a command that reads it."""

import io
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import outlive
from outlive.inputs.layout import column_at, letters

INPUTS = Path(__file__).parents[1] / "reference" / "inputs"
BASIC, LOADED = {"male": 0.010596, "female": 0.007417}, {"male": 0.009536, "female": 0.006675}
GOMPERTZ = {age: round(0.012 * 1.09 ** (age - 65), 6) for age in range(50, 111)}
RETURNS = dict(zip(range(1901, 1913), np.random.default_rng(1).normal(0.05, 0.2, 12).round(4), strict=True))


@pytest.fixture
def check(cli):
    """Return the table that `outlive check` prints, by its first column, or else its refusal."""

    def run(*arguments):
        code, out, errors = cli("check", *arguments)
        return errors if code else pd.read_csv(io.StringIO(out), index_col=0)

    return run


def suggested(refusal):
    program, command, *arguments = shlex.split(refusal.splitlines()[-1])
    assert (program, command) == ("outlive", "check")
    return arguments


def written(name, *rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def test_columns_are_lettered_as_a_spreadsheet_letters_them():
    for k in range(0, 18_000, 13):
        assert letters(k) == openpyxl.utils.get_column_letter(k + 1) and column_at(letters(k)) == k


@pytest.mark.parametrize("name", ["units_row", "period_span", "german", "blank_age_tail"])
def test_life_tables_that_leave_no_choice_are_read(check, name):
    assert check(INPUTS / f"{name}_life.csv", "--as", "life-table").loc[65].to_dict() == BASIC


@pytest.mark.parametrize(
    ("name", "answer", "at_65"),
    [
        ("two_blocks", ["--columns", "male=column D", "female=column E"], LOADED),
        ("two_blocks", ["--columns", "male=Loaded qx(2012)", "female=Loaded qy(2012)"], LOADED),
        ("two_blocks", ["--range", "A4:C"], BASIC),
        ("grouped_heads", ["--columns", "male=Basic Male", "female=Basic Female"], BASIC),
        ("starts_later", ["--columns", "male=Male retiree", "female=Female retiree"], BASIC),
    ],
)
def test_a_choice_of_columns_is_asked_and_can_be_answered(check, name, answer, at_65):
    arguments = INPUTS / f"{name}_life.csv", "--as", "life-table"
    refusal = check(*arguments)
    assert "several columns could be meant" in refusal
    assert refusal.splitlines()[1].split()[:3] == ["A", "B", "C"]
    assert list(check(*suggested(refusal))) == ["male", "female"]
    assert check(*arguments, *answer).loc[65].to_dict() == at_65


def test_the_society_of_actuaries_export(check):
    assert check(INPUTS / "soa_life.csv", "--as", "life-table").loc[65].to_dict() == {"male": 0.010596}
    assert "only male" in check(INPUTS / "soa_life.csv", "--as", "life-table", "--sex", "female")
    for forced in ([], ["--columns", "column B"], ["--range", "A1:B"]):
        assert "not of death" in check(INPUTS / "soa_scale.csv", "--as", "life-table", *forced)


def test_ages_across_and_rates_per_thousand(check):
    across = written("across.csv", ["", *GOMPERTZ], ["Men", *GOMPERTZ.values()])
    assert check(across, "--as", "life-table").loc[65, "male"] == 0.012
    per_mille = written(
        "mille.csv", ["Edad", "Male"], *((x, round(1000 * q, 3)) for x, q in GOMPERTZ.items())
    )
    assert "set `per` to 1000" in check(per_mille, "--as", "life-table")
    assert check(per_mille, "--as", "life-table", "--per", 1000).loc[65, "male"] == 0.012


def test_empty_rows_do_not_split_a_long_table_whose_headings_repeat(check):
    book = openpyxl.Workbook()
    book.active.append(["", "", "Total return", "", "Real return"])
    book.active.append(["year", "country", "Equity", "Bonds", "Equity"])
    for country, shift in (("Italy", 0), ("Japan", 0.01)):
        book.active.append([1900, country])
        for year, value in RETURNS.items():
            book.active.append([year, country, value + shift, value / 3, value - 0.02])
        book.active.append([])
    book.save("long.xlsx")
    arguments = "long.xlsx", "--as", "returns", "--rows", "country=Japan", "--years", "1901-1912", "--columns"
    refusal = check(*arguments, "Equity")
    assert "'Total return Equity' in column C, 'Real return Equity' in column E" in refusal
    for table in (check(*suggested(refusal)), check(*arguments, "stocks=Total return Equity")):
        np.testing.assert_allclose(table.iloc[:, 0], np.array([*RETURNS.values()]) + 0.01)


AWKWARD = {
    "no headings": list(RETURNS.items()),
    "a repeated heading": [("year", "r", "r"), *((year, value, 0.01) for year, value in RETURNS.items())],
    "a stray row": [("year", "r"), *RETURNS.items(), ("1901-1912 approx", 0.05)],
    "groups of rows": [
        ("year", "land", "r"),
        *((year, land, value) for land in ("it's $A", "B") for year, value in RETURNS.items()),
    ],
    "two tables": [("year", "r"), *RETURNS.items(), (), ("year", "other"), (1990, 0.1), (1991, -0.1)],
}


@pytest.mark.parametrize("rows", AWKWARD.values(), ids=AWKWARD)
def test_the_suggested_command_reads_the_returns(check, rows):
    refusal = check(written("my file.csv", *rows), "--as", "returns")
    assert refusal.splitlines()[2].split()[:2] == ["1", str(rows[0][0])]
    assert check(*suggested(refusal)).iloc[:, 0].to_dict() == RETURNS


def test_blocks_side_by_side_keep_their_own_dates(check):
    rows = ((year, 0.03, "", year + 1, value) for year, value in RETURNS.items())
    arguments = written("side.csv", ("year", "cash", "", "year", "stocks"), *rows), "--as", "returns"
    refusal = check(*arguments, "--columns", "stocks")
    assert "has other dates, in column D" in refusal
    for table in (check(*suggested(refusal)), check(*arguments, "--range", "$D$1:$E$13")):
        assert table.iloc[:, 0].to_dict() == {year + 1: value for year, value in RETURNS.items()}


def test_a_range_that_is_malformed_or_empty(check):
    arguments = written("r.csv", ("year", "r"), *RETURNS.items()), "--as", "returns", "--range"
    assert "Write it as A4:E125" in check(*arguments, "4 to 9")
    assert "no rows of numbers in F1:G9" in check(*arguments, "F1:G9")


@pytest.mark.parametrize(
    ("name", "options", "asks", "year", "expected"),
    [
        ("cpi_no_october_row", [], False, 2025, 0.0304),
        ("month_year_level", [], True, 2008, -0.3825),
        ("month_year_level", ["--columns", "year=column B", "fund=column C"], True, 2008, -0.3825),
        ("years_across_four_labels", ["--rows", "Country Name=Westland"], False, 2008, 0.0225),
        ("facts_above_years", [], True, 2008, 0.0305),
        ("facts_row_of_years", [], True, 2008, 0.0305),
    ],
)
def test_downloads_are_read_at_once_or_by_the_command_proposed(check, name, options, asks, year, expected):
    found = check(INPUTS / f"{name}.csv", "--as", "returns", *options)
    found = check(*suggested(found)) if asks else found
    assert found.loc[year].iloc[0] == pytest.approx(expected, abs=5e-5)


def test_lives_under_coded_headings_get_a_question(check):
    found = check(*suggested(check(INPUTS / "survivors_coded_headings.csv", "--as", "life-table")))
    assert found.loc[65].to_dict() == pytest.approx({"male": 0.013703, "female": 0.008222}, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("lx_without_ages", "no dates or ages"), ("deaths_and_population", "counts"), ("abridged", "five-year")],
)
def test_where_nothing_works_the_cause_is_named_and_nothing_is_proposed(check, name, cause):
    refusal = check(INPUTS / f"{name}.csv", "--as", "life-table")
    assert cause in refusal and "outlive check" not in refusal


def test_no_command_is_proposed_whose_result_would_be_refused(check):
    rows = [(year, f"{100 * value + 70:.1f}%") for year, value in RETURNS.items()]
    refusal = check(written("wild.csv", *rows), "--as", "returns")
    assert "has no name" in refusal and "outlive check" not in refusal


def test_what_is_left_out_or_in_doubt_is_said_once(cli):
    *_, said = cli("check", INPUTS / "first_cell_empty.csv", "--as", "life-table")
    assert said.count("no value below age 61") == 1
    *_, said = cli("check", INPUTS / "fund_share_prices.csv", "--as", "returns", "--unit", "price")
    assert said.count("warning") == 1 and "'Equity' may lack them too" in said


def test_a_price_may_skip_a_month_but_not_a_december_and_a_return_may_skip_none(check):
    months = [f"{year}-{month:02}" for year in range(1999, 2004) for month in range(1, 13)]
    for heading, gone, refusal in (
        ("Adj Close", "2001-12", "2001 is incomplete"),
        ("r %", "2001-10", "a gap"),
    ):
        rows = [(month, 1 + k / 100) for k, month in enumerate(months) if month != gone]
        assert refusal in check(written("gap.csv", ("date", heading), *rows), "--as", "returns")


def test_a_models_states_are_not_taken_for_assets(check):
    rng = np.random.default_rng(0)
    returns, walks = rng.normal(0.05, 0.1, (200, 2)), 0.03 + rng.normal(0, 0.01, (20, 10, 2)).cumsum(axis=1)
    names = ["stocks", "bonds", "x1", "cash", "short_rate", "div_yield", "inflation"]
    frame = pd.DataFrame(
        np.c_[returns, walks.reshape(200, 2), returns / 9, np.full(200, 0.02)], columns=names
    )
    frame.assign(scenario=np.repeat(range(20), 10), t=np.tile(range(1, 11), 20)).to_csv("s.csv", index=False)
    refusal = check("s.csv", "--as", "scenarios")
    assert "'x1' in column C, 'short_rate' in column E, 'div_yield' in column F may not be returns" in refusal
    assert list(check(*suggested(refusal))) == ["t", "stocks", "bonds", "cash"]

    own = {"file": "s.csv", "columns": {"shares": "stocks", "x": "x1"}, "train": 20}
    real = outlive.paths("train", scenarios=own, retiree={"horizon": 10}, after_inflation=True)
    assert real.assets == ("shares", "x")
    np.testing.assert_allclose(real.returns[..., 0].ravel(), (1 + returns[:, 0]) / 1.02 - 1)
