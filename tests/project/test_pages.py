"""Feedback, the lab report and the class overview, on work that is wrong or unfriendly."""

import pytest

from optlabs.audit.subjects import mistakes
from optlabs.core.running.program import Program
from optlabs.reports.pages.lab_report import lab_report
from optlabs.reports.pages.overview import NamedMistake, OverviewRow, common_mistakes
from optlabs.sandbox.supervisor import WorkerRunner
from tests.project.browser import page_faults
from tests.project.support import (
    LABS,
    WASTEFUL,
    feedback,
    golden_doing,
    grade,
    hand_in,
    optlabs,
    read_csv,
)

every_lab = pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
MARKUP = "<img src=x onerror=alert(1)>"


def test_the_browser_notices_a_bad_page(tmp_path):
    page = tmp_path / "bad.html"
    page.write_text('<img src="absent.png"><p style="width:900px">x<script>fail()</script>')
    faults = " ".join(page_faults([page]))
    assert all(kind in faults for kind in ("asks for", "too wide", "broken image", "not defined"))


def test_student_text_stays_text_on_every_page(course):
    work = golden_doing(f"print({MARKUP!r})\nraise ValueError({MARKUP!r} + 'x' * 200)")
    path = hand_in(course, MARKUP, f'{work}ANSWER = """{MARKUP}"""\nraise OSError({MARKUP!r})')
    hand_in(course, "sample-02", f"def golden_section({MARKUP}", f"{MARKUP}.py")
    grade(course)
    optlabs("report", path, "--out", course / "report.html", "--variant", MARKUP)
    pages = [course / "report.html", *course.glob("reports/*"), *course.glob("feedback/*/*/*.html")]
    assert len(pages) == 4
    for page in pages:
        assert "&lt;img src=x" in page.read_text("utf-8")
        assert MARKUP not in page.read_text("utf-8")
    assert page_faults(pages) == []


def test_the_overview_names_the_common_mistake_and_links_to_feedback(course):
    for student in ("sample-01", "sample 02"):
        hand_in(course, student, WASTEFUL)
    grade(course)
    overview = (course / "reports/interval.html").read_text("utf-8")
    assert "<b>2 students.</b>\nIn <code>golden_section</code>" in overview
    assert 'href="../feedback/sample%2002/interval/interval.html"' in overview
    assert "data:image/svg+xml" in feedback(course, "sample-01")
    assert "assert" not in feedback(course, "sample-01")


def test_one_mistake_in_several_functions_is_one_item_and_the_most_frequent_is_first():
    def row(student, name, *functions):
        return OverviewRow(student, mistakes=tuple(NamedMistake(name, f, name) for f in functions))

    rows = [row("a", "rare", "f", "g", "h"), row("b", "usual", "f", "g"), row("c", "usual", "h")]
    assert common_mistakes(rows) == [
        (["b", "c"], {"usual": ["f", "g", "h"]}),
        (["a"], {"rare": ["f", "g", "h"]}),
    ]


def report_of(lab, source, variant=None):
    with WorkerRunner(Program.from_source("work.py", source), lab.limits) as runner:
        return lab_report(lab, runner, variant)


@every_lab
def test_a_report_on_stubs_has_a_note_in_each_section(lab):
    sections = report_of(lab, lab.stub()).html.split("<h2>")[1:]
    assert sections
    assert all("not attempted" in section for section in sections)


@every_lab
def test_a_report_is_drawn_from_wrong_code_too(lab):
    slips = {each.function: each for each in mistakes(lab) if each.keeps == "few"}
    source = "\n\n".join([lab.solution(), *(each.text(lab) for each in slips.values())])
    assert "Your conclusion" in report_of(lab, source, "sample-01").html


def test_a_variant_is_reproducible_and_the_students_own(tmp_path):
    (tmp_path / "pivoting.py").write_text(LABS["pivoting"].solution(), "utf-8")

    def tables(variant):
        optlabs("report", tmp_path, "--out", tmp_path / "r.html", "--variant", variant)
        assert 'class="note"' not in (tmp_path / "r.html").read_text("utf-8")
        return [read_csv(path) for path in sorted(tmp_path.glob("r-tables/*.csv"))]

    assert tables("sample-01") == tables("sample-01") != tables("sample-02")
