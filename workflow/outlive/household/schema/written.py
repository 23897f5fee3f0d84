"""Write a household's keys as the text of a household file."""

import re
from typing import Any

import yaml

HEADING = "# A household for outlive. Load it in `outlive serve`, or run: outlive plan THIS_FILE\n"


class _Plain(yaml.SafeDumper):
    """Leaves 65 and 5% unquoted, since outlive reads every value as text."""

    yaml_implicit_resolvers = {}


_Plain.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("^(~|null|Null|NULL|)$"), None)


def yaml_text(content: dict[str, Any]) -> str:
    """Every value of the content must be text."""
    return HEADING + yaml.dump(content, Dumper=_Plain, sort_keys=False, allow_unicode=True, width=10**9)


def yaml_line(value: Any) -> str:
    listed = yaml.dump([value], Dumper=_Plain, default_flow_style=True, allow_unicode=True, width=10**9)
    return listed.removeprefix("[").removesuffix("]\n")
