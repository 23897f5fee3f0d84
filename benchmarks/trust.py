"""Runs that check answers rather than time them: the reference optima, and a sweep of varied problems."""

import csv
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.cases import REFERENCE, paper_program, reference_returns, varied_program
from outlive.core.errors import SolveError
from outlive.policies.settings import Solver
from outlive.qp.program import Program
from outlive.qp.solve import Solution, solve

#: Non-zeros of Φy up to which a general solver is run beside the structured one.
AFFORDABLE = 40_000


def solved(program: Program, name: str = "structured", **changes: Any) -> Solution:
    """A checked solve with the workflow's default settings."""
    return solve(program, **Solver(name=name, **changes).model_dump(exclude={"threads"}))


def reference_rows() -> list[dict[str, float]]:
    with (REFERENCE / "optima.csv").open() as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def reference_errors(row: dict[str, float], solver: str = "structured") -> dict[str, float]:
    """The errors of the objective and the annuity, over max(|objective|, savings)."""
    program = paper_program(reference_returns(int(row["scenarios"])) + row["shift"], row["spending"])
    found, scale = solved(program, solver), max(abs(row["objective"]), program.savings)
    return {
        "objective_error": abs(found.evidence["objective"] - row["objective"]) / scale,
        "annuity_error": abs(found.decisions.premium - row["annuity"]) / scale,
    }


def reference() -> Iterator[dict[str, Any]]:
    for row in reference_rows():
        errors = reference_errors(row)
        yield (
            row
            | {key: f"{error:.1e}" for key, error in errors.items()}
            | {"passed": max(errors.values()) <= 1e-5}
        )


def second_opinion(program: Program, objective: float) -> float | None:
    """The difference from the first general solver whose answer passes the check; None if none does."""
    for name in ("piqp", "clarabel"):
        try:
            theirs = solved(program, name).evidence["objective"]
        except SolveError:
            continue
        return abs(theirs - objective) / max(abs(objective), program.savings)
    return None


def sweep(count: int) -> Iterator[dict[str, Any]]:
    """After those, one in fifteen more that have 100 to 200 scenarios."""
    large = {"most_scenarios": 200, "most_assets": 12, "most_years": 40, "fewest_scenarios": 100}
    for seed in range(count + count // 15):
        program = varied_program(seed, **large if seed >= count else {"most_scenarios": 25})
        start = time.perf_counter()
        row: dict[str, Any] = {"seed": seed} | dict(
            zip(("scenarios", "years", "assets"), program.growth.shape, strict=True)
        )
        try:
            evidence = solved(program).evidence
        except SolveError as error:
            yield row | {"passed": False, "fault": str(error)}
            continue
        row |= {"seconds": round(time.perf_counter() - start, 2)} | {
            key: evidence[key] for key in ("iterations", "gap", "violation")
        }
        row["affordable"] = (
            program.growth.size * (program.features.shape[2] + program.growth.shape[2]) <= AFFORDABLE
        )
        difference = second_opinion(program, evidence["objective"]) if row["affordable"] else None
        if row["affordable"] and difference is None:
            yield row | {"passed": False, "fault": "neither general solver gave an answer to compare"}
        else:
            yield row | {"difference": difference, "passed": difference is None or difference <= 2e-6}
