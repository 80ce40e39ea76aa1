"""Grading a lab's variants and mistakes on one seed, and adding up what went wrong."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from optlabs.audit.subjects import BANDS, KEEPS, Mistake, mistakes, variants
from optlabs.core.labs import Lab
from optlabs.core.model.results import Result, Status
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.sandbox.grade_program import grade_program

# Kinds of finding. The faults fail the audit.
LOST, MISSED, SPILLED, MISLED, UNFAIR = "lost points", "missed", "spilled", "misled", "unfair"
UNNAMED, PASSED_TEXTBOOK = "no hint", "passed the textbook check"
OFF_BAND, FAR_OFF = "outside its band", "far outside its band"
FAR = 0.25
IN_BAND_AT_LEAST, FAR_OFF_AT_MOST = 0.8, 0.03  # shares of the mistakes that have a band
FAULTS = (LOST, MISSED, SPILLED, MISLED, UNFAIR)


@dataclass
class Tally:
    """`findings[kind][subject]` holds the first seed's account, for a finding on any seed."""

    variants: int = 0
    mistakes: int = 0
    findings: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    shares: dict[str, list[float]] = field(default_factory=dict)  # kept on each seed, if banded

    @property
    def is_fair(self) -> bool:
        within = len(self.shares) - self.count(OFF_BAND)
        is_near = self.count(FAR_OFF) <= FAR_OFF_AT_MOST * len(self.shares)
        return within >= IN_BAND_AT_LEAST * len(self.shares) and is_near

    def count(self, kind: str) -> int:
        return len(self.findings[kind])

    def add_seed(self, other: "Tally") -> None:
        self.variants, self.mistakes = other.variants, other.mistakes
        for label, shares in other.shares.items():
            self.shares[label] = [*self.shares.get(label, ()), *shares]
        for kind, found in other.findings.items():
            self.findings[kind] = {**found, **self.findings[kind]}


def try_seed(
    lab: Lab, seed: int, functions: Collection[str], whole_lab: bool, right_only: bool = False
) -> Tally:
    """With `whole_lab`, each mistake is also graded on the lab's other functions."""
    case_set, tally = CaseSet(seed), Tally()
    reference = Program.from_source("reference", lab.solution())
    right = [("reference", tuple(lab.points), reference)]
    right += [(variant.name, variant.functions, variant.program) for variant in variants(lab)]
    for name, defined, program in right:
        chosen = [function for function in defined if function in functions]
        result = grade_program(lab, program, case_set, functions=chosen, shrink=False)
        tally.variants += len(chosen) * (program is not reference)
        for function, part in result.by_function().items():
            if not part.passed:
                tally.findings[LOST][f"{function}: {name}"] = f"seed {seed}, {_account(part)}"
    for mistake in (
        each for each in mistakes(lab) if each.function in functions and not right_only
    ):
        tasks = [lab.all_tasks[name] for name in functions if whole_lab]
        # A chained task is not given a right helper, so it may fall with a wrong one.
        graded = [t.function for t in tasks if not (t.is_chained and mistake.function in t.uses)]
        program = Program.from_source(f"{lab.name}.py", mistake.source(lab))
        result = grade_program(
            lab, program, case_set, functions={mistake.function, *graded}, shrink=False
        )
        tally.mistakes += 1
        own, is_chained = (
            result.by_function()[mistake.function],
            lab.all_tasks[mistake.function].is_chained,
        )
        found = _findings(mistake, result)
        if is_chained or mistake.keeps not in BANDS:
            found |= _against_limits(mistake, own)
        else:
            tally.shares[mistake.label] = [own.score / (own.max_score or 1)]
            found |= _against_band(mistake, own)
        for kind, account in found.items():
            tally.findings[kind][mistake.label] = f"seed {seed}, {account}"
    return tally


def _findings(mistake: Mistake, result: Result) -> dict[str, str]:
    parts = result.by_function()
    own = parts.pop(mistake.function)
    spills = [_account(part) for part in parts.values() if not part.passed]
    found = {SPILLED: spills[0]} if spills else {}
    given = {check.mistake for check in own.checks if check.mistake}
    if own.passed:
        found[MISSED] = "full marks"
    if wrong := given - {mistake.hint, *mistake.also}:
        found[MISLED] = f"got the hint {', '.join(sorted(wrong))}: {_account(own)}"
    if mistake.hint not in given:
        found[UNNAMED] = f"wanted {mistake.hint}: {_account(own)}"
    if own.checks[0].status is Status.PASSED:
        found[PASSED_TEXTBOOK] = ""
    return found


def _distance(limits: tuple[float, float], own: Result) -> float:
    """How far the share that was kept lies outside the limits."""
    least, most = (limit * own.max_score for limit in limits)
    return max(0, least - own.score - 1e-9, own.score - most - 1e-9) / (own.max_score or 1)


def _against_limits(mistake: Mistake, own: Result) -> dict[str, str]:
    if own.passed or not _distance((BANDS | KEEPS)[mistake.keeps], own):
        return {}
    return {UNFAIR: f"should keep {mistake.keeps}, kept {own.score:g}: {_account(own)}"}


def _against_band(mistake: Mistake, own: Result) -> dict[str, str]:
    distance = _distance(BANDS[mistake.keeps], own)
    faults = ", ".join(f"{c.name} {c.band} [{c.mistake or ''}]" for c in own.failures)
    account = f"is {mistake.keeps}, kept {own.score / (own.max_score or 1):.0%}: {faults}"
    return {kind: account for kind, limit in ((OFF_BAND, 0), (FAR_OFF, FAR)) if distance > limit}


def _account(result: Result) -> str:
    failed = [check for check in result.checks if check.status is not Status.PASSED]
    return "\n".join(f"{c.id}\n{c.message}" for c in result.failures or failed[:1]) or "passed"
