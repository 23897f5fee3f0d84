"""How a rule calls a step, and how a change in the step's code reruns it."""

import functools
import hashlib
import json
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from outlive.core.locations import PACKAGE, ROOT

#: Settings go through a pipe: they stay text, and a sweep's thousands of paths fit no argument list.
RUN_STEP = (
    "printf '%s\\n' {params.step:q} {params.files:q} | {params.python} -m outlive.steps {log:q} {threads}"
)
_IMPORT = re.compile(r"^\s*from (outlive[\w.]*) import (\([^)]*\)|.*)", re.M)


def _source(module: str) -> Path | None:
    base = PACKAGE.parent.joinpath(*module.split("."))
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


@functools.cache
def _imports(path: Path) -> set[Path]:
    names = [
        name
        for package, listed in _IMPORT.findall(path.read_text(encoding="utf-8"))
        for name in (package, *(f"{package}.{word}" for word in re.findall(r"\w+", listed)))
    ]
    templates = set((PACKAGE / "pages" / "templates").glob("*.html")) if path.name == "render.py" else set()
    return {source for name in names if (source := _source(name))} | templates


@functools.cache
def code_files(*modules: str) -> frozenset[Path]:
    """These modules and all of outlive that they import. Snakemake does not follow imports itself."""
    found, pending = set(), [source for module in modules if (source := _source(f"outlive.{module}"))]
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += _imports(path) if path.suffix == ".py" else ()
    return frozenset(found)


@functools.cache
def code_hash(*modules: str) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(code_files(*modules)))).hexdigest()[
        :16
    ]


def step(name: str, settings: dict[str, Any], *modules: str) -> str:
    """What Snakemake watches: the step, the hash of its code and of `modules`, and its settings."""
    code = code_hash(f"steps.{name.partition('.')[0]}", *modules)
    return json.dumps({"name": name, "code": code, "settings": settings})


# Snakemake does not watch a parameter that is a function of `input` or `threads`.


def files(wildcards: Any, input: Any, output: Any) -> str:
    inputs = {name: [paths] if isinstance(paths, str) else list(paths) for name, paths in input.items()}
    label = ", ".join(f"{name} {value}" for name, value in wildcards.items()) or Path(output[0]).name
    return json.dumps({"label": label, "inputs": inputs, "outputs": list(output)})


def python(wildcards: Any, threads: int) -> str:
    """This interpreter, on the copy of outlive that lies beside the Snakefile."""
    checkout = f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} " if PACKAGE.is_relative_to(ROOT) else ""
    return f"{checkout}{shlex.quote(sys.executable)} -P"


def growing(amount: Callable[[Any], float] | float) -> Callable[[Any, int], int]:
    """A resource that doubles with each retry."""

    def resource(wildcards: Any, attempt: int) -> int:
        return int((amount(wildcards) if callable(amount) else amount) * 2 ** (attempt - 1))

    return resource
