"""The marking rule: from a function's faults to the points of its checks. See docs/marks.md."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.runs import NoTrace
from optlabs.core.model.tasks import Task
from optlabs.core.scoring.findings import Fault, Finding
from optlabs.core.scoring.shortcuts import Offence

_WITHOUT_ANSWER = {
    Status.FAILED: "the wrong kind of result",
    Status.ERROR: "a crash",
    Status.TIMEOUT: "a run that never ends",
    Status.NOT_ATTEMPTED: "a part not written yet",
}


def share_kept(faults: Sequence[Fault]) -> float:
    """Each fault takes its part of what the others leave, within the band of the gravest."""
    if not faults:
        return 1.0
    slips = sum(fault.band is Band.SLIP for fault in faults)
    band = min(faults[0].band, Band.IDEA if slips > 1 else Band.DETAIL)
    return band.clamp(math.prod(fault.keeps for fault in faults))


def marked(
    task: Task, findings: Sequence[Finding], faults: Sequence[Fault], points: float
) -> list[CheckResult]:
    """A result for each check, with scores that add up to what the faults leave."""
    lost = points * (1 - share_kept(faults))
    results = [
        _account(task, finding, faults, share, lost)
        for finding, share in zip(findings, task.shares(points))
    ]
    if faults and _is_shortcut(faults[0], findings):
        k = findings.index(faults[0].finding)
        results[k] = replace(results[k], is_shortcut=True)
    # The checks that did not pass bear the loss. Only a grave fault exceeds what they are worth.
    paying = [k for k, result in enumerate(results) if result.status is not Status.PASSED]
    if faults and faults[0].band < Band.DETAIL and lost > sum(results[k].max_score for k in paying):
        gravest = task.id_of(faults[0].shown.check)
        why = f"It holds, but does not count in full until {gravest} passes."
        for k in set(range(len(results))) - set(paying):
            results[k] = replace(results[k], status=Status.BLOCKED, happened=why)
        paying = [k for k in range(len(results)) if k not in paying]
        lost -= points - sum(results[k].max_score for k in paying)
    for k, score in zip(paying, _after_loss([results[k].max_score for k in paying], lost)):
        results[k] = replace(results[k], earned=score)
    return results


def _is_shortcut(fault: Fault, findings: Sequence[Finding]) -> bool:
    """An offence, or right answers to the textbook's problems that the method did not find."""
    is_unearned = fault.band <= Band.OTHER and not findings[0].failures
    return is_unearned or isinstance(fault.shown.error, Offence)


def _after_loss(worths: Sequence[float], lost: float) -> list[float]:
    """What is left of each when all lose the same share. The heaviest takes up the rounding."""
    left = max(0.0, round(sum(worths) - lost, 2))
    scores = [math.floor(100 * left * worth / (sum(worths) or 1)) / 100 for worth in worths]
    for k in sorted(range(len(worths)), key=lambda k: -worths[k]):
        room = max(0.0, worths[k] - 0.01)  # a check that did not pass never earns all
        scores[k] = round(min(room, scores[k] + left - sum(scores)), 6)
    return scores


def _account(
    task: Task, finding: Finding, faults: Sequence[Fault], share: float, lost: float
) -> CheckResult:
    passed = CheckResult(task.id_of(finding.check), Status.PASSED, share, finding.check.promise)
    for fault in faults:
        if fault.finding is finding:
            part = (1 - fault.keeps) / sum(1 - each.keeps for each in faults)
            result = fault.shown.result(share)
            if isinstance(fault.shown.error, Offence):
                result = replace(result, promise=fault.shown.error.promise, hint=None, mistake=None)
            elif fault.band is Band.NOTHING < fault.shown.band and fault.shown.is_recognised:
                result = replace(result, hint=None, mistake=None)  # it fitted by chance
            return replace(
                result, about=_words(fault), band=fault.band.word, lost=round(lost * part, 2)
            )
        if finding in fault.effects:
            found = f"{len(finding.failures)} of its {finding.tried} problems"
            cause = task.id_of(fault.shown.check)
            why = f"It fails on {found}, most likely for the same cause as {cause}."
            return replace(passed, status=Status.BLOCKED, happened=why)
    if not finding.tried:  # the function was stopped too often to be given these problems
        why = f"Not judged until {task.id_of(faults[0].shown.check)} passes."
        return replace(passed, status=Status.BLOCKED, happened=why)
    return passed


def _words(fault: Fault) -> str:
    """What the points were lost for."""
    failure, about = fault.shown, fault.finding.check.about
    if isinstance(failure.error, Offence):
        return failure.error.about
    if isinstance(failure.error, NoTrace):
        return Aspect.TRACE.value
    if about in (Aspect.METHOD, Aspect.RULE, Aspect.ANSWER) and not fault.finding.spread:
        about = Aspect.EDGE
    if failure.is_unanswered and about is not Aspect.EDGE:
        return _WITHOUT_ANSWER[failure.status]
    return str(about)
