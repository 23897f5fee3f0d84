"""A refusal about a file's layout shows the sheet, and proposes a command only if that has read the file."""

import shlex
from collections.abc import Callable
from typing import Any

from outlive.core.errors import InputError
from outlive.core.numbers import is_missing
from outlive.inputs.layout import preview
from outlive.inputs.options import TableSource
from outlive.inputs.tables import LayoutError, Table

MOST_TRIES = 6
Guess = Callable[[Table], dict[str, int]]  #: the likeliest columns, by the names that `columns` gives them


def refusal(
    error: LayoutError, source: TableSource, kind: str, read: Callable[[Any], object], guess: Guess
) -> InputError:
    """`read` must make every check that `outlive check --as kind` does, and raise if one fails."""
    table = error.table
    rows, wanted = table.above[-4:] + table.rows[:3], [*guess(table).values(), *error.at]
    if table.across:
        rows, wanted = [row for row in table.sheet.rows if row.line >= table.across[0]][:4], []
    lines = [f"{str(error).rstrip('.')}.", preview(table.sheet, rows, wanted)]
    if found := _readable(error, source, read, guess):
        lines += [
            "This command reads it. Check that its places are those that you mean, and give the same options"
            " in your config or household file.",
            f"  {_command(found, kind)}",
        ]
    return InputError("\n".join(lines))


def _readable(
    error: LayoutError, source: TableSource, read: Callable[[Any], object], guess: Guess
) -> TableSource | None:
    """Change one thing after another: what the error asks for, the columns, and the rows that they fill."""
    chosen = getattr(source, "columns", None)
    for _ in range(MOST_TRIES):
        table, steps = error.table, [error.options]
        if (likely := guess(table)) and not (error.options and chosen):
            steps.append({"columns": {name: table.place(k) for name, k in likely.items()}})
            if not getattr(source, "rows", None):
                used = likely.values()
                filled = [row for row in table.rows if not any(is_missing(table.cell(row, k)) for k in used)]
                steps.append({"table": None, "range": table.span(filled)})
        if not (step := next((one for one in steps if vars(source) | one != vars(source)), None)):
            return None
        try:
            read(source := source.model_copy(update=step))
            return source
        except InputError as failure:
            error = failure if isinstance(failure, LayoutError) else error
    return None


def _command(source: TableSource, kind: str) -> str:
    words = ["outlive", "check", source.file, "--as", kind]
    for name, value in source.model_dump(exclude={"file"}).items():
        value = "-".join(map(str, value)) if isinstance(value, tuple) else value
        values = [f"{key}={one}" for key, one in value.items()] if isinstance(value, dict) else [str(value)]
        words += [f"--{name.replace('_', '-')}", *([] if value is True else values)] if value else []
    return shlex.join(words)
