"""Ways to run the commands, and small submissions with known scores."""

import contextlib
import csv
import io
import json
import os
import subprocess
import sys
import tarfile
import textwrap
import zipfile
from dataclasses import dataclass
from pathlib import Path

from optlabs.audit.samples import as_notebook, solved_functions
from optlabs.cli import main
from optlabs.core.labs import installed_labs
from optlabs.core.storage import write_file

ROOT = Path(__file__).parents[2]
PROGRAMS = Path(sys.executable).parent
QUICK_START = Path(__file__).with_name("quick_start")
LABS = installed_labs()
INTERVAL = LABS["interval"]

# The small course sets two functions, worth 14 and 20, and the written question, worth 10.
SETTINGS = 'format = 1\n\n[labs.interval]\nfunctions = ["dichotomy", "golden_section"]\n'
FULL, COSTLY, ONLY_DICHOTOMY = 34, 32, 14

DICHOTOMY = """\
def dichotomy(f, a, b, eps, delta):
    seen = [(a, b)]
    while b - a > eps:
        left, right = (a + b - delta) / 2, (a + b + delta) / 2
        a, b = (a, right) if f(left) < f(right) else (left, b)
        seen.append((a, b))
    return (a + b) / 2, seen
"""
COSTLY_GOLDEN = """\
def golden_section(f, a, b, eps):
    seen = [(a, b)]
    while b - a > eps:
        step = (b - a) * (5**0.5 - 1) / 2
        a, b = (a, a + step) if f(b - step) < f(a + step) else (b - step, b)
        seen.append((a, b))
    return (a + b) / 2, seen
"""
GOLDEN = """\
def golden_section(f, a, b, eps):
    seen, share = [(a, b)], (3 - 5**0.5) / 2
    inner = [(x, f(x)) for x in (a + share * (b - a), b - share * (b - a))]
    while b - a > eps:
        low, high = inner
        a, b = (a, high[0]) if low[1] < high[1] else (low[0], b)
        x = a + share * (b - a) if low[1] < high[1] else b - share * (b - a)
        inner = [(x, f(x)), low] if low[1] < high[1] else [high, (x, f(x))]
        seen.append((a, b))
    return (a + b) / 2, seen
"""
RIGHT = f"{DICHOTOMY}\n\n{GOLDEN}"
WASTEFUL = f"{DICHOTOMY}\n\n{COSTLY_GOLDEN}"


def golden_doing(body):
    """A right dichotomy, and a golden section that does this first."""
    first, rest = GOLDEN.split("\n", 1)
    return f"{DICHOTOMY}\n\n{first}\n{textwrap.indent(textwrap.dedent(body), '    ')}\n{rest}"


def whole_interval(golden):
    """The reference of the whole lab, with another golden section."""
    return f"{INTERVAL.solution()}\n\n{golden}"


@dataclass
class Finished:
    code: int
    out: str
    err: str


def optlabs(*arguments, expect=0):
    """The command, in this process: it spares the tests nbgrader's slow import."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    assert expect in (code, None), f"exit {code}\n{out.getvalue()}\n{err.getvalue()}"
    return Finished(code, out.getvalue(), err.getvalue())


def refusal(*arguments):
    """The message with which the command turns down its input."""
    return optlabs(*arguments, expect=2).err


def unactivated():
    """The environment of a shell in which the venv was never activated."""
    folders = [p for p in os.environ["PATH"].split(os.pathsep) if Path(p) != PROGRAMS]
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PYTEST", "PYTHONPATH"))}
    return {**kept, "PATH": os.pathsep.join(folders), "PYTHONPATH": str(QUICK_START)}


def run(program, *arguments, cwd, expect=0, **env):
    done = subprocess.run(
        [PROGRAMS / program, *map(str, arguments)],
        cwd=cwd,
        env={**unactivated(), **env},
        capture_output=True,
        text=True,
        timeout=500,
    )
    assert expect in (done.returncode, None), f"{done.returncode}\n{done.stdout}\n{done.stderr}"
    return Finished(done.returncode, done.stdout, done.stderr)


def check(path, *options):
    return json.loads(optlabs("check", path, "--json", *options, expect=None).out)


def by_function(result):
    scores = {}
    for each in result["checks"]:
        scores[each["function"]] = round(scores.get(each["function"], 0) + each["score"], 6)
    return scores


def hand_in(course, student, contents, name="interval.py"):
    path = course / "submitted" / student / "interval" / name
    write_file(path, contents)
    return path


def notebook(course, golden=GOLDEN):
    """The released notebook, solved, as a dict."""
    released = json.loads((course / "release/interval/interval.ipynb").read_bytes())
    functions = {**solved_functions(INTERVAL), "dichotomy": DICHOTOMY, "golden_section": golden}
    return json.loads(as_notebook(released, functions))


def cell_named(notebook, name):
    return next(cell for cell in notebook["cells"] if cell.get("id") == name)


def grade(course, *options, expect=0):
    return optlabs("grade", "interval", "--course", course, *options, expect=expect).out


@contextlib.contextmanager
def gradebook(course):
    from nbgrader.api import Gradebook

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "optlabs") as book:
        yield book


def scores(course):
    """Each student's total, as nbgrader itself works it out."""
    with gradebook(course) as book:
        return {
            work.student_id: round(work.score - (work.late_submission_penalty or 0), 6)
            for work in book.assignment_submissions("interval")
        }


def mark(course, student, cell, score, comment=None):
    """What formgrader does when an instructor types a mark."""
    with gradebook(course) as book:
        found = book.find_grade(cell, "interval", "interval", student)
        found.manual_score, found.needs_manual_grade = score, False
        if comment:
            book.find_comment(cell, "interval", "interval", student).manual_comment = comment
        book.db.commit()


def feedback(course, student):
    return (course / "feedback" / student / "interval/interval.html").read_text("utf-8")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return buffer.getvalue()


def unpack(path, folder):
    with tarfile.open(path) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


def read_csv(path, encoding="utf-8-sig", delimiter=","):
    return list(csv.reader(io.StringIO(path.read_bytes().decode(encoding)), delimiter=delimiter))


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
