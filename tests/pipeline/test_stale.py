"""No run may pass off a result that its settings, its inputs or its code did not make."""

import hashlib
import json
import os
import shutil

import pandas as pd
import pytest
from pydantic import BaseModel

import outlive
from benchmarks.reruns import CHANGES, reruns
from helpers import copy_checkout, edited, on_cluster, run, snakemake, write_config
from outlive.config import Config
from outlive.core.locations import DATA
from outlive.store import parquet

CHEAP = {"policies": ["fixed_mix"]}


DRAWN = "draws/test.parquet"


def is_drawn_as_set(results, config, **keys):
    """Against the Python API, which stores nothing."""
    drawn, expected = parquet.load_paths(results / DRAWN), outlive.paths("test", config=config, **keys)
    return drawn.assets == expected.assets and (drawn.returns == expected.returns).all()


def estate(results):
    return pd.read_csv(results / "summary.csv").set_index("sample").loc["validation", "estate"]


def record(results):
    return json.loads((results / "provenance.json").read_text())


def write_histories(folder):
    shutil.copy(DATA / "index_returns.csv", folder / "history.csv")
    shutil.copy(DATA / "us_1928.csv", folder / "older.csv")
    os.utime(folder / "older.csv", (0, 0))
    write_config(folder, **CHEAP, history={"file": "history.csv"})


def test_an_older_file_in_place_of_an_input(tmp_path):
    write_histories(tmp_path)
    results = tmp_path / "results"
    run(tmp_path, f"results/{DRAWN}")
    (tmp_path / "older.csv").replace(tmp_path / "history.csv")

    assert f"also holds {DRAWN}" in run(tmp_path, "results/inputs/history.parquet")
    assert record(results)["results"] == ["inputs/history.parquet"]
    assert "also holds" not in run(tmp_path, f"results/{DRAWN}")
    assert is_drawn_as_set(results, tmp_path / "config.yaml") and DRAWN in record(results)["results"]
    digest = hashlib.sha256((DATA / "us_1928.csv").read_bytes()).hexdigest()
    assert record(results)["input_sha256"]["history.csv"] == digest


def test_results_from_another_working_folder_or_a_backup_are_remade(tmp_path):
    shared, target = tmp_path / "shared", f"../shared/{DRAWN}"

    def remakes(name, seed):
        said = run(tmp_path / name, target, "--config", f"seed={seed}")
        assert is_drawn_as_set(shared, tmp_path / name / "config.yaml", seed=seed)
        return "Nothing to be done" not in said

    for name in ("one", "other"):
        (tmp_path / name).mkdir()
        write_config(tmp_path / name, results="../shared")
    assert remakes("one", 1) and remakes("other", 2)
    run(
        tmp_path / "one", "../shared/inputs/history.parquet"
    )  # This part of the results is the same for both.
    assert remakes("one", 1)
    run(tmp_path / "other", target, "-n")
    assert not remakes("one", 1)

    shutil.copytree(shared, tmp_path / "backup")
    assert remakes("one", 3)
    shutil.rmtree(shared)
    shutil.copytree(tmp_path / "backup", shared, copy_function=shutil.copy)
    assert remakes("one", 3)


def test_an_earlier_releases_results_are_remade_unless_touch_adopts_them(tmp_path):
    write_config(tmp_path)
    run(tmp_path, f"results/{DRAWN}")
    for records in (".snakemake", "results/logs"):
        shutil.rmtree(tmp_path / records)
    assert "rule bootstrap" in run(tmp_path, f"results/{DRAWN}", "-n", "--config", "seed=1")
    run(tmp_path, f"results/{DRAWN}", "--touch", "--config", "seed=1")
    assert "rule bootstrap" not in run(tmp_path, f"results/{DRAWN}", "-n", "--config", "seed=1")
    assert "rule bootstrap" in run(tmp_path, f"results/{DRAWN}", "-n", "--config", "seed=2")


def test_a_job_that_failed_is_tried_again_though_older_results_rest_on_it(tmp_path):
    """Snakemake alone would find nothing to do in the third run, and leave the first run's summary."""
    write_config(tmp_path, **CHEAP)
    run(tmp_path, "summary")
    for _ in range(2):
        assert "no asset 'gold'" in run(tmp_path, "summary", "--config", "rules.stocks=gold", expect=1)
    assert not (tmp_path / "results/provenance.json").exists()
    run(tmp_path, "summary", "--config", "rules.stocks=NUSEQ", "--report", "snakemake.html")
    assert "NUSEQ" in (tmp_path / "results/fits.csv").read_text() and (tmp_path / "snakemake.html").exists()
    assert "Nothing to be done" in run(tmp_path, "summary", "--config", "rules.stocks=NUSEQ")


def test_a_policys_code_is_part_of_its_simulations(tmp_path):
    copy_checkout(tmp_path)
    write_config(tmp_path, **CHEAP)
    snakemake(tmp_path, "summary")
    before = estate(tmp_path / "results")
    with edited(tmp_path / "workflow/outlive/policies/rules.py", "weights[view.t]", "weights[view.t][::-1]"):
        snakemake(tmp_path, "results/policies/optimistic/fixed_mix/30000.npz")
        snakemake(tmp_path, "summary")
    assert estate(tmp_path / "results") != pytest.approx(before)


def test_a_queued_job_keeps_the_settings_of_its_run(tmp_path):
    write_config(tmp_path, **CHEAP, seed=1)
    write_config(tmp_path, "edited.yaml", **CHEAP, seed=2, results="elsewhere")
    on_cluster(tmp_path, "cp edited.yaml config.yaml", f"results/{DRAWN}")
    assert is_drawn_as_set(tmp_path / "results", tmp_path / "config.yaml", seed=1)
    assert record(tmp_path / "results")["settings"]["seed"] == 1 and not (tmp_path / "elsewhere").exists()


def test_a_failing_point_spares_the_others_on_a_cluster(tmp_path):
    sweep = {"name": "s", "vary": {"rules.stocks": ["USEQ-LG", "gold"]}} | CHEAP
    write_config(tmp_path, sensitivity=[sweep])
    times = []
    for _ in range(2):
        assert "there is no asset 'gold'" in on_cluster(tmp_path, "", "sensitivity", "--retries", 0, expect=1)
        times.append([path.stat().st_mtime_ns for path in tmp_path.glob("results/sensitivity/s/points/*")])
    assert times[0] == times[1] and len(times[0]) == 1
    assert (tmp_path / "submitted").read_text().count("run_point") == 3


def test_a_dry_run_for_a_cluster_ignores_this_machines_memory_and_announces_fewer_threads(tmp_path):
    write_config(tmp_path, scenarios={"train": 50_000}, solver={"threads": 8})
    assert "kernel.landmarks" in run(tmp_path, "summary", "-n", expect=1)
    assert "Add --cores 8" in run(tmp_path, "summary", "-n", "--profile", "cluster")
    said = run(tmp_path, "summary", "-n", "--profile", "cluster", "--cores", 8)
    assert "threads: 8" in said and "warning" not in said


def test_every_config_key_has_a_change_to_try():
    keys = set()
    for name, field in Config.model_fields.items():
        section = isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel)
        keys |= {f"{name}.{key}" for key in field.annotation.model_fields} if section else {name}
    assert keys == set(CHANGES)


def test_an_incremental_run_equals_a_clean_one():
    """A slice: `make benchmark ARGS=reruns` tries every key."""
    rows = list(reruns(["own_policies"]))
    assert [row["wrong"] for row in rows] == [[]] and any(row["changed"] for row in rows)
    assert all(row["kept"] for row in rows)
