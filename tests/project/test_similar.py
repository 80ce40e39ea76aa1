"""optlabs similar: copies are listed, honest work is not, and nothing else changes."""

import json
import math
import random
import re
import shutil
from dataclasses import replace

import pytest

from benchmarks.similar.classes import copies, hand_in, honest
from benchmarks.similar.disguises import disguised
from optlabs.core.labs import labs_in
from optlabs.core.model.results import CheckResult, Result, Status
from optlabs.core.storage import write_file
from optlabs.course.folder import Course
from optlabs.course.grading.records import Record, save_record
from optlabs.course.people.roster import Person, save_roster
from optlabs.similar.evidence import NEAR_MISSES_SHOWN, Overlap, _near_misses
from optlabs.similar.gathering import compare
from optlabs.similar.works import Work
from optlabs.submissions.files import read_files
from tests.project.browser import page_faults
from tests.project.support import (
    INTERVAL,
    LABS,
    ROOT,
    SETTINGS,
    grade,
    optlabs,
    refusal,
    scores,
    snapshot,
)

HONEST = honest(INTERVAL)
FEW = {student: HONEST[student] for student in ("sample-03", "sample-05", "sample-06", "sample-10")}
ESSAY = (
    "Picture a tailor who pins the cloth twice before every snip, beside a thrifty cousin who "
    "leaves one pin where it was and so finishes the same coat with far fewer pricked fingers."
)


@pytest.fixture
def course(tmp_path):
    return Course.create(tmp_path / "course", ["interval"])


def copy_of(source, edit=False, lab=INTERVAL):
    return disguised(source, lab.points, random.Random(0), edit)


def similar(course, scripts, *options, notebooks=()):
    hand_in(course, INTERVAL, scripts, notebooks)
    done = optlabs("similar", "interval", "--course", course.root, "--json", *options)
    return json.loads(done.out)


def pairs(found):
    return sorted(pair["students"] for pair in found["pairs"])


def work_of(source, lab=INTERVAL, name=""):
    work = Work(name)
    work.add_code([source], lab.points, "")
    return work


def test_the_synthetic_class(course):
    copied = copies(INTERVAL, HONEST, seed=0)
    found = similar(course, HONEST | copied, notebooks=list(copied)[::3])
    assert (found["format"], found["like_reference"], found["skipped"]) == (1, [], [])
    assert len(found["pairs"]) >= 9
    assert all(second == f"{first}-copy" for first, second in pairs(found))
    strengths = [pair["strength"] for pair in found["pairs"]]
    assert strengths == sorted(strengths, reverse=True)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a = a + 2 * b", "a += b * 2.0"),
        ("a = math.sqrt(b)", "from numpy import sqrt as root\n a: float = (root(b))"),
        ("a = a < b", "print(a); idle = 1; a = b > a"),
        ("if a: b()\n else: a()", "if not a: a()\n else: b()"),
        ("for k in b: a = a.left", "for sum in b: a = a.low"),
        ("b(); a = 1", "b()\n %time b\n a = 1"),
    ],
)
def test_disguises_leave_the_features_unchanged(one, other):
    def keys(body):
        return work_of(f"import math\ndef brent(a, b):\n {body}\n return a").keys

    assert keys(one) == keys(other) != keys("a = b - 1")


def test_three_alike_in_a_class_of_five_with_a_syntax_error(course):
    source = HONEST["sample-18"]
    broken = copy_of(source, edit=True).replace("def dichotomy(", "oops = (\ndef dichotomy(")
    scripts = {"a": source, "b": copy_of(source), "c": broken, "d": HONEST["sample-01"]}
    found = similar(course, scripts | {"e": HONEST["sample-11"]}, notebooks=["b"])
    assert pairs(found) == [["a", "b"], ["a", "c"], ["b", "c"]]


