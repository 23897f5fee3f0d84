"""Each test runs a small kernel in new processes, as a user does before and after an upgrade."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

from outlive.core.code_cache import DAYS_KEPT, VERSIONS_KEPT, remove_old_folders
from outlive.core.locations import PACKAGE

MODULES = {
    "constants": "LAG = 2\nMESSAGE = 'Too late'\n",
    "tuples": "from typing import NamedTuple\n\nclass Pair(NamedTuple):\n    a: float\n    b: float\n",
    "kernel": (
        "from outlive import constants\n"
        "from outlive.core.compiled import compiled\nfrom outlive.tuples import Pair\n\n"
        "@compiled\ndef lagged(pair: Pair):\n    return pair.a + pair.b + constants.LAG\n"
    ),
    "main": (
        "from outlive.kernel import lagged\nfrom outlive.tuples import Pair\n"
        "print(lagged(Pair(1.0, 10.0)), 'loaded' if lagged.stats.cache_hits else 'compiled')\n"
    ),
}


@pytest.fixture
def package(tmp_path):
    """A copy of outlive's core, with the modules above beside it."""
    folder = tmp_path / "workflow" / "outlive"
    shutil.copytree(PACKAGE / "core", folder / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for name, text in (MODULES | {"__init__": ""}).items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run(package, **variables):
    usual = {"XDG_CACHE_HOME": str(package.parents[1] / "cache"), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-B", "-m", "outlive.main"]
    done = subprocess.run(
        command, cwd=package.parent, env=os.environ | usual | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def rename(package, old, new):
    for path in package.glob("*.py"):
        path.write_text(path.read_text().replace(old, new))


def test_a_constant_in_another_module_and_a_renamed_tuple_are_noticed(package):
    assert [run(package), run(package)] == ["13.0 compiled", "13.0 loaded"]
    rename(package, "LAG = 2", "LAG = 3")
    assert run(package) == "14.0 compiled"
    rename(package, "Pair", "Couple")
    assert run(package) == "14.0 compiled"
    rename(package, "a: float\n    b: float", "b: float\n    a: float")
    assert run(package) == "14.0 compiled"
    rename(package, "Too late", "Not in time")
    assert run(package) == "14.0 loaded"


def test_a_damaged_file_is_replaced(package, tmp_path):
    run(package)
    (file,) = (tmp_path / "cache").rglob("*.kernel")
    whole = file.read_bytes()
    for damaged in (b"", whole[:1000] + bytes([whole[1000] ^ 1]) + whole[1001:]):
        file.write_bytes(damaged)
        assert run(package) == "13.0 compiled"
    assert run(package) == "13.0 loaded"


@pytest.mark.parametrize(("parent", "used"), [("folder", "folder/numba/outlive"), ("file", "cache/outlive")])
def test_numbas_variable_moves_the_cache_unless_it_cannot_be_written(package, tmp_path, parent, used):
    (tmp_path / "file").touch()  # Not even root can make a folder inside a file.
    run(package, NUMBA_CACHE_DIR=str(tmp_path / parent / "numba"))
    assert [file.parents[1] for file in tmp_path.rglob("*.kernel")] == [tmp_path / used]
    assert not list(tmp_path.rglob("__pycache__"))


def test_replaced_and_unused_folders_are_removed(tmp_path):
    days_old = {f"outlive.kernel-{k}": k for k in range(VERSIONS_KEPT + 2)}
    days_old |= {"outlive.other-0": DAYS_KEPT - 1, "outlive.renamed-0": DAYS_KEPT + 1}
    for name, days in days_old.items():
        (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (0, time.time() - days * 24 * 3600))
    remove_old_folders(tmp_path / "outlive.kernel-0")
    kept = {f"outlive.kernel-{k}" for k in range(VERSIONS_KEPT)} | {"outlive.other-0"}
    assert {path.name for path in tmp_path.iterdir()} == kept


def test_compiling_removes_what_earlier_releases_left(package, tmp_path):
    old = tmp_path / "cache" / "outlive" / "0123456789abcdef"
    old.mkdir(parents=True)
    os.utime(old, (0, 0))
    run(package)
    assert not old.exists()


def test_a_taxed_plan_is_the_same_without_compiling(tmp_path):
    household = {
        "people": {"age": 119, "sex": "male"},
        "accounts": {"traditional": "90k", "taxable": "30k", "basis": "10k"},
        "spending": "50k",
        "essential": "40k",
        "annuity": "none",
        "paths": 100,
    }
    script = f"import json, outlive; print(json.dumps(outlive.plan({household})))"
    plans = [
        json.loads(subprocess.check_output([sys.executable, "-c", script], env=os.environ | switch))
        for switch in ({"NUMBA_DISABLE_JIT": "1"}, {})
    ]
    figures = ("spending_now", "estate", "lifetime_tax", "ruin_probability")
    interpreted, compiled = ([plan[name] for name in figures] for plan in plans)
    assert interpreted == pytest.approx(compiled) and plans[0]["lifetime_tax"] > 0
