"""The study as a module of another workflow, and in the environments that Snakemake manages."""

import hashlib
import json
import os
import shutil
import sys

import pandas as pd
import pytest
import yaml

import outlive
from helpers import TINY, run, snakemake, write_config
from outlive.core.locations import DATA, ROOT
from outlive.store import parquet
from outlive.study.stress import load_later_years

HOST = """
rule mine:
    output: touch("mine")

module retirement:
    snakefile: {snakefile!r}
    config: {settings!r}

use rule * from retirement as retirement_*
"""
SETTINGS = TINY | {"results": "inner", "policies": ["fixed_mix"]}


def write_host(folder, more="", **changes):
    (folder / "Snakefile").write_text(
        HOST.format(snakefile=outlive.SNAKEFILE, settings=SETTINGS | changes) + more
    )


def estate(folder):
    return pd.read_csv(folder / "inner/summary.csv").set_index("sample").loc["validation", "estate"]


def expected_estate(file):
    keys = {key: SETTINGS[key] for key in ("retiree", "scenarios")} | {"history": {"file": str(file)}}
    return outlive.evaluate(outlive.fit("fixed_mix", 30_000, **keys), outlive.paths(**keys))["estate"]


def test_a_host_keeps_its_default_target_and_may_change_a_rules_resources(tmp_path):
    people = [{"age": 100, "sex": "male"}]
    household = {"name": "a b", "people": people, "savings": "90k", "spending": "15k", "paths": 100}
    override = (
        "use rule fit_policy from retirement as retirement_fit_policy with:\n    resources: mem_mb=1234\n"
    )
    write_host(tmp_path, override, households=[household | {"annuity": "none"}])
    assert "arning" not in snakemake(tmp_path) and (tmp_path / "mine").exists()
    assert not (tmp_path / "inner").exists()

    assert "mem_mb=1234" in snakemake(tmp_path, "retirement_summary", "retirement_plan")
    assert json.loads((tmp_path / "inner/plans/a_b/plan.json").read_text())["name"] == "a b"
    record = json.loads((tmp_path / "inner/provenance.json").read_text())
    assert {"summary.csv", "policies/optimistic/fixed_mix/30000.npz"} <= set(record["results"])
    assert "Nothing to be done" in snakemake(tmp_path, "retirement_summary")

    shutil.rmtree(tmp_path / ".snakemake")
    write_host(tmp_path, seed=1)
    assert "retirement_bootstrap" in snakemake(tmp_path, "retirement_summary", "-n")


def test_a_host_may_give_ingest_other_returns(tmp_path):
    other = tmp_path / "other.csv"
    pd.read_csv(DATA / "index_returns.csv", index_col="year").div(2).to_csv(other)
    write_host(
        tmp_path,
        "use rule ingest from retirement as retirement_ingest with:\n"
        "    input: origin=retirement.results.origin,"
        " files=lambda w: 'other.csv' if w.source == 'history' else retirement.FILES[w.source]\n"
        "onstart: retirement.onstart()\n",
    )
    snakemake(tmp_path, "retirement_summary", "inner/inputs/later_years.npz")
    assert estate(tmp_path) == pytest.approx(expected_estate(other))
    assert (tmp_path / "inner/logs/lock").exists()
    hashes = json.loads((tmp_path / "inner/provenance.json").read_text())["input_sha256"]
    assert hashes["other.csv"] == hashlib.sha256(other.read_bytes()).hexdigest()
    assert (
        "other.csv: it stands in for" in parquet.load_warnings(tmp_path / "inner/inputs/history.parquet")[0]
    )
    assert load_later_years(tmp_path / "inner/inputs/later_years.npz") is None

    shutil.copy(DATA / "us_1928.csv", other)
    os.utime(other, (0, 0))
    assert "retirement_ingest" in snakemake(tmp_path, "retirement_summary", "-n")


def test_a_hosts_rule_may_make_the_history(tmp_path):
    rule = f"rule download:\n    output: 'made.csv'\n    shell: 'cp {DATA / 'us_1928.csv'} {{output}}'\n"
    write_host(tmp_path, rule, history={"file": "made.csv"}, holdout={"policies": ["fixed_mix"], "folds": 2})
    targets = "retirement_summary", "inner/holdout/measures.csv"
    snakemake(tmp_path, *targets)
    assert estate(tmp_path) == pytest.approx(expected_estate(DATA / "us_1928.csv"))
    assert list(pd.read_csv(tmp_path / "inner/holdout/measures.csv")["fold"]) == [1, 2]
    assert "Nothing to be done" in snakemake(tmp_path, *targets)

    write_host(tmp_path, rule, history={"file": "mistyped.csv"})
    assert "no file 'mistyped.csv', and no rule makes it" in snakemake(tmp_path, *targets, expect=1)


def test_a_run_inside_a_conda_environment_never_calls_conda(tmp_path, monkeypatch):
    """micromamba builds such environments, and has no command of that name."""
    write_config(tmp_path)
    (tmp_path / "prefix/conda-meta").mkdir(parents=True)
    (tmp_path / "conda").write_text("#!/bin/sh\ntouch called\nexit 127\n")
    (tmp_path / "conda").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    script = "import sys, outlive.cli, snakemake.cli; sys.prefix = 'prefix'; sys.exit(outlive.cli.main())"
    run(tmp_path, line=[sys.executable, "-c", script, "run", "results/inputs/mortality.parquet"])
    assert not (tmp_path / "called").exists()


def test_the_jobs_environment_has_the_pinned_versions_and_names_no_path():
    text = (ROOT / "workflow/envs/outlive.yaml").read_text()
    environment = yaml.safe_load(text)
    assert environment["channels"] == ["conda-forge"]
    packages = environment["dependencies"][-1]["pip"]
    assert len(packages) > 10 and set(packages) <= set((ROOT / "constraints.txt").read_text().splitlines())
