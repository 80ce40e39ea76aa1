"""Known mistakes, recognised in a failing run. A docstring here is the hint that is shown."""

import numpy as np

from optlabs.authoring import Problem, Run, hint


@hint("textbook")
def no_calls(problem: Problem, run: Run) -> bool:
    """The function that was passed in was never called: is the answer a fixed one?"""
    return run.answer is not None and not any(map(len, run.transcript.calls.values()))


@hint("first_passing_step")
def any_fall(problem: Problem, run: Run) -> bool:
    """phi falls at this step, but by too little: does the test include c * t * slope?"""
    too_long = run.answer > problem.longest and problem.phi(run.answer) < problem.phi(0)
    return too_long and "c" not in problem.options


@hint("first_passing_step")
def ignores_c(problem: Problem, run: Run) -> bool:
    """This step would be right for c = 0.1: is the c that was passed in used?"""
    longest = problem.longest * 0.9 / (1 - problem.c)
    return problem.c != 0.1 and run.answer <= longest < 2 * run.answer


@hint("call_budget")
def start_recomputed(problem: Problem, run: Run) -> bool:
    """phi(0) was asked for again and again: is its value kept?"""
    return run.calls("phi").tolist().count(0) > 2


@hint("refuses_uphill")
def slope_untested(problem: Problem, run: Run) -> bool:
    """Steps were tried although phi does not fall: is the sign of slope tested first?"""
    return len(run.calls("phi")) > 1


@hint("true_path")
def one_array(problem: Problem, run: Run) -> bool:
    """Every entry of path is the same: is one array changed in place and appended each time?"""
    path = run.answer[1]
    return len(path) > 2 and not np.ptp(path, axis=0).any()


@hint("textbook", "small_residual", "conjugate_steps")
def steepest_descent(problem: Problem, run: Run) -> bool:
    """The first two directions are orthogonal, as in steepest descent: does the new direction take
    in the old one?"""
    start, first, second = run.calls("multiply")[:3]
    cosine = first @ second / (np.linalg.norm(first) * np.linalg.norm(second))
    return np.array_equal(start, problem.x0) and abs(cosine) < 1e-9


@hint("call_budget")
def product_repeated(problem: Problem, run: Run) -> bool:
    """A step took two products: can the one that gives the step also update the residual?"""
    return len(run.calls("multiply")) >= 2 * (len(run.answer[1]) - 1)


@hint("gives_up")
def no_limit(problem: Problem, run: Run) -> bool:
    """The path has more steps than max_iter: are the steps counted?"""
    return len(run.answer[1]) > problem.max_iter + 1
