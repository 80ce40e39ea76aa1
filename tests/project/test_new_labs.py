"""A course of an earlier release gains a newer lab only when its instructor asks for it."""

from pathlib import Path

import pytest

from optlabs.course.folder import Course
from tests.project.support import optlabs, unpack


@pytest.mark.parametrize("release", ["version_1", "version_1_1"])
def test_init_and_kit_leave_a_newer_lab_out_until_it_is_named(release, tmp_path):
    course = unpack(Path(__file__).parent / release / "made.tar.xz", tmp_path) / "course"
    before = list(Course.open(course).labs)
    optlabs("init", course)
    optlabs("kit", tmp_path / "kit", "--course", course)
    assert list(Course.open(course).labs) == before
    assert "stochastic" not in before and not list(tmp_path.rglob("*stochastic*"))
    assert set(Course.create(course, ["stochastic"]).labs) == {*before, "stochastic"}
