"""A lab's handout as one page that shows its formulas and figures offline."""

import base64
import re
from collections.abc import Callable

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.reports.pages.anchors import anchor, section_link
from optlabs.reports.pages.formulas import font_base64, mathml
from optlabs.reports.pages.templating import render
from optlabs.submissions.documents import QUESTION_HEADING

EXERCISE = re.compile(r"^<!-- exercise: (\w+) -->$", re.MULTILINE)
IMAGE = re.compile(r"(?<=\]\()images/([\w.-]+\.png)(?=\))")
# Punctuation goes inside the formula's box, or a line could begin with it.
_STOP_AFTER_FORMULA = re.compile(r"(?<=</math>)(</span></span>)([.,;:?)]+)")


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


def with_contents(text: str, link: Callable[[str], str] = section_link) -> str:
    """The handout's text, with a list of links to its sections above the first of them."""
    tokens = MarkdownIt("commonmark").parse(text)
    headings = [
        (opening.map[0], inline.content)
        for opening, inline in zip(tokens, tokens[1:])
        if opening.type == "heading_open" and opening.tag == "h2" and opening.map
    ]
    if not headings:
        return text
    entries = [f"- [{heading}]({link(heading)})" for _, heading in headings]
    lines, first = text.split("\n"), headings[0][0]
    return "\n".join([*lines[:first], "", "**Contents**", "", *entries, "", *lines[first:]])


def handout_markdown(lab: Lab) -> str:
    """The handout for those who work in a file, with this course's points and question."""
    text = EXERCISE.sub(lambda match: exercise_line(lab, match[1]), lab.text("handout.md"))
    where = f"Answer in `ANSWER` at the end of `{lab.name}.py`"
    marks = f"Your instructor marks it, for up to {lab.about['question_points']:g} more points."
    return with_contents(f"{text.rstrip()}\n\n{question_markdown(lab)}\n\n{where}. {marks}\n")


def handout_page(lab: Lab) -> str:
    markdown = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=mathml)
    markdown.use(anchors_plugin, max_level=6, slug_func=anchor)
    text = IMAGE.sub(
        lambda match: f"data:image/png;base64,{image_base64(lab, match[1])}", handout_markdown(lab)
    )
    body = Markup(_STOP_AFTER_FORMULA.sub(r"\2\1", markdown.render(text)))
    return render("handout.html", lab=lab, body=body, font=font_base64() if "<math" in body else "")
