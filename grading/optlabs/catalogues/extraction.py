"""Finding the English messages of the package and of a lab."""

import ast
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages import Catalog
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from optlabs.core.errors import UsageError
from optlabs.core.labs import ANSWER_CONTEXT, Lab
from optlabs.core.model.tasks import first_paragraph
from optlabs.core.stubs import CODE_PLACEHOLDER, reworded, strip_solutions
from optlabs.core.translation import ENGLISH, LOCALE, Deferred, using_language
from optlabs.reports.pages.lab_report import experiment_title

MessageId = str | tuple[str, str]  # the singular and the plural, if there are both
_MARKERS = {"tr": 1, "translatable": 1, "trn": 2}  # how many of the arguments are messages
_HINT_DECORATORS = ("hint", "method_hint")


def _called(node: ast.AST) -> str:
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""


def _message_id(texts: Iterable[str]) -> MessageId:
    singular, *plural = texts
    return (singular, plural[0]) if plural else singular


def in_python(source: str, label: str) -> Iterator[MessageId]:
    """The literals that are passed to `tr` and its like, and the docstrings of hints."""
    nodes = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Call | ast.FunctionDef)]
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(node, ast.FunctionDef):
            if any(_called(decorator) in _HINT_DECORATORS for decorator in node.decorator_list):
                yield first_paragraph(ast.get_docstring(node) or "")
        elif texts := node.args[: _MARKERS.get(_called(node), 0)]:
            if all(isinstance(text, ast.Constant) for text in texts):
                yield _message_id(map(ast.literal_eval, texts))
            elif any(isinstance(t, ast.JoinedStr | ast.BinOp | ast.IfExp) for t in texts):
                raise UsageError(
                    f"{label}, line {node.lineno}: this message is computed, so it cannot be "
                    "translated. Write it as one literal with named fields."
                )


def _in_template(source: str) -> Iterator[MessageId]:
    for _, name, texts in extract_from_ast(Environment().parse(source), tuple(_MARKERS)):
        literals = [texts] if isinstance(texts, str) else [*filter(None, texts or ())]
        if literals:
            yield _message_id(literals[: _MARKERS[name]])


def _docstrings(lab: Lab, of_package: bool) -> Iterator[str]:
    """The lab's promises and hints that are docstrings, in the package or else in the lab."""
    for task in lab.all_tasks.values():
        for text in (*(c.promise for c in task.checks), *(hint.text for hint in task.hints)):
            module = text.docstring_in if isinstance(text, Deferred) else ""
            if module and module.startswith("optlabs.") == of_package:
                yield str(text)


def _add(template: Catalog, place: str, messages: Iterable[MessageId]) -> None:
    for message in filter(None, messages):
        template.add(message, locations=[(place, 0)])


def package_messages(labs: Iterable[Lab]) -> Catalog:
    """`labs` show which of the package's docstrings are promises."""
    template, home = Catalog(), Path(str(LOCALE)).parent
    for path in sorted(home.rglob("*")):
        place = path.relative_to(home).as_posix()
        if path.suffix == ".py" and not place.startswith("content/"):
            _add(template, place, in_python(path.read_text("utf-8"), place))
        elif path.suffix == ".html":
            _add(template, place, _in_template(path.read_text("utf-8")))
    with using_language(ENGLISH):
        promised = {text for lab in labs for text in _docstrings(lab, of_package=True)}
    _add(template, "authoring", sorted(text for text in promised if text not in template))
    return template


def lab_messages(lab: Lab) -> Catalog:
    template, in_stub = Catalog(), []

    def note(text: str) -> str:
        in_stub.append(text)
        return text

    with using_language(ENGLISH):
        _add(template, "lab.toml", [lab.title, lab.question])
        if lab.answer:
            template.add(lab.answer, locations=[("lab.toml", 0)], context=ANSWER_CONTEXT)
        reworded(strip_solutions(lab.solution(), lab.name), note)
        _add(template, "stub", (text for text in in_stub if text != CODE_PLACEHOLDER))
        _add(template, "handout.md", (task.section for task in lab.all_tasks.values()))
        folders = (folder for folder in lab.folders if folder.is_dir())
        for name in sorted(path.name for folder in folders for path in folder.iterdir()):
            if name.endswith(".py"):
                _add(template, name, in_python(lab.text(name), f"{name} of the lab {lab.name}"))
        promised = _docstrings(lab, of_package=False)
        _add(template, "checks.py", (text for text in promised if text not in template))
        if lab.file("report.py"):
            _add(template, "report.py", map(experiment_title, lab.module("report").EXPERIMENTS))
    return template
