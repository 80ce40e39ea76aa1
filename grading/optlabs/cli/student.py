"""optlabs student rename, merge and drop"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from optlabs.cli import options
from optlabs.cli.common import warn
from optlabs.core.labs import Lab, choose
from optlabs.core.model.transcripts import printable
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.people import students
from optlabs.course.people.roster import load_roster


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for action, summary in (
        ("rename", "give a student a new id"),
        ("merge", "give all work and marks of OLD to NEW, who is the same student"),
    ):
        sub = actions.add_parser(action, help=summary, description=summary)
        sub.add_argument("student", metavar="OLD", help="the id that goes out of use")
        sub.add_argument("new", metavar="NEW", help="the id that gets the work and the marks")
        options.course(sub, required=True)
    summary = "set a student's work and marks aside"
    sub = actions.add_parser("drop", help=summary, description=summary)
    sub.add_argument("student", metavar="ID", help="the name of the student's folder in submitted/")
    sub.add_argument("--lab", help="only for this lab; the student stays in the course")
    options.course(sub, required=True)


def run(arguments: Namespace) -> int:
    course, old = Course.open(arguments.course), arguments.student
    if arguments.action == "drop":
        lab = choose(course.labs, arguments.lab) if arguments.lab else None
        groups = _about_groups(course, old, [lab] if lab else course.labs.values())
        archive = students.drop(course, old, lab)
        for line in (f"{old} was dropped from {arguments.lab or 'the course'}.", *groups):
            print(printable(line))
        if archive.exists():
            print(printable(f"The work and the manual marks are kept in {archive}"))
        return 0
    students.rename(course, old, arguments.new, merge=arguments.action == "merge")
    print(printable(f"The work and the marks of {old} now belong to {arguments.new}."))
    if any(old in extensions for extensions in course.settings.extensions.values()):
        warn(printable(f"{SETTINGS} gives {old} an extension: change the id there too."))
    if any(arguments.new in extensions for extensions in course.settings.extensions.values()):
        warn(printable(f"{SETTINGS} gives {arguments.new} an extension: check that it is theirs."))
    print("`optlabs grade` puts the new id on the feedback pages.")
    return 0


def _about_groups(course: Course, dropped: str, labs: Iterable[Lab]) -> list[str]:
    """What dropping a group, or one of its members, means for the other members."""
    lines = []
    for lab in labs:
        roster = load_roster(course, lab)
        if members := [student for student, person in roster.items() if person.work == dropped]:
            lines.append(f"These members now have no mark for {lab.name}: {', '.join(members)}.")
        if dropped in roster and (group := roster[dropped].work):
            lines.append(
                f"Any other members of {group} keep its mark for {lab.name}. "
                f"An extension of {dropped} still counts for them."
            )
    return lines
