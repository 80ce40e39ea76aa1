"""The marking rule: the row of a function follows from its worst failed check. See docs/marks.md.

Nothing here depends on how the failures are shown, or on the words of a message.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from optlabs.core.model.bands import Aspect, Band, Reason
from optlabs.core.model.tasks import Task
from optlabs.core.model.transcripts import Outcome
from optlabs.core.scoring.failed_runs import has_moved
from optlabs.core.scoring.findings import NEARLY_ALWAYS, OFTEN, Finding
from optlabs.core.scoring.shortcuts import Behaviour

_DETAILS = {
    Aspect.STOP: Reason.STOP,
    Aspect.TRACE: Reason.TRACE,
    Aspect.COST: Reason.COST,
    Aspect.EDGE: Reason.EDGE,
}


class Verdict(NamedTuple):
    reason: Reason
    finding: Finding  # the check that shows it


def check_row(finding: Finding) -> Reason:
    """The row that one failed check gives."""
    if finding.failure_rate < OFTEN:
        return _DETAILS.get(finding.about, Reason.RARE if finding.failure_rate else Reason.EDGE)
    named = _named_band(finding)
    band = finding.about.band if named is None else max(named, Band.OTHER)
    return _DETAILS.get(finding.about, Reason.DETAIL) if band is Band.DETAIL else Reason(band.word)


def _named_band(finding: Finding) -> Band | None:
    """The row of the mistake that the hint names, or else the check, on most failing problems."""
    if finding.hint and finding.hint.band is not None:
        return finding.hint.band
    [(band, count)] = Counter(failure.band for failure in finding.typical).most_common(1)
    # A slip can spoil the first step of some problems. Another method spoils it in nearly all.
    if band is not None and band <= Band.OTHER:
        return band if count >= NEARLY_ALWAYS * len(finding.ordinary) else None
    return band if 2 * count > len(finding.typical) else None


def function_row(task: Task, findings: Sequence[Finding], behaviour: Behaviour) -> Verdict | None:
    """The worst row that applies, or None for full marks."""
    failed = sorted((each for each in findings if each.failures), key=_aspect_order)
    verdicts = [Verdict(check_row(finding), finding) for finding in failed]
    if behaviour.shortcut:
        verdicts.insert(0, Verdict(behaviour.shortcut.reason, min(findings, key=_aspect_order)))
    if not verdicts:
        return None
    worst = min(verdicts, key=lambda verdict: verdict.reason.band)
    wrong = [each for each in failed if each.about.band is Band.SLIP and each.failure_rate >= OFTEN]
    if wrong and (reason := _overall_row(task, findings, wrong, behaviour)):
        is_more_exact = reason.band == worst.reason.band and worst.reason is Reason.OTHER
        if reason.band < worst.reason.band or is_more_exact:
            return Verdict(reason, worst.finding)
    return worst


def _overall_row(
    task: Task, findings: Sequence[Finding], wrong: Sequence[Finding], behaviour: Behaviour
) -> Reason | None:
    """What no single check can see about a function whose results are often wrong."""
    named = [finding for finding in wrong if finding.hint and finding.hint.band is not None]
    if behaviour.does_nothing:
        return Reason.NOTHING
    if task.needs_loop and not behaviour.has_loop:
        return Reason.NO_LOOP if behaviour.answers or behaviour.has_moved else Reason.NOTHING
    if behaviour.answers < OFTEN and not _shows_steps(findings) and not any(map(_is_seen, named)):
        return Reason.NO_ANSWER
    main = [finding for finding in findings if finding.about is Aspect.METHOD] or wrong
    if not behaviour.has_loop and not named and all(f.failure_rate >= NEARLY_ALWAYS for f in main):
        return Reason.FORMULA
    slips = [finding for finding in named if check_row(finding) is Reason.SLIP]
    return (
        Reason.SLIPS
        if any(_are_separate_mistakes(*pair) for pair in combinations(slips, 2))
        else None
    )


def _is_seen(finding: Finding) -> bool:
    """Whether the runs show enough for a hint to rest on. A bare exception could be anything."""
    runs = [failure.run for failure in finding.sample]
    return any(has_moved(run) or run.transcript.outcome is Outcome.RETURNED for run in runs)


def _are_separate_mistakes(one: Finding, other: Finding) -> bool:
    """Whether the hint of each fails to explain the other, so that they are two mistakes."""
    return not any(
        first.hint and first.hints.fits_most(first.hint, second.sample)
        for first, second in ((one, other), (other, one))
    )


def _shows_steps(findings: Sequence[Finding]) -> bool:
    """Whether the runs often begin with a right step of the method."""
    steps = [finding for finding in findings if finding.about is Aspect.METHOD]
    tried = sum(len(finding.ordinary) for finding in steps)
    wrong = sum(not f.began_right for finding in steps for f in finding.ordinary_failures)
    return tried > 0 and tried - wrong >= OFTEN * tried


def _aspect_order(finding: Finding) -> int:
    return [*Aspect].index(finding.about)
