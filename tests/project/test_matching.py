"""No row gets another person's mark, whatever the columns and the names."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlabs.course.marks import Mark
from optlabs.course.people.matching import Clue, match
from optlabs.course.people.roster import Person
from optlabs.lms.moodle.worksheet import Worksheet
from optlabs.lms.sheets.sheet import Sheet
from optlabs.lms.sheets.student_columns import names_the_student
from optlabs.lms.sheets.student_rows import place_marks
from tests.project.support import INTERVAL

quick = settings(max_examples=100, derandomize=True, database=None, deadline=None)
identities = st.frozensets(st.tuples(st.sampled_from(Clue), st.sampled_from("ab")), max_size=4)
sources = st.lists(identities, max_size=4).map(lambda each: dict(enumerate(each)))

IDS = ["7", "007", "1e3", "1000", "1.5", "1-5", "2", "3", "a-1-2", "a-2-1", "sample-01", "sample-1"]
NAMES = ["Sample One", "One Sample", "Sample Twin", "Образец Пёстрый", "Образец Пестрый"]
OWN_TITLES = {
    "id": ["ID", "Student ID", "Логин", "№ зачётки"],
    "name": ["Name", "Student's full name", "Ф.И.О. студента"],
    "email": ["Email address", "E-mail", "Почта"],
}
OTHER_TITLES = ["Partner", "Name (partner)", "Reviewer ID", "Checked by", "Buddy email", "Напарник"]


def owners(rows, marks):
    placement = place_marks(Sheet(rows, 0, ",", "\n", "utf-8", ""), INTERVAL, marks)
    return {k: mark.student for k, mark in placement.owners.items()}, placement.warnings


def mark(student, name="", email=""):
    return Mark(student, Person(name or student), email, score=1)


@quick
@given(sources, sources)
def test_a_match_is_the_only_candidate_is_one_to_one_and_ignores_the_order(wanted, known):
    results = match(wanted, known)
    found = {key: result.found for key, result in results.items() if result.found is not None}
    assert len(set(found.values())) == len(found)
    for key, person in found.items():
        assert results[key].candidates == {person}
        assert {kind for kind, _ in wanted[key] & known[person]} - {Clue.IS_GROUP}
    assert results == match(dict(reversed(wanted.items())), dict(reversed(known.items())))


@quick
@given(sources, sources)
def test_nobody_is_found_who_has_a_double(wanted, known):
    doubled = {**known, **{key + 10: identity for key, identity in known.items()}}
    assert all(result.found is None for result in match(wanted, doubled).values())


@st.composite
def classes(draw):
    """Students, a sheet that lists some of them, and whom it lists. Partners are classmates."""
    ids = draw(st.lists(st.sampled_from(IDS), min_size=2, max_size=6, unique=True))
    people = [
        {"id": student, "name": draw(st.sampled_from(NAMES)), "email": f"mail{k}@example.com"}
        for k, student in enumerate(ids)
    ]
    listed = draw(st.lists(st.sampled_from(people), min_size=1, unique_by=lambda p: p["id"]))
    columns = [
        [draw(st.sampled_from(OWN_TITLES[key])), *(person[key] for person in listed)]
        for key in draw(st.lists(st.sampled_from([*OWN_TITLES]), min_size=1, unique=True))
    ]
    anyone = st.sampled_from([text for person in people for text in person.values()])
    for title in draw(st.lists(st.sampled_from([*OTHER_TITLES, "Quiz", "Group"]), max_size=3)):
        columns.append([title, *(draw(anyone) for _ in listed)])
    if title := draw(st.sampled_from(["", "No", "№", "#", "№ п/п"])):
        columns.append([title, *(str(k + 1) for k in range(len(listed)))])
    return people, [list(row) for row in zip(*draw(st.permutations(columns)))], listed


@quick
@given(classes())
def test_a_mark_is_in_its_own_row_or_is_listed(drawn):
    people, rows, listed = drawn
    found, warnings = owners(rows, [mark(p["id"], p["name"], p["email"]) for p in people])
    assert all(listed[k]["id"] == student for k, student in found.items())
    for student in {person["id"] for person in people} - set(found.values()):
        assert any(line.startswith(f"Unmatched: {student} (") for line in warnings)
    if set(OWN_TITLES["email"]) & set(rows[0]):
        assert len(found) == len(listed)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ID/007/7/1e3/1000", {0: "007", 2: "1e3"}),
        ("ID,Name/3,Sample Stranger", {0: "3"}),
        ("ID,Student/1,sample-01/2,x/3,y", {0: "sample-01"}),
        ("No,Student,Partner/1,x,sample-01/2,y,/3,z,", {}),
        ("Student,Student/x,sample-01", {}),
        ("Фамилия,Имя,Отчество/One,Sample,Middle", {0: "sample-01"}),
        ("Email/sample-01@example.com", {0: "sample-01"}),
        ("Login,Name/sample-01,Sample One/sample-09,Sample Two", {0: "sample-01"}),
        ("Login,Name/sample-01,Sample Two", {}),
        ("Name,Email/Sample One,two@example.com", {}),
        ("Name,Email/Sample Married,two@example.com", {0: "sample-02"}),
        ("Name/Sample One/one sample", {}),
        ("Team,Quiz/sample-01,3", {0: "sample-01"}),
        ("No,Student/101,x/102,y/103,sample-01", {2: "sample-01"}),
        ("Nr,Wer,Mit/1,sample-01,sample-02", {0: "sample-01"}),
    ],
)
def test_rows_of_an_instructors_own_sheet(text, expected):
    marks = [mark("sample-01", "Sample One"), mark("sample-02", "Sample Two", "two@example.com")]
    marks += [mark(student) for student in ("007", "1e3", "3", "102")]
    assert owners([row.split(",") for row in text.split("/")], marks)[0] == expected


def test_a_namesakes_id_counts_only_beside_the_other_namesakes_id():
    marks = [mark("Sample Twin"), mark("Sample Twin_13", "Sample Twin")]
    rows = [["Student"], ["Sample Twin"], ["Sample Twin_13"]]
    assert owners(rows, marks)[0] == {0: "Sample Twin", 1: "Sample Twin_13"}
    assert owners(rows[:2], marks)[0] == {}


@pytest.mark.parametrize("title", ["SIS Login ID", "student_id", "Фамилия, имя", "Nachname"])
def test_titles_that_name_the_student(title):
    assert names_the_student(title)
    assert not names_the_student(f"{title} of the partner")


@pytest.mark.parametrize("title", ["ID", "Identifier"])
def test_an_own_sheet_is_no_worksheet(title):
    rows = [[title, "Max points"], ["sample-01", "10"]]
    assert Worksheet(Sheet(rows, 0, ",", "\n", "utf-8", "")).rows == []
