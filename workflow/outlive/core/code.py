"""The files of modules, and the imports in them."""

import ast
import functools
import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from outlive.core.locations import PACKAGE


def source_of(module: str, root: Path = PACKAGE.parent) -> Path | None:
    base = root.joinpath(*module.split("."))
    return next((path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None)


def _imported(node: ast.AST, package: list[str]) -> Iterator[str]:
    """Every name that may be a module, at any depth but under `if TYPE_CHECKING`."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        above = package[: len(package) + 1 - node.level] if node.level else []
        module = ".".join(filter(None, [*above, node.module]))
        yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
    elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
        yield from (name for child in node.orelse for name in _imported(child, package))
    elif not isinstance(node, ast.expr):
        yield from (name for child in ast.iter_child_nodes(node) for name in _imported(child, package))


@functools.cache
def imports_of(path: Path, root: Path = PACKAGE.parent) -> set[str]:
    package = list(path.parent.relative_to(root).parts)
    return set(_imported(ast.parse(path.read_bytes()), package))


def code_digest(files: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for name in files:
        digest.update(name.encode() + hashlib.sha256((PACKAGE / name).read_bytes()).digest())
    return digest.hexdigest()
