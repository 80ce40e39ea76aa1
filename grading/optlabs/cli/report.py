"""optlabs report"""

from argparse import Namespace

from optlabs.cli.common import open_submission, warn
from optlabs.core.errors import UsageError
from optlabs.core.storage import require_suffix, write_file
from optlabs.reports.lab_report import lab_report
from optlabs.sandbox.confinement import weakness
from optlabs.sandbox.supervisor import WorkerRunner
from optlabs.submissions.files import Unreadable
from optlabs.submissions.finding import find_submission


def run(arguments: Namespace) -> int:
    out = arguments.out
    require_suffix(out, ".html", ".htm")
    lab, files, names = open_submission(arguments)
    try:
        submission = find_submission(files, lab, names)
    except Unreadable as error:
        raise UsageError(str(error)) from None
    with WorkerRunner(submission.program, lab.limits) as runner:
        report = lab_report(lab, runner, arguments.variant)
    warn(runner.broken or weakness(runner.protection))
    write_file(out, report.html)
    tables = out.with_name(f"{out.stem}-tables")
    for earlier in tables.glob("[0-9][0-9]-*.csv"):
        earlier.unlink()
    for name, contents in report.tables.items():
        write_file(tables / name, contents)
    print(f"Report: {out}" + (f"\nTables: {tables}" if report.tables else ""))
    return 0
