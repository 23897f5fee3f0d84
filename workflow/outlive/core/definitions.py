"""The code that a name stands for: the functions, classes and constants that it can reach, however deep.

Results of the workflow and compiled kernels are both kept for as long as that code stays the same.
"""

import ast
import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from outlive.core.code import source_of
from outlive.core.locations import PACKAGE

#: Statements that define no name, and so run whenever their module is imported, are filed under this one.
ON_IMPORT = "<on import>"


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)


class _WithoutRemarks(_WithoutDocstrings):
    """The types in a function's signature cannot change a result either."""

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)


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
    """Yield the names that the node reads, each with its attributes, as in parquet.load_paths."""
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        yield ".".join([node.id, *attributes])
    else:
        for child in ast.iter_child_nodes(node):
            yield from _dotted_names(child)


def _has_no_effect(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):
        return ast.unparse(statement.test) == "TYPE_CHECKING"
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


class Module:
    """The statements of one file, by the names that they define.

    `for_compiler` counts the types in signatures, since machine code holds the layout of the tuples that they
    name. It leaves out what other modules do as they are imported.
    """

    def __init__(self, name: str, path: Path, for_compiler: bool) -> None:
        self.name = name
        self.path = path
        self.for_compiler = for_compiler
        self.package = name.split(".") if path.name == "__init__.py" else name.split(".")[:-1]
        self.statements: dict[str, list[ast.stmt]] = defaultdict(list)
        self.imported: list[tuple[str, str]] = []
        for statement in ast.parse(path.read_bytes()).body:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                self.imported += _imports(statement, self.package)
            elif not _has_no_effect(statement):
                for bound in _names_bound(statement):
                    self.statements[bound].append(statement)
        self.imported += self._imported_within(self.statements.get(ON_IMPORT, []))
        self.definition = functools.cache(self._definition)

    def _imported_within(self, statements: list[ast.stmt]) -> list[tuple[str, str]]:
        return [one for part in statements for node in ast.walk(part) for one in _imports(node, self.package)]

    def _definition(self, name: str) -> tuple[str, set[str]]:
        """Return a definition's text, and the full names of all that it needs.

        The text includes the templates beside the module, if this is what finds them.
        """
        plain = _WithoutDocstrings() if self.for_compiler else _WithoutRemarks()
        statements = [plain.visit(statement) for statement in self.statements.get(name, [])]
        imported = self.imported + self._imported_within(statements)
        needed = {f"{self.name}.{ON_IMPORT}", *(target for alias, target in imported if alias == name)}
        for dotted in {one for statement in statements for one in _dotted_names(statement)}:
            first, dot, rest = dotted.partition(".")
            needed.update(f"{target}{dot}{rest}" for alias, target in imported if alias == first)
            if first in self.statements:
                needed.add(f"{self.name}.{first}")
        if name == ON_IMPORT and not self.for_compiler:
            others = (_locate(target, False)[0] for _, target in self.imported)
            needed.update(f"{other.name}.{ON_IMPORT}" for other in others if other)
        text = "".join(map(ast.dump, statements))
        if "Constant(value='templates')" in text:
            text += repr([path.read_bytes() for path in sorted(self.path.parent.glob("templates/*.*"))])
        return text, needed


@functools.cache
def _module(name: str, for_compiler: bool) -> Module | None:
    path = source_of(name, PACKAGE.parent) if name.partition(".")[0] == PACKAGE.name else None
    return Module(name, path, for_compiler) if path else None


def _locate(dotted: str, for_compiler: bool) -> tuple[Module | None, str]:
    """Split a dotted name into a module of ours and a name in it, which is empty for the module itself."""
    name = ""
    while dotted and not _module(dotted, for_compiler):
        dotted, _, name = dotted.rpartition(".")
    return _module(dotted, for_compiler), name


def reached(names: Iterable[str], for_compiler: bool = False, but: str = "") -> dict[str, str]:
    """Return the text of every definition that these full names reach. Other packages' names have none."""
    ours: dict[str, str] = {}
    others: dict[str, str] = {}
    pending = list(names)
    while pending:
        module, name = _locate(dotted := pending.pop(), for_compiler)
        if not module:
            others[dotted] = ""
        elif not name:
            pending += [f"{module.name}.{each}" for each in module.statements]
        elif (full := f"{module.name}.{name}") not in ours and full != but:
            ours[full], needed = module.definition(name)
            pending += needed
    return others | {name: text for name, text in ours.items() if text}
