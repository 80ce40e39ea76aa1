"""A course that is read-only, shared between accounts, or on a drive without locks."""

import errno
import os
import shutil
import stat
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from optlabs.course.lock import locked
from tests.project import tiny
from tests.project.support import optlabs, refusal, snapshot

fcntl = pytest.importorskip("fcntl")  # Windows has neither these locks nor these accounts

TEACHER, TEACHERS = 60_001, 60_000  # an account and a group that exist only in these tests
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="it acts as another account")


@pytest.fixture
def reachable():
    """A folder that other accounts can enter, as pytest's own are not."""
    with tempfile.TemporaryDirectory() as name:
        os.chown(name, TEACHER, TEACHERS)
        yield Path(name)


@pytest.fixture
def graded(reachable, tmp_path_factory):
    course = shutil.copytree(tiny.copy(tmp_path_factory), reachable / "course")
    tiny.hand_in(course, "sample-01")
    tiny.grade(course)
    tiny.export(course)  # loads all that it needs, which the other account may be unable to read
    (reachable / "marks.csv").unlink()
    return course


@contextmanager
def as_colleague():
    os.setresgid(TEACHERS, TEACHERS, 0)
    os.setresuid(TEACHER, TEACHER, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)
        os.setresgid(0, 0, 0)


@needs_root
def test_a_colleague_is_told_how_to_share_and_can_export_a_read_only_course(graded):
    with as_colleague():
        assert "chmod -R g+rwX" in refusal("status", "--course", graded)
    (graded / "private").chmod(0o755)
    before = snapshot(graded)
    with as_colleague():
        assert tiny.export(graded)[0] == {"sample-01": tiny.FULL}
        tiny.status(graded, expect=1)
    assert snapshot(graded) == before


@needs_root
def test_a_read_only_course_is_compared_and_never_half_changed(graded):
    optlabs("similar", "tiny", "--course", graded)  # loads all that these commands need
    refusal("student", "drop", "nobody", "--course", graded)
    (graded / "private").chmod(0o755)
    for path in (graded / "submitted", *(graded / "submitted").rglob("*")):
        path.chmod(0o777)
    before = snapshot(graded)
    with as_colleague():
        assert "compared: 1" in optlabs("similar", "tiny", "--course", graded).out
        assert "is read-only" in refusal("student", "rename", "sample-01", "x", "--course", graded)
    assert snapshot(graded) == before


@needs_root
def test_work_in_a_closed_folder_is_not_taken_for_no_work(graded):
    (graded / "private").chmod(0o755)
    (graded / "submitted/sample-01/tiny").chmod(0o700)
    with as_colleague():
        assert "The work cannot be read" in tiny.status(graded, expect=1)


def test_all_that_is_written_in_a_shared_folder_is_open_to_the_group(tmp_path):
    course = tmp_path / "course"
    tiny.write_lab(course)
    tiny.configure(course)
    tiny.hand_in(course, "sample-01")
    course.chmod(0o2770)
    own, umask = set(course.rglob("*")), os.umask(0o022)
    try:
        optlabs("init", course)
        tiny.grade(course)
        tiny.export(course)
        optlabs("similar", "tiny", "--course", course)
        assert os.umask(0o022) == 0o022
    finally:
        os.umask(umask)
    written = {path for path in course.rglob("*") if "__pycache__" not in path.parts} - own
    assert course / "gradebook.db" in written
    assert [path for path in written if not path.stat().st_mode & stat.S_IWGRP] == []
    assert not (course / "private").stat().st_mode & stat.S_IRWXO


def test_a_course_that_is_not_shared_keeps_its_seed_to_its_owner(tmp_path):
    with locked(tmp_path):
        assert stat.S_IMODE((tmp_path / "private").stat().st_mode) == 0o700


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_drive_without_locks_gets_a_clear_message(course, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    for command in (["init"], ["export", "--out", course / "marks.csv", "--course"]):
        assert "Move the course to a local disk" in refusal(*command, course)
