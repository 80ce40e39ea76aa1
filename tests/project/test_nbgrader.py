"""nbgrader's own commands on a course of ours."""

import json
import shutil

from tests.project.support import (
    COSTLY,
    COSTLY_GOLDEN,
    FULL,
    GOLDEN,
    cell_named,
    grade,
    gradebook,
    hand_in,
    mark,
    notebook,
    read_csv,
    run,
    scores,
)


def test_from_generate_assignment_to_export(course, tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    (home / "nbgrader_config.py").write_text(
        'c.CourseDirectory.course_id = "optlabs"\n'
        f"c.Exchange.root = {str(course / 'exchange')!r}\n"
        f"c.Exchange.cache = {str(tmp_path / 'cache')!r}\n"
    )
    run("nbgrader", "generate_assignment", "interval", "--force", cwd=course)
    run("nbgrader", "release_assignment", "interval", cwd=course)
    run("nbgrader", "fetch_assignment", "interval", cwd=home)
    (home / "interval/interval.ipynb").write_text(json.dumps(notebook(course, COSTLY_GOLDEN)))
    validation = run("nbgrader", "validate", "interval/interval.ipynb", cwd=home).out
    assert "VALIDATION FAILED ON 1 CELL" in validation
    assert "call_budget" in validation
    run("nbgrader", "submit", "interval", "--student", "sample-01", cwd=home)
    run("nbgrader", "collect", "interval", cwd=course)

    doubled = notebook(course)  # stock nbgrader gives up on the whole class at this one
    doubled["cells"] += [cell_named(doubled, name) for name in ("dichotomy", "test_dichotomy")]
    hand_in(course, "sample-00", json.dumps(doubled), "interval.ipynb")
    shutil.copytree(course / "release", course / "submitted/sample-02")
    twin = shutil.copytree(course, tmp_path / "twin")
    run("nbgrader", "autograde", "interval", cwd=course)
    grade(twin)
    expected = {"sample-00": FULL, "sample-01": COSTLY, "sample-02": 0}
    assert scores(course) == scores(twin) == expected

    hand_in(course, "sample-03", GOLDEN)
    assert "1 graded, 3 unchanged" in grade(course)
    mark(course, "sample-01", "written_question", 7)
    run("nbgrader", "generate_feedback", "interval", "--force", cwd=course)
    page = (course / "feedback/sample-01/interval/interval.html").read_text("utf-8")
    assert "<b>Hint:</b>" in page
    assert "data:image/svg+xml" in page
    run("nbgrader", "release_feedback", "interval", cwd=course)
    assert len(list(course.glob("exchange/optlabs/feedback/*.html"))) == 4
    run("nbgrader", "export", cwd=course)
    header, *rows = read_csv(course / "grades.csv")
    exported = {r[header.index("student_id")]: float(r[header.index("score")]) for r in rows}
    assert exported == {**expected, "sample-01": COSTLY + 7, "sample-03": 20}


def test_without_our_configuration_the_kernel_gives_partial_credit(course, tmp_path):
    stock = tmp_path / "stock"
    shutil.copytree(course / "source", stock / "source")
    (stock / "nbgrader_config.py").write_text(
        'c.CourseDirectory.course_id = "optlabs"\n'
        "import os, sys\nos.environ['PATH'] += os.pathsep + os.path.dirname(sys.executable)\n"
    )
    run("nbgrader", "generate_assignment", "interval", cwd=stock)
    noisy = "    import sys, numpy; print('a cut', file=sys.stderr); numpy.float64(1e308) * 10\n"
    work = notebook(stock, COSTLY_GOLDEN.replace("    while", noisy + "    while"))
    hand_in(stock, "sample-01", json.dumps(work), "interval.ipynb")
    shutil.copytree(stock / "release", stock / "submitted/sample-02")
    run("nbgrader", "autograde", "interval", cwd=stock)
    assert scores(stock) == {"sample-01": COSTLY, "sample-02": 0}


def test_autograde_keeps_no_old_score_for_work_that_it_cannot_read(course):
    path = hand_in(course, "sample-01", json.dumps(notebook(course)), "interval.ipynb")
    grade(course)
    path.write_text("{ cut off")
    run("nbgrader", "autograde", "interval", "--force", cwd=course, expect=1)
    with gradebook(course) as book:
        work = book.find_submission("interval", "sample-01")
        assert (work.score, work.needs_manual_grade) == (0, True)
