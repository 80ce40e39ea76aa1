"""The written answer gets an automatic 0 only if nothing that was handed in might be it."""

import json
import re

import pytest

from optlabs.core.model.results import CheckResult, Result, Status
from optlabs.course.folder import Course
from optlabs.course.setup.packing import engine_files
from optlabs.submissions.answer_search import WrittenAnswer, find_answer, handed_out
from optlabs.submissions.files import Files, Unreadable
from optlabs.submissions.finding import find_submission
from tests.project import tiny
from tests.project.support import DICHOTOMY, INTERVAL, cell_named, zipped

STUBS = INTERVAL.template()
BEGUN = STUBS + DICHOTOMY
PHOTO = "![photo.png](attachment:photo.png)"


@pytest.fixture(scope="module")
def search(pristine_course):
    """Finds the answer in these files, for a student who attempted no function or all."""
    course = Course.open(pristine_course)
    lab = course.labs["interval"]
    given = handed_out(course.starter_documents(lab))

    def find(contents, status=Status.NOT_ATTEMPTED):
        files = Files()
        for name, data in contents.items():
            data = data.encode() if isinstance(data, str) else data
            files.add(name, len(data), data.__bytes__)
        try:
            submission = find_submission(files, lab, ["interval", "descent"])
        except Unreadable:
            submission = None
        result = Result("interval", (CheckResult("dichotomy.accuracy", status, 1, ""),))
        return find_answer(lab, files, submission, result, given)

    return find


@pytest.fixture
def released(pristine_course):
    return json.loads((pristine_course / "release/interval/interval.ipynb").read_bytes())


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"interval.py": STUBS},
        {"interval.py": f"import numpy as np\n{BEGUN}\nANSWER = ''", "empty.txt": " "},
        {"interval.py": STUBS, "descent.py": "ANSWER = 'Another lab.'"},
    ],
)
def test_work_with_no_text_of_its_own_has_no_answer(search, files):
    assert search(files) == WrittenAnswer()


@pytest.mark.parametrize(
    "text",
    [
        'answer = """It reuses a probe."""',
        'ответ = "It reuses a probe."',
        "# It reuses a probe.",
        "'''\nIt reuses a probe.\n'''",
        "It reuses a probe.",
        'print("It reuses a probe.")',
        'def answer():\n    """\n    It reuses a probe.\n    """',
        "def golden_section(f):\n    return f  # It reuses a probe.",
    ],
)
@pytest.mark.parametrize("name", ["interval.py", "notes.py"])
def test_any_text_in_a_script_is_shown_to_the_marker(search, name, text):
    files = {"interval.py": BEGUN}
    files[name] = f"{files.get(name, '')}\n{text}\n"
    found = search(files)
    assert f"It may be in {name}." in found.doubt
    assert "It reuses a probe." in found.text


@pytest.mark.parametrize(
    ("name", "data"),
    [
        *((name, "42") for name in ("a.pdf", "a.jpg", "a.txt", "a.rar", "cut.ipynb", "cut.zip")),
        ("a.zip", zipped({"answer.docx": "PK"})),
        ("onlinetext.html", "<p>It reuses a probe.</p>"),
    ],
)
def test_any_other_file_may_hold_it_with_or_without_code(search, name, data):
    for code in ({"interval.py": BEGUN}, {}):
        assert f"It may be in {name}" in search({**code, name: data}).doubt


@pytest.mark.parametrize("around", ["<p>It reuses a probe.</p>", '<img src="data:image/png,">'])
def test_what_stands_around_pasted_code_may_be_it(search, around):
    code = f"<pre>{DICHOTOMY.replace('<', '&lt;')}</pre>"
    assert search({"onlinetext.html": code}) == WrittenAnswer()
    assert "It may be in onlinetext.html" in search({"onlinetext.html": code + around}).doubt


def test_the_text_of_the_released_notebook_is_no_answer_but_an_addition_may_be(search, released):
    assert search({"interval.ipynb": json.dumps(released)}) == WrittenAnswer()
    released["cells"].insert(3, {"cell_type": "raw", "source": "It reuses a probe."})
    found = search({"interval.ipynb": json.dumps(released)})
    assert found.doubt and found.text.endswith("follows.)\n\n    It reuses a probe.")


