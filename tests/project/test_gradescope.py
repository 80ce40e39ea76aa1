"""The autograder zip, run in Gradescope's folder layout on a kernel that seems to lack Landlock."""

import json
import os
import shutil
import subprocess
import tempfile
import tomllib
import zipfile
from pathlib import Path

import pytest

from optlabs.core.model.results import Result
from optlabs.lms.gradescope_run import for_staff
from tests.project.support import (
    COSTLY,
    FULL,
    INTERVAL,
    PROGRAMS,
    WASTEFUL,
    golden_doing,
    optlabs,
    unactivated,
)


@pytest.fixture(scope="module")
def archive(pristine_course, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gradescope")
    course = shutil.copytree(pristine_course, folder / "course")
    optlabs("gradescope", "interval", "--course", course, "--out", folder / "autograder.zip")
    with zipfile.ZipFile(folder / "autograder.zip") as opened:
        yield opened


@pytest.fixture
def root(archive):
    """Open to every user, as /autograder is and pytest's folders are not."""
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        archive.extractall(root / "source")
        with (root / "source/optlabs/sandbox/landlock.py").open("a") as module:
            module.write("abi_version = lambda libc: -1\n")
        shutil.copy(root / "source/run_autograder", root)
        (root / "submission_metadata.json").write_text("{}")
        for folder in ("submission", "results"):
            (root / folder).mkdir()
        for path in (root, *root.rglob("*")):
            path.chmod(0o777)
        yield root


def autograde(root, source):
    """The results, and what the staff sees."""
    (root / "submission/interval.py").write_text(source)
    environment = unactivated()
    environment["PATH"] = f"{PROGRAMS}:{environment['PATH']}"
    printed = subprocess.check_output(["bash", "run_autograder"], cwd=root, env=environment)
    return json.loads((root / "results/results.json").read_bytes()), printed.decode()


def test_the_zip_holds_what_the_course_grades_with_but_not_its_seed(archive):
    private = Path(archive.filename).parent / "course/private"
    seed = str(json.loads((private / "course.json").read_bytes())["seed"]).encode()
    assert archive.read("checks/interval/reference.py").decode() == INTERVAL.solution()
    assert not [name for name in archive.namelist() if seed in archive.read(name)]
    stored = json.loads((private / "cases/interval.json").read_bytes())
    assert json.loads(archive.read("cases.json"))["cases"] == stored["cases"]
    about = tomllib.loads(archive.read("checks/interval/lab.toml").decode())
    assert about["limits"]["memory_mb"] == 400
    for script in ("setup.sh", "run_autograder"):
        assert archive.getinfo(script).external_attr >> 16 & 0o111
        subprocess.run(["bash", "-n"], input=archive.read(script), check=True)


@pytest.mark.parametrize("programs", [["python3"], ["python3", "apt-get"]])
def test_setup_names_the_image_that_works_where_it_gets_no_python(archive, tmp_path, programs):
    (tmp_path / "setup.sh").write_bytes(archive.read("setup.sh"))
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    for name in programs:  # stand-ins: an old Python, and an apt-get that has no newer one
        script = "exit 1" if name == "python3" else 'case "$*" in *3.11*) exit 100;; esac'
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    command = [shutil.which("bash"), tmp_path / "setup.sh"]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Choose the base image Ubuntu 22.04" in done.stderr


def test_the_script_grades_and_tells_the_staff_of_the_guards(root):
    results, printed = autograde(root, WASTEFUL)
    assert results["score"] == pytest.approx(sum(test["score"] for test in results["tests"]))
    assert results["score"] == COSTLY
    [failed] = [test for test in results["tests"] if test["status"] == "failed"]
    assert failed["name"] == "golden_section.call_budget"
    assert "Hint:" in failed["output"]
    assert f"Guards active: {', '.join(results['extra_data']['protection'])}." in printed
    assert "landlock" in printed.partition("not available")[2]


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid(), reason="Gradescope runs as root")
def test_student_code_can_import_but_cannot_reach_the_autograder(root):
    reads = ["source/cases.json", "submission_metadata.json"]
    reads += [f"source/checks/interval/{name}.py" for name in ("checks", "reference")]
    writes = [*reads, "source/checks/new.py", "source/new.py", "results/results.json", "new"]
    tries = [(f"{root}/{name}", "r") for name in reads] + [(f"{root}/{n}", "a") for n in writes]
    body = f"""
        import fractions, numpy.polynomial, xml.dom
        open("own.txt", "w").close()
        for path, mode in {tries}:
            try: open(path, mode)
            except PermissionError: continue
            raise ValueError(path)
        try: bytes(500 << 20)
        except MemoryError: pass
        else: raise ValueError("more memory than the container can spare")"""
    results, _ = autograde(root, golden_doing(body))
    assert results["score"] == FULL, results["output"]
    assert "user" in results["extra_data"]["protection"]


def test_the_staff_is_warned_only_if_nothing_guards_the_files():
    def is_warned(*guards):
        return "Warning" in "".join(for_staff(Result("interval", (), protection=guards)))

    assert is_warned("process", "rlimits", "seccomp")
    assert not is_warned("process", "user")
    assert not is_warned("process", "landlock")
