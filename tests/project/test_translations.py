"""The catalogues and the translated handouts say what the English says today."""

import re
from collections import Counter
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from optlabs.catalogues.extraction import in_python, lab_messages, package_messages
from optlabs.catalogues.files import compiled, forms, is_translated, read_po
from optlabs.core.errors import UsageError
from optlabs.core.stubs import reworded, strip_solutions
from optlabs.core.translation import LOCALE, languages, tr, using_language
from optlabs.reports.handout_tables import with_current_tables
from optlabs.reports.pages.handout import handout_page, headings
from tests.project.support import LABS

TRANSLATIONS = languages()[1:]
FOLDERS = {"optlabs": Path(str(LOCALE))} | {
    name: Path(str(lab.folders[0]), "locale") for name, lab in LABS.items()
}
CATALOGUES = [
    (name, p.stem) for name, folder in FOLDERS.items() for p in sorted(folder.glob("*.po"))
]
each_catalogue = pytest.mark.parametrize(("name", "language"), CATALOGUES)
each_lab = pytest.mark.parametrize(("name", "language"), [c for c in CATALOGUES if c[0] in LABS])
FORMULA = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.DOTALL)


@cache
def catalogue(name, language):
    return read_po(FOLDERS[name] / f"{language}.po")


def messages(name, language):
    return [message for message in catalogue(name, language) if message.id]


def test_every_lab_is_in_every_language():
    assert "ru" in TRANSLATIONS
    assert {(name, language) for name in FOLDERS for language in TRANSLATIONS} == set(CATALOGUES)


@each_catalogue
def test_the_catalogue_has_just_the_messages_of_the_source(name, language):
    source = lab_messages(LABS[name]) if name in LABS else package_messages(LABS.values())
    wanted = {(message.context, *forms(message.id)) for message in source if message.id}
    found = {(message.context, *forms(message.id)) for message in messages(name, language)}
    assert found == wanted, f"run python -m optlabs.regenerate {name} --no-figures"
    assert not catalogue(name, language).obsolete


@each_catalogue
def test_every_message_is_translated_and_compiled(name, language):
    assert [each.id for each in messages(name, language) if not is_translated(each)] == []
    is_current = (FOLDERS[name] / f"{language}.mo").read_bytes() == compiled(
        messages(name, language), language
    )
    assert is_current, f"run python -m optlabs.regenerate {name} --no-figures"


def placeholders(text):
    try:
        return {field[1:] for field in Formatter().parse(text) if field[1] is not None}
    except ValueError:  # a lone brace, in a message that is never formatted
        return None


@each_catalogue
def test_a_translation_has_the_same_placeholders(name, language):
    for message in filter(is_translated, messages(name, language)):
        for text in forms(message.string):
            assert placeholders(text) == placeholders(forms(message.id)[-1]), text


@pytest.mark.parametrize(
    "call", ['tr(f"At {x}.")', 'trn("A.", "B" + s, 2)', 'tr("A" if x else "B")']
)
def test_a_computed_message_is_refused(call):
    with pytest.raises(UsageError, match="line 2: this message is computed"):
        list(in_python(f'tr("Fine.")\n{call}', "hints.py"))


def skeleton(text):
    """All of a handout but its words, by section."""
    lines, found = text.split("\n"), headings(text)
    starts = [line for line, _, _ in found]
    for (start, tag, _), end in zip(found, [*starts[1:], None]):
        section = "\n".join(lines[start:end])
        formulas = (re.sub(r"\\text\{[^}]*\}|\s", "", each) for each in FORMULA.findall(section))
        rows = re.findall(r"^ *\|.*", FORMULA.sub("", section), re.MULTILINE)
        yield {
            "level": tag,
            "formulas": Counter(formulas),
            "tables": [re.findall(r"[−-]?\d+(?:\.\d+)?", row) for row in rows],
            "marks": re.findall(r"<!--.*?-->|<details>", section),
            "images and links": sorted(re.findall(r"\]\(([^)\s]+)\)", FORMULA.sub("", section))),
            "items": len(re.findall(r"^ *(?:-|\d+\.) ", section, re.MULTILINE)),
        }


def handouts(name, language):
    return LABS[name].text("handout.md"), LABS[name].text(f"handout.{language}.md")


@each_lab
def test_the_handout_differs_only_in_its_words(name, language):
    english, translated = handouts(name, language)
    assert len(headings(translated)) == len(headings(english))
    for heading, ours, theirs in zip(headings(english), skeleton(translated), skeleton(english)):
        assert ours == theirs, heading
    with using_language(language):
        assert with_current_tables(LABS[name]) == translated, f"regenerate {name}"


@pytest.mark.parametrize(
    "edit",
    [
        ("2L}", "L}"),
        ("12.056", "12.065"),
        ("exercise: find", "exercise: seek"),
        ("signs.png", "a.png"),
    ],
)
def test_a_changed_handout_is_noticed(edit):
    text = LABS["multimodal"].text("handout.md")
    assert list(skeleton(text.replace(*edit))) != list(skeleton(text))


@each_lab
def test_sections_keep_their_ids_and_are_named_by_their_headings(name, language):
    lab = LABS[name]
    english, translated = ([h for _, _, h in headings(text)] for text in handouts(name, language))
    ids = re.compile(r'<h\d id="([^"]*)"|href="#([^"]*)"')
    wanted = ids.findall(handout_page(lab))
    with using_language(language):
        assert ids.findall(handout_page(lab)) == wanted
        for task in lab.tasks:
            assert tr(task.section) == translated[english.index(task.section)]


def texts_and_examples(lab):
    checks = [check for task in lab.tasks for check in task.checks]
    hints = [hint for task in lab.tasks for hint in task.hints]
    texts = [tr(check.promise) for check in checks] + [tr(hint.text) for hint in hints]
    names = [each.name for each in (*checks, *hints)]
    case_sets = {cases.name: cases for check in checks for cases in check.cases}
    return texts, names, {name: [p.to_plain() for p in c.examples] for name, c in case_sets.items()}


@each_lab
def test_promises_and_hints_are_translated_but_no_name_or_problem_is(name, language):
    english, *kept = texts_and_examples(LABS[name])
    with using_language(language):
        translated, *found = texts_and_examples(LABS[name])
    assert set(translated) & set(english) == set()
    assert [text for text in translated if re.search(r"\b(the|each)\b", text, re.IGNORECASE)] == []
    assert repr(found) == repr(kept)


@each_lab
def test_the_stub_differs_only_in_its_words(name, language):
    lab = LABS[name]
    english = strip_solutions(lab.solution(), name)
    with using_language(language):
        translated = strip_solutions(lab.translated_solution(), name)
    assert translated != english
    assert reworded(translated, lambda _: "words") == reworded(english, lambda _: "words")
