"""Users' own policies: how a config names one, and how its code is found and loaded.

Validating a config runs none of that code. Only `OwnPolicy.load` does.
"""

import contextlib
import functools
import importlib.util
import re
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from outlive.core.code import imports_of, source_of
from outlive.core.errors import PolicyError
from outlive.core.names import suggestion
from outlive.core.policy import Policy
from outlive.core.values import Text, as_spelt, lower
from outlive.inputs.options import InputFile
from outlive.policies.kinds import KINDS
from outlive.policies.settings import FitSettings
from outlive.store.provenance import file_digest
from outlive.study.interface import own_code, require_interface


def _own_name(name: str) -> str:
    if name in KINDS:
        raise ValueError(f"'{name}' is a built-in policy. Give yours another name")
    if not re.fullmatch("[a-z][a-z0-9_-]{0,39}", name):
        raise ValueError(
            "the name is also a folder's. Use up to 40 of a–z, 0–9, _ and -, with a letter first"
        )
    return name


OwnName = Annotated[Text, BeforeValidator(lower), AfterValidator(_own_name)]


class OwnPolicy(FitSettings):
    file: InputFile | None = Field(None, description="a Python file")
    module: Text | None = Field(None, description="or an importable module, as in my_package.policies")
    class_name: Text | None = Field(None, description="which policy, if the code defines several")
    settings: Annotated[dict[str, Any], BeforeValidator(as_spelt)] = Field(
        {}, description="the keywords of its `fit`"
    )

    @model_validator(mode="after")
    def _names_its_code(self) -> Self:
        if bool(self.file) == bool(self.module):
            raise ValueError("its code must be named once. Give either `file` or `module`")
        if self.module and not all(part.isidentifier() for part in self.module.split(".")):
            raise ValueError(f"'{self.module}' is not the name of a module. Give a path as `file`")
        return self

    def _source(self) -> tuple[Path, Path]:
        """Return the policy's file, and the folder from which its own modules are imported."""
        if self.file:
            return Path(self.file), Path(self.file).parent
        assert self.module
        top, roots = self.module.partition(".")[0], [Path()]
        if spec := PathFinder.find_spec(top) or importlib.util.find_spec(top):
            roots += [Path(place).parent for place in spec.submodule_search_locations or [spec.origin or ""]]
        for root in roots:
            if path := source_of(self.module, root):
                return path, root
        raise PolicyError(
            f"own_policies: there is no module '{self.module}' in the working folder or among the installed"
            " packages. Install it, or give its path as `file`"
        )

    def files(self) -> list[str]:
        """Return all that its results depend on: its code, what that imports, and any setting `file`.

        Other installed packages are left out.
        """
        first, root = self._source()
        installed = root.name in ("site-packages", "dist-packages")
        own_package = f"{(self.module or first.stem).partition('.')[0]}."
        found: set[Path] = {first}
        pending = [first]
        names = {self.module} if self.module else set()
        while pending:
            with contextlib.suppress(OSError, SyntaxError, ValueError):  # Loading it will say more.
                names |= imports_of(pending.pop(), root)
            packages = {name[: dot.start()] for name in names for dot in re.finditer(r"\.|$", name)}
            followed = (name for name in packages if not installed or f"{name}.".startswith(own_package))
            new = {path for name in followed if name and (path := source_of(name, root))} - found
            found |= new
            pending += new
        return [*sorted(map(str, found)), *_named_files(self.settings)]

    def load(self) -> type[Policy]:
        """Run the code, and return its policy's class."""
        path, root = self._source()
        if (folder := str(root.absolute())) not in sys.path:
            sys.path.insert(0, folder)
        with own_code(str(path)):
            module = importlib.import_module(self.module) if self.module else _run(path, file_digest(path))
        classes = {
            name: value
            for name, value in vars(module).items()
            if isinstance(value, type) and issubclass(value, Policy) and value is not Policy
        }
        defined = [name for name, value in classes.items() if value.__module__ == module.__name__] or [
            *classes
        ]
        if not classes:
            raise PolicyError(f"{path} has no policy. Define a subclass of outlive.Policy in it")
        if self.class_name and self.class_name not in classes:
            raise PolicyError(
                f"{path} has no policy {self.class_name}. {suggestion(self.class_name, classes)}"
            )
        if not self.class_name and len(defined) > 1:
            raise PolicyError(f"{path} has the policies {', '.join(defined)}. Choose one with `class_name`")
        require_interface(chosen := classes[self.class_name or defined[0]], str(path))
        return chosen


def _named_files(settings: Any) -> Iterator[str]:
    for key, value in settings.items() if isinstance(settings, dict) else enumerate(settings):
        if key == "file" and isinstance(value, str):
            yield value
        elif isinstance(value, dict | list):
            yield from _named_files(value)


@functools.cache
def _run(path: Path, digest: str | None) -> ModuleType:
    """Run a file once for each content that it has, so that a notebook sees its edits."""
    loader = SourceFileLoader(f"outlive_own_{digest}", str(path.absolute()))
    module = sys.modules[loader.name] = ModuleType(loader.name)
    module.__file__ = loader.path
    try:
        source = loader.get_data(loader.path)
    except OSError as error:
        raise PolicyError(f"{path} cannot be read ({error.strerror}). Name a Python file") from None
    exec(loader.source_to_code(source, loader.path), vars(module))
    return module
