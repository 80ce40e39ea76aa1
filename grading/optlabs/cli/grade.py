"""optlabs grade"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence

from tqdm import tqdm

from optlabs.cli import options
from optlabs.cli.common import print_table, warn
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose
from optlabs.core.model.transcripts import printable
from optlabs.course.folder import Course
from optlabs.course.grading.whole_class import grade_class, write_overview
from optlabs.course.lock import locked
from optlabs.parallel import all_cores, dask_pool, local_pool
from optlabs.reports.pages.overview import OverviewRow, attention_lines
from optlabs.sandbox.confinement import weakness


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    options.course(parser, required=True)
    options.jobs(parser)
    options.scheduler(parser)
    parser.add_argument("--force", action="store_true", help="also regrade unchanged work")


def run(arguments: Namespace) -> int:
    with locked(Course.open(arguments.course).root):
        course = Course.open(arguments.course)  # as it is after any wait
        lab = choose(course.labs, arguments.lab)
        return grade_lab(course, lab, arguments.jobs, arguments.scheduler, arguments.force)


def grade_lab(
    course: Course, lab: Lab, jobs: int | None, scheduler: str | None, force: bool = False
) -> int:
    """Grade the class and print the scores. Returns the exit code."""
    count = len(course.submissions(lab)) + len(course.misnamed(lab))
    if not count:
        raise UsageError(
            f"There is nothing in {course.folder('submitted', '<student>', lab)}. "
            "Bring work in with `optlabs sync`, `optlabs import` or `nbgrader collect`."
        )
    jobs = min(jobs or all_cores(), count)
    rows: list[OverviewRow] = []
    try:
        with dask_pool(scheduler) if scheduler else local_pool(jobs) as pool:
            graded = grade_class(course, lab, pool, force)
            for row in tqdm(graded, lab.name, count, leave=False, unit="student", disable=None):
                rows.append(row)
        overview = write_overview(course, lab, rows)
    finally:
        if rows:  # also of a run that was stopped: the next would not list these changes
            _print_rows(sorted(rows, key=lambda row: row.student))
    warn(next(filter(None, (weakness(row.protection) for row in rows)), None))
    print(f"Feedback: {course.folder('feedback', '<student>', lab) / lab.name}.html")
    print(f"Overview: {overview}")
    return 2 if any(row.failed for row in rows) else 0


def print_attention(
    concerns: Iterable[tuple[str, Sequence[str]]], title: str = "Attention"
) -> None:
    for students, line in attention_lines(concerns):
        print(printable(f"{title}, {students[0]}: {line}"))
        if students[1:]:
            print(printable(f"  The same for {', '.join(students[1:])}."))


def _print_rows(rows: list[OverviewRow]) -> None:
    table = [("student", "code", "gradebook", "")]
    for row in rows:
        code = "-" if row.score is None else f"{row.score:g}"
        total = f"{row.standing.total:g}" if row.standing else "-"
        table.append((printable(row.student), code, total, _change(row)))
    print_table(table)
    print_attention((row.student, row.attention) for row in rows)
    if any(row.new_rule for row in rows):
        print(
            "The marking rule has changed since this lab was last graded. "
            "Each score that moved says what it was; manual marks are untouched."
        )
    ungraded = sum(row.score is None for row in rows)
    regraded = sum(row.regraded for row in rows)
    changes = sum(line[-1] != "" for line in table)
    print(
        f"{regraded} graded, {len(rows) - regraded - ungraded} unchanged, {ungraded} not graded. "
        f"Scores changed: {changes}."
    )
    if unmarked := sum(row.awaiting_marks for row in rows):
        print(f"Written answers to mark in formgrader: {unmarked}.")


def _change(row: OverviewRow) -> str:
    words = []
    if row.earlier_score not in (None, row.score):
        words.append(f"was {row.earlier_score:g}")
    if row.standing and row.earlier_penalty not in (None, row.standing.late_penalty):
        words.append(f"late penalty {row.standing.late_penalty:g}, was {row.earlier_penalty:g}")
    return "; ".join(words)
