"""The class overview: how the scores fell, what to teach again, and who needs a person's look."""

import os
import statistics
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote

from optlabs.core.labs import Lab
from optlabs.core.model.results import Result, Status
from optlabs.reports.pages.standing import Standing
from optlabs.reports.pages.templating import render

BINS = 10
MISTAKES_SHOWN = 12
MANY = 10
_FAILURES = (Status.FAILED, Status.ERROR, Status.TIMEOUT)


@dataclass(frozen=True, slots=True)
class OverviewRow:
    """What is kept of each piece of work while a class is graded."""

    student: str  # or group
    score: float | None = None  # of the code; None if it is not graded
    standing: Standing | None = None  # None if the mark is blank
    earlier_score: float | None = None
    statuses: Mapping[str, Status] = field(default_factory=dict)  # by check
    mistakes: tuple[tuple[str, str], ...] = ()  # function and hint
    attention: tuple[str, ...] = ()
    protection: tuple[str, ...] = ()
    regraded: bool = False
    earlier_penalty: float | None = None
    awaiting_marks: bool = False
    members: tuple[str, ...] = ()
    failed: bool = False  # through a fault of the grader
    new_rule: bool = False  # the earlier score was given by another marking rule

    def with_result(self, result: Result) -> "OverviewRow":
        named = {(c.function, sys.intern(c.hint)): None for c in result.failures if c.hint}
        statuses = {sys.intern(check.id): check.status for check in result.checks}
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


def overview_page(
    lab: Lab, rows: Sequence[OverviewRow], folder: Path, page: Callable[[str], Path]
) -> str:
    """The page to be kept in `folder`. `page` says where a student's feedback is."""
    rows = sorted(rows, key=lambda row: row.student)
    graded = [row for row in rows if row.score is not None]
    scores = [row.score or 0 for row in graded]
    out_of = sum(lab.points.values())
    bins = Counter(min(BINS - 1, int(BINS * score / out_of)) if out_of else 0 for score in scores)
    checks = [
        (
            task.function,
            check,
            Counter(row.statuses.get(f"{task.function}.{check.name}") for row in graded),
        )
        for task in lab.tasks
        for check in task.checks
    ]
    made_by: dict[tuple[str, str], list[str]] = {}
    for row in graded:
        for mistake in row.mistakes:
            made_by.setdefault(mistake, []).append(row.student)
    return render(
        "overview.html",
        lab=lab,
        rows=rows,
        graded=len(graded),
        out_of=out_of,
        mean=statistics.fmean(scores or [0]),
        median=statistics.median(scores or [0]),
        bins=[(k * out_of / BINS, (k + 1) * out_of / BINS, bins[k]) for k in range(BINS)],
        checks=[
            (
                function,
                check,
                tally[Status.PASSED],
                sum(tally[s] for s in _FAILURES),
                tally[Status.BLOCKED],
            )
            for function, check, tally in checks
        ],
        attention=attention_lines((row.student, row.attention) for row in rows),
        mistakes=sorted(made_by.items(), key=lambda item: -len(item[1]))[:MISTAKES_SHOWN],
        links={row.student: _link(page(row.student), folder) for row in graded},
        similar=_link(folder / f"{lab.name}-similar.html", folder),
    )


def _link(path: Path, folder: Path) -> str | None:
    if not path.exists():
        return None
    if path.drive != folder.drive:
        return path.as_uri()
    return quote(Path(os.path.relpath(path, folder)).as_posix())
