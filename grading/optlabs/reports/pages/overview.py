"""The class overview: how the scores fell, what to teach again, and which submissions to review."""

import os
import statistics
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from optlabs.core.labs import Lab
from optlabs.core.model.results import Result, Status
from optlabs.reports.pages.standing import Standing
from optlabs.reports.pages.templating import render

BINS = 10
MISTAKES_SHOWN = 12
MANY = 10


class NamedMistake(NamedTuple):
    """A mistake that a hint recognised in one function."""

    name: str
    function: str
    advice: str


class CommonMistake(NamedTuple):
    """One mistake in the whole class, in whichever functions it was made."""

    students: list[str]
    functions: dict[str, list[str]]  # by advice, which a hint may word for each function


@dataclass(frozen=True, slots=True)
class OverviewRow:
    """What is kept of each piece of work while a class is graded."""

    student: str  # or group
    score: float | None = None  # of the code; None if it is not graded
    standing: Standing | None = None  # None if the mark is blank
    earlier_score: float | None = None
    statuses: Mapping[str, Status] = field(default_factory=dict)  # by check
    mistakes: tuple[NamedMistake, ...] = ()
    attention: tuple[str, ...] = ()
    protection: tuple[str, ...] = ()
    regraded: bool = False
    earlier_penalty: float | None = None
    awaiting_marks: bool = False
    members: tuple[str, ...] = ()
    failed: bool = False  # through a fault of the grader
    new_rule: bool = False  # the earlier score was given by another marking rule

    def with_result(self, result: Result) -> "OverviewRow":
        named = {
            NamedMistake(check.mistake or advice, check.function, sys.intern(advice)): None
            for check in result.failures
            if (advice := check.advice or check.hint)  # earlier releases stored only the hint
        }
        statuses = {
            sys.intern(check.id): Status.PASSED if check.holds else check.status
            for check in result.checks
        }
        return replace(
            self,
            score=result.score,
            statuses=statuses,
            mistakes=(*named,),
            protection=result.protection,
        )


def attention_lines(rows: Iterable[tuple[str, Sequence[str]]]) -> list[tuple[list[str], str]]:
    """Each sentence with whom it is about. What concerns many students is said only once."""
    concerned: dict[str, list[str]] = {}
    for student, lines in rows:
        for line in lines:
            concerned.setdefault(line, []).append(student)
    common = [(who, line) for line, who in concerned.items() if len(who) > MANY]
    single = [([s], line) for line, who in concerned.items() if len(who) <= MANY for s in who]
    return common + sorted(single, key=lambda pair: pair[0])


def common_mistakes(rows: Iterable[OverviewRow]) -> list[CommonMistake]:
    """The mistake that most students made comes first. A student counts once for each."""
    by_name: dict[str, CommonMistake] = {}
    for row in rows:
        for name, function, advice in row.mistakes:
            students, functions = by_name.setdefault(name, CommonMistake([], {}))
            if row.student not in students[-1:]:
                students.append(row.student)
            if function not in functions.setdefault(advice, []):
                functions[advice].append(function)
    return sorted(by_name.values(), key=lambda mistake: -len(mistake.students))


def overview_page(
    lab: Lab, rows: Sequence[OverviewRow], folder: Path, page: Callable[[str], Path]
) -> str:
    """The page to be kept in `folder`. `page` says where a student's feedback is."""
    rows = sorted(rows, key=lambda row: row.student)
    graded = [row for row in rows if row.score is not None]
    scores = [row.score or 0 for row in graded]
    out_of = sum(lab.points.values())
    bins = Counter(min(BINS - 1, int(BINS * score / out_of)) if out_of else 0 for score in scores)
    return render(
        "overview.html",
        lab=lab,
        rows=rows,
        graded=len(graded),
        out_of=out_of,
        mean=statistics.fmean(scores or [0]),
        median=statistics.median(scores or [0]),
        bins=[(k * out_of / BINS, (k + 1) * out_of / BINS, bins[k]) for k in range(BINS)],
        tally=Counter(pair for row in graded for pair in row.statuses.items()),  # by id and status
        attention=attention_lines((row.student, row.attention) for row in rows),
        mistakes=common_mistakes(graded)[:MISTAKES_SHOWN],
        links={row.student: _link(page(row.student), folder) for row in graded},
        similar=_link(folder / f"{lab.name}-similar.html", folder),
    )


def _link(path: Path, folder: Path) -> str | None:
    if not path.exists():
        return None
    if path.drive != folder.drive:
        return path.as_uri()
    return quote(Path(os.path.relpath(path, folder)).as_posix())
