"""The commented config.yaml, written from the schema so that the two cannot drift apart."""

import textwrap
from typing import Any

import yaml
from pydantic import BaseModel

from outlive.study.settings import Study

HEADER = """\
# The settings of the study, all at their defaults. Edit them here, or name only those that
# differ in another file and pass it with --configfile. docs/configuration.md has the rules.
"""
FIRST = (
    "file",
    "years",
    "train",
    "test",
    "validation",
    "method",
    "policies",
    "spending",
    "folds",
    "block_years",
)


def _flow(value: Any, indent: int = 2) -> str:
    text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=10**6).strip()[1:-1]
    return "\n".join(textwrap.wrap(text, 100, subsequent_indent=" " * indent, break_on_hyphens=False))


def _comment(text: str | None, indent: str = "") -> list[str]:
    return textwrap.wrap(text or "", 100, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def config_text() -> str:
    lines = [HEADER.rstrip()]
    for name, field in Study.model_fields.items():
        lines += ["", *_comment(field.description)]
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            lines.append(f"{name}:")
            inner = field.annotation.model_fields
            for key in sorted(inner, key=lambda key: FIRST.index(key) if key in FIRST else len(FIRST)):
                default, remark = inner[key].default, inner[key].description
                line = (
                    f"  {key}: {_flow(default.model_dump() if isinstance(default, BaseModel) else default)}"
                )
                beside = f"{line:<27} # {remark}" if remark else line
                lines += [beside] if len(beside) <= 110 else [*_comment(remark, "  "), line]
        elif isinstance(field.default, list) and any(isinstance(item, dict) for item in field.default):
            lines.append(f"{name}:")
            for item in field.default:
                lines += [f"  {' ' if k else '-'} {key}: {_flow(item[key], 6)}" for k, key in enumerate(item)]
        else:
            lines.append(f"{name}: {_flow(field.default)}")
    return "\n".join(lines) + "\n"
