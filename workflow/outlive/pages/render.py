"""Self-contained HTML from templates. Everything put into a page is escaped."""

import functools
from pathlib import Path
from typing import Any

import jinja2

from outlive import __version__

SHARED = Path(__file__).with_name("templates")


@functools.cache
def _environment(folders: tuple[Path, ...]) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, SHARED]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: Path, *folders: Path, **values: Any) -> str:
    """The template may extend and import its neighbours, those in the `folders`, and the shared ones."""
    environment = _environment((template.parent, *folders))
    return environment.get_template(template.name).render(version=__version__, **values)
