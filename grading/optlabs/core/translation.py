"""Text that a student reads goes through these functions, so that it can be translated.

A message is a whole sentence, written as one literal, with named fields in `str.format` style.
"""

from typing import Any


class _Deferred(str):
    """An English message that remembers its parts, to be translated when it is shown."""

    message: str
    fields: dict[str, Any]


def tr(message: str, /, **fields: Any) -> str:
    """The message in the current language, with its fields filled in."""
    if isinstance(message, _Deferred):
        kept = {k: tr(v) if isinstance(v, _Deferred) else v for k, v in message.fields.items()}
        message, fields = message.message, kept | fields
    return message.format(**fields) if fields else message


def trn(singular: str, plural: str, n: float, /, **fields: Any) -> str:
    """As `tr`, for a message whose form depends on the number `n`, which is also a field."""
    return (singular if n == 1 else plural).format(n=n, **fields)


def translatable(message: str, /, **fields: Any) -> str:
    """Mark a message that is kept in English for now, and passed to `tr` when it is shown."""
    deferred = _Deferred(message.format(**fields) if fields else message)
    deferred.message, deferred.fields = message, fields
    return deferred
