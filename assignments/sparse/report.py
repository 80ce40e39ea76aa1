"""The experiments of the lab report: heat on a plate, by iteration and by elimination."""

import math
from typing import Any

import numpy as np

from optlabs.authoring import Problem
from optlabs.reports.figures import BLUE, GREY, ORANGE
from optlabs.reports.sections import Section

SIDE = 10
OMEGAS = (1.0, 1.2, 1.4, 1.5, 1.6, 1.7, 1.9)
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
    rimmed = np.pad(numbers, 1, constant_values=-1)
    for (i, j), point in np.ndenumerate(numbers):
        for neighbour in rimmed[[i, i + 2, i + 1, i + 1], [j + 1, j + 1, j, j + 2]]:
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


def heat(section: Section) -> None:
    """Heat on a plate, by over-relaxation"""
    section.text(
        f"A square plate has {SIDE} by {SIDE} inner points. Its top edge is held at 100°, its left "
        f"edge at {_left_edge(section):g}°, and the other two at 0°. Your compress assembles the "
        f"equations, and your sor solves them from x = 0 to eps = {EPS:g}."
    )
    a, b = _plate(section, np.arange(SIDE**2).reshape(SIDE, SIDE))
    runs = {
        omega: _call(section, "sor", **a, b=b, x0=0 * b, omega=omega, eps=EPS) for omega in OMEGAS
    }
    temperatures = runs[1.6][0].reshape(SIDE, SIDE)
    axes = section.figure("The temperatures that your sor found at ω = 1.6.")
    axes.figure.colorbar(axes.imshow(temperatures, "inferno", vmin=0, vmax=100), label="degrees")
    axes.set(xticks=[], yticks=[])
    section.table(
        "The sweeps for each ω, and the mean temperature that they arrive at.",
        ("ω", "sweeps", "mean temperature"),
        [(omega, len(path) - 1, x.mean()) for omega, (x, path) in runs.items()],
    )
    axes = section.figure("The distance of each iterate from the last one of its run.")
    for omega in (1.0, 1.4, 1.6, 1.9):
        x, path = runs[omega]
        axes.semilogy([np.linalg.norm(point - x) for point in path[:-1]], label=f"ω = {omega:g}")
    axes.set(xlabel="sweep", ylabel="distance")
    best = 2 / (1 + math.sin(math.pi / (SIDE + 1)))
    section.ask(
        f"Theory gives the best ω as {best:.3f}. Do your counts agree, and is it safer to miss it "
        "from above or from below? Why is the mean temperature the mean of the four edges?"
    )


def _draw_fill(section: Section, name: str, profile: Arrays, factors: Arrays) -> None:
    start = profile["start"]
    rows = np.repeat(np.arange(len(start) - 1), np.diff(start))
    cols = rows - (start[rows + 1] - np.arange(len(rows)))
    axes = section.figure(f"The profile below the diagonal, with the points numbered {name}.")
    was, is_now = profile["lower"] != 0, factors["lower"] != 0
    kinds = {"nonzero in A": was, "filled in": is_now & ~was, "still 0": ~is_now & ~was}
    for (label, chosen), colour in zip(kinds.items(), (BLUE, ORANGE, GREY)):
        if chosen.any():
            axes.plot(cols[chosen], rows[chosen], "s", color=colour, ms=2, mew=0, label=label)
    axes.set(xlim=(-1, len(start)), ylim=(len(start), -1), xlabel="column", ylabel="row")
    axes.set_aspect("equal")


def numbering(section: Section) -> None:
    """The order of the unknowns, and the fill"""
    points = np.arange(5 * 16)
    section.text(
        "The plate is now a strip of 5 by 16 inner points, solved by your to_profile, profile_lu "
        "and profile_solve. The equations stay the same; only the numbers of the points change."
    )
    orders = {
        "across the strip": points.reshape(16, 5).T,
        "along the strip": points.reshape(5, 16),
        "all over the strip": (37 * points % len(points)).reshape(5, 16),
    }
    rows = []
    for name, numbers in orders.items():
        a, b = _plate(section, numbers)
        profile, factors, x = _eliminated(section, a, b)
        residual = np.linalg.norm(b - _call(section, "multiply", **a, x=x))
        filled = sum(np.count_nonzero(factors[part]) for part in ("diag", "lower", "upper"))
        rows.append((name, len(a["val"]), len(x) + 2 * len(profile["lower"]), filled, residual))
        if name != "along the strip":
            _draw_fill(section, name, profile, factors)
    section.table(
        f"The numbers to be stored. The dense matrix has {len(points) ** 2}.",
        ("numbered", "nonzeros of A", "profile", "nonzeros of the factors", "‖b − A x‖"),
        rows,
    )
    section.ask(
        "Estimate the profile of the first two numberings from the sides of the strip. How would "
        "you number a strip of 20 by 5000 points, and how much would you then store?"
    )


def no_swaps(section: Section) -> None:
    """The price of never swapping"""
    x = np.array([section.vary("x", 0.7, 0.3, 0.9), 1.3, -0.4])
    section.text(
        "The matrix has the rows (p, 1, 0), (1, 1, 1), (0, 1, 3), and is well conditioned for "
        f"every small p. The right side makes the solution ({x[0]}, 1.3, −0.4)."
    )
    rows = []
    for p in (3e-2, 3e-5, 3e-8, 3e-11, 3e-14):
        a = _named("ptr col val", ([0, 2, 5, 7], [0, 1, 0, 1, 2, 1, 2], [p, 1, 1, 1, 1, 1, 3]))
        _, factors, found = _eliminated(section, a, _call(section, "multiply", **a, x=x))
        rows.append((p, abs(factors["lower"]).max(), abs(found - x).max()))
    section.table("Your elimination, as p shrinks.", ("p", "largest multiplier", "error"), rows)
    section.ask(
        "How does the error follow from the multiplier? Which threshold τ would hold it near "
        "10⁻¹⁵, and why does the plate need none?"
    )


EXPERIMENTS = [heat, numbering, no_swaps]
