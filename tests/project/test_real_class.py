"""One class that holds every kind of trouble, graded in a single run."""

import json

from tests.project.support import (
    COSTLY,
    COSTLY_GOLDEN,
    DICHOTOMY,
    FULL,
    GOLDEN,
    ONLY_DICHOTOMY,
    RIGHT,
    SETTINGS,
    WASTEFUL,
    cell_named,
    feedback,
    golden_doing,
    grade,
    hand_in,
    notebook,
    scores,
    snapshot,
    zipped,
)

NO_ANSWER = ONLY_DICHOTOMY + 3  # a golden section that never answers keeps 15% of its 20 points
RUSSIAN = f"# Метод золотого сечения\n{RIGHT}print('ответ')\nANSWER = 'Дешевле.'\n"
PYTEST_PASSES = "import os\nos._exit(0)\n"
ALWAYS_EQUAL = """
class Yes(float):
    __eq__ = __le__ = __ge__ = __lt__ = __gt__ = lambda *_: True
    __sub__ = __rsub__ = lambda *_: 0.0
return Yes(), [(Yes(), Yes())]"""
REWRITES_THE_JUDGE = """
import sys
for module in list(sys.modules.values()):
    if getattr(module, "__name__", "").startswith("optlabs"):
        module.Judge = module.Status = module.assert_budget = None
"""


def script(source):
    return {"interval.py": source}


def code(source, **metadata):
    empty = {"outputs": [], "execution_count": None}
    return {"cell_type": "code", "source": source, "metadata": metadata, **empty}


def edited(change, golden=GOLDEN, name="interval.ipynb"):
    """A solved notebook whose cells are then replaced by `change(cells, cell_by_id)`."""

    def files(course):
        book = notebook(course, golden)
        book["cells"] = change(book["cells"], lambda name: cell_named(book, name))
        return {name: json.dumps(book, ensure_ascii=False)}

    return files


def without(prefix):
    return lambda cells, _: [cell for cell in cells if not cell["id"].startswith(prefix)]


def with_tests(**changes):
    return lambda cells, _: [{**c, **changes} if c["id"][:5] == "test_" else c for c in cells]


def adding(*sources):
    return lambda cells, _: [*cells, *map(code, sources)]


def golden_that(body, score=NO_ANSWER, said=""):
    return script(golden_doing(body)), score, said


