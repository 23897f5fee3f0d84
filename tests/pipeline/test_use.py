"""Real runs with faults, and with users' own data and names."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import termios
import time

import numpy as np
import pandas as pd
import pytest

import outlive
from helpers import TINY, command, run, snakemake, write_config
from outlive.qp.size import Size


def test_own_scenarios_and_awkward_names(tmp_path):
    names = ["=S&P $500_x", "<b>{bonds}</b>"]
    frame = pd.DataFrame(np.random.default_rng(0).normal(0.05, 0.1, (90, 2)).round(4), columns=names)
    frame.assign(scenario=np.repeat(range(15), 6), t=np.tile(range(1, 7), 15)).to_csv(
        tmp_path / "mes données.csv", index=False
    )
    outlook = "../$(touch hacked); '{x}' <i>"
    scenarios = TINY["scenarios"] | {"file": "mes données.csv"}
    write_config(
        tmp_path,
        results="my results",
        outlooks=[{"name": outlook, "shift": -0.01}],
        scenarios=scenarios,
        retiree={"age": 70, "sex": "female", "horizon": 5},
    )
    run(tmp_path, "my results/report.html", "summary", "my results/tables/table_02.csv")
    assert {path.name for path in tmp_path.iterdir()} == {
        ".snakemake",
        "config.yaml",
        "mes données.csv",
        "my results",
    }
    results = tmp_path / "my results"
    test = pd.read_parquet(next(results.glob("scenarios/*/test.parquet")))
    np.testing.assert_allclose(test[names][:5], frame[30:35] - 0.01)
    assert set(pd.read_csv(results / "summary.csv")["outlook"]) == {outlook}
    page = (results / "report.html").read_text()
    assert "&lt;b&gt;{bonds}" in page and "<b>" not in page and "<i>&" not in page
    assert "'=S&P" in (results / "tables/table_02.csv").read_text()


def test_a_failed_solve_shows_its_cause_and_spares_the_others(tmp_path):
    write_config(tmp_path, policies=["kernel", "fixed_mix"], solver={"max_iterations": 2})
    last_words = run(tmp_path, "summary", expect=1).split("The run did not finish")[0].splitlines()[-1]
    assert "policy kernel, spending 30000" in last_words and "solver.max_iterations" in last_words
    assert [path.parent.name for path in (tmp_path / "results").glob("[ps]*/*/*/*.npz")] == ["fixed_mix"] * 2
    assert not (tmp_path / "results/summary.csv").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"retiree": {"horizn": 5}}, "Did you mean 'horizon'"),
        ({"scenarios": {"train": 50_000}}, "kernel.landmarks"),
        ({"history": {"years": [1900, 2000]}}, "Set `years`"),
        ({"retiree": {"age": 125}}, "covers ages"),
        ({"outlooks": [{"name": "ruin", "shift": -0.9}]}, "a loss of 100% or more"),
    ],
)
def test_bad_settings_stop_the_run_before_any_job(tmp_path, changes, message):
    write_config(tmp_path, **changes)
    assert message in run(tmp_path, expect=1) and not (tmp_path / "results").exists()


def test_init_writes_valid_files_and_overwrites_nothing(cli, tmp_path):
    assert cli("init")[0] == 0 and cli("check", "config.yaml", "household.yaml")[0] == 0
    (tmp_path / "household.yaml").write_text("mine")
    assert cli("init")[0] == 1 and (tmp_path / "household.yaml").read_text() == "mine"


def test_help_imports_nothing_heavy(tmp_path):
    script = (
        "import sys, outlive.cli; outlive.cli.build_parser(); print({'numpy', 'pydantic'} & set(sys.modules))"
    )
    assert run(tmp_path, line=[sys.executable, "-c", script]).strip() == "set()"


def test_the_terminal_gets_one_bar_and_a_flag_gives_snakemakes_output(tmp_path):
    write_config(tmp_path)
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    with subprocess.Popen(command("results/draws/train.parquet"), cwd=tmp_path, stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    assert b"1 of 3 jobs, bootstrap, about" in shown and shown.count(b"\n") < 8 and b"rule" not in shown
    assert "rule bootstrap" in run(tmp_path, "results/draws/test.parquet", "--snakemake-output")


def test_ctrl_c_ends_with_one_line_on_how_to_resume(tmp_path):
    write_config(tmp_path)
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    # A test run in the background ignores the signal, and its children would too.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command("summary"), cwd=tmp_path, **options) as process:
        while process.poll() is None and not (tmp_path / "results/logs/fit").exists():
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate()[1]
    assert process.returncode and said.splitlines()[-1].startswith("Stopped. Finished results are kept")


def test_overrides_on_the_command_line(tmp_path):
    write_config(tmp_path)
    assert "50,000 is two values" in run(tmp_path, "--config", "spending=[50,000]", expect=1)
    line = "--snakefile", outlive.SNAKEFILE, "--config", "spending=[50,000]"
    assert "50,000 is two values" in snakemake(tmp_path, *line, expect=1)
    run(tmp_path, "results/tables/table_01.csv", "--config", "retiree.age=70")
    assert pd.read_csv(tmp_path / "results/tables/table_01.csv")["age"][0] == 70
    assert "needs households" in run(tmp_path, "plan", expect=1)


def test_a_solve_that_may_take_hours_points_to_landmarks():
    assert "kernel.landmarks" in Size(1000, 35, 10, 1000).warning
    assert Size(1000, 35, 10, 100).warning is None and Size(100, 35, 10, 100, "clarabel").warning is None
