"""What a lab asks for: its functions, the checks on each, and the hints."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from optlabs.core.errors import UsageError
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Problem
from optlabs.core.model.runs import Run
from optlabs.core.model.shapes import Shape, Traced
from optlabs.core.model.transcripts import Conditions
from optlabs.core.translation import translatable

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Property = Callable[[Problem, Run], None]


def first_paragraph(docstring: str) -> str:
    return " ".join(docstring.partition("\n\n")[0].split())


def sentence(function: Callable[..., Any]) -> str:
    """The first paragraph of a docstring, on one line. Pass it to `tr` to show it."""
    text = translatable(first_paragraph(inspect.getdoc(function) or ""))
    text.docstring_in = getattr(function, "__module__", "")
    if not text:
        raise UsageError(f"{function.__name__} needs a docstring: it is what the student reads.")
    return text


@dataclass(frozen=True, eq=False)
class Cases:
    """Problems under a name unique in the lab: public `examples`, then `count` drawn ones.

    Examples that stand beside a strategy are edge cases, and with `edge` all the problems are.
    """

    name: str
    examples: Sequence[Problem] = ()
    strategy: "SearchStrategy[Problem] | None" = None
    count: int = 25
    edge: bool = False

    @cached_property
    def _requests(self) -> set[str]:
        return {problem.request for problem in self.examples}

    def lists(self, problem: Problem) -> bool:
        """Whether the problem is one of the public examples."""
        return self.strategy is None or problem.request in self._requests

    def ordinary(self, problems: Sequence[Problem]) -> list[Problem]:
        """Those of the case set's problems that are not edge cases.

        The examples come first, and the drawn problems last. A course may have stored other
        examples than today's, so they are known by their place too.
        """
        if self.edge:
            return []
        if self.strategy is None:
            return list(problems)
        first_drawn = max(len(self._requests), len(problems) - self.count)
        return [each for each in problems[first_drawn:] if not self.lists(each)]


class Check:
    """A property judged on some cases, worth `weight` shares of its function's points.

    `about` says how grave it is to fail it. A task whose checks leave that out is chained: there
    a check is blocked unless the one named by `after` passed, by default the one above it.
    """

    def __init__(
        self,
        test: Property,
        on: Cases | Sequence[Cases],
        weight: float,
        name: str | None = None,
        after: str | None = None,
        about: Aspect | None = None,
        promise: str | None = None,
    ) -> None:
        self.test = test
        self.cases = (on,) if isinstance(on, Cases) else tuple(on)
        self.weight = weight
        self.name = name or test.__name__
        self.after = after
        self.about = about
        self.promise = promise or sentence(test)


@dataclass(frozen=True)
class Hint:
    name: str
    text: str
    applies: Callable[[Problem, Run], object]
    checks: tuple[str, ...]
    band: Band | None = None
    on_error: bool = False


def hint(
    *checks: str, band: Band | None = None, on_error: bool = False
) -> Callable[[Callable[[Problem, Run], object]], Hint]:
    """Mark a function that recognises a mistake in a failing run; its docstring is the hint.

    It is asked only about failures of the named checks and aspects, or of any check if none is
    named. With a `band` it names a cause, and that cause sets the row of the check. Only with
    `on_error` is it asked about a run that ended in an error in the student's code.
    """
    return lambda test: Hint(test.__name__, sentence(test), test, checks, band, on_error)


@dataclass(frozen=True, eq=False)
class Task:
    """One function to write.

    `section` is its heading in the handout. The first of `hints` that fits most failing runs is
    shown. `uses` names the lab's other functions that a solution may call, and `off_limits` the
    ready-made solvers that it may not, such as "numpy.linalg.solve". `loops` says that no solution
    can do without a loop. By default that is so if the function returns x and a list.
    """

    function: str
    section: str
    returns: Shape
    checks: Sequence[Check]
    hints: Sequence[Hint] = ()
    uses: Sequence[str] = ()
    off_limits: Sequence[str] = ()
    loops: bool | None = None
    prerequisite: dict[str, str | None] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if not self.checks:
            raise UsageError(f"{self.function} has no checks: give it at least one.")
        if len({check.about is None for check in self.checks}) > 1:
            raise UsageError(f"Some checks of {self.function} have no `about`: give each one.")
        previous = None
        for check in self.checks:
            if check.name in self.prerequisite:
                raise UsageError(f"{self.function} has two checks named {check.name}: rename one.")
            if check.after and check.after not in self.prerequisite:
                raise UsageError(
                    f"{self.function}.{check.name} comes after {check.after!r}, "
                    "but no check of that name stands above it."
                )
            self.prerequisite[check.name] = check.after or previous
            previous = check.name

    @property
    def is_chained(self) -> bool:
        return self.checks[0].about is None

    @property
    def needs_loop(self) -> bool:
        return isinstance(self.returns, Traced) if self.loops is None else self.loops

    @property
    def conditions(self) -> Conditions:
        return Conditions(tuple(self.off_limits), tuple(self.uses))

    def id_of(self, check: Check) -> str:
        return f"{self.function}.{check.name}"

    def shares(self, points: float) -> list[float]:
        """The points of each check, to two decimals, adding up to `points`."""
        total = sum(check.weight for check in self.checks)
        rest = [round(points * check.weight / total, 2) for check in self.checks[1:]]
        return [round(float(points - sum(rest)), 6), *rest]
