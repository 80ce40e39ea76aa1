"""Recognising mistakes in a path, its stop and its search. A docstring here is the hint shown."""

import numpy as np

from optlabs.authoring import Outcome, Problem, Run, hint

from .theory import Walk, askew, exact_shares, norm, same, walk_of

STEPS_READ = 30


def returned(run: Run) -> bool:
    return run.transcript.outcome is Outcome.RETURNED


def first_steps(problem: Problem, run: Run) -> Walk:
    """The first steps of the path or, where none came back, of the calls of grad."""
    points = np.array(run.answer[1]) if returned(run) else run.distinct("grad")
    assert same(points[0], problem.x0) and not same(points[0], points[1])
    return Walk.through(problem, points[:STEPS_READ])


# The result, the path and the stop


@hint()
def only_x(problem: Problem, run: Run) -> bool:
    """A single vector came back: is the path returned along with x?"""
    return np.array(run.transcript.value, float).shape == problem.x0.shape


@hint()
def returns_value(problem: Problem, run: Run) -> bool:
    """The first of the pair is a single number: is a value returned in place of the point x?"""
    x, _path = run.transcript.value
    return isinstance(x, float)


@hint()
def ignores_grad(problem: Problem, run: Run) -> bool:
    """The grad that was passed in was never called: is another function used, or a fixed answer?"""
    return run.answer is not None and not len(run.calls("grad"))


@hint()
def ignores_start(problem: Problem, run: Run) -> bool:
    """grad was never called at x0: does the run start from the point that was passed in?"""
    calls = run.calls("grad")
    return len(calls) and not any(same(point, problem.x0) for point in calls)


@hint("path")
def one_array(problem: Problem, run: Run) -> bool:
    """The path starts with the final point: is x changed in place after it went into the path?"""
    x, path = run.answer
    return len(path) > 1 and same(path[0], x) and not same(x, problem.x0)


@hint()
def start_missing(problem: Problem, run: Run) -> bool:
    """The path does not begin with x0: is x0 listed before the first step?"""
    if not len(run.transcript.value[1]):
        return same(np.array(run.transcript.value[0]), problem.x0)
    return same(run.answer[1][0], run.distinct("grad")[1])


@hint("path")
def end_missing(problem: Problem, run: Run) -> bool:
    """The path stops one short of x: is the last iterate listed too?"""
    x, path = run.answer
    return not same(path[-1], x) and same(path[-1], run.distinct("grad")[-2])


@hint("path")
def listed_twice(problem: Problem, run: Run) -> bool:
    """A point stands twice in a row: is it listed both inside the loop and outside it?"""
    walk = walk_of(run)
    return any(not walk.links[k].any() for k in (0, -1)) and walk.slopes[0] > problem.eps


@hint("path")
def made_up(problem: Problem, run: Run) -> bool:
    """The path holds points that the method never stood on: is it recorded as the run goes?"""
    calls = run.calls("grad")
    return any(norm(calls - point).min() > 1e-9 * norm(point) for point in run.answer[1][1:-1])


@hint("antigradient", "newton_steps", "bfgs_steps")
def only_ends(problem: Problem, run: Run) -> bool:
    """The path holds x0 and x alone, though the run took several steps: is each iterate listed?"""
    stages = run.calls("search" if problem.get("search") else "hess")
    return len(run.answer[1]) == 2 and len(stages) > 2 and len(run.distinct("grad")) > 3


@hint()
def steps_before_stop(problem: Problem, run: Run) -> bool:
    """The gradient is 0 at x0, yet a step was tried: is the stop tested before the first step?"""
    stepped = any(len(run.calls(name)) for name in ("search", "hess") if problem.get(name))
    return stepped and not problem.grad(problem.x0).any()


@hint("textbook", "accuracy")
def previous_iterate(problem: Problem, run: Run) -> bool:
    """The run reached a point that meets the stop, but returned the one before: is x the last
    iterate?"""
    before, last = run.distinct("grad")[-2:]
    return same(run.answer[0], before) and norm(problem.grad(last)) < problem.eps


def _stopped_by_choice(problem: Problem, run: Run) -> bool:
    """Whether a short run that was still descending returned its last iterate."""
    slopes = walk_of(run).slopes
    falling = len(slopes) == 1 or slopes[-1] < slopes[0]
    return falling and len(slopes) < 100 and same(run.answer[0], run.answer[1][-1])


@hint("textbook", "accuracy")
def stops_early(problem: Problem, run: Run) -> bool:
    """The run ended while the gradient was too large: is the stop its Euclidean norm against the
    eps passed in, and not its square, the step's length or the change in f?"""
    largest = np.abs(problem.grad(run.answer[0])).max()
    return _stopped_by_choice(problem, run) and largest >= problem.eps


@hint("accuracy")
def max_norm(problem: Problem, run: Run) -> bool:
    """Each component of the gradient is below eps, but its length is not: is the norm Euclidean?"""
    largest = np.abs(problem.grad(run.answer[0])).max()
    return _stopped_by_choice(problem, run) and largest < problem.eps


@hint("first_stop", "max_iter", "singular_hessian")
def stops_late(problem: Problem, run: Run) -> bool:
    """The run went on after the stop was met: is the Euclidean norm of the newest gradient
    compared with eps itself, before each step?"""
    return bool((first_steps(problem, run).slopes[:-1] < problem.eps).any())


@hint("max_iter", "divergence")
def returns_unconverged(problem: Problem, run: Run) -> bool:
    """A point that does not meet the stop came back as the answer: is ArithmeticError raised when
    the steps run out?"""
    return problem.hopeless and norm(problem.grad(run.answer[0])) >= problem.eps


