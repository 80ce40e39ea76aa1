"""The hints that any lab's formula gets in a line."""

import numpy as np
import pytest

from optlabs.authoring import NUMBER, Problem, Run, formula_hints, vector
from optlabs.core.model.transcripts import Outcome, Transcript

DUE = 0.123456789012345


def named(found, due):
    problem = Problem({}, facts={"due": due})
    shape = vector(lambda _: len(due)) if np.ndim(due) else NUMBER
    run = Run(problem, Transcript(Outcome.RETURNED, found, "", {}), shape)
    with np.errstate(all="ignore"):
        hints = [h.name for h in formula_hints(lambda p: p.due) if h.applies(problem, run)]
    return hints[0] if hints else None


@pytest.mark.parametrize(
    ("found", "due", "name"),
    [
        (-DUE, DUE, "negated"),
        (DUE / 2, DUE, "scaled"),
        (100 * DUE, DUE, "scaled"),
        (DUE**2, DUE, "squared"),
        (DUE**0.5, DUE, "rooted"),
        (1 / DUE, DUE, "inverted"),
        (4, 3, "off_by_one"),
        (0.1235, DUE, "rounded_result"),
        (DUE + 1e-9, DUE, "nearly_right"),
        ([2 * DUE, 6.0], [DUE, 3.0], "scaled"),
        ([2 * DUE, 3.0], [DUE, 3.0], None),
        (DUE, DUE, None),
        (0.7, DUE, None),
        (4, 2, None),
        (0.01, 0.04, None),
        (1.0, 1e-20, None),
        (0.0, 1e-20, None),
    ],
)
def test_a_slip_is_named_and_a_coincidence_is_not(found, due, name):
    assert named(found, due) == name


def test_one_hint_never_stands_for_two_factors():
    problem = Problem({})
    runs = [Run(problem, Transcript(Outcome.RETURNED, k * DUE), NUMBER) for k in (2, 10)]
    hints = formula_hints(lambda _: DUE)
    [double], [tenfold] = ([h.text for h in hints if h.applies(problem, run)] for run in runs)
    assert "is 2 times" in double and "is 10 times" in tenfold


@pytest.mark.parametrize(("printed", "is_right"), [(f"x = {DUE}", True), ("x = 0.2", False)])
def test_a_result_that_is_only_printed_is_a_slip_if_it_is_right(printed, is_right):
    run = Run(Problem({}), Transcript(Outcome.RETURNED, None, printed=printed), NUMBER)
    assert formula_hints(lambda _: DUE)[-1].applies(run.problem, run) == is_right
