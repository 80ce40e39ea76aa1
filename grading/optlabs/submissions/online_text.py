"""Code that was pasted into the text box of an LMS, and comes back as an HTML page."""

import re
from contextlib import suppress
from html.parser import HTMLParser

_LINES = {"p", "div", "li", "tr", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.prose = [""]
        self.listings: list[list[str]] = []
        self._pieces = self.prose
        self._in_head = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._in_head = tag in ("head", "title", "style", "script")
        if tag == "br":
            self._pieces.append("\n")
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


def pasted_code(html: str) -> str:
    """The page's preformatted text if the functions are there, and otherwise all its other text."""
    page = _Page()
    with suppress(AssertionError):  # how the parser gives up on a broken declaration
        page.feed(f"{html}</p>")  # not close(), which takes quadratic time over unclosed tags
    listings = "".join(piece for listing in page.listings for piece in listing)
    text = listings if re.search(r"\bdef\s", listings) else "".join(page.prose)
    text = text.replace("\xa0", " ").replace("\u200b", "")
    fenced = re.findall(r"^```\w*[ \t]*\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return "".join(fenced) or text
