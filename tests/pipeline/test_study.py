"""Real runs of the workflow on a tiny study."""

import json
import os
import re
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest

import outlive
from benchmarks.reruns import contents
from helpers import command, copy_checkout, edited, on_cluster, run, snakemake, write_config
from outlive.core.locations import ROOT
from outlive.pipeline.digest import definitions
from outlive.policies.kinds import KINDS
from outlive.study.simulation import load_simulation

pytestmark = pytest.mark.xdist_group("study")
SWEEP = [
    {
        "name": "map",
        "vary": {"annuity.payout": ["5%", "30%"], "seed": [2022]},
        "policies": ["wealth"],
    }
]

#: Each job notes the functions of outlive that it calls, other than while a module is being imported.
SPY = """
import atexit, pathlib, sys, traceback
called = set()
def note(frame, event, argument):
    module = frame.f_globals.get("__name__") or ""
    if module.startswith("outlive.") and "/outlive/" in frame.f_code.co_filename:
        name = f"{module}.{frame.f_code.co_qualname.partition('.')[0]}"
        files = (one.f_code.co_filename for one, _ in traceback.walk_stack(frame))
        if name not in called and not any("importlib" in file for file in files):
            called.add(name)
def save():
    with pathlib.Path("spy", sys.argv[0].split(".")[-2] + ".txt").open("a") as file:
        file.write("".join(f"{name}\\n" for name in called))
if ".snakemake/scripts" in sys.orig_argv[-1]:
    sys.settrace(note)
    atexit.register(save)
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A finished run, from a copy of the checkout so that tests may edit its code."""
    folder = tmp_path_factory.mktemp("study")
    copy_checkout(folder)
    write_config(folder, sensitivity=SWEEP, replicate={"seeds": [2022, 5]})
    (folder / "spy").mkdir()
    (folder / "spy/sitecustomize.py").write_text(SPY)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder / "spy"))
        snakemake(folder, "all", "sensitivity", "replicate", "readings")
    return folder


def remade(folder, *arguments):
    """The first output of each job that would run."""
    lines = snakemake(folder, "all", "-n", *arguments).splitlines()
    return sorted(line.split("results/")[1].rstrip(", ") for line in lines if "output: results/" in line)


def refits(folder, *arguments):
    return [
        name.removeprefix("policies/") for name in remade(folder, *arguments) if name.startswith("policies/")
    ]


def test_every_artifact_of_the_cases_exists(study):
    found = set(contents(study / "results"))
    tables = {f"tables/table_{number:02}.{suffix}" for number in (1, 2, 4) for suffix in ("csv", "md", "tex")}
    figures = {
        f"figures/figure_{number}.{suffix}"
        for number in (1, 2, 3, 5)
        for suffix in ("png", "pdf", "csv", "tex")
    }
    assert {name for name in found if name.startswith(("tables", "figures"))} == tables | figures
    assert {
        "paper/comparison.md",
        "compare/gaps.csv",
        "compare/policy_map.png",
        "replicate/spread.md",
        "replicate/claims.md",
        "readings/assets.png",
        "sensitivity/map.png",
    } <= found
    page = (study / "results/report.html").read_text()
    assert "Later years" in page and "settings differ" in page and 'src="http' not in page
    record = json.loads((study / "results/provenance.json").read_text())
    assert (
        record["settings"]["seed"] == 2022
        and record["versions"]["numpy"] == np.__version__
        and record["input_sha256"]
    )


def test_the_report_and_the_latex_document_point_only_to_what_exists(study):
    page, results = (study / "results/report.html").read_text(), study / "results"
    links = set(re.findall(r'href="([^"]+)"', page))
    assert {"https://doi.org/10.3390/jrfm15020065", "tables/table_04.tex", "figures/figure_2.pdf"} <= links
    assert all(f'id="{link[1:]}"' in page for link in links if link.startswith("#"))
    assert all((results / link).is_file() for link in links if not link.startswith(("#", "http")))
    assert "random seed 2022" in page and "shipped record" not in page

    inputs = re.findall(r"\\input{(.+?)}", (results / "paper/paper.tex").read_text())
    texts = [(results / "paper" / f"{name}.tex").read_text() for name in inputs]
    assert len(texts) == 3 + 4 + 2 and all(r"\caption{" in text and r"\label{" in text for text in texts)
    figure = pd.read_csv(results / "figures/figure_2.csv").set_index("t")["published"]
    assert figure[5] == 1000 * (34 + 28 + 1 + 612 + 30 + 45)  # These are the cells of the paper's Table 4.


