"""Solve a program with the chosen solver, and accept only an answer that passes the check."""

from dataclasses import asdict, dataclass
from typing import Any

from outlive.core.errors import SolveError
from outlive.qp.check import check
from outlive.qp.program import Decisions, Program

#: Solvers aim at this share of the tolerance, so that an answer does not pass by a hair.
MARGIN = 0.2


@dataclass(frozen=True)
class Solution:
    decisions: Decisions
    evidence: dict[str, Any]  #: the fields of `Evidence`, with the solver's name, status and iterations


def solve(
    program: Program,
    *,
    name: str,
    tolerance: float,
    max_iterations: int,
    options: dict[str, Any],
) -> Solution:
    """The keywords are the `solver` section of the config."""
    if name == "structured":
        from outlive.qp.screening import solve_structured

        answer = solve_structured(program, MARGIN * tolerance, max_iterations)
        limited = answer.status == "iteration limit"
        advice = (
            "Raise solver.max_iterations"
            if limited
            else "Try solver.name: piqp, or a larger solver.tolerance"
        )
    else:
        from outlive.qp.statement import solve_general

        answer = solve_general(program, name, MARGIN * tolerance, options)
        advice = "Try solver.name: structured, tighter solver.options, or a larger solver.tolerance"
    evidence = check(program, answer)
    if not evidence.error <= tolerance:
        raise SolveError(
            f"the {name} solver's answer failed the check (status '{answer.status}' after {answer.iterations}"
            f" iterations; optimality gap {evidence.gap:.1e}, constraint violation {evidence.violation:.1e},"
            f" tolerance {tolerance:g}). {advice}"
        )
    run = {"solver": name, "status": answer.status, "iterations": answer.iterations, "tolerance": tolerance}
    return Solution(answer.decisions, asdict(evidence) | run)
