"""How surprising it is that two works share what they do, judged by the rest of the class.

Surprise is counted in bits: each bit halves the chance that two people wrote it independently.
The features of a passage are not independent, so the figure ranks pairs and is no probability.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from optlabs.compat.old_paths import old_names
from optlabs.similar.works import Kind, Passage, Work

__getattr__ = old_names(__name__)

# There are two ways to be listed. By the bits of the whole work: they count in full if all of the
# code is in common, and ever less down to the share MOST, where they do not count.
MOST, WHOLE_BITS = 0.6, 18
# Or by the bits of those passages that are nearly all the same.
NEARLY_ALL, PASSAGE_BITS = 0.8, 55
# A pair that is not listed is a near miss with this share and these bits.
NEAR_SHARE, NEAR_BITS, NEAR_MISSES_SHOWN = 0.38, 25, 5
RARE = 0.05  # the page marks a feature as rare if at most this part of the others has it
RING = 5  # up to this many works that are nearly the same do not make their own code common
PARTNERS = 20  # each work is weighed against this many, those with which it shares most

# The chance that a work has a feature, before the class says anything: short methods leave
# little choice, and language leaves much.
_PRIOR = {Kind.CODE: 0.5, Kind.COMMENT: 0.05, Kind.ANSWER: 0.05, Kind.MISTAKE: 0.5}


@dataclass(frozen=True)
class Overlap:
    first: Work
    second: Work
    bits: float
    share: float  # of the first's code, weighted by rarity, that is in the second
    passage_bits: float  # from passages that are nearly the same
    kinds: tuple[Kind, ...]
    keys: frozenset[int]  # the shared features that counted
    rare_keys: frozenset[int]  # those of them that hardly anyone else has

    @property
    def works(self) -> list[Work]:
        """In an order that does not suggest who had it first."""
        return sorted((self.first, self.second), key=lambda work: (work.is_earlier, work.name))


class Census:
    """Who has each feature. A set of works is an integer, with one bit for each."""

    def __init__(self, works: Sequence[Work]) -> None:
        self.works = works
        self.holders: dict[int, int] = defaultdict(int)
        groups: dict[object, int] = {}
        self.bit: dict[Work, int] = {}
        for work in works:  # a group has one voice
            self.bit[work] = groups.setdefault(work.group or work, 1 << len(groups))
            for key in work.keys:
                self.holders[key] |= self.bit[work]
        self.everyone = (1 << len(groups)) - 1

    def pairs(self, given: frozenset[int]) -> tuple[list[Overlap], list[Overlap]]:
        """The pairs to list and the near misses, strongest first. `given` is no evidence."""
        size = self.everyone.bit_count()
        many = max(3, size / 2)  # so that three of a small class can still be listed
        given |= {key for key, holders in self.holders.items() if holders.bit_count() > many}
        matches = [self._weigh(*pair, self.everyone, given) for pair in self._candidates(given)]
        matches, tries = list(self._apart_from_rings(matches, given)), math.comb(size, 2)
        return _listed(matches, tries), _near_misses(matches, tries)

    def _apart_from_rings(self, matches: list[Overlap], given: frozenset[int]) -> Iterator[Overlap]:
        """The matches, with those inside a small ring weighed again without its other members."""
        twins: dict[Work, int] = defaultdict(int)
        for match in matches:
            if match.share >= NEARLY_ALL:
                for work in match.works:
                    twins[work] |= self.bit[match.first] | self.bit[match.second]
        for match in matches:
            ring = twins[match.first] | twins[match.second]
            if match.share >= NEARLY_ALL and 2 < ring.bit_count() <= RING:
                yield self._weigh(match.first, match.second, self.everyone & ~ring, given)
            else:
                yield match

    def followers(self, reference: Work, given: frozenset[int]) -> list[Overlap]:
        """The works that follow the reference, strongest first.

        However many do, it does not become common: those near it are left out of the census.
        """
        others = self.everyone
        for work in self.works:
            if self._weigh(work, reference, 0, given).share >= MOST:
                others &= ~self.bit[work]
        current = (work for work in self.works if not work.is_earlier)
        matches = [self._weigh(w, reference, others, given) for w in current]
        return _listed(matches, self.everyone.bit_count())

    def _candidates(self, given: frozenset[int]) -> Iterator[tuple[Work, Work]]:
        """Each work with its likeliest partners, the one with less in it first."""
        places: dict[int, list[int]] = defaultdict(list)
        for place, work in enumerate(self.works):
            for key in work.keys - given:
                places[key].append(place)
        holders = {key: np.array(found) for key, found in places.items() if len(found) > 1}
        pairs = set()
        for place, work in enumerate(self.works):
            if work.is_earlier:
                continue
            overlap = np.zeros(len(self.works))
            for key in holders.keys() & work.keys:
                overlap[holders[key]] += 1 / len(holders[key])
            ranked = np.argsort(-overlap.round(9), kind="stable")[: np.count_nonzero(overlap)]
            strangers = (int(k) for k in ranked if self.bit[self.works[k]] != self.bit[work])
            pairs |= {(min(place, k), max(place, k)) for k in islice(strangers, PARTNERS)}
        sizes = {work: len(_code_keys(work) - given) for work in self.works}
        for one, other in sorted(pairs):
            first, second = sorted((self.works[one], self.works[other]), key=sizes.__getitem__)
            yield first, second

    def _weigh(self, first: Work, second: Work, others: int, given: frozenset[int]) -> Overlap:
        """What `first` shares with `second`, against the works `others` less these two."""
        others &= ~self.bit[first] & ~self.bit.get(second, 0)
        counted: dict[int, float] = {}
        by_kind: dict[Kind, float] = defaultdict(float)
        code_shared = code_total = passage_bits = 0.0
        for passage in first.passages:
            shared, total = self._rarity(passage, second, others, given)
            is_same = shared >= NEARLY_ALL * total
            if passage.kind is Kind.CODE:
                code_shared, code_total = code_shared + shared, code_total + total
            if shared and (is_same or passage.kind is Kind.CODE):
                found = self._surprise(passage, second.keys, others, given, counted)
                counted |= found
                by_kind[passage.kind] += sum(found.values())
                if is_same and passage.kind is not Kind.MISTAKE:
                    passage_bits += sum(found.values())
        # Two who both return nothing fail alike everywhere: failures only second the code.
        by_kind[Kind.MISTAKE] = min(by_kind[Kind.MISTAKE], by_kind[Kind.CODE])
        share = code_shared / code_total if code_total else 0
        kinds = tuple(kind for kind in Kind if by_kind[kind] >= 1)
        bits = sum(by_kind.values())
        few = RARE * others.bit_count()
        rare = frozenset(k for k in counted if (self.holders[k] & others).bit_count() <= few)
        return Overlap(first, second, bits, share, passage_bits, kinds, frozenset(counted), rare)

    def _chance(self, key: int, kind: Kind, others: int) -> float:
        count = (self.holders[key] & others).bit_count()
        return (count + 2 * _PRIOR[kind]) / (others.bit_count() + 2)

    def _rarity(
        self, passage: Passage, second: Work, others: int, given: frozenset[int]
    ) -> tuple[float, float]:
        """How much of the passage is in `second`, and how much there is, weighted by rarity."""
        shared = total = 0.0
        for feature in passage.features:
            if feature.key not in given:
                chance = self._chance(feature.key, passage.kind, others)
                weight = min(feature.worth, -math.log2(chance))
                total += weight
                shared += weight if feature.key in second.keys else 0
        return shared, total

    def _surprise(
        self,
        passage: Passage,
        keys: frozenset[int],
        others: int,
        given: frozenset[int],
        counted: Collection[int],
    ) -> dict[int, float]:
        """The bits of each shared feature, judged by those who also wrote all that came before.

        So a function that many wrote alike surprises once, and not again at every line.
        """
        alike, found = others, {}
        for feature in passage.features:
            key = feature.key
            if key in keys and key not in given and key not in found:
                before, alike = alike, alike & self.holders[key]
                unconditional = self._chance(key, passage.kind, others)
                chance = (alike.bit_count() + unconditional) / (before.bit_count() + 1)
                if key not in counted:
                    found[key] = min(feature.worth, -math.log2(chance))
        return found


def _code_keys(work: Work) -> set[int]:
    return {f.key for p in work.passages if p.kind is Kind.CODE for f in p.features}


def _luck(tries: int) -> float:
    """The bits that the best of so many honest comparisons gains by chance. Every bar adds them."""
    return math.log2(max(tries, 1))


def _is_listed(match: Overlap, tries: int) -> bool:
    whole_bits = match.bits * (match.share - MOST) / (1 - MOST)
    return max(whole_bits - WHOLE_BITS, match.passage_bits - PASSAGE_BITS) >= _luck(tries)


def _listed(matches: Sequence[Overlap], tries: int) -> list[Overlap]:
    return sorted((m for m in matches if _is_listed(m, tries)), key=lambda match: -match.bits)


def _near_misses(matches: Sequence[Overlap], tries: int) -> list[Overlap]:
    near = (
        match
        for match in matches
        if match.share >= NEAR_SHARE and match.bits >= NEAR_BITS + _luck(tries)
        if not _is_listed(match, tries)
    )
    return sorted(near, key=lambda match: -match.bits)[:NEAR_MISSES_SHOWN]
