"""The page that sets each pair side by side, function against function."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.core.model.transcripts import printable
from optlabs.core.storage import write_file
from optlabs.core.stubs import BEGIN, END
from optlabs.core.translation import in_every_language
from optlabs.course.folder import Course
from optlabs.course.grading.whole_class import refresh_overview
from optlabs.course.lock import locked
from optlabs.reports.pages.templating import render
from optlabs.similar.evidence import Overlap
from optlabs.similar.gathering import Findings
from optlabs.similar.works import ANSWER, MISTAKES, OTHER, Work

SHOWN = 100  # of each list, side by side; the rest stand in its table only
MAX_LINES, MAX_COLUMNS = 300, 2000


@dataclass(frozen=True)
class Line:
    text: str
    mark: str = ""  # "rare", "common" or ""


def write_page(course: Course, findings: Findings) -> Path:
    path = course.root / "reports" / f"{findings.lab.name}-similar.html"
    page = render(
        "similar.html",
        found=findings,
        earlier=sum(work.is_earlier for work in findings.works),
        shown=SHOWN,
        sections=lambda match: _sections(findings.lab, match),
    )
    with locked(course.root):
        write_file(path, page)
    overview = path.with_name(f"{findings.lab.name}.html")
    if overview.is_file() and path.name.encode() not in overview.read_bytes():
        refresh_overview(course, findings.lab)  # which now links to the page
    return path


def _sections(lab: Lab, match: Overlap) -> Iterator[tuple[str, list[list[Line]]]]:
    """Each heading under which either work has a marked line, with the lines of both."""
    marks = {work: _marks(work, match) for work in match.works}
    given = "\n".join(in_every_language(lab.template))
    for heading in (*lab.points, OTHER, ANSWER, MISTAKES):
        hidden = {*given.split("\n"), BEGIN, END} if heading == OTHER else set()
        sides = [list(_lines(work, heading, marks[work], hidden)) for work in match.works]
        if any(line.mark for side in sides for line in side):
            yield heading, sides


def _marks(work: Work, match: Overlap) -> dict[int, str]:
    features = [feature for passage in work.passages for feature in passage.features]
    return {
        number: mark
        for mark, keys in (("common", match.keys), ("rare", match.rare_keys))
        for feature in features
        if feature.key in keys
        for number in feature.lines
    }


def _lines(work: Work, heading: str, marks: dict[int, str], hidden: set[str]) -> Iterator[Line]:
    numbers = sorted(n for n in work.sections.get(heading, ()) if work.lines[n] not in hidden)
    for number in numbers[:MAX_LINES]:
        text = printable(work.lines[number][:MAX_COLUMNS].expandtabs(4))
        yield Line(text, marks.get(number, ""))
    if len(numbers) > MAX_LINES:
        yield Line(f"... and {len(numbers) - MAX_LINES} more lines")
