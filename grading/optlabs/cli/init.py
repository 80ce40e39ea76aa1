"""optlabs init"""

from argparse import Namespace
from datetime import UTC, datetime

from optlabs.cli.common import warn
from optlabs.course.assignments import align_gradebook, update_assignment
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.gradebook import Ledger
from optlabs.course.lock import locked


def run(arguments: Namespace) -> int:
    course = Course.create(arguments.folder, arguments.lab)
    now = datetime.now(UTC).replace(tzinfo=None)
    with locked(course.root), Ledger(course) as ledger:
        for lab in course.labs.values():
            is_new = lab.name not in course.state()["labs"]
            course.exam(lab)
            state = "generated" if update_assignment(course, lab) else "up to date"
            align_gradebook(course, lab, ledger)
            print(f"{lab.name}: {state}", flush=True)
            if is_new and course.settings.due.get(lab.name, now) < now:
                warn(f"The due date of {lab.name} in {SETTINGS} has passed. Is it last year's?")
    if set("[*?%") & set(str(course.root)):
        warn("To use nbgrader's own commands, rename the folder: [, *, ? and % confuse them.")
    print(f"The course is in {arguments.folder}. Set labs, points and dates in its {SETTINGS}.")
    return 0