def test_one_unusual_function_in_otherwise_honest_work(course):
    taken = HONEST["sample-18"].partition("def fibonacci")[2].partition("ANSWER")[0]
    found = similar(course, HONEST | {"sample-06": f"{HONEST['sample-06']}def fibonacci{taken}"})
    assert pairs(found) == [["sample-06", "sample-18"]]


@pytest.mark.parametrize(
    ("text", "kind"), [(f'ANSWER = """{ESSAY}"""', "written answer"), (f"# {ESSAY}", "comments")]
)
def test_the_same_words_count_unless_most_of_the_class_has_them(course, text, kind):
    wordy = {s: re.sub("(?m)^ANSWER.*", text, script) for s, script in FEW.items()}
    [pair] = similar(course, FEW | dict(list(wordy.items())[:2]))["pairs"]
    assert pair["students"] == ["sample-03", "sample-05"] and kind in pair["in"]
    assert similar(course, wordy)["pairs"] == []


def test_what_was_handed_out_is_no_evidence(course):
    quoted = "".join(f"# {line}\n" for line in INTERVAL.text("handout.md").split("\n"))
    added = f"# {ESSAY}\n"
    cells = [{"cell_type": "code", "source": added}]
    write_file(course.root / "release/interval/interval.ipynb", json.dumps({"cells": cells}))
    scripts = dict.fromkeys("ab", INTERVAL.template() + quoted + added)
    found = similar(course, FEW | scripts)
    assert (found["compared"], found["pairs"], found["like_reference"]) == (6, [], [])


@pytest.mark.parametrize(
    "lab",
    [INTERVAL, LABS["roundoff"], *labs_in(ROOT / "docs/example-lab").values()],
    ids=lambda lab: lab.name,
)
def test_copies_of_the_reference_are_listed_however_many_and_are_not_pairs(lab):
    copied = copy_of(lab.solution(), lab=lab)
    works = [work_of(copied, lab, name) for name in "abcd"] + [work_of(lab.template(), lab)]
    found = compare(lab, works, {})
    assert [match.first.name for match in found.like_reference] == list("abcd")
    assert found.pairs == []


def test_untouched_stubs_are_no_evidence_after_the_lab_is_cut(course):
    (course.root / "optlabs.toml").write_text(SETTINGS)
    older = INTERVAL.template().replace("YOUR CODE HERE", ESSAY)  # as in another release
    scripts = {"a": INTERVAL.template(), **dict.fromkeys("bc", older)}
    scripts["d"] = INTERVAL.template().replace("raise NotImplementedError", "return None")
    found = similar(course, FEW | scripts)
    assert (found["pairs"], found["near_misses"], found["like_reference"]) == ([], [], [])


def test_saved_conclusions_are_compared_but_not_their_questions(course):
    def save(student, text):
        page = '<meta name="optlabs-report" content="1" data-lab="interval">'
        page += f'<textarea data-section="Cost" data-question="{ESSAY[::-1]}">{text}</textarea>'
        write_file(course.folder("submitted", student, INTERVAL) / "report.html", page)

    for student, text in zip(FEW, (ESSAY, ESSAY, "It is the cheapest.", "It needs few calls.")):
        save(student, text)
    [pair] = similar(course, FEW)["pairs"]
    assert pair["students"] == ["sample-03", "sample-05"] and "written answer" in pair["in"]


def test_a_pair_just_under_the_bar_is_a_near_miss_and_no_pair():
    def partners(share, bits):
        return Overlap(Work("a"), Work("b"), bits, share, 0, (), frozenset(), frozenset())

    tries = math.comb(56, 2)
    missed = [partners(0.7, 60), partners(0.4, 38)]
    matches = [partners(0.36, 55), partners(0.9, 20), partners(1, 90), *missed]
    assert _near_misses(matches, tries) == missed
    assert len(_near_misses(missed * 20, tries)) == NEAR_MISSES_SHOWN


def test_members_of_a_group_are_not_a_pair(course):
    save_roster(course, INTERVAL, {s: Person(s, work="team") for s in "ab"})
    found = similar(course, FEW | dict.fromkeys(("a", "b", "team"), HONEST["sample-18"]))
    assert found["pairs"] == []


