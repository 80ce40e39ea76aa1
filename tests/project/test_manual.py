"""The commands that the manual shows, run from an installed wheel, and the pages that they make."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sysconfig
import textwrap
import venv
import zipfile

import pytest

from optlabs.authoring import Bracketing
from optlabs.course.folder import Course
from tests.project.browser import page_faults
from tests.project.support import (
    GOLDEN,
    LABS,
    PROGRAMS,
    ROOT,
    notebook,
    read_csv,
    run,
    unactivated,
    zipped,
)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A venv with the wheel in it. Its dependencies are borrowed, to spare the download."""
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    run("python", "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {re.split("[/-]", name)[0] for name in archive.namelist()} == {"optlabs"}
    home = folder / "venv"
    venv.create(home, symlinks=True)
    pip = ("pip", "--python", home / "bin/python", "install", "--no-deps", "--no-index", wheel)
    run("python", "-m", *pip, cwd=folder)
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for name in ("alembic", "nbgrader", "pytest"):
        text = (PROGRAMS / name).read_text().replace(str(PROGRAMS), str(home / "bin"))
        (home / "bin" / name).write_text(text)
        (home / "bin" / name).chmod(0o755)
    return home


def matches(pattern, text, flags=0):
    """All of them. There must be some, or a test of each would pass on nothing."""
    found = re.findall(pattern, text, flags)
    assert found, f"nothing matches {pattern}"
    return found


def commands(page):
    text = (ROOT / page).read_text("utf-8")
    return "".join(matches(r"^```sh\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


def shell(script, folder, programs=None):
    environment = {**unactivated(), "PIP_NO_INDEX": "1"}
    if programs:
        environment["PATH"] = f"{programs}{os.pathsep}{environment['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_readme_demo_grades_every_lab_and_its_pages_are_sound(installed, tmp_path):
    demo, tests = (line.split(" && ")[-1] for line in commands("README.md").splitlines()[:2])
    assert tests.removeprefix(".venv/bin/pytest") in (ROOT / ".ci/run").read_text()
    (tmp_path / ".venv").symlink_to(installed)
    printed = shell(demo, tmp_path)
    for name in LABS:
        [row] = [line.split()[1:] for line in printed.splitlines() if line.startswith(f"{name} ")]
        right, also_right, *partly_wrong, untouched = map(float, row)
        assert (right, also_right, untouched) == (100, 100, 0)
        assert all(0 < score < 100 for score in partly_wrong)
    assert all((tmp_path / name).is_file() for name in matches(r"\S+\.(?:html|db)", printed))

    shell(".venv/bin/optlabs kit kit", tmp_path)
    patterns = ("*/reports/*.html", "*/feedback/sample-0[34]/*/*.html", "kit/handouts/*.html")
    pages = [page for pattern in patterns for page in tmp_path.glob(pattern)]
    assert len(pages) == 5 * len(LABS)
    assert page_faults(pages) == []


def test_the_students_guide(installed, tmp_path):
    solve = f"cd labs\ncp '{ROOT}/reference/interval.py' .\n"
    printed = shell(
        commands("docs/students.md").replace("cd labs\n", solve), tmp_path, installed / "bin"
    )
    assert len(re.findall(r"interval +100 / 100", printed)) == 4
    assert "variant sample-01" in (tmp_path / "labs/report.html").read_text("utf-8")
    assert list(tmp_path.glob("labs/report-tables/*.csv"))


def test_the_instructors_guide(installed, pristine_course, tmp_path):
    work = {"A_7_assignsubmission_file/interval.ipynb": json.dumps(notebook(pristine_course))}
    (tmp_path / "download.zip").write_bytes(zipped(work))
    (tmp_path / "worksheet.csv").write_text("Identifier,Full name,Grade\nParticipant 7,A,\n")
    shell(commands("docs/instructors.md"), tmp_path, installed / "bin")
    assert read_csv(tmp_path / "filled.csv")[1] == ["Participant 7", "A", "30.91"]
    assert list(tmp_path.glob("course/exchange/optlabs/feedback/*.html"))

    guide = (ROOT / "docs/instructors.md").read_text("utf-8")
    (tmp_path / "optlabs.toml").write_text(re.findall(r"```toml\n(.*?)```", guide, re.DOTALL)[0])
    assert Course.open(tmp_path).labs["interval"].points["brent"] == 30


def test_the_russian_guide(installed, tmp_path):
    work = {"A_7_assignsubmission_file/interval.py": GOLDEN}
    (tmp_path / "download.zip").write_bytes(zipped(work))
    shell(commands("docs/instructors.ru.md"), tmp_path, installed / "bin")
    assert read_csv(tmp_path / "marks.csv")[1][3] == "20"
    assert 'lang="ru"' in (tmp_path / "course/feedback/A/interval/interval.html").read_text("utf-8")


def test_the_tutorial_builds_a_lab_that_every_command_takes(installed, tmp_path):
    shutil.copytree(ROOT / "docs/example-lab", tmp_path / "docs/example-lab")
    printed = shell(commands("docs/writing-a-lab.md"), tmp_path, installed / "bin")
    assert re.search(r"momentum +100 / 100", printed)
    assert (tmp_path / "course/release/momentum/momentum.ipynb").exists()


def test_the_tutorial_quotes_the_example_lab():
    files = "".join(p.read_text("utf-8") for p in (ROOT / "docs/example-lab").rglob("*.py"))
    tutorial = (ROOT / "docs/writing-a-lab.md").read_text("utf-8")
    quoted = "".join(matches(r"```python\n(.*?)```", tutorial, re.DOTALL)).splitlines()
    calls = [line.strip() for line in quoted if re.match(r"\s*(def |Rival|raise |return )", line)]
    assert calls and [line for line in calls if line not in files] == []


PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def links(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))
    return re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose)


def anchors(page):
    headings = matches(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_in_the_manual_lead_somewhere_and_every_page_is_linked():
    reached = set()
    for page in PAGES:
        for path, anchor in links(page):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor and target.suffix == ".md":
                assert anchor in anchors(target), f"{page.name}: {path}#{anchor}"
            reached.add(target)
    assert set(PAGES) - reached <= {ROOT / "README.md"}


def test_the_files_that_the_architecture_names_exist():
    text = "".join(
        (ROOT / p).read_text("utf-8") for p in ("docs/architecture.md", "CONTRIBUTING.md")
    )
    for path in matches(r"`((?:\w+/)+\w+\.py)`", text):
        assert (ROOT / path).exists() or (ROOT / "grading/optlabs" / path).exists(), path


def test_the_readme_shows_and_links_real_properties():
    readme = (ROOT / "README.md").read_text("utf-8")
    [shown] = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    assert shown == textwrap.dedent(inspect.getsource(Bracketing.holds_minimizer))
    linked = [
        (ROOT / path).read_text("utf-8").splitlines()[int(line) - 1].split("(")[0].split()[-1]
        for path, line in re.findall(r"\]\((\S+\.py)#L(\d+)\)", readme)
    ]
    assert linked == [
        *("holds_minimizer", "one_call_per_cut", "orthogonal_links"),
        *("quadratic_convergence", "backward_stability"),
    ]
