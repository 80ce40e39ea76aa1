"""Keeps the renamed members of a class usable by labs of earlier releases."""

from collections.abc import Callable
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def formerly(**current_names: str) -> Callable[[Class], Class]:
    """Give each member its old name too. A subclass may override it under either name."""

    def link(cls: type) -> None:
        for old, current in current_names.items():
            for defined, other in ((current, old), (old, current)):
                if defined in vars(cls) and other not in vars(cls):
                    setattr(cls, other, vars(cls)[defined])

    def decorate(cls: Class) -> Class:
        link(cls)
        if replace := vars(cls).get("_replace"):  # a named tuple also takes its fields by name
            setattr(  # noqa: B010
                cls,
                "_replace",
                lambda self, **new: replace(self, **{current_names.get(k, k): new[k] for k in new}),
            )
        hook: Any = classmethod(link)
        cls.__init_subclass__ = hook  # type: ignore[method-assign]
        return cls

    return decorate
