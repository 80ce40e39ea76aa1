"""Catalogues as .po and .mo files. The same messages always give the same bytes."""

import io
from collections.abc import Iterable
from pathlib import Path

from babel import UnknownLocaleError
from babel.messages import Catalog, Message, mofile, pofile

from optlabs.core.errors import UsageError
from optlabs.core.labs import ANSWER_CONTEXT
from optlabs.core.storage import write_file

_HEADERS = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")


class _Undated(Catalog):
    @property  # type: ignore[misc]
    def mime_headers(self) -> list[tuple[str, str]]:
        return [header for header in super().mime_headers if header[0] in _HEADERS]


def _catalogue(messages: Iterable[Message], language: str) -> Catalog:
    try:
        catalogue = _Undated(language, header_comment="# See docs/translating.md.", fuzzy=False)
    except (UnknownLocaleError, ValueError):
        catalogue = None
    if catalogue is None or catalogue.locale is None:
        raise UsageError(f"{language!r} is not the code of a language: write one like ru or pt_BR.")
    for message in messages:
        if message.id:
            message.flags &= {"fuzzy"}  # Babel takes "15% of" for a format
            catalogue[message.id] = message
    return catalogue


def read_po(path: Path) -> Catalog:
    try:
        return pofile.read_po(io.BytesIO(path.read_bytes()), path.stem, abort_invalid=True)
    except (pofile.PoFileError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not a valid catalogue in UTF-8: {error}") from None


def compiled(messages: Iterable[Message], language: str) -> bytes:
    """The .mo file, without the messages whose translation is fuzzy or incomplete."""
    done = (message for message in messages if is_translated(message))
    mofile.write_mo(buffer := io.BytesIO(), _catalogue(done, language))
    return buffer.getvalue()


def forms(text: str | Iterable[str] | None) -> list[str]:
    """A message's singular and plurals, or its one text."""
    return [text or ""] if isinstance(text, str | None) else list(text)


def is_translated(message: Message) -> bool:
    return all(forms(message.string)) and not message.fuzzy


def without_answer(mo: bytes, language: str) -> bytes:
    """A lab's compiled catalogue as students may have it."""
    messages = mofile.read_mo(io.BytesIO(mo))
    contexts = (ANSWER_CONTEXT, ANSWER_CONTEXT.encode())
    return compiled((each for each in messages if each.context not in contexts), language)


def save(path: Path, messages: Iterable[Message]) -> None:
    """Write the .po file at `path`, and the .mo file beside it."""
    catalogue = _catalogue(messages, path.stem)
    pofile.write_po(buffer := io.BytesIO(), catalogue, width=100, include_lineno=False)
    write_file(path, buffer.getvalue().rstrip() + b"\n")
    write_file(path.with_suffix(".mo"), compiled(catalogue, path.stem))


def update(path: Path, template: Catalog) -> int:
    """Bring a catalogue in line with the source, and say how many messages need a translator.

    A message whose English has changed a little keeps its translation, marked as fuzzy.
    """
    catalogue = _catalogue(read_po(path) if path.exists() else (), path.stem)
    catalogue.update(template)
    save(path, catalogue)
    return sum(not is_translated(message) for message in catalogue if message.id)
