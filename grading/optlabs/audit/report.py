"""The tables that the audit prints, and what it demands of a lab."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from statistics import mean

from optlabs.audit.survivors import Fate
from optlabs.audit.trial import Flaw, Tally
from optlabs.core.labs import Lab

IN_ROW_AT_LEAST, FAR_OFF_AT_MOST, SKELETONS_AT_MOST = 0.85, 0.02, 0.2
ERRORS = (Flaw.LOST, Flaw.MISSED, Flaw.SPILLED, Flaw.UNFAIR)
# An own lab may be older than these demands, so there they are errors only with --strict.
STRICT_ERRORS = (Flaw.MISLED, Flaw.BROKEN_HINT, Flaw.IDLE_LOOP_PAYS)

Figures = dict[str, object]  # a row of a table, by the headings of its columns


def errors_of(lab: Lab, is_strict: bool) -> tuple[Flaw, ...]:
    """The flaws that make the lab fail the audit."""
    if is_strict:
        return (*ERRORS, *STRICT_ERRORS)
    if all(task.is_chained for task in lab.tasks):  # their hints are chosen as in release 1.0
        return (*ERRORS, Flaw.MISLED)
    return ERRORS


def unmet_demands(tally: Tally) -> Iterator[str]:
    """What the marks fall short of."""
    marked = len(tally.shares)
    if marked - tally.count(Flaw.OFF_ROW) < IN_ROW_AT_LEAST * marked:
        yield f"Fewer than {IN_ROW_AT_LEAST:.0%} of the mistakes are in their own row."
    if tally.count(Flaw.FAR_OFF) > FAR_OFF_AT_MOST * marked:
        yield f"More than {FAR_OFF_AT_MOST:.0%} of the mistakes are over 25 points from their row."
    if tally.skeletons and mean(tally.skeletons) > SKELETONS_AT_MOST + 1e-9:
        yield f"The skeletons keep more than {SKELETONS_AT_MOST:.0%} on average."


def table(rows: Mapping[str, Figures]) -> list[Sequence[object]]:
    """The figures of each lab under their headings, which all have one line or all have two."""
    headings = [heading.split("\n") for heading in next(iter(rows.values()))]
    *upper, lower = zip(*headings)
    return [
        *(("", *line) for line in upper),
        ("lab", *lower),
        *((name, *figures.values()) for name, figures in rows.items()),
    ]


def mistake_figures(tally: Tally, seeds: int) -> Figures:
    known, marked = len(tally.mistakes), len(tally.shares)
    steady = sum(max(shares) - min(shares) < 0.01 for shares in tally.shares.values())
    return {
        "right\nvariants": len(tally.variants),
        "lost\npoints": tally.count(Flaw.LOST),
        "known\nmistakes": known,
        "\ncaught": _percent(known - tally.count(Flaw.MISSED), known),
        "got their\nhint": _percent(known - tally.count(Flaw.UNNAMED), known),
        "misleading\nhints": tally.count(Flaw.MISLED),
        "caught by 3\nfinal answers": _percent(known - tally.count(Flaw.PASSED_TEXTBOOK), known),
        "in their\nown row": _percent(marked - tally.count(Flaw.OFF_ROW), marked),
        "over 25\npoints away": _percent(tally.count(Flaw.FAR_OFF), marked),
        "same row\non all seeds": _percent(steady, marked) if seeds > 1 else "-",
    }


def combination_figures(tally: Tally) -> Figures:
    return {
        "skeletons\nkeep": f"{mean(tally.skeletons):.1%}" if tally.skeletons else "-",
        "one fault\nshown as several": _percent(tally.count(Flaw.REPEATED), len(tally.mistakes)),
        "pairs of\nfaults": tally.pairs,
        "fixing one\nlowers the mark": _percent(tally.count(Flaw.FIX_COSTS), tally.pairs),
        "the second\nis hidden": _percent(tally.count(Flaw.HIDDEN), tally.pairs),
        "the first\nblocks it": _percent(tally.count(Flaw.MASKED), tally.pairs),
        "a crash\nraises the mark": _percent(tally.count(Flaw.CRASH_PAYS), tally.crashes),
    }


def mutant_figures(fates: Counter[Fate]) -> Figures:
    wrong = fates[Fate.CAUGHT] + fates[Fate.BLIND_SPOT] + fates[Fate.UNEXPLAINED]
    return {
        "mutants": wrong + fates[Fate.KEEPS_CONTRACT],
        "keep the contract": fates[Fate.KEEPS_CONTRACT],
        "blind spots": fates[Fate.BLIND_SPOT],
        "unexplained": fates[Fate.UNEXPLAINED],
        "caught of the rest": _percent(fates[Fate.CAUGHT], wrong),
    }


def _percent(part: int, whole: int) -> str:
    return f"{part} ({100 * part / whole:.1f}%)" if whole else "-"