def test_each_reading_is_solved_as_its_name_says(study):
    assert len(pd.read_csv(study / "results/readings/scores.csv")) == 6 * 2
    point = load_simulation(study / "results/readings/sum_savings/points/optimistic_30000_seed5.npz")
    reading = {"objective": {"shortage_penalty": 2 * 5}, "kernel": {"money_unit": 150_000}}
    fitted = outlive.fit("kernel", 30_000, config=study / "config.yaml", seed=5, **reading)
    assert point.evidence["objective"] == pytest.approx(fitted.evidence["objective"])
    assert not (study / "results/readings/mean_millions").exists()  # It has the points of replicate.


def test_the_workflow_and_the_api_agree(study):
    summary = pd.read_csv(study / "results/summary.csv").set_index("sample")
    fitted = outlive.fit("kernel", 30_000, config=study / "config.yaml")
    assert summary.loc["train", "objective"] == pytest.approx(fitted.evidence["objective"])
    expected = outlive.evaluate(fitted, outlive.paths(config=study / "config.yaml"))
    assert summary.loc["validation", list(expected)].to_dict() == pytest.approx(expected)
    table = pd.read_csv(study / "results/tables/table_04.csv")
    assert list(table.columns) == ["asset", "t0", "t5", "t6"] and table["t0"].sum() == pytest.approx(
        150, abs=0.01
    )
    spread = (
        pd.read_csv(study / "results/replicate/spread.csv").query("row == 'Portfolio' and t == 5").iloc[0]
    )
    assert table["t5"][1:].sum() in (pytest.approx(spread["lowest"]), pytest.approx(spread["highest"]))
    sweep = pd.read_csv(study / "results/sensitivity/map.csv").query("sample == 'validation'")
    assert (
        list(sweep["annuity.payout"]) == [0.05, 0.3] and sweep["annuity"].iloc[1] > sweep["annuity"].iloc[0]
    )


def test_only_the_settings_that_changed_are_rerun_and_snakemake_says_why(study):
    assert "Nothing to be done" in snakemake(study)
    (study / "more.yaml").write_text(
        "spending: [30000, 31000]\nscenarios: {test: 9}\n"
        "compare: {spending: [30000], policies: [kernel, wealth, glide_path]}"
    )
    expected = ["optimistic/glide_path/30000.npz", "optimistic/kernel/31000.npz"]
    assert refits(study, "--configfile", "more.yaml") == expected
    said = snakemake(study, "-n", "--config", "seed=1")
    assert "Params have changed" in said and "'seed': 1" in said and "Forced" not in said


def test_remarks_and_a_newly_listed_policy_remake_nothing(study):
    code = study / "workflow/outlive"
    with (
        edited(code / "core/simulate.py", "Follow the policy along", "Take the policy down"),
        edited(code / "core/problem.py", "\n\n\n", "\n# A comment.\n\n\n"),
        edited(
            code / "policies/settings.py", "class RuleS", "class Mine(FitSettings):\n    pass\nclass RuleS"
        ),
        edited(code / "policies/kinds.py", "KINDS = {", 'KINDS = {"mine": Kind("mine", settings.Mine),'),
    ):
        assert remade(study) == []


def test_a_change_of_code_remakes_only_what_runs_it(study):
    code = study / "workflow/outlive"
    for name, old, new, expected in (
        ("qp/check.py", "    return ", "    return None or ", "optimistic/kernel/30000.npz"),
        ("policies/wealth.py", "useful / 500", "useful / 400", "optimistic/wealth/30000.npz"),
    ):
        with edited(code / name, old, new):
            assert refits(study) == [expected]
    with edited(code / "study/report/paper.py", "Age (years)", "Age"):
        figures = [f"figures/figure_{number}.png" for number in (1, 2, 3, 5)]
        assert remade(study) == [*figures, "logs/records/all.json", "paper/paper.tex", "report.html"]


