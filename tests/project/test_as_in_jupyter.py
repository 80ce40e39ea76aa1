"""What passes on the student's computer passes in grading, or someone is told why not."""

import html
import json
from dataclasses import replace

import pytest

from optlabs.core.scoring.case_set import CaseSet
from optlabs.submissions.files import Files
from optlabs.submissions.grade_files import grade_files
from tests.project.support import COSTLY_GOLDEN, GOLDEN, INTERVAL

LAB = replace(INTERVAL, changes={"points": {"golden_section": 20}})
EXAM = CaseSet()
ROOT_OF_FIVE = "def root():\n    return 5**0.5\n"
NEEDS_ROOT = GOLDEN.replace("5**0.5", "root()")
USES_MAX = GOLDEN.replace("> eps", "> max(eps, 0.0)")


def book(*sources):
    cells = [{"cell_type": "code", "source": source} for source in sources]
    return {"interval.ipynb": json.dumps({"cells": cells})}


def script(source):
    return {"interval.py": source}


def graded(texts):
    files = Files()
    for name, text in texts.items():
        files.add(name, len(text), text.encode)
    return grade_files(LAB, files, EXAM, ["interval", "descent"])


def exported_cell(magic, line, body):
    return f"get_ipython().run_cell_magic({magic!r}, {line!r}, {body!r})\n"


PASSING = {
    "later builtin": book(USES_MAX, "max = 3.0"),
    "later star import": book(USES_MAX, "from numpy import *"),
    "later constant": book("ROOT = 5**0.5", GOLDEN.replace("5**0.5", "ROOT"), "ROOT = 2"),
    "later helper": book(ROOT_OF_FIVE, NEEDS_ROOT, "def root(x):\n    return x"),
    "mended helper": book("def root():\n    return 2", NEEDS_ROOT, ROOT_OF_FIVE),
    "name reused": book(GOLDEN, "golden_section = golden_section(abs, -1, 2, 0.1)"),
    "main guard": book("if __name__ == '__main__':\n    root = lambda: 5**0.5", NEEDS_ROOT),
    "timed": book("root = %time lambda: 5**0.5", NEEDS_ROOT),
    "run": {**book("%run -i ./my-util", NEEDS_ROOT), "my-util.py": ROOT_OF_FIVE},
    "run a notebook": {**book("%run a.ipynb"), "a.ipynb": book(GOLDEN)["interval.ipynb"]},
    "writefile": book(
        "%%writefile util.py\ndef golden_section(): pass",
        f"%%writefile -a util.py\n{ROOT_OF_FIVE}",
        "from util import root",
        NEEDS_ROOT,
    ),
    "nbconvert": script(
        exported_cell("writefile", "util.py", ROOT_OF_FIVE)
        + exported_cell("bash", "", "ls -l |\n wc")
        + "get_ipython().system('ls')\nget_ipython().run_line_magic('run', 'util.py')\n"
        + exported_cell("time", "", NEEDS_ROOT)
    ),
    "colab": script(
        "# Commented out IPython magic to ensure Python compatibility.\n# %%time\n"
        + "".join(f"# {line}\n" for line in GOLDEN.splitlines())
    ),
    "jupytext": {**script(f"# %%\n# %run util.py\n\n# %%\n{NEEDS_ROOT}"), "util.py": ROOT_OF_FIVE},
    "exported helper": {
        **script(f"from util import root\n{NEEDS_ROOT}"),
        "util.py": f"get_ipython().run_line_magic('matplotlib', 'inline')\n{ROOT_OF_FIVE}",
    },
    "online text": {"onlinetext.html": f"<p>Mine:</p><pre>{html.escape(GOLDEN)}</pre>"},
    "show left in": script(f"from optlabs import show\n{GOLDEN}print(show(golden_section, abs))"),
}


@pytest.mark.parametrize("name", PASSING)
def test_it_gets_full_marks(name):
    result, _ = graded(PASSING[name])
    assert (result.score, result.attention) == (20, ())


@pytest.mark.parametrize(
    ("files", "said"),
    [
        (
            book(GOLDEN, COSTLY_GOLDEN),
            "cell 2, line 1 gives a new meaning to golden_section: it is",
        ),
        (script(f"{USES_MAX}max = 3.0"), "interval.py, line 11 gives a new meaning to max"),
        (script(f"{GOLDEN}from math import sin as golden_section"), "line 11 gives a new meaning"),
        (script(f"from tools import root\n{NEEDS_ROOT}"), "hand in tools.py too"),
    ],
)
def test_the_feedback_names_what_makes_the_difference(files, said):
    result, _ = graded(files)
    assert result.score < 20
    assert said in result.notes[0]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        (script(f"from absent import jit\n@jit\n{GOLDEN}"), "the module absent"),
        (script(GOLDEN.replace(":\n", ":\n    import absent.part\n", 1)), "the module absent"),
        (script(f"{INTERVAL.stub()}from absent import *"), "the module absent"),
        (script(f"from math import root\n{NEEDS_ROOT}"), "cannot import name 'root'"),
        (book("%run util.py", NEEDS_ROOT), "util.py, which was not handed in"),
        (book(COSTLY_GOLDEN, f"{GOLDEN}x = $"), "Syntax error in interval.ipynb, cell 2, line 11"),
        (book("root = $", NEEDS_ROOT), "Syntax error in interval.ipynb, cell 1, line 1"),
    ],
)
def test_what_this_machine_lacks_is_listed_for_the_instructor(files, said):
    assert said in graded(files)[0].attention[-1]


def test_what_cost_nothing_is_not_listed():
    result, _ = graded(book(INTERVAL.stub(), "import absent", "for x in", *[COSTLY_GOLDEN] * 2))
    assert result.score < 20
    assert result.attention == ()
    assert not any("new meaning" in note for note in result.notes)


@pytest.mark.parametrize("indent", ["", "&nbsp;"])
def test_indentation_that_the_editor_lost_is_explained(indent):
    lines = (
        indent * line.startswith(" ") + html.escape(line.strip()) for line in GOLDEN.split("\n")
    )
    result, _ = graded({"onlinetext.html": "".join(f"<div>{line}</div>" for line in lines)})
    assert "lost its indentation" in result.unreadable


@pytest.mark.parametrize(
    "files",
    [
        script(GOLDEN.replace("while", "whil\u0435")),
        script(f"TINY = 1\u0435-9\n{GOLDEN}"),
        script(f"five = 5\nROOT = fiv\u0435**0.5\n{GOLDEN.replace('5**0.5', 'ROOT')}"),
        book("ROOT = p\u043ew(5, 0.5)", GOLDEN.replace("5**0.5", "ROOT")),
    ],
)
def test_a_cyrillic_letter_that_stops_the_loading_is_named(files):
    assert "Cyrillic letter" in graded(files)[0].failures[0].happened


def test_a_chain_of_missing_names_leads_to_its_first_cause():
    cells = ("a = 1 / 0", "b = a", "ROOT = b", GOLDEN.replace("5**0.5", "ROOT"))
    happened = graded(book(*cells))[0].failures[0].happened
    assert "cell 1, line 1: the statement raised ZeroDivisionError" in happened
    assert "cell 2" not in happened
