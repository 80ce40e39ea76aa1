"""`show`, the count of lines and a kit on Python 3.12 or later, which inlines comprehensions.

The tests use OPTLABS_NEWER_PYTHON, or else a python3.N on PATH. It needs a kit's requirements.
"""

import os
import shutil
import subprocess
import sys

import pytest

from tests.project.support import LABS, optlabs

SCRIPT = """
from optlabs import show
from optlabs.core.running.metering import Meter

def by_lines(x):
    squares = [v * v for v in x]
    return sum(squares)

def by_passes(x):
    while max([abs(v) for v in x]) > 1:
        x = [v / 2 for v in x]
    return x

def spread_out(x):
    return sum(
        v
        for v in x
    )

for function in (by_lines, by_passes, spread_out):
    print(show(function, [1, 2, 4]))
    with (meter := Meter(10**6)).measuring():
        function(range(1000))
    print(round(meter.lines, -2))
"""


@pytest.fixture(scope="module")
def newer():
    names = [os.environ.get("OPTLABS_NEWER_PYTHON", ""), *(f"python3.{n}" for n in (14, 13, 12))]
    for python in filter(None, map(shutil.which, names)):
        probe = subprocess.run(
            [python, "-c", "import hypothesis, numpy, pytest"], capture_output=True
        )
        if probe.returncode == 0:
            return python
    pytest.skip("set OPTLABS_NEWER_PYTHON to a Python 3.12+ with NumPy, Hypothesis and pytest")


@pytest.fixture(scope="module")
def kit(newer, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")
    optlabs("kit", folder, "--lab", "sparse")
    return folder


def printed(kit, *command):
    done = subprocess.run(command, cwd=kit, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_show_and_the_count_of_lines_are_the_same(newer, kit):
    (kit / "script.py").write_text(SCRIPT)
    assert printed(kit, newer, "script.py") == printed(kit, sys.executable, "script.py")


def test_a_solved_kit_gets_full_marks(newer, kit):
    (kit / "sparse.py").write_text(LABS["sparse"].solution(), "utf-8")
    assert "100 / 100" in printed(kit, newer, "-m", "pytest", "sparse.py")
