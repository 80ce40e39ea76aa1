"""Getting a token, keeping it, and keeping it from student code."""

import base64
import hashlib
import io
import json
import os
import subprocess
import sys

import keyring
import pytest
from keyring.backends import null

from optlabs.core.errors import UsageError
from optlabs.core.storage import write_file
from optlabs.lms.sync.addresses import site_of
from optlabs.lms.sync.tokens import load_token
from optlabs.sandbox import launcher
from optlabs.sandbox.private_token import TOKEN_VARIABLE
from tests.project.support import optlabs, snapshot, unactivated
from tests.project.sync.moodle_site import PASSWORD, TOKEN
from tests.project.test_confinement import attempt


@pytest.fixture
def site(server, home):
    return server.reset()


@pytest.fixture
def login(site, monkeypatch):
    def run(typed, *options, expect=0):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        done = optlabs("login", f"{site.url}/login/index.php", *options, expect=expect)
        assert not any(secret in done.out + done.err for secret in (TOKEN, PASSWORD))
        return done.out + done.err

    return run


def link(url):
    checksum = hashlib.md5(f"{url}123".encode()).hexdigest()
    return "moodlemobile://token=" + base64.b64encode(f"{checksum}:::{TOKEN}:::x".encode()).decode()


@pytest.mark.parametrize("keeps_nothing", [False, True])
def test_without_a_keyring_the_token_is_in_a_private_file(site, login, home, keeps_nothing):
    if keeps_nothing:
        keyring.set_keyring(null.Keyring())
    assert str(home) in login(f"t\r\n{PASSWORD}\r\n")
    [(file, contents)] = snapshot(home).items()
    assert json.loads(contents) == {"format": 1, "tokens": {site.url: TOKEN}}
    assert (file.stat().st_mode & 0o777, home.stat().st_mode & 0o777) == (0o600, 0o700)
    assert load_token(site.url) == TOKEN
    with pytest.raises(UsageError, match="no token"):
        load_token(f"{site.url}2")
    login("", "--forget")
    assert TOKEN not in file.read_text()


def test_a_keyring_takes_the_token_from_the_file(site, login, home, monkeypatch):
    login(f"t\n{PASSWORD}\n")
    kept = {}
    monkeypatch.setattr(keyring, "set_password", lambda *entry: kept.update({entry[:2]: entry[2]}))
    monkeypatch.setattr(keyring, "get_password", lambda *key: kept.get(key))
    assert "system's keyring" in login(f"t\n{PASSWORD}\n")
    assert TOKEN not in (home / "tokens.json").read_text()
    assert load_token(site.url) == TOKEN


def test_single_sign_on_takes_only_this_sites_link(site, login):
    site.public["typeoflogin"] = 2
    assert "not from" in login(link("https://moodle.example.com"), expect=2)
    assert "not the whole link" in login(link(site.url)[:40], expect=2)
    assert "get_site_info" not in site.requests
    assert f"{site.url}/admin/tool/mobile/launch.php?" in login(f" {link(site.url)}\n")
    assert load_token(site.url) == TOKEN


def test_a_failed_login_stores_nothing(site, login, home):
    assert "does not accept this user name" in login("t\nwrong\n", expect=2)
    assert "each on its own line" in login("t\n", expect=2)
    site.public["enablemobilewebservice"] = 0
    assert "switched off" in login(f"t\n{PASSWORD}\n", expect=2)
    site.faults = {"service-nologin": 404, "token": "redirect"}
    assert "sign-in page" in login(f"t\n{PASSWORD}\n", expect=2)
    assert not home.exists()


def test_the_site_is_found_from_its_pages_and_needs_https():
    for page in ("", "/", "/my/", "/course/view.php?id=2", "/mod/assign/view.php?id=3#x"):
        assert (
            site_of(f"HTTPS://LMS.example.edu:443/Moodle{page}") == "https://lms.example.edu/Moodle"
        )
    assert site_of("lms.example.edu") == "https://lms.example.edu"
    for local in ("http://localhost:8000", "http://[::1]", "http://127.0.0.2"):
        assert site_of(local) == local
    for address in (
        *("http://lms.example.edu", "http://127.0.0.1.example.edu", "http://localhost@example.edu"),
        *("https://t:secret@example.edu", "ftp://localhost", "", "http://[1]"),
    ):
        with pytest.raises(UsageError) as refusal:
            site_of(address)
        assert "secret" not in str(refusal.value)


def test_student_code_cannot_read_the_file_even_among_pythons_packages(home, monkeypatch):
    write_file(home / "tokens.json", TOKEN)
    write_file(home.parent / "module.txt", "open")
    on_the_path = f"sys.path.append({str(home.parent)!r})\n{{function}}()"
    monkeypatch.setattr(launcher, "CAN_FORK", False)
    monkeypatch.setattr(
        launcher, "_BOOTSTRAP", launcher._BOOTSTRAP.replace("{function}()", on_the_path)
    )
    reads = [f"open({str(path)!r})" for path in (home.parent / "module.txt", home / "tokens.json")]
    refused = attempt("; ".join(reads), "landlock").trouble
    assert "PermissionError" in refused
    assert "tokens.json" in refused


@pytest.mark.parametrize("file", ["environ", "mem"])
def test_student_code_cannot_look_into_the_process_that_grades_it(file):
    refused = attempt(f"open('/proc/{os.getpid()}/{file}', 'rb')", "landlock").trouble
    assert "PermissionError" in refused


LOOK_AROUND = """
import os, subprocess, sys
from pathlib import Path
from optlabs.cli import main, status
from optlabs.parallel import local_pool

def environment():
    shown = Path("/proc/self/environ")  # only root may still open it
    return (shown.read_bytes() if os.access(shown, os.R_OK) else b"") + repr(os.environ).encode()

def run(arguments):
    with local_pool(1) as pool:
        seen = environment() + pool.executor.submit(environment).result()
    seen += subprocess.run(["env"], capture_output=True).stdout
    print(len(arguments.moodle_token), arguments.moodle_token.encode() in seen, b"PATH" in seen)

status.run = run
main(["status", "--course", "."])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_process_of_a_command_has_the_token_in_its_environment(course):
    environment = {**unactivated(), TOKEN_VARIABLE: TOKEN}
    command = [sys.executable, "-c", LOOK_AROUND]
    done = subprocess.run(command, cwd=course, env=environment, capture_output=True)
    assert done.stdout.split() == [b"32", b"False", b"True"], done.stderr
