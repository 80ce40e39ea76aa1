"""optlabs grade"""

from argparse import Namespace

from tqdm import tqdm

from optlabs.cli.common import print_table, warn
from optlabs.core.errors import UsageError
from optlabs.core.labs import choose
from optlabs.core.transcripts import printable
from optlabs.course.folder import Course
from optlabs.course.grading import grade_class, write_overview
from optlabs.parallel import all_cores, dask_pool, local_pool
from optlabs.reports.overview import Row
from optlabs.sandbox.confinement import weakness


def run(arguments: Namespace) -> int:
    course = Course.open(arguments.course)
    lab = choose(course.labs, arguments.lab)
    count = len(course.submissions(lab)) + len(course.misnamed(lab))
    if not count:
        raise UsageError(
            f"There is nothing in {arguments.course}/submitted/<student>/{lab.name}/. "
            "Bring work in with `optlabs import` or `nbgrader collect`."
        )
    jobs = min(arguments.jobs or all_cores(), count)
    with dask_pool(arguments.scheduler) if arguments.scheduler else local_pool(jobs) as pool:
        graded = grade_class(course, lab, pool, arguments.force)
        rows = list(tqdm(graded, lab.name, count, leave=False, unit="student", disable=None))
    rows.sort(key=lambda row: row.student)
    overview = write_overview(course, lab, rows)
    _print_rows(rows)
    warn(next(filter(None, (weakness(row.protection) for row in rows)), None))
    print(f"Feedback: {course.root / 'feedback'}/<student>/{lab.name}/{lab.name}.html")
    print(f"Overview: {overview}")
    return 2 if any(row.score is None for row in rows) else 0


def _print_rows(rows: list[Row]) -> None:
    table = [("student", "code", "gradebook", "")]
    for row in rows:
        changed = row.earlier_score not in (None, row.score)
        cells = (f"{row.score:g}", f"{row.standing.total:g}") if row.standing else ("-", "-")
        table.append(
            (printable(row.student), *cells, f"was {row.earlier_score:g}" if changed else "")
        )
    print_table(table)
    for row in rows:
        for reason in row.attention:
            print(printable(f"Attention, {row.student}: {reason}"))
    faults = sum(row.score is None for row in rows)
    regraded = sum(row.regraded for row in rows) - faults
    changes = sum(line[-1] != "" for line in table)
    print(
        f"{regraded} graded, {len(rows) - regraded - faults} unchanged, {faults} not graded. "
        f"Scores changed: {changes}."
    )
