"""Adding up the tallies of the labs: the tables that are printed, and whether the audit passes."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import mean

from optlabs.audit.trial import Flaw, Tally

IN_ROW_AT_LEAST, FAR_OFF_AT_MOST, SKELETONS_AT_MOST = 0.85, 0.02, 0.2
ERRORS = (Flaw.LOST, Flaw.MISSED, Flaw.SPILLED, Flaw.UNFAIR)
# An own lab may be older than these demands, so there they are errors only with --strict.
STRICT_ERRORS = (Flaw.MISLED, Flaw.BROKEN_HINT, Flaw.IDLE_LOOP_PAYS)

Table = list[Sequence[object]]


def percent(part: int, whole: int) -> str:
    return f"{part} ({100 * part / whole:.1f}%)" if whole else "-"


def _count(group: Sequence[Tally], kind: Flaw) -> int:
    return sum(tally.count(kind) for tally in group)


def _groups(tallies: Mapping[str, Tally]) -> list[tuple[str, list[Tally]]]:
    return [*((name, [tally]) for name, tally in tallies.items()), ("all", [*tallies.values()])]


def mistakes_table(tallies: Mapping[str, Tally], seeds: int) -> Table:
    headings = (
        *(("", "lab"), ("right", "variants"), ("lost", "points"), ("known", "mistakes")),
        *(("", "caught"), ("got their", "hint"), ("misleading", "hints")),
        *(("caught by 3", "final answers"), ("in their", "own row"), ("over 25", "points away")),
        ("same row", "on all seeds"),
    )
    table: Table = [*zip(*headings)]
    for name, group in _groups(tallies):
        wrong = sum(tally.mistakes for tally in group)
        marked = [shares for tally in group for shares in tally.shares.values()]
        steady = sum(max(shares) - min(shares) < 0.01 for shares in marked)
        table.append(
            [
                *(name, sum(tally.variants for tally in group), _count(group, Flaw.LOST), wrong),
                percent(wrong - _count(group, Flaw.MISSED), wrong),
                percent(wrong - _count(group, Flaw.UNNAMED), wrong),
                _count(group, Flaw.MISLED),
                percent(wrong - _count(group, Flaw.PASSED_TEXTBOOK), wrong),
                percent(len(marked) - _count(group, Flaw.OFF_ROW), len(marked)),
                percent(_count(group, Flaw.FAR_OFF), len(marked)),
                percent(steady, len(marked) * (seeds > 1)),
            ]
        )
    return table


def combinations_table(tallies: Mapping[str, Tally]) -> Table:
    headings = (
        *(("", "of lab"), ("skeletons", "keep"), ("one fault", "shown as several")),
        *(("pairs of", "faults"), ("fixing one", "lowers the mark"), ("the second", "is hidden")),
        *(("it waits, as", "no run works"), ("a crash", "raises the mark")),
    )
    table: Table = [*zip(*headings)]
    for name, group in _groups(tallies):
        skeletons = [share for tally in group for share in tally.skeletons]
        pairs = sum(tally.pairs for tally in group)
        table.append(
            [
                *(name, f"{mean(skeletons):.1%}" if skeletons else "-"),
                percent(_count(group, Flaw.REPEATED), sum(tally.mistakes for tally in group)),
                *(pairs, percent(_count(group, Flaw.FIX_COSTS), pairs)),
                *(percent(_count(group, kind), pairs) for kind in (Flaw.HIDDEN, Flaw.MASKED)),
                percent(_count(group, Flaw.CRASH_PAYS), sum(tally.crashes for tally in group)),
            ]
        )
    return table


def unmet_demands(group: Sequence[Tally]) -> Iterator[str]:
    """What the marks of these labs, taken together, fall short of."""
    marked = sum(len(tally.shares) for tally in group)
    skeletons = [share for tally in group for share in tally.skeletons]
    if marked - _count(group, Flaw.OFF_ROW) < IN_ROW_AT_LEAST * marked:
        yield f"Fewer than {IN_ROW_AT_LEAST:.0%} of the mistakes are in their own row."
    if _count(group, Flaw.FAR_OFF) > FAR_OFF_AT_MOST * marked:
        yield f"More than {FAR_OFF_AT_MOST:.0%} of the mistakes are over 25 points from their row."
    if skeletons and mean(skeletons) > SKELETONS_AT_MOST + 1e-9:
        yield f"The skeletons keep more than {SKELETONS_AT_MOST:.0%} on average."
