"""Payroll tax, contributions, gifts to charity, set conversions, and a named state within a plan."""

import pandas as pd
import pytest

from benchmarks.states import CASES
from households import model_of


def worker(age, pay, **contributions):
    return {
        "age": age,
        "sex": "male",
        "work": {"earnings": pay, "until_age": 66, "contributions": contributions},
    }


@pytest.mark.parametrize(
    ("pays", "expected"),
    [
        ([90_000], 0.0765 * 90_000),
        ([300_000], 0.062 * 184_500 + 0.0145 * 300_000 + 0.009 * 100_000),
        ([150_000, 150_000], 0.0765 * 300_000 + 0.009 * 50_000),
    ],
)
def test_payroll_tax(books, pays, expected):
    people = [worker(60, pay, traditional=20_000) for pay in pays]
    assert books(people=people)["payroll_tax"][[0, 6]] == pytest.approx([expected, 0])
    assert not books(people=people, tax={"payroll": False})["payroll_tax"].any()


def test_contributions_lower_the_income_tax_and_fill_the_accounts(books):
    found = books(people=worker(61, 90_000, traditional=20_000, roth=4000, employer=4000), spending=50_000)
    assert found["ordinary"][0] == 70_000
    assert [found[name][0] for name in ("contributions", "employer_contributions")] == [
        24_000,
        4000,
    ]
    assert found["traditional"][1] == pytest.approx(1.02 * 24_000)
    assert found["roth"][1] == pytest.approx(1.02 * (1e6 + 4000))


@pytest.mark.parametrize(
    ("age", "pay", "expected"),
    [
        (45, 140_000, (24_500, 7500, 47_500)),
        (55, 140_000, (32_500, 8600, 47_500)),
        (61, 140_000, (35_750, 8600, 47_500)),
        (64, 140_000, (32_500, 8600, 47_500)),
        (55, 200_000, (24_500, 8000 + 8600, 47_500)),
    ],
)
def test_contributions_keep_within_their_limits(age, pay, expected):
    person = worker(age, pay, traditional=50_000, roth=20_000, employer=60_000)
    facts = model_of(savings=None, accounts={"roth": 1e5}, people=person).tax_facts.facts[0, 0]
    assert (facts.to_traditional[0], facts.to_roth[0], facts.from_employer[0]) == expected


def test_a_gift_from_an_ira_meets_the_rmd_and_is_not_income(books):
    keys = {"accounts": {"traditional": 2e6}, "charity": 30_000}
    found = books(**keys, people={"age": 75, "sex": "male"})
    assert (found["qcd"][0], found["from_traditional"][0]) == pytest.approx((30_000, 2e6 / 24.6))
    assert found["ordinary"][0] == pytest.approx(2e6 / 24.6 - 30_000) and found["expenses"][0] == 30_000
    assert books(**keys | {"charity": 150_000}, people={"age": 75, "sex": "male"})["qcd"][0] == 111_000
    for person, first in (({"age": 69}, 2), ({"born": "1957-06-15"}, 1), ({"born": "1957-07-15"}, 2)):
        assert books(**keys, people=person | {"sex": "male"})["qcd"].nonzero()[0][0] == first


@pytest.mark.parametrize(("gift", "deduction"), [(600, 16_700), (5000, 17_100), (30_000, 29_500)])
def test_other_gifts_are_deducted(books, gift, deduction):
    found = books(
        people={"age": 60, "sex": "male"}, income={"amount": 100_000}, spending=100_000, charity=gift
    )
    assert found["taxable_income"][0] == pytest.approx(100_000 - deduction)


def test_a_set_conversion(books, planned):
    keys = {"accounts": {"traditional": 100_000, "roth": 1e6}, "income": {"amount": 50_000}}
    found = books(**keys, tax={"conversions": "40k"})
    assert found["conversion"][:4] == pytest.approx([40_000, 40_000, (60_000 * 1.02 - 40_000) * 1.02, 0])
    assert list(books(**keys, tax={"conversions": "20k", "convert_until": 67})["conversion"][:3]) == [
        2e4,
        2e4,
        0,
    ]
    text = "{people: {age: 66, sex: male}, accounts: {taxable: 500k, traditional: 900k}, spending: 45k}"
    assert "Convert $40,000 of" in planned(text, tax={"conversions": "40k"}).text


@pytest.mark.parametrize("state", ["NY", "new jersey", "Colorado", "md", "GA", "Virginia"])
def test_a_plan_pays_its_states_tax_on_each_persons_income(books, state):
    """The cases with no investments are entered as incomes, and as annuities that IRAs hold."""
    code = model_of(savings=None, accounts={"roth": 1}, tax={"state": state}).household.tax.state
    cases = (
        pd.read_csv(CASES)
        .loc[lambda rows: rows.state == code]
        .query("interest + qualified_dividends + long_term_gains == 0")
    )
    assert len(cases)
    for case in cases.to_dict("records"):
        owners = [k for k in (1, 2) if case[f"age{k}"]]
        kinds = "pension", "wages", "social_security"
        found = books(
            people=[{"age": case[f"age{k}"], "sex": "male"} for k in owners],
            income=[
                {"kind": kind, "owner": k, "amount": case[f"{kind}{k}"]} for k in owners for kind in kinds
            ],
            annuities_owned=[
                {"amount": case[f"ira{k}"], "owner": k, "account": "traditional"} for k in owners
            ],
            spending=1e6,
            accounts={"roth": 5e7},
            tax={"state": state},
        )
        assert found["state_tax"][0] == pytest.approx(case["state_tax"], abs=100)


def test_withdrawals_use_their_owners_exclusion(books):
    """New York frees 20,000 for each owner, and taxes the rest above 16,050 at 3.9% to begin with."""
    people = [{"age": 68, "sex": "male"}, {"age": 66, "sex": "female"}]
    for first, excluded in ((2e6, 20_000), (20_000, 40_000)):
        found = books(
            people=people, accounts={"traditional": {1: first, 2: 1e6}}, spending=48_000, tax={"state": "NY"}
        )
        assert found["state_tax"][0] == pytest.approx(0.039 * max(found["agi"][0] - excluded - 16_050, 0))
