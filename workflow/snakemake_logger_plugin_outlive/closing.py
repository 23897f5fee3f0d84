"""What a run says when it ends."""

import json
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

RESUME = "Finished results are kept: run the same command again to resume."
MOST_CAUSES = 20


def say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def log_lines(logs: list[str], start: str) -> Iterator[str]:
    for log in filter(Path.is_file, map(Path, logs)):
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        yield from (line for line in lines if line.startswith(start))


def _causes(logs: list[str]) -> Iterator[str]:
    """Yield the error that ends each log. Of the jobs with the same traceback, the first speaks for all."""
    seen = set()
    for log in filter(Path.is_file, map(Path, logs)):
        _, start, cause = log.read_text(encoding="utf-8", errors="replace").partition("\nerror: ")
        traceback = cause.partition("\n")[2]
        if start and not (traceback and traceback in seen):
            seen.add(traceback)
            yield f"error: {cause.rstrip()}"


def say_failure(logs: list[str], snakemakes_errors: list[str]) -> None:
    """Repeat each failed job's cause, which only its log has."""
    causes = list(dict.fromkeys(_causes(logs)))
    if len(causes) > MOST_CAUSES:
        causes[MOST_CAUSES:] = [f"… and {len(causes) - MOST_CAUSES} more, in the results' logs"]
    if snakemakes_errors and not causes:
        causes = [*snakemakes_errors[-MOST_CAUSES:], "Add --snakemake-output to see more."]
    say("", *causes, f"The run did not finish. {RESUME}")


def _some(names: list[str]) -> str:
    first = ", ".join(sorted(names, key=lambda name: (name.count("/"), name))[:3])
    return f"{first} and {len(names) - 3} more" if len(names) > 3 else first


def _wrapped(text: str) -> str:
    return "\n".join(textwrap.fill(line, 100) for line in text.splitlines())


def show_results(records: list[str]) -> None:
    """Show the findings of the targets that these records are of."""
    stored = [json.loads(path.read_bytes()) for path in map(Path, records) if path.exists()]
    if not stored:
        return
    folder = Path(stored[0]["settings"]["results"]).expanduser()
    asked = list(dict.fromkeys(file for record in stored for file in record["targets"]))
    provenance = folder / "provenance.json"
    if provenance.exists() and (others := json.loads(provenance.read_bytes())["other_files"]):
        say(f"note: {folder} also holds {_some(others)}, which other settings may have made")
    if str(page := folder / "report.html") in asked:
        paper, _, policy = (folder / "compare/headline.txt").read_text(encoding="utf-8").partition("\n\n")
        print("", _wrapped(paper), sep="\n")
        if str(folder / "tables/table_01.csv") in asked:
            print(f"The tables are in {folder / 'tables'}, and the figures in {folder / 'figures'}.")
        print("", _wrapped(policy), "", f"The report: {page}", sep="\n")
    elif asked:
        for headline in (path for path in map(Path, asked) if path.name == "headline.txt"):
            print("", _wrapped(headline.read_text(encoding="utf-8")), "", sep="\n")
        print(f"The results: {_some(asked)}")
