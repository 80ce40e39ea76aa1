"""The sparse lab's reference against SciPy, its theorems and bad arguments, and its budgets."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import splu, spsolve, spsolve_triangular

from optlabs.audit.subjects import variants
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge
from reference.sparse import compress, multiply, profile_lu, profile_solve, sor, to_profile
from tests.project.support import LABS

ROWS = [0, 2, 4, 5, 7], [0, 2, 0, 1, 2, 1, 3], [4, 1, 2, 5, 6, 3, 7]
PROFILE = [0, 0, 1, 3, 5], [4, 5, 6, 7], [2, 0, 0, 3, 0], [0, 1, 0, 0, 0]
ONES = np.ones(4)
seeds = pytest.mark.parametrize("seed", range(5))


def arrays(a):
    a = scipy.sparse.csr_array(a)
    a.eliminate_zeros()
    return a.indptr, a.indices, a.data


def dominant(seed, n=30):
    """The other entries of a row add up to under half of its diagonal one."""
    chance = np.random.default_rng(seed)
    a = chance.normal(size=(n, n)) * (chance.random((n, n)) < 0.08)
    return a + np.diag(3 * abs(a).sum(axis=1) + 1), chance.normal(size=n)


def plate(m):
    rod = scipy.sparse.csr_array(2 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1))
    return scipy.sparse.kronsum(rod, rod).tocsr()


def unpacked(start, diag, lower, upper):
    a = np.diag(diag)
    for i, (begin, end) in enumerate(zip(start, start[1:])):
        a[i, i - (end - begin) : i], a[i - (end - begin) : i, i] = (
            lower[begin:end],
            upper[begin:end],
        )
    return a


def test_the_handouts_matrix_in_both_formats():
    found = compress(
        4, [3, 0, 1, 0, 3, 2, 1, 0], [3, 0, 1, 2, 1, 2, 0, 0], [7, 1, 5, 1, 3, 6, 2, 3]
    )
    assert tuple(part.tolist() for part in found) == ROWS
    assert tuple(part.tolist() for part in to_profile(*found)) == PROFILE


@seeds
def test_compressed_rows_and_their_product_are_scipys(seed):
    chance = np.random.default_rng(seed)
    (rows, cols), (values, x) = chance.integers(0, 20, (2, 60)), chance.normal(size=(2, 60))
    due = scipy.sparse.coo_array((values, (rows, cols)), (23, 23)).tocsr()
    found = compress(23, rows, cols, values)
    for ours, theirs in zip(found, arrays(due)):
        assert ours == pytest.approx(theirs, abs=1e-14)
    assert multiply(*found, x[:23]) == pytest.approx(due @ x[:23], abs=1e-14)


@seeds
def test_the_factors_are_superlus_without_swaps_and_solve_the_system(seed):
    a, b = dominant(seed)
    profile = to_profile(*arrays(a))
    assert np.array_equal(unpacked(*profile), a)
    due = splu(scipy.sparse.csc_array(a), "NATURAL", 0, options={"SymmetricMode": True})
    factors = profile_lu(*profile)
    packed = (due.L + due.U).toarray() - np.eye(len(a))
    assert unpacked(profile.start, *factors) == pytest.approx(packed, abs=1e-13)
    assert profile_solve(profile.start, *factors, b) == pytest.approx(scipy.linalg.solve(a, b))


@seeds
@pytest.mark.parametrize("omega", [0.7, 1, 1.2])
def test_a_sweep_is_a_triangular_solve_and_contracts_the_error(seed, omega):
    a, solution = dominant(seed)
    path = np.array(sor(*arrays(a), a @ solution, 0 * solution, omega, 1e-6).path)
    m = scipy.sparse.csr_array(np.tril(a, -1) + np.diag(a.diagonal() / omega))
    assert path[1] == pytest.approx(spsolve_triangular(m, a @ solution))
    errors = abs(path - solution).max(axis=1)
    assert (errors[1:] <= (abs(1 - omega) + omega / 2) * errors[:-1]).all()


def test_on_a_plate_each_sweep_lowers_the_energy_and_the_best_omega_saves_sweeps():
    a, b, counts = plate(8), np.ones(64), []
    for omega in (1, 2 / (1 + np.sin(np.pi / 9)), 1.9):
        x, path = sor(*arrays(a), b, 0 * b, omega, 1e-4)
        assert x == pytest.approx(spsolve(a, b), abs=1e-3)
        assert (np.diff([point @ (a @ point / 2 - b) for point in path]) < 0).all()
        counts.append(len(path))
    assert 3 * counts[1] < min(counts[0], counts[2])


def test_the_arguments_are_left_alone():
    given = [np.array(part, float) for part in (*PROFILE, ONES)]
    profile_lu(*given[:4])
    profile_solve(*given)
    sor(*ROWS, ONES, given[4], 1, 1e-3)
    assert [part.tolist() for part in given] == [*PROFILE, [1, 1, 1, 1]]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (compress, (0, [], [], []), "n must be"),
        (compress, (2, [2], [0], [1]), "rows must hold whole numbers from 0 to 1"),
        (compress, (2, [0], [0.5], [1]), "cols must hold"),
        (compress, (2, [0, 1], [0], [1]), "rows must be a vector of 1"),
        (compress, (2, [0], [0], [np.nan]), "finite"),
        (multiply, (*ROWS, [1, 2]), "x must be a vector of 4"),
        (multiply, ([0, 2, 1, 2], [0, 1], [1, 1], [1, 1, 1]), "ptr must rise"),
        (to_profile, ([0, 2, 2], [1, 0], [1, 1]), "ascending"),
        (sor, (*ROWS, ONES, ONES, 0, 1e-3), "positive"),
        (sor, (*ROWS, ONES, ONES, 1, np.nan), "positive"),
        (profile_lu, ([0, 1, 1], [1, 1], [1], [1]), "at most i places"),
        (profile_solve, (*PROFILE[:3], [1], ONES), "upper must be a vector of 5"),
    ],
)
def test_bad_arguments_are_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (sor, (*arrays([[1.0, 9], [9, 1]]), [1, 1], [0, 0], 1, 1e-3)),  # it overflows
        (sor, (*arrays(plate(2)), [0.1, 0.7, 1 / 3, 1.9], ONES, 1.9, 1e-300)),
        (profile_lu, ([0, 0, 1], [1e-200, 1], [1e200], [1])),
        (profile_solve, ([0, 0], [0], [], [], [1])),
    ],
)
def test_what_cannot_go_on_raises(function, arguments):
    with pytest.raises(ArithmeticError):
        function(*arguments)


def large_cases(task):
    (cases,) = next(check.cases for check in task.checks if check.name == "sparsity")
    return cases


def at_full_size(problem):
    return replace(problem, args=problem.facts, facts={})


def test_the_most_wasteful_right_solution_uses_under_half_of_each_budget():
    lab = LABS["sparse"]
    theory, runner = lab.module("theory"), DirectRunner(lab.limits)
    runner.load(next(each.program for each in variants(lab) if each.name == "spendthrift.py"))
    for task in lab.tasks:
        problem = at_full_size(*large_cases(task).examples)
        (run,) = runner.run(task.function, [problem])
        assert theory.FULL_ORDER < run.lines < problem.max_lines / 2
        assert theory.FULL_ORDER < run.peak_bytes < theory.MAX_BYTES / 2


@pytest.mark.parametrize("is_stored_at_full_size", [False, True])
@pytest.mark.parametrize(
    ("waste", "share"),
    [
        # These two are linear. They exceed the budget of the first run, but not the full one.
        ("np.zeros((n, 400))", 1),
        ("[0 for _ in range(150 * n)]", 1),
        ("np.zeros(n * (n + 1) // 2)", 0.4),
        ("any(j > i for i in range(n) for j in range(i))", 0.65),
    ],
)
def test_the_run_at_full_size_decides(waste, share, is_stored_at_full_size):
    lab = LABS["sparse"]
    task, runner, case_set = lab.all_tasks["multiply"], DirectRunner(lab.limits), CaseSet()
    source = f"""
import numpy as np
def multiply(ptr, col, val, x):
    n = len(x)
    {waste}
    return np.bincount(np.repeat(np.arange(n), np.diff(ptr)), val * x[col], n)
"""
    runner.load(Program.from_source("sparse.py", source))
    if is_stored_at_full_size:
        cases = large_cases(task)
        case_set.drawn[cases.name] = [at_full_size(*cases.examples)]
    assert Judge(task, case_set, runner).share == pytest.approx(share)
