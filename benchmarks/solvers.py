"""Time the structured solver beside general ones, each in a process of its own with the same threads."""

import multiprocessing
import os
import time
from multiprocessing.connection import Connection
from typing import Any

import psutil

from benchmarks.cases import paper_programme, reference_returns

GENERAL = ("clarabel", "piqp", "scs", "ecos")
SPENDING = 50_000
#: Stopping rules for an objective error near 1e-6: looser than in the workflow, which must prove it.
OPTIONS: dict[str, dict[str, Any]] = {
    "clarabel": {"tol_gap_abs": 1e-7, "tol_gap_rel": 1e-7, "tol_feas": 1e-9},
    "piqp": {"eps_abs": 1e-7, "eps_rel": 1e-9, "eps_duality_gap_abs": 1e-7, "eps_duality_gap_rel": 1e-7},
    "scs": {"eps_abs": 1e-7, "eps_rel": 1e-7},
    "ecos": {"abstol": 1e-7, "reltol": 1e-7, "feastol": 1e-8},
}


def _solve(
    solver: str, scenarios: int, spending: float, shift: float, threads: int, pipe: Connection
) -> None:
    from outlive.errors import SolveError
    from outlive.qp.check import check

    programme = paper_programme(reference_returns(scenarios) + shift, spending)
    if solver == "structured":
        from outlive.qp.interior_point import solve_structured

        solve_structured(paper_programme(reference_returns(2), spending), 1e-3, 50)  # loads compiled code
        pipe.send(None)
        answer = solve_structured(programme, 2e-7, 300)
    else:
        from outlive.qp.statement import solve_general

        options = OPTIONS[solver] | ({"max_threads": threads} if solver == "clarabel" else {})
        pipe.send(None)
        try:
            answer = solve_general(programme, solver, 2e-7, options)
        except SolveError:
            return
    evidence = check(programme, answer)
    found = {"status": answer.status, "iterations": answer.iterations}
    pipe.send(found | {"objective": evidence.objective, "lower_bound": evidence.lower_bound})


def timed(
    solver: str, scenarios: int, cap: float, threads: int = 1, spending: float = SPENDING, shift: float = 0
) -> dict[str, Any]:
    """One solve. The time runs from the arrays to the checked answer, and leaves out imports."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ[name] = str(threads)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_solve, args=(solver, scenarios, spending, shift, threads, theirs))
    child.start()
    theirs.close()
    ours.recv()
    start, peak, process = time.perf_counter(), 0, psutil.Process(child.pid)
    while not ours.poll(0.02) and time.perf_counter() - start < cap:
        peak = max(peak, process.memory_info().rss)
    row = {"scenarios": scenarios, "solver": solver, "seconds": round(time.perf_counter() - start, 2)}
    try:
        row |= ours.recv() if ours.poll() else {"status": f"capped at {cap:.0f} s"}
    except EOFError:
        row["status"] = "failed"
    child.kill()
    child.join()
    return row | {"peak_mb": round(peak / 1e6)}


def compare(sizes: list[int], cap_factor: float, threads: int) -> Any:
    """Rows of the comparison. A general solver gets `cap_factor` times the structured one's time, or 60 s."""
    for scenarios in sizes:
        ours = timed("structured", scenarios, 3600, threads)
        best = ours["lower_bound"]
        for solver in ("structured", *GENERAL):
            cap = max(60, cap_factor * ours["seconds"])
            row = ours if solver == "structured" else timed(solver, scenarios, cap, threads)
            row["times_structured"] = round(row["seconds"] / ours["seconds"], 1)
            if "objective" in row:
                row["objective_error"] = f"{abs(row['objective'] - best) / max(abs(best), 500_000):.1e}"
            yield row
