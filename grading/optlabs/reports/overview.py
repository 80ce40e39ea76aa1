"""The class overview: how the scores fell, what to teach again, and who needs a person's look."""

import statistics
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from urllib.parse import quote

from optlabs.core.labs import Lab
from optlabs.core.results import Result, Status
from optlabs.reports.feedback import Standing
from optlabs.reports.pages import render

BINS = 10
MISTAKES_SHOWN = 12


@dataclass(frozen=True, slots=True)
class Row:
    """What is kept of each student while a class is graded. No score means a grader fault."""

    student: str
    score: float | None = None
    standing: Standing | None = None
    earlier_score: float | None = None
    statuses: tuple[Status, ...] = ()  # in the order of the lab's checks
    mistakes: tuple[tuple[str, str], ...] = ()  # function and hint
    attention: tuple[str, ...] = ()
    protection: tuple[str, ...] = ()
    regraded: bool = True

    @classmethod
    def of(
        cls, result: Result, standing: Standing, earlier: float | None, attention: Sequence[str]
    ) -> "Row":
        stopped = [
            f"{check.happened.splitlines()[0]} ({check.id})"
            for check in result.failures
            if check.status is Status.TIMEOUT and " calls" not in check.happened
        ]
        if result.score == 0 and not result.unreadable:
            untouched = all(check.status is Status.NOT_ATTEMPTED for check in result.checks)
            stopped.append("Nothing is attempted: the wrong file?" if untouched else "No points.")
        named = {(c.function, sys.intern(c.hint)): None for c in result.failures if c.hint}
        statuses = tuple(check.status for check in result.checks)
        notes = (*attention, *stopped)
        score, student = result.score, standing.student
        return cls(student, score, standing, earlier, statuses, (*named,), notes, result.protection)

    def unchanged(self) -> "Row":
        return replace(self, regraded=False)


def overview_page(lab: Lab, rows: Sequence[Row]) -> str:
    rows = sorted(rows, key=lambda row: row.student)
    graded = [row for row in rows if row.score is not None]
    scores = [row.score or 0 for row in graded]
    out_of = sum(lab.points.values())
    bins = Counter(min(BINS - 1, int(BINS * score / out_of)) if out_of else 0 for score in scores)
    checks = [(task.function, check) for task in lab.tasks for check in task.checks]
    columns = map(Counter, zip(*(row.statuses for row in graded)))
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
                tally[Status.BLOCKED],
                tally[Status.NOT_ATTEMPTED],
            )
            for (function, check), tally in zip(checks, columns)
        ],
        mistakes=sorted(made_by.items(), key=lambda item: -len(item[1]))[:MISTAKES_SHOWN],
        link=lambda student: f"../feedback/{quote(student, safe='')}/{lab.name}/{lab.name}.html",
    )
