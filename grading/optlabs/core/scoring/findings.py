"""From the failures of all checks to the distinct faults behind them, the gravest first."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from statistics import median_high

from optlabs.core.model.bands import Aspect, Band
from optlabs.core.model.runs import NoTrace, Run
from optlabs.core.model.tasks import Check, Task
from optlabs.core.scoring.failed_runs import Failure, examine
from optlabs.core.scoring.function_runs import Attempt

SOME, MOST = 1 / 4, 3 / 5  # shares of a check's ordinary problems
PARTIAL = 0.8  # the most that a check which fails can keep
SAMPLE = 5  # failures that are searched for a hint, of the ordinary ones and of the others
_ENDING = (Aspect.ANSWER, Aspect.STOP)
_FAR_REACHING = (Aspect.METHOD, Aspect.RULE, *_ENDING)  # a fault in these may fail any check


class Finding:
    """How one check fared on all its problems. Runs that are not `new` are known to pass."""

    def __init__(
        self, task: Task, check: Check, attempts: Sequence[Attempt], new: Container[Run]
    ) -> None:
        own = [attempt for attempt in attempts if attempt.cases in check.cases]
        self.check, self.tried = check, len(own)
        self.ordinary = {attempt.run for attempt in own if attempt.is_ordinary}
        self.failures = [
            failure
            for cases, run, _ in own
            if run in new and (failure := examine(task, check, cases, run))
        ]
        self.runs = {failure.run for failure in self.failures}

    @property
    def spread(self) -> float:
        """The share of its ordinary problems that failed."""
        return len(self.runs & self.ordinary) / (len(self.ordinary) or 1)

    @property
    def loss(self) -> float:
        """The part of the check's weight that its failures cost."""
        passed = 1 - len(self.failures) / (self.tried or 1)
        return self.check.weight * (1 - PARTIAL * passed)

    def fault(self, earlier: Sequence["Fault"] = ()) -> "Fault | None":
        """The fault behind those of its failures that no earlier fault accounts for."""
        usual = [f for f in self.failures if f.run in self.ordinary][:SAMPLE]
        rare = [f for f in self.failures if f.run not in self.ordinary][:SAMPLE]
        sampled = len(usual)
        usual, rare = (
            [failure for failure in group if not any(e.explains(failure) for e in earlier)]
            for group in (usual, rare)
        )
        # Where most are accounted for, the rest fit by chance. Not so with edge cases of their own.
        is_chance = 2 * len(usual) < sampled and self.check.about is not Aspect.EDGE
        if is_chance or not usual + rare:
            return None
        band = Band.DETAIL
        if usual and self.spread >= SOME:
            mildest = Band.NOTHING if self.spread >= MOST else Band.SLIP
            band = median_high(f.band if f.is_recognised else max(f.band, mildest) for f in usual)
        # An odd input can make a run look like another mistake, so ordinary ones name it first.
        named = [f for f in usual if f.hint] or [f for f in rare if f.hint] or usual + rare
        hint = min(named, key=lambda failure: failure.rank).hint
        alike = [failure for failure in usual + rare if failure.hint is hint]
        public = (failure for failure in alike if failure.cases.lists(failure.run.problem))
        return Fault(self, next(public, alike[0]), band)


@dataclass(eq=False)
class Fault:
    finding: Finding
    shown: Failure
    band: Band
    effects: list[Finding] = field(default_factory=list)  # other checks that it makes fail

    @property
    def keeps(self) -> float:
        """What it leaves of the function's points: its checks' loss, brought within its band."""
        # Slips differ in how much they spoil. A wrong method fails nearly every check anyway.
        charged = [self.finding, *(self.effects if self.band is Band.SLIP else ())]
        whole = sum(check.weight for check in self.shown.task.checks)
        return self.band.clamp(1 - sum(finding.loss for finding in charged) / whole)

    def explains(self, failure: Failure) -> bool:
        """Whether that failure of another check is best taken for an effect of this fault."""
        about, other = self.finding.check.about, failure.check.about
        if self.band is Band.NOTHING or (failure.hint and failure.hint is self.shown.hint):
            return True
        if about in _ENDING and other in _ENDING:
            return True
        is_same_run, is_wide = failure.run in self.finding.runs, self.finding.spread >= SOME
        if is_same_run and failure.is_unanswered:
            return True
        if failure.is_recognised:  # a mistake of its own, unless it is a second name for this one
            is_reached = is_same_run or (is_wide and about is Aspect.METHOD)
            return (
                failure.band < Band.DETAIL
                and about in _FAR_REACHING
                and other in _FAR_REACHING
                and is_reached
            )
        if about in _FAR_REACHING or isinstance(failure.error, NoTrace):
            return is_same_run or is_wide
        return about is other and (is_same_run or (is_wide and about is not Aspect.EDGE))


def distinct_faults(findings: Sequence[Finding], known: Sequence[Fault] = ()) -> list[Fault]:
    """Every finding with a failure ends up as a fault of its own, or among the effects of one."""
    faults = list(known)
    taken = [fault.finding for fault in known]
    candidates = filter(None, (each.fault() for each in findings if each not in taken))
    for candidate in sorted(candidates, key=_precedence):
        # Beside another method, what goes wrong only now and then is noise.
        if faults and faults[0].band is Band.OTHER and candidate.finding.spread < MOST:
            faults[0].effects.append(candidate.finding)
        elif fault := candidate.finding.fault(faults):
            faults.append(fault)
        else:
            cause = next((f for f in faults if f.explains(candidate.shown)), faults[0])
            cause.effects.append(candidate.finding)
    return sorted(faults, key=lambda fault: fault.band)


def _precedence(fault: Fault) -> tuple[int, ...]:
    """Of several checks that one fault may fail, the first speaks for it."""
    failure = fault.shown
    if isinstance(failure.error, NoTrace):
        place = 0 if failure.check.about is Aspect.TRACE else len(Aspect)
    else:
        place = 0 if failure.is_unanswered else [*Aspect, None].index(failure.check.about)
    return fault.band, failure.hint is None, failure.is_unanswered, place
