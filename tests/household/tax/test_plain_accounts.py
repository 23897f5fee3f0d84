"""Couples' years, through a death, against a bookkeeper who shares no code with outlive."""

import numpy as np
import pytest

import plain_accounts as plain
from households import model_of
from outlive.household.engine.holdings import SalesRule
from outlive.household.engine.simulate import Books, simulate
from outlive.household.law.accounts import TRADITIONAL
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.optimize.withdrawal_rule import ORDERS, SPREADS, WithdrawalRule

YEARS = 20


def couple(rng):
    """Return a couple's keys, and the same couple for the bookkeeper."""

    def pick(*options):
        return options[rng.integers(len(options))]

    born = pick(1961, 1966, 1973)
    people = [
        plain.Person(born + gap, pick(1, 5, 10), pick(2e5, 9e5), pick(6e4, 2e5), pick(0, 7e4))
        for gap in (3, 0)
    ]
    for one in people:
        one.roth_layers = [[0, 15e3], [2027, 20e3]]
    taxable, share, loss = pick(2e5, 9e5), pick(0.5, 1), pick(0, 0, 6e4)
    family = plain.Family(
        people,
        share * taxable,
        0.4 * share * taxable,
        (1 - share) * taxable,
        pick(0, 2e5),
        loss,
        pick(False, True),
    )
    accounts = {
        kind: {k: getattr(one, kind) for k, one in enumerate(people, 1)}
        for kind in ("traditional", "roth", "hsa")
    }
    accounts |= {"taxable": taxable, "stocks": share, "basis": family.stock_basis + family.bonds}
    accounts |= {"loss_carryover": loss, "roth_contributions": {1: 15e3, 2: 15e3}}
    accounts["roth_conversions"] = [{"owner": k, "year": 2027, "amount": 20e3} for k in (1, 2)]
    accounts["inherited"] = [{"amount": family.inherited, "died": 2027, "owner_born": 1940}]
    stocks = pick(0.2, 0.6)
    keys = {
        "year": plain.FIRST_YEAR,
        "people": [
            {
                "born": f"{one.born}-{one.month:02}-01",
                "sex": "male",
                "social_security": {"pia": pia, "claim": 70},
            }
            for one, pia in zip(people, (15e3, 36e3), strict=True)
        ],
        "savings": None,
        "accounts": accounts,
        "tax": {"community_property": family.community_property},
        "income": {"amount": 35_000, "survivor": 1},
        "health_insurance": "marketplace",
        "spending": pick(60e3, 110e3, 190e3),
        "medical": 5000,
        "care": "none",
        "annuity": {"payout": 0.06, "owner": 2, "joint": False, "cash_refund": True},
        "market": {
            "real_returns": {"sp500": plain.STOCKS, "tips": plain.BONDS},
            "inflation": plain.INFLATION,
        },
        "bounds": {"sp500": [stocks] * 2, "tips": [1 - stocks] * 2},
    }
    return keys, family


def orders_in(rows, entry, closing, prices):
    def by_person(kind, amounts):
        return [
            prices * sum(amounts[r] for r, row in enumerate(rows) if (row.kind, row.owner) == (kind, k))
            for k in range(2)
        ]

    return plain.Orders(
        prices * entry.withdrawn[0],
        prices * entry.stocks_sold,
        by_person("traditional", entry.withdrawn),
        by_person("traditional", entry.conversion),
        by_person("roth", entry.withdrawn),
        by_person("hsa", entry.withdrawn),
        sum(by_person("inherited", entry.withdrawn)),
        *closing.stock_share,
    )


@pytest.mark.parametrize("number", range(60))
def test_every_year_against_a_plain_bookkeeper(number):
    rng = np.random.default_rng([35, number])
    keys, family = couple(rng)
    model, widowed_from, survivor = model_of(**keys), rng.integers(1, 14), rng.integers(2)
    rule = WithdrawalRule(
        ceilings=tuple(rng.choice([0, 3, 7, 11], 5)),
        order=ORDERS[rng.integers(4)],
        income_cap=rng.choice([400, np.inf]),
        sales=SalesRule(rng.choice([0, 0.35]), 1.0),
        spread=rng.choice(SPREADS),
        shared=bool(rng.integers(2)),
    )
    # With an annuity, the older one dies first, so that it is refunded.
    premium = 1e5 * (survivor == 0 and number % 2)
    strategy = fit(model, Choice(model.usual_claims, premium=premium, account=TRADITIONAL, rule=rule))
    scenario = survivor * model.horizon + widowed_from
    life = model.expected_lifetime._replace(scenario=np.array([scenario]))
    path, books = simulate(strategy.cash, strategy.policy, strategy.taxes, life, keep_ledger=True)
    books, cash = Books(*(records[:, 0] for records in books)), strategy.cash
    family.people[1].traditional -= premium
    family.people[1].annuity_in_ira = 1.0
    for t, (prices, entry) in enumerate(zip(model.prices[:YEARS], books.entries, strict=False)):
        state = life.life_states[t, scenario]
        if t:
            estate = (
                family.estate + (1 - plain.HEIRS) * cash.death_benefit[t, life.life_states[t - 1, scenario]]
            )
            assert prices * path.estate[t, 0] == pytest.approx(estate, abs=0.01)
        if t == widowed_from:
            family.dies(1 - survivor, cash.survivor_refund[t, state])
        orders = orders_in(model.household.rows, entry, books.closing[t], prices)
        pensions, benefits = prices * 35_000 + cash.annuity[t, state], prices * cash.benefits[t, scenario]
        medical, cover = prices * 5000 * (0.75 if state else 1), prices * entry.health_premium
        found = family.live(plain.FIRST_YEAR + t, orders, pensions, benefits, medical, cover)
        rmd = found.pop("rmd")
        assert {name: prices * entry[name] for name in found} == pytest.approx(found, abs=0.01), t
        if not cash.annuity[t, state]:
            assert prices * entry.rmd[2:].sum() == pytest.approx(rmd, abs=0.01)
        bills = (
            found["federal_tax"] + found["irmaa"] + cover - found["aca_credit"] + prices * path.spent[t, 0]
        )
        assert pensions + benefits + prices * entry.withdrawn.sum() == pytest.approx(bills, abs=0.01)
