"""Grading a lab's variants and mistakes on one seed, and adding up what went wrong."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from optlabs.audit.subjects import KEEPS, Mistake, mistakes, variants
from optlabs.core.exam import Exam
from optlabs.core.labs import Lab
from optlabs.core.program import Program
from optlabs.core.results import Result, Status
from optlabs.sandbox.grading import grade_program

# Kinds of finding. The faults fail the audit.
LOST, MISSED, SPILLED, MISLED, UNFAIR = "lost points", "missed", "spilled", "misled", "unfair"
UNNAMED, PASSED_TEXTBOOK = "no hint", "passed the textbook check"
FAULTS = (LOST, MISSED, SPILLED, MISLED, UNFAIR)


@dataclass
class Tally:
    """`findings[kind][subject]` holds the first seed's account, for a finding on any seed."""

    variants: int = 0
    mistakes: int = 0
    findings: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))

    def count(self, kind: str) -> int:
        return len(self.findings[kind])

    def add_seed(self, other: "Tally") -> None:
        self.variants, self.mistakes = other.variants, other.mistakes
        for kind, found in other.findings.items():
            self.findings[kind] = {**found, **self.findings[kind]}


def try_seed(lab: Lab, seed: int, functions: Collection[str], whole_lab: bool) -> Tally:
    """With `whole_lab`, each mistake is also graded on the functions that it should not touch."""
    exam, tally = Exam(seed), Tally()
    reference = Program.from_source("reference", lab.solution())
    right = [("reference", tuple(lab.points), reference)]
    right += [(variant.name, variant.functions, variant.program) for variant in variants(lab)]
    for name, defined, program in right:
        chosen = [function for function in defined if function in functions]
        result = grade_program(lab, program, exam, functions=chosen, shrink=False)
        tally.variants += len(chosen) * (program is not reference)
        for function, part in result.by_function().items():
            if not part.passed:
                tally.findings[LOST][f"{function}: {name}"] = f"seed {seed}, {_account(part)}"
    for mistake in (each for each in mistakes(lab) if each.function in functions):
        unrelated = [name for name in functions if mistake.function not in lab.all_tasks[name].uses]
        graded = unrelated if whole_lab else []
        program = Program.from_source(f"{lab.name}.py", mistake.source(lab))
        result = grade_program(
            lab, program, exam, functions={mistake.function, *graded}, shrink=False
        )
        tally.mistakes += 1
        for kind, account in _findings(mistake, result).items():
            tally.findings[kind][mistake.label] = f"seed {seed}, {account}"
    return tally


def _findings(mistake: Mistake, result: Result) -> dict[str, str]:
    parts = result.by_function()
    own = parts.pop(mistake.function)
    spills = [_account(part) for part in parts.values() if not part.passed]
    found = {SPILLED: spills[0]} if spills else {}
    given = {check.mistake for check in own.checks if check.mistake}
    least, most = KEEPS[mistake.keeps]
    if own.passed:
        found[MISSED] = "full marks"
    elif not least * own.max_score <= own.score <= most * own.max_score + 1e-9:
        found[UNFAIR] = f"should keep {mistake.keeps}, kept {own.score:g}: {_account(own)}"
    if wrong := given - {mistake.hint, *mistake.also}:
        found[MISLED] = f"got the hint {', '.join(sorted(wrong))}: {_account(own)}"
    if mistake.hint not in given:
        found[UNNAMED] = f"wanted {mistake.hint}: {_account(own)}"
    if own.checks[0].status is Status.PASSED:
        found[PASSED_TEXTBOOK] = ""
    return found


def _account(result: Result) -> str:
    failed = [check for check in result.checks if check.status is not Status.PASSED]
    return "\n".join(f"{c.id}\n{c.message}" for c in result.failures or failed[:1]) or "passed"
