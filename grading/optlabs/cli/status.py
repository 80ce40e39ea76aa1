"""optlabs status"""

from argparse import ArgumentParser, Namespace

from optlabs.cli import options
from optlabs.cli.common import print_lines, print_table
from optlabs.cli.grade import print_attention
from optlabs.course.folder import Course
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.course.status import LabStatus, lab_status, misplaced, namesakes


def add_arguments(parser: ArgumentParser) -> None:
    options.course(parser, required=True)


def run(arguments: Namespace) -> int:
    course = Course.open(arguments.course)
    with CourseGradebook(course) as gradebook:
        labs = {name: lab_status(course, lab, gradebook) for name, lab in course.labs.items()}
    counts = [(name, s.handed_in, s.graded, s.marked) for name, s in labs.items()]
    print_table([("lab", "handed in", "graded", "marked"), *counts])
    is_needed = False
    for name, status in labs.items():
        tasks = _tasks(name, status)
        if tasks or any(lines for _, lines in status.concerns):
            is_needed = True
            print_lines(["", name, *tasks])
            print_attention(status.concerns)
    if concerns := [*misplaced(course), *namesakes(course)]:
        is_needed = True
        print("\nThe course")
        print_attention(concerns)
    if old := [name for name, status in labs.items() if status.by_earlier_rule]:
        print(f"\nMarks given under an earlier rule stand until you grade again: {', '.join(old)}.")
    if not is_needed:
        print("\nNothing needs you.")
    return int(is_needed)


def _tasks(name: str, status: LabStatus) -> list[str]:
    tasks = []
    if status.unmarked_answers:
        tasks.append(f"Written answers to mark in formgrader: {status.unmarked_answers}.")
    if 0 < status.by_earlier_rule < status.graded:
        tasks.append(f"The class is marked by two different rules. Run `optlabs grade {name}`.")
    tasks += [f"Changed since the last export: {change}" for change in status.changes]
    if status.changes:
        tasks.append("Export the marks again and upload them, or run `optlabs sync --send`.")
    return tasks
