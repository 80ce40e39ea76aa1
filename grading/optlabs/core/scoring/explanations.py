"""Which failed checks are explained in full, so that each fault is shown once and none is hidden.

This decides only what the student reads. The mark is settled before, in `rule`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from optlabs.core.model.bands import Aspect, Band, Reason
from optlabs.core.model.runs import NoTrace
from optlabs.core.model.tasks import Hint
from optlabs.core.scoring.failed_runs import Failure, is_drawable
from optlabs.core.scoring.findings import Finding
from optlabs.core.scoring.rule import Verdict, check_row

_ENDING = {Aspect.ANSWER, Aspect.STOP}


@dataclass(eq=False)
class Explanation:
    """A failed check that is explained on one run, with the failed checks that wait for it."""

    finding: Finding
    reason: Reason
    shown: Failure
    hint: Hint | None = None
    waiting: list[Finding] = field(default_factory=list)

    def fits(self, failure: Failure) -> bool:
        """Whether the hint, if there is one, is true of that failure."""
        return self.hint is None or self.finding.hints.fits(self.hint, failure)

    def is_same_crash(self, failure: Failure) -> bool:
        """Whether the error in the code that is shown here also ended that run, on any line.

        A ValueError does not count, as it is often the effect of a wrong step out of the domain.
        """
        own, other = self.shown.run.transcript.error, failure.run.transcript.error
        if own is None or other is None or not self.shown.is_crash or own.kind == "ValueError":
            return False
        return (own.kind, own.text) == (other.kind, other.text)

    def explains(self, failure: Failure) -> bool:
        """Whether there is evidence of the same cause: the same error, or the hint fits."""
        is_same_line = failure.run.transcript.error == self.shown.run.transcript.error
        if self.is_same_crash(failure) or (failure.is_crash and is_same_line):
            return True
        # A hint on the cost or the list is true of every run, whatever else went wrong there.
        is_about_run = self.finding.about not in (Aspect.COST, Aspect.TRACE)
        is_related = is_about_run or failure.check.about in (Aspect.COST, Aspect.TRACE)
        return (
            self.hint is not None and (is_related or failure.is_unanswered) and self.fits(failure)
        )


def explanations_of(findings: Sequence[Finding], verdict: Verdict) -> list[Explanation]:
    explanations: list[Explanation] = []
    for finding in sorted((each for each in findings if each.failures), key=_precedence):
        reason = check_row(finding)
        if all(
            reason.band < each.reason.band for each in explanations
        ):  # the worst is always shown
            explanations.append(_explanation(finding, reason, finding.typical, finding.hint))
            continue
        own = _further_fault(finding, reason, explanations)
        if own is None:
            explaining = (each for each in explanations if any(map(each.explains, finding.sample)))
            next(explaining).waiting.append(finding)
            continue
        is_futile = verdict.reason.band <= Band.OTHER  # the function must be written anew
        causes = (each for each in explanations if is_futile or _follows(own, each))
        if cause := next(causes, None):
            cause.waiting.append(finding)
        else:
            explanations.append(own)
    min(explanations, key=lambda explanation: explanation.reason.band).reason = verdict.reason
    return explanations


def _further_fault(
    finding: Finding, reason: Reason, earlier: Sequence[Explanation]
) -> Explanation | None:
    """What the earlier explanations leave open about the check, or None if they cover it."""
    hints, sample = finding.hints, finding.sample
    if all(any(each.is_same_crash(failure) for each in earlier) for failure in sample):
        return None
    # A run can show two faults. A hint that only this check is asked about can tell the second.
    asked = {hint.name for each in earlier for hint in hints.candidates(each.finding.check)}
    for hint in hints.candidates(finding.check):
        if hint.name not in asked and hint.band is not None and hints.fits_most(hint, sample):
            return _explanation(finding, reason, sample, hint)
    rest = [failure for failure in sample if not any(each.explains(failure) for each in earlier)]
    # Where most ordinary failures are explained, the others are noise. Edge cases each differ.
    if not rest or (finding.ordinary_failures and 2 * len(rest) < len(sample)):
        return None
    return _explanation(finding, reason, rest, hints.choose(finding.check, rest))


def _explanation(
    finding: Finding, reason: Reason, failures: Sequence[Failure], hint: Hint | None
) -> Explanation:
    """It shows a failure that the hint is true of: if it can, one that is drawable and public."""

    def rank(failure: Failure) -> tuple[bool, ...]:
        problem, is_error = failure.run.problem, failure.is_crash and hint is None
        return not is_error, not is_drawable(problem), not failure.cases.lists(problem)

    fitting = (f for f in sorted(failures, key=rank) if not hint or finding.hints.fits(hint, f))
    return Explanation(finding, reason, next(fitting), hint)


def _precedence(finding: Finding) -> tuple[int, ...]:
    """Of several checks that one fault fails, the first in this order speaks for it."""
    first = finding.sample[0]
    return (
        not (finding.ordinary_failures and any(failure.is_crash for failure in finding.sample)),
        check_row(finding).band,
        not finding.ordinary_failures,
        finding.hint is None,
        isinstance(first.error, NoTrace) and finding.about is not Aspect.TRACE,
        first.is_unanswered,
        [*Aspect].index(finding.about),
    )


def _follows(explanation: Explanation, earlier: Explanation) -> bool:
    """Whether its check cannot be judged until the earlier fault is fixed."""
    own, other = explanation.finding, earlier.finding
    is_about_steps = other.about.band is Band.SLIP
    if {own.about, other.about} <= _ENDING:
        return True
    if explanation.hint and explanation.hint.band is not None:  # it names a mistake of its own
        return is_about_steps and own.about.band is Band.SLIP and _on_same_runs(own, other)
    if is_about_steps and (own.about is Aspect.ANSWER or other.failure_rate == 1):
        return True
    if own.about is other.about and own.check.test == other.check.test:
        return own.about is not Aspect.RULE  # each rule has problems of its own
    may_follow = is_about_steps or own.about is other.about or explanation.shown.is_unanswered
    return may_follow and _on_same_runs(own, other)


def _on_same_runs(finding: Finding, other: Finding) -> bool:
    runs = {failure.run for failure in other.failures}
    return 2 * sum(failure.run in runs for failure in finding.failures) > len(finding.failures)
