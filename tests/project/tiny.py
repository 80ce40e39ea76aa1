"""A course with one tiny lab of the instructor's own, which takes next to no time to grade."""

import shutil

from optlabs.core.storage import write_file
from tests.project.support import gradebook, optlabs, read_csv

DUE = "2027-03-01 12:00 UTC"
LATE_RULE = '[late]\nrule = "per_day"\n'
FULL, HALF = 10, 4

_LAB = {
    "lab.toml": """\
format = 1
title = "Tiny"
question = "Why?"
answer = "Because."
question_points = 2
points = {double = 4, negate = 6}
""",
    "handout.md": """\
# Tiny

## Both

<!-- exercise: double -->

<!-- exercise: negate -->
""",
    "reference.py": '''\
def double(x):
    """Twice x."""
    ### BEGIN SOLUTION
    return 2 * x
    ### END SOLUTION


def negate(x):
    """Minus x."""
    ### BEGIN SOLUTION
    return -x
    ### END SOLUTION
''',
    "checks.py": '''\
from optlabs.authoring import NUMBER, Cases, Check, Problem, Task

THREE = Cases("three", [Problem({"x": 3.0})])


def doubles(problem, run):
    """The answer is 2x."""
    assert run.answer == 6, "It is not."


def negates(problem, run):
    """The answer is -x."""
    assert run.answer == -3, "It is not."


TASKS = [
    Task("double", "Both", NUMBER, [Check(doubles, THREE, 1)]),
    Task("negate", "Both", NUMBER, [Check(negates, THREE, 1)]),
]
''',
}


def write_lab(course, name="tiny"):
    for file, text in _LAB.items():
        write_file(course / "labs" / name / file, text)


def configure(course, lab="", rest=""):
    write_file(course / "optlabs.toml", f"format = 1\n{rest}\n[labs.tiny]\n{lab}\n")


def make(course):
    write_lab(course)
    configure(course)
    optlabs("init", course)
    return course


def work(score=FULL, answer="Because."):
    negate = "-x" if score == FULL else "x"
    return (
        f"def double(x):\n    return 2 * x\n\n\ndef negate(x):\n    return {negate}\n\n\n"
        f'ANSWER = r"""{answer}"""\n'
    )


def hand_in(course, student, source=None, at=None):
    folder = course / "submitted" / student / "tiny"
    write_file(folder / "tiny.py", source or work())
    if at:
        write_file(folder / "timestamp.txt", at)
    return folder


def grade(course, *options, expect=0):
    return optlabs("grade", "tiny", "--course", course, "--jobs", 1, *options, expect=expect).out


def status(course, expect):
    return optlabs("status", "--course", course, expect=expect).out


def export(course):
    """Each student's exported score, None where it is blank, and what the command said."""
    path = course.parent / "marks.csv"
    done = optlabs("export", "--course", course, "--out", path, expect=None)
    rows = read_csv(path)[1:] if done.code == 0 else []
    return {row[0]: float(row[3]) if row[3] else None for row in rows}, done.out + done.err


def mark(course, student, score, cell="written_question"):
    """What formgrader does when an instructor types a mark."""
    with gradebook(course) as book:
        found = book.find_grade(cell, "tiny", "tiny", student)
        found.manual_score, found.needs_manual_grade = score, False
        book.db.commit()


def copy(tmp_path_factory):
    """A course with no submissions. The first call of a session makes it."""
    pristine = tmp_path_factory.getbasetemp() / "tiny"
    if not pristine.exists():
        make(pristine)
    return shutil.copytree(pristine, tmp_path_factory.mktemp("copy") / "course")
