"""Change each config key in turn, and compare an incremental run with a clean one, byte for byte."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from outlive.core.locations import DATA, ROOT
from outlive.inputs.validation import merged, nested

#: A study whose every stage takes about a second.
TINY: dict[str, Any] = {
    "retiree": {"horizon": 6, "savings": 150_000},
    "scenarios": {"train": 5, "test": 4, "validation": 50},
    "outlooks": [{"name": "optimistic"}],
    "spending": [30_000],
    "wealth": {"resolution": 16},
    "compare": {"policies": ["kernel", "wealth"], "stress_paths": 30},
    "holdout": {"policies": ["wealth_funds"], "folds": 1},
    "sensitivity": [],
}


def _using(policy: str) -> dict[str, Any]:
    return {"policies": [policy], "compare": {"policies": [policy]}}


_OWN = {"scenarios": {"file": "paths.csv"}}
_NET = {"file": str(ROOT / "examples/own_policy.py"), "settings": {"steps": 2}}
_SWEEP = {"name": "s", "vary": {"annuity.payout": [0.05, 0.3]}, "policies": ["wealth"]}
_YIELDS = {"file": "us_1928.csv", "columns": ["tbill_3m"], "meaning": "bond_yield", "maturity": 10}
_PRICES = {"file": "prices.csv", "columns": ["price"], "dividends": "dividend"}
_HOUSEHOLD = {"people": [{"age": 95, "sex": "male"}], "savings": "90k", "spending": "15k", "paths": 100}
#: For each key: its new value, and what else the config has, before and after, so that the key matters.
CHANGES: dict[str, tuple[Any, dict[str, Any]]] = {
    "version": ("1", {}),
    "results": ("./results/", {}),
    "seed": (7, {"sensitivity": [_SWEEP], "households": [_HOUSEHOLD]}),
    "history.file": ("data/us_1928.csv", {}),
    "history.years": ([1990, 2010], {"sensitivity": [_SWEEP]}),
    "history.sheet": ("other", {"history": {"file": "history.xlsx", "sheet": "one"}}),
    "history.table": (2, {"history": {"file": "history.csv", "table": 1}}),
    "history.range": ("A1:C", {}),
    "history.decimal": (".", {}),
    "history.encoding": ("cp1252", {}),
    "history.columns": (["USEQ-LG", "FI-INVGRD"], {}),
    "history.unit": ("percent", {}),
    "history.rows": ({"country": "b"}, {"history": {"file": "long.csv", "rows": {"country": "a"}}}),
    "history.group": ("country", {"history": {"file": "long.csv", "rows": {"country": "a"}}}),
    "after_inflation": (True, {"history": {"file": "data/us_1928.csv"}}),
    "history.meaning": ("bill_yield", {"history": _YIELDS}),
    "history.maturity": (5, {"history": _YIELDS}),
    "history.dividends": ("2%", {"history": _PRICES}),
    "history.dividends_are": ("paid", {"history": _PRICES}),
    "confirmed": (["history"], {}),
    "mortality.columns": ({"male": "female"}, {}),
    "mortality.rows": ({"year": 2001}, {"mortality": {"file": "stacked.csv", "rows": {"year": 2000}}}),
    "history.date_order": ("dmy", {}),
    "history.prices_at": ("end", {}),
    "history.join": ([{"file": "data/us_1928.csv", "columns": ["tbill_3m"], "unit": "percent"}], {}),
    "mortality.file": ("data/ssa_period_2023.csv", {}),
    "mortality.sheet": ("other", {"mortality": {"file": "lives.xlsx", "sheet": "one"}}),
    "mortality.table": (2, {"mortality": {"file": "lives.csv", "table": 1}}),
    "mortality.range": ("A1:B", {}),
    "mortality.per": (2, {}),
    "mortality.confirmed": (True, {}),
    "mortality.decimal": (".", {}),
    "mortality.encoding": ("cp1252", {}),
    "mortality.year": (2001, {"mortality": {"file": "stacked.csv", "year": 2000}}),
    "retiree.age": (70, {}),
    "retiree.sex": ("female", {}),
    "retiree.savings": ("140k", {}),
    "retiree.horizon": (7, {}),
    "scenarios.file": ("paths.csv", {}),
    "scenarios.train": (6, _OWN),
    "scenarios.test": (5, {}),
    "scenarios.validation": (60, {}),
    "scenarios.method": ("blocks", {}),
    "scenarios.block_years": (3, {}),
    "scenarios.sheet": ("other", {"scenarios": {"file": "paths.xlsx", "sheet": "one"}}),
    "scenarios.table": (2, {"scenarios": {"file": "two paths.csv", "table": 1}}),
    "scenarios.range": ("A1:C", _OWN),
    "scenarios.decimal": (".", _OWN),
    "scenarios.encoding": ("cp1252", _OWN),
    "scenarios.columns": (["b"], _OWN),
    "scenarios.unit": ("percent", _OWN),
    "outlooks": ([{"name": "optimistic", "shift": -0.02}], {}),
    "spending": ([30_000, 31_000], {}),
    "annuity.payout": (0.3, {}),
    "objective.discount_rate": (0.01, {}),
    "objective.shortage_penalty": (5, {}),
    "objective.penalty_growth": (0.3, {}),
    "turnover": (0.05, {"compare": {"policies": ["kernel", "wealth_capped"]}}),
    "policies": (["kernel", "fixed_mix"], {}),
    "own_policies": ({"net": {"settings": {"steps": 3}}}, _using("net") | {"own_policies": {"net": _NET}}),
    "kernel.sigma": (3, {}),
    "kernel.window": (2, {}),
    "kernel.regularisation": (1, {}),
    "kernel.money_unit": (1000, {}),
    "kernel.landmarks": (3, {}),
    "l1.regularisation": (0.001, _using("kernel_l1")),
    "cvar.level": (0.2, _using("kernel_cvar")),
    "wealth.resolution": (32, {}),
    "wealth.bounds": ({"NUSEQ": [0.2, 0.4]}, {}),
    "funds": ({"a": ["NUSEQ"], "b": ["FI-MUNI"]}, {}),
    "fund_bounds": ({"stocks": [0.2, 0.4]}, {}),
    "rules.stocks": ("NUSEQ", _using("fixed_mix")),
    "rules.bonds": ("FI-MUNI", _using("fixed_mix")),
    "rules.stock_share": (0.3, _using("fixed_mix")),
    "rules.glide_age": (100, _using("glide_path")),
    "solver.name": ("piqp", {}),
    "solver.tolerance": (1e-3, {}),
    "solver.max_iterations": (200, {}),
    "solver.options": ({"eps_abs": 1e-11}, {"solver": {"name": "piqp"}}),
    "solver.threads": (2, {}),
    "compare.policies": (["wealth", "kernel"], {}),
    "compare.spending": ([31_000], {}),
    "compare.stress_paths": (40, {}),
    "compare.later_years": ([2018, 2025], {}),
    "compare.doubtful": ({"shift": 0.05}, {}),
    "holdout.policies": (["fixed_funds", "kernel"], {}),
    "holdout.spending": ([31_000], {}),
    "holdout.folds": (2, {}),
    "holdout.block_years": (5, {}),
    "holdout.judged_from": (2000, {}),
    "holdout.tuning": ({"sigma": [2, 9]}, {"holdout": {"policies": ["kernel"]}}),
    "replicate.seeds": ([1, 3], {"replicate": {"seeds": [1, 2]}}),
    "sensitivity": ([_SWEEP | {"fixed": {"spending": "40k"}}], {"sensitivity": [_SWEEP]}),
    "households": ([_HOUSEHOLD | {"spending": "18k"}], {"households": [_HOUSEHOLD]}),
}


STATE = ["results", ".snakemake"]  #: Results without the working folder's records would all be remade.
MEASURES = ["summary.csv", "compare/measures.csv"]
#: One output of each rule that draws. They are slow, so they are built only for the keys that they read.
DRAWN = [
    "report.html",
    "compare/fans.png",
    "paper/comparison.png",
    "tables/table_01.csv",
    "figures/figure_1.png",
]
DRAWN_KEYS = (
    "retiree",
    "outlooks",
    "spending",
    "compare",
    "holdout",
    "scenarios.block_years",
    "history.file",
)


def contents(folder: Path) -> dict[str, bytes]:
    """Every result's bytes, without the logs and the records of what made them."""
    files = (path.relative_to(folder) for path in folder.rglob("[!.]*") if path.is_file())
    return {
        str(path): (folder / path).read_bytes()
        for path in files
        if "logs" not in path.parts and path.name != "provenance.json"
    }


