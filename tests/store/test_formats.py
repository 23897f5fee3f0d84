import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import outlive
from helpers import TINY
from outlive.config import load_config
from outlive.core.errors import InputError, StorageError
from outlive.policies.kinds import KINDS
from outlive.store import archive, files, parquet
from outlive.study.simulation import load_simulation
from outlive.study.tables import summary

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize("name", KINDS)
def test_a_saved_policy_acts_the_same_on_new_paths(name, tmp_path):
    fitted, paths = (
        outlive.fit(name, "30k", **{k: v for k, v in TINY.items() if k != "spending"}),
        outlive.paths("test"),
    )
    fitted.save(tmp_path / "policy.npz")
    loaded = outlive.load(tmp_path / "policy.npz")
    assert (loaded.settings, loaded.evidence) == (fitted.settings, fitted.evidence)
    reordered = outlive.Paths(paths.assets[::-1], paths.returns[:, :, ::-1])
    assert outlive.evaluate(loaded, reordered) == pytest.approx(outlive.evaluate(fitted, paths))
    with pytest.raises(InputError, match="Give paths that match"):
        outlive.evaluate(loaded, outlive.Paths(("x",), paths.returns[:, :, :1]))


def test_files_of_format_1_still_open():
    """Never regenerate these files: they stand for what users have stored."""
    paths, expected = (
        parquet.load_paths(STORED / "test.parquet"),
        json.loads((STORED / "expected.json").read_text()),
    )
    for name, objective in expected.items():
        assert outlive.evaluate(outlive.load(STORED / f"{name}.npz"), paths)["objective"] == pytest.approx(
            objective
        )


@pytest.mark.parametrize(
    ("name", "load"), [("kernel.npz", outlive.load), ("test.parquet", parquet.load_paths)]
)
def test_truncated_and_newer_files_are_refused(name, load, tmp_path, monkeypatch):
    content = (STORED / name).read_bytes()
    for length in (0, 3, len(content) // 2, len(content) - 9):
        (tmp_path / name).write_bytes(content[:length])
        with pytest.raises(StorageError, match=r"damaged.*Delete it"):
            load(tmp_path / name)
    monkeypatch.setattr(archive, "FORMAT_VERSION", 0)
    with pytest.raises(StorageError, match=r"format version 1.*Upgrade"):
        load(STORED / name)


def test_scenarios_are_ordinary_parquet(tmp_path):
    paths = outlive.paths("train")
    parquet.save_paths(tmp_path / "paths.parquet", paths)
    frame = pd.read_parquet(tmp_path / "paths.parquet")
    assert list(frame.columns) == ["scenario", "t", *paths.assets]
    np.testing.assert_array_equal(frame.query("scenario == 3 and t == 2").iloc[0, 2:], paths.returns[3, 1])


def test_a_full_disk_keeps_the_old_files_and_leaves_no_drafts(tmp_path, monkeypatch):
    def full(descriptor):
        if len(list(tmp_path.iterdir())) > 2:
            raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(StorageError, match="No space left"):
        files.write_files({tmp_path / "a": "new", tmp_path / "b": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_results_and_configs_of_format_1_still_open():
    measures = summary([load_simulation(STORED / "simulation.npz")])
    assert files.frame_csv(measures) == (STORED / "summary.csv").read_text()
    config = load_config([STORED / "config.yaml", STORED / "couple.yaml"])
    assert (config.seed, config.households[0].savings, len(config.households[0].income)) == (2022, 1.1e6, 3)
    couple, taxed = config.households[0], load_config([STORED / "taxes.yaml"]).households[0]
    assert [couple.kind_of(one) for one in couple.income] == ["social_security", "social_security", "other"]
    assert (taxed.total_savings, taxed.taxes.state) == (1.4e6, 0.04)


def test_scenarios_with_fewer_rows_than_their_footer_counts_are_refused(tmp_path):
    path = tmp_path / "paths.parquet"
    parquet.save_paths(path, outlive.Paths(("x",), np.zeros((3, 7, 1))))
    content = path.read_bytes()
    footer = len(content) - 8 - int.from_bytes(content[-8:-4], "little")
    # Thrift writes the count as the byte 0x16, then twice its value.
    path.write_bytes(content[:footer] + content[footer:].replace(bytes([0x16, 42]), bytes([0x16, 56]), 1))
    with pytest.raises(StorageError, match=r"damaged.*Delete it"):
        parquet.load_paths(path)


@pytest.mark.parametrize("names", [["ledger.csv"], ["plan.html", "new.csv", "ledger.csv", "plan.json"]])
def test_a_ledger_that_is_open_in_excel_keeps_every_old_file(tmp_path, monkeypatch, names):
    """Windows refuses to rename or replace a file that Excel has open."""
    rename, old = Path.replace, {name: "old" for name in names if name != "new.csv"}

    def as_on_windows(source, target):
        if "ledger.csv" in (source.name, target.name):
            raise PermissionError(13, "The process cannot access the file")
        return rename(source, target)

    files.write_files({tmp_path / name: text for name, text in old.items()})
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        with pytest.raises(StorageError, match=r"ledger.csv is open in another program, such as Excel"):
            files.write_files({tmp_path / name: "new" for name in names})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old
    files.write_files({tmp_path / name: "new" for name in names})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(names, "new")
