"""The problems of the stochastic lab. They are small, because every step is checked exactly."""

import math
from typing import Any

import numpy as np
from hypothesis import strategies as st

from optlabs.authoring import (
    BatchFormula,
    Cases,
    Computed,
    Formula,
    Problem,
    decimals,
    generator,
    magnitudes,
    tidy,
    vectors,
)

MAX_CALLS = 4000
_SEEDS = st.integers(0, 9999)
_SIZES = st.sampled_from([2, 2, 3])


# The subgradient method


def kinked(x0: Any, centre: Any, weights: Any, step: float, n_steps: int) -> Problem:
    """A weighted sum of the distances from the centre along each axis."""
    size = len(x0)
    data = {"c": tidy(centre[:size]), "w": tidy(np.abs(weights[:size]))}
    args = {
        "f": Formula("lambda x: w @ np.abs(x - c)", size, **data),
        "subgrad": Formula("lambda x: w * np.sign(x - c)", size, **data),
        "x0": tidy(x0),
        "step": step,
        "n_steps": n_steps,
    }
    return Problem(args, facts={"minimizer": data["c"]}, max_calls=MAX_CALLS)


@st.composite
def _kinks(draw: st.DrawFn) -> Problem:
    """The start is near enough for the path to cross the kinks, so that f rises at some steps."""
    size, centre, weights = draw(_SIZES), draw(vectors(4, 3)), 0.5 + abs(draw(vectors(2, 3)))
    step = draw(decimals(0.3, 1.2, 1))
    x0 = (centre + step * weights * draw(vectors(2, 3)))[:size].round(2) + 0.005
    return kinked(x0, centre, weights, step, draw(st.integers(5, 14)))


KINK_TEXTBOOK = Cases("kink_textbook", [kinked([2, 1.5], [0, 0], [1, 2], 1.0, 6)])
KINKS = Cases("kinks", strategy=_kinks(), count=20)
KINK_EDGES = Cases(
    "kink_edges",
    [
        kinked([1.25, -0.75], [1, -1], [1, 2], 4.0, 3),  # x0 is the best
        kinked([9, -7], [1, 2], [1, 2], 0.5, 4),  # the last entry is the best
        kinked([3, 1], [1, 2], [1, 2], 0.5, 0),
        kinked([3, 1], [1, 2], [1, 2], 0.5, 1),
        kinked([1, 2], [1, 2], [1, 2], 0.5, 3),  # the subgradient is 0 from the start
        kinked([1.5, 3], [1, 2], [1, 2], 0.5, 4),  # and here after one step
        kinked([1, 5], [1, 2], [1, 2], 0.5, 4),  # only one of its coordinates is 0
        kinked([2.5], [1], [3], 1.0, 5),
    ],
    edge=True,
)


# Means of many terms


def _mean_of(
    x0: Any, n: int, data: dict[str, Any], seed: int, options: Any = None, **arguments: Any
) -> Problem:
    """Term i is the sum of w[i] (x - c[i])^2 / 2, so the terms differ in curvature too."""
    source = "lambda x, rows: (w * (x - c)).take(rows, axis=0).sum(axis=0) / len(rows)"
    args = {"grad": BatchFormula(source, len(x0), n, **data), "x0": tidy(x0), "n": n, **arguments}
    return Problem({**args, "rng": generator(seed)}, options or {}, {"seed": seed}, MAX_CALLS)


def terms(
    x0: Any, n: int, seed: int, options: Any = None, scale: float = 1, **given: Any
) -> Problem:
    """Random terms, so that no two iterates coincide. `given` holds step, epochs and batch."""
    shape, factor = (n, len(x0)), "" if scale == 1 else f"{scale:g} * "
    data = {
        "w": Computed(f"{factor}np.random.default_rng({seed + 1}).uniform(0.3, 2, {shape})"),
        "c": Computed(f"np.random.default_rng({seed + 2}).normal(1, 2, {shape})"),
    }
    return _mean_of(x0, n, data, seed, options, **given)


def _textbook(name: str, **arguments: Any) -> Cases:
    data = {
        "w": np.array([[1, 2], [2, 1], [1, 1], [0.5, 2], [2, 0.5]]),
        "c": tidy([[0, 1], [2, 0], [1, 3], [-1, 2], [3, -1]]),
    }
    return Cases(name, [_mean_of([9, 7], 5, data, 1, **arguments)])


_STARTS = st.builds(lambda x, size: x[:size], vectors(6, 3), _SIZES)
_STEPS = decimals(0.05, 0.25, 2)
# Pairs of n and batch. In most of them the last batch is shorter.
_SPLITS = st.sampled_from([(7, 3), (10, 4), (5, 2), (9, 2), (11, 3), (9, 4), (8, 2), (4, 1)])


@st.composite
def _batched(draw: st.DrawFn, **options: st.SearchStrategy[float]) -> Problem:
    (n, batch), chosen = draw(_SPLITS), {name: draw(each) for name, each in options.items()}
    given = {"step": draw(_STEPS), "epochs": draw(st.integers(2, 4)), "batch": batch}
    return terms(draw(_STARTS), n, draw(_SEEDS), chosen, **given)


