"""Policies of the user's own, in the workflow."""

import re

import pandas as pd
import pytest

from helpers import edited, on_cluster, run, write_config

CODE = """
from dataclasses import dataclass
import numpy as np
import outlive
from helper import BONDS

@dataclass(frozen=True)
class Mix(outlive.Policy):
    weights: np.ndarray

    @classmethod
    def fit(cls, problem, training, share):
        weights = np.zeros(len(problem.assets))
        weights[[problem.assets.index("USEQ-LG"), problem.assets.index(BONDS)]] = share, 1 - share
        return cls(0.0, weights, evidence={"value": 1.0})

    def holdings(self, view):
        return view.wealth[:, None] * self.weights
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my code").mkdir()
    (tmp_path / "my code/mine.py").write_text(CODE)
    (tmp_path / "my code/helper.py").write_text('BONDS = "FI-INVGRD"')
    both = ["mine", "fixed_mix"]
    sweep = {"name": "share", "vary": {"own_policies.mine.settings.share": ["60%", 1]}, "policies": ["mine"]}
    write_config(
        tmp_path,
        own_policies={"mine": {"file": "my code/mine.py", "settings": {"share": "60%"}}},
        outlooks=[{"name": "usual"}],
        policies=both,
        compare={"policies": both, "stress_paths": 30},
        holdout={"policies": both, "folds": 1},
        sensitivity=[sweep],
    )
    return tmp_path


def test_it_equals_the_built_in_rule_in_every_target_and_an_edit_remakes_it_alone(folder):
    run(folder, "all", "sensitivity")
    results = folder / "results"
    for name in ("summary.csv", "compare/measures.csv", "holdout/measures.csv"):
        objectives = pd.read_csv(results / name).groupby("policy")["objective"].agg(list)
        assert objectives["mine"] == pytest.approx(objectives["fixed_mix"])
    swept = pd.read_csv(results / "sensitivity/share.csv")["objective"]
    assert list(swept[:3]) == list(pd.read_csv(results / "summary.csv")["objective"][:3]) != list(swept[3:])
    assert pd.read_csv(results / "compare/gaps.csv")["bound"].isna().all()
    assert "Your policy “mine” runs short" in (results / "report.html").read_text()
    assert "my code/helper.py" in (results / "provenance.json").read_text()

    with edited(folder / "my code/helper.py", "FI-INVGRD", "FI-MUNI"):
        planned = " ".join(re.findall("output: .*", run(folder, "all", "sensitivity", "-n")))
    remade = re.findall(r"results/(\w+)/\S*?(mine|fixed_mix)\S*\.npz", planned)
    stages = ("policies", "simulations", "stress", "holdout", "sensitivity")
    assert set(remade) == {(stage, "mine") for stage in stages}


def test_its_exception_shows_its_own_traceback(folder):
    for old, new, last in (
        ("import outlive", "import outliv", "ModuleNotFoundError"),
        ("np.zeros(len(problem.assets))", "np.load('none.npy')", "FileNotFoundError"),
    ):
        with edited(folder / "my code/mine.py", old, new):
            said = run(folder, "summary", "--config", "policies=mine", expect=1, traceback=True)
        assert re.search(r'Traceback .*\n  File ".*my code/mine.py", line \d+', said)
        assert new in said and last in said and "outlive itself" not in said


def test_it_runs_on_a_cluster(folder):
    on_cluster(folder, "", "results/holdout/folds/1/mine/30000.npz")
    assert "solve_fold" in (folder / "submitted").read_text()
