"""Hints for penalty, of which barrier shares one. A hint's docstring is the text that is shown."""

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    hint,
    is_near,
    method_hint,
    norm,
    result_hints,
    rival_hints,
    stop_hints,
    tr,
    unsure_unless,
)

from . import theory
from .penalty_promises import PENALTY
from .promises import Constrained


@method_hint(Aspect.RULE, band=Band.SLIP)
def ignores_option(method: Constrained, problem: Problem, run: Run) -> object:
    """The steps fit the default value of an argument, not the value that was passed in. Check that
    each argument is used."""
    options = problem.options
    rest = [{n: v for n, v in options.items() if n != name} for name in options]
    return bool(options) and any(method.obeys_with(run, kept) for kept in [*rest, {}])


def _ends(run: Run) -> np.ndarray:
    """Where the searches ended. The list, or else the next search, must confirm the first."""
    starts, ends = theory.search_starts(run), theory.search_ends(run)
    unsure_unless(len(ends) and (run.has_answer or is_near(starts[1:2], ends[:1])))
    return ends


def _minimizes(
    problem: Problem, run: Run, term: theory.Term = theory.half_square, slack: float = 1
) -> bool:
    """Whether the first wrong step and its neighbours minimize f + r * term or f + 2r * term."""
    k = PENALTY.wrong_step(run)
    unsure_unless(k is not None and len(_ends(run)))
    points = PENALTY.course(run)[1 : (k or 0) + 3]
    weights = theory.schedule(problem, "r", len(points))
    return len(points) > 0 and any(
        all(
            norm(theory.move_to_least(problem, x, factor * r, term)) <= slack * theory.SETTLED
            for x, r in zip(points, weights)
        )
        for factor in (1, 2)
    )


def _squares(*parts: np.ndarray) -> float:
    return sum(float(part @ part) for part in parts) / 2


def _joined(g: np.ndarray, h: np.ndarray) -> np.ndarray:
    return np.append(g.clip(0), h)


_PENALTY_RIVALS = rival_hints(
    _minimizes,
    Rival(
        "no_penalty",
        Band.OTHER,
        tr("The steps minimize f alone. psi must add the penalty for the violations at x + p."),
        {"term": lambda g, h: 0.0},
    ),
    Rival(
        "punishes_satisfied",
        Band.SLIP,
        tr("An inequality is penalized where it holds. It should enter v as max(g, 0)."),
        {"term": _squares},
        {"term": lambda g, h: _squares(np.minimum(g, 0), h)},
    ),
    Rival(
        "misses_violations",
        Band.SLIP,
        tr(
            "Some violations add no penalty. v should hold all of max(g, 0), and h with either "
            "sign."
        ),
        {"term": lambda g, h: _squares(g.clip(0), h.clip(0))},
        {"term": lambda g, _: _squares(g.clip(0))},
        {"term": lambda _, h: _squares(h)},
    ),
    Rival(
        "square_of_sum",
        Band.SLIP,
        tr("The violations are added up before they are squared. Square each one first."),
        {"term": lambda g, h: _joined(g, h).sum() ** 2 / 2},
        {"term": lambda g, h: abs(_joined(g, h)).sum() ** 2 / 2},
    ),
    Rival(
        "not_squared",
        Band.IDEA,
        tr("The iterates fit a penalty on the violations themselves. Each one should be squared."),
        {"term": lambda g, h: abs(_joined(g, h)).sum() / 2, "slack": 30},
        {"term": lambda g, h: norm(_joined(g, h)) / 2, "slack": 30},
    ),
)


@hint(band=Band.IDEA)
def r_fixed(problem: Problem, run: Run) -> object:
    """Every search ends at the same point, as it does for a fixed weight. Check that r grows, and
    that psi uses the new r."""
    ends = _ends(run)
    unsure_unless(len(ends) > 2 and norm(ends - ends[0]).max() < theory.SETTLED)
    is_short = abs(theory.violations(problem, ends[0])).max() > problem.eps
    return is_short and _weight_at(problem, ends[0])


