"""A course in another language: nothing but words may change."""

import json
import re
import shutil
import zipfile

import pytest
from matplotlib.figure import Figure

from optlabs.audit.samples import as_notebook, as_script, solved_functions
from optlabs.audit.subjects import mistakes
from optlabs.catalogues.files import read_po, save
from optlabs.core.labs import labs_in
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.translation import tr, translatable, trn, using_language
from optlabs.course.folder import Course
from optlabs.course.setup.course_files import with_language
from optlabs.regenerate import main as regenerate
from optlabs.reports.figures import encode, styled
from optlabs.submissions.answer_search import WrittenAnswer, find_answer, handed_out
from optlabs.submissions.conclusions import read_report
from optlabs.submissions.files import read_files
from optlabs.submissions.grade_files import grade_files
from tests.project.support import (
    INTERVAL,
    LABS,
    ROOT,
    check,
    gradebook,
    optlabs,
    refusal,
    run,
    unpack,
)

LAB = LABS["multimodal"]
SETTINGS = 'format = 1\n\n[labs.multimodal]\nfunctions = ["find_extrema"]\n'
RUSSIAN = re.compile("[а-яё]{4}")
WORDS = ("message", "hint", "promise", "happened", "advice")


def slip():
    known = mistakes(LAB)
    return next(m for m in known if m.function == "find_extrema" and m.hint and m.edits)


def wrong_script():
    return as_script(LAB, {"find_extrema": solved_functions(LAB, [slip()])["find_extrema"]})


@pytest.fixture(scope="module")
def kit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")
    optlabs("kit", folder, "--lab", LAB.name, "--language", "ru")
    return folder


def test_counts_and_deferred_text_follow_the_language():
    points = "**Write `{function}`** ({n:g} point).", "**Write `{function}`** ({n:g} points)."
    shape = translatable("a list, each entry {entry}", entry=translatable("a number"))
    with using_language("ru"):
        endings = [trn(*points, n, function="f").split()[-1] for n in (1, 2.0, 5, 21, 1.5)]
        assert endings == ["балл).", "балла).", "баллов).", "балл).", "балла)."]
        assert tr(shape) == "список, каждый элемент которого — число"
        assert (tr("Not in any {place}.", place="file"), tr("")) == ("Not in any file.", "")
    assert tr(shape) == "a list, each entry a number"


def test_an_own_lab_gets_a_catalogue_that_comes_before_the_packages(tmp_path, capsys):
    home = shutil.copytree(ROOT / "docs/example-lab/momentum", tmp_path / "momentum")
    (home / "words.py").write_text(
        'from optlabs.authoring import tr\nWORDS = tr("step"), tr("yes"), tr("At {x}.", x=1)\n'
    )
    regenerate([str(home), "--language", "ru"])
    assert "messages to translate" in capsys.readouterr().out
    catalogue = read_po(home / "locale/ru.po")
    catalogue["step"].string, catalogue["At {x}."].string = "итерация", "В точке {y}."
    save(home / "locale/ru.po", catalogue)
    lab = labs_in(tmp_path)["momentum"]
    with using_language("ru"):
        assert lab.module("words").WORDS == ("итерация", "да", "At 1.")
        assert (tr("step"), lab.title) == ("шаг", lab.about["title"])
    assert lab.module("words").WORDS == ("step", "yes", "At 1.")


def test_the_demo_has_the_same_problems_and_scores_in_each_language(tmp_path):
    seen = []
    for language in ("en", "ru"):
        folder = tmp_path / language
        printed = optlabs("demo", folder, "--lab", "multimodal", "--language", language).out
        [scores] = re.findall(r"(?m)^multimodal .*", printed)
        seen.append((scores, Course.open(folder).state()["seed"]))
    assert seen[0] == seen[1]


