"""Self-contained HTML from templates. Everything put into a page is escaped."""

from pathlib import Path
from typing import Any

import jinja2

from outlive import __version__

SHARED = Path(__file__).with_name("templates")


def render(template: Path, **values: Any) -> str:
    """The template may extend and import its neighbours, and the shared ones."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([template.parent, SHARED]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template.name).render(version=__version__, **values)
