"""The experiments of the lab report: heat on a plate, by iteration and by elimination."""

import math
from typing import Any

import numpy as np

from optlabs.authoring import Problem, tr
from optlabs.reports.figures import BLUE, GREY, ORANGE
from optlabs.reports.sections import Section

SIDE = 10
OMEGAS = (1.0, 1.36, 1.46, 1.56, 1.66, 1.76, 1.9)
EPS = 1e-3
Arrays = dict[str, np.ndarray]


def _call(section: Section, function: str, **arguments: Any) -> Any:
    return section.run(function, Problem(arguments, patience=3)).answer


def _named(names: str, parts: Any) -> Arrays:
    """A result of the student's code, as the arguments of their next function."""
    return {
        name: np.array(part, np.int64 if name in ("ptr", "col", "start") else float)
        for name, part in zip(names.split(), parts)
    }


def _plate(section: Section, numbers: np.ndarray) -> tuple[Arrays, np.ndarray]:
    """A and b for a grid whose points have these numbers. Each point adds a triplet or two for
    each neighbour. The top edge is hot, the left one warm, and the others are at 0."""
    b, triplets = np.zeros(numbers.size), []
    b[numbers[0]] += 100
    b[numbers[:, 0]] += _left_edge(section)
    padded = np.pad(numbers, 1, constant_values=-1)
    for (i, j), point in np.ndenumerate(numbers):
        for neighbour in padded[[i, i + 2, i + 1, i + 1], [j + 1, j + 1, j, j + 2]]:
            triplets.append((point, point, 1))
            if neighbour >= 0:
                triplets.append((point, neighbour, -1))
    rows, cols, values = np.array(triplets, np.int64).T
    a = _call(section, "compress", n=numbers.size, rows=rows, cols=cols, values=1.0 * values)
    return _named("ptr col val", a), b


def _left_edge(section: Section) -> float:
    return section.vary("left edge", 40, 10, 90, places=0)


def _eliminated(section: Section, a: Arrays, b: np.ndarray) -> tuple[Arrays, Arrays, np.ndarray]:
    """The profile, the factors and the solution."""
    profile = _named("start diag lower upper", _call(section, "to_profile", **a))
    factors = profile | _named("diag lower upper", _call(section, "profile_lu", **profile))
    return profile, factors, _call(section, "profile_solve", **factors, b=b)


def _exact_temperatures(b: np.ndarray) -> np.ndarray:
    rod = 2 * np.eye(SIDE) - np.eye(SIDE, k=1) - np.eye(SIDE, k=-1)
    return np.linalg.solve(np.kron(rod, np.eye(SIDE)) + np.kron(np.eye(SIDE), rod), b)


def heat(section: Section) -> None:
    """Heat on a plate, by over-relaxation"""
    section.text(
        tr(
            "A square plate has {side} by {side} inner points. Its top edge is held at 100°, its "
            "left edge at {left:g}°, and the other two edges at 0°. Your compress assembles the "
            "equations, and your sor solves them from x = 0 to ε = {eps:g}.",
            side=SIDE,
            left=_left_edge(section),
            eps=EPS,
        )
    )
    a, b = _plate(section, np.arange(SIDE**2).reshape(SIDE, SIDE))
    runs = {
        omega: _call(section, "sor", **a, b=b, x0=0 * b, omega=omega, eps=EPS) for omega in OMEGAS
    }
    axes = section.figure(tr("The temperatures that your sor found with ω = 1.56."))
    image = axes.imshow(runs[1.56][0].reshape(SIDE, SIDE), "inferno", vmin=0, vmax=100)
    axes.figure.colorbar(image, label=tr("temperature, °C"))
    axes.set(xticks=[], yticks=[])
    section.table(
        tr("The number of sweeps for each ω, and the mean temperature of the answer."),
        ("ω", tr("sweeps"), tr("mean temperature")),
        [(omega, len(path) - 1, x.mean()) for omega, (x, path) in runs.items()],
    )
    axes = section.figure(tr("The distance of each iterate from the exact solution x*."))
    exact = _exact_temperatures(b)
    for omega in (1.0, 1.36, 1.56, 1.76):
        errors = [np.linalg.norm(x - exact) for x in runs[omega][1]]
        axes.semilogy(errors, label=f"ω = {omega:g}")
    axes.set(xlabel=tr("sweep"), ylabel="‖x − x*‖")
    section.ask(
        tr(
            "Theory gives the best ω as {best:.2f}. Do your counts agree? Is it safer to miss it "
            "by 0.1 from above or from below? Why is the mean temperature the mean of the four "
            "edges?",
            best=2 / (1 + math.sin(math.pi / (SIDE + 1))),
        )
    )


