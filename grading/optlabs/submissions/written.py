"""Finding the written answer, in code and in the prose under the question."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from optlabs.core.stubs import CODE_PLACEHOLDER
from optlabs.core.translation import in_every_language, tr, translatable

QUESTION_ID = "written_question"
QUESTION_HEADING = "## Written question"
PLACEHOLDER = translatable("YOUR ANSWER HERE")
PROMPT_END = "<!-- optlabs: end of the question -->"  # the same in every language

_OLDER_PROMPT_END = re.compile(r"Your instructor marks it, out of [\d.]+")
_ASSIGNMENT = re.compile(r"(?:^|;)[ \t]*ANSWER[ \t]*(?::[^=\n]{1,40}|\+)?=(?!=)", re.MULTILINE)
# Not Python's own tokenizer, so that an answer is found whatever else is wrong with the file.
_TOKEN = re.compile(
    r'''(?P<triple>"""|\'\'\')(?P<long>(?:\\.|.)*?)(?:(?P=triple)|\Z)'''
    r"""|(?P<single>["'])(?P<short>(?:\\.|[^\n])*?)(?:(?P=single)|(?=\n)|\Z)"""
    r"|#[^\n]*|\\\n|.",
    re.DOTALL,
)
_CELL_MARKER = re.compile(r"# (In\[.*\]:$|%%|\+ \[markdown\]|[-+]$)")


@cache
def _placeholders() -> re.Pattern[str]:
    both = in_every_language(lambda: (tr(PLACEHOLDER), tr(CODE_PLACEHOLDER)))
    return re.compile("|".join(re.escape(text) for pair in both for text in pair))


def without_placeholder(text: str) -> str:
    """The text less the words that mark an empty answer or a stub, in any language."""
    return _placeholders().sub("", text)


def joined(parts: Iterable[str]) -> str:
    """One answer from all the places where some of it was written."""
    texts = (without_placeholder(part).strip() for part in parts)
    return "\n\n".join(dict.fromkeys(filter(None, texts)))


def assigned(code: str) -> Iterator[str]:
    """The text of each assignment to ANSWER, with backslashes as typed: they are often TeX."""
    end = 0
    while assignment := _ASSIGNMENT.search(code, end):
        end, depth, strings = assignment.end(), 0, []
        for token in _TOKEN.finditer(code, end):
            if token[0] == "\n" and depth <= 0:
                break
            end = token.end()
            depth += (token[0] in ("(", "[", "{")) - (token[0] in (")", "]", "}"))
            if token["triple"] or token["single"]:
                strings.append((token["long"] or token["short"] or "").strip())
        if strings:
            yield " ".join(text for text in strings if text not in ("", r"\n"))
        elif code[assignment.end() : end].strip() not in ("", "None", "..."):
            yield code[assignment.start() : end]  # computed: the marker will see the code


def comments_and_strings(code: str) -> Iterator[str]:
    tokens = _TOKEN.finditer(code)
    return (token[0] for token in tokens if token[0][0] in "#\"'")


def is_prompt(text: str) -> bool:
    """Whether a notebook's text cell is the one that asks the question."""
    return text.startswith(QUESTION_HEADING) or PROMPT_END in text


def _prompt_end(text: str) -> re.Match[str] | None:
    return re.search(PROMPT_END, text) or _OLDER_PROMPT_END.search(text)


def under_prompt(text: str) -> str:
    """What follows the last line of the notebook's question."""
    prompt = _prompt_end(text)
    return text[prompt.end() :] if prompt else ""


def exported(script: str) -> str:
    """The answer in a script made from the notebook, whose prose is now comments or a string."""
    prompt = _prompt_end(script)
    if not prompt:
        return ""
    text = script[prompt.end() :]
    line_start = script.rfind("\n", 0, prompt.start()) + 1
    if not script.startswith("#", line_start):  # Colab makes a string of a text cell
        return text.partition('"""')[0]
    first, _, rest = text.partition("\n")
    if code := re.search(r"^[ \t]*[^#\s]", rest, re.MULTILINE):
        rest = rest[: code.start()].rpartition("\n\n")[0]  # comments that touch code belong to it
    lines = (line for line in rest.split("\n") if not _CELL_MARKER.match(line))
    return "\n".join([first, *(line[1:].removeprefix(" ") for line in lines)])
