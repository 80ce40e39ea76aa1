"""optlabs gradescope"""

import json
import secrets
from argparse import ArgumentParser, Namespace
from pathlib import Path

from optlabs.cli import options
from optlabs.core.labs import choose, installed_labs
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.storage import require_suffix, write_file
from optlabs.course.folder import Course
from optlabs.lms.gradescope import autograder_zip


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the zip")
    options.course(parser)


def run(arguments: Namespace) -> int:
    require_suffix(arguments.out, ".zip")
    if arguments.course:
        course = Course.open(arguments.course)
        lab = choose(course.labs, arguments.lab)
        cases = course.case_set(lab)
    else:
        lab = choose(installed_labs(), arguments.lab)
        cases = json.dumps(CaseSet(secrets.randbits(128)).complete(lab.tasks).to_json()).encode()
    write_file(arguments.out, autograder_zip(lab, cases))
    print(f"Wrote {arguments.out}, worth {sum(lab.points.values()):g} points.")
    print("In Gradescope, choose the base image Ubuntu 22.04.")
    print("The zip holds this lab's graded cases and its solution, so keep it from students.")
    return 0
