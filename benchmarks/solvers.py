"""Time the structured solver beside general ones, each in a process of its own with the same threads."""

import multiprocessing
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from typing import Any

import psutil

import outlive
from benchmarks.cases import paper_program, reference_returns
from benchmarks.study import THREE_CASES
from outlive.core.machine import limit_threads
from outlive.qp.program import Program

SPENDING = 50_000
#: Stopping rules for an objective error near 1e-6: looser than in the workflow, which must prove it.
OPTIONS: dict[str, dict[str, Any]] = {
    "clarabel": {"tol_gap_abs": 1e-7, "tol_gap_rel": 1e-7, "tol_feas": 1e-9},
    "piqp": {"eps_abs": 1e-7, "eps_rel": 1e-9, "eps_duality_gap_abs": 1e-7, "eps_duality_gap_rel": 1e-7},
    "scs": {"eps_abs": 1e-7, "eps_rel": 1e-7},
    "ecos": {"abstol": 1e-7, "reltol": 1e-7, "feastol": 1e-8},
}


def _solve(solver: str, program: Program, threads: int, pipe: Connection) -> None:
    from outlive.core.errors import SolveError
    from outlive.qp.check import check

    if solver == "structured":
        from outlive.qp.screening import solve_structured

        solve_structured(paper_program(reference_returns(60)[:, :3], SPENDING), 1e-3, 50)  # loads the code
        pipe.send(None)
        answer = solve_structured(program, 2e-7, 300)
    else:
        from outlive.qp.statement import solve_general

        options = OPTIONS[solver] | ({"max_threads": threads} if solver == "clarabel" else {})
        pipe.send(None)
        try:
            answer = solve_general(program, solver, 2e-7, options)
        except SolveError:
            return
    evidence = check(program, answer)
    found = {"status": answer.status, "iterations": answer.iterations}
    pipe.send(found | {"objective": evidence.objective, "lower_bound": evidence.lower_bound})


def timed(solver: str, program: Program, cap: float, threads: int = 1) -> dict[str, Any]:
    """One solve. The time runs from the arrays to the checked answer, and leaves out imports."""
    limit_threads(threads)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_solve, args=(solver, program, threads, theirs))
    child.start()
    theirs.close()
    ours.recv()
    start, peak, process = time.perf_counter(), 0, psutil.Process(child.pid)
    while not ours.poll(0.05 if solver != "structured" else 0.01) and time.perf_counter() - start < cap:
        peak = max(peak, process.memory_info().rss)
    row = {"solver": solver, "seconds": round(time.perf_counter() - start, 2)}
    try:
        row |= ours.recv() if ours.poll() else {"status": f"capped at {cap:.0f} s"}
    except EOFError:
        row["status"] = "failed"
    child.kill()
    child.join()
    return row | {"peak_mb": round(peak / 1e6)}


def _beside(
    program: Program, general: list[str], cap_factor: float, threads: int
) -> Iterator[dict[str, Any]]:
    """A general solver gets `cap_factor` times the structured one's time, and at least 30 s.

    A shared machine's speed drifts, so the structured solver runs before and after each of the
    others, and the ratio is to the mean of those two runs.
    """
    ours = [timed("structured", program, 3600, threads)]
    bound = ours[0]["lower_bound"]
    rows = []
    for solver in general:
        row = timed(solver, program, max(30, cap_factor * ours[-1]["seconds"]), threads)
        ours.append(timed("structured", program, 3600, threads))
        ratio = 2 * row["seconds"] / (ours[-1]["seconds"] + ours[-2]["seconds"])
        rows.append(row | {"ratio": round(ratio, 1)})
    for row in (sorted(ours, key=lambda row: row["seconds"])[len(ours) // 2], *rows):
        if "objective" in row:
            row["error"] = f"{abs(row.pop('objective') - bound) / max(abs(bound), program.savings):.1e}"
        yield {key: value for key, value in row.items() if key != "lower_bound"}


def compare(
    sizes: list[int], general: list[str], cap_factor: float, threads: int
) -> Iterator[dict[str, Any]]:
    """On the reference scenarios."""
    for scenarios in sizes:
        program = paper_program(reference_returns(scenarios), SPENDING)
        for row in _beside(program, general, cap_factor, threads):
            yield {"scenarios": scenarios} | row


def clarabel(threads: int) -> Iterator[dict[str, Any]]:
    """On three of the study's own 38 programs."""
    for spending, outlook in THREE_CASES:
        program = paper_program(outlive.paths("train", outlook).returns, spending)
        for row in _beside(program, ["clarabel"], 1000, threads):
            yield {"outlook": outlook, "spending": spending} | row
