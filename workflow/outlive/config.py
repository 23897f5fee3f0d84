"""From files and overrides to validated settings, with errors that name the file and the line."""

import filecmp
import os
import typing
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from outlive.core.errors import InputError
from outlive.inputs.documents import Document, Key, read_document
from outlive.inputs.text import suggestion
from outlive.study.settings import Settings

Model = TypeVar("Model", bound=BaseModel)
#: The keys that a household file may have beside `households`.
SHARED_KEYS = ("version", "results", "seed", "history", "mortality")


def load_settings(files: Iterable[Path | str] = (), overrides: Mapping[str, Any] | None = None) -> Settings:
    """The defaults, then each file, then `overrides`. Each changes only the keys it names."""
    documents = [read_config(Path(file)) for file in files]
    if overrides:
        documents.append(_with_households(Document(Path("the settings given"), dict(overrides))))
    return settings_of(documents)


def settings_of(documents: list[Document]) -> Settings:
    content: dict[str, Any] = {}
    for document in documents:
        content = merged(content, document.content)
    return validated(Settings, content, documents)


def read_config(path: Path) -> Document:
    document = read_document(path)
    _find_files_beside(document.content, (), document)
    return _with_households(document)


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both else value
    return result


def _find_files_beside(node: Any, key: Key, document: Document) -> None:
    """The first step of the path rule: an input is looked for beside the file that names it."""
    for name, value in list(
        node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    ):
        if name in ("history", "mortality") and isinstance(value, str):
            value = node[name] = {"file": value}
        last = next((part for part in reversed((*key, name)) if isinstance(part, str)), "")
        if not isinstance(value, str):
            _find_files_beside(value, (*key, name), document)
        elif last.rpartition(".")[2] == "file" and "columns" not in key:
            beside = document.path.parent / value
            if os.path.isfile(beside):  # noqa: PTH113 - Path.is_file raises on an impossible name
                if Path(value).is_file() and not filecmp.cmp(beside, value, shallow=False):
                    raise InputError(
                        f"{_place((*key, name), [document])}: '{value}' is both beside this file and in the "
                        "working folder, and the two differ. Give its full path"
                    )
                node[name] = str(beside)


def _with_households(document: Document) -> Document:
    """One household may stand without `households:`. Those of a file share its history and mortality."""
    content, lines = dict(document.content), dict(document.lines)
    if "households" not in content and {"people", "savings"} & set(content):
        shared = {key: content.pop(key) for key in SHARED_KEYS if key in content}
        lines |= {("households", 0, *key): line for key, line in lines.items()}
        content = shared | {"households": [content]}
    if isinstance(content.get("households"), dict):
        content["households"] = [content["households"]]
    if isinstance(content.get("households"), list):
        shared = {key: content[key] for key in ("history", "mortality") if key in content}
        content["households"] = [
            shared | one if isinstance(one, dict) else one for one in content["households"]
        ]
    return Document(document.path, content, lines)


def validated(model: type[Model], content: Mapping[str, Any], documents: list[Document]) -> Model:
    try:
        return model.model_validate(content)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one; and of a union's errors, the deepest says most.
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        error: Any = errors[0]
        if "shift" in error["loc"] and isinstance(error["input"], dict):
            error = errors[min(1, len(errors) - 1)]
        key = error["loc"]
        if error["type"] != "extra_forbidden":  # pydantic adds the branch of a union, such as dict[str,…]
            key = tuple(part for part in key if "[" not in str(part))
        raise InputError(f"{_place(key, documents)}: {_explained(model, key, error)}") from None


def _place(key: Key, documents: list[Document]) -> str:
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")
    for length in range(len(key), 0, -1):
        for document in reversed(documents):
            if _holds(document.content, key[:length]):
                line = next(
                    (document.lines[key[:k]] for k in range(length, 0, -1) if key[:k] in document.lines), 0
                )
                return f"{document.path}{f', line {line}' if line else ''}, {name}"
    return ", ".join(filter(None, [str(documents[-1].path) if documents else "", name]))


def _holds(node: Any, key: Key) -> bool:
    for part in key:
        if not (
            part in node if isinstance(node, dict) else isinstance(node, list) and part in range(len(node))
        ):
            return False
        node = node[part]
    return True


def _models(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in typing.get_args(annotation) for model in _models(argument)]


def _keys_under(model: type[BaseModel]) -> list[str]:
    """Dotted keys one level down."""
    fields = {name: field for name, field in model.model_fields.items() if not field.exclude}
    return [
        f"{name}.{key}"
        for name, field in fields.items()
        for inner in _models(field.annotation)
        for key in inner.model_fields
    ]


def _explained(model: type[BaseModel], key: Key, error: Any) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        for part in key[:-1]:
            model = model if isinstance(part, int) else _models(model.model_fields[part].annotation)[0]
        deeper = [dotted for dotted in _keys_under(model) if dotted.partition(".")[2] == key[-1]]
        hint = f"Did you mean '{deeper[0]}'?" if deeper else suggestion(str(key[-1]), model.model_fields)
        return f"there is no such key. {hint}"
    if kind == "missing":
        return "this is required. Add it"
    if kind == "value_error":
        return str(context["error"])
    if key == ("version",):
        return f"this outlive reads version 1, not {error['input']}. Upgrade outlive"
    if kind in ("model_type", "dict_type"):
        return (
            f"expected keys with values, as in {{key: value}}, and found {str(error['input'])[:40]!r}."
            " Correct it"
        )
    wanted = (
        error["msg"]
        .replace("Input should", "it should")
        .replace(" after validation", "")
        .replace("Tuple", "List")
    )
    return f"{str(error['input'])[:60]!r} will not do: {wanted[0].lower()}{wanted[1:]}. Correct it"
