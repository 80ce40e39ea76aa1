"""optlabs check"""

import json
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from optlabs.cli import options
from optlabs.cli.common import open_submission, warn_student
from optlabs.core.first_steps import is_begun
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.storage import require_suffix, write_file
from optlabs.core.terminal import full_text
from optlabs.core.translation import tr
from optlabs.reports.pages.anchors import section_link
from optlabs.sandbox.confinement import caution
from optlabs.sandbox.launcher import warm_up
from optlabs.submissions.advice import hand_in_advice
from optlabs.submissions.grade_files import grade_files


def add_arguments(parser: ArgumentParser) -> None:
    options.submission(parser)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="use other random problems, from this seed"
    )
    parser.add_argument("--json", action="store_true", help="print only the result, as JSON")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write the feedback page")


def run(arguments: Namespace) -> int:
    if arguments.html:
        require_suffix(arguments.html, ".html", ".htm")
    warm_up()
    lab, files, names = open_submission(arguments)
    hidden = [str(arguments.course.resolve())] if arguments.course else []
    result, submission = grade_files(lab, files, CaseSet(arguments.seed), names, hidden)
    warn_student(caution(result.protection))
    if arguments.html:
        from optlabs.reports.pages.feedback import feedback_page, function_views

        handout = f"handouts/{lab.name}.html"  # where a kit has it
        has_handout = (arguments.html.parent / handout).is_file()
        link = partial(section_link, page=handout) if has_handout else None
        views = function_views(lab, result, link)
        write_file(arguments.html, feedback_page(lab, result, views))
    print(json.dumps(result.to_json(), indent=1) if arguments.json else full_text(result))
    if arguments.html and not arguments.json:
        print(tr("Feedback: {path}", path=arguments.html))
    if submission and is_begun(result) and not arguments.json:
        folder = arguments.path if arguments.path.is_dir() else arguments.path.parent
        if (work := folder / submission.document.path).is_file():  # not inside an archive
            print(f"\n{hand_in_advice(lab, work)}")
    return 0 if result.score >= result.max_score else 1
