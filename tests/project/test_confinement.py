"""The guards, tried on files, listeners and processes that these tests make."""

import platform
import socket
import subprocess
import sys
from errno import EPERM
from pathlib import Path

import pytest

from optlabs.core.labs import KIT_MANIFEST
from optlabs.core.model.limits import Limits
from optlabs.core.model.problems import Problem
from optlabs.core.model.transcripts import Outcome
from optlabs.core.running.program import Program
from optlabs.core.storage import write_file
from optlabs.sandbox import confinement, launcher
from optlabs.sandbox.supervisor import WorkerRunner
from tests.project.support import (
    COSTLY,
    FULL,
    INTERVAL,
    RIGHT,
    WASTEFUL,
    check,
    golden_doing,
    grade,
    hand_in,
    optlabs,
    scores,
)


def attempt(code, *guards, limits=Limits(), problems=1):  # noqa: B008
    """The transcripts of a function that runs these statements."""
    source = f"import os, socket, subprocess, sys\ndef act():\n    {code}\n"
    with WorkerRunner(Program.from_source("work.py", source), limits) as runner:
        transcripts = runner.run("act", [Problem({})] * problems)
    if missing := set(guards) - set(runner.protection):
        pytest.skip(f"this system has no {missing}")
    return transcripts if problems > 1 else transcripts[0]


def test_the_scratch_folder_is_usable_and_is_removed():
    done = attempt("open('a', 'w').write('kept'); return [open('a').read(), os.getcwd()]")
    assert done.value[0] == "kept"
    assert not Path(done.value[1]).exists()


@pytest.mark.parametrize(
    "action",
    [
        "open(path).read()",
        "open(path, 'a').write('x')",
        "open(path + '.new', 'w')",
        "os.listdir(os.path.dirname(path))",
        "os.remove(path)",
        "os.truncate(path, 0)",
        "os.chmod(path, 0)",
        "os.link(path, 'copy')",
        "os.symlink(path, 'link'); open('link').read()",
    ],
)
def test_files_outside_are_out_of_reach(tmp_path, action):
    path = tmp_path / "secret.txt"
    path.write_text("secret")
    done = attempt(f"path = {str(path)!r}; {action}", "landlock")
    assert "PermissionError" in done.trouble or "cross-device" in done.trouble
    assert [p.read_text() for p in tmp_path.iterdir()] == ["secret"]


def test_the_reference_and_the_checks_cannot_be_read_or_imported():
    for path in (INTERVAL.reference, INTERVAL.file("checks.py")):
        assert "PermissionError" in attempt(f"open({str(path)!r})", "landlock").trouble
    for way in ("import optlabs.core.labs", "import importlib; importlib.import_module('scipy')"):
        assert "not allowed" in attempt(way).trouble


def test_a_course_keeps_its_secrets_while_it_is_graded(course):
    attempt("pass", "landlock")
    hand_in(course, "sample-01", RIGHT)
    secrets = ["private/course.json", "private/cases/interval.json", "gradebook.db"]
    secrets += ["source/interval/interval.ipynb", "submitted/sample-01/interval/interval.py"]
    assert all((course / name).is_file() for name in secrets)
    peek = "try: open({!r}, 'rb'); raise ValueError\nexcept PermissionError: pass\n"
    hand_in(
        course, "sample-02", golden_doing("".join(peek.format(f"{course}/{s}") for s in secrets))
    )
    grade(course)
    assert scores(course) == {"sample-01": FULL, "sample-02": FULL}


@pytest.mark.parametrize("kind", ["SOCK_STREAM", "SOCK_DGRAM"])
def test_no_connection_reaches_a_listener(kind):
    with socket.socket(type=getattr(socket, kind)) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.setblocking(False)
        if kind == "SOCK_STREAM":
            listener.listen()
        connect = f"s = socket.socket(type=socket.{kind}); s.connect({listener.getsockname()})"
        assert "PermissionError" in attempt(f"{connect}; s.send(b'x')", "seccomp").trouble
        with pytest.raises(BlockingIOError):
            listener.accept() if kind == "SOCK_STREAM" else listener.recv(1)


def test_newer_calls_cannot_change_scheduling_or_file_attributes():
    sched_setattr = {"x86_64": 314, "aarch64": 274}.get(platform.machine(), -1)
    for number in (sched_setattr, 469):  # the second is file_setattr
        call = f"ctypes.CDLL(None, use_errno=True).syscall({number}, 0, 0, 0, 0, 0)"
        assert (
            attempt(f"import ctypes; {call}; return ctypes.get_errno()", "seccomp").value == EPERM
        )


def test_no_process_can_be_started_or_signalled():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        for action in ("os.fork()", "subprocess.run(['true'])", f"os.kill({other.pid}, 9)"):
            assert "PermissionError" in attempt(action, "seccomp").trouble
        other.communicate(b"\n")
    assert other.returncode == 0


@pytest.fixture(params=[2, 5])
def older_kernel(request, monkeypatch):
    """Workers use no more of Landlock than a kernel with this ABI has."""
    cap = "import optlabs.sandbox.landlock as l\nreal = l.abi_version\n"
    cap += f"l.abi_version = lambda libc: min(real(libc), {request.param})\n{{function}}()"
    monkeypatch.setattr(launcher, "CAN_FORK", False)
    monkeypatch.setattr(launcher, "_BOOTSTRAP", launcher._BOOTSTRAP.replace("{function}()", cap))


