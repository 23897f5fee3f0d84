import numpy as np
import pandas as pd
import pytest

from helpers import run, write_config
from outlive.core.measures import Outcomes
from outlive.study.settings import Study, Sweep
from outlive.study.simulation import measure_row
from outlive.study.sweeps import ALSO_MEASURES, fixed_keys


def test_a_sweep_keeps_the_cap_on_turnover_apart_from_the_turnover_found(tmp_path):
    sweep = {"name": "cap", "vary": {"turnover": [0.01, 1.5]}, "fixed": {"outlooks.shift": "-2%"}}
    write_config(tmp_path, sensitivity=[sweep | {"policies": ["fixed_mix"]}])
    run(tmp_path, "sensitivity")
    table = pd.read_csv(tmp_path / "results/sensitivity/cap.csv").query("sample == 'validation'")
    assert list(table["turnover_setting"]) == [0.01, 1.5] and list(table["outlooks.shift"]) == [-0.02] * 2
    assert table["turnover"].nunique() == 1  # the cap does not bind a fixed mix


def test_no_other_key_shares_a_name_with_a_measure():
    measures = measure_row(Outcomes(*np.ones((7, 3))), 0)
    assert set(measures) & set(Study.model_fields) == set(ALSO_MEASURES)


@pytest.mark.parametrize(
    ("varied", "expected"),
    [
        ("seed", ("spending", "outlooks.shift", "kernel")),
        ("outlooks", ("spending", "kernel")),
        ("kernel.sigma", ("spending", "outlooks.shift")),
    ],
)
def test_a_figure_calls_nothing_fixed_that_varies(varied, expected):
    assert fixed_keys(Sweep(name="x", vary={varied: [1]}, fixed={"kernel": {"window": 2}})) == expected


def test_a_sweep_gives_the_mean_and_spread_over_its_seeds_unless_they_draw_nothing(tmp_path):
    sweep = {"name": "s", "vary": {"spending": ["20k", "30k"], "seed": [1, 2]}, "policies": ["fixed_mix"]}
    write_config(tmp_path, sensitivity=[sweep])
    run(tmp_path, "sensitivity")
    points, found = (
        pd.read_csv(tmp_path / "results/sensitivity" / name).query("sample == 'test' and spending == 30000")
        for name in ("s.csv", "s/over_seeds.csv")
    )
    low, high = sorted(points["estate"])
    shown = found[["seeds", "estate_mean", "estate_std", "estate_min", "estate_max"]].to_numpy()
    np.testing.assert_allclose(shown, [[2, (low + high) / 2, (high - low) / 2**0.5, low, high]], rtol=1e-4)

    (tmp_path / "own.csv").write_text("scenario,t,a\n1,1,0.1\n")
    said = run(tmp_path, "sensitivity", "--config", "scenarios.file=own.csv", expect=1)
    assert "`seed` cannot change anything" in said
