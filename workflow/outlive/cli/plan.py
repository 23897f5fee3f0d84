"""outlive plan: plan each household of a file, or one given by flags."""

import os
import sys
import textwrap
from argparse import Namespace
from pathlib import Path
from typing import Any

from outlive.core.errors import InputError, OutliveError
from outlive.core.machine import limit_threads


def _settings(arguments: Namespace) -> Any:
    from outlive.config import SHARED_KEYS, read_config, settings_of
    from outlive.core.names import suggestion
    from outlive.inputs.documents import Document

    flags = arguments.age, arguments.sex, arguments.savings, arguments.spending
    if arguments.file and any(flags):
        raise InputError("give a household file or --age, --sex, --savings and --spending, not both")
    if arguments.file:
        document = read_config(Path(arguments.file))
        for key in (key for key in document.content if key not in (*SHARED_KEYS, "households")):
            raise InputError(
                f"{document.path}, line {document.lines.get((key,), 1)}: '{key}' is no key of a household"
                " file at this level. " + suggestion(key, (*SHARED_KEYS, "households"))
            )
        if not document.content.get("households"):
            raise InputError(f"{document.path} lists no households. `outlive init` writes an example")
        return settings_of([document])
    if not all(flags) or len(arguments.age) != len(arguments.sex):
        raise InputError(
            "give a household file, or all four flags with a sex for each age, as in: "
            "outlive plan --age 65 --sex female --savings 800k --spending 40k"
        )
    people = [{"age": age, "sex": sex} for age, sex in zip(arguments.age, arguments.sex, strict=True)]
    household = {"people": people, "savings": arguments.savings, "spending": arguments.spending}
    return settings_of([Document(Path("the command line"), {"households": [household]})])


def main(arguments: Namespace) -> int:
    limit_threads(1)
    from outlive.core.names import folder_name
    from outlive.steps.plan import prepare, write_plan

    settings = _settings(arguments)
    out = Path(arguments.out) if arguments.out else Path(settings.results) / "plans"
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = max(arguments.cores or min(available, 8), 1)
    failed = 0
    for household in settings.households:
        try:
            answer = write_plan(
                *prepare(household), settings.seed, out / folder_name(household.name), threads
            )
        except OutliveError as error:  # one household's fault does not cost the others
            print(f"error: {arguments.file or 'the command line'}, {error}", file=sys.stderr)
            failed += 1
            continue
        *sentences, path = answer.split("\n")
        wrapped = [
            textwrap.fill(line, 100, subsequent_indent="  " * line.startswith("-")) for line in sentences
        ]
        print("", *wrapped, path, "", sep="\n", flush=True)
    return int(failed > 0)
