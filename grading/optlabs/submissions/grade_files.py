"""From a submission's files to its result."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from optlabs.core.labs import Lab
from optlabs.core.model.results import Result, Status
from optlabs.core.running.program import Program, defined_functions
from optlabs.core.running.rebinding import NEW_MEANING
from optlabs.core.scoring.case_set import CaseSet
from optlabs.sandbox.grade_program import grade_program, unreadable
from optlabs.submissions import written
from optlabs.submissions.conclusions import conclusions_text
from optlabs.submissions.files import Files, Unreadable
from optlabs.submissions.finding import Submission, find_submission

_MISSING_MODULE = re.compile(r"No module named '(\w+)[\w.]*'")
_MISSING_FILE = re.compile(r"%run (.+?) was not run")
_OTHER_VERSION = re.compile(
    r"cannot import name '\w+' from '[\w.]+'|module '[\w.]+' has no attribute '\w+'"
)
_SYNTAX = re.compile(r"Syntax error in .*?, line \d+")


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
    result = _with_causes(replace(result, notes=submission.notes + result.notes))
    doubt = _answer_doubt(lab, submission, result)
    prose = submission.document.written_answer, conclusions_text(files.contents, lab.name)
    document = replace(submission.document, written_answer=written.joined(prose))
    return result, replace(submission, document=document, answer_doubt=doubt)


def _as_in_jupyter(result: Result, program: Program, grade: Callable[[Program], Result]) -> Result:
    """Give each function its better score: with all the cells, or without those that spoil it.

    Jupyter checks a function before the cells under it have run, so they cannot harm it there.
    """
    changes = tuple(note for note in result.notes if NEW_MEANING in note)
    blocks, parts = program.blocks, result.by_function()
    spoiling = [
        index
        for index, block in enumerate(blocks)
        if block.is_cell and any(note.startswith(f"{block.label}, line") for note in changes)
    ]
    home = {name: k for k, block in enumerate(blocks) for name in defined_functions(block.source)}
    shortened: dict[int, Result] = {}
    notes, attention = list(result.notes), list(result.attention)
    for function, part in parts.items():
        cut = next((index for index in spoiling if index > home.get(function, len(blocks))), None)
        if cut is None or part.passed:
            continue
        if cut not in shortened:
            shortened[cut] = grade(replace(program, blocks=blocks[:cut]))
        if (earlier := shortened[cut].by_function()[function]).score > part.score:
            parts[function] = earlier
            attention += [line for line in shortened[cut].attention if line not in attention]
            notes.append(f"{function} was graded as it works before {blocks[cut].label} is run.")
    checks = tuple(check for part in parts.values() for check in part.checks)
    return replace(result, checks=checks, notes=tuple(notes), attention=tuple(attention))


def _with_causes(result: Result) -> Result:
    """Name what may have cost points here and not on the student's own computer."""
    if result.passed or result.unreadable:
        return result
    # A skipped import explains code that did not run, but not code that ran and was wrong.
    did_not_run = any(c.status in (Status.ERROR, Status.NOT_ATTEMPTED) for c in result.checks)
    failures = [check.happened for check in result.checks if check.status is not Status.PASSED]
    lost_cells = [note for note in result.notes if note.startswith("Skipped a cell that defines")]
    text = "\n".join([*failures, *(result.notes if did_not_run else ())])
    modules = list(dict.fromkeys(_MISSING_MODULE.findall(text)))
    causes = [
        *(f"the module {name}, which is neither installed nor handed in" for name in modules),
        *(f"{name}, which was not handed in" for name in _MISSING_FILE.findall(text)),
        *(f"another version of Python or a package ({e})" for e in _OTHER_VERSION.findall(text)),
    ]
    attention = [f"Points may be lost for want of {cause}." for cause in causes]
    attention += [
        f"{error} may have cost points. It can be the syntax of a newer Python."
        for error in _SYNTAX.findall("\n".join([*failures, *lost_cells]))
    ]
    notes = [
        f"The module {name} is missing here. If it is yours, hand in {name}.py too, or copy what "
        "you need from it. Of packages, count only on NumPy."
        for name in modules
    ]
    return replace(
        result,
        notes=(*notes, *result.notes),
        attention=(*result.attention, *list(dict.fromkeys(attention))[:5]),
    )


def _answer_doubt(lab: Lab, submission: Submission, result: Result) -> str:
    """Why a written answer that was not found must not simply score 0."""
    if submission.document.written_answer or not lab.about["question_points"]:
        return ""
    if submission.other_files:
        return f"No written answer was found. It may be in {', '.join(submission.other_files[:5])}."
    parts = result.by_function().values()
    attempted = sum(part.checks[0].status is not Status.NOT_ATTEMPTED for part in parts)
    if 2 * attempted >= len(parts):
        return "No written answer was found, though the code is written."
    return ""