@pytest.mark.parametrize("picture", [PHOTO, f"![](data:image/png;base64,{'A' * 9000})"], ids=len)
def test_a_picture_in_the_answer_is_pointed_out(search, released, picture):
    cell_named(released, "written_question")["source"] = picture
    found = search({"interval.ipynb": json.dumps(released)})
    assert "has a picture. Open interval.ipynb" in found.doubt and len(found.text) < 100


def test_an_answer_that_was_found_only_names_the_other_files(search):
    found = search({"interval.py": f"{BEGUN}# A note.\nANSWER = 'See the PDF.'", "a.pdf": "%PDF"})
    assert found == WrittenAnswer("See the PDF.\n\n(optlabs: Also handed in: a.pdf.)")


def test_another_answer_in_a_second_file_with_code_is_shown_too(search, released):
    script = f"{BEGUN}ANSWER = 'See the notebook.'"
    for typed, times in (("It reuses a probe.", 1), ("See the notebook.", 0)):
        cell_named(released, "written_question")["source"] = typed
        found = search({"interval.py": script, "interval.ipynb": json.dumps(released)})
        assert found.text.count(f"in interval.ipynb follows.)\n\n    {typed}") == times


def test_a_whole_kit_does_not_pass_for_the_students_text(search):
    kit = {**engine_files(), "checks/kit.json": '{"format": 1}', "notes/why.txt": "It reuses one."}
    kit["interval.py"] = f"{BEGUN}ANSWER = 'See my notes.'"
    found = search({"lab.zip": zipped(kit)})
    assert re.findall(r"own text in (\S+)", found.text) == ["lab.zip/notes/why.txt"]


def test_the_files_that_are_not_quoted_are_named_or_counted(search):
    notes = {f"{number}.txt": f"Part {number}." for number in range(12)}
    found = search({"interval.py": f"{BEGUN}ANSWER = 'See my notes.'", **notes})
    assert found.text.endswith("Also handed in: 5.txt, 6.txt, 7.txt, 8.txt, 9.txt and 2 more.)")


def test_finished_code_without_an_answer_is_listed(search):
    assert "though the code is written" in search({"interval.py": BEGUN}, Status.PASSED).doubt


def test_a_changed_attachment_is_changed_work_whose_answer_is_marked_again(tmp_path_factory):
    attachments = {
        "a.pdf": str.encode,
        "a.txt": str.encode,
        "a.rar": str.encode,
        "a.zip": lambda text: zipped({"answer.pdf": text}),
        "b.zip": lambda text: zipped({"inner.zip": zipped({"answer.pdf": text})}),
    }
    course = tiny.copy(tmp_path_factory)

    def attach(text):
        for number, (name, packed) in enumerate(attachments.items()):
            folder = tiny.hand_in(course, f"sample-0{number}", tiny.work(answer="See the file."))
            (folder / name).write_bytes(packed(text))

    attach("The first draft.")
    tiny.grade(course)
    for number in range(len(attachments)):
        tiny.mark(course, f"sample-0{number}", 2)
    assert set(tiny.export(course)[0].values()) == {tiny.FULL + 2}
    attach("The later draft.")
    assert tiny.export(course)[1].count("The work has changed since") >= len(attachments)
    tiny.grade(course)
    blank = re.findall(r"Left blank: (\S+) in tiny. The answer has changed", tiny.export(course)[1])
    assert len(blank) == len(attachments)


def test_a_question_that_gets_points_after_grading_is_no_silent_zero(tmp_path_factory):
    course = tiny.copy(tmp_path_factory)
    tiny.configure(course, "question_points = 0")
    folder = tiny.hand_in(course, "sample-01", tiny.work(answer=""))
    (folder / "answer.pdf").write_text("Because.")
    tiny.grade(course)
    tiny.configure(course)
    marks, said = tiny.export(course)
    assert not marks
    assert "The points have changed" in said
    assert "It may be in answer.pdf" in tiny.grade(course)
