"""Reading the conclusions that a student typed into a lab report and saved with the page."""

from codecs import BOM_UTF8
from collections.abc import Mapping
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

from optlabs.core.decoding import decode

REPORT_FORMAT = 1
_MARK = b'name="optlabs-report"'


@dataclass(frozen=True)
class Conclusion:
    section: str
    question: str
    text: str = ""
    edited: int = 0  # by the browser's clock, in milliseconds
    place: str = ""  # the experiment and the question's number in it, the same in every language
    language: str = ""  # of the section and the question


@dataclass
class SavedReport:
    lab: str = ""
    owner: str = ""
    format: int = 0
    conclusions: list[Conclusion] = field(default_factory=list)


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.report = SavedReport()
        self._box: dict[str, str] = {}
        self._text: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {name: value or "" for name, value in attrs}
        if tag == "meta" and about.get("name") == "optlabs-report":
            self.report.lab = about.get("data-lab", "")
            self.report.owner = about.get("data-owner", "")
            self.report.format = _number(about.get("content", ""))
        elif tag == "textarea":
            self._box, self._text = about, []

    def handle_data(self, data: str) -> None:
        self._text.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag == "textarea" and "data-question" in self._box:
            section, question = self._box.get("data-section", ""), self._box["data-question"]
            text, edited = "".join(self._text).strip(), _number(self._box.get("data-edited", ""))
            where = self._box.get("data-place", ""), self._box.get("data-language", "")
            self.report.conclusions.append(Conclusion(section, question, text, edited, *where))


def _number(text: str) -> int:
    return int(text[:20]) if text.isdecimal() else 0


def is_report(data: bytes) -> bool:
    return data.removeprefix(BOM_UTF8).lstrip().startswith(b"<") and _MARK in data


def read_report(data: bytes) -> SavedReport:
    """What a page holds. One that is no lab report has no lab and no conclusions."""
    reader = _Reader()
    if is_report(data):
        reader.feed(decode(data).replace("<![", "&lt;!["))  # the parser raises on an odd one
    return reader.report


def reports_in(folder: Path) -> dict[str, bytes]:
    """The lab reports that lie in a folder, by name."""
    pages = (path for path in sorted(folder.glob("*.htm*")) if path.is_file())
    return {page.name: data for page in pages if is_report(data := page.read_bytes())}


def latest_conclusions(contents: Mapping[str, bytes], lab_name: str) -> list[Conclusion]:
    """The last wording of each conclusion in the lab's reports among these files."""
    latest: dict[tuple[str, str], Conclusion] = {}
    for report in map(read_report, contents.values()):
        for each in report.conclusions if report.lab == lab_name else ():
            key = each.section, each.question
            if key not in latest or each.edited > latest[key].edited:
                latest[key] = each
    return list(latest.values())


def conclusions_text(contents: Mapping[str, bytes], lab_name: str) -> str:
    """The conclusions as Markdown, each under its question, or "" if none was written."""
    written = [each for each in latest_conclusions(contents, lab_name) if each.text]
    parts = [f"**{each.section}.** *{each.question}*\n\n{each.text}" for each in written]
    return "\n\n".join(["### Conclusions of the lab report", *parts]) if parts else ""
