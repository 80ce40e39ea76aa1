"""The handout's figures."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from optlabs.authoring import tr
from optlabs.reports.figures import BLUE, GREEN, GREY, ORANGE


def _grid(m: int) -> np.ndarray:
    rod = 2 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1)
    return np.kron(rod, np.eye(m)) + np.kron(np.eye(m), rod)


def plate(figure: Figure) -> None:
    left, right = figure.subplots(1, 2)
    m = 15
    a, b = _grid(m), np.r_[np.full(m, 100.0), np.zeros(m * m - m)]
    image = left.imshow(np.linalg.solve(a, b).reshape(m, m), "inferno", vmin=0, vmax=100)
    left.set(title=tr("one edge at 100°"), xticks=[], yticks=[])
    figure.colorbar(image, shrink=0.7)
    omegas, counts = np.linspace(1, 1.95, 39), []
    for omega in omegas:
        inverse, x, count = np.linalg.inv(np.tril(a, -1) + np.eye(m * m) * 4 / omega), 0 * b, 0
        while np.linalg.norm(residual := b - a @ x) >= 1e-3:
            x, count = x + inverse @ residual, count + 1
        counts.append(count)
    right.plot(omegas, counts, color=BLUE)
    right.set(xlabel="ω", ylabel=tr("sweeps to ε = 0.001"), ylim=0)


def fill_in(figure: Figure) -> None:
    arrow = 20 * np.eye(16)
    arrow[0, 1:] = arrow[1:, 0] = 1
    matrices = {
        tr("full row first"): arrow,
        tr("full row last"): arrow[::-1, ::-1],
        tr("4 × 4 plate"): _grid(4),
    }
    for axes, (title, a) in zip(figure.subplots(1, 3), matrices.items()):
        factor = np.linalg.cholesky(a)
        kinds = np.where(a != 0, 1, 2 * (factor + factor.T != 0))
        colours = ListedColormap(["white", BLUE, ORANGE])
        axes.pcolormesh(kinds[::-1], cmap=colours, vmin=0, vmax=2, edgecolor="white", lw=0.4)
        axes.set(title=title, xticks=[], yticks=[], aspect="equal")
        counts = {"nonzeros": (kinds == 1).sum(), "fill": (kinds == 2).sum()}
        axes.set_xlabel(tr("nonzeros: {nonzeros}\nfill-in: {fill}", **counts))
        axes.spines[:].set_visible(True)
    figure.set_figheight(2.6)


def profile(figure: Figure) -> None:
    axes = figure.add_subplot()
    a, start = np.array([[4, 0, 1, 0], [2, 5, 0, 0], [0, 0, 6, 0], [0, 3, 0, 7]]), [0, 0, 1, 3, 5]
    for i, j in np.ndindex(4, 4):
        outer = max(i, j)
        slot = i if i == j else start[outer + 1] - abs(i - j)
        name, colour = ("diag", GREY) if i == j else ("lower", GREEN) if i > j else ("upper", BLUE)
        if i == j or slot >= start[outer]:
            axes.add_patch(Rectangle((j - 0.47, i - 0.47), 0.94, 0.94, color=colour, alpha=0.3))
            axes.text(j, i + 0.28, f"{name}[{slot}]", ha="center", va="center", fontsize=8)
        axes.text(j, i - 0.08, str(a[i, j]), ha="center", va="center", fontsize=14)
    axes.set(xlim=(-0.5, 3.5), ylim=(3.5, -0.5), aspect="equal")
    axes.set_axis_off()
    figure.set_figheight(2.8)


IMAGES = [plate, fill_in, profile]
