"""From a function's row to a result for each of its checks, with scores that add up to it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optlabs.core.model.bands import Aspect, Band, Reason
from optlabs.core.model.results import CheckResult, Status
from optlabs.core.model.runs import NoTrace
from optlabs.core.model.tasks import Hint, Task
from optlabs.core.scoring.explanations import Explanation
from optlabs.core.scoring.findings import Finding
from optlabs.core.scoring.hint_choice import no_loop
from optlabs.core.scoring.shortcuts import Shortcut
from optlabs.core.translation import tr, trn

# Values of the JSON key `about`, which are the same in every language.
_WITHOUT_ANSWER = {
    Status.FAILED: "the wrong kind of result",
    Status.ERROR: "a crash",
    Status.TIMEOUT: "a run that never ends",
    Status.NOT_ATTEMPTED: "a part not written yet",
}


def check_results(
    task: Task, findings: Sequence[Finding], explanations: Sequence[Explanation], points: float
) -> list[CheckResult]:
    shares = task.shares(points)
    results = [
        _result(task, finding, explanations, share) for finding, share in zip(findings, shares)
    ]
    if not explanations:
        return results
    worst = min(explanations, key=lambda explanation: explanation.reason.band)
    lost = round(points - round(points * worst.reason.band.share, 2), 6)
    k = findings.index(worst.finding)
    results[k] = replace(results[k], lost=lost)

    # The checks that failed bear the loss. What exceeds their worth is withheld from the others.
    failed = [k for k, result in enumerate(results) if result.status is not Status.PASSED]
    for k, score in zip(failed, _after_loss([shares[k] for k in failed], lost)):
        results[k] = replace(results[k], earned=score)
    why = tr(
        "This check passes, but its points are withheld until {check} passes.",
        check=task.id_of(worst.finding.check),
    )
    excess = round(lost - sum(shares[k] for k in failed), 6)
    for k in sorted(set(range(len(results))) - set(failed), key=lambda k: -shares[k]):
        if excess > 0:
            earned = round(max(0.0, shares[k] - excess), 6)
            results[k] = replace(
                results[k], status=Status.BLOCKED, happened=why, earned=earned, is_withheld=True
            )
            excess = round(excess - shares[k], 6)
    return results


def _after_loss(worths: Sequence[float], lost: float) -> list[float]:
    """What is left of each when all lose the same share. The heaviest takes up the rounding."""
    left = max(0.0, round(sum(worths) - lost, 6))
    scores = [math.floor(100 * left * worth / (sum(worths) or 1)) / 100 for worth in worths]
    for k in sorted(range(len(worths)), key=lambda k: -worths[k]):
        room = max(0.0, worths[k] - 0.01)  # a check that did not pass never earns all
        scores[k] = round(min(room, scores[k] + left - sum(scores)), 6)
    return scores


def _result(
    task: Task, finding: Finding, explanations: Sequence[Explanation], share: float
) -> CheckResult:
    passed = CheckResult(task.id_of(finding.check), Status.PASSED, share, tr(finding.check.promise))
    for explanation in explanations:
        if explanation.finding is finding:
            return _explained(explanation, share)
        if finding in explanation.waiting:
            why = trn(
                "It fails on {failed} of {n} problem. Fix {check} first.",
                "It fails on {failed} of {n} problems. Fix {check} first.",
                finding.tried,
                failed=len(finding.failures),
                check=task.id_of(explanation.finding.check),
            )
            return replace(passed, status=Status.BLOCKED, happened=why)
    if not finding.tried and explanations:  # it was stopped too often to get these problems
        blocker = task.id_of(explanations[0].finding.check)
        why = tr("Not judged until {check} passes.", check=blocker)
        return replace(passed, status=Status.BLOCKED, happened=why)
    return passed


def _explained(explanation: Explanation, share: float) -> CheckResult:
    error, reason = explanation.shown.error, explanation.reason
    if isinstance(error, Shortcut):
        result = replace(explanation.shown.result(share), promise=tr(error.promise))
    else:
        result = explanation.shown.result(share, _hint(explanation))
    about, rate = _about(explanation), explanation.finding.failure_rate
    return replace(result, about=about, band=reason.band.word, reason=reason, failure_rate=rate)


def _hint(explanation: Explanation) -> Hint | None:
    """Code that does none of the work fits a hint about a smaller mistake only by chance."""
    hint = explanation.hint
    if explanation.reason is Reason.NO_LOOP and not explanation.shown.is_crash:
        return hint if hint and hint.band is Band.OTHER else no_loop
    return None if explanation.reason is Reason.NOTHING and hint and hint.band is not None else hint


def _about(explanation: Explanation) -> str:
    failure, about = explanation.shown, explanation.finding.about
    if isinstance(failure.error, Shortcut):
        return failure.error.about
    if isinstance(failure.error, NoTrace):
        return Aspect.TRACE.value
    if explanation.reason is Reason.EDGE:
        return Aspect.EDGE.value
    if failure.is_unanswered:
        return "giving up" if failure.run.transcript.gave_up else _WITHOUT_ANSWER[failure.status]
    return about.value
