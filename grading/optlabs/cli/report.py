"""optlabs report"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import open_submission, warn_student
from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.storage import digest, require_format, require_suffix, write_file
from optlabs.core.translation import tr
from optlabs.reports.pages.lab_report import lab_report
from optlabs.sandbox.confinement import caution
from optlabs.sandbox.grade_program import grade_program
from optlabs.sandbox.supervisor import WorkerRunner
from optlabs.submissions.conclusions import (
    REPORT_FORMAT,
    Conclusion,
    latest_conclusions,
    read_report,
    reports_in,
)
from optlabs.submissions.files import Unreadable
from optlabs.submissions.finding import find_submission


def add_arguments(parser: ArgumentParser) -> None:
    options.submission(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the HTML page")
    purpose = "use the personal problems of the student with this id"
    parser.add_argument("--variant", metavar="ID", help=purpose)


def run(arguments: Namespace) -> int:
    out = arguments.out
    require_suffix(out, ".html", ".htm")
    lab, files, names = open_submission(arguments)
    try:
        submission = find_submission(files, lab, names)
    except Unreadable as error:
        raise UsageError(str(error)) from None
    home = (arguments.path if arguments.path.is_dir() else arguments.path.parent).resolve()
    owner = digest(str(home))[:16]
    conclusions = _written_so_far(lab, home, owner, out)
    result = grade_program(lab, submission.program, CaseSet(), shrink=False)
    with WorkerRunner(submission.program, lab.limits) as runner:
        report = lab_report(
            lab, runner, arguments.variant, result=result, conclusions=conclusions, owner=owner
        )
    warn_student(runner.broken or caution(runner.protection))
    write_file(out, report.html)
    tables = out.with_name(f"{out.stem}-tables")
    for earlier in tables.glob("[0-9][0-9]-*.csv"):
        earlier.unlink()
    for name, contents in report.tables.items():
        write_file(tables / name, contents)
    print(tr("Report: {path}", path=out))
    if report.tables:
        print(tr("Tables: {path}", path=tables))
    return 0


def _written_so_far(lab: Lab, home: Path, owner: str, out: Path) -> list[Conclusion]:
    """The conclusions saved beside the work, or in this work's page that is about to go."""
    pages = reports_in(home)
    if out.is_file():
        old = read_report(data := out.read_bytes())
        if old.lab:
            require_format({"format": old.format}, REPORT_FORMAT, str(out))
        if old.lab != lab.name and any(each.text for each in old.conclusions):
            raise UsageError(
                tr(
                    "{path} holds conclusions on the lab {lab}: give another --out.",
                    path=out,
                    lab=old.lab,
                )
            )
        if old.owner == owner:
            pages[str(out)] = data
    return latest_conclusions(pages, lab.name)
