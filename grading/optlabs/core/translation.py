"""Text that a student reads goes through these functions, so that it can be translated.

A message is a whole sentence, written as one literal, with named fields in `str.format` style.
"""

from typing import Any


def tr(message: str, /, **fields: Any) -> str:
    """The message in the current language, with its fields filled in."""
    return message.format(**fields) if fields else message


def trn(singular: str, plural: str, n: int, /, **fields: Any) -> str:
    """As `tr`, for a message whose form depends on the number `n`, which is also a field."""
    return (singular if n == 1 else plural).format(n=n, **fields)


def translatable(message: str) -> str:
    """Mark a message that is kept in English for now, and passed to `tr` when it is shown."""
    return message
