"""Synthetic submissions, made of the reference and its known mistakes."""

import copy
import json
from collections.abc import Iterable
from typing import Any

from optlabs.audit.subjects import Mistake
from optlabs.core.labs import Lab
from optlabs.core.stubs import BEGIN, END, Reference, top_level
from optlabs.core.translation import tr, translatable
from optlabs.submissions.documents import grade_id
from optlabs.submissions.written import QUESTION_ID

SAMPLE_ANSWER = translatable("This is a synthetic answer, to be marked in formgrader.")


def solved_functions(lab: Lab, mistakes: Iterable[Mistake] = ()) -> dict[str, str]:
    reference = Reference(lab.translated_solution(), lab.name)
    texts = {function: reference.standalone(function) for function in lab.points}
    texts.update({mistake.function: mistake.text(lab) for mistake in mistakes})
    return {
        function: "\n".join(line for line in text.split("\n") if line.strip() not in (BEGIN, END))
        for function, text in texts.items()
    }


def as_script(lab: Lab, functions: dict[str, str]) -> str:
    """The student's template with these functions filled in."""
    source = lab.template()
    stubs = top_level(source)
    for function, text in functions.items():
        source = source.replace(stubs[function], text)
    answer = tr(SAMPLE_ANSWER) if functions else ""
    return source.replace('ANSWER = r"""\n', f'ANSWER = r"""\n{answer}')


def as_notebook(released: dict[str, Any], functions: dict[str, str]) -> str:
    """The released notebook with these functions filled in."""
    notebook = copy.deepcopy(released)
    answers = {**functions, QUESTION_ID: tr(SAMPLE_ANSWER)} if functions else {}
    for cell in notebook["cells"]:
        cell["source"] = answers.get(grade_id(cell), cell["source"])
    return json.dumps(notebook, indent=1)
