"""The two synthetic classes that are timed: one for optlabs, one for stock nbgrader."""

import random
import subprocess
import sys
from itertools import cycle
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from optlabs.audit.samples import as_notebook, as_script, solved_functions
from optlabs.audit.subjects import Variant, mistakes, variants
from optlabs.core.labs import Lab
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.setup.assignments import released_notebook

PROGRAMS = Path(sys.executable).parent
EMPTY_TESTS = 20


def cells_of(variant: Variant) -> dict[str, str]:
    """A variant's whole file stands in the place of its last function."""
    *others, last = variant.functions
    return dict.fromkeys(others, "") | {last: variant.program.blocks[0].source}


def fill_course(course: Course, lab: Lab, count: int) -> None:
    """Distinct submissions: a third with one or two known mistakes, the rest right.

    The right ones take turns among the audit's variants and the reference. Half are notebooks.
    """
    chance, released = random.Random(0), released_notebook(course, lab)
    known, reference = mistakes(lab), solved_functions(lab)
    right = cycle([*(reference | cells_of(variant) for variant in variants(lab)), reference])
    for number in range(count):
        student = f"sample-{number:04}"
        slips = chance.sample(known, chance.choice((1, 2))) if number % 3 == 0 else []
        solved = solved_functions(lab, slips) if slips else next(right)
        functions = {function: f"{text}  # {student}" for function, text in solved.items()}
        if number % 2:
            name, text = f"{lab.name}.ipynb", as_notebook(released, functions)
        else:
            name, text = f"{lab.name}.py", as_script(lab, functions)
        write_file(course.folder("submitted", student, lab) / name, text)


def stock_course(root: Path, count: int) -> None:
    """A course without optlabs, whose one notebook has tests that do nothing."""
    cells = []
    for k in range(EMPTY_TESTS):
        about = {"grade": True, "grade_id": f"test_{k}", "points": 1, "locked": True}
        about |= {"solution": False, "task": False, "schema_version": 3}
        cells.append(new_code_cell("pass", metadata={"nbgrader": about}))
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    write_file(root / "source/empty/empty.ipynb", nbformat.writes(notebook))
    write_file(root / "nbgrader_config.py", "c = get_config()\n")
    command = [str(PROGRAMS / "nbgrader"), "generate_assignment", "empty"]
    subprocess.run(command, cwd=root, check=True, capture_output=True)
    released = (root / "release/empty/empty.ipynb").read_bytes()
    for number in range(count):
        write_file(root / f"submitted/sample-{number:04}/empty/empty.ipynb", released)
