"""The pytest plugin that ends a student's run by saying what to hand in."""

from collections.abc import Generator
from typing import Any

import pytest

from optlabs.core.first_steps import is_begun
from optlabs.core.plugin import graded_files
from optlabs.submissions.advice import hand_in_advice


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter: Any) -> Generator[None, Any, Any]:
    outcome = yield
    for lab, path, result in graded_files(terminalreporter):
        if is_begun(result):
            terminalreporter.write_line(f"\n{hand_in_advice(lab, path)}")
    return outcome