def _write_inputs(folder: Path) -> None:
    """Files with two of everything, so that a reader's option has something to choose."""
    history, lives = (pd.read_csv(DATA / name) for name in ("index_returns.csv", "ssa_period_2014.csv"))
    keys = {"scenario": np.repeat(range(20), 6), "t": np.tile(range(1, 7), 20)}
    paths = pd.DataFrame(
        keys | dict(zip("ab", np.random.default_rng(0).normal(0.05, 0.1, (2, 120)), strict=True))
    )
    later = pd.read_csv(DATA / "ssa_period_2023.csv")
    pairs = {
        ("history.xlsx", "history.csv"): (history, history.iloc[:, :5]),
        ("lives.xlsx", "lives.csv"): (lives, later),
        ("paths.xlsx", "two paths.csv"): (paths, paths.assign(a=paths["a"] / 2)),
    }
    for (workbook, text), (one, other) in pairs.items():
        with pd.ExcelWriter(folder / workbook) as book:
            one.to_excel(book, sheet_name="one", index=False)
            other.to_excel(book, sheet_name="other", index=False)
        (folder / text).write_text(f"{one.to_csv(index=False)}\n\n{other.to_csv(index=False)}")
    halved = history.set_index("year").div(2).reset_index()
    pd.concat([history.assign(country="a"), halved.assign(country="b")]).to_csv(
        folder / "long.csv", index=False
    )
    prices = pd.DataFrame({"year": range(1980, 2026), "price": 100 * 1.05 ** np.arange(46), "dividend": 3})
    prices.to_csv(folder / "prices.csv", index=False)
    paths.to_csv(folder / "paths.csv", index=False)
    pd.concat([lives.assign(year=2000), later.assign(year=2001)]).to_csv(folder / "stacked.csv", index=False)


