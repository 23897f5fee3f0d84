"""YAML files, read strictly: every value stays text for the schema to judge, and keeps its line."""

import logging
import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from outlive.core import limits
from outlive.core.errors import InputError, Key
from outlive.inputs.text import decode, read_bytes

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Document:
    path: Path
    content: dict[str, Any] = field(default_factory=dict)
    lines: dict[Key, int] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  #: What had to be guessed to read the text.


def read_document(path: Path) -> Document:
    document = document_of(read_bytes(path, limits.YAML_BYTES), path)
    for remark in document.remarks:
        log.warning("warning: %s", remark)
    return document


def document_of(saved: bytes, path: Path) -> Document:
    """`path` is only for messages."""
    document = Document(path)
    text = decode(saved, path, None, document.remarks).replace("\u00a0", " ")
    text = re.sub(r"(?m)^```\w*$", "", text)  # as copied from a README
    content = parse_yaml(text, document)
    if content is not None and not isinstance(content, dict):
        raise InputError(
            f"{path}, line 1: expected settings. Write each as `key: value`, with a space after the colon"
        )
    document.content.update(content or {})
    return document


def parse_yaml(text: str, document: Document) -> Any:
    """The value in the text. Its lines are noted in `document`, whose path messages name."""
    path = document.path
    try:
        depth = 0
        for event in yaml.parse(text, yaml.SafeLoader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.YAML_DEPTH:
                raise _too_large(path)
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML "
            f"({getattr(error, 'problem', None) or 'a control character'}). Indent with spaces, not tabs; "
            "close brackets and quotes; and quote text that holds ': ' or starts with a sign"
        ) from None
    return _convert(root, (), document) if root else None


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} nests deeper than {limits.YAML_DEPTH} levels or has more than {limits.YAML_VALUES:,} values."
        " Simplify it, or split it"
    )


def _convert(node: yaml.Node, key: Key, document: Document) -> Any:
    document.lines.setdefault(key, node.start_mark.line + 1)
    if len(key) > limits.YAML_DEPTH or len(document.lines) > limits.YAML_VALUES:
        raise _too_large(document.path)
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    children = (
        node.value if isinstance(node, yaml.SequenceNode) else [part for pair in node.value for part in pair]
    )
    if getattr(node, "flow_style", False):
        _refuse_split_numbers(children, document.path)
    if isinstance(node, yaml.SequenceNode):
        return [_convert(item, (*key, k), document) for k, item in enumerate(node.value)]
    own: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for name_node, value in node.value:
        line = name_node.start_mark.line + 1
        if not isinstance(name_node, yaml.ScalarNode):
            raise InputError(f"{document.path}, line {line}: a key must be a plain name. Quote it")
        name = name_node.value
        if name in own:
            first = document.lines[(*key, name)]
            raise InputError(
                f"{document.path}, line {line}: '{name}' is set twice (also on line {first}). Keep one"
            )
        document.lines[(*key, name)] = line
        converted = _convert(value, (*key, name), document)
        parents = converted if isinstance(converted, list) else [converted]
        if name == "<<" and all(isinstance(parent, dict) for parent in parents):
            for parent in parents:
                inherited = parent | inherited
        else:
            own[name] = converted
    return inherited | own


def _refuse_split_numbers(nodes: list[yaml.Node], path: Path) -> None:
    """Inside [ ] and { } a comma ends a value, so [50,000] would be 50 and 0."""
    for before, after in pairwise(nodes):
        if not (isinstance(before, yaml.ScalarNode) and isinstance(after, yaml.ScalarNode)):
            continue
        touching = after.start_mark.index == before.end_mark.index + 1 and not before.style
        if (
            touching
            and re.fullmatch(r"[$-]*[0-9]{1,3}", before.value)
            and re.fullmatch(r"[0-9]{3}(\.[0-9]+)?|[0-9]+%", after.value)
        ):
            raise InputError(
                f"{path}, line {after.start_mark.line + 1}: inside brackets, {before.value},{after.value} is"
                " two values. Quote it or drop the comma; or, if two are meant, put a space after the comma"
            )