def test_an_unknown_language_is_refused_before_anything_is_written(tmp_path):
    for command in ("init", "kit", "demo"):
        assert "Choose from: en, ru" in refusal(command, tmp_path / "new", "--language", "../ru")
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("format = 1\n", 'language = "ru"\nformat = 1\n'),
        ('format = 1\r\n# language = "en"  # a\r\n', 'format = 1\r\nlanguage = "ru"  # a\r\n'),
        ("# language = 'de'\nlanguage='en'\n", "# language = 'de'\nlanguage = \"ru\"\n"),
        ('[late]\n# language = "en"\n', 'language = "ru"\n[late]\n# language = "en"\n'),
    ],
)
def test_setting_the_language_leaves_the_other_lines(before, after):
    assert with_language(before, "ru") == after


def test_only_the_words_of_a_result_differ(tmp_path):
    (work := tmp_path / "multimodal.py").write_text(wrong_script())
    english, russian = check(work), check(work, "--language", "ru")
    failed = [each for each in russian["checks"] if each["hint"]]
    assert failed and all(RUSSIAN.search(each[key]) for each in failed for key in WORDS)
    for each in (*english["checks"], *russian["checks"]):
        each.update({key: bool(each[key]) for key in WORDS})
    assert russian == english


def test_a_kit_keeps_its_language_and_holds_no_model_answer(kit):
    optlabs("kit", kit, "--lab", LAB.name)
    for name in ("README.md", "multimodal.py", "handouts/multimodal.md"):
        assert RUSSIAN.search((kit / name).read_text("utf-8"))
    assert '<html lang="ru">' in (kit / "handouts/multimodal.html").read_text("utf-8")
    figure = (kit / "handouts/multimodal/the_saw.png").read_bytes()
    assert figure == LAB.file("images/ru/the_saw.png").read_bytes()
    with using_language("ru"):
        answers = LAB.answer[:60].encode(), LAB.about["answer"][:60].encode()
    assert answers[0] != answers[1]
    given = b"".join(path.read_bytes() for path in kit.rglob("*") if path.is_file())
    assert not any(answer in given for answer in answers)


