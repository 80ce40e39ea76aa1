"""Small tools for reading a run, which every lab's promises and hints need."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from optlabs.core.model.problems import Formula, Problem
from optlabs.core.model.runs import Broken, Run
from optlabs.core.translation import tr

ULP = float(np.finfo(float).eps)
Value = TypeVar("Value")


def first(flags: Any) -> int | None:
    """The index of the first true flag."""
    flags = np.asarray(flags, bool)
    k = int(flags.argmax()) if flags.size else None
    return k if k is not None and flags.flat[k] else None


def norm(vectors: np.ndarray) -> Any:
    """The Euclidean length of a vector, or of each row."""
    return np.sqrt((vectors * vectors).sum(axis=-1))


def is_near(found: Any, due: Any, relative: float = 1e-9) -> bool:
    """Whether two numbers or arrays agree, to that share of the largest entry of the second."""
    allowed = relative * np.abs(due).max(initial=0)
    return bool(np.abs(np.subtract(found, due)).max(initial=0) <= allowed < np.inf)


def spell(value: Any, digits: int = 10) -> str:
    """A number, or a vector or bracket in parentheses, for a message."""
    if np.ndim(value) == 0:
        return f"{value + 0.0:.{digits}g}"
    return f"({', '.join(spell(entry, digits) for entry in value)})"


def values(formula: Formula, points: Any) -> np.ndarray:
    """The formula at each of the points, unrecorded."""
    each = np.ravel(points).tolist() if formula.takes == "number" else points
    return np.array([formula(point) for point in each], float)


def was_called(run: Run, name: str, points: Any, slack: Any = 0.0) -> np.ndarray:
    """For each point, whether the named callable was called within `slack` of it."""
    calls, points = run.calls(name), np.asarray(points, float)
    if calls.ndim == 1:
        calls = np.concatenate([[-np.inf], calls[np.isfinite(calls)], [np.inf]])
        calls.sort()
        above = calls[1:-1].searchsorted(points) + 1
        return np.minimum(abs(calls[above] - points), abs(calls[above - 1] - points)) <= slack
    exact = set(map(tuple, calls.tolist()))
    rows = points.reshape(-1, calls.shape[1])
    found = [
        tuple(row) in exact or (norm(calls - row) <= reach).any()
        for row, reach in zip(rows.tolist(), np.broadcast_to(slack, len(rows)))
    ]
    return np.array(found, bool).reshape(points.shape[:-1])


def assert_inside(run: Run, name: str, slack: float) -> None:
    """Fail unless the named callable was called only within `slack` of [a, b]."""
    calls, problem = run.calls(name), run.problem
    k = first(~((problem.a - slack <= calls) & (calls <= problem.b + slack)))
    if k is not None:
        raise Broken(tr("{name} was called at {x}.", name=name, x=spell(calls[k])), call=(name, k))


def once_per_run(compute: Callable[[Run], Value]) -> Callable[[Run], Value]:
    """Keep what several promises and hints work out from one run. It must not refer to the run."""
    known: WeakKeyDictionary[Run, Value] = WeakKeyDictionary()

    @wraps(compute)
    def remembered(run: Run) -> Value:
        if run not in known:
            known[run] = compute(run)
        return known[run]

    return remembered


def once_per_path(
    compute: Callable[[Problem, np.ndarray], Value],
) -> Callable[[Problem, np.ndarray], Value]:
    """The same for what is worked out from a problem and some points. The latest are kept."""

    @lru_cache(maxsize=256)
    def known(problem: Problem, shape: tuple[int, ...], data: bytes) -> Value:
        return compute(problem, np.frombuffer(data).reshape(shape))

    @wraps(compute)
    def remembered(problem: Problem, path: np.ndarray) -> Value:
        return known(problem, path.shape, np.asarray(path, float).tobytes())

    return remembered
