import shutil

import pytest

pytest.register_assert_rewrite("tests.project.support")

from tests.project.support import SETTINGS, optlabs  # noqa: E402


@pytest.fixture(scope="session")
def pristine_course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pristine") / "course"
    folder.mkdir()
    (folder / "optlabs.toml").write_text(SETTINGS)
    optlabs("init", folder)
    return folder


@pytest.fixture
def course(pristine_course, tmp_path):
    """A course with two functions of `interval`, and no submissions."""
    return shutil.copytree(pristine_course, tmp_path / "my course")