@st.composite
def _single_rows(draw: st.DrawFn) -> Problem:
    given = {"step": draw(_STEPS), "epochs": draw(st.integers(2, 3))}
    return terms(draw(_STARTS), draw(st.integers(3, 6)), draw(_SEEDS), **given)


def _many_rows(seed: int, **batch: int) -> Problem:
    """Enough rows that a fair shuffle never repeats itself. The promises rely on n = 30."""
    return terms([4, -3], 30, seed, step=0.02, epochs=3, **batch)


def _small(n: int, epochs: int, options: Any = None, scale: float = 1, **batch: int) -> Problem:
    return terms([4, -3], n, 7, options, scale, step=0.2, epochs=epochs, **batch)


BATCH_TEXTBOOK = _textbook("batch_textbook", step=0.1, epochs=3, batch=2)
BATCHES = Cases("batches", strategy=_batched(), count=16)
DECAYS = Cases("decays", strategy=_batched(decay=magnitudes(0.1, 2)), count=8)
BETAS = Cases(
    "betas",
    strategy=_batched(beta1=decimals(0.3, 0.8, 1), beta2=decimals(0.85, 0.99, 2)),
    count=8,
)
SHUFFLES = Cases("shuffles", [_many_rows(10 * batch, batch=batch) for batch in (3, 4)])
BATCH_EDGES = Cases(
    "batch_edges",
    [
        _small(5, 0, batch=2),
        _small(5, 1, batch=2),
        _small(1, 3, batch=1),
        _small(4, 3, batch=4),
        _small(3, 3, batch=8),
        terms([4], 3, 7, step=0.2, epochs=2, batch=3),
    ],
    edge=True,
)
MOMENT_EDGES = Cases(
    "moment_edges",
    [
        _small(5, 2, {"tiny": 0.5}, batch=2),
        _small(5, 2, scale=1e-8, batch=2),  # gradients as small as the default of tiny
        _small(5, 2, {"beta1": 0.0}, batch=2),
    ],
    edge=True,
)

ROW_TEXTBOOK = _textbook("row_textbook", step=0.1, epochs=2)
ROWS = Cases("rows", strategy=_single_rows(), count=14)
DRAWS = Cases("draws", [_many_rows(10)])
FEW_ROWS = Cases("few_rows", [terms([4, -3], 3, 7, step=0.01, epochs=40)])
ROW_EDGES = Cases("row_edges", [_small(5, 0), _small(5, 1), _small(1, 3), _small(2, 2)], edge=True)


# Simulated annealing

_WAVES = "lambda x: sum(t * t / 8 + math.cos(3 * t) for t in x)"


def landscape(
    x0: Any,
    temperature: float,
    cooling: float,
    n_steps: int,
    seed: int = 1,
    f: str = _WAVES,
    neighbour: str = "lambda x: x + moves.uniform(-0.8, 0.8, len(x))",
) -> Problem:
    args = {
        "f": Formula(f, len(x0)),
        "neighbour": Formula(neighbour, len(x0), moves=generator(seed)),
        "x0": tidy(x0),
        "temperature": temperature,
        "cooling": cooling,
        "n_steps": n_steps,
        "uniform": Formula("lambda: draws.random()", "nothing", draws=generator(seed + 1)),
    }
    return Problem(args, max_calls=MAX_CALLS)


@st.composite
def _landscapes(draw: st.DrawFn) -> Problem:
    """T falls from above a usual rise to below it, but not so far that exp could overflow."""
    cooling, x0 = draw(decimals(0.75, 0.93, 2)), draw(vectors(4, 2))[: draw(st.integers(1, 2))]
    n_steps = math.ceil(math.log(0.05) / math.log(cooling))
    return landscape(x0, draw(decimals(2, 5, 1)), cooling, n_steps, draw(_SEEDS))


_DOWNHILL: dict[str, Any] = {
    "f": "lambda x: 100 * x[0]",
    "neighbour": "lambda x: x - moves.uniform(1, 2)",
}
# One run has too few decisions to tell mistakes apart, so this one does not set the mark.
LANDSCAPE_TEXTBOOK = Cases("landscape_textbook", [landscape([3.0], 3.0, 0.85, 20)], edge=True)
LANDSCAPES = Cases("landscapes", strategy=_landscapes(), count=24)
COLD = Cases(
    "cold",
    [landscape([2.0], 0.01, 0.9, 4, **_DOWNHILL), landscape([3.0, 2.0], 1.0, 0.2, 30)],
    edge=True,
)
LANDSCAPE_EDGES = Cases(
    "landscape_edges",
    [
        landscape([0.0], 50.0, 0.9, 6, f="lambda x: 1 + x @ x"),  # x0 is the best
        landscape([20.0], 50.0, 0.9, 4, **_DOWNHILL),  # the last entry is the best
        landscape([3.0], 2.0, 0.9, 0),
        landscape([3.0], 2.0, 0.9, 1),
        landscape([3.0], 1.0, 1.0, 15),
        landscape([3.0], 0.5, 0.9, 15, f="lambda x: np.floor(abs(x[0]) / 2)"),  # f is often equal
    ],
    edge=True,
)
