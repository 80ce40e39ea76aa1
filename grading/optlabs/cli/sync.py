"""optlabs sync"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterable, Sequence
from contextlib import closing

from optlabs.cli import options
from optlabs.cli.common import print_lines, print_table, warn
from optlabs.cli.grade import grade_lab, print_attention
from optlabs.cli.import_ import add_import_options, print_outcome
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab, choose
from optlabs.core.model.transcripts import printable
from optlabs.course.export.changes import mark_changes, remember_export
from optlabs.course.export.memory import remember_cells, remember_maximum
from optlabs.course.folder import SETTINGS, Course
from optlabs.course.grading.publishing import current_pages
from optlabs.course.lock import locked
from optlabs.course.marks import Mark
from optlabs.course.nbgrader.gradebook import CourseGradebook
from optlabs.lms.sync.addresses import module_id, site_of
from optlabs.lms.sync.client import TIMEOUT_SECONDS, Client
from optlabs.lms.sync.fetching import Fetcher, utc
from optlabs.lms.sync.journal import Journal
from optlabs.lms.sync.planning import Choices, MoodleScale, SyncOutcome, make_plan
from optlabs.lms.sync.responses import Assignment
from optlabs.lms.sync.sending import Sender
from optlabs.lms.sync.service import AssignmentService
from optlabs.lms.sync.tokens import load_token
from optlabs.lms.upload_notes import late_penalty_notes


def add_arguments(parser: ArgumentParser) -> None:
    options.lab(parser)
    options.course(parser, required=True)
    for flag, purpose in {
        "--send": "write the marks and the feedback to Moodle",
        "--unmarked": "also send marks whose written answer is not marked yet",
        "--release": "release the marks, if the assignment has a marking workflow",
    }.items():
        parser.add_argument(flag, action="store_true", help=purpose)
    add_import_options(parser)
    parser.add_argument(
        "--overwrite",
        action="append",
        default=[],
        metavar="ID",
        help="replace what a person entered in Moodle for this student or group; may be repeated",
    )
    parser.add_argument(
        "--notify",
        action=BooleanOptionalAction,
        help="have Moodle tell students of a new mark; default: the assignment's setting",
    )
    options.jobs(parser)
    options.scheduler(parser)
    options.timeout(parser, TIMEOUT_SECONDS)


def run(arguments: Namespace) -> int:
    with locked(Course.open(arguments.course).root):
        course = Course.open(arguments.course)  # as it is after any wait
        lab = choose(course.labs, arguments.lab)
        site, module = _assignment_address(course, lab)
        token = arguments.moodle_token or load_token(site)
        with closing(Client(site, token, arguments.timeout)) as client:
            return _sync(course, lab, AssignmentService(client, module), arguments)


def _assignment_address(course: Course, lab: Lab) -> tuple[str, int]:
    pages = course.settings.moodle
    if lab.name not in pages:
        raise UsageError(
            f"Put the address of the assignment's page under [labs.{lab.name}] in {SETTINGS}, as "
            'in moodle = "https://moodle.example.edu/mod/assign/view.php?id=123".'
        )
    site, module = site_of(pages[lab.name]), module_id(pages[lab.name])
    for other, page in pages.items():
        if other != lab.name and module_id(page) == module and site_of(page) == site:
            raise UsageError(
                f"{lab.name} and {other} have one `moodle` address: give each its own."
            )
    return site, module


def _sync(course: Course, lab: Lab, service: AssignmentService, arguments: Namespace) -> int:
    assignment, scale = service.assignment, MoodleScale.of(course, lab, service)
    journal = Journal(course, lab, service.client.site, assignment.module_id)
    print(printable(f'Fetching "{assignment.name}" from {service.client.site}'), flush=True)
    fetched = Fetcher(course, lab, service).fetch(arguments.drafts, arguments.regroup)
    service.client.close()  # the processes that grade must not inherit a connection
    print_outcome(course, lab, fetched.imported)
    print_lines(f"Not fetched, {failure}" for failure in fetched.failures)
    has_failed = bool(fetched.failures)
    if not course.submissions(lab):
        print("There is no work to grade.")
        return 2 if has_failed else 0
    remember_maximum(course, lab, scale.scale.out_of)  # the pages show the mark that Moodle does
    has_failed |= grade_lab(course, lab, arguments.jobs, arguments.scheduler) != 0

    with CourseGradebook(course) as gradebook:
        pages = current_pages(course, lab, gradebook)
    marks = [mark for mark, _ in pages]
    if unknown := set(arguments.overwrite) - {name for m in marks for name in (m.student, m.work)}:
        raise UsageError(f"No work in {lab.name} has the id {min(unknown)!r}: check --overwrite.")
    choices = Choices(arguments.unmarked, arguments.release, arguments.notify, arguments.overwrite)
    plan = make_plan(course, lab, service, journal, scale, fetched, pages, choices)
    _print_plan(course, lab, plan, marks, scale)
    for line in _advice(course, lab, assignment, plan, marks, choices):
        warn(line)
    if not arguments.send:
        print(
            f"{len(plan.changed)} to send, {len(plan.unchanged)} unchanged, "
            f"{len(plan.held) + len(plan.failed)} held back. Nothing was written to Moodle."
            + (" To send, add --send." if plan.changed else "")
        )
        return 2 if has_failed else 0

    sender = Sender(service, journal, scale, f"{lab.name}-feedback.html", choices)
    try:
        sender.send(plan.changed)
    finally:  # also after an interruption
        done = [*plan.unchanged, *sender.sent.unchanged, *sender.sent.changed]
        cells = {item.student: [scale.text(item.delivery.mark)] for item in done}
        comments = {mark.student: mark.remark for mark in marks if mark.student in cells}
        remember_export(course, lab, marks, cells)
        remember_cells(course, lab, cells, comments)
        _print_sent(plan, sender.sent)
    return 2 if has_failed or plan.failed or sender.sent.failed else 0


def _print_plan(
    course: Course, lab: Lab, plan: SyncOutcome, marks: Sequence[Mark], scale: MoodleScale
) -> None:
    print()
    rows = []
    for item in plan.changed:
        present, wanted = item.present, item.delivery.mark
        remark = "same mark" if present == wanted else ""
        cells = item.student, scale.text(present), scale.text(wanted), remark
        rows.append([printable(cell) for cell in cells])
    if rows:
        print_table([("student", "in Moodle", "to send", ""), *sorted(rows)])
    print_lines(f"Changed: {change}" for change in mark_changes(course, lab, marks))
    _print_by_student("Held back", [*plan.held.items(), *plan.failed.items()])
    _print_by_student("Note", plan.notes)


def _print_sent(plan: SyncOutcome, sent: SyncOutcome) -> None:
    _print_by_student("Held back", sent.held.items())
    _print_by_student("Note", sent.notes)
    _print_by_student("Failed", sent.failed.items())
    written = sum(item.student not in sent.failed for item in sent.changed)
    print(
        f"{written} sent and read back, {len(plan.unchanged) + len(sent.unchanged)} unchanged, "
        f"{len(plan.held) + len(sent.held)} held back, "
        f"{len(plan.failed) + len(sent.failed)} failed."
    )


def _print_by_student(title: str, lines: Iterable[tuple[str, str]]) -> None:
    print_attention([(student, [line]) for student, line in sorted(lines)], title)


def _advice(
    course: Course,
    lab: Lab,
    assignment: Assignment,
    plan: SyncOutcome,
    marks: Sequence[Mark],
    choices: Choices,
) -> Iterable[str]:
    due = course.settings.due.get(lab.name)
    if due and assignment.due and abs((utc(assignment.due) - due).total_seconds()) >= 60:
        yield (
            f"Moodle's due date is {utc(assignment.due):%Y-%m-%d %H:%M} UTC, and the course's is "
            f"{due:%Y-%m-%d %H:%M} UTC. Lateness follows Moodle's: correct the one that is wrong."
        )
    if not plan.changed:
        return
    outgoing = {item.student for item in plan.changed}
    yield from late_penalty_notes("moodle", [mark for mark in marks if mark.student in outgoing])
    if not assignment.takes_files:
        yield (
            'The assignment has "Feedback files" switched off, so students get no feedback pages. '
            "Switch it on under Feedback types in its settings, and sync again."
        )
    if assignment.has_workflow and not choices.release:
        yield "Students see only released marks: add --release, or release them in Moodle."
    if assignment.is_anonymous:
        yield "Students see these marks only after you reveal their identities in Moodle."
