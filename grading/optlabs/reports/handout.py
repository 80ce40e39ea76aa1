"""A lab's handout as one page that shows its formulas and figures offline."""

import base64
import re

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.reports.formulas import mathml
from optlabs.reports.pages import render
from optlabs.submissions.documents import QUESTION_HEADING

EXERCISE = re.compile(r"^<!-- exercise: (\w+) -->$", re.MULTILINE)
IMAGE = re.compile(r"(?<=\]\()images/([\w.-]+\.png)(?=\))")


def image_base64(lab: Lab, name: str) -> str:
    folder = lab.file("images")
    if folder is None or not (folder / name).is_file():
        raise UsageError(f"The handout of {lab.name} shows images/{name}, which is missing.")
    return base64.b64encode((folder / name).read_bytes()).decode()


def exercise_line(lab: Lab, function: str) -> str:
    if function not in lab.points:
        return f"*`{function}` is not set in this course.*"
    return f"**Write `{function}`** ({lab.points[function]:g} points)."


def question_markdown(lab: Lab) -> str:
    return f"{QUESTION_HEADING}\n\n{lab.about['question'].strip()}"


def handout_markdown(lab: Lab) -> str:
    """The handout for those who work in a file, with this course's points and question."""
    text = EXERCISE.sub(lambda match: exercise_line(lab, match[1]), lab.text("handout.md"))
    where = f"Answer in `ANSWER` at the end of `{lab.name}.py`"
    marks = f"Your instructor marks it, for up to {lab.about['question_points']:g} more points."
    return f"{text.rstrip()}\n\n{question_markdown(lab)}\n\n{where}. {marks}\n"


def handout_page(lab: Lab) -> str:
    markdown = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=mathml)
    text = IMAGE.sub(
        lambda match: f"data:image/png;base64,{image_base64(lab, match[1])}", handout_markdown(lab)
    )
    return render("handout.html", lab=lab, body=Markup(markdown.render(text)))
