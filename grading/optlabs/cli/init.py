"""optlabs init"""

from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import warn
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.lock import locked
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.setup.assignments import align_gradebook, update_assignment


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
    purpose = "add this lab; may be repeated; by default, a new course gets all labs"
    parser.add_argument("--lab", action="append", help=purpose)
    options.language(parser)


def run(arguments: Namespace) -> int:
    course = Course.create(arguments.folder, arguments.lab, arguments.language)
    now = datetime.now(UTC).replace(tzinfo=None)
    with locked(course.root), CourseGradebook(course) as gradebook:
        for lab in course.labs.values():
            is_new = lab.name not in course.state()["labs"]
            course.case_set(lab)
            state = "generated" if update_assignment(course, lab) else "up to date"
            align_gradebook(course, lab, gradebook)
            print(f"{lab.name}: {state}", flush=True)
            if is_new and course.settings.due.get(lab.name, now) < now:
                warn(f"The due date of {lab.name} in {SETTINGS} has passed. Is it last year's?")
    if set("[*?%") & set(str(course.root)):
        warn("To use nbgrader's own commands, rename the folder: [, *, ? and % confuse them.")
    print(f"The course is in {arguments.folder}. Set labs, points and dates in its {SETTINGS}.")
    return 0
