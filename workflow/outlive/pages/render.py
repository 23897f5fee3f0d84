"""Self-contained HTML from the templates. Everything put into a page is escaped."""

from typing import Any

import jinja2

from outlive import __version__
from outlive.core.locations import PACKAGE


def render(template: str, **values: Any) -> str:
    loader = jinja2.FileSystemLoader(PACKAGE / "pages" / "templates")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template(template).render(version=__version__, **values)