def _draw_fill(section: Section, caption: str, profile: Arrays, factors: Arrays) -> None:
    start = profile["start"]
    rows = np.repeat(np.arange(len(start) - 1), np.diff(start))
    cols = rows - (start[rows + 1] - np.arange(len(rows)))
    axes = section.figure(caption)
    in_a, in_l = profile["lower"] != 0, factors["lower"] != 0
    kinds = {tr("nonzero in A"): in_a, tr("fill-in"): in_l & ~in_a, tr("still 0"): ~in_l & ~in_a}
    for (label, chosen), colour in zip(kinds.items(), (BLUE, ORANGE, GREY)):
        if chosen.any():
            axes.plot(cols[chosen], rows[chosen], "s", color=colour, ms=2, mew=0, label=label)
    axes.set(xlim=(-1, len(start)), ylim=(len(start), -1), xlabel=tr("column"), ylabel=tr("row"))
    axes.set_aspect("equal")


def _nonzeros(factors: Arrays) -> int:
    return sum(int(np.count_nonzero(factors[part])) for part in ("diag", "lower", "upper"))


def numbering(section: Section) -> None:
    """The order of the unknowns, and the fill"""
    points = np.arange(5 * 16)
    section.text(
        tr(
            "The plate is now a strip of 5 by 16 inner points. Your to_profile, profile_lu and "
            "profile_solve solve its equations three times, and only the numbering of the points "
            "changes."
        )
    )
    orders = [
        (tr("across the strip"), points.reshape(16, 5).T),
        (tr("along the strip"), points.reshape(5, 16)),
        (tr("scattered"), (37 * points % len(points)).reshape(5, 16)),
    ]
    captions = [
        tr("The profile below the diagonal, with the points numbered across the strip."),
        None,
        tr("The profile below the diagonal, with the scattered numbering."),
    ]
    rows = []
    for (name, numbers), caption in zip(orders, captions):
        a, b = _plate(section, numbers)
        profile, factors, x = _eliminated(section, a, b)
        residual = np.linalg.norm(b - _call(section, "multiply", **a, x=x))
        stored = len(x) + 2 * len(profile["lower"])
        rows.append((name, len(a["val"]), stored, _nonzeros(factors), residual))
        if caption:
            _draw_fill(section, caption, profile, factors)
    section.table(
        tr("How many numbers are stored. The dense matrix has 6400."),
        (
            tr("numbering"),
            tr("nonzeros of A"),
            tr("profile"),
            tr("nonzeros of L and U"),
            "‖b − Ax‖",
        ),
        rows,
    )
    section.ask(
        tr(
            "Estimate the profile of the first two numberings from the sides of the strip. How "
            "would you number a strip of 20 by 5000 points, and how much would you then store?"
        )
    )


def arrow(section: Section) -> None:
    """An arrow matrix, numbered in two ways"""
    n = int(section.vary("order", 30, 20, 40, places=0))
    section.text(
        tr(
            "A matrix of order {n} has {n} on its diagonal, ones in the rest of one row and of the "
            "same column, and zeros elsewhere. Your profile_lu factors it.",
            n=n,
        )
    )
    table = []
    for name, full in ((tr("first"), 0), (tr("last"), n - 1)):
        dense = np.zeros((n, n))
        dense[full] = dense[:, full] = 1
        np.fill_diagonal(dense, n)
        rows, cols = np.array(dense.nonzero(), np.int64)
        compressed = _call(section, "compress", n=n, rows=rows, cols=cols, values=dense[rows, cols])
        a = _named("ptr col val", compressed)
        table.append((name, len(a["val"]), _nonzeros(_eliminated(section, a, np.ones(n))[1])))
    columns = (tr("the full row comes"), tr("nonzeros of A"), tr("nonzeros of L and U"))
    section.table(tr("The fill-in of the two numberings."), columns, table)
    section.ask(tr("Express each count in terms of the order n. Which step causes the fill-in?"))


def no_swaps(section: Section) -> None:
    """The price of never swapping"""
    x = np.array([section.vary("x", 0.7, 0.3, 0.9), 1.3, -0.4])
    section.text(
        tr(
            "The matrix has the rows (p, 1, 0), (1, 1, 1) and (0, 1, 3). It is well conditioned "
            "for every small p. The right-hand side is chosen so that the solution is "
            "({first:g}, 1.3, −0.4).",
            first=x[0],
        )
    )
    rows = []
    for p in (0.3, 3e-2, 3e-5, 3e-8, 3e-11, 3e-14):
        a = _named("ptr col val", ([0, 2, 5, 7], [0, 1, 0, 1, 2, 1, 2], [p, 1, 1, 1, 1, 1, 3]))
        _, factors, found = _eliminated(section, a, _call(section, "multiply", **a, x=x))
        rows.append((p, abs(factors["lower"]).max(), abs(found - x).max()))
    columns = ("p", tr("largest multiplier"), tr("largest error in x"))
    section.table(tr("Your elimination, as the first pivot p shrinks."), columns, rows)
    section.ask(
        tr(
            "How does the error depend on the largest multiplier? Which pivoting threshold τ would "
            "keep it near 10⁻¹⁵, and why does the plate need no pivoting?"
        )
    )


EXPERIMENTS = [heat, numbering, arrow, no_swaps]
