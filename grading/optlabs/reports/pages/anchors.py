"""Links to a handout's sections. An anchor follows from the heading's text alone."""

import re
from urllib.parse import quote


def anchor(heading: str) -> str:
    """The heading's id in the page, without its formulas. Markdown viewers give the same one."""
    words = re.sub(r"\$.*?\$", "", heading).strip().lower()
    return re.sub(r"[^\w -]", "", words).replace(" ", "-")


def section_link(section: str, page: str = "") -> str:
    """The link to a Task's section in the handout at `page`, such as handouts/interval.html."""
    return f"{quote(page)}#{quote(anchor(section))}"
