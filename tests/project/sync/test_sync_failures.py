"""What `optlabs sync` does when Moodle, the network or the settings fail it."""

import shutil

import pytest

from optlabs.sandbox.private_token import TOKEN_VARIABLE
from tests.project.support import optlabs, snapshot
from tests.project.sync.commands import PAGE, sync
from tests.project.sync.moodle_site import DUE, TOKEN, Server, error


@pytest.mark.parametrize(
    ("fault", "workflow"), [("cut", 0), ("cut", 1), (error("invalidtoken"), 0)]
)
def test_after_a_failure_at_any_step_the_next_run_sends_the_rest_once(
    course, site, server, fault, workflow
):
    """A cut answer comes after Moodle has done the work; an error comes in place of it."""
    for step in range(1, 100):
        site = server.reset(students=1)
        site.hand_in(1, "80")
        site.settings["markingworkflow"], site.faults[step] = workflow, fault
        for place in ("sync", "exported"):
            shutil.rmtree(course / "private" / place, ignore_errors=True)
        sync(course, "--send", expect=None)
        if site.faults:
            break
        sync(course, "--send")
        assert (site.marks, site.marking(1).files) == ({1: 80}, {PAGE: b"Page with 80"}), step
        assert len(site.forms) == 1, step
    assert step > 12


def test_a_mark_whose_answer_was_lost_is_still_ours(course, site):
    site.faults["submit_grading_form"] = "cut"
    assert "2 failed" in sync(course, "--send", expect=2)
    site.faults.clear()
    site.hand_in(1, "85", DUE - 9)
    sync(course, "--send")
    assert (site.marks, site.marking(1).files) == ({1: 85, 2: 60}, {PAGE: b"Page with 85"})


@pytest.mark.parametrize(
    ("request_name", "fault", "advice"),
    [
        ("get_assignments", error("invalidtoken"), "optlabs login http://127.0.0.1"),
        ("get_assignments", error("servicenotavailable"), "switched off"),
        ("get_assignments", error(TOKEN), "`unknown`"),
        ("get_assignments", b"<html>Sign in</html>", "sign-in page"),
        ("get_assignments", {"courses": []}, "no assignment with the id 70"),
        (
            "get_course_module",
            {"cm": {"advancedgrading": [{"method": "rubric"}]}},
            "direct grading",
        ),
        ("list_participants", {"courses": 5}, "form that optlabs does not know"),
        ("get_submissions", {"assignments": [], "warnings": [{"warningcode": "1"}]}, "teachers"),
        ("get_submissions", "hang up", "connection"),
        ("get_submissions", 503, "try again later"),
        ("get_grades", "slow", "timed out after 0.2 s"),
        ("download", "cut", "cut short"),
        ("download", 404, "HTTP 404"),
        ("download", b"8", "1 bytes in place of 2"),
        ("download", {"error": "", "errorcode": "invalidtoken"}, "may have expired"),
        ("upload", {"error": "", "errorcode": "missingparam"}, "larger than Moodle takes"),
        ("submit_grading_form", b"[]", "did not take the mark 80"),
    ],
)
def test_each_failure_gets_its_advice(course, site, request_name, fault, advice):
    site.faults[request_name] = fault
    timeout = ("--timeout", "0.2") if fault == "slow" else ()
    assert advice in sync(course, "--send", *timeout, expect=2)
    assert not site.marks


def test_the_token_follows_neither_a_redirect_nor_a_files_address(course, site):
    with Server() as other:
        for host in (other.moodle.url, f"{site.url}2", f"{site.url}/%2E%2E/other"):
            site.file_host = host
            assert "your token goes nowhere else" in sync(course, expect=2)
        site.file_host, site.faults["get_assignments"] = other.moodle.url, "redirect"
        assert "redirect" in sync(course, expect=2)
        assert not other.moodle.requests
    assert "download" not in site.requests


def test_file_names_are_treated_like_those_in_a_zip(course, site):
    names = ["../../../out.py", "..\\out.py", "/out.py", ".hidden", "timestamp.txt", "a/b.txt"]
    site.hand_in(1, {"interval.py": "80"} | dict.fromkeys(names, "x"))
    assert sync(course).count("leads out of the folder") == 3
    kept = {path.name for path in snapshot(course / "submitted/Sample 01")}
    assert kept == {"interval.py", "student-timestamp.txt", "b.txt"}


def test_what_is_missing_is_named(course, site, monkeypatch):
    sync(course)
    journal = course / "private/sync/interval.json"
    journal.write_text('{"format": 2}')
    assert "upgrade optlabs" in sync(course, expect=2)
    monkeypatch.delenv(TOKEN_VARIABLE)
    assert f"run `optlabs login {site.url}`" in sync(course, expect=2)
    settings = (course / "optlabs.toml").read_text()
    (course / "optlabs.toml").write_text(settings + f"[labs.descent]\n{settings.splitlines()[-1]}")
    assert "give each its own" in sync(course, expect=2)
    (course / "optlabs.toml").write_text("format = 1\n[labs.interval]\n")
    assert "moodle = " in optlabs("sync", "interval", "--course", course, expect=2).err
