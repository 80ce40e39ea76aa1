"""From a submission's files to its result."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from optlabs.core.labs import Lab
from optlabs.core.model.results import Result, Status
from optlabs.core.model.transcripts import printable
from optlabs.core.running.magics import run_files
from optlabs.core.running.program import Program, defined_functions, syntax_error
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.translation import tr
from optlabs.sandbox.grade_program import grade_program, unreadable
from optlabs.submissions.files import Files, Unreadable
from optlabs.submissions.finding import Submission, find_submission

# Python's own words, which are the same in every language.
_MISSING_MODULE = re.compile(r"No module named '(\w+)[\w.]*'")
_OTHER_VERSION = re.compile(
    r"cannot import name '\w+' from '[\w.]+'|module '[\w.]+' has no attribute '\w+'"
)


def grade_files(
    lab: Lab,
    files: Files,
    case_set: CaseSet,
    lab_names: Collection[str],
    hidden: Sequence[str] = (),
) -> tuple[Result, Submission | None]:
    """The result, and the answers that it is based on if any could be read."""
    try:
        submission = find_submission(files, lab, lab_names)
    except Unreadable as error:
        return unreadable(lab, str(error)), None
    grade = partial(grade_program, lab, case_set=case_set, hidden=hidden)
    result = _as_in_jupyter(grade(submission.program), submission.program, grade)
    result = replace(result, notes=submission.notes + result.notes)
    return _with_causes(result, submission.program), submission


def _as_in_jupyter(result: Result, program: Program, grade: Callable[..., Result]) -> Result:
    """Give each function its better score: with all the cells, or without those that spoil it.

    Jupyter checks a function before the cells under it have run, so they cannot harm it there.
    """
    blocks, parts = program.blocks, result.by_function()
    spoiling = [k for k, block in enumerate(blocks) if block.label in result.redefining_cells]
    home = {name: k for k, block in enumerate(blocks) for name in defined_functions(block.source)}
    better: dict[str, Result] = {}
    notes = list(result.notes)
    for function, part in parts.items():
        cut = next((index for index in spoiling if index > home.get(function, len(blocks))), None)
        if cut is None or part.passed:
            continue
        earlier = grade(replace(program, blocks=blocks[:cut]), functions=[function])
        if earlier.score > part.score:
            better[function] = earlier
            notes.append(
                tr(
                    "{function} was graded as it works before {cell} is run.",
                    function=function,
                    cell=blocks[cut].label,
                )
            )
    if not better:
        return result
    # The instructor is told only of the runs that count.
    counted = [grade(program, functions=parts.keys() - better.keys()), *better.values()]
    attention = tuple(dict.fromkeys(line for each in counted for line in each.attention))
    checks = tuple(check for part in (parts | better).values() for check in part.checks)
    return replace(result, checks=checks, notes=tuple(notes), attention=attention)


def _with_causes(result: Result, program: Program) -> Result:
    """Name what may have cost points here and not on the student's own computer."""
    if result.passed or result.unreadable:
        return result
    # A skipped import explains code that did not run, but not code that ran and was wrong.
    did_not_run = any(c.status in (Status.ERROR, Status.NOT_ATTEMPTED) for c in result.checks)
    failures = [check.happened for check in result.checks if check.status is not Status.PASSED]
    text = "\n".join([*failures, *(result.notes if did_not_run else ())])
    modules = list(dict.fromkeys(_MISSING_MODULE.findall(text)))
    files = [name for block in program.blocks for name in run_files(block.source) if did_not_run]
    causes = [
        *(f"the module {name}, which is neither installed nor handed in" for name in modules),
        *(f"{name}, which was not handed in" for name in files),
        *(f"another version of Python or a package ({e})" for e in _OTHER_VERSION.findall(text)),
    ]
    attention = [f"Points may be lost because the code needs {cause}." for cause in causes]
    has_crashed = any(check.status is Status.ERROR for check in result.checks)
    for block in program.blocks:
        if (has_crashed or defined_functions(block.source)) and (error := syntax_error(block)):
            attention.append(
                f"Syntax error in {block.label}, line {error.lineno} may have cost points. "
                "It can be the syntax of a newer Python."
            )
    notes = [
        tr(
            "The module {name} is missing here. If it is yours, hand in {name}.py too, or copy "
            "what you need from it. Of packages, count only on NumPy.",
            name=name,
        )
        for name in modules
    ]
    return replace(
        result,
        notes=(*notes, *result.notes),
        attention=(*result.attention, *map(printable, list(dict.fromkeys(attention))[:5])),
    )