def _build(folder: Path, config: dict[str, Any], files: list[str]) -> dict[str, bytes]:
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    extra = {"replicate": "replicate", "sensitivity": "sensitivity", "households": "plan"}
    targets = [f"results/{file}" for file in files] + [extra[key] for key in extra if config.get(key)]
    if not config["scenarios"].get("file"):
        targets.append("results/holdout/measures.csv")
    done = subprocess.run([sys.executable, "-m", "outlive", "run", *targets], cwd=folder, capture_output=True)
    if done.returncode:
        raise RuntimeError(done.stderr.decode())
    return contents(folder / "results")


def reruns(keys: Iterable[str] = CHANGES) -> Iterator[dict[str, Any]]:
    """A row for each key. `changed` counts the files that the key alters, and `kept` those not remade."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_inputs(folder)
        for key in keys:
            value, context = CHANGES[key]
            before = merged(TINY, context)
            after = merged(before, nested(key, value))
            files = MEASURES + DRAWN if key.startswith(DRAWN_KEYS) else MEASURES
            start = folder / f"start with {len(files)}"
            for part in STATE:
                shutil.rmtree(folder / part, ignore_errors=True)
            if start.exists():
                shutil.copytree(start, folder, dirs_exist_ok=True)
            else:
                _build(folder, TINY, files)
                for part in STATE:
                    shutil.copytree(folder / part, start / part)
            old = _build(folder, before, files) if context else contents(folder / "results")
            begun = time.time()
            incremental = _build(folder, after, files)
            kept = sum((folder / "results" / file).stat().st_mtime < begun for file in incremental)
            shutil.rmtree(folder / "results")
            clean = _build(folder, after, files)
            wrong = [file for file in clean if incremental.get(file) != clean[file]]
            changed = sum(old.get(file) != clean[file] for file in clean)
            counts = {"files": len(clean), "changed": changed, "kept": kept}
            yield {"key": key, **counts, "wrong": wrong, "passed": not wrong}
