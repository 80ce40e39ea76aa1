"""optlabs demo"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from optlabs.audit.samples import as_notebook, as_script, solved_functions
from optlabs.audit.subjects import Mistake, mistakes
from optlabs.cli import options
from optlabs.cli.common import print_table, warn
from optlabs.core.errors import GraderFault, UsageError
from optlabs.core.labs import Lab
from optlabs.core.running.program import Program
from optlabs.core.storage import write_file
from optlabs.core.translation import using_language
from optlabs.course.folder import Course
from optlabs.course.grading.whole_class import grade_class, write_overview
from optlabs.course.lock import locked
from optlabs.course.setup.assignments import autograde, released_notebook, update_assignment
from optlabs.parallel import all_cores, local_pool
from optlabs.reports.pages.lab_report import lab_report
from optlabs.sandbox.confinement import weakness
from optlabs.sandbox.supervisor import WorkerRunner

MARKER = "DEMO.txt"
SEED = 1  # so that every demo gives the same scores
ABOUT = (
    "`optlabs demo` made this course. Its students are synthetic.\n"
    "Its seed is not secret, so start a real course with `optlabs init`.\n"
)
CLASS = {
    "sample-01": ("right", "ipynb"),
    "sample-02": ("right", "py"),
    "sample-03": ("partly wrong", "ipynb"),
    "sample-04": ("partly wrong", "py"),
    "sample-05": ("untouched", "ipynb"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        metavar="DIR",
        nargs="?",
        default=Path("optlabs-demo"),
        help="the folder for the course; default: %(default)s",
    )
    options.labs(parser)
    options.language(parser)


def run(arguments: Namespace) -> int:
    folder: Path = arguments.folder
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        raise UsageError(f"{folder} is not empty: give the demo a new folder.")
    course = Course.create(folder, arguments.lab, arguments.language, SEED)
    write_file(folder / MARKER, ABOUT)
    labs = list(course.labs.values())
    print(f"Making a course and a synthetic class of {len(CLASS)} in {folder}", flush=True)
    scores = []
    language = course.settings.language
    with locked(course.root), using_language(language), local_pool(all_cores()) as pool:
        # The pool draws the problems and writes the reports while this process sets up the labs.
        drawn = [pool.executor.submit(course.case_set, lab) for lab in labs]
        reported = [pool.executor.submit(_write_report, course, lab) for lab in labs]
        for lab, cases in zip(labs, drawn):
            print(f"Setting up {lab.name}", flush=True)
            update_assignment(course, lab)
            _hand_in(course, lab)
            cases.result()
        autograde(course, labs[0])  # nbgrader's own command gives the same scores, to notebooks
        for number, (lab, report) in enumerate(zip(labs, reported), 1):
            print(f"[{number}/{len(labs)}] Grading {lab.name}", flush=True)
            rows = {row.student: row for row in grade_class(course, lab, pool)}
            for student in CLASS:
                if rows[student].failed:
                    raise GraderFault(f"{student}: {rows[student].attention[0]}")
            write_overview(course, lab, list(rows.values()))
            report.result()
            scores.append([lab.name, *(f"{rows[student].score:g}" for student in CLASS)])
    print()
    kinds = [["", *column] for column in zip(*CLASS.values())]
    print_table([["", *CLASS], *kinds, *scores])
    warn(weakness(rows["sample-01"].protection))
    name = labs[min(1, len(labs) - 1)].name
    print(f"\nFor each lab, as here for {name}, open:")
    print(f"  feedback        {folder / 'feedback' / 'sample-03' / name / name}.html")
    print(f"  class overview  {folder / 'reports' / name}.html")
    print(f"  lab report      {folder / 'reports' / name}-lab-report.html")
    print(f"The scores are in nbgrader's {folder / 'gradebook.db'}")
    return 0


def _write_report(course: Course, lab: Lab) -> None:
    """The lab report of a right solution."""
    program = Program.from_source(f"{lab.name}.py", lab.solution())
    with using_language(course.settings.language), WorkerRunner(program, lab.limits) as runner:
        page = lab_report(lab, runner).html
    write_file(course.root / "reports" / f"{lab.name}-lab-report.html", page)


def _slips(lab: Lab, start: int) -> list[Mistake]:
    """A known mistake in every other function: alternately a slip and a detail."""
    chosen = []
    for k, function in enumerate(list(lab.points)[start::2]):
        known = [each for each in mistakes(lab) if each.function == function and each.hint]
        liked = (("slip", "few"), ("detail", "most"))[k % 2]
        # A mistake in the method's own lines shows more than one in what it returns.
        known.sort(key=lambda m: (m.keeps not in liked, m.keeps == "nothing", not m.edits))
        chosen += known[:1]
    return chosen


def _hand_in(course: Course, lab: Lab) -> None:
    released = released_notebook(course, lab)
    for number, (student, (state, suffix)) in enumerate(CLASS.items(), 1):
        slips = _slips(lab, number % 2) if state == "partly wrong" else []
        functions = {} if state == "untouched" else solved_functions(lab, slips)
        text = as_script(lab, functions) if suffix == "py" else as_notebook(released, functions)
        path = course.folder("submitted", student, lab) / f"{lab.name}.{suffix}"
        if not path.exists():
            write_file(path, text)
