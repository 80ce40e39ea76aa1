"""The lab report's conclusions, from the browser to the instructor."""

import json

import pytest

from optlabs.submissions.conclusions import conclusions_text, read_report
from tests.project.browser import phone
from tests.project.support import GOLDEN, grade, hand_in, optlabs, refusal

TYPED = "Сечение <b>дешевле</b> & </textarea><script>alert(1)</script>\non every problem."


def report(work, out):
    optlabs("report", work, "--out", out)
    return out.read_text("utf-8")


def page_with(*boxes, lab="interval", version=1):
    head = f'<meta name="optlabs-report" content="{version}" data-lab="{lab}">'
    box = '<textarea data-section="Cost" data-question="{}" data-edited="{}">{}</textarea>'
    return (head + "".join(box.format(*each) for each in boxes)).encode()


def test_conclusions_survive_and_reach_the_instructor(course, tmp_path):
    work = hand_in(course, "sample-01", f'{GOLDEN}ANSWER = """It reuses a probe."""')
    out, saved = tmp_path / "report.html", work.with_name("interval-report.html")
    report(work, out)
    with phone() as page:
        page.goto(out.as_uri())
        box = page.get_by_role("textbox").first
        box.fill(TYPED)
        page.reload()
        assert box.input_value() == TYPED
        with page.expect_download() as download:
            page.get_by_role("button", name="Save").click()
        assert download.value.suggested_filename == saved.name
        download.value.save_as(saved)

        box.fill("A second thought.")
        report(work, out)
        page.reload()
        assert box.input_value() == "A second thought."
        page.evaluate("localStorage.clear()")  # as in another browser
        for copy in (out, saved):
            page.goto(copy.as_uri())
            assert box.input_value() == TYPED

    assert f"Hand in: interval.py, {saved.name}" in optlabs("check", work, expect=1).out
    grade(course)
    graded = json.loads((course / "autograded/sample-01/interval/interval.ipynb").read_bytes())
    answer = "".join(graded["cells"][-1]["source"])
    assert answer.startswith("It reuses a probe.")
    assert "Сечение < b>дешевле" in answer and "on every problem." in answer


def test_a_section_says_that_its_code_fails_and_no_conclusion_is_dropped(tmp_path):
    work = tmp_path / "interval.py"
    work.write_text(GOLDEN.replace("low[1] < high[1]", "low[1] > high[1]"))
    (tmp_path / "old.html").write_bytes(page_with(("No longer asked?", 1, "Still mine.")))
    html = report(work, tmp_path / "report.html")
    sections = html.split("<h2>")[1:]
    assert 0 < sum("fails its checks: golden_section." in s for s in sections) < len(sections)
    assert "Still mine." in [each.text for each in read_report(html.encode()).conclusions]


def test_the_last_edit_of_this_labs_conclusions_counts():
    pages = {
        "a.html": page_with(("Why?", 9, "New."), ("How?", 9, "")),
        "b.html": page_with(("Why?", 5, "Old."), ("How?", 5, "Erased.")),
        "c.html": page_with(("Why?", 99, "Another lab."), lab="descent"),
        "d.html": page_with(("Why?", "x", "<![ odd")) + b"<![ <textarea",
    }
    assert conclusions_text(pages, "interval").endswith("\n\n**Cost.** *Why?*\n\nNew.")
    assert conclusions_text(pages, "sparse") == ""


@pytest.mark.parametrize(
    ("about", "cause"), [({"lab": "descent"}, "another --out"), ({"version": 2}, "upgrade")]
)
def test_a_page_is_not_written_over_if_its_conclusions_would_go(tmp_path, about, cause):
    (tmp_path / "interval.py").write_text(GOLDEN)
    out = tmp_path / "report.html"
    out.write_bytes(page := page_with(("Why?", 1, "Because."), **about))
    assert cause in refusal("report", tmp_path / "interval.py", "--out", out)
    assert out.read_bytes() == page
