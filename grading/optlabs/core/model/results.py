"""The result of grading, which every view shows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from optlabs.compat import old_results
from optlabs.core.model.bands import Band, Reason
from optlabs.core.model.runs import Run
from optlabs.core.model.transcripts import AS_WRITTEN, Conditions, Outcome
from optlabs.core.storage import require_format
from optlabs.core.tracing.replays import Replay
from optlabs.core.translation import tr

RESULT_FORMAT = 1


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    ERROR = "error"
    TIMEOUT = "timeout"
    NOT_ATTEMPTED = "not_attempted"
    BLOCKED = "blocked"


@dataclass(frozen=True)
class Evidence:
    """The run that broke a promise. Pictures are drawn from it; it is not stored."""

    run: Run
    error: AssertionError
    conditions: Conditions = AS_WRITTEN  # under which the run can be repeated
    replay: Replay | None = None


@dataclass(frozen=True)
class CheckResult:
    id: str
    status: Status
    max_score: float
    promise: str
    happened: str = ""
    input: str = ""  # the failing call, as Python
    printed: str = ""
    hint: str | None = None
    mistake: str | None = None  # the hint's name
    evidence: Evidence | None = field(default=None, compare=False)
    earned: float = 0.0  # of `max_score`, if it did not pass
    about: str = ""  # what the fault is in; the same words in every language
    band: str = ""  # the row that the fault gives
    lost: float = 0.0  # what the function loses, on the one check that sets its mark
    reason: Reason | None = None  # why the fault gives that row
    advice: str = ""  # the hint without its pointer to the handout
    outcome: Outcome | None = None  # how the failing run ended
    is_withheld: bool = False  # the check holds, but a worse fault costs its points
    waits_for: str = ""  # the wrong helper that keeps it from being judged
    failure_rate: float = field(default=0.0, compare=False)  # on ordinary problems

    @property
    def function(self) -> str:
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        return self.id.partition(".")[2]

    @property
    def score(self) -> float:
        return self.max_score if self.status is Status.PASSED else self.earned

    @property
    def is_failure(self) -> bool:
        """Whether this check has something of its own to explain."""
        return self.status in (Status.FAILED, Status.ERROR, Status.TIMEOUT)

    @property
    def holds(self) -> bool:
        return self.status is Status.PASSED or self.is_withheld

    @property
    def headline(self) -> str:
        """Whether this fault sets the function's mark, where there is a rule of rows."""
        if self.reason is None:
            return ""
        if self.lost:
            share = 100 * self.reason.band.share
            return tr("{share:.0f}%: {reason}.", share=share, reason=self.reason.words)
        return tr("This failure does not lower the mark any further.")

    @property
    def message(self) -> str:
        if not self.input:
            return self.happened or self.promise
        parts = {"promise": self.promise, "happened": self.happened, "call": self.input}
        return tr("Promised: {promise}\nHappened: {happened}\nInput:\n{call}", **parts)

    def to_json(self) -> dict[str, Any]:
        keys = ("id", "function", "status", "score", "max_score", "message", "hint")
        data = {key: getattr(self, key) for key in (*keys, *_DETAILS, *_FAULT)}
        words = {key: getattr(self, key) for key in ("status", "reason", "outcome")}
        return data | {key: word and word.value for key, word in words.items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "CheckResult":
        data = old_results.completed(data)
        details = {key: data[key] for key in ("hint", *_DETAILS)}
        details |= {key: data[key] for key in _FAULT if key in data}
        details["reason"] = data["reason"] and Reason(data["reason"])
        details["outcome"] = data["outcome"] and Outcome(data["outcome"])
        status = Status(data["status"])
        earned = 0.0 if status is Status.PASSED else data["score"]
        return cls(data["id"], status, data["max_score"], earned=earned, **details)


_DETAILS = ("mistake", "promise", "happened", "input", "printed")
_FAULT = ("about", "band", "lost", "advice", "is_withheld", "waits_for")


def _total(scores: Iterable[float]) -> float:
    return round(float(sum(scores)), 6)


@dataclass(frozen=True)
class Result:
    """The checks of a lab, or of one function of it."""

    lab: str
    checks: tuple[CheckResult, ...]
    notes: tuple[str, ...] = ()  # what was skipped or assumed while reading the submission
    protection: tuple[str, ...] = ()  # the confinement that was active
    unreadable: str | None = None  # why nothing could be run
    attention: tuple[str, ...] = ()  # what the instructor should look at
    redefining_cells: tuple[str, ...] = field(default=(), compare=False)  # labels; not stored
    hint_errors: Mapping[str, str] = field(default_factory=dict, compare=False)  # for the audit

    @property
    def score(self) -> float:
        return _total(check.score for check in self.checks)

    @property
    def max_score(self) -> float:
        return _total(check.max_score for check in self.checks)

    @property
    def passed(self) -> bool:
        return all(check.status is Status.PASSED for check in self.checks)

    @property
    def is_provisional(self) -> bool:
        """Whether a function waits for a wrong helper, so that grading may give it more."""
        return any(check.waits_for for check in self.checks)

    @property
    def failures(self) -> list["CheckResult"]:
        """By function. In each, an error in the code comes first, and then the worst fault."""

        def order(check: CheckResult) -> tuple[bool, Band, float]:
            is_error = check.status is Status.ERROR and check.reason is not Reason.EDGE
            return not is_error, check.reason.band if check.reason else Band.NOTHING, -check.lost

        parts = self.by_function().values()
        return [c for part in parts for c in sorted(part.checks, key=order) if c.is_failure]

    @property
    def summary(self) -> str:
        """A few words on the state of one function, such as its row and the reason for it."""
        failures = self.failures
        if helper := next((check.waits_for for check in self.checks if check.waits_for), ""):
            return tr("provisional: it waits for {helper}, which does not pass yet", helper=helper)
        if failures and not failures[0].input:
            return tr("could not be loaded")
        if reason := max(failures, key=lambda check: check.lost).reason if failures else None:
            share = 100 * self.score / (self.max_score or 1)
            return tr("{share:.0f}%: {reason}", share=share, reason=reason.words)
        if failures:
            return tr("not passed: {checks}", checks=", ".join(check.name for check in failures))
        others = (check.happened for check in self.checks if check.status is not Status.PASSED)
        return next(others, tr("passed"))

    def by_function(self) -> dict[str, "Result"]:
        groups: dict[str, list[CheckResult]] = {}
        for check in self.checks:
            groups.setdefault(check.function, []).append(check)
        return {function: Result(self.lab, tuple(checks)) for function, checks in groups.items()}

    def to_json(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "lab": self.lab,
            "score": self.score,
            "max_score": self.max_score,
            "checks": [check.to_json() for check in self.checks],
            "notes": list(self.notes),
            "protection": list(self.protection),
            "unreadable": self.unreadable,
            "attention": list(self.attention),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        require_format(data, RESULT_FORMAT, "This result")
        checks = tuple(CheckResult.from_json(check) for check in data["checks"])
        notes, protection = tuple(data["notes"]), tuple(data["protection"])
        attention = tuple(data.get("attention", ()))
        return cls(data["lab"], checks, notes, protection, data["unreadable"], attention)
