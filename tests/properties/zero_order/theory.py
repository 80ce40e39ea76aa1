"""The steps of the four methods, under rules that may be right or wrong, and their tolerances."""

import operator
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from optlabs.authoring import Formula, Problem, Run, first, norm, once_per_run, translatable, values

Function = Callable[[np.ndarray], float]


def remembering(f: Formula) -> Function:
    known: dict[bytes, float] = {}

    def remembered(x: np.ndarray) -> float:
        if (key := x.tobytes()) not in known:
            known[key] = float(f(x))
        return known[key]

    return remembered


# Searches along a line

# Newton's method on differences of width h, which gives 0 for a constant phi. It ends with h near
# 1e-5 sqrt(1 + |f|) in x, so it errs by about h^2 = 1e-10 (1 + |f|). Its calls are evenly spaced
# triples and then its answer, which is how `searches` finds them. None is at 0, where a solution
# may know f already. Students see the source in every language, so it holds no comments.
SEARCH = Formula(
    """
def search(phi):
    t, h = 0.0, 1.0
    for _ in range(30):
        t += h / 2
        left, mid, right = phi(t - h), phi(t), phi(t + h)
        bend, aim = left - 2 * mid + right, 1e-10 * (1 + abs(mid))
        if bend > aim / 100:
            t += h * (left - right) / (2 * bend)
            if abs(left - right) < 2 * bend < 20 * aim:
                break
            h *= math.sqrt(aim / bend)
        elif (h := 1000 * h) > 1e16:
            return 0.0
    phi(t := round(t, 14))
    return t
""",
    "function",
)
MOST_CALLS, CALLS_IN_PLACE = 91, 18  # of one search; of one along a zero direction


class SearchCalls(NamedTuple):
    ends: np.ndarray
    outside: int  # the calls of f that no search made, at the least


@once_per_run
def searches(run: Run) -> SearchCalls:
    """What the calls of f show of SEARCH. Rounding distorts its triples along a tiny direction,
    and a cache of values hides some, so no call that might be its own counts as outside."""
    calls, count = run.calls("f"), len(run.calls("search"))
    left, mid, right = calls[:-2], calls[1:-1], calls[2:]
    is_even = norm(left + right - 2 * mid) <= 1e-12 * (1 + norm(left) + norm(right))
    widths = norm(right - left)
    is_triple = [*(is_even & (widths > 0)).tolist(), False, False, False]
    ends, strays, k = [], [], 0
    while k < len(calls):
        if is_triple[k]:
            while is_triple[k]:
                k += 3
            ends.append(min(k, len(calls) - 1))
        elif (calls[k : k + CALLS_IN_PLACE] == calls[k]).all(axis=1).sum() == CALLS_IN_PLACE:
            k += CALLS_IN_PLACE - 1
            ends.append(k)
        else:
            strays.append(k)
        k += 1
    distorted = first(is_even & (widths > 0) & (widths < 1e-9))
    outside = sum(distorted is None or k < distorted - CALLS_IN_PLACE for k in strays)
    return SearchCalls(calls[ends[:count]], outside - max(0, count - len(ends)) * MOST_CALLS)


