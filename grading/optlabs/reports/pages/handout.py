"""A lab's handout as one page that shows its formulas and figures offline."""

import base64
import re
from urllib.parse import quote, unquote

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.translation import ENGLISH, tr, trn, using_language
from optlabs.reports.pages.anchors import anchor, section_link
from optlabs.reports.pages.formulas import font_base64, mathml
from optlabs.reports.pages.templating import render

EXERCISE = re.compile(r"^<!-- exercise: (\w+) -->$", re.MULTILINE)
IMAGE = re.compile(r"(?<=\]\()images/([\w.-]+\.png)(?=\))")
_LINK = re.compile(r"(?<=\]\(#)[^)\s]+")
_FOLD_EDGE = re.compile(r"(?<=</summary>)\s*|\s*(?=</details>)|(?<=</details>)\s*")
# Punctuation goes inside the formula's box, or a line could begin with it.
_STOP_AFTER_FORMULA = re.compile(r"(?<=</math>)(</span></span>)([.,;:?)]+)")


def image_base64(lab: Lab, name: str) -> str:
    if not (image := lab.images().get(name)):
        raise UsageError(f"The handout of {lab.name} shows images/{name}, which is missing.")
    return base64.b64encode(image.read_bytes()).decode()


def with_images(lab: Lab, text: str) -> str:
    """The text with its figures inside it, as data URIs. Colab shows no cell attachments."""
    return IMAGE.sub(lambda match: f"data:image/png;base64,{image_base64(lab, match[1])}", text)


def handout_text(lab: Lab) -> str:
    """The handout, with the blank lines that Markdown needs inside and after a <details> block."""
    return _FOLD_EDGE.sub("\n\n", lab.text(lab.handout_name))


def exercise_line(lab: Lab, function: str) -> str:
    if function not in lab.points:
        return tr("*`{function}` is not set in this course.*", function=function)
    return trn(
        "**Write `{function}`** ({n:g} point).",
        "**Write `{function}`** ({n:g} points).",
        lab.points[function],
        function=function,
    )


def question_markdown(lab: Lab) -> str:
    return f"## {tr('Written question')}\n\n{lab.question}"


def headings(text: str) -> list[tuple[int, str, str]]:
    """The line, the tag (such as h2) and the text of each heading."""
    tokens = MarkdownIt("commonmark").use(dollarmath_plugin).parse(text)
    return [
        (opening.map[0], opening.tag, inline.content)
        for opening, inline in zip(tokens, tokens[1:])
        if opening.type == "heading_open" and opening.map
    ]


def with_contents(text: str) -> str:
    """The handout's text, with a list of links to its sections above the first of them."""
    sections = [(line, heading) for line, tag, heading in headings(text) if tag == "h2"]
    if not sections:
        return text
    entries = [f"- [{heading}]({section_link(heading)})" for _, heading in sections]
    lines, first = text.split("\n"), sections[0][0]
    return "\n".join([*lines[:first], "", tr("**Contents**"), "", *entries, "", *lines[first:]])


def handout_markdown(lab: Lab) -> str:
    """The handout for those who work in a file, with this course's points and question."""
    text = EXERCISE.sub(lambda match: exercise_line(lab, match[1]), handout_text(lab))
    where = tr("Answer in `ANSWER` at the end of `{lab}.py`.", lab=lab.name)
    marks = trn(
        "Your instructor marks it, for up to {n:g} more point.",
        "Your instructor marks it, for up to {n:g} more points.",
        lab.about["question_points"],
    )
    return with_contents(f"{text.rstrip()}\n\n{question_markdown(lab)}\n\n{where} {marks}\n")


def _anchors(lab: Lab) -> list[str]:
    return [anchor(heading) for _, _, heading in headings(handout_markdown(lab))]


def handout_page(lab: Lab) -> str:
    """In every language, a section has the id of the English one."""
    shown = _anchors(lab)
    with using_language(ENGLISH):
        english = _anchors(lab)
    ids = dict(zip(shown, english)) if len(english) == len(shown) else {}

    def id_of(name: str) -> str:
        return ids.get(name, name)

    markdown = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=mathml)
    markdown.use(anchors_plugin, max_level=6, slug_func=lambda title: id_of(anchor(title)))
    text = _LINK.sub(lambda link: quote(id_of(unquote(link[0]))), handout_markdown(lab))
    text = with_images(lab, text)
    body = Markup(_STOP_AFTER_FORMULA.sub(r"\2\1", markdown.render(text)))
    return render("handout.html", lab=lab, body=body, font=font_base64() if "<math" in body else "")
