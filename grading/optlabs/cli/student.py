"""optlabs student rename, merge and drop"""

from argparse import Namespace

from optlabs.cli.common import warn
from optlabs.core.labs import choose
from optlabs.core.transcripts import printable
from optlabs.course import students
from optlabs.course.folder import SETTINGS, Course


def run(arguments: Namespace) -> int:
    course, old = Course.open(arguments.course), arguments.student
    if arguments.action == "drop":
        lab = choose(course.labs, arguments.lab) if arguments.lab else None
        archive = students.drop(course, old, lab)
        print(printable(f"{old} is out of {arguments.lab or 'the course'}."))
        if archive.exists():
            print(printable(f"The work and the manual marks are kept in {archive}"))
        return 0
    students.rename(course, old, arguments.new, merge=arguments.action == "merge")
    print(printable(f"The work and the marks of {old} now belong to {arguments.new}."))
    if any(old in extensions for extensions in course.settings.extensions.values()):
        warn(printable(f"{SETTINGS} gives {old} an extension: change the id there too."))
    print("`optlabs grade` puts the new id on the feedback pages.")
    return 0
