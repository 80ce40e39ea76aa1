"""Running a function under `Conditions`: with stand-ins for helpers, and watched for solvers."""

import inspect
import pkgutil
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from types import CodeType, FrameType
from typing import Any

import numpy as np

from optlabs.core.model.transcripts import Conditions

# Testing a matrix and its factors takes at most this many different determinants of one order.
# Row operations keep the absolute value of a determinant, but Cramer's rule needs n new ones.
DETERMINANTS = 3


@cache
def _definitions(source: str) -> dict[str, Any]:
    names: dict[str, Any] = {"__name__": __name__}
    exec(compile(source, "<stand-in>", "exec"), names)
    return names


@contextmanager
def standing_in(conditions: Conditions, names: dict[str, Any], caller: Any) -> Iterator[None]:
    """Bind the stand-ins where the caller looks its helpers up, which may be another module."""
    scope = getattr(inspect.unwrap(caller), "__globals__", names)
    before = {name: scope[name] for name in conditions.stand_ins if name in scope}
    scope.update({name: _definitions(conditions.source)[name] for name in conditions.stand_ins})
    try:
        yield
    finally:
        for name in conditions.stand_ins:
            scope.pop(name, None)
        scope.update(before)


@cache
def _codes(names: tuple[str, ...]) -> dict[CodeType, str]:
    found = {}
    for name in names:
        with suppress(ImportError, AttributeError):  # a whole module, or not in this version
            found[inspect.unwrap(pkgutil.resolve_name(name)).__code__] = name
    return found


class CallGuard:
    """Notes a call of what is off limits. It goes by the code that runs, so no alias hides one.

    A determinant or the singular values may still be used to test a matrix, even if `det`,
    `slogdet` or `svd` is off limits.
    """

    def __init__(self, conditions: Conditions, forbidden_imports: Sequence[str]) -> None:
        self.seen = ""
        named = (*conditions.off_limits, *(name for name in forbidden_imports if name != "optlabs"))
        loaded = tuple(name for name in named if name.partition(".")[0] in sys.modules)
        self._prefixes = tuple(f"{name}." for name in loaded)
        self._codes = _codes(loaded)
        self._helpers = conditions.helpers
        self._determinants: dict[int, set[float]] = defaultdict(set)  # logarithms, by order

    @contextmanager
    def watching(self, is_wanted: bool) -> Iterator[None]:
        if not (is_wanted and self._prefixes):
            yield
            return
        before = sys.getprofile()
        sys.setprofile(self._on_event)
        try:
            yield
        finally:
            sys.setprofile(before)

    def _on_event(self, frame: FrameType, event: str, _argument: Any) -> None:
        if event != "call":
            return
        name = self._codes.get(frame.f_code)
        module = f"{frame.f_globals.get('__name__')}."
        if not name and module.startswith(self._prefixes):
            name = next(prefix[:-1] for prefix in self._prefixes if module.startswith(prefix))
        if name and not self._is_inside_helper(frame) and not self._is_test(name, frame):
            self.seen = name
            sys.setprofile(None)

    def _is_test(self, name: str, frame: FrameType) -> bool:
        """Whether the call only measures a matrix, as a guard against a singular one does."""
        if name == "numpy.linalg.svd":  # cond, matrix_rank and norm ask for no singular vectors
            return not frame.f_locals["compute_uv"]
        if name not in ("numpy.linalg.det", "numpy.linalg.slogdet"):
            return False
        with suppress(TypeError, ValueError), np.errstate(all="ignore"):  # the call will fail too
            a = np.asarray(frame.f_locals["a"], float)
            logarithms = np.ravel(np.linalg.slogdet(a)[1]).round(2)
            self._determinants[a.shape[-1]].update(logarithms[np.isfinite(logarithms)])
        return all(len(seen) <= DETERMINANTS for seen in self._determinants.values())

    def _is_inside_helper(self, frame: FrameType) -> bool:
        """What another of the lab's functions calls is judged with that function."""
        while frame.f_back:
            frame = frame.f_back
            is_ours = str(frame.f_globals.get("__name__")).startswith("numpy")
            if frame.f_code.co_name in self._helpers and not is_ours:
                return True
        return False
