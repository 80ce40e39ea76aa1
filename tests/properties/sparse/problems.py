"""Small matrices with irregular patterns, and one large matrix for each function."""

import random
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import (
    Cases,
    Computed,
    Problem,
    first,
    needing,
    norm,
    rounded,
    tidy,
    translatable,
    unsolvable,
)

from .theory import FIRST_ORDER, FULL_ORDER, MAX_LINES, as_profile, as_rows, iterates, splitting

Maker = Callable[[np.ndarray], Problem]


def _matrices(*matrices: Any) -> list[np.ndarray]:
    return [np.array(matrix, float) for matrix in matrices]


TEXTBOOK = _matrices(
    [[4, 0, 1, 0], [2, 5, 0, 0], [0, 0, 6, 0], [0, 3, 0, 7]],
    [[4, -1, 0, 1.5], [0.5, 5, -2, 0], [0, 1, 6, 0.5], [-1, 0, 2.5, 8]],
    [[5, 1, 0, 0, 0], [0, -4, 0, 1.5, 0], [2, 0, 8, 0, -1], [0, 0, 0.5, 3, 0], [1, 0, 0, -2, 7]],
)
SINGLE, DIAGONAL = _matrices([[2.5]], np.diag([3, -1.5, 7]))
# Every function takes these.
REGULAR = [SINGLE, DIAGONAL, np.tril(TEXTBOOK[2]), np.triu(TEXTBOOK[2])]
REGULAR += [tidy(TEXTBOOK[1] * scale) for scale in (1e-20, 1e20)]
# The storage formats take these too.
GAPPED = _matrices(
    [[1.5, 0, 2], [0, 0, 0], [3, 4, 5]],
    [[1.5, 0, 2, 0], [0, 3, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
    [[0, 0, 0, 0], [0, 0, 0, 0], [1.5, 0, 0, 2], [0, 3, 0, 0]],
    [[0, 1.5, 0], [2, 0, 3], [0, 4, 0]],
    np.zeros((3, 3)),
    [[0]],
)


def _decimals(chance: random.Random, *shape: int) -> np.ndarray:
    """Numbers of size 0.1 to 2.9, with one decimal."""
    counts = [chance.choice((1, -1)) * chance.randint(1, 29) for _ in range(int(np.prod(shape)))]
    return np.reshape(counts, shape) / 10


def _chance_for(a: np.ndarray) -> random.Random:
    """The rest of a problem follows from its matrix."""
    return random.Random(repr(a.tolist()))


def scattered(n: int, seed: int, is_mirrored: bool) -> np.ndarray:
    """Each diagonal entry is over twice the rest of its row, so no pivot is 0 and SOR converges.

    Places (n - 1, 1) and (1, n - 1) are zeros that fill in, and row 2 begins later than the last.
    Unless the pattern is mirrored, column 3 reaches further than row 3, and row 2 than column 2.
    """
    chance = random.Random(seed)
    pattern = np.reshape([chance.random() < 0.25 for _ in range(n * n)], (n, n))
    pattern[[0, 1, 0, -1, 2, 0], [1, 0, -1, 0, 1, 3]] = True
    pattern[[1, -1, 0, 2, 1, 3], [-1, 1, 2, 0, 2, 0]] = False
    np.fill_diagonal(pattern, False)
    a = np.where(pattern | (pattern.T & is_mirrored), _decimals(chance, n, n), 0)
    margins = _decimals(chance, n)
    return tidy(a + np.diag(2 * abs(a).sum(axis=1) * np.sign(margins) + margins))


def _drawn(function: str, make: Maker) -> list[Cases]:
    def cases(kind: str, is_mirrored: bool, count: int) -> Cases:
        matrices = st.builds(
            scattered, st.integers(5, 7), st.integers(0, 9999), st.just(is_mirrored)
        )
        return Cases(f"{function}_{kind}", strategy=matrices.map(make), count=count)

    return [cases("lopsided", False, 6), cases("mirrored", True, 4)]


class Suite:
    """The cases of one function. `make` turns a dense matrix into a problem for it."""

    def __init__(
        self, function: str, make: Maker, large: Problem, more_edges: Iterable[Problem] = ()
    ) -> None:
        self.textbook = Cases(f"{function}_textbook", [*map(make, TEXTBOOK)])
        self.drawn = _drawn(function, make)
        self.edges = Cases(f"{function}_edges", [*map(make, REGULAR), *more_edges], edge=True)
        self.large = Cases(f"{function}_metered", [large])


# The large problems


def _measured(of_order: Callable[[int], Problem], max_lines: int = MAX_LINES) -> Problem:
    """The problem at the first order. Its facts are the same arguments at full size."""
    first, full = of_order(FIRST_ORDER), of_order(FULL_ORDER)
    # With this patience, it is the count of lines that stops a run, and not the clock.
    return Problem(first.args, first.options, full.args, patience=8, max_lines=max_lines)


def _computed(**sources: str) -> dict[str, Computed]:
    return {name: Computed(source) for name, source in sources.items()}


def _ramp(n: int) -> Computed:
    return Computed(f"np.linspace(1, 2, {n})")


def _long_row(n: int) -> Problem:
    """A diagonal with a full last row, each entry of which comes in two parts."""
    shuffled = f"[np.arange({3 * n}) * 1897 % {3 * n}].astype(np.int64)"
    arrays = _computed(
        rows=f"np.r_[0:{n}, [{n - 1}] * {2 * n}]{shuffled}",
        cols=f"np.r_[0:{n}, 0:{n}, 0:{n}]{shuffled}",
    )
    return Problem({"n": n, **arrays, "values": _ramp(3 * n)})


def _arrow_rows(n: int, **more: Any) -> Problem:
    """A diagonal with a full last row and column."""
    last = n - 1
    arrays = _computed(
        ptr=f"np.r_[0:{2 * n}:2, {3 * n - 2}].astype(np.int64)",
        col=f"np.r_[np.c_[0:{last}, [{last}] * {last}].ravel(), 0:{n}].astype(np.int64)",
        val=f"np.r_[[4, -0.001] * {last}, np.linspace(0.001, 0.002, {last}), 5]",
    )
    return Problem({**arrays, **more})


def _arrow_profile(n: int, **more: Any) -> Problem:
    last = n - 1
    arrays = _computed(
        start=f"np.r_[[0] * {n}, {last}].astype(np.int64)",
        diag=f"np.r_[[4.0] * {last}, {2 * n}]",
        lower=f"np.linspace(-0.9, -0.5, {last})",
        upper=f"np.linspace(0.2, 1, {last})",
    )
    return Problem({**arrays, **more})


def _arrow_system(n: int) -> Problem:
    """One sweep is enough for it."""
    problem = _arrow_rows(n, b=_ramp(n), x0=Computed(f"np.zeros({n})"), omega=1.0, eps=0.5)
    return replace(problem, options={"max_iter": 5})


# The storage formats


def _listed(n: int, *triplets: tuple[int, int, float]) -> Problem:
    rows, cols, values = np.reshape(np.array(triplets, float), (-1, 3)).T
    return Problem({"n": n, "rows": rows.astype(int), "cols": cols.astype(int), "values": values})


def triplets(a: np.ndarray) -> Problem:
    """In no order, with the first entry in two parts and the middle one in three."""
    parts = [(i, j, a[i, j]) for i, j in np.argwhere(a).tolist()]
    for k, shares in ((len(parts) // 2, (0.5, 0.8, -0.3)), (0, (0.25, 0.75))) if parts else ():
        i, j, value = parts.pop(k)
        parts += [(i, j, rounded(share * value, 12)) for share in shares]
    _chance_for(a).shuffle(parts)
    return _listed(len(a), *parts)


def product(a: np.ndarray) -> Problem:
    return Problem({**as_rows(a), "x": _decimals(_chance_for(a), len(a))})


def conversion(a: np.ndarray) -> Problem:
    return Problem(as_rows(a))


COMPRESS = Suite(
    "compress",
    triplets,
    # A student's own sort needs twice the lines. A search of the long row still needs more.
    _measured(_long_row, 2 * MAX_LINES),
    [
        *map(triplets, GAPPED),
        _listed(3, (1, 2, 1.5), (0, 0, 2), (1, 2, -1.5), (2, 1, 0), (2, 2, 4)),  # sums of 0
        _listed(2, (0, 1, 1.5), (1, 0, 2), (0, 1, 1.5), (1, 0, -2), (1, 1, 1), (1, 0, 2)),
    ],
)
MULTIPLY = Suite(
    "multiply", product, _measured(lambda n: _arrow_rows(n, x=_ramp(n))), map(product, GAPPED)
)
TO_PROFILE = Suite("to_profile", conversion, _measured(_arrow_rows), map(conversion, GAPPED))

# Elimination in the profile


def elimination(a: np.ndarray) -> Problem:
    return Problem(as_profile(a))


def substitution(a: np.ndarray) -> Problem:
    """The entries of `a` stand for the factors. L has no scale, so its own are kept below 1."""
    lower = np.tril(a, -1)
    stored = as_profile(np.triu(a) + tidy(lower / (2 * abs(lower).max() or 1), 2))
    return Problem({**stored, "b": _decimals(_chance_for(a), len(a))})


# Every step on these is exact, with a division or with a reciprocal.
_WITHOUT_DOMINANCE = _matrices(
    [[2, 1, 0], [4, 0, 1], [0, 2, 0]],  # zeros on the diagonal that the elimination fills
    [[1, 4, 0], [8, 0.25 + 32, 2], [0, 1, 4]],  # partial pivoting would swap
    [[1, 1], [1, 1 + 2.0**-45]],
    [[2, 0, 0], [4, 1, 0], [0, 0, 8]],
)
_ZERO_PIVOTS = [
    (translatable("Pivot 2 is exactly 0"), [[2, 1, 0], [4, 4, 1], [0, 2, 1]]),
    (translatable("Pivot 1 is exactly 0"), [[2, 1, 0], [4, 2, 1], [0, 2, 5]]),
    (translatable("Pivot 0 is exactly 0"), [[0, 1], [2, 4]]),
    # Nothing is ever divided by the zeros of these two.
    (translatable("Pivot 1 is exactly 0"), np.diag([2, 0, 4])),
    (translatable("Pivot 0 is exactly 0"), [[0]]),
]
PROFILE_LU = Suite(
    "profile_lu", elimination, _measured(_arrow_profile), map(elimination, _WITHOUT_DOMINANCE)
)
ZERO_PIVOTS = Cases(
    "zero_pivots",
    [unsolvable(why, elimination(np.array(a, float))) for why, a in _ZERO_PIVOTS],
    edge=True,
)
PROFILE_SOLVE = Suite(
    "profile_solve", substitution, _measured(lambda n: _arrow_profile(n, b=_ramp(n)))
)
# Both passes turn zeros of b into nonzeros.
ZEROS_IN_B = Cases(
    "profile_solve_zeros_in_b",
    [
        Problem({**substitution(TEXTBOOK[1]).args, "b": np.array(b, float)})
        for b in ([1, 0, 0, 0], [0, 0, 0, 1], [0, 2, 0, -3], [0, 0, 0, 0])
    ],
    edge=True,
)


def diagonal(function: str, make: Maker) -> Cases:
    return Cases(f"{function}_diagonal", [make(np.diag([3, -1.5, 7, 2.5]))])


# Relaxation


def system(a: np.ndarray, b: Any, x0: Any, omega: float, eps: float) -> Problem:
    return Problem({**as_rows(a), "b": tidy(b), "x0": tidy(x0), "omega": omega, "eps": eps})


def converging(a: np.ndarray, b: Any, x0: Any, omega: float, fall: float, side: float) -> Problem:
    """eps is about `side` times the first residual that is under `fall` times that of x0.

    It is at least 1e-6 of b, so rounding moves a residual by far less than the 2% that part it
    from each of them.
    """
    path = np.array([*islice(iterates(a, splitting(a, omega), tidy(b), tidy(x0)), 80)])
    sizes = norm(tidy(b) - path @ a.T)
    eps = rounded(max(side * sizes[first(sizes < fall * sizes[0])], 1e-6 * norm(tidy(b))), 3)
    while (abs(sizes / eps - 1) < 0.025).any():
        eps = rounded(1.03 * eps, 3)
    return needing(int((sizes < eps).argmax()), system(a, b, x0, omega, eps))


def relaxation(a: np.ndarray) -> Problem:
    chance = _chance_for(a)
    solution, x0 = _decimals(chance, 2, len(a))
    omega, side = chance.choice((0.7, 0.8, 0.9, 1.1, 1.2, 1.3)), chance.choice((0.94, 1.06))
    return converging(a, a @ solution, x0 + 3 * (x0 == solution), omega, 1e-3, side)


def _one_sweep(omega: float, share: float) -> Problem:
    """So mild that even a wrong sweep meets the stop, and is returned to be looked at."""
    a = np.array([[4, 0.3, 0, -0.2], [0, 5, 0.4, 0], [6 * share, 0, 6, 0.5], [0, 0, 0, -3]])
    b = a @ [1, -2, 0.5, 1.5]
    return needing(1, system(a, b, [0.1, -0.1, 0.05, 0.1], omega, rounded(0.7 * norm(b), 2)))


_ROD = 2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)
_PLATE, _HOT_EDGE = np.kron(_ROD, np.eye(3)) + np.kron(np.eye(3), _ROD), [100] * 3 + [0] * 6
_STIFF = np.array([[1.0, 2], [2, 5]])  # positive definite, but not diagonally dominant
_A, _B, _ZEROS = TEXTBOOK[1], [1, -2, 3, 4], np.zeros(4)
SOR = Suite(
    "sor",
    relaxation,
    _measured(_arrow_system),
    [
        converging(_A, _B, _ZEROS, 1.0, 1e-4, 1.06),
        converging(_A, _ZEROS, _B, 1.1, 1e-3, 0.94),
        converging(_PLATE, _HOT_EDGE, [0] * 9, 1.8, 0.05, 1.06),  # the residual rises at times
        converging(_STIFF, [1, -1], [0, 0], 1.4, 0.01, 0.94),
        needing(0, system(_A, _A @ _B, _B, 1.2, 1e-4)),
        needing(0, system(_A, _B, _ZEROS, 1.2, 6.0)),
    ],
)
ONE_SWEEP = Cases(
    "one_sweep", [_one_sweep(omega, share) for omega in (0.9, 1.1) for share in (0.7, 0.8, 0.9)]
)

_SHORT = converging(_A, _B, _ZEROS, 1.2, 1e-3, 1.5)
_single = partial(system, np.array([[2.0]]), [2], [0])  # each sweep leaves 1 - omega of the error
LIMITED = Cases(
    "sor_limited",
    [
        *(needing(_SHORT.needs, _SHORT, _SHORT.needs + spare) for spare in (-1, 1)),
        needing(_SHORT.needs, _SHORT, 1),
        needing(122, _single(0.05, 0.00393)),
        replace(needing(1147, _single(0.01, 2e-5)), patience=2),
    ],
    edge=True,
)


def _unsolvable(why: str, a: Any, max_iter: int) -> Problem:
    b, x0 = np.arange(len(a)) + 1, np.zeros(len(a))
    problem = system(np.array(a, float), b, x0, 1.0, 1e-4)
    return unsolvable(why, replace(problem, options={"max_iter": max_iter}))


# With the diagonal entry of the row above in place of the missing one, 40 sweeps would converge.
NO_DIAGONAL = Cases(
    "sor_no_diagonal",
    [_unsolvable(translatable("A[1, 1] is 0"), [[2, 1], [-1, 0]], max_iter=100)],
    edge=True,
)
HOPELESS = Cases(
    "sor_hopeless",
    [
        _unsolvable(why, a, max_iter=9)
        for why, a in [
            (translatable("A[1, 1] is 0"), [[4, 1, 0], [1, 0, 2], [0, 1, 5]]),
            (translatable("A[2, 2] is 0"), [[4, 1, 0], [1, 5, 2], [0, 1, 0]]),
            (translatable("Row 0 is empty"), [[0, 0, 0], [1, 5, 2], [0, 1, 4]]),
            (translatable("The sweeps diverge"), [[1, 3, 0], [2, 1, 1], [0, 1, 4]]),
        ]
    ],
    edge=True,
)
