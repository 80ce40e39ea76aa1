"""optlabs demo"""

from argparse import Namespace
from pathlib import Path

from optlabs.audit.samples import as_notebook, as_script, solved_functions
from optlabs.audit.subjects import Mistake, mistakes
from optlabs.cli.common import print_table, warn
from optlabs.core.errors import GraderFault, UsageError
from optlabs.core.labs import Lab
from optlabs.core.program import Program
from optlabs.core.storage import write_file
from optlabs.course.assignments import autograde, released_notebook, update_assignment
from optlabs.course.folder import Course
from optlabs.course.grading import grade_class, write_overview
from optlabs.parallel import all_cores, local_pool
from optlabs.reports.lab_report import lab_report
from optlabs.sandbox.confinement import weakness
from optlabs.sandbox.supervisor import WorkerRunner

MARKER = "DEMO.txt"
CLASS = {
    "sample-01": ("right", "ipynb"),
    "sample-02": ("right", "py"),
    "sample-03": ("partly wrong", "ipynb"),
    "sample-04": ("partly wrong", "py"),
    "sample-05": ("untouched", "ipynb"),
}


def run(arguments: Namespace) -> int:
    folder: Path = arguments.folder
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        raise UsageError(f"{folder} is not empty: give the demo a new folder.")
    course = Course.create(folder, arguments.lab)
    write_file(folder / MARKER, "`optlabs demo` made this course. Its students are synthetic.\n")
    labs = list(course.labs.values())
    print(f"Making a course and a synthetic class of {len(CLASS)} in {folder}", flush=True)
    scores = []
    with local_pool(all_cores()) as pool:
        prepared = [pool.executor.submit(_prepare, course, lab) for lab in labs]
        for number, (lab, ready) in enumerate(zip(labs, prepared), 1):
            update_assignment(course, lab)
            _hand_in(course, lab)
            ready.result()
            print(f"[{number}/{len(labs)}] Grading {lab.name}", flush=True)
            if number == 1:  # either command gives the same scores; this one takes only notebooks
                autograde(course, lab)
            rows = sorted(grade_class(course, lab, pool), key=lambda row: row.student)
            for row in (row for row in rows if row.failed):
                raise GraderFault(row.attention[0])
            write_overview(course, lab, rows)
            scores.append([lab.name, *(f"{row.score:g}" for row in rows if row.student in CLASS)])
    print()
    kinds = [["", *column] for column in zip(*CLASS.values())]
    print_table([["", *CLASS], *kinds, *scores])
    warn(weakness(rows[0].protection))
    name = labs[min(1, len(labs) - 1)].name
    print(f"\nFor each lab, as here for {name}, open:")
    print(f"  feedback        {folder / 'feedback' / 'sample-03' / name / name}.html")
    print(f"  class overview  {folder / 'reports' / name}.html")
    print(f"  lab report      {folder / 'reports' / name}-lab-report.html")
    print(f"The scores are in nbgrader's {folder / 'gradebook.db'}")
    return 0


def _prepare(course: Course, lab: Lab) -> None:
    """Draw the lab's cases, and write the lab report of a right solution."""
    course.exam(lab)
    with WorkerRunner(Program.from_source(f"{lab.name}.py", lab.solution()), lab.limits) as runner:
        page = lab_report(lab, runner).html
    write_file(course.root / "reports" / f"{lab.name}-lab-report.html", page)


def _slips(lab: Lab, start: int) -> list[Mistake]:
    """A known mistake in every other function: alternately a costly one and a wrong answer."""
    chosen = []
    for k, function in enumerate(list(lab.points)[start::2]):
        known = [each for each in mistakes(lab) if each.function == function and each.hint]
        liked = ("few", "most")[k % 2]
        known.sort(key=lambda each: (each.keeps != liked, each.keeps == "nothing"))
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
