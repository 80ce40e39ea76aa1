"""The one rule by which import, sheets, groups and export tell who somebody is.

Each source describes a person by clues, which are always text. A person is found if the clues fit
exactly one known person, and nobody else in the same source fits that person as well. Otherwise
the candidates are returned, and the caller asks the instructor.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

Wanted = TypeVar("Wanted", bound=Hashable)
Known = TypeVar("Known", bound=Hashable)


class Clue(IntEnum):
    """The kinds of clue, from the strongest to the weakest."""

    MOODLE_USER = 1
    CANVAS_USER = 2
    EMAIL = 3
    NUMBER = 4  # Moodle's number of a participant or a group, within one lab
    UPLOAD = 5  # the name under which the work of one lab was handed in
    IS_GROUP = 6  # it tells a group from a student of the same name, and finds nobody
    ID = 7  # an id in the course, letter for letter
    NAME = 8
    NAME_IN_ANY_ORDER = 9
    SIMILAR_NAME = 10


Identity = frozenset[tuple[Clue, str]]

# Two people who differ in one of these are not the same, whatever weaker clues they share.
_EXCLUSIVE = (Clue.MOODLE_USER, Clue.CANVAS_USER, Clue.EMAIL, Clue.NUMBER, Clue.IS_GROUP)


@dataclass(frozen=True)
class Identification(Generic[Known]):
    found: Known | None  # None unless there is no doubt
    candidates: frozenset[Known]  # all who fit
    clue: Clue | None  # the strongest that fits


def match(
    wanted: Mapping[Wanted, Identity], known: Mapping[Known, Identity]
) -> dict[Wanted, Identification[Known]]:
    """Who each of `wanted` is. No two of them are found to be the same known person."""
    holders = defaultdict(set)
    for key, identity in known.items():
        for clue in identity:
            if clue[0] is not Clue.IS_GROUP:
                holders[clue].add(key)
    fits = {
        key: _best_fits(identity, {k: known[k] for clue in identity for k in holders[clue]})
        for key, identity in wanted.items()
    }
    claims = defaultdict(list)
    for fit in fits.values():
        for candidate, kind in fit.items():
            claims[candidate].append(kind)

    def identify(fit: dict[Known, Clue]) -> Identification[Known]:
        found, kind = next(iter(fit), None), min(fit.values(), default=None)
        rivals = [other for k in fit for other in claims[k] if other <= fit[k]]
        return Identification(found if len(rivals) == 1 else None, frozenset(fit), kind)

    return {key: identify(fit) for key, fit in fits.items()}


def _best_fits(identity: Identity, known: Mapping[Known, Identity]) -> dict[Known, Clue]:
    """The candidates, each with the strongest clue that fits.

    An account, an address or an upload decides. Names and ids decide only against a candidate who
    fits some of the same clues and no others.
    """
    shared = {
        key: {clue for clue in identity & other if clue[0] is not Clue.IS_GROUP}
        for key, other in known.items()
    }
    kinds = {key: min(clues)[0] for key, clues in shared.items()}
    kinds = {key: kind for key, kind in kinds.items() if not _differ(identity, known[key], kind)}
    strongest = min(kinds.values(), default=Clue.ID)
    if strongest < Clue.ID:
        kinds = {key: kind for key, kind in kinds.items() if kind == strongest}
    fits = {frozenset(shared[key]) for key in kinds}
    return {key: kind for key, kind in kinds.items() if not any(shared[key] < fit for fit in fits)}


def _differ(one: Identity, other: Identity, agreed: Clue) -> bool:
    """Whether a clue that is stronger than `agreed` shows that they are two people."""
    in_both = {kind for kind, _ in one} & {kind for kind, _ in other}
    differing = in_both - {kind for kind, _ in one & other}
    return any(kind < agreed and kind in _EXCLUSIVE for kind in differing)
