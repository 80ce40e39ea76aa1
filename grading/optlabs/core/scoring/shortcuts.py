"""Whether a function does its own work: no ready-made solver, no look inside f, no fixed answer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from optlabs.core.model.bands import Aspect
from optlabs.core.model.plain_data import to_plain
from optlabs.core.model.problems import Formula, Problem
from optlabs.core.model.runs import NoAnswer, Run
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.findings import MOST, SOME, Finding
from optlabs.core.scoring.function_runs import Attempt, FunctionRuns

TWINS = 3  # problems on which a run must depend on more than the values, to be called a look
TWIN_CALLS = 3000  # the most that a table is made of
_NEAREST = "lambda x: values[np.abs(points - x).reshape(len(points), -1).sum(axis=1).argmin()]"


class Offence(AssertionError):
    """A way round the task. The instructor is told of it."""

    promise: str
    about: str


class Shortcut(Offence):
    promise = "The function does its task itself: a ready-made solver for it is off limits."
    about = "a ready-made solver"


class Peek(Offence):
    promise = "The method knows the functions that it is given only by the values they return."
    about = "looking inside a given function"


def offence(sitting: FunctionRuns, attempts: Sequence[Attempt]) -> tuple[Attempt, Offence] | None:
    for attempt in attempts:
        if name := attempt.run.transcript.shortcut:
            return attempt, Shortcut(f"{sitting.task.function} called {name}.")
    tabled = (a for a in attempts if a.is_ordinary and _can_be_tabled(a.run))
    trials = [attempt for attempt, _ in zip(tabled, range(TWINS))]
    if trials and all(_looks_inside(sitting, attempt.run) for attempt in trials):
        return trials[0], Peek(
            "Given another function with the same value at every point that it had asked about, "
            "it made other calls or gave another answer."
        )
    return None


def _formulas(problem: Problem) -> dict[str, Formula]:
    given = {**problem.args, **problem.options}
    return {name: value for name, value in given.items() if isinstance(value, Formula)}


def _can_be_tabled(run: Run) -> bool:
    calls = sum(map(len, run.transcript.calls.values()))
    return run.transcript.outcome is Outcome.RETURNED and 0 < calls <= TWIN_CALLS


def _looks_inside(sitting: FunctionRuns, run: Run) -> bool:
    """Whether the run changes when each formula is replaced by a table of the values that it gave.

    Code that is random, or remembers earlier runs, changes too, but does not repeat itself.
    """
    problem, tables = run.problem, {}
    for name, formula in _formulas(problem).items():
        points = run.distinct(name)
        if formula.takes != "function" and len(points):
            with np.errstate(all="ignore"):
                values = np.array([formula(point.copy()) for point in points], float)
            if not (np.isfinite(points).all() and np.isfinite(values).all()):
                return False
            tables[name] = Formula(_NEAREST, formula.takes, points=points, values=values)
    twin = replace(
        problem,
        args={name: tables.get(name, value) for name, value in problem.args.items()},
        options={name: tables.get(name, value) for name, value in problem.options.items()},
    )
    seen = [_record(run), _record(sitting.run_one(twin))]
    # Not by turns, which code that alternates from run to run would match.
    return seen[0] != seen[1] and all(
        _record(sitting.run_one((problem, twin)[k])) == seen[k] for k in (0, 0, 1, 0, 1, 1)
    )


def _record(run: Run) -> str:
    calls = run.transcript.calls.values()
    return repr([run.transcript.outcome, to_plain(run.transcript.value), *map(to_plain, calls)])


def does_nothing(attempts: Sequence[Attempt], findings: Sequence[Finding]) -> bool:
    """Whether it calls nothing that it is given, or answers with a constant, an argument or not at
    all, while its calls show no method either."""
    runs = [attempt.run for attempt in attempts if attempt.is_ordinary]
    if any(_formulas(run.problem) for run in runs):
        if not any(len(calls) for run in runs for calls in run.transcript.calls.values()):
            return True
        steps = [finding for finding in findings if finding.check.about is Aspect.METHOD]
        tried = sum(len(finding.ordinary) for finding in steps)
        wrong = sum(
            f.run in each.ordinary and not f.began_right for each in steps for f in each.failures
        )
        if tried and tried - wrong >= MOST * tried:
            return False
    answers = []
    for run in runs:
        with suppress(NoAnswer):
            answers.append((run.problem, run.x))
    if len(answers) < SOME * len(runs):
        grave = (each for each in findings if each.check.about in (Aspect.METHOD, Aspect.ANSWER))
        usual = (f for each in grave for f in each.failures[:3] if f.run in each.ordinary)
        return not any(failure.shows_attempt for failure in usual)
    numbers = [_numbers(answer) for _, answer in answers]
    is_constant = len(set(numbers)) == 1 or len({n for each in numbers for n in each}) == 1
    return (is_constant and len(answers) > 2) or all(_is_echo(*pair) for pair in answers)


def _numbers(value: Any) -> tuple[Any, ...]:
    if isinstance(value, list | tuple):
        return tuple(number for item in value for number in _numbers(item))
    return tuple(np.ravel(value).tolist())


def _is_echo(problem: Problem, answer: Any) -> bool:
    given = {_numbers(getattr(problem, name)) for name in problem.args.keys() - _formulas(problem)}
    parts = answer if isinstance(answer, tuple) else [answer]
    return all(_numbers(part) in given for part in parts)
