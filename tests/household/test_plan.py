import csv
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import yaml

from households import COUPLE, fixed_mix, model_of, survival, tried
from outlive.core.errors import InputError
from outlive.core.measures import estimates, outcomes
from outlive.core.simulate import simulate
from outlive.household.assess import replay
from outlive.household.doubts import question
from outlive.household.sample import draw_sample
from outlive.household.search import COARSE, Search
from outlive.policies.wealth import backward


@pytest.mark.parametrize(("spending", "lasts"), [(36_660, True), (36_680, False)])
def test_1966_pays_3_667_percent_for_30_years(spending, lasts):
    model = model_of(spending=spending, baseline={"weights": {"sp500": 0.5, "tbond_10y": 0.5}})
    funded = {start: years for start, years, _ in replay(model, fixed_mix(model))}
    assert (funded[1966] >= 30) == lasts and funded[1966] >= 29


def test_riskless_cash_flows(riskless):
    income = [
        {"amount": 9000, "from_age": 67, "indexed": True},
        {"amount": 50_000, "until_age": 70, "indexed": False},
    ]
    keys = {
        "income": income,
        "expenses": [{"age": 75, "amount": 30_000}],
        "spending_changes": [{"from_age": 80, "spending": 90_000}],
    }
    model = model_of(
        **riskless,
        **keys,
        fees=0.01,
        annuity={"payout": 0.06, "increase": 0.01},
        people=[{"age": 65, "sex": "male", "health": 1.5}],
    )
    alive, wealth, estate, ruin = survival("male", 65, 1.5), 800_000.0, 0.0, 0.0
    for t in range(55):
        wealth += 9000 * (t >= 2) + (50_000 * (t < 5) + 12_000 * 1.01**t) / 1.03**t
        wealth -= (90_000 if t >= 15 else 40_000) + 30_000 * (t == 10)
        ruin, wealth = max(ruin, alive[t] * (wealth < 0)), max(wealth, 0) * 1.02 * 0.99
        estate += (alive[t] - alive[t + 1]) * wealth
    found = tried(model, fixed_mix(model, 200_000.0))
    assert (found.estate, found.ruin_probability) == pytest.approx((estate, ruin)) and ruin > 0.001


def test_a_riskless_couple_against_every_pair_of_death_dates(riskless):
    income = [{"amount": 30_000, "owner": 1, "survivor": 0.4, "indexed": True}]
    model = model_of(**riskless, people=COUPLE, income=income, spending=70_000, savings=700_000)
    first, second = (-np.diff(survival(p["sex"], p["age"])) for p in COUPLE)
    his, hers = np.meshgrid(np.arange(69), np.arange(69), indexing="ij")  # the last date alive
    wealth, short = np.full(his.shape, 700_000.0), np.zeros(his.shape, bool)
    for t in range(69):
        need = np.where((t <= his) & (t <= hers), 70_000, 52_500) - np.where(t <= his, 30_000, 12_000)
        living = t <= np.maximum(his, hers)
        short |= living & (wealth < need)
        wealth = np.where(living, np.maximum(wealth - need, 0) * 1.02, wealth)
    found = tried(model, fixed_mix(model), 40_000)
    assert abs(found.estate - first @ wealth @ second) < 3 * found.estate_se
    assert abs(found.ruin_probability - first @ short @ second) < 3 * found.ruin_probability_se


def test_a_couples_value_agrees_with_its_simulation():
    model = model_of(
        people=COUPLE, spending=70_000, annuity={"indexed": True}, income=[{"amount": 15_000, "owner": 2}]
    )
    problem = replace(model.problem, penalty=np.full(model.problem.horizon + 1, 20.0))
    policy, value = backward(problem, model.past.years, 200_000.0, model.bounds, 128)
    sample = draw_sample(model, model.past, 60_000, 1, "x")
    found = estimates(outcomes(problem, simulate(problem, policy, sample.paths, sample.states)))["objective"]
    assert abs(found.value - value) < 3 * found.se


