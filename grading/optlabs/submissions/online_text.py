"""Code that was pasted into the text box of an LMS, and comes back as an HTML page."""

import ast
import re
import warnings
from contextlib import suppress
from html.parser import HTMLParser

_LINES = {"p", "div", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
_FENCED = re.compile(r"^```\w*[ \t]*\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A line that opens a block, and then a line that is indented no further.
_EMPTY_BLOCK = re.compile(
    r"^([ \t]*+)(?:def|for|while|if|elif|else|try)\b.*:[ \t]*+(?:#.*)?\n(?:[ \t]*+\n)*+(?!\1[ \t])",
    re.MULTILINE,
)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.prose = [""]
        self.listings: list[list[str]] = []
        self.has_picture = False
        self._pieces = self.prose
        self._in_head = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._in_head = tag in ("head", "title", "style", "script")
        if tag == "br":
            self._pieces.append("\n")
        elif tag == "img":
            self.has_picture = True
        self._end_line(tag)
        if tag == "pre":
            self._pieces = [""]
            self.listings.append(self._pieces)

    def handle_endtag(self, tag: str) -> None:
        self._in_head = False
        self._end_line(tag)
        if tag == "pre":
            self._pieces = self.prose

    def handle_data(self, data: str) -> None:
        if self._pieces is self.prose and self._at_line_start():
            data = re.sub(r"\A[ \t]*\n", "", data)  # the layout of the HTML, not of the text
        if data and not self._in_head:
            self._pieces.append(data)

    def _at_line_start(self) -> bool:
        return self._pieces[-1][-1:] in ("", "\n")

    def _end_line(self, tag: str) -> None:
        if tag in _LINES and not self._at_line_start():
            self._pieces.append("\n")


def is_online_text(path: str) -> bool:
    """Moodle names the page onlinetext.html, and Canvas text.html."""
    return path.lower().endswith("text.html")


def pasted(html: str) -> tuple[str, str]:
    """The page's code, and the text around it.

    The code is the preformatted text if the functions are there, and otherwise all other text.
    """
    page = _Page()
    with suppress(AssertionError):  # how the parser gives up on a broken declaration
        page.feed(f"{html}</p>")  # not close(), which takes quadratic time over unclosed tags
    listings, prose = (
        "".join(pieces).replace("\xa0", " ").replace("\u200b", "")
        for pieces in (map("".join, page.listings), page.prose)
    )
    code, around = (listings, prose) if re.search(r"\bdef\s", listings) else (prose, listings)
    if fenced := "".join(_FENCED.findall(code)):
        code, around = fenced, f"{around}\n{_FENCED.sub('', code)}"
    return code, around + "\n<img>" * page.has_picture


def has_lost_indentation(code: str) -> bool:
    """Moodle's editor drops the indentation of code that is pasted with its colours."""
    if not _EMPTY_BLOCK.search(code):
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return True
    return False  # those lines were inside a string
