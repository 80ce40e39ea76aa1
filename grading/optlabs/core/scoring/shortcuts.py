"""What a function does as a whole: whether it does its own work, and whether it does any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from optlabs.core.model.bands import Reason
from optlabs.core.model.plain_data import to_plain
from optlabs.core.model.problems import BatchFormula, Computed, Formula, Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.shapes import Traced
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.failed_runs import has_moved
from optlabs.core.scoring.function_runs import Attempt, FunctionRuns
from optlabs.core.scoring.source_code import SourceCode
from optlabs.core.translation import tr, translatable

TWINS = 3  # problems on which a run must depend on more than the values, to count as a look inside
TWIN_CALLS = 3000  # the most that a table of values is made of
_NEAREST = "lambda x: values[np.abs(points - x).reshape(len(points), -1).sum(axis=1).argmin()]"
_IN_TURN = "lambda *_: values[min(next(turns), len(values) - 1)]"


class Shortcut(AssertionError):
    """A way around the task. The instructor is told of it."""

    reason: Reason
    promise: str
    about: str

    def __init__(self, message: str, attempt: Attempt) -> None:
        super().__init__(message)
        self.attempt = attempt


class ReadyMadeSolver(Shortcut):
    reason = Reason.SOLVER
    promise = translatable("The function does its task itself, without a ready-made solver.")
    about = "a ready-made solver"


class LookInside(Shortcut):
    reason = Reason.LOOKS_INSIDE
    promise = translatable("The method knows the given functions only by the values they return.")
    about = "looking inside a given function"


@dataclass
class Behaviour:
    """Each fact is worked out only if the marking rule asks for it."""

    runs: FunctionRuns
    attempts: Sequence[Attempt]

    @cached_property
    def shortcut(self) -> Shortcut | None:
        for attempt in self.attempts:
            if name := attempt.run.transcript.shortcut:
                function = self.runs.task.function
                message = tr("{function} called {solver}.", function=function, solver=name)
                return ReadyMadeSolver(message, attempt)
        tabled = (a for a in self.attempts if a.is_ordinary and _can_be_tabled(a.run))
        trials = list(islice(tabled, TWINS))
        if trials and all(_looks_inside(self.runs, attempt.run) for attempt in trials):
            message = tr(
                "It was given another function with the same value at every point that it had "
                "asked about. It then made other calls, or gave another answer."
            )
            return LookInside(message, trials[0])
        return None

    @property
    def answers(self) -> float:
        """The share of the ordinary runs that gave an answer.

        Where there are no calls to show the steps, a result of the wrong kind counts too.
        """
        answered = [run for run in self._answered if run.has_answer or not run.transcript.calls]
        return len(answered) / (len(self._ordinary) or 1)

    @property
    def has_moved(self) -> bool:
        return any(map(has_moved, self._ordinary))

    @cached_property
    def has_loop(self) -> bool:
        """A method that lists its steps needs a loop of its own. Others may use a helper's."""
        task = self.runs.task
        helpers = dict.fromkeys(task.uses, not isinstance(task.returns, Traced))
        return self._source.has_loop(task.function, helpers)

    @property
    def does_nothing(self) -> bool:
        """Whether it ignores its arguments, or returns a constant or an argument without a step."""
        task = self.runs.task
        if not self._source.reads_arguments(task.function):
            return True
        answered = self._answered
        if 2 * len(answered) < len(self._ordinary) or self.has_moved:
            return False
        if self._source.has_loop(task.function, dict.fromkeys(task.uses, False)):
            return False  # one slip can keep a loop from starting
        calls = [len(each) for run in answered for each in run.transcript.calls.values()]
        if calls and not any(calls):
            return True
        answered = [a.run for a in self.attempts if a.run.transcript.value is not None]
        answers = [run.x if run.has_answer else run.transcript.value for run in answered]
        numbers = [_numbers(answer) for answer in answers]
        is_constant = len(set(numbers)) == 1 or len({n for each in numbers for n in each}) == 1
        is_echo = all(_is_echo(run.problem, answer) for run, answer in zip(answered, answers))
        return (is_constant and len(answers) > 2) or is_echo

    @cached_property
    def _source(self) -> SourceCode:
        return SourceCode(self.runs.runner.program)

    @cached_property
    def _ordinary(self) -> list[Run]:
        return [attempt.run for attempt in self.attempts if attempt.is_ordinary]

    @cached_property
    def _answered(self) -> list[Run]:
        return [run for run in self._ordinary if run.transcript.value is not None]


def _formulas(problem: Problem) -> dict[str, Formula]:
    given = {**problem.args, **problem.options}
    return {name: value for name, value in given.items() if isinstance(value, Formula)}


def _can_be_tabled(run: Run) -> bool:
    calls = sum(map(len, run.transcript.calls.values()))
    return run.transcript.outcome is Outcome.RETURNED and 0 < calls <= TWIN_CALLS


def _looks_inside(runs: FunctionRuns, run: Run) -> bool:
    """Whether the run changes when each formula is replaced by a table of the values that it gave.

    Code that is random, or remembers earlier runs, changes too, but does not repeat itself.
    """
    problem, tables = run.problem, {}
    for name, formula in _formulas(problem).items():
        if formula.takes not in ("function", "nothing") and len(run.calls(name)):
            with np.errstate(all="ignore"):
                tables[name] = _table(run, name, formula)
            values = tables[name].constants["values"]
            if not (np.isfinite(run.calls(name)).all() and np.isfinite(values).all()):
                return False
    twin = replace(
        problem,
        args={name: tables.get(name, value) for name, value in problem.args.items()},
        options={name: tables.get(name, value) for name, value in problem.options.items()},
    )
    seen = [_record(run), _record(runs.run_one(twin))]
    # Not by turns, which code that alternates from run to run would match.
    return seen[0] != seen[1] and all(
        _record(runs.run_one((problem, twin)[k])) == seen[k] for k in (0, 0, 1, 0, 1, 1)
    )


def _table(run: Run, name: str, formula: Formula) -> Formula:
    """Its values by their points, or in the order of the calls if a point does not settle them."""
    turns, points = Computed("iter(range(10**9))"), run.calls(name)
    if isinstance(formula, BatchFormula):
        values = np.array([formula(x, rows) for x, rows in zip(points, run.rows(name))], float)
        return BatchFormula(_IN_TURN, points.shape[1], formula.n, values=values, turns=turns)
    if formula.may_have_state:
        replay = Formula(formula.source, formula.takes, **formula.constants)
        values = np.array([replay(point.copy()) for point in points], float)
        return Formula(_IN_TURN, formula.takes, values=values, turns=turns)
    points = run.distinct(name)
    values = np.array([formula(point.copy()) for point in points], float)
    return Formula(_NEAREST, formula.takes, points=points, values=values)


def _record(run: Run) -> str:
    calls = run.transcript.calls.values()
    return repr([run.transcript.outcome, to_plain(run.transcript.value), *map(to_plain, calls)])


def _numbers(value: Any) -> tuple[Any, ...]:
    if isinstance(value, list | tuple):
        return tuple(number for item in value for number in _numbers(item))
    return tuple(np.ravel(value).tolist())


def _is_echo(problem: Problem, answer: Any) -> bool:
    """Whether the answer is an argument, or is put together from whole arguments."""
    given = {_numbers(getattr(problem, name)) for name in problem.args.keys() - _formulas(problem)}
    is_sequence = isinstance(answer, list | tuple)
    return _numbers(answer) in given or (is_sequence and all(_is_echo(problem, a) for a in answer))
