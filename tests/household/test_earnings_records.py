"""The benefit that follows from an earnings record, in each form that people bring it."""

import json
from pathlib import Path

import pandas as pd
import pytest
import yaml

from households import model_of
from outlive.core.errors import InputError
from outlive.household.model.plausibility import check_plausibility
from outlive.inputs.earnings_records import read_earnings_record

CASES = pd.read_csv(Path(__file__).parents[1] / "reference" / "pia_cases.csv", index_col="case")


def earnings_of(case):
    row = CASES.loc[case].filter(like="earnings_")
    return {int(name[-4:]): int(pay) for name, pay in row.items() if pay}


AVERAGE = earnings_of("average")
ROWS = "".join(
    f'<osss:Earnings startYear="{year}" endYear="{year}"><osss:FicaEarnings>{pay}</osss:FicaEarnings>'
    "</osss:Earnings>\n"
    for year, pay in (AVERAGE | {2026: -1}).items()
)
XML = (
    '<?xml version="1.0"?>\n<osss:Data xmlns:osss=http://ssa.gov/osss/schemas/2.0>\n'
    f"<osss:DateOfBirth>1964-06-15</osss:DateOfBirth><osss:Estimate/>\n{ROWS}</osss:Data>"
)


def table(cell="\t", line="\n"):
    rows = [["Work Year", "Taxed Social Security Earnings", "Taxed Medicare Earnings"]]
    rows += [["2026", "Not Yet Recorded", "Not Yet Recorded"]]
    rows += [[str(year), f"${pay:,}", f"${pay:,}"] for year, pay in reversed(AVERAGE.items())]
    return line.join(map(cell.join, rows))


def person(born="1964-06-15", **benefit):
    return {"born": born, "sex": "female", "social_security": benefit}


def pia_of(person):
    return model_of(people=person).entitlements.claimants[0].pia


@pytest.mark.parametrize("case", CASES.index)
def test_the_reference_cases_to_the_dime(case):
    found = pia_of(person(CASES.birth_date[case], earnings=earnings_of(case)))
    assert found[-1] == pytest.approx(CASES.pia_2026[case], abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        XML,
        XML.replace("=http://ssa.gov/osss/schemas/2.0", '="http://ssa.gov/osss/schemas/1.0"'),
        table(),
        table(" \t"),
        table("\n"),
        table(" ", " "),
        table() + "\nEstimated Total Taxes Paid\nFor Social Security\nYou paid: $104,210",
        table().replace("2001\t", "Work Year\tTaxed Social Security Earnings\n2001\t"),
        "year,pay\n" + "\n".join(f"{year},{pay}" for year, pay in AVERAGE.items()),
    ],
    ids=range(9),
)
def test_every_form_gives_the_same_record(text):
    by_year = read_earnings_record(text).by_year
    assert {year: pay for year, pay in by_year.items() if pay is not None} == AVERAGE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (XML[:-400], "cut short or damaged"),
        (XML.replace("32150", "32l50"), "'32l50' for the year '2000'"),
        (XML.replace('"1987"', '"1988"'), "1988 twice"),
        (XML.replace("?>", '?><!DOCTYPE x [<!ENTITY a SYSTEM "secret.txt">]>'), "document type"),
        ("<html><body>Sign in</body></html>", "no years with earnings"),
        (table()[:-2], "line 42"),
        (table()[:-4], "1986 is cut short"),
        (table()[:-8], "1986 is cut short"),
        (table()[:-16], "1986 are missing"),
        (table().replace("$32,150", "$32,I50", 1), "line 28"),
        (table().replace("$32,150", "n/a"), "2000 are missing"),
        (table().replace("2000\t", "200\t"), "line 28"),
        (table().replace("2000\t", ""), "line 28"),
        (table().replace("Not Yet Recorded", "#REF!"), "2026 are missing"),
        ("1990;17 320\n1991;18 430", "without the space"),
        ("1990\n1991\n1992\n1993", "no years with earnings"),
    ],
    ids=range(16),
)
def test_a_damaged_record_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_earnings_record(text)


def test_a_table_that_lost_its_first_years_is_questioned():
    with pytest.raises(InputError, match="starts in 1996, at 32"):
        check_plausibility(model_of(people=person(statement="\n".join(table().split("\n")[:-10]))))


def test_a_sum_for_several_years_is_said_to_be_an_estimate():
    early = sum(pay for year, pay in AVERAGE.items() if year <= 1990)
    text = "\n".join([*table().split("\n")[:-5], f"1986-1990\t${early:,}\t${early:,}"])
    assert "spread evenly" in check_plausibility(model_of(people=person(statement=text)))[0]
    assert pia_of(person(statement=text))[0] == pytest.approx(CASES.pia_2026["average"], rel=0.005)


def test_planned_work_counts_year_by_year():
    """With 25 years so far, each further year of 84,000 adds 200 to the AIME, of which the PIA gets 32%."""
    keys = person("1970-06-15", earnings={year: pay for year, pay in AVERAGE.items() if year > 2000})
    idle, working = (pia_of(keys | work) for work in ({}, {"work": {"earnings": 84_000, "until_age": 59}}))
    assert (working - idle)[:6] == pytest.approx([0, 64, 128, 192, 192, 192])


def test_nobody_claims_before_they_are_insured():
    keys = person(earnings=dict.fromkeys(range(2019, 2026), 30_000)) | {
        "work": {"earnings": 3e4, "until_age": 66}
    }
    assert model_of(people=keys).entitlements.options[0][0].own == pytest.approx(64 + 7 / 12)  # January 2029


def test_a_statement_beside_the_file_gives_the_date_of_birth(cli, tmp_path):
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "ssa.xml").write_text(XML)
    woman = {"sex": "female", "social_security": {"statement": "ssa.xml", "claim": "64y6m"}}
    keys = {"year": 2026, "savings": "900k", "spending": "50k", "annuity": "none", "paths": 100}
    (tmp_path / "home" / "h.yaml").write_text(yaml.safe_dump(keys | {"people": woman}))
    code, out, _ = cli("plan", "home/h.yaml", "--out", ".")
    plan = json.loads((tmp_path / "household" / "plan.json").read_text())
    assert code == 0 and "at 64 and 6 months, to start in December 2028" in out
    assert (plan["pia"], plan["claim_ages"], plan["claim_months"]) == ([12 * 2610.5], [64.5], ["2028-12"])
    benefits = pd.read_csv(tmp_path / "household" / "ledger.csv").social_security
    assert list(benefits[:4]) == pytest.approx([0, 0, 2610.5 * 5 / 6, 12 * 2610.5 * 5 / 6], abs=0.005)

    (tmp_path / "home" / "h.yaml").write_text(yaml.safe_dump(keys | {"people": woman | {"born": "1961-02"}}))
    code, _, err = cli("plan", "home/h.yaml")
    assert code == 1 and "someone born on 1964-06-15" in err
