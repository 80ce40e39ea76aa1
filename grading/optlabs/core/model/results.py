"""The result of grading, which every view shows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from optlabs.core.model.bands import Band
from optlabs.core.model.runs import Run
from optlabs.core.model.transcripts import AS_WRITTEN, Conditions
from optlabs.core.storage import require_format
from optlabs.core.tracing.replays import Replay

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
    about: str = ""  # what the fault that it shows is in, completing "points lost for"
    band: str = ""  # how grave that fault is
    is_shortcut: bool = field(default=False, compare=False)  # the instructor is told of it
    lost: float = 0.0  # what that fault costs the function, in this check and in others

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
    def headline(self) -> str:
        """What a failure cost and why, where the check says what it is about."""
        if not self.about:
            return ""
        cost = f"{self.lost:g} point{'s' * (self.lost != 1)} lost for {self.about}"
        caps = {"nothing": "no points", "other": "at most 25%", "idea": "at most 50%"}
        return (
            f"{cost}; such a fault leaves {caps[self.band]}." if self.band in caps else f"{cost}."
        )

    @property
    def message(self) -> str:
        if not self.input:
            return self.happened or self.promise
        return f"Promised: {self.promise}\nHappened: {self.happened}\nInput:\n{self.input}"

    def to_json(self) -> dict[str, Any]:
        keys = ("id", "function", "status", "score", "max_score", "message", "hint")
        data = {key: getattr(self, key) for key in (*keys, *_DETAILS, *_FAULT)}
        return {**data, "status": self.status.value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "CheckResult":
        details = {key: data[key] for key in ("hint", *_DETAILS)}
        details |= {key: data[key] for key in _FAULT if key in data}
        status = Status(data["status"])
        earned = 0.0 if status is Status.PASSED else data["score"]
        return cls(data["id"], status, data["max_score"], earned=earned, **details)


_DETAILS = ("mistake", "promise", "happened", "input", "printed")
_FAULT = ("about", "band", "lost")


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
    def failures(self) -> list[CheckResult]:
        """Function by function, the gravest first."""
        bands = {band.word: band for band in Band}
        return [
            check
            for part in self.by_function().values()
            for check in sorted(part.checks, key=lambda check: bands.get(check.band, 0))
            if check.is_failure
        ]

    @property
    def summary(self) -> str:
        """A few words on the state of one function."""
        if self.failures and not self.failures[0].input:
            return "could not be loaded"
        if self.failures and self.failures[0].about:
            return "lost " + ", ".join(f"{c.lost:g} for {c.about}" for c in self.failures)
        if self.failures:
            return ", ".join(f"{check.name}: {check.status}" for check in self.failures)
        return next((c.happened for c in self.checks if c.status is not Status.PASSED), "passed")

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
