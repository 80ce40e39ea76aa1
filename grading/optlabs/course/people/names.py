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
    """Regardless of the order of the words too. Numbers keep theirs: a-1-2 is not a-2-1."""
    words = name_key(text)
    return (*sorted(filter(str.isalpha, words)), *(word for word in words if not word.isalpha()))


def letters_of(text: str) -> Key:
    """Canvas runs the words of a name together in its downloads, and not in its sheets."""
    return tuple(sorted("".join(name_key(text))))


def loose_key(text: str) -> Key:
    """Regardless of accents too. Names that agree only in this may be different people's."""
    letters = unicodedata.normalize("NFD", text)
    return unordered_key("".join(c for c in letters if not unicodedata.combining(c)))


def is_anonymous(name: str) -> bool:
    return bool(_ANONYMOUS.fullmatch(name))
