"""The withdrawal rule on riskless households, beside choosing every year freely, and beside Owl."""

import datetime
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.plain_tax import CLAIM, HEIRS, INFLATION, LAST_AGE, RETURN, Case, freely_chosen
from outlive.household.evaluate.ledger import Ledger, ledger
from outlive.household.model.build import build_model
from outlive.household.optimize.search import Search
from outlive.household.optimize.strategy import fit
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST
from outlive.household.schema.household import Household

OWL = "owlplanner==2026.10.26"
PART_B = 12 * 202.90  #: the base premium, which Owl adds to the spending
DELAY = 1.24  #: the benefit at 70, over the PIA
CASES = [
    Case(300e3, 300e3, 900e3, 55e3, 30e3),
    Case(1e6, 1e6, 2e6, 100e3, 40e3),
    Case(50e3, 50e3, 700e3, 42e3, 26e3),
    Case(900e3, 300e3, 800e3, 70e3, 30e3),
    Case(1.2e6, 200e3, 500e3, 60e3, 30e3),
    Case(600e3, 100e3, 600e3, 50e3, 24e3),
    Case(2e6, 1.2e6, 6e6, 200e3, 50e3),
    Case(300e3, 300e3, 900e3, 50e3, 30e3, 60, insured=True),
    Case(900e3, 300e3, 800e3, 65e3, 30e3, 60, insured=True),
    Case(50e3, 50e3, 900e3, 45e3, 26e3, 60, insured=True),
    Case(100e3, 60e3, 1.6e6, 68e3, 36e3, 60, insured=True),
    Case(1e6, 1e6, 2e6, 100e3, 40e3, 62, insured=True),
]
BESIDE_OWL = [
    {"taxable": 300e3, "spending": 55e3, "people": [{"age": 62, "traditional": 900e3, "pia": 24e3}]},
    {
        "taxable": 800e3,
        "spending": 130e3,
        "people": [
            {"age": 63, "traditional": 1.5e6, "pia": 36e3},
            {"age": 63, "traditional": 700e3, "pia": 24e3},
        ],
    },
    {
        "taxable": 300e3,
        "spending": 50e3,
        "insured": True,
        "benchmark": 16_840,  # Owl keeps it level, so it is the mean of the national average from 60 to 64.
        "people": [{"age": 60, "traditional": 900e3, "pia": 24e3}],
    },
]


def riskless(folder: Path, insured: bool, **keys: Any) -> Household:
    """Return a household with one bond, and a life that ends at a known age."""
    history, table = folder / "bond.csv", folder / "lives.csv"
    rows = [f"{year},{RETURN:.2%},{INFLATION:.2%}\n" for year in range(1950, 2010)]
    history.write_text("".join(["year,bond,inflation\n", *rows]))
    table.write_text(
        "age,qx\n" + "".join(f"{age},{int(age == LAST_AGE)}\n" for age in range(50, LAST_AGE + 1))
    )
    usual = {
        "history": {"file": history},
        "mortality": {"file": table},
        "annuity": "none",
        "care": "none",
        "paths": 100,
    }
    tax = {"heirs": HEIRS, "state": "NC" if insured else 0}
    return Household(**usual, tax=tax, health_insurance="marketplace" if insured else "other", **keys)


def single(folder: Path, case: Case) -> Household:
    benefit = {"pia": case.benefit / DELAY, "claim": CLAIM}
    return riskless(
        folder,
        case.insured,
        year=2026,
        people=[{"age": case.age, "sex": "female", "social_security": benefit}],
        accounts={"taxable": case.taxable, "basis": case.basis, "traditional": case.traditional},
        spending=case.spending,
    )


def planned(household: Household) -> tuple[float, float, Ledger]:
    """Return the estate of outlive's rule and of taxable-first, and the rule's ledger."""
    model = build_model(household)
    with ThreadPoolExecutor(1) as pool:
        search = Search(model, model.draw(household.paths, 1, "choose"), pool)
        best = search.advice
    usual = search.candidates(best.choice._replace(rule=TAXABLE_FIRST))
    return best.estate, usual.estate, ledger(model, fit(model, best.choice))


def as_plan(entries: Ledger) -> np.ndarray:
    """Put the ledger in the terms of `plain_tax.estates`."""
    drawn = entries["from_traditional"]
    return np.c_[drawn + entries["conversion"], drawn - entries["rmd"] + entries["from_roth"]]


def beside_free_choice(folder: Path, case: Case, generations: int) -> dict[str, Any]:
    ours, usual, entries = planned(single(folder, case))
    free = freely_chosen(case, as_plan(entries), generations)
    return {
        "what": f"free: {case.taxable:.0f} taxable, {case.traditional:.0f} traditional",
        "insured": case.insured,
        "taxable_first": round(usual),
        "estate": round(ours),
        "other": round(free),
        "behind": round(1 - ours / free, 4),
        "passed": ours >= 0.985 * free,
    }


def _owl_python(folder: Path) -> Path:
    subprocess.run([sys.executable, "-m", "venv", folder / "owl"], check=True)
    subprocess.run([folder / "owl" / "bin" / "pip", "install", "--quiet", OWL], check=True)
    return folder / "owl" / "bin" / "python"


def beside_owl(folder: Path, python: Path, case: dict[str, Any]) -> dict[str, Any]:
    year, people = datetime.date.today().year, case["people"]  # Owl always starts in this year
    ours, usual, _ = planned(
        riskless(
            folder,
            case.get("insured", False),
            year=year,
            people=[
                {"age": one["age"], "sex": "female", "social_security": {"pia": one["pia"], "claim": CLAIM}}
                for one in people
            ],
            accounts={
                "taxable": case["taxable"],
                "traditional": {k + 1: one["traditional"] for k, one in enumerate(people)},
            },
            spending=case["spending"],
            expenses={"amount": PART_B * len(people), "from_age": 65},
        )
    )
    peer = case | {"year": year, "heirs": HEIRS, "return": RETURN, "inflation": INFLATION}
    peer["people"] = [one | {"last_age": LAST_AGE, "claim": CLAIM} for one in people]
    estates = []
    for method in ("loop", "local-search"):
        arguments = json.dumps(peer | {"options": {"breakpointMethod": method, "localSearchTime": 60}})
        command = [python, Path(__file__).with_name("owl_peer.py"), arguments]
        done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True)
        estates.append(json.loads(done.stdout.splitlines()[-1])["estate"])
    return {
        "what": f"Owl: {len(people)} of {people[0]['age']}",
        "insured": case.get("insured", False),
        "taxable_first": round(usual),
        "estate": round(ours),
        "other": round(max(estates)),
        "owl_default": round(estates[0]),
        "behind": round(1 - ours / max(estates), 4),
        "passed": abs(1 - ours / max(estates)) <= 0.02,
    }


def taxes() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for case in CASES:
            yield beside_free_choice(folder, case, 150)
        python = _owl_python(folder)
        for peer in BESIDE_OWL:
            yield beside_owl(folder, python, peer)
