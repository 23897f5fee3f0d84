import json
from typing import NamedTuple

import pandas as pd
import pytest
import yaml

from households import model_of
from outlive.household.evaluate.ledger import ledger
from outlive.household.law import tax_year
from outlive.household.law.figures import figures
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST

USUAL = {"year": 2026, "annuity": "none", "paths": 100}


@pytest.fixture
def law_of_2026(monkeypatch):
    """Let indexed figures follow prices after 2026, so that a case worked by hand outlasts new figures."""
    for one in figures().values():
        for year in [year for year in one.values if one.indexed and year > 2026]:
            monkeypatch.delitem(one.values, year)
    tax_year._figures_by_year.cache_clear()
    yield
    tax_year._figures_by_year.cache_clear()


class Planned(NamedTuple):
    text: str
    record: dict
    ledger: pd.DataFrame


@pytest.fixture
def planned(cli, tmp_path):
    """Plan a household from its YAML and any more keys. If it is to be refused, return the message."""

    def plan(text, refused=False, **keys):
        (tmp_path / "h.yaml").write_text(yaml.safe_dump(USUAL | yaml.safe_load(text) | keys))
        code, out, err = cli("plan", "h.yaml", "--out", ".")
        assert code == refused, err
        if refused:
            return err
        record = json.loads((tmp_path / "household" / "plan.json").read_text())
        return Planned(
            " ".join((out + err).split()), record, pd.read_csv(tmp_path / "household" / "ledger.csv")
        )

    return plan


@pytest.fixture
def books(riskless):
    """Return the ledger of the conventional order of withdrawals, which needs no search."""

    def of(rule=TAXABLE_FIRST, **keys):
        model = model_of(**riskless | {"savings": None, "accounts": {"roth": 1e6}} | keys)
        return ledger(model, fit(model, Choice(model.usual_claims, rule=rule)))

    return of
