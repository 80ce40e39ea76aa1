"""Everything that a lab's problems, checks and hints import. See docs/writing-a-lab.md."""

from optlabs.core.problems import Computed, Formula, Problem
from optlabs.core.runs import Run, assert_budget, assert_refuses
from optlabs.core.shapes import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    NUMBER_OR_INFINITY,
    list_of,
    matrix,
    one_of,
    tuple_of,
    vector,
)
from optlabs.core.strategies import decimals, magnitudes, rounded
from optlabs.core.tasks import Cases, Check, Hint, Task, hint
from optlabs.core.transcripts import Outcome

__all__ = [
    "BOOLEAN",
    "INTEGER",
    "NUMBER",
    "NUMBER_OR_INFINITY",
    "Cases",
    "Check",
    "Computed",
    "Formula",
    "Hint",
    "Outcome",
    "Problem",
    "Run",
    "Task",
    "assert_budget",
    "assert_refuses",
    "decimals",
    "hint",
    "list_of",
    "magnitudes",
    "matrix",
    "one_of",
    "rounded",
    "tuple_of",
    "vector",
]
