"""Text that a student reads goes through these functions, so that it can be translated.

A message is a whole sentence, written as one literal, with named fields in `str.format` style.
One that no catalogue translates stays as it is. See docs/translating.md.
"""

import json
import sys
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, TypeVar

from optlabs.core.errors import UsageError

Made = TypeVar("Made")

ENGLISH = "en"
KIT_MANIFEST = "checks/kit.json"
_PACKAGE: Any = files("optlabs")
LOCALE = _PACKAGE / "locale"


def languages() -> tuple[str, ...]:
    """English, and each language for which this copy of optlabs has a catalogue."""
    names = sorted(path.name for path in LOCALE.iterdir()) if LOCALE.is_dir() else []
    return (ENGLISH, *(name.removesuffix(".mo") for name in names if name.endswith(".mo")))


def kit_language(folder: Traversable) -> str | None:
    """The language of the kit in that folder, if there is a kit and its language is known here."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        language = json.loads((folder / KIT_MANIFEST).read_bytes())["language"]
        if language in languages():
            return language
    return None


_language = ContextVar("language", default=kit_language(_PACKAGE.parent) or ENGLISH)


def current_language() -> str:
    return _language.get()


def require_language(language: str) -> None:
    if language not in languages():
        choices = ", ".join(languages())
        raise UsageError(f"There is no translation into {language!r}. Choose from: {choices}.")


@contextmanager
def using_language(language: str) -> Iterator[None]:
    """Make this the current language. Threads and processes that start here do not inherit it."""
    require_language(language)
    _package_catalogue(language)  # a worker may not be able to read it later
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def read_catalogue(folder: Traversable | None, language: str) -> NullTranslations:
    """The compiled catalogue in a locale folder, or else one that translates nothing."""
    if folder is None or not (path := folder / f"{language}.mo").is_file():
        return NullTranslations()
    with path.open("rb") as file:
        try:
            return GNUTranslations(file)
        except Exception:  # gettext raises several kinds
            raise UsageError(f"{path} is damaged: compile it again from its .po file.") from None


@cache
def _package_catalogue(language: str) -> NullTranslations:
    return read_catalogue(LOCALE, language)


# By the name of the Python package that holds a lab's modules. The lab used last comes first.
_lab_catalogues: OrderedDict[str, tuple[str, NullTranslations]] = OrderedDict()


def use_lab_catalogue(package: str, catalogue: NullTranslations) -> None:
    """Have `tr` look in a lab's catalogue for the current language."""
    _lab_catalogues[package] = current_language(), catalogue
    _lab_catalogues.move_to_end(package, last=False)


def _catalogues(caller: str) -> Iterator[NullTranslations]:
    """The catalogue of the calling module's lab, then the package's, then those of other labs."""
    language = current_language()
    if language != ENGLISH:
        labs = {name: each for name, (of, each) in [*_lab_catalogues.items()] if of == language}
        if own := labs.pop(caller.partition(".")[0], None):
            yield own
        yield _package_catalogue(language)
        yield from labs.values()


def _translated(
    look_up: Callable[[NullTranslations], str], english: str, fields: dict[str, Any]
) -> str:
    caller = sys._getframe(2).f_globals.get("__name__", "")
    for catalogue in _catalogues(caller) if english else ():
        if (found := look_up(catalogue)) != english:
            # A translation with a wrong field must not stop a check.
            with suppress(LookupError, ValueError, TypeError, AttributeError):
                return found.format(**fields) if fields else found
    return english.format(**fields) if fields else english


class Deferred(str):
    """An English message that remembers its parts, to be translated when it is shown."""

    message: str
    fields: dict[str, Any]
    docstring_in: str = ""  # the module, if the message is a docstring


def tr(message: str, /, **fields: Any) -> str:
    """The message in the current language, with its fields filled in."""
    if isinstance(message, Deferred):
        kept = {k: tr(v) if isinstance(v, Deferred) else v for k, v in message.fields.items()}
        message, fields = message.message, kept | fields
    return _translated(lambda catalogue: catalogue.gettext(message), message, fields)


def trn(singular: str, plural: str, n: float, /, **fields: Any) -> str:
    """As `tr`, for a message whose form depends on the number `n`, which is also a field."""
    count = int(n) if float(n).is_integer() and n >= 0 else 2  # gettext has only whole numbers
    return _translated(
        lambda catalogue: catalogue.ngettext(singular, plural, count),
        singular if count == 1 else plural,
        {"n": n, **fields},
    )


def translatable(message: str, /, **fields: Any) -> Deferred:
    """Mark a message that is kept in English for now, and passed to `tr` when it is shown."""
    deferred = Deferred(message.format(**fields) if fields else message)
    deferred.message, deferred.fields = message, fields
    return deferred


def in_every_language(make: Callable[[], Made]) -> list[Made]:
    """What `make` gives in each language. Work may come from a kit in any of them."""
    made = []
    for language in languages():
        with using_language(language):
            made.append(make())
    return made
