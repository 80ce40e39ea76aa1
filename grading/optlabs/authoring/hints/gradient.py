"""Hints for a method that follows `grad` in several variables. A docstring here is the hint."""

from dataclasses import replace

import numpy as np

from optlabs.authoring.hints.result import method_hint
from optlabs.authoring.methods.directions import off_direction, path_steps
from optlabs.authoring.methods.iteration import PATH, Iteration
from optlabs.authoring.points import norm, was_called
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run, unsure_unless
from optlabs.core.model.tasks import Hint


@method_hint(band=Band.SLIP)
def ignores_start(method: Iteration, problem: Problem, run: Run) -> object:
    """The steps are right, but they begin at another point. Start from the x0 that was passed
    in."""
    calls = run.calls("grad")
    unsure_unless(len(calls) and (calls != problem.x0).any(axis=1).all())
    moved = Run(replace(problem, args={**problem.args, "x0": calls[0]}), run.transcript, PATH)
    return len(method.course(moved)) > 1 and method.obeys(moved)


@method_hint(band=Band.SLIP)
def stale_gradient(method: Iteration, problem: Problem, run: Run) -> object:
    """grad was called only at x0. Move x at each step, and then compute the gradient again."""
    unsure_unless(len(run.distinct("grad")) == 1 and not run.has_answer)
    unsure_unless(not method.may_stop(problem, method.course_sizes(run)[0]))
    # A run that is stuck at x0 repeats its calls: a search's three of f, or one of hess.
    if problem.get("hess"):
        return len(run.distinct("hess")) > 1
    has_moved = problem.get("constant") or len(run.distinct("f")) > 3
    return problem.get("search") and len(run.calls("search")) > 1 and has_moved


@method_hint(band=Band.SLIP)
def stale_phi(method: Iteration, problem: Problem, run: Run) -> object:
    """Every search looked at f along a line from x0, even after x had moved. phi must use the same
    x and the same direction as the step."""
    path, searches = method.path(run), len(run.calls("search")) if problem.get("search") else 0
    unsure_unless(searches > 1 and len(path) > 1)
    unsure_unless(not method.may_stop(problem, method.course_sizes(run)[1]))
    at_start = (run.calls("f") == problem.x0).all(axis=1).sum()
    return at_start >= max(2, searches - 1) and not was_called(run, "f", path[1])


@method_hint(band=Band.SLIP)
def along_gradient(method: Iteration, problem: Problem, run: Run) -> object:
    """The first step goes straight uphill. Check the minus sign of the direction, both in the step
    and in the search for its length."""
    walk = path_steps(problem, method.course(run))
    return len(walk.steps) and off_direction(walk.steps[0], walk.gradients[0]) < 1e-6


@method_hint(Aspect.ANSWER, Aspect.STOP, Aspect.RULE, band=Band.DETAIL)
def max_norm(method: Iteration, problem: Problem, run: Run) -> object:
    """Each component of the gradient is below eps, but its length is not. Compare the Euclidean
    norm with eps."""
    gradient = problem.grad(run.x)
    is_last = method.obeys(run) and np.array_equal(run.x, method.course(run)[-1])
    return is_last and abs(gradient).max() < problem.eps < norm(gradient)


@method_hint(band=Band.SLIP)
def ignores_search(method: Iteration, problem: Problem, run: Run) -> object:
    """The search that was passed in was never called. If it is given, it must choose each step
    size."""
    unsure_unless(problem.get("search") and method.obeys(run))
    return not len(run.calls("search")) and len(method.path(run)) > 1


@method_hint(Aspect.RULE, band=Band.SLIP)
def too_few_searches(method: Iteration, problem: Problem, run: Run) -> object:
    """The path has more steps than there were calls of search. Each step needs a search of its
    own."""
    unsure_unless(problem.get("search"))
    return method.obeys(run) and 0 < len(run.calls("search")) < len(method.path(run)) - 1


@method_hint(band=Band.DETAIL)
def unit_direction(method: Iteration, problem: Problem, run: Run) -> object:
    """Each step is exactly as long as the number that search returned. Do not scale the direction
    to length 1."""
    unsure_unless(problem.get("constant"))
    lengths = norm(np.diff(method.path(run), axis=0))
    is_unit = np.allclose(lengths, problem.constant, rtol=1e-9, atol=0)
    return len(lengths) and is_unit and len(run.calls("search")) and method.obeys(run)


@method_hint(band=Band.SLIP, on_error=True)
def search_is_none(_method: Iteration, problem: Problem, run: Run) -> object:
    """search is None when it is left out, so it cannot be called. Use your own line search in that
    case."""
    error = run.transcript.error
    is_called = error and error.text == "'NoneType' object is not callable"
    return is_called and not problem.get("search")


@method_hint(Aspect.METHOD, band=Band.IDEA)
def frozen_hessian(method: Iteration, _problem: Problem, run: Run) -> object:
    """The second step is wrong, and hess was not called at the point where it starts. Compute the
    Hessian again at each iterate."""
    unsure_unless(method.wrong_step(run) == 1 and len(method.course(run)) > 1)
    return not was_called(run, "hess", method.course(run)[1])


def gradient_hints(method: Iteration) -> list[Hint]:
    """For slips with x0 and `grad`. They go before `result_hints` and `stop_hints`."""
    return [make(method) for make in (ignores_start, stale_gradient, max_norm)]


def search_hints(method: Iteration) -> list[Hint]:
    """For a method that starts along -grad and takes `search`, on the problems of `bowl`."""
    uses = (ignores_search, too_few_searches, unit_direction, search_is_none)
    return [make(method) for make in (along_gradient, stale_phi, *uses)]
