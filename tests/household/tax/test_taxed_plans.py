import csv
import json

import pytest
import yaml

from benchmarks.households import faults, taxed_household
from outlive.household.assemble import make_plan
from outlive.household.model.build import build_model
from outlive.household.schema.household import Household

WOMAN = {"people": [{"age": 84, "sex": "female"}], "spending": "60k", "paths": 200, "year": 2026}
ACCOUNTS = {"taxable": "100k", "basis": "50k", "traditional": "600k", "roth": "50k"}


@pytest.fixture
def plan(cli, tmp_path):
    def run(keys):
        (tmp_path / "h.yaml").write_text(yaml.safe_dump(keys))
        return cli("plan", "h.yaml", "--out", ".")

    return run


def flat(node, key=()):
    """The numbers."""
    if not isinstance(node, dict | list):
        return {} if isinstance(node, str | None) else {key: node}
    parts = node.items() if isinstance(node, dict) else enumerate(node)
    return {name: value for part, child in parts for name, value in flat(child, (*key, part)).items()}


def test_with_all_rates_zero_the_plan_is_the_untaxed_one(plan, tmp_path):
    records = []
    for keys in ({"savings": "750k"}, {"accounts": ACCOUNTS, "tax": "none"}):
        assert plan(WOMAN | keys | {"essential": "80%"})[0] == 0
        records.append(
            flat(json.loads((tmp_path / "household" / "plan.json").read_text()) | {"provenance": 0})
        )
    assert records[0] == pytest.approx(records[1], rel=1e-6, abs=1e-6) and records[0]["annuity",] > 0


def test_the_page_and_the_files_agree(plan, tmp_path):
    people = [{"name": "<b>Ann", "age": 64, "sex": "female", "social_security": {"pia": "30k", "claim": 70}}]
    keys = {"people": people, "accounts": ACCOUNTS | {"traditional": "1.5m"}, "annuity": "none", "year": 2028}
    code, out, notes = plan(WOMAN | keys | {"essential": "80%", "tax": {"state": "4%"}})
    folder = tmp_path / "household"
    record, page = json.loads((folder / "plan.json").read_text()), (folder / "plan.html").read_text()
    first = {key: float(cell) for key, cell in next(csv.DictReader((folder / "ledger.csv").open())).items()}
    now, gain = record["tax"]["this_year"], record["tax"]["gain"]
    assert code == 0 and now["conversion"] == pytest.approx([first["conversion"]], abs=0.01)
    assert f"Convert ${first['conversion'] // 100 * 100:,.0f} of your traditional account to Roth." in out
    assert "subsidies" in out and "subsidies" in page and "law is that of 2026, indexed to 2028" in notes
    assert gain["estate"] == pytest.approx(record["estate"] - record["tax"]["taxable_first"]["estate"])
    assert gain["estate"] > 3 * gain["estate_se"] > 0 and record["lifetime_tax"] > first["federal_tax"] > 0
    assert "<b>Ann" not in page and "No taxes" not in page


@pytest.mark.parametrize("number", [3])
def test_varied_households_keep_their_books_and_bounds(number):
    household = Household(**taxed_household(number) | {"paths": 100})
    assert list(faults(make_plan(build_model(household), [], 1, 1))) == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"savings": "1m", "accounts": ACCOUNTS}, "`savings` and `accounts` both give the savings"),
        ({}, "savings: this is required"),
        ({"savings": "1m", "tax": {"state": "4%"}}, "`savings` are not taxed"),
        ({"savings": "1m", "tax": {"heirs": "22%"}}, "`savings` are not taxed"),
        ({"savings": "1m", "annuity": {"account": "roth"}}, "there are no `accounts`"),
        ({"accounts": {"roth": "1m", "basis": "1k"}}, "Add `taxable`"),
        ({"accounts": {"roth": {"Bo": "1m"}}}, "the owner 'Bo' is none of the people"),
        ({"accounts": {"roth": {1: "lots"}}}, "accounts.roth.1: 'lots' is not a number"),
        ({"accounts": {"roth": -5}}, "accounts.roth: '-5' will not do"),
        ({"accounts": {"ira": "1m"}}, "accounts.ira: there is no such key"),
        ({"accounts": {"roth": "1m", "traditional": 500}}, "Is that in thousands?"),
        ({"accounts": {"taxable": "600k", "basis": "900k"}}, "Are the two swapped?"),
        ({"accounts": ACCOUNTS, "tax": {"state": 4}}, "For 4 percent, write 4%"),
        ({"accounts": ACCOUNTS, "tax": {"state": "40%"}}, "Give 0% to 15%"),
        ({"accounts": ACCOUNTS, "tax": {"conversions": "30k"}}, "'best' or 'none'"),
        ({"accounts": ACCOUNTS, "tax": "22%"}, "Write rates"),
    ],
)
def test_impossible_input_gets_one_clear_error(plan, keys, message):
    code, _, error = plan(WOMAN | keys)
    assert code == 1 and message in error and "h.yaml" in error and error.count("\n") == 1
