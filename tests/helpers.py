import contextlib
import shutil
import subprocess
import sys

import numpy as np
import yaml

from benchmarks.reruns import TINY
from outlive.core.locations import ROOT
from outlive.core.policy import Training
from outlive.core.problem import retiree_problem
from outlive.core.returns import History
from outlive.core.scenarios import bootstrap
from outlive.study.fitted import fit_policy
from outlive.study.settings import Study


def history_of(returns, inflation=None):
    returns = np.array(returns, dtype=float)
    return History(
        tuple("abcdefghij"[: returns.shape[1]]), 2000 + np.arange(len(returns)), returns, inflation
    )


def problem_of(assets, mortality, spending, savings=500_000.0, payout=0.05, penalty=2.0):
    terms = {"discount_rate": 0.03, "shortage_penalty": penalty, "penalty_growth": 0.2}
    return retiree_problem(
        assets, np.array(mortality), age=65, savings=savings, spending=spending, payout=payout, **terms
    )


def fitted_on(history, problem, policy, scenarios=6, **changes):
    settings = Study(**changes).of_policy(policy)
    paths = bootstrap(history, scenarios, problem.horizon, 1, "train")
    return fit_policy(policy, problem, Training(paths, history), settings)


def write_config(folder, name="config.yaml", **changes):
    (folder / name).write_text(yaml.safe_dump(TINY | changes))


def command(*arguments):
    return [sys.executable, "-m", "outlive", "run", *map(str, arguments)]


def run(folder, *arguments, expect=0, line=None, traceback=False):
    """Run the workflow in a folder, and give all that it printed."""
    done = subprocess.run(
        line or command(*arguments),
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=400,
    )
    assert (done.returncode == 0) == (expect == 0), done.stdout[-4000:]
    assert ("Traceback" in done.stdout) == traceback, done.stdout[-4000:]
    return done.stdout


def copy_checkout(folder):
    """So that a test may edit the code and the shipped data."""
    for name in ("rules", "workflow", "data", "profiles"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", folder)


def snakemake(folder, *arguments, **options):
    return run(folder, line=[sys.executable, "-m", "snakemake", "-c2", *arguments], **options)


@contextlib.contextmanager
def edited(path, old, new):
    before = path.read_text()
    assert old in before
    path.write_text(before.replace(old, new, 1))
    try:
        yield
    finally:
        path.write_text(before)


def on_cluster(folder, script="", *arguments, **options):
    """Run with a stand-in scheduler. `script` runs before each submission, whose rule is $1."""
    (folder / "submit").write_text(
        f'echo "$1 $2 $3" >> submitted\n{script}\nsh "$4" > /dev/null 2>&1 &\necho $!\n'
    )
    submit = "sh submit {name} {resources.mem_mb} {resources.runtime}"
    cluster = (
        "--profile",
        "cluster",
        "--cluster-generic-submit-cmd",
        submit,
        "--seconds-between-status-checks",
        1,
    )
    return run(folder, *arguments, *cluster, **options)