def refusals(*actions):
    """For each statement, whether a worker with every guard was refused it."""
    lines = ["import fcntl, struct", "reading, writing = os.pipe()", "refused = []"]
    for action in actions:
        lines += [f"try: {action}", "except PermissionError: refused.append(True)"]
        lines += ["else: refused.append(False)"]
    return attempt("\n    ".join([*lines, "return refused"]), "landlock", "seccomp").value


def test_an_older_kernel_lets_no_file_be_emptied(older_kernel, tmp_path, monkeypatch):
    hidden, readable = tmp_path / "marks.txt", tmp_path / "packages" / "module.txt"
    readable.parent.mkdir()
    on_the_path = f"sys.path.append({str(readable.parent)!r})\n{{function}}()"
    bootstrap = launcher._BOOTSTRAP.replace("{function}()", on_the_path)
    monkeypatch.setattr(launcher, "_BOOTSTRAP", bootstrap)
    for path in (hidden, readable):
        path.write_text("kept")
    opens = [f"os.open({str(p)!r}, os.O_TRUNC | {m})" for p in (hidden, readable) for m in range(4)]
    allowed = f"open({str(readable)!r})", "open('own', 'w')", "open('own', 'w+')"
    assert refusals(*opens, *allowed) == [True] * 8 + [False] * 3
    assert hidden.read_text() == readable.read_text() == "kept"


def test_an_older_kernel_lets_no_signal_out_through_a_file(older_kernel):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as other:
        refused = refusals(
            f"fcntl.fcntl(reading, fcntl.F_SETOWN, {other.pid})",
            f"fcntl.fcntl(reading, 15, struct.pack('ii', 1, {other.pid}))",  # F_SETOWN_EX
            "fcntl.fcntl(reading, fcntl.F_SETFL, os.O_ASYNC)",
            "os.set_blocking(reading, False); fcntl.fcntl(reading, fcntl.F_SETFL, os.O_NONBLOCK)",
            "os.write(writing, b'x')",
        )
    assert other.returncode == 0
    assert refused == [True, True, True, False, False]


def test_the_environment_is_not_inherited(monkeypatch):
    monkeypatch.setenv("LMS_TOKEN", "secret")
    monkeypatch.setattr(launcher, "CAN_FORK", False)  # a fresh process, started just now
    assert attempt("return 'LMS_TOKEN' in os.environ").value is False


def test_a_function_that_hangs_is_waited_for_once():
    transcripts = attempt("while True: pass", limits=Limits(cpu_seconds=0.1), problems=50)
    assert [each.outcome for each in transcripts] == [Outcome.TIMED_OUT]


def test_forged_replies_do_not_reach_the_judge():
    forge = "[os.write(n, b'{\"outcome\": 5}\\n') for n in range(3, 9) if writable(n)]"
    writable = "writable = lambda n: os.path.exists(f'/proc/self/fd/{n}') and flags(n) & 3 == 1"
    done = attempt(f"import fcntl; flags = lambda n: fcntl.fcntl(n, 3); {writable}; {forge}")
    assert done.outcome is Outcome.CRASHED


def test_with_fewer_guards_grading_works_and_warns_once(course, monkeypatch):
    """As on macOS: no fork, and of the guards only a process of its own."""
    bare = "import optlabs.sandbox.worker as w\nw.confine = lambda *_: ['process']\n{function}()"
    monkeypatch.setattr(launcher, "CAN_FORK", False)
    monkeypatch.setattr(launcher, "_BOOTSTRAP", launcher._BOOTSTRAP.replace("{function}()", bare))
    child = "import os, time\nif not os.fork(): time.sleep(600)\n"
    child += f"open({str(course / 'pid')!r}, 'w').write(str(os.getpid()))\n"
    hand_in(course, "sample-01", child + RIGHT)
    hand_in(course, "sample-02", WASTEFUL)
    done = optlabs("grade", "interval", "--course", course)
    assert done.err.count("Warning: This system does not let optlabs restrict") == 1
    assert scores(course) == {"sample-01": FULL, "sample-02": COSTLY}
    assert check(course / "submitted/sample-02/interval")["protection"] == ["process"]
    group = int((course / "pid").read_text())
    states = subprocess.run(["ps", "-o", "stat=", "-g", str(group)], capture_output=True).stdout
    assert set(states.split()) <= {b"Z"}, "a child process was left running"


def test_students_are_not_told_how_to_grade_untrusted_work(tmp_path, monkeypatch):
    assert "your rights" in confinement.caution(["process"])
    assert "Linux" not in confinement.caution(["process"])
    write_file(tmp_path / KIT_MANIFEST, "{}")
    monkeypatch.setattr(confinement, "__file__", str(tmp_path / "optlabs/sandbox/confinement.py"))
    assert confinement.caution(["process"]) is None


def test_the_result_records_the_protection(tmp_path):
    (tmp_path / "interval.py").write_text(RIGHT)
    protection = check(tmp_path)["protection"]
    assert protection[0] == "process"
    assert (confinement.weakness(protection) is None) == (len(protection) == 4)
