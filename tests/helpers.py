import subprocess
import sys

import numpy as np
import yaml

from outlive.core.problem import retiree_problem
from outlive.core.returns import History
from outlive.core.scenarios import bootstrap
from outlive.policies.base import Training
from outlive.study.fitted import fit_policy
from outlive.study.settings import Settings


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
    settings = Settings(**changes).model_dump()
    settings["solver"].pop("threads")
    paths = bootstrap(history, scenarios, problem.horizon, 1, "train")
    return fit_policy(policy, problem, Training(paths, history), settings)


#: A study whose every stage takes about a second.
TINY = {
    "retiree": {"horizon": 6, "savings": 150_000},
    "scenarios": {"train": 5, "test": 4, "validation": 50},
    "outlooks": [{"name": "optimistic"}],
    "spending": [30_000],
    "wealth": {"resolution": 16},
    "compare": {"policies": ["kernel", "wealth"], "stress_paths": 30},
    "sensitivity": [],
}


def write_config(folder, name="config.yaml", **changes):
    (folder / name).write_text(yaml.safe_dump(TINY | changes))


def command(*arguments):
    return [sys.executable, "-m", "outlive", "run", *map(str, arguments)]


def run(folder, *arguments, expect=0, line=None):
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
    assert "Traceback" not in done.stdout, done.stdout[-4000:]
    return done.stdout


def contents(folder):
    """Every result's bytes, without the logs and the record of the run."""
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in files
        if "logs" not in path.parts and path.name != "provenance.json"
    }