def test_a_digest_covers_every_function_that_its_jobs_called(study):
    policies = [name for kind in KINDS.values() for name in kind.definitions]
    notes = list((study / "spy").glob("*.txt"))
    for note in notes:
        covered = definitions(ROOT / f"workflow/scripts/{note.stem}.py", *policies)
        called = {name for name in note.read_text().split() if not name.startswith("outlive.pipeline.")}
        bookkeeping = ("outlive.core.machine.limit_threads", "outlive.store.files.json_text")
        assert called and called <= {*covered, *bookkeeping}, note.stem
    assert len(notes) == len(list((ROOT / "workflow/scripts").glob("*.py"))) - 2  # the plan, and the helper


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("data/index_names.csv", "S&P", "S and P", {"tables/table_02.csv", "report.html"}),
        ("data/published_tables.csv", "Annuity,0", "Annuity,1", {"paper/comparison.png", "report.html"}),
        ("workflow/outlive/study/report/templates/report.html", "Limits", "Caveats", {"report.html"}),
    ],
)
def test_shipped_data_and_templates_are_part_of_a_result(study, name, old, new, expected):
    times = (study / name).stat()
    with edited(study / name, old, new):
        os.utime(study / name, ns=(times.st_atime_ns, times.st_mtime_ns))
        found = set(remade(study))
    os.utime(study / name, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert expected <= found and not any(name.startswith(("policies", "simulations")) for name in found)


def test_a_dropped_case_is_named(study):
    assert "Table 9 needs the outlook 'pessimistic'" in snakemake(
        study, "results/tables/table_09.csv", expect=1
    )


def test_snakemakes_own_report_has_captions(study):
    snakemake(study, "--report", "snakemake.html")
    assert "the age at death" in (study / "snakemake.html").read_text()


def same_as_study(study, folder):
    ours, theirs = contents(folder), contents(study / "results")
    assert "summary.csv" in ours and [name for name in ours if ours[name] != theirs[name]] == []


def test_killed_runs_on_one_core_end_as_the_undisturbed_run_on_two(study, tmp_path):
    write_config(tmp_path)
    policy, rng = tmp_path / "results/policies/optimistic/kernel/30000.npz", np.random.default_rng(0)
    for awaited in (
        "ingest/history.log",
        "fit/optimistic/kernel/30000.log",
        "simulate/optimistic/kernel/30000.log",
    ):
        process = subprocess.Popen(
            command("summary", "-c1"), cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True
        )
        while process.poll() is None and not (tmp_path / "results/logs" / awaited).exists():
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGSTOP)
        if awaited.startswith("fit"):
            assert "another run is writing to results" in run(tmp_path, "summary", expect=1)
        os.killpg(process.pid, signal.SIGCONT)
        time.sleep(rng.uniform(0, 0.2))
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    solved = policy.stat().st_mtime_ns
    assert "run the same command again" in run(tmp_path, "summary", "-c1")
    assert policy.stat().st_mtime_ns == solved
    same_as_study(study, tmp_path / "results")


def test_the_generic_cluster_profile_retries_and_gives_the_same_results(study, tmp_path):
    write_config(tmp_path, "tiny.yaml", results="on a cluster")
    starve = 'if [ "$1" = solve_programme ] && [ ! -e starved ]; then touch starved; ulimit -v 30000; fi'
    arguments = "summary", "on a cluster/inputs/later_years.npz", "--configfile", "tiny.yaml"
    on_cluster(tmp_path, starve, *arguments)
    assert "Nothing to be done" in run(tmp_path, *arguments)
    same_as_study(study, tmp_path / "on a cluster")
    submitted = [line.split() for line in (tmp_path / "submitted").read_text().splitlines()]
    first, second = (np.array(line[1:], int) for line in submitted if line[0] == "solve_programme")
    assert (second == 2 * first).all()


def test_a_run_ends_with_its_headline_and_the_report(study):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(study / "workflow"))
        lines = run(study).splitlines()
    assert lines[0].startswith("Nothing to be done") or lines[1].startswith("Nothing to be done")
    said = " ".join(lines)
    order = (
        "Regenerated: 3 of the paper's 11 tables",
        "are in results/tables",
        "The paper's policy runs short in",
    )
    assert sorted(order, key=said.index) == list(order) and len(lines) < 24
    assert "The report: results/report.html" in lines