def test_more_savings_or_less_spending_never_raises_the_lowest_risk():
    def lowest(savings, spending):
        model = model_of(
            people=[{"age": 85, "sex": "male"}],
            savings=savings,
            spending=spending,
            annuity={"max_share": 0.5},
        )
        with ThreadPoolExecutor(1) as pool:
            search = Search(model, draw_sample(model, model.future, 1000, 1, "choose"), pool)
            return min(plan.ruin for plan in search.plans(search.premiums[::2], COARSE[-1:]))

    risks = np.array(
        [
            [lowest(savings, spending) for spending in (70_000, 50_000, 48_000)]
            for savings in (200_000, 400_000, 410_000)
        ]
    )
    assert (np.diff(risks, axis=0) <= 0).all() and (np.diff(risks, axis=1) <= 0).all() and risks[0, 0] > 0.3


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"income": [{"amount": 10.5}]}, "income"),
        ({"savings": 30_000}, "spending"),
        ({"annuity": {"payout": "72%"}}, "annuity"),
        ({"savings": 800, "spending": 600}, "savings"),
        ({"fees": 0.5}, "fees"),
    ],
)
def test_implausible_figures_are_questioned(keys, key):
    with pytest.raises(InputError, match=rf"confirmed: \[{key}\]"):
        question(model_of(**keys))
    assert question(model_of(**keys, confirmed=[key]))


def test_plan_from_a_file(cli, tmp_path, riskless):
    person = {
        "people": [{"age": 85, "sex": "Female"}],
        "savings": "$500,000",
        "paths": 100,
        "annuity": "none",
    }
    households = [
        person | {"name": "../<script>$x_&", "spending": "60k"},
        person | {"name": "bad", "spending": 5},
        person | {"name": "thrifty", "spending": "30k"},
    ]
    (tmp_path / "h.yaml").write_text(yaml.safe_dump(riskless | {"households": households}))
    code, out, err = cli("plan", "h.yaml", "--out", "out")
    assert code == 1 and "household 'bad'" in err and out.strip().startswith("No plan keeps")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["_script_x__", "thrifty"]
    assert "&lt;script&gt;$x_&amp;" in (tmp_path / "out/_script_x__/plan.html").read_text()

    # Within a 5% risk she must be paid at every date that she has more than a 5% chance to see.
    payments = int((survival("female", 85) > 0.05).sum())
    most = 500_000 / (1.02 ** -np.arange(payments)).sum()
    for name, meets in (("_script_x__", False), ("thrifty", True)):
        plan = json.loads((tmp_path / "out" / name / "plan.json").read_text())
        assert (plan["meets_risk"], plan["annuity"], plan["weights"]) == (meets, 0, {"safe": 1})
        assert plan["sustainable_spending"] == most // 100 * 100
    with (tmp_path / "out/thrifty/backtest.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["policy"] == "fixed_mix")
    assert int(row["years_funded"]) == (30_000 * np.cumsum(1.02 ** -np.arange(35)) <= 500_000).sum()


def test_a_fair_indexed_annuity_is_bought_when_no_risk_is_accepted(cli, tmp_path, riskless):
    household = {
        "people": [{"age": 90, "sex": "male"}],
        "savings": 400_000,
        "spending": 50_000,
        "risk": 0,
        "paths": 100,
    }
    (tmp_path / "h.yaml").write_text(
        yaml.safe_dump(riskless | household | {"annuity": {"payout": 0.2, "indexed": True}})
    )
    assert cli("plan", "h.yaml", "--out", ".")[0] == 0
    plan = json.loads((tmp_path / "household" / "plan.json").read_text())
    # Savings pay the rest for the table's 30 years: (400,000 − z) = (50,000 − 0.2 z) ä.
    factor = (1.02 ** -np.arange(30)).sum()
    least = (50_000 * factor - 400_000) / (0.2 * factor - 1)
    assert least <= plan["annuity"] <= least + 400_000 / 60 and plan["ruin_probability"] == 0
    assert plan["sustainable_spending"] == 80_000


def test_flags_must_be_complete(cli):
    code, _, err = cli("plan", "--age", 65, "--savings", "800k")
    assert code == 1 and "--sex" in err
