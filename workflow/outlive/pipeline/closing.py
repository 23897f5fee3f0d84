"""What a run says when it ends."""

import sys
import textwrap
from pathlib import Path

from outlive.pipeline.layout import Layout
from outlive.pipeline.progress import log_lines

RESUME = "Finished results are kept: run the same command again to resume."
MOST_CAUSES = 20


def say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr, flush=True)


def some(names: list[str]) -> str:
    first = ", ".join(sorted(names, key=lambda name: (name.count("/"), name))[:3])
    return f"{first} and {len(names) - 3} more" if len(names) > 3 else first


def say_others(folder: Path, others: list[str]) -> None:
    if others:
        say(f"note: {folder} also holds {some(others)}, which other settings may have made")


def say_failure(logs: list[Path], started: float, otherwise: list[str]) -> None:
    """Repeat each failed job's cause, which has scrolled away or was printed on another machine."""
    fresh = [log for log in logs if log.exists() and log.stat().st_mtime >= started - 1]
    causes = [line for log in fresh for line in log_lines(log, "error: ")] or otherwise
    if len(causes) > MOST_CAUSES:
        causes[MOST_CAUSES:] = [f"… and {len(causes) - MOST_CAUSES} more, in the results' logs"]
    say("", *causes, f"The run did not finish. {RESUME}")


def _wrapped(text: str) -> str:
    return "\n".join(textwrap.fill(line, 100) for line in text.splitlines())


def show_results(layout: Layout, asked: list[str]) -> None:
    """`asked` are the targets' files that are up to date."""
    page, headline = layout.path("report.html"), Path(layout.path("compare", "headline.txt"))
    if page in asked and headline.exists():
        paper, _, policy = headline.read_text(encoding="utf-8").partition("\n\n")
        print("", _wrapped(paper), sep="\n")
        if set(layout.paper) <= set(asked):
            print(f"The tables are in {layout.path('tables')}, and the figures in {layout.path('figures')}.")
        print("", _wrapped(policy), "", f"The report: {page}", sep="\n")
    elif asked:
        if (held_out := layout.path("holdout", "headline.txt")) in asked:
            print("", _wrapped(Path(held_out).read_text(encoding="utf-8")), "", sep="\n")
        print(f"The results: {some(asked)}")
