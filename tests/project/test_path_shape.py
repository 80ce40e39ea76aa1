"""How the result (x, path) of an iterative method is read."""

import numpy as np
import pytest

from optlabs.authoring import PATH, NoAnswer, Outcome, Problem, Run
from optlabs.core.model.transcripts import Transcript

X0, X = np.array([3.0, 1.0]), np.array([0.5, 0.0])


def returning(*value, x0=X0):
    return Run(Problem({"x0": x0}), Transcript(Outcome.RETURNED, list(value)), PATH)


@pytest.mark.parametrize("path", [[X0, X], np.array([X0, X]), [[3, 1], [0.5, 0]], [X0, [0.5, 0]]])
@pytest.mark.parametrize("order", [1, -1])
def test_a_path_is_any_sequence_of_points_in_either_place(path, order):
    run = returning(*[X, path][::order])
    assert run.x.tolist() == [0.5, 0]
    assert [point.tolist() for point in run.trace] == [[3, 1], [0.5, 0]]
    assert run.is_swapped == (order == -1)


def test_a_path_in_one_variable_is_a_list_of_floats():
    assert returning(0.5, [3, 0.5], x0=3.0).answer == (0.5, [3.0, 0.5])


@pytest.mark.parametrize("entry", [X * np.nan, np.zeros(3), 0.5, None, "ab", X[None]])
def test_a_wrong_entry_is_named(entry):
    with pytest.raises(NoAnswer, match=r"path\[1\] should be"):
        _ = returning(X, [X0, entry, X]).trace


@pytest.mark.parametrize("path", [[], np.empty((0, 2))])
def test_an_empty_path_is_refused(path):
    with pytest.raises(NoAnswer, match="non-empty list"):
        _ = returning(X, path).trace
