"""A digest of the code that a script runs. Snakemake by itself notices no change in an imported module.

Starting from the script, we follow names to the functions, classes and constants that define them. So two
jobs may share a module, and a change to one of its functions still remakes only the job that calls it.
"""

import ast
import functools
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from outlive.core.code import source_of
from outlive.core.locations import PACKAGE
from outlive.store.provenance import versions_of

#: Statements that define no name, and so run whenever their module is imported, are filed under this one.
ON_IMPORT = "<on import>"
#: A job depends on its own policy's row of this table, which it names, and not on the other rows.
POLICY_TABLE = "outlive.policies.kinds.KINDS"


class _WithoutRemarks(ast.NodeTransformer):
    """Drop what cannot change a result: docstrings, and the types in functions' signatures."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if ast.unparse(node.test) == "TYPE_CHECKING" else self.generic_visit(node)


def _names_bound(statement: ast.stmt) -> list[str]:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return [name]
        case ast.AnnAssign(target=ast.Name(id=name)) | ast.AugAssign(target=ast.Name(id=name)):
            return [name]
        case ast.Assign(targets=[ast.Name(id=name)]):
            return [name]
        case ast.Assign(targets=[ast.Tuple(elts=parts)]) if all(isinstance(one, ast.Name) for one in parts):
            return [ast.unparse(one) for one in parts]
    return [ON_IMPORT]


def _imports(node: ast.AST, package: list[str]) -> Iterator[tuple[str, str]]:
    """Yield each name that the node imports, with the dotted name that it stands for."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            first = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (first, first)
    elif isinstance(node, ast.ImportFrom):
        above = package[: len(package) + 1 - node.level] if node.level else []
        for alias in node.names:
            yield alias.asname or alias.name, ".".join(filter(None, [*above, node.module, alias.name]))


def _dotted_names(node: ast.AST) -> Iterator[str]:
    """Yield the names that the node mentions, each with its attributes, as in parquet.load_paths."""
    root = node
    while isinstance(root, ast.Attribute):
        root = root.value
    if isinstance(root, ast.Name):
        yield ast.unparse(node)
    else:
        for child in ast.iter_child_nodes(root):
            yield from _dotted_names(child)


class Module:
    """The statements of one file, by the names that they define."""

    def __init__(self, name: str, path: Path) -> None:
        self.name, self.path = name, path
        self.statements: dict[str, list[ast.stmt]] = defaultdict(list)
        self.imported: dict[str, set[str]] = defaultdict(set)
        self.imported_at_once: list[str] = []
        package = name.split(".") if path.name == "__init__.py" else name.split(".")[:-1]
        for statement in _WithoutRemarks().visit(ast.parse(path.read_bytes())).body:
            for node in ast.walk(statement):
                for alias, target in _imports(node, package):
                    self.imported[alias].add(target)
            if isinstance(statement, ast.Import | ast.ImportFrom):
                self.imported_at_once += [target for _, target in _imports(statement, package)]
            else:
                for bound in _names_bound(statement):
                    self.statements[bound].append(statement)

    def uses(self, name: str) -> Iterator[str]:
        """Yield the full names of all that the definition of this name refers to."""
        yield from self.imported.get(name, ())
        for statement in self.statements.get(name, ()):
            for dotted in _dotted_names(statement):
                first, dot, rest = dotted.partition(".")
                yield from (f"{target}{dot}{rest}" for target in self.imported.get(first, ()))
                if first in self.statements:
                    yield f"{self.name}.{first}"

    def text(self, name: str) -> str:
        """Return the definition, and the templates beside the module if it is what finds them."""
        text = "".join(map(ast.dump, self.statements.get(name, ())))
        if "Constant(value='templates')" in text:
            text += repr([path.read_bytes() for path in sorted(self.path.parent.glob("templates/*.*"))])
        return text


@functools.cache
def _module(name: str) -> Module | None:
    path = source_of(name) if name.partition(".")[0] == PACKAGE.name else None
    return Module(name, path) if path else None


def _locate(dotted: str) -> tuple[Module | None, str]:
    """Split a dotted name into a module of ours and a name in it, which is empty for the module itself."""
    name = ""
    while dotted and not _module(dotted):
        dotted, _, name = dotted.rpartition(".")
    return _module(dotted), name


@functools.cache
def _definition(module: Module, name: str) -> tuple[str, set[str]]:
    """Return a definition's text, and the full names of all that it needs."""
    needed = {*module.uses(name), f"{module.name}.{ON_IMPORT}"}
    if name == ON_IMPORT:
        imported = (_locate(target)[0] for target in module.imported_at_once)
        needed.update(f"{other.name}.{ON_IMPORT}" for other in imported if other)
    return module.text(name), needed


def definitions(script: Path, *by_name: str) -> dict[str, str]:
    """Return the text of every definition that the script can reach. Other packages' names have none."""
    main = Module("script", script)
    found = {f"script.{name}": main.text(name) for name in main.statements}
    pending = [*by_name, *(used for name in main.statements for used in main.uses(name))]
    while pending:
        module, name = _locate(dotted := pending.pop())
        if not module:
            found.setdefault(dotted, "")
        elif not name:
            pending += [f"{module.name}.{each}" for each in module.statements]
        elif (full := f"{module.name}.{name}") not in found and full != POLICY_TABLE:
            found[full], needed = _definition(module, name)
            pending += needed
    return {name: text for name, text in found.items() if text or not _locate(name)[0]}


@functools.cache
def script_digest(script: Path, *by_name: str) -> dict[str, str]:
    """Return the digest, with the versions of the numerical and drawing libraries that the code uses.

    `by_name` are the definitions that the script loads by name, which no reading of it can find.
    """
    found = definitions(script, *by_name)
    digest = hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:16]
    return {"outlive": digest} | versions_of({name.partition(".")[0] for name in found} - {PACKAGE.name})
