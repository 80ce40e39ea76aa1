"""Courses that release 1.0.0 could export: with the exchange's times, or with the work cleared."""

import shutil

import pytest

from tests.project import tiny
from tests.project.support import optlabs


@pytest.fixture
def course(tmp_path_factory):
    course = tiny.copy(tmp_path_factory)
    tiny.configure(course, 'due = "2026-12-10 12:00 UTC"', '[late]\nrule = "zero"')
    return course


def test_the_exchanges_zone_decides_what_its_abbreviation_means(course):
    tiny.hand_in(course, "sample-01", at="2026-12-10 10:00:00.123456 CST")
    tiny.hand_in(course, "sample-02", at="2026-12-01 10:00:00.123456 CST")
    tiny.grade(course)
    assert tiny.export(course)[0] == {"sample-01": None, "sample-02": tiny.FULL}
    for zone, score in (("America/Chicago", 0), ("Asia/Shanghai", tiny.FULL)):
        with (course / "nbgrader_config.py").open("a") as config:
            config.write(f'c.Exchange.timezone = "{zone}"\n')
        assert tiny.export(course)[0] == {"sample-01": score, "sample-02": tiny.FULL}


def test_a_course_whose_work_was_cleared_keeps_its_marks(course):
    tiny.hand_in(course, "sample-01", at="2026-12-10 11:00 UTC")
    tiny.hand_in(course, "sample-02", at="2026-12-10 13:00 UTC")
    tiny.grade(course)
    tiny.mark(course, "sample-01", 2)
    for step in ("submitted", "autograded", "feedback"):
        shutil.rmtree(course / step)
        assert tiny.export(course)[0] == {"sample-01": tiny.FULL + 2, "sample-02": 0}
    optlabs("init", course)
    tiny.grade(course, expect=None)
    assert tiny.export(course)[0] == {"sample-01": tiny.FULL + 2, "sample-02": 0}