def _weight_at(problem: Problem, x: np.ndarray) -> float:
    """The r for which x minimizes F. If there is none, the hint that asks is unsure."""

    def term(y: np.ndarray) -> float:
        return theory.half_square(problem.g(y), problem.h(y))

    push = np.array([term(x + d) - term(x - d) for d in 1e-7 * np.eye(len(x))]) / 2e-7
    r = float((problem.q - problem.A @ x) @ push / (push @ push))
    unsure_unless(r > 0 and norm(theory.move_to_least(problem, x, r)) <= theory.SETTLED)
    return r


@hint(band=Band.SLIP)
def other_weights(problem: Problem, run: Run) -> object:
    """The iterates minimize F, but for other weights. Use the argument r in the first step, and
    multiply it by growth once after each step."""
    ends = _ends(run)[:3]
    unsure_unless(len(ends) > 1 and PENALTY.wrong_step(run) is not None)
    return len([_weight_at(problem, x) for x in ends])


@hint(band=Band.SLIP)
def move_for_point(_problem: Problem, run: Run) -> object:
    """The result of minimize is used as the new iterate. It is a move p, so the new iterate is
    x + p."""
    starts, ends = theory.search_starts(run), theory.search_ends(run)
    unsure_unless(len(starts) > 2 and len(ends) > 1 and starts[:2].any())
    return is_near(starts[1:3], ends[:2] - starts[:2])


@hint(Aspect.COST, band=Band.DETAIL)
def cold_starts(_problem: Problem, run: Run) -> object:
    """Every search begins at the same point. psi(p) should be F at the last iterate plus p."""
    starts = theory.search_starts(run)
    unsure_unless(len(starts) > 1 and len(PENALTY.course(run)) > 2)
    return (starts == starts[0]).all() and PENALTY.obeys(run)


@hint("feasible_start", band=Band.SLIP)
def returns_feasible_start(problem: Problem, run: Run) -> object:
    """x0 is feasible here, and it was returned without a step. Make the stopping test only after a
    step."""
    return (
        np.array_equal(run.x, problem.x0) and len(run.calls("g")) and not len(run.calls("minimize"))
    )


@hint(band=Band.SLIP)
def slack_in_stop(problem: Problem, run: Run) -> object:
    """The stopping test counts an inequality that holds as a violation, so the run goes on. Test
    max(g, 0), not abs(g)."""
    is_met = PENALTY.must_stop(problem, PENALTY.course_sizes(run)).any()
    goes_on = not run.has_answer or len(PENALTY.path(run)) < len(PENALTY.course(run))
    unsure_unless(is_met and goes_on and PENALTY.obeys(run))
    unsure_unless(len(_ends(run)) >= min(PENALTY.limit(problem), 12))
    slack = -problem.g(PENALTY.path(run)[-1]).min(initial=0)
    unsure_unless(slack > 2 * problem.eps)
    few, many = (len(run.again(eps=share * slack).calls("minimize")) for share in (2, 0.5))
    return few < many


@hint(band=Band.DETAIL, on_error=True)
def empty_vector(problem: Problem, run: Run) -> object:
    """g or h returns an empty vector here, and that has no largest entry. Join the two vectors
    first, or test them with all()."""
    error = run.transcript.error
    is_empty = not (len(problem.g(problem.x0)) and len(problem.h(problem.x0)))
    return is_empty and error and any(word in error.text for word in ("zero-size", "empty"))


PENALTY_HINTS = [
    *result_hints(PENALTY),
    *(empty_vector, move_for_point, *_PENALTY_RIVALS, r_fixed, ignores_option(PENALTY)),
    *(other_weights, cold_starts, returns_feasible_start, slack_in_stop),
    *stop_hints(PENALTY),
]
