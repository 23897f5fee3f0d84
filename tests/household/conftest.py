import json
from typing import NamedTuple

import pandas as pd
import pytest
import yaml

USUAL = {"year": 2026, "annuity": "none", "paths": 300}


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
