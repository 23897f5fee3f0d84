"""From files and overrides to validated settings, with errors that name the file and the line."""

import filecmp
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from outlive.core.errors import InputError
from outlive.inputs.documents import Document, Key, read_document
from outlive.inputs.validation import merged, place, validated
from outlive.study.settings import Settings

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
                        f"{place((*key, name), [document])}: '{value}' is both beside this file and in the "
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
