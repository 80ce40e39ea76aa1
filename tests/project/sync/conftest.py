"""Fixtures for `login` and `sync`. Most tests replace the grader by one that reads a number."""

from contextlib import nullcontext

import keyring
import pytest
from keyring.backends import fail

from optlabs.cli import sync as command
from optlabs.core.storage import write_file
from optlabs.course.marks import Mark
from optlabs.course.people.roster import load_roster
from optlabs.sandbox.private_token import TOKEN_VARIABLE
from tests.project.sync.commands import configure
from tests.project.sync.moodle_site import TOKEN, Server


@pytest.fixture(scope="module")
def server():
    with Server() as server:
        yield server


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The private configuration of a user who has no keyring."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)
    monkeypatch.setattr(keyring.core, "_keyring_backend", fail.Keyring())
    return tmp_path / "config" / "optlabs"


@pytest.fixture
def moodle(server, course, home, monkeypatch):
    """A site with three students. The course has its address, and the environment its token."""
    monkeypatch.setenv(TOKEN_VARIABLE, TOKEN)
    site = server.reset()
    configure(course, site)
    return site


@pytest.fixture
def quick_grader(monkeypatch):
    """The file `interval.py` holds its own score, out of 100."""

    def pages(course, lab, _gradebook):
        roster, folders, marks = load_roster(course, lab), course.submissions(lab), []
        for student, person in roster.items():
            work = person.work or student
            if work in folders and not person.is_group:
                score = float((folders[work] / "interval.py").read_text())
                page = course.root / "pages" / f"{work}.html"
                write_file(page, f"Page with {score:g}")
                blank = roster[work].withheld
                facts = {"remark": f"Code: {score:g} & <more>.", "why_blank": blank, "work": work}
                mark = Mark(student, person, "", None if blank else score, 100, **facts)
                marks.append((mark, page))
        return marks

    monkeypatch.setattr(command, "grade_lab", lambda *_: 0)
    monkeypatch.setattr(command, "current_pages", pages)
    monkeypatch.setattr(command, "CourseGradebook", nullcontext)


@pytest.fixture
def site(moodle, quick_grader):
    """Students 1 and 2 have handed in work that scores 80 and 60."""
    moodle.hand_in(1, "80")
    moodle.hand_in(2, "60")
    return moodle
