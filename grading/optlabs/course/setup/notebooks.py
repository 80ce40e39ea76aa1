"""A lab's notebooks, as plain dicts: the instructor's source, and a student's graded copy."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.results import Result
from optlabs.core.stubs import Reference, preamble
from optlabs.core.translation import tr, translatable
from optlabs.course.setup.setup_cell import SETUP_METADATA, setup_cell
from optlabs.reports.pages import handout
from optlabs.submissions.documents import grade_id
from optlabs.submissions.written import PROMPT_END, QUESTION_ID

Cell = dict[str, Any]
Notebook = dict[str, Any]
TEST_PREFIX = "test_"
PROMPT_ID = "question"
_SECTION_LINK = re.compile(r"\[([^][]+)\]\(#[^)]*\)")

_HOW_TO = translatable(
    "**How to work.** This notebook needs no other file. Use Colab, JupyterLab or VS Code: it "
    "does not run in JupyterLite. Run the next two cells first. Then write each function and run "
    "the cell under it, which checks it and shows your points. Your instructor runs the same "
    "checks on other random problems. To watch a function work step by step, pass it and its "
    "arguments to `show`. The last cells give your lab report and your score. To go to a section, "
    "open the table of contents (the outline) of your editor."
)
_REPORT = translatable(
    'The lab report: experiments on your code. If your instructor asks, add variant="your id".'
)
_TOTAL = translatable("Save the notebook, then run this cell for your score and what to hand in.")


def _cell(kind: str, name: str, source: str, **nbgrader: Any) -> Cell:
    cell: Cell = {"cell_type": kind, "id": name[:64], "metadata": {}, "source": source}
    if nbgrader:
        plain = {"grade": False, "solution": False, "locked": False, "task": False}
        cell["metadata"]["nbgrader"] = {**plain, "grade_id": name, "schema_version": 3, **nbgrader}
    if kind == "code":
        cell.update(execution_count=None, outputs=[])
    return cell


def _prose(lab: Lab, name: str, text: str) -> Cell:
    """Links to sections become plain text: no form of them works in both Colab and Jupyter."""
    text = _SECTION_LINK.sub(r"\1", text.strip())
    return _cell("markdown", name, handout.with_images(lab, text))


def _closing(comment: str, command: str, lab: Lab) -> str:
    return f'# {tr(comment)}\noptlabs.notebook.{command}("{lab.name}", globals())'


def source_notebook(lab: Lab) -> Notebook:
    """The handout, with a solution cell and a test cell at each exercise, and the question.

    Its first code cell is yet to be given the checks, by `with_checks`.
    """
    opening, *rest = handout.EXERCISE.split(handout.handout_text(lab))
    exercises, texts_after = rest[::2], rest[1::2]
    for function in lab.points:
        if exercises.count(function) != 1:
            marker = f"<!-- exercise: {function} -->"
            raise UsageError(
                f"{lab.handout_name} of the lab {lab.name} needs the line {marker} just once."
            )
    title, heading, first_section = opening.partition("\n## ")
    cells = [
        _prose(lab, "title", f"{title.strip()}\n\n{tr(_HOW_TO)}"),
        {**_cell("code", "set-up", setup_cell()), "metadata": copy.deepcopy(SETUP_METADATA)},
        _cell("code", "given", preamble(lab.stub(), lab.functions)),
    ]
    reference, text = Reference(lab.translated_solution(), lab.name), heading + first_section
    for function, following in zip(exercises, texts_after):
        text += handout.exercise_line(lab, function)
        if function in lab.points:
            points = lab.points[function]
            test = (
                f'optlabs.notebook.check("{lab.name}", "{function}", globals(), points={points!r})'
            )
            cells += [
                _prose(lab, f"about_{function}", text),
                _cell("code", function, reference.standalone(function), solution=True),
                _cell("code", TEST_PREFIX + function, test, grade=True, locked=True, points=points),
            ]
            text = ""
        text += following
    if text.strip():
        cells.append(_prose(lab, "closing", text))
    marks, answer = lab.about["question_points"], lab.answer
    marked = tr("Your instructor marks it, out of {points:g}.", points=marks)
    prompt = f"{handout.question_markdown(lab)}\n\n{marked}\n\n{PROMPT_END}"
    cells += [
        _cell("markdown", PROMPT_ID, prompt, locked=True),
        _cell("markdown", QUESTION_ID, answer, grade=True, solution=True, points=marks),
    ]
    # Only code may follow: text cells below the question count as part of the answer.
    if lab.file("report.py"):
        cells.append(_cell("code", "lab-report", _closing(_REPORT, "report", lab)))
    cells.append(_cell("code", "total-score", _closing(_TOTAL, "total", lab)))
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}


def answered_notebook(released: Notebook, answers: Mapping[str, str], other_code: str) -> Notebook:
    """The released notebook's graded cells with a student's answers in them, and nothing else.

    Whatever the student did to cells and metadata is thereby left behind.
    """
    cells = [copy.deepcopy(cell) for cell in released["cells"] if grade_id(cell)]
    for cell in cells:
        if answer := answers.get(grade_id(cell)):
            cell["source"] = answer if cell["cell_type"] == "code" else _inert(answer)
    if other_code:
        cells.insert(0, _cell("code", "other_code", other_code))
    return {**released, "cells": cells}


def _inert(markdown: str) -> str:
    """Break up tags and links with a space, so that formgrader shows them as text."""
    return re.sub(r"<(?=[A-Za-z/!?])|\](?=[(:])", r"\g<0> ", markdown)


def add_scores(notebook: Notebook, result: Result, views: Mapping[str, str]) -> None:
    """Give every test cell its score as a value: nbgrader takes no value for full marks."""
    parts = result.by_function()
    for cell in notebook["cells"]:
        about = cell["metadata"].get("nbgrader", {})
        if about.get("grade") and not about["solution"]:
            function = about["grade_id"].removeprefix(TEST_PREFIX)
            score = min(parts[function].score, float(about["points"]))
            data = {"text/plain": repr(score), "text/html": views[function]}
            value = {"data": data, "metadata": {}, "execution_count": None}
            cell["outputs"] = [{"output_type": "execute_result", **value}]
