"""optlabs gradescope"""

import json
import secrets
from argparse import Namespace

from optlabs.core.exam import Exam
from optlabs.core.labs import choose, installed_labs
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.folder import Course
from optlabs.lms.gradescope import autograder_zip


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".zip")
    if arguments.course:
        course = Course.open(arguments.course)
        lab = choose(course.labs, arguments.lab)
        cases = course.exam(lab)
    else:
        lab = choose(installed_labs(), arguments.lab)
        cases = json.dumps(Exam(secrets.randbits(128)).complete(lab.tasks).to_json()).encode()
    write_file(arguments.out, autograder_zip(lab, cases))
    print(f"Wrote {arguments.out}, worth {sum(lab.points.values()):g} points.")
    print("It holds this lab's graded cases and solution: upload it, and keep it from students.")
    return 0
