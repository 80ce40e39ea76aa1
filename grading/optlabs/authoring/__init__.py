"""Everything that a lab's problems, checks and hints import. See docs/writing-a-lab.md."""

from optlabs.authoring.hints.formula import formula_hints, is_near
from optlabs.authoring.hints.result import (
    calls_nothing,
    method_hint,
    only_x,
    result_hints,
    returns_value,
    swapped_pair,
)
from optlabs.authoring.hints.stopping import stop_hints
from optlabs.authoring.methods.bracketing import BRACKETS, Bracketing
from optlabs.authoring.methods.iteration import PATH, Iteration, needing, unsolvable
from optlabs.authoring.points import (
    ULP,
    assert_inside,
    first,
    norm,
    once_per_path,
    once_per_run,
    spell,
    values,
    was_called,
)
from optlabs.authoring.problems.numbers import decimals, magnitudes, rounded
from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.problems import Computed, Formula, Problem
from optlabs.core.model.runs import Broken, NoAnswer, Run, assert_budget, assert_refuses
from optlabs.core.model.shapes import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    NUMBER_OR_INFINITY,
    list_of,
    matrix,
    one_of,
    traced,
    tuple_of,
    vector,
)
from optlabs.core.model.tasks import Cases, Check, Hint, Task, hint
from optlabs.core.model.transcripts import Outcome
from optlabs.core.translation import tr, translatable, trn

__all__ = [
    "BOOLEAN",
    "BRACKETS",
    "INTEGER",
    "NUMBER",
    "NUMBER_OR_INFINITY",
    "PATH",
    "ULP",
    "Aspect",
    "Band",
    "Bracketing",
    "Broken",
    "Cases",
    "Check",
    "Computed",
    "Formula",
    "Hint",
    "Iteration",
    "NoAnswer",
    "Outcome",
    "Problem",
    "Run",
    "Task",
    "assert_budget",
    "assert_inside",
    "assert_refuses",
    "calls_nothing",
    "decimals",
    "first",
    "formula_hints",
    "hint",
    "is_near",
    "list_of",
    "magnitudes",
    "matrix",
    "method_hint",
    "needing",
    "norm",
    "once_per_path",
    "once_per_run",
    "one_of",
    "only_x",
    "result_hints",
    "returns_value",
    "rounded",
    "spell",
    "stop_hints",
    "swapped_pair",
    "tr",
    "traced",
    "translatable",
    "trn",
    "tuple_of",
    "unsolvable",
    "values",
    "vector",
    "was_called",
]