@hint("max_iter", "divergence")
def overruns(problem: Problem, run: Run) -> bool:
    """More than max_iter steps were taken: is the max_iter that was passed in the limit?"""
    if returned(run):
        return len(run.answer[1]) - 1 > problem.get(
            "max_iter", 100 if problem.get("hess") else np.inf
        )
    return problem.hopeless and run.transcript.outcome is Outcome.TOO_MANY_CALLS


@hint("max_iter")
def gives_up_early(problem: Problem, run: Run) -> bool:
    """The run gave up with steps to spare: are all max_iter steps allowed?"""
    slopes = [norm(problem.grad(point)) for point in run.distinct("grad")]
    return run.refused and len(slopes) <= problem.max_iter and min(slopes[:-1]) >= problem.eps


@hint("max_iter")
def small_default(problem: Problem, run: Run) -> bool:
    """The run gave up while it was still converging, with max_iter left out: is its default the
    one in the template, and is it the only limit on the steps?"""
    slopes = Walk.through(problem, run.distinct("grad")).slopes
    cut_short = 5 < len(slopes) < problem.steps and bool((np.diff(slopes) < 0).all())
    return run.refused and not problem.get("hopeless") and cut_short and not problem.get("max_iter")


@hint("max_iter", "divergence", "singular_hessian")
def other_exception(problem: Problem, run: Run) -> bool:
    """The run ended in another kind of exception: is the one you raise an ArithmeticError?"""
    return problem.hopeless and run.transcript.outcome is Outcome.RAISED


@hint("textbook", "accuracy", "given_search", "bfgs_steps")
def uphill(problem: Problem, run: Run) -> bool:
    """The first step goes uphill: is the minus sign in the direction, both for the step and for
    whatever chooses its length?"""
    walk = first_steps(problem, run)
    return walk.links[0] @ walk.gradients[0] > 0


@hint("textbook", "accuracy")
def stale_gradient(problem: Problem, run: Run) -> bool:
    """grad was only ever called at x0: is the gradient taken afresh after each step?"""
    others = sum(len(run.calls(name)) for name in ("search", "hess") if problem.get(name))
    return not returned(run) and len(run.distinct("grad")) == 1 and others > 5


RESULT = [
    *(only_x, returns_value, ignores_grad, ignores_start, one_array, start_missing, end_missing),
    *(listed_twice, made_up, only_ends, steps_before_stop, previous_iterate, uphill),
    stale_gradient,
]
STOP = [
    *(stops_early, max_norm, stops_late, returns_unconverged, overruns),
    *(gives_up_early, small_default, other_exception),
]


# The search


@hint()
def ignores_search(problem: Problem, run: Run) -> bool:
    """The search that was passed in was never called: does it choose the step when it is given?"""
    return problem.search and not len(run.calls("search")) and len(first_steps(problem, run).links)


@hint()
def searches_once(problem: Problem, run: Run) -> bool:
    """search was called for the first step only: does each step get a search of its own?"""
    return len(run.calls("search")) == 1 and len(first_steps(problem, run).links) > 2


@hint("given_search", "bfgs_steps", "divergence", "max_iter")
def unit_direction(problem: Problem, run: Run) -> bool:
    """The first step is exactly alpha long: is the direction scaled to length 1? Leave it as is."""
    return bool(np.isclose(norm(first_steps(problem, run).links[0]), problem.constant, rtol=1e-9))


@hint()
def alters_step(problem: Problem, run: Run) -> bool:
    """The first step has the right direction, but not the length that search gives: is phi taken
    along the same d as the step, and is alpha used as it comes?"""
    walk = first_steps(problem, run)
    link, down = walk.links[0], -walk.gradients[0]
    due = (
        problem.constant * down
        if problem.get("constant")
        else link * exact_shares(problem, walk)[0]
    )
    return (
        len(run.calls("search"))
        and askew(link, down) < 1e-6
        and norm(link - due) > 1e-4 * norm(due)
    )


@hint("own_search")
def no_search(problem: Problem, run: Run) -> bool:
    """f was never called: is line_search used when search is left out?"""
    return not len(run.calls("f")) and len(first_steps(problem, run).links)


@hint("own_search")
def search_is_none(problem: Problem, run: Run) -> bool:
    """search is None when it is left out: does line_search take its place?"""
    return "'NoneType' object is not callable" in run.transcript.trouble


@hint("own_search")
def coarse_search(problem: Problem, run: Run) -> bool:
    """A step misses the least point of its line: does line_search pass its own checks, and is it
    what chooses the step, with a tol of at most 1e-6?"""
    walk = first_steps(problem, run)
    alpha = norm(walk.links[0]) / walk.slopes[0]
    return abs(exact_shares(problem, walk)[0] - 1) * alpha > 2e-6 + 1e-5 * alpha


SEARCH = [ignores_search, searches_once, unit_direction, alters_step]
OWN_SEARCH = [no_search, search_is_none, coarse_search]


@hint()
def other_direction(problem: Problem, run: Run) -> bool:
    """A step does not follow the gradient: is d exactly -grad at the current point, with nothing
    kept from earlier steps, and is every iterate listed?"""
    walk = first_steps(problem, run)
    clear = walk.blurs < 1e-6 * norm(walk.links)
    return bool((askew(walk.links, -walk.gradients[:-1])[clear] > 1e-3).any())


STEEPEST_DESCENT = [*RESULT, *SEARCH, other_direction, *STOP, *OWN_SEARCH]