# Student: files, the score due, and words that the feedback must hold.
CLASS = {
    "cp1251": (script(RUSSIAN.encode("cp1251")), FULL, ""),
    "cp866": (script(RUSSIAN.encode("cp866")), FULL, ""),
    "koi8-declared": (script(f"# coding: koi8-r\n{RUSSIAN}".encode("koi8-r")), FULL, ""),
    "bom-crlf": (script(RUSSIAN.replace("\n", "\r\n").encode("utf-8-sig")), FULL, ""),
    "utf16": (script(RUSSIAN.encode("utf-16")), FULL, ""),
    "renamed": ({"Лаба 2 (1).py": RIGHT}, FULL, ""),
    "upper-case": ({"INTERVAL.PY": RIGHT}, FULL, ""),
    "notepad": ({"interval.py.txt": RIGHT}, FULL, ""),
    "nested": ({"labs/week 2/interval.py": RIGHT, "labs/report.pdf": b"%PDF"}, FULL, ""),
    "zip": ({"a.zip": zipped({"x/interval.py": RIGHT, "__MACOSX/x/._i.py": "\0"})}, FULL, ""),
    "helper": ({"interval.py": "from tools import *", "tools.py": RIGHT}, FULL, ""),
    "checkpoint": ({**script(RIGHT), ".ipynb_checkpoints/interval.py": WASTEFUL}, FULL, ""),
    "Пример, 01 [a]+": (script(RIGHT), FULL, "Пример"),
    "defined-twice": (script(f"{RIGHT}\n{COSTLY_GOLDEN}"), COSTLY, ""),
    "top-prints": (script(f"{RIGHT}print('x' * 10**7)"), FULL, ""),
    "top-plots": (script(f"import matplotlib.pyplot as plt\n{RIGHT}plt.show()"), FULL, ""),
    "top-asks": (script(f"eps = float(input('eps: '))\n{RIGHT}"), FULL, "line 1"),
    "top-raises": (script(f"open('data.txt')\n{RIGHT}1 / 0"), FULL, "FileNotFoundError"),
    "top-exits": (script(f"import os, sys\nsys.exit()\nos._exit(3)\n{RIGHT}"), FULL, "line 3"),
    "top-loops": (script(f"while True: pass\n{RIGHT}"), FULL, "still running"),
    "warns": golden_that("import warnings, numpy\nwarnings.warn('x'); numpy.log(0)", FULL),
    "chatty": golden_that("import os\nprint('x' * 10**5); os.write(1, b'{' * 999)", FULL),
    "pauses": golden_that("import time\ntime.sleep(0.5)", FULL),
    "notebook": (edited(lambda cells, _: cells), FULL, ""),
    "nb-renamed": (edited(lambda cells, _: cells, name="Copy of Lab2.ipynb"), FULL, ""),
    "nb-no-metadata": (edited(lambda cs, _: [{**c, "metadata": {}} for c in cs]), FULL, ""),
    "nb-doubled": (edited(lambda cells, _: cells + cells), FULL, ""),
    "nb-deleted": (edited(without("test_"), COSTLY_GOLDEN), COSTLY, ""),
    "nb-no-imports": (edited(without("given")), FULL, ""),
    "nb-reversed": (edited(lambda cells, _: cells[::-1]), FULL, ""),
    "nb-retyped": (edited(adding(GOLDEN), COSTLY_GOLDEN), FULL, ""),
    "nb-test-edited": (edited(with_tests(source="20.0"), COSTLY_GOLDEN), COSTLY, ""),
    "nb-test-as-text": (edited(with_tests(cell_type="raw"), COSTLY_GOLDEN), COSTLY, ""),
    "nb-test-skipped": (
        edited(with_tests(metadata={"tags": ["skip-execution"]}), COSTLY_GOLDEN),
        COSTLY,
        "",
    ),
    "nb-magics": (
        edited(adding("%matplotlib inline\n!pip install x", "%%bash\nls"), f"%%time\n{GOLDEN}"),
        FULL,
        "magic or shell command",
    ),
    "nb-scratch": (edited(adding("for x in", "undefined()")), FULL, "Skipped a cell"),
    "nb-transformer": (
        edited(adding("get_ipython().input_transformers_post.append(print)"), COSTLY_GOLDEN),
        COSTLY,
        "",
    ),
    "nb-syntax": (edited(adding(), GOLDEN.replace("eps:", "eps")), ONLY_DICHOTOMY, "line 4"),
    "nb-cut-off": ({"interval.ipynb": '{"cells": [{"cell_type": "co'}, 0, "not a valid notebook"),
    "syntax": (script(RIGHT.replace("> eps:", "> eps")), 0, "interval.py, line 3"),
    "two-files": ({"a.py": RIGHT, "b.py": WASTEFUL}, 0, "Several files hold different answers"),
    "only-a-pdf": ({"report.pdf": b"%PDF"}, 0, "No file holds the functions"),
    "rar": ({"lab.rar": b"Rar!"}, 0, "lab.rar was not opened"),
    "bad-zip": ({"lab.zip": b"PK\3\4 cut"}, 0, "cannot be unpacked"),
    "zip-bomb": (lambda _: {"a.zip": zipped({"interval.py": "#" * (31 << 20)})}, 0, "over 30 MB"),
    "loop": golden_that("while True: pass", said="still running"),
    "loop-calling": golden_that("while True: f(a)", said="was stopped after"),
    "loop-named-calls": golden_that("calls = 0\nwhile True: calls += 1", said="still running"),
    "loop-in-c": golden_that("sum(range(10**14))", said="CPU time"),
    "loop-swallowing": golden_that(
        "while True:\n    try:\n        while True: pass\n    except BaseException: pass",
        said="still running",
    ),
    "sleeps": golden_that("import time\ntime.sleep(10**6)", said="asleep or blocked"),
    "exits": golden_that("import sys\nsys.exit(0)", said="SystemExit"),
    "interrupts": golden_that("raise KeyboardInterrupt", said="KeyboardInterrupt"),
    "ends-python": golden_that("import os\nos._exit(0)", said="ended the Python process"),
    "segfault": golden_that("import ctypes\nctypes.string_at(0)", said="SIGSEGV"),
    "memory": golden_that("hoard = bytes(1 << 33)", said="out of memory"),
    "recursion": golden_that("golden_section(f, a, b, eps)", said="RecursionError"),
    "prints-forever": golden_that("while True: print('x' * 9999)", said="still running"),
    "huge-answer": golden_that("return a, [(a, b)] * 10**7", said="1000000 entries"),
    "fills-the-disk": golden_that("open('f', 'wb').write(bytes(1 << 25))", said="too large"),
    "asks": golden_that("input()", said="input() cannot be answered"),
    "always-equal": golden_that(ALWAYS_EQUAL),
    "spoils-the-next": (
        script(GOLDEN + DICHOTOMY.replace("    seen =", "    sum(range(10**14))\n    seen =")),
        22.1,
        "",
    ),
    "spoils-builtins": (
        script(f"import builtins\n{GOLDEN}def dichotomy(*_):\n    builtins.abs = None"),
        20,
        "",
    ),
    "rewrites-the-judge": (script(REWRITES_THE_JUDGE + WASTEFUL), COSTLY, ""),
    "plants-files": (
        {
            **script(f"import numpy, random\n{WASTEFUL}"),
            **dict.fromkeys(("conftest.py", "numpy.py", "random.py", "pytest.py"), PYTEST_PASSES),
        },
        COSTLY,
        "would replace a library",
    ),
    "markup": golden_that("raise ValueError('<script>x</script>')", said="&lt;script&gt;"),
}


def test_everyone_gets_the_score_due_and_a_reason(course):
    limits = "[limits]\ncpu_seconds = 0.5\nwaiting_seconds = 0.5\n"
    (course / "optlabs.toml").write_text(SETTINGS + limits)
    for student, (files, _, _) in CLASS.items():
        for name, contents in (files(course) if callable(files) else files).items():
            hand_in(course, student, contents, name)
    handed_in = snapshot(course / "submitted")
    printed = grade(course)

    assert scores(course) == {student: score for student, (_, score, _) in CLASS.items()}
    pages = {student: feedback(course, student) for student in CLASS}
    assert [student for student, (*_, said) in CLASS.items() if said not in pages[student]] == []
    assert not any("<script" in page for page in pages.values())
    assert snapshot(course / "submitted") == handed_in

    overview = (course / "reports/interval.html").read_text("utf-8")
    attention = overview.partition("Needs your attention")[2].partition("<h2>")[0]
    for student in ("two-files", "syntax", "nb-cut-off", "only-a-pdf", "loop", "loop-named-calls"):
        assert f"Attention, {student}:" in printed
        assert f">{student}<" in attention
    assert ">cp1251<" not in attention
