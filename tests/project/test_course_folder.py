"""A course's folder: its name, nbgrader's settings, its labs, and its lock."""

import json
import shutil
import sqlite3
import threading
from contextlib import closing

import pytest

from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.lock import locked
from tests.project import tiny
from tests.project.support import (
    LABS,
    PROGRAMS,
    RIGHT,
    check,
    grade,
    hand_in,
    optlabs,
    refusal,
    run,
)


@pytest.fixture
def tiny_course(tmp_path_factory):
    return tiny.copy(tmp_path_factory)


def add_config(course, lines):
    with (course / "nbgrader_config.py").open("a") as file:
        file.write(lines)


def test_a_new_gradebook_has_the_schema_version_that_alembic_names(tiny_course):
    heads = run(
        "python",
        "-c",
        "import nbgrader.api as a; print(a.get_alembic_version())",
        cwd=tiny_course,
        PATH=str(PROGRAMS),
    )
    with closing(sqlite3.connect(tiny_course / "gradebook.db")) as book:
        assert book.execute("select * from alembic_version").fetchall() == [(heads.out.strip(),)]


def test_signs_in_the_path_do_no_harm(tmp_path):
    name = "Opt [2027] 100%20 why?"
    course = tiny.make(tmp_path / name)
    tiny.hand_in(course, "sample-01")
    tiny.grade(course)
    assert tiny.export(course)[0] == {"sample-01": tiny.FULL}
    assert sorted(path.name for path in tmp_path.iterdir()) == [name, "marks.csv"]


def test_nbgraders_folders_and_exclusions_apply(tiny_course):
    add_config(
        tiny_course,
        'c.CourseDirectory.submitted_directory = "../in"\n'
        'c.CourseDirectory.feedback_directory = "out"\n'
        'c.CourseDirectory.directory_structure = "{nbgrader_step}/{assignment_id}/{student_id}"\n'
        'c.CourseDirectory.student_id_exclude = "sample-02,sample-03"\n',
    )
    for student in ("sample-01", "sample-02"):
        write_file(tiny_course.parent / "in/tiny" / student / "tiny.py", tiny.work())
    tiny.grade(tiny_course)
    assert tiny.export(tiny_course)[0] == {"sample-01": tiny.FULL}
    assert "../out/tiny/sample-01/tiny.html" in (tiny_course / "reports/tiny.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    "url", ["nosuchdb://staff:hunter2@/marks", "sqlite:///no/such/marks.db?password=hunter2"]
)
def test_a_database_error_does_not_show_the_password(tiny_course, url):
    add_config(tiny_course, f"c.CourseDirectory.db_url = {url!r}\n")
    message = refusal("status", "--course", tiny_course)
    assert "db_url" in message
    assert "hunter2" not in message


def test_the_exchange_can_find_the_page_of_a_renamed_notebook(tiny_course):
    cell = {"cell_type": "code", "source": tiny.work(), "metadata": {}}
    notebook = json.dumps({"cells": [cell], "metadata": {}, "nbformat": 4})
    write_file(tiny_course / "submitted/sample-01/tiny/mine.ipynb", notebook)
    tiny.hand_in(tiny_course, "sample-02")
    for folder in tiny_course.glob("submitted/*/tiny"):
        write_file(folder / "submission_secret.txt", folder.parent.name)
    printed = tiny.grade(tiny_course)
    assert (tiny_course / "feedback/sample-01/tiny/mine.html").exists()
    assert "sample-01: `nbgrader fetch_feedback`" not in printed
    assert "sample-02: `nbgrader fetch_feedback`" in printed


def test_an_edit_of_the_source_reaches_the_release(tiny_course):
    source = tiny_course / "source/tiny/tiny.ipynb"
    source.write_text(source.read_text("utf-8").replace("Why?", "Why so?"), "utf-8")
    assert "generated" in optlabs("init", tiny_course).out
    assert "Why so?" in (tiny_course / "release/tiny/tiny.ipynb").read_text("utf-8")
    assert "up to date" in optlabs("init", tiny_course).out


def test_an_own_lab_wins_over_a_built_in_one_of_its_name(tiny_course, tmp_path):
    name = list(LABS)[-1]
    tiny.write_lab(tiny_course, name)
    optlabs("init", tiny_course, "--lab", name)
    assert set(Course.open(tiny_course).labs) == {"tiny", name}
    path = tiny_course / "submitted/sample-01" / name / f"{name}.py"
    write_file(path, tiny.work())
    optlabs("grade", name, "--course", tiny_course, "--jobs", 1)
    assert tiny.export(tiny_course)[0] == {"sample-01": tiny.FULL}
    assert check(path, "--course", tiny_course, "--lab", name)["score"] == tiny.FULL
    optlabs("kit", tmp_path / "kit", "--course", tiny_course)
    assert "def negate" in (tmp_path / "kit" / f"{name}.py").read_text("utf-8")

    tiny.hand_in(tiny_course, "Sample_01")
    assert "May be the same student as" in tiny.status(tiny_course, 1)


def test_an_unfinished_own_lab_is_told_what_it_lacks(tiny_course):
    write_file(tiny_course / "labs/begun/reference.py", "")
    assert "add a lab.toml" in refusal("init", tiny_course, "--lab", "begun")
    audit = optlabs("audit", "--course", tiny_course, "--jobs", 1)
    assert "No wrong solution of tiny was tried" in audit.err


def test_cases_that_a_release_adds_are_drawn_and_the_others_stay(course):
    path = course / "private/cases/interval.json"
    whole = json.loads(path.read_bytes())
    older = json.loads(path.read_bytes())
    older["cases"].popitem()
    first = next(iter(older["cases"]))
    for stored in (older, whole):
        stored["cases"][first] = stored["cases"][first][:1]
    path.write_text(json.dumps(older))
    hand_in(course, "sample-01", RIGHT)
    grade(course, "--jobs", "1")
    assert json.loads(path.read_bytes()) == whole


def test_next_years_course_starts_from_the_settings_and_the_own_labs(tiny_course, tmp_path):
    tiny.configure(tiny_course, 'due = "2020-03-01 12:00 UTC"')
    new = tmp_path / "next"
    shutil.copytree(tiny_course / "labs", new / "labs")
    shutil.copy(tiny_course / "optlabs.toml", new)
    assert "Is it last year's?" in optlabs("init", new).err
    assert Course.open(new).state()["seed"] != Course.open(tiny_course).state()["seed"]


@pytest.mark.parametrize(
    "command",
    [("grade", "tiny", "--course"), ("init",), ("student", "drop", "sample-01", "--course")],
)
def test_a_command_that_writes_waits_for_the_lock(tiny_course, monkeypatch, command):
    tiny.hand_in(tiny_course, "sample-01")
    held, waited = threading.Event(), threading.Event()

    def hold():
        with locked(tiny_course):
            held.set()
            waited.wait(60)

    holder = threading.Thread(target=hold)
    holder.start()
    held.wait()
    monkeypatch.setattr("optlabs.course.lock.print", lambda *_, **__: waited.set(), raising=False)
    optlabs(*command, tiny_course)
    assert waited.is_set()
    holder.join()
