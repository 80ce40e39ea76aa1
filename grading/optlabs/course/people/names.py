"""Comparing names, which each system spells in its own way."""

import re
import unicodedata

Key = tuple[str, ...]

_ANONYMOUS = re.compile(r"(?i:participant|участник)|anon_[A-Za-z0-9]+")
_LOST_IN_FILE_NAMES = re.compile(r"""[&<>"`|'’:\\/]""")
_TRANSLATIONS: dict[Key, Key] = {("группа", "по", "умолчанию"): ("default", "group")}


def name_key(text: str) -> Key:
    """The words, regardless of case and punctuation. A name and its form in a zip agree."""
    text = _LOST_IN_FILE_NAMES.sub("", unicodedata.normalize("NFC", text))
    words = tuple(re.findall(r"[^\W_]+", text.casefold()))
    return _TRANSLATIONS.get(words, words)


def unordered_key(text: str) -> Key:
    return tuple(sorted(name_key(text)))


def loose_key(text: str) -> Key:
    """Regardless of accents too. Names that agree only in this may be different people's."""
    letters = unicodedata.normalize("NFD", text)
    return unordered_key("".join(c for c in letters if not unicodedata.combining(c)))


def is_anonymous(name: str) -> bool:
    return bool(_ANONYMOUS.fullmatch(name))
