"""A long table with a history for each country."""

import numpy as np
import pandas as pd
import pytest

import outlive
from outlive.config import load_config
from outlive.core.errors import InputError
from outlive.core.locations import ROOT
from outlive.core.scenarios import bootstrap
from outlive.inputs.groups import read_grouped
from outlive.inputs.options import GroupedSource
from outlive.inputs.plausibility import implausible, warnings_among
from outlive.store import parquet

#: Each return spells out its country and its year: 0.0307 is of country 3 in 1907.
LONG = pd.DataFrame(
    {"year": 1900 + k, "land": land, "r": f"{number + k / 100:.2f}%", "cpi": 100 * 1.02**k}
    for k in range(21)
    for number, land in ((3, "Ys"), (1, "Atlantis"), (2, "Mu"))
)


def source(folder, table=LONG, **options):
    table.to_csv(folder / "long.csv", index=False)
    return {"file": folder / "long.csv", "group": "land", "meaning": "total_return", "years": None} | options


def read(folder, table=LONG, **options):
    remarks = []
    return read_grouped(GroupedSource(**source(folder, table, **options)), remarks), remarks


def test_each_group_keeps_its_complete_years(tmp_path):
    blank = (LONG["land"] == "Mu") | ((LONG["land"] == "Ys") & (LONG["year"] == 1910))
    history, remarks = read(tmp_path, LONG.assign(r=LONG["r"].mask(blank)))
    ys, atlantis = history.by_group()
    assert list(ys.years) == [year for year in range(1901, 1921) if year != 1910]
    np.testing.assert_allclose(atlantis.returns[:, 0], 0.01 + np.arange(1, 21) / 1e4)
    np.testing.assert_allclose(history.inflation, 0.02)
    assert "Ys lacks a value in 1910" in warnings_among(remarks)[0] and "left out Mu" in remarks[-1]
    parquet.save_history(tmp_path / "h.parquet", history)
    assert parquet.load_history(tmp_path / "h.parquet").groups == ("Ys",) * 19 + ("Atlantis",) * 20


def test_the_case_of_a_label_makes_no_new_group(tmp_path):
    history, _ = read(tmp_path, LONG.assign(land=LONG["land"].mask(LONG.index == 9, "YS")))
    assert history.groups.count("Ys") == 20


def test_a_path_stays_in_one_group_and_runs_through_its_years(tmp_path):
    history, _ = read(tmp_path, LONG[(LONG["land"] != "Mu") | (LONG["year"] <= 1910)])
    codes = (bootstrap(history, 5000, 7, 1, "train", "blocks", 4).returns[:, :, 0] * 1e4).round().astype(int)
    country, year = np.divmod(codes, 100)
    assert (country == country[:, :1]).all()
    following = year[:, :-1] % np.where(country == 2, 10, 20)[:, :-1] + 1
    assert (year[:, 1:] == following)[:, [0, 1, 2, 4, 5]].all() and (year[:, 4] != following[:, 3]).any()
    assert np.bincount(country[:, 0])[1:] / 5000 == pytest.approx([0.4, 0.2, 0.4], abs=0.02)


def test_after_inflation_a_riskless_return_is_deflated(tmp_path):
    history = source(tmp_path, LONG.assign(r="7.1%"))
    np.testing.assert_allclose(outlive.paths("test", history=history, after_inflation=True).returns, 0.05)
    with pytest.raises(InputError, match="`after_inflation` needs a column 'inflation'"):
        outlive.paths("test", history=history | {"columns": ["r"]}, after_inflation=True)
    assert "rises with prices" in load_config([], {"after_inflation": True}).warnings[0]


def test_one_impossible_group_is_not_hidden_by_the_others(tmp_path):
    history, _ = read(tmp_path, LONG.assign(r=LONG["r"].mask(LONG["land"] == "Mu", "40%")))
    assert ["for Mu, 'r' returns 40%" in doubt for doubt in implausible(history)] == [True]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (LONG, {"group": "lnd"}, "no column 'lnd', which `group` names"),
        (LONG, {"years": [1950, 1960]}, "no group has a year"),
        (LONG, {"join": [{"file": "us_1928.csv"}]}, "Remove `join`"),
        (LONG.assign(land=LONG["land"].mask(LONG.index == 9)), {}, "line 11, column 'land': it names no"),
        (LONG.assign(land=LONG["land"].mask(LONG.index == 9, "Yz")), {}, "no other row has 'Yz'"),
        (pd.concat([LONG, LONG[30:31]]), {}, "1910 appears twice"),
    ],
)
def test_faults(tmp_path, table, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, table, **options)


def test_a_second_table_is_not_dropped_in_silence(tmp_path):
    options = source(tmp_path)
    options["file"].write_text(LONG.to_csv(index=False) + "year,other\n1921,1%\n1922,2%\n")
    with pytest.raises(InputError, match="holds several tables"):
        read_grouped(GroupedSource(**options), [])


def test_the_example_says_where_to_get_its_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"Download it from https://www\.macrohistory\.net"):
        load_config([ROOT / "examples" / "countries.yaml"])