@pytest.mark.parametrize("page", ["cp866", "cp1251", "cp1252"])
def test_russian_does_not_crash_a_console(kit, tmp_path, page):
    kit = shutil.copytree(kit, tmp_path / "kit")
    (kit / "multimodal.py").write_text(wrong_script())
    script = (
        "import sys, pytest\n"
        f"sys.stdout = open('out', 'w', encoding='{page}')\n"
        "from optlabs import show\n"
        "print(show(lambda: '≤ ∞'))\n"
        "sys.stdout.reconfigure(errors='strict')\n"
        "assert pytest.main(['-k', 'find_extrema', '--capture=sys']) == 1\n"
        "sys.stdout.flush()"
    )
    run("python", "-c", script, cwd=kit, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    out = (kit / "out").read_text(page)
    for word in ("вернула", "Подсказка:", "См. раздел", "Нужно сдать"):
        assert word.encode(page, "backslashreplace").decode(page) in out


def test_a_course_changes_its_language_and_takes_work_in_either(tmp_path, kit):
    (course := tmp_path / "course").mkdir()
    (course / "optlabs.toml").write_text(SETTINGS)
    released = course / "release/multimodal/multimodal.ipynb"

    def hand_in(student, suffix, text):
        (folder := course / "submitted" / student / LAB.name).mkdir(parents=True)
        (folder / f"multimodal.{suffix}").write_text(text, "utf-8")

    def grade():
        optlabs("grade", LAB.name, "--course", course, "--jobs", 1)
        with gradebook(course) as book:
            works = book.assignment_submissions(LAB.name)
            return {work.student_id: (work.score, work.needs_manual_grade) for work in works}

    optlabs("init", course, "--language", "ru")
    russian = released.read_text("utf-8")
    assert "ЗДЕСЬ ВАШ ОТВЕТ" in russian and "YOUR" not in russian
    with zipfile.ZipFile(next(released.parent.glob("*.zip"))) as archive:
        assert json.loads(archive.read("checks/kit.json"))["language"] == "ru"
    hand_in("sample-01", "ipynb", as_notebook(json.loads(russian), solved_functions(LAB)))
    hand_in("sample-02", "ipynb", russian)
    hand_in("sample-03", "py", (kit / "multimodal.py").read_text("utf-8"))
    hand_in("sample-04", "py", LAB.template())
    untouched = dict.fromkeys(["sample-02", "sample-03", "sample-04"], (0, False))
    assert grade() == {"sample-01": (40, True), **untouched}
    page = course / "feedback/sample-01/multimodal/multimodal.html"
    assert "Ваша оценка" in page.read_text("utf-8")
    with gradebook(course) as book:
        given = book.find_grade("written_question", LAB.name, LAB.name, "sample-01")
        given.manual_score, given.needs_manual_grade = 7, False
        book.db.commit()

    optlabs("init", course, "--language", "en")
    assert "YOUR ANSWER HERE" in released.read_text("utf-8")
    assert grade() == {"sample-01": (47, False), **untouched}
    assert not RUSSIAN.search(page.read_text("utf-8"))
    found = json.loads(optlabs("similar", LAB.name, "--course", course, "--json").out)
    assert found["pairs"] == found["near_misses"] == []

    source = course / "source/multimodal/multimodal.ipynb"
    source.write_text(edited := source.read_text("utf-8").replace("Several", "Many"), "utf-8")
    assert "edited by hand" in refusal("init", course, "--language", "ru")
    assert source.read_text("utf-8") == edited


def test_conclusions_survive_a_change_of_language(tmp_path):
    (work := tmp_path / "multimodal.py").write_text(LAB.template())
    out = tmp_path / "report.html"
    optlabs("report", work, "--out", out)
    out.write_text(out.read_text("utf-8").replace("</textarea>", "Mine.</textarea>", 1), "utf-8")
    before = read_report(out.read_bytes()).conclusions
    optlabs("report", work, "--out", out, "--language", "ru")
    after = read_report(out.read_bytes()).conclusions
    assert after[0] == before[0] and after[0].text == "Mine."
    assert len(after) == len(before)
    assert RUSSIAN.search(re.search(r"</b> (.*)\n<textarea", out.read_text("utf-8"))[1])


@pytest.mark.parametrize("release", ["version_1", "version_1_1"])
def test_the_starters_of_earlier_releases_hold_no_answer(tmp_path, release):
    old = unpack(ROOT / "tests/project" / release / "made.tar.xz", tmp_path)
    shutil.move(old / "course/release", old / "release")
    course = Course.open(old / "course")
    given = handed_out(course.starter_documents(course.labs["interval"]))
    shutil.copy(old / "kit/checks/interval/stub.txt", old / "interval.py")
    for path in ("interval.py", "release/interval/interval.ipynb"):
        files = read_files(old / path)
        result, submission = grade_files(INTERVAL, files, CaseSet(), LABS)
        assert result.score == 0
        assert find_answer(INTERVAL, files, submission, result, given) == WrittenAnswer()


@pytest.mark.filterwarnings("error")  # Matplotlib warns of a letter that its font lacks
def test_the_figures_font_has_russian_letters():
    with styled():
        figure = Figure((1, 1))
        figure.text(0, 0, "".join(map(chr, range(ord("А"), ord("я") + 1))) + "Ёё«»—")
        assert encode(figure, "png") != encode(Figure((1, 1)), "png")


def test_a_gradescope_zip_has_the_courses_language(tmp_path):
    (tmp_path / "optlabs.toml").write_text(with_language(SETTINGS, "ru"))
    Course.create(tmp_path, None)
    optlabs("gradescope", LAB.name, "--course", tmp_path, "--out", out := tmp_path / "out.zip")
    with zipfile.ZipFile(out) as archive:
        assert json.loads(archive.read("checks/kit.json"))["language"] == "ru"
        assert {"optlabs/locale/ru.mo", "checks/multimodal/locale/ru.mo"} < {*archive.namelist()}