def test_the_same_odd_failure_adds_weight_while_its_result_is_current(course):
    scripts = FEW | {"copy": copy_of(FEW["sample-06"])}
    [before] = similar(course, scripts)["pairs"]
    check = CheckResult("brent.accuracy", Status.FAILED, 4, "", "x = 17.25", "brent(f, 0, 1, 0.1)")
    for student in before["students"]:
        work = read_files(course.folder("submitted", student, INTERVAL)).digest()
        record = Record(work, "", Result("interval", (check,)), {}, {}, "", ())
        save_record(course, INTERVAL, student, record)
    [after] = similar(course, {})["pairs"]
    assert "failed checks" in after["in"] and after["strength"] > before["strength"]
    save_record(course, INTERVAL, student, replace(record, work="of other files"))
    assert similar(course, {})["pairs"] == [before]


def test_failing_alike_everywhere_is_not_enough():
    checks = [CheckResult(f"f{k}.x", Status.FAILED, 1, "", "None", "f()") for k in range(30)]
    idle = [work_of("def brent(f):\n return None", name=name) for name in "ab"]
    for work in idle:
        work.add_mistakes(Result("interval", tuple(checks)))
    assert compare(INTERVAL, [*idle, *map(work_of, FEW.values())], {}).pairs == []


def test_a_graded_class_keeps_its_marks_and_its_overview_gains_the_link(pristine_course, tmp_path):
    course = Course.open(shutil.copytree(pristine_course, tmp_path / "graded"))
    for student in "ab":  # two untouched copies of all that the release holds
        shutil.copytree(course.root / "release", course.root / "submitted" / student)
    grade(course.root, "--jobs", 1, expect=None)
    before, overview = scores(course.root), course.root / "reports/interval.html"
    assert "interval-similar.html" not in overview.read_text("utf-8")
    found = similar(course, {})
    assert (found["compared"], found["pairs"], found["like_reference"]) == (2, [], [])
    assert 'href="interval-similar.html"' in overview.read_text("utf-8")
    assert scores(course.root) == before == {"a": 0, "b": 0}


def test_earlier_years(course, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    old = Course.create(tmp_path / "last", ["interval"])
    hand_in(old, INTERVAL, {"x": FEW["sample-05"], **dict.fromkeys("yz", HONEST["sample-18"])})
    write_file(tmp_path / "loose/w.py", copy_of(FEW["sample-06"]))
    found = similar(course, FEW, "--earlier", "last", "--earlier", "loose")
    assert pairs(found) == [["sample-05", "last/x"], ["sample-06", "loose/w.py"]]

    shutil.rmtree(tmp_path / "last/submitted")
    command = ("similar", "interval", "--course", "course", "--earlier")
    assert "holds no work on interval" in refusal(*command, "last")
    assert "is not a folder" in refusal(*command, "missing")
    assert "is this class itself" in refusal(*command, "course")


def test_the_page_and_what_cannot_be_compared(course):
    assert similar(course, {})["compared"] == 0
    source = HONEST["sample-18"].replace("# all probes", "# <script>alert(1)</script> all probes")
    deep = f"def brent(f):\n return {' + '.join(['f'] * 2000)}"
    scripts = {"<i>": source, "copy": copy_of(source), "deep": deep, "prose": "def brent(:\n" * 99}
    hand_in(course, INTERVAL, FEW | scripts)
    before = snapshot(course.root)
    done = optlabs("similar", "interval", "--course", course.root)
    assert "<i> and copy" in done.out
    assert "deep was not compared" in done.err and "prose was not compared" in done.err
    page = course.root / "reports/interval-similar.html"
    assert [path for path, data in snapshot(course.root).items() if before[path] != data] == [page]
    text = page.read_text("utf-8")
    assert '<mark class="rare">        numbers.pop()</mark>' in text
    assert "&lt;script&gt;" in text and "<i>" not in text
    assert page_faults([page]) == []
