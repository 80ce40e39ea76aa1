"""optlabs init"""

from argparse import Namespace

from optlabs.course.assignments import update_assignment
from optlabs.course.folder import SETTINGS, Course


def run(arguments: Namespace) -> int:
    course = Course.create(arguments.folder, arguments.lab)
    for lab in course.labs.values():
        course.exam(lab)
        state = "generated" if update_assignment(course, lab) else "up to date"
        print(f"{lab.name}: {state}", flush=True)
    print(f"The course is in {arguments.folder}. Set labs, points and dates in its {SETTINGS}.")
    return 0
