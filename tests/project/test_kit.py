"""The student's side: the kit, and pytest in it."""

import json
import re
import zipfile

import pytest

from optlabs.core.stubs import BEGIN, END
from tests.project.support import (
    COSTLY_GOLDEN,
    GOLDEN,
    INTERVAL,
    LABS,
    ROOT,
    golden_doing,
    optlabs,
    refusal,
    run,
    whole_interval,
)

INSTRUCTORS_PACKAGES = "nbgrader nbformat IPython jinja2 matplotlib scipy markdown_it tqdm"


@pytest.fixture
def kit(tmp_path):
    optlabs("kit", tmp_path / "kit", "--lab", "interval")
    return tmp_path / "kit"


def as_student(kit, *arguments, expect, lacking=INSTRUCTORS_PACKAGES):
    """Run Python in the kit, where the instructor's packages cannot be imported."""
    site = kit.parent / "site"
    site.mkdir(exist_ok=True)
    (site / "sitecustomize.py").write_text(
        f"import sys\nsys.modules.update(dict.fromkeys({lacking.split()}))\n"
    )
    bare = {"PYTHONPATH": str(site), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return run(*arguments, cwd=kit, expect=expect, **bare)


def test_a_student_goes_from_stubs_to_full_marks(kit):
    untouched = as_student(kit, "pytest", expect=1).out
    assert re.search(r"^interval +0 / 100", untouched, re.MULTILINE)
    assert "Read handouts/interval.html" in untouched
    assert "of grid_search" in untouched
    assert "nnn" not in untouched and "Hand in" not in untouched
    assert len(untouched.splitlines()) < 15

    (kit / "interval.py").write_text(INTERVAL.template() + COSTLY_GOLDEN)
    first_try = as_student(kit, "pytest", "-k", "golden", expect=1).out
    assert re.search(r"golden_section +18 / 20", first_try)
    assert all(part in first_try for part in ("Promised:", "Happened:", "Hint:", "f = lambda"))
    assert "dichotomy" not in first_try and "Start here" not in first_try
    assert "Hand in: interval.py\nWarning: the written answer is empty" in first_try

    (kit / "mine.py").write_text(GOLDEN)
    ending = 'from mine import golden_section\nANSWER = """It reuses a probe."""'
    (kit / "interval.py").write_text(whole_interval(ending))
    finished = as_student(kit, "pytest", expect=0).out
    assert re.search(r"interval +100 / 100", finished)
    assert "Hand in: interval.py, mine.py\nWarning: interval.py needs mine.py" in finished
    assert "is empty" not in finished


def test_the_readme_names_the_kits_own_lab(kit):
    readme = (kit / "README.md").read_text("utf-8")
    assert "python -m pytest interval.py" in readme
    assert "{" not in readme


def test_endless_loops_fail_their_check_and_the_run_goes_on(kit):
    swallowing = "while True:\n    try:\n        while True: pass\n    except BaseException: pass"
    calling = "def fibonacci(f, a, b, eps):\n    while True: f(a)\n"
    (kit / "interval.py").write_text(golden_doing(swallowing) + calling + "input('a = ')\n")
    out = as_student(kit, "pytest", expect=1).out
    assert re.search(r"golden_section +3 / 20 .* gives no answer", out)
    assert "was still running" in out and "was stopped after" in out
    assert re.search(r"fibonacci +0 / 16 .* none of the work", out)
    assert re.search(r"dichotomy +14 / 14", out)


def test_the_report_needs_only_two_more_packages(kit):
    (kit / "interval.py").write_text(GOLDEN)
    command = ("python", "-m", "optlabs", "report", "interval.py", "--out", "report.html")
    assert "pip install jinja2 matplotlib" in as_student(kit, *command, expect=2).err
    as_student(kit, *command, expect=0, lacking="nbgrader nbformat scipy markdown_it tqdm")
    assert "data:image/png" in (kit / "report.html").read_text("utf-8")


def test_pytest_grades_the_template_folder():
    out = run("pytest", "interval.py", cwd=ROOT / "student_template", expect=1).out
    assert re.search(r"interval +0 / 100", out)


def telling_runs(lab):
    """Each three lines in a row of the reference's solutions, without their indentation."""
    regions = re.findall(f"{BEGIN}(.*?){END}", lab.solution(), re.DOTALL)
    bodies = [[line.strip() for line in text.splitlines() if line.strip()] for text in regions]
    return ["".join(lines[k : k + 3]) for lines in bodies for k in range(len(lines) - 2)]


def squeezed(data):
    return "".join(line.strip() for line in data.decode("utf-8", "replace").splitlines())


def test_no_kit_holds_a_solution_or_a_model_answer(tmp_path):
    optlabs("kit", tmp_path)
    text = "".join(squeezed(p.read_bytes()) for p in tmp_path.rglob("*") if p.is_file())
    for lab in LABS.values():
        assert (tmp_path / f"{lab.name}.py").read_text("utf-8") == lab.template()
        assert (tmp_path / "handouts" / f"{lab.name}.html").exists()
        assert [lines for lines in telling_runs(lab) if lines in text] == []
        assert lab.about["answer"].strip()[:50] not in text


def test_nothing_released_holds_a_solution_or_the_seed(course):
    optlabs("kit", course.parent / "kit", "--course", course)
    seed = str(json.loads((course / "private/course.json").read_bytes())["seed"])
    release = course / "release/interval"
    assert sorted(path.name for path in release.iterdir()) == ["checks.zip", "interval.ipynb"]
    cells = json.loads((release / "interval.ipynb").read_bytes())["cells"]
    files = ["".join(cell["source"]).encode() for cell in cells]
    with zipfile.ZipFile(release / "checks.zip") as archive:
        files += map(archive.read, archive.namelist())
    files += [path.read_bytes() for path in (course.parent / "kit").rglob("*") if path.is_file()]
    text = "".join(map(squeezed, files))
    secrets = [seed, INTERVAL.about["answer"].strip()[:50], *telling_runs(INTERVAL)]
    assert [secret for secret in secrets if secret in text] == []
    assert "def golden_section" in text


def test_a_kit_is_updated_around_the_work_in_it(kit, course):
    (kit / "interval.py").write_text(GOLDEN)
    (kit / "pytest.ini").unlink()
    assert "Kept your interval.py" in optlabs("kit", kit, "--lab", "interval").out
    assert (kit / "interval.py").read_text() == GOLDEN
    assert (kit / "pytest.ini").exists()
    assert "its own folder" in refusal("kit", course)