def swept(problem: Problem, x: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The point after a search along each direction in turn."""
    for d in directions:
        x = x + problem.search(lambda t, x=x, d=d: float(problem.f(x + t * d))) * d
    return x


def is_swept(x: np.ndarray, found: np.ndarray, expected: np.ndarray, slack: float = 1) -> bool:
    """Whether a step from x ends where it should, to over 100 times the error of the searches."""
    return bool(norm(found - expected) <= slack * (1e-6 + 1e-4 * norm(expected - x)))


def moves(_problem: Problem, path: np.ndarray) -> np.ndarray:
    """How far the step to each entry moved x."""
    return np.concatenate([[np.inf], norm(np.diff(path, axis=0))])


class Miss(NamedTuple):
    """The first entry of a list that breaks a rule, and what should stand there."""

    step: int
    expected: np.ndarray
    why: str  # a translatable sentence, with the fields `expected` and `size`
    size: float = 0  # the step of an exploration, or the t of a trial point


# Powell's method


class PowellRule(NamedTuple):
    drops: int | None = 0  # the index of the direction that goes; None for that of the largest fall
    place: str = "last"  # where the displacement goes: "last", "same", "swapped" or "nowhere"
    closes: bool = True  # with a search along the displacement
    is_tested: bool = False  # the displacement is used only if it passes Powell's test of 1964
    from_start: bool = False  # the displacement is measured from x0
    delay: int = 0  # of the return to the axes


def wrong_round(problem: Problem, path: np.ndarray, rule: PowellRule) -> Miss | None:
    """A displacement of 1e-4 has its direction to 1e-5, so a round is compared to 1e-3 of its
    length. After a shorter one, or with directions nearly dependent, only descent is asked."""
    axes, tiny = np.eye(len(problem.x0)), max(1e-4, problem.eps)
    directions, is_loose = axes, False
    for k, (x, found) in enumerate(zip(path, path[1:])):
        if is_fresh := k % (len(axes) + rule.delay) == 0:
            directions, is_loose = axes, False
        highest = x
        if not is_loose:
            tried = [_round(problem, x, directions, rule)]
            if is_fresh and not norm(found - tried[0].end) < 1e-8:
                tried.append(_round(problem, swept(problem, x, axes[-1:]), directions, rule))
            expected = min(tried, key=lambda each: norm(found - each.end))
            is_loose = not all(norm(each.shift) >= tiny for each in tried)
            if not is_loose and not is_swept(x, found, expected.end, 10):
                why = translatable("Its searches should lead to {expected}.")
                return Miss(k + 1, tried[0].end, why)
            if is_fresh:
                highest = max((each.turn for each in tried), key=problem.f)
        if not is_loose:
            directions = expected.directions
            is_loose = np.linalg.svd(directions, compute_uv=False)[-1] < 1e-3
        elif not problem.f(found) <= problem.f(highest) + 1e-9 * (1 + abs(problem.f(highest))):
            why = translatable("A search never raises f, but f is lower at {expected}.")
            return Miss(k + 1, highest, why)
    return None


class _Round(NamedTuple):
    turn: np.ndarray  # where the last search starts
    shift: np.ndarray
    end: np.ndarray
    directions: np.ndarray  # for the next round


def _round(problem: Problem, x: np.ndarray, directions: np.ndarray, rule: PowellRule) -> _Round:
    points = [x]
    for d in directions:
        points.append(swept(problem, points[-1], d[None]))
    y, falls = points[-1], -np.diff([problem.f(point) for point in points])
    shift = y - (problem.x0 if rule.from_start else x)
    if rule.is_tested and not _passes_test(problem.f(x), problem.f(y + shift), falls):
        return _Round(y, shift, y, directions)
    k = int(falls.argmax()) if rule.drops is None else rule.drops
    renewed, unit = directions.copy(), shift / norm(shift)
    if rule.place == "last":
        renewed = np.vstack([np.delete(directions, k, axis=0), unit])
    elif rule.place == "swapped":
        renewed[k], renewed[-1] = directions[-1], unit
    elif rule.place == "same":
        renewed[k] = unit
    return _Round(y, shift, swept(problem, y, shift[None]) if rule.closes else y, renewed)


def _passes_test(start: float, beyond: float, falls: np.ndarray) -> bool:
    """`beyond` is f at twice the displacement from the start of the round."""
    gain, total, most = start - beyond, falls.sum(), falls.max()
    return gain > 0 and 2 * (2 * total - gain) * (total - most) ** 2 < most * gain**2


def fresh_moves(problem: Problem, path: np.ndarray) -> np.ndarray:
    """The moves of the rounds from the axes. Where it matters whether an opening search is counted
    in, the move is given as eps, so that a run may stop or go on."""
    n, eps = len(problem.x0), problem.eps
    sizes = np.where(np.arange(len(path)) % n == 1 % n, moves(problem, path), np.inf)
    for k in np.flatnonzero(np.isfinite(sizes)):
        opened = swept(problem, path[k - 1], np.eye(n)[-1:])
        if (norm(path[k] - opened) < eps) != (sizes[k] < eps):
            sizes[k] = eps
    return sizes


# Hooke and Jeeves


class ExploreRule(NamedTuple):
    signs: tuple[int, ...] = (1, -1)
    tries_both: bool = False  # even if the first sign helps
    goes_on: bool = True  # after an axis that helps
    updates: bool = True  # the value to beat
    chains: bool = True  # each trial starts from the point reached
    undoes: bool = True  # the last trial along an axis, if it fails
    beats: Callable[[float, float], bool] = operator.lt


def explored(f: Function, x: np.ndarray, step: float, rule: ExploreRule) -> np.ndarray:
    y, lowest = x, f(x)
    for move in step * np.eye(len(x)):
        start, kept = y, False
        for sign in rule.signs:
            value = f((start if rule.chains else x) + sign * move)
            if rule.beats(value, lowest):
                y, lowest, kept = start + sign * move, value if rule.updates else lowest, True
                if not rule.tries_both:
                    break
        if kept and not rule.goes_on:
            break
        if not kept and not rule.undoes:
            y = start + rule.signs[-1] * move
    return y


class PatternRule(NamedTuple):
    """On a convex f at most one sign helps, so all the right ways to explore agree."""

    reach: float = 1  # of the pattern move, in lengths of the last move
    explores: bool = True  # around the pattern point
    repeats: bool = True  # a pattern move that succeeded
    beats_base: bool = True  # and not just the pattern point
    divisor: float = 2
    exploring: ExploreRule = ExploreRule()


class Base(NamedTuple):
    x: np.ndarray
    step: float
    before: np.ndarray | None = None  # the base before, if a pattern move comes next
    explorations: int = 0  # so far, at the most


def next_bases(f: Function, base: Base, rule: PatternRule) -> Iterator[tuple[Base, str]]:
    """Each base that may follow, and why."""
    x, step, before, count = base
    steps = [step]
    if before is not None and rule.reach:
        start, count = x + rule.reach * (x - before), count + 1
        y = explored(f, start, step, rule.exploring) if rule.explores else start
        if f(y) < f(x if rule.beats_base else start) and (y != x).any():
            why = translatable(
                "Exploring from the pattern point with the step {size:g} leads to {expected}, "
                "which is lower than the base."
            )
            yield Base(y, step, x if rule.repeats else None, count), why
            return
        steps.append(step / rule.divisor)
    for step in steps:
        while step > 1e-8:
            y, count = explored(f, x, step, rule.exploring), count + 1
            if (y != x).any():
                why = translatable(
                    "Exploring from the base with the step {size:g} leads to {expected}."
                )
                yield Base(y, step, x, count), why
                break
            step /= rule.divisor


def last_base(problem: Problem, path: np.ndarray, rule: PatternRule) -> Base | Miss:
    """Follow the path to its end, or until the step is well past the stop. Its points are exact."""
    f, base = remembering(problem.f), Base(path[0], problem.step)
    for k, found in enumerate(path[1:], 1):
        misses = []
        for option, why in next_bases(f, base, rule):
            if norm(option.x - found) <= 1e-9:
                break
            misses.append(Miss(k, option.x, why, option.step))
        else:
            why = translatable("No exploration finds a lower point than {expected}.")
            return misses[0] if misses else Miss(k, base.x, why)
        base = option
        if base.step < problem.eps / 4:
            break
    return base


def finest_step(run: Run, x: np.ndarray) -> float:
    """The least of step, step/2, ... at which f was tried all round x, or else the least distance.

    A spare call may lie nearer to x than any trial.
    """
    distances, counts = np.unique(abs(run.distinct("f") - x).max(axis=1), return_counts=True)
    is_round = (counts >= 2 * len(x)) & (np.frexp(distances / run.problem.step)[0] == 0.5)
    return float(distances[is_round if is_round.any() else distances > 0].min(initial=np.inf))


def slopes(problem: Problem, points: np.ndarray) -> np.ndarray:
    """The gradient's norm at each point, over sqrt(n) M."""
    return norm(values(problem.grad, points)) / (np.sqrt(points.shape[1]) * problem.M)


# Nelder and Mead


class SimplexRule(NamedTuple):
    """The first four fields hold the choices that are right."""

    is_greedy: bool = False  # P(2) need only beat the best vertex
    outside: float = 0.5  # the t of the contraction when R beats w
    is_strict: bool = True  # P(1/2) must beat R
    stands_in: bool = False  # R for w, in a shrink
    weights: tuple[int, int] = (0, 0)  # of w in the sum for the centre, and in its divisor
    expands: bool = True
    bar: int = -2  # the vertex that R must beat
    tests: bool = True  # the contraction
    tests_expansion: bool = True
    inside: float = -0.5  # the t of the contraction when R does not beat w
    sign: int = 1  # of z - w in P(t)


RIGHT_RULES = [
    SimplexRule(is_greedy, outside, is_strict, stands_in)
    for stands_in, is_greedy, (outside, is_strict) in product(
        (False, True), (False, True), [(0.5, True), (0.5, False), (-0.5, False)]
    )
]


def ranked(f: Function, simplex: np.ndarray) -> np.ndarray:
    """The vertices from best to worst, whatever order they came in."""
    return np.array(sorted(simplex, key=lambda x: (f(x), x.tolist())))


def trial_line(simplex: np.ndarray, rule: SimplexRule) -> Callable[[float], np.ndarray]:
    """P(t), for ranked vertices."""
    worst, (share, extra) = simplex[-1], rule.weights
    centre = (simplex[:-1].sum(axis=0) + share * worst) / (len(simplex) - 1 + extra)
    away = rule.sign * (centre - worst)
    return lambda t: centre + t * away


def next_simplex(f: Function, simplex: np.ndarray, rule: SimplexRule) -> tuple[np.ndarray, float]:
    """The simplex after one step from ranked vertices, and its new vertex's t: 0 in a shrink."""
    point, new = trial_line(simplex, rule), simplex.copy()
    best, reflected, worst = f(simplex[0]), f(point(1)), f(simplex[-1])
    to_beat = (best if rule.is_greedy else reflected) if rule.tests_expansion else np.inf
    if rule.expands and reflected < best and f(point(2)) < to_beat:
        t = 2.0
    elif reflected < f(simplex[rule.bar]):
        t = 1.0
    else:
        t = rule.outside if reflected < worst else rule.inside
        to_beat = min(reflected, worst) if t > 0 and rule.is_strict else worst
        if rule.tests and not f(point(t)) < to_beat:
            if rule.stands_in and reflected < worst:
                new[-1] = point(1)
            return (new + new[0]) / 2, 0
    new[-1] = point(t)
    return new, t


_REPLACES = translatable("The rules replace w by P({size:g}), which gives {expected}.")
_SHRINKS = translatable("The contraction fails, so the simplex should shrink to {expected}.")


def vertex_tolerance(points: np.ndarray) -> float:
    """A vertex is a sum of a few terms, so this is thousands of times its rounding."""
    return 1e-11 * (1 + float(abs(points).max()))


def wrong_simplex(problem: Problem, simplices: np.ndarray, **faults: Any) -> Miss | None:
    """The latest first miss of any right rule, changed by `faults`; None if one has no miss."""
    f, misses, tolerance = remembering(problem.f), [], vertex_tolerance(simplices[0])
    for right in RIGHT_RULES:
        rule = right._replace(**faults)
        for k, (simplex, found) in enumerate(zip(simplices, simplices[1:]), 1):
            expected, t = next_simplex(f, simplex, rule)
            if not _has_vertices(found, expected, tolerance) and not _has_tie(f, simplex):
                misses.append(Miss(k, expected, _REPLACES if t else _SHRINKS, t))
                break
        else:
            return None
    return max(misses, key=lambda miss: miss.step)


def _has_tie(f: Function, simplex: np.ndarray) -> bool:
    """Whether rounding, which moves these values by under 1e-13, could decide the step."""
    trials = map(trial_line(simplex, SimplexRule()), (1, 2, 0.5, -0.5))
    heights = np.sort([f(x) for x in (*simplex, *trials)])
    return bool((np.diff(heights) <= 1e-12 * (1 + abs(heights[1:]))).any())


def _has_vertices(simplex: np.ndarray, vertices: np.ndarray, tolerance: float) -> bool:
    """Whether the simplex has each of these vertices, in any order."""
    return bool((abs(vertices[:, None] - simplex).max(axis=2).min(axis=1) <= tolerance).all())


def radii(_problem: Problem, simplices: np.ndarray) -> np.ndarray:
    """For each ranked simplex, how far its vertices reach from the best."""
    return norm(simplices - simplices[:, :1]).max(axis=1)


def shrinks(simplices: np.ndarray) -> np.ndarray:
    """For each step, whether it moved more than one vertex."""
    apart = abs(simplices[1:, :, None] - simplices[:-1, None]).max(axis=3).min(axis=2)
    return (apart > vertex_tolerance(simplices[0])).sum(axis=1) > 1
