"""Hints of `lu` that fit a run by chance, and must be ruled out by a second run."""

import pytest

from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge
from tests.project.support import LABS

SEARCH = "k + int(np.argmax(np.abs(upper[k:, k])))"
LAST_ROW_LAST = "max(range(k, n), key=lambda i: (upper[i, k] != 0, i < n - 1, abs(upper[i, k])))"


@pytest.mark.parametrize(
    ("old", "new", "true_hints"),
    [
        (SEARCH, LAST_ROW_LAST, {"not_the_largest", "swap_missed"}),
        ("largest == 0", "largest == 1", {"singular_unnoticed"}),
    ],
)
def test_only_true_hints_are_given(old, new, true_hints):
    lab = LABS["pivoting"]
    runner = DirectRunner(lab.limits)
    runner.load(Program.from_source("pivoting.py", lab.solution().replace(old, new)))
    judge = Judge(lab.all_tasks["lu"], CaseSet(1), runner)
    given = {result.mistake for result in judge.results(1, shrink=False) if result.mistake}
    assert given and given <= true_hints
