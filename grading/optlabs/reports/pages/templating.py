"""Filling in the templates. Every value is escaped unless it is marked as markup."""

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from optlabs.core.translation import current_language, tr, trn


def _with_code(text: str) -> Markup:
    """Escaped text, with what stands in backticks set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("optlabs.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["points"] = lambda value: f"{round(value, 2):g}"
    environment.filters["prose"] = _with_code
    environment.globals.update(tr=tr, trn=trn, language=current_language)
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)
