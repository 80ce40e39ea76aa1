"""A released notebook, alone in an empty folder, in a kernel that has no optlabs."""

import base64
import importlib.util
import io
import json
import re
import subprocess
import sysconfig
import venv
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from optlabs.core import installing
from tests.project.support import (
    FULL,
    GOLDEN,
    cell_named,
    check,
    grade,
    hand_in,
    notebook,
    optlabs,
    scores,
)

CRASHING = GOLDEN.replace("    while", "    seen[5]\n    while")


@pytest.fixture
def bare_python(tmp_path):
    """A Python that finds all our installed packages, except optlabs."""
    root = tmp_path / "bare"
    venv.create(root, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": root}))
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if "optlabs" not in entry.name and entry.suffix != ".pth":
            (packages / entry.name).symlink_to(entry)
    return root / "bin/python"


def test_the_notebook_works_alone(course, tmp_path, bare_python, monkeypatch):
    kernel = tmp_path / "jupyter/kernels/bare"
    kernel.mkdir(parents=True)
    argv = [str(bare_python), "-E", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))

    work = notebook(course, CRASHING)
    cell_named(work, "written_question")["source"] = "YOUR ANSWER HERE"
    (home := tmp_path / "home").mkdir()
    (home / "interval.ipynb").write_text(json.dumps(work))
    book = nbformat.read(home / "interval.ipynb", 4)
    absent = "import importlib.util\nassert not importlib.util.find_spec('optlabs')"
    book.cells.insert(0, nbformat.v4.new_code_cell(absent))
    book.cells.append(nbformat.v4.new_code_cell("print(show(dichotomy, abs, -1, 2, 0.5, 0.1))"))
    NotebookClient(book, kernel_name="bare", resources={"metadata": {"path": home}}).execute()

    def shown(name, kind):
        return cell_named(book, name).outputs[-1].data[kind]

    def printed(cell):
        return "".join(output.text for output in cell.outputs)

    assert shown("test_dichotomy", "text/plain") == "14.0"
    assert "the cell of golden_section, line 4" in shown("test_golden_section", "text/html")
    assert "data:image/png" in shown("lab-report", "text/html")
    ending = printed(cell_named(book, "total-score"))
    assert re.search(r"^interval +27 / 34", ending)
    assert "Hand in: interval.ipynb\nWarning: the written answer is empty" in ending
    assert "0.55" in printed(book.cells[-1])
    assert "ipykernel_" not in json.dumps(book)
    assert [path.name for path in home.iterdir()] == ["interval.ipynb"]


def test_grading_leaves_the_first_cell_out_but_not_what_was_typed_below_it(course):
    work = notebook(course, GOLDEN.replace("5**0.5", "ROOT"))
    setup = cell_named(work, "set-up")
    setup["source"], setup["metadata"] = "".join(setup["source"]) + "\nROOT = 5**0.5", {}
    path = hand_in(course, "sample-01", json.dumps(work), "interval.ipynb")
    assert check(path, "--course", course)["notes"] == []
    grade(course)
    assert scores(course) == {"sample-01": FULL}
    made = [*course.glob("autograded/*/*/*"), *course.glob("private/results/*/*")]
    assert made and not any(b"packed_checks" in file.read_bytes() for file in made)


def test_a_notebook_that_loads_the_archive_beside_it_is_still_graded(course):
    work = notebook(course)
    work["cells"] = [c for c in work["cells"] if c["id"] not in ("set-up", "total-score")]
    loading = '\nimport sys\n\nsys.path.insert(0, "checks.zip")\nimport optlabs.notebook'
    cell_named(work, "given")["source"] += [loading]
    path = hand_in(course, "sample-01", json.dumps(work), "interval.ipynb")
    result = check(path, "--course", course)
    assert (result["score"], result["notes"]) == (FULL, [])


def test_new_checks_reach_a_notebook_that_the_instructor_edited(course):
    source = course / "source/interval/interval.ipynb"
    source.write_bytes(source.read_bytes().replace(b"How to work", b"How we work"))
    with (course / "optlabs.toml").open("a") as settings:
        settings.write("\n[limits]\ncpu_seconds = 7.5\n")
    optlabs("init", course)
    released = (course / "release/interval/interval.ipynb").read_text("utf-8")
    assert "How we work" in released
    packed = base64.b64decode(re.search(r"packed_checks='(.*?)'", released)[1])
    assert b"= 7.5" in zipfile.ZipFile(io.BytesIO(packed)).read("checks/interval/lab.toml")


def test_only_missing_packages_are_installed_and_no_restart_is_needed(tmp_path, monkeypatch):
    # A stand-in for pip, which makes a module of each requirement that starts with "sample".
    (tmp_path / "pip.py").write_text(
        "import sys\nfor name in sys.argv[3:]:\n"
        "    open(name + '.py', 'w') if name.startswith('sample') else sys.exit('no ' + name)\n"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(installing.ESSENTIAL, "sample_package", "sample_package")
    installing.install_missing()
    assert importlib.util.find_spec("sample_package")

    monkeypatch.setitem(installing.ESSENTIAL, "absent_package", "absent_package")
    with pytest.raises(ImportError, match=r"(?s)Install absent_package for .*no absent_package"):
        installing.install_missing()


def test_jupyterlite_is_refused_in_one_sentence(monkeypatch):
    monkeypatch.setattr(installing.sys, "platform", "emscripten")
    with pytest.raises(RuntimeError, match="cannot run in JupyterLite"):
        installing.install_missing()


def test_a_russian_notebook_works_alone(tmp_path, bare_python):
    optlabs("init", tmp_path / "course", "--lab", "multimodal", "--language", "ru")
    book = nbformat.read(tmp_path / "course/release/multimodal/multimodal.ipynb", 4)
    cells = [c.source for c in book.cells if c.cell_type == "code" and c.id != "lab-report"]
    cells.append("def find_extrema(df, a, b, step, eps): return []")
    cells.append('print(optlabs.notebook.check("multimodal", "find_extrema", vars(), 40).html)')
    (home := tmp_path / "home").mkdir()
    code = "\n".join(cells).encode()
    done = subprocess.run([bare_python, "-EXutf8"], input=code, cwd=home, capture_output=True)
    for words in ("Проверки готовы", "не начато", "Нужно сдать", "Каждая смена знака"):
        assert words in done.stdout.decode(), done.stderr
