"""Grading a lab's right variants and known mistakes on one seed, and adding up what went wrong."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from optlabs.audit.subjects import BANDS, KEEPS, Mistake, mistakes, reference_with, variants
from optlabs.core.labs import Lab
from optlabs.core.model.bands import Aspect
from optlabs.core.model.results import Result, Status
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.hint_choice import no_loop, nothing_returned
from optlabs.sandbox.grade_program import grade_program

FAR = 0.25  # of a function's points


class Flaw(StrEnum):
    """What the audit can find. The value heads the finding in its output."""

    LOST = "lost points"
    MISSED = "missed"
    SPILLED = "spilled"
    MISLED = "misled"
    UNFAIR = "unfair"
    BROKEN_HINT = "broken hint"
    IDLE_LOOP_PAYS = "an idle loop raises the mark"
    FAR_OFF = "far outside its row"
    OFF_ROW = "outside its row"
    CRASH_PAYS = "a crash raises the mark"
    FIX_COSTS = "fixing one fault lowers the mark"
    HIDDEN = "second fault hidden"
    MASKED = "second fault waits, as no ordinary run works"
    REPEATED = "one fault shown as several"
    UNNAMED = "no hint"
    PASSED_TEXTBOOK = "passed the textbook check"


@dataclass
class Tally:
    """What was tried and found, on any seeds and labs. Each label begins with the lab's name."""

    variants: set[str] = field(default_factory=set)
    mistakes: set[str] = field(default_factory=set)
    pairs: int = 0
    crashes: int = 0
    # For each kind of flaw, the labels that have it on any seed, each with one seed's account.
    flaws: dict[Flaw, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    shares: dict[str, list[float]] = field(default_factory=dict)  # on each seed, if it has a row
    skeletons: list[float] = field(default_factory=list)  # the shares that they keep

    def count(self, kind: Flaw) -> int:
        return len(self.flaws[kind])


def total(tallies: Iterable[Tally]) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.variants |= tally.variants
        whole.mistakes |= tally.mistakes
        whole.pairs += tally.pairs
        whole.crashes += tally.crashes
        whole.skeletons += tally.skeletons
        for label, shares in tally.shares.items():
            whole.shares.setdefault(label, []).extend(shares)
        for kind, found in tally.flaws.items():
            whole.flaws[kind] = found | whole.flaws[kind]
    return whole


class Trial:
    """One lab on one seed."""

    def __init__(self, lab: Lab, seed: int, functions: Collection[str]) -> None:
        self.lab, self.functions, self.tally = lab, functions, Tally()
        self.results: dict[str, Result] = {}  # of each mistake's own function, by its label
        self._case_set = CaseSet(seed)

    def note(self, kind: Flaw, label: str, account: str) -> None:
        found = self.tally.flaws[kind]
        found.setdefault(f"{self.lab.name}.{label}", f"seed {self._case_set.seed}, {account}")

    def grade(self, program: Program, functions: Collection[str]) -> dict[str, Result]:
        result = grade_program(self.lab, program, self._case_set, functions=functions, shrink=False)
        for name, error in result.hint_errors.items():
            self.note(Flaw.BROKEN_HINT, name, error)
        return result.by_function()

    def grade_text(self, function: str, text: str, *others: str) -> dict[str, Result]:
        """The reference, with this text in place of the function."""
        program = Program.from_source(f"{self.lab.name}.py", reference_with(self.lab, text))
        return self.grade(program, {function, *others})

    def try_variants(self) -> None:
        reference = Program.from_source("reference", self.lab.solution())
        self._expect_full_marks("reference", reference, self.functions)
        for variant in variants(self.lab):
            chosen = [function for function in variant.functions if function in self.functions]
            self.tally.variants |= {f"{self.lab.name}.{f}: {variant.name}" for f in chosen}
            self._expect_full_marks(variant.name, variant.program, chosen)

    def _expect_full_marks(self, name: str, program: Program, functions: Collection[str]) -> None:
        for function, part in self.grade(program, functions).items():
            if not part.passed:
                self.note(Flaw.LOST, f"{function}: {name}", account(part))

    def try_mistakes(self, whole_lab: bool) -> None:
        """With `whole_lab`, each mistake is also graded on the lab's other functions."""
        self._check_names()
        tasks = [self.lab.all_tasks[name] for name in self.functions if whole_lab]
        for mistake in (each for each in mistakes(self.lab) if each.function in self.functions):
            # A chained task is not given a right helper, so it may fail with a wrong one.
            others = [
                t.function for t in tasks if not (t.is_chained and mistake.function in t.uses)
            ]
            parts = self.grade_text(mistake.function, mistake.text(self.lab), *others)
            own = self.results[mistake.label] = parts.pop(mistake.function)
            self.tally.mistakes.add(f"{self.lab.name}.{mistake.label}")
            for part in (part for part in parts.values() if not part.passed):
                self.note(Flaw.SPILLED, mistake.label, account(part))
            self._judge_feedback(mistake, own)
            self._judge_mark(mistake, own)

    def _check_names(self) -> None:
        """Every check that a hint names must exist."""
        tasks = self.lab.all_tasks
        checks = {*Aspect, *(check.name for task in tasks.values() for check in task.checks)}
        for function in self.functions:
            for hint in tasks[function].hints:
                for name in set(hint.checks) - checks:
                    self.note(Flaw.BROKEN_HINT, f"{function}.{hint.name}", f"no check is {name!r}")

    def _judge_feedback(self, mistake: Mistake, own: Result) -> None:
        label, given = mistake.label, {check.mistake for check in own.checks if check.mistake}
        if own.passed:
            self.note(Flaw.MISSED, label, "full marks")
        # The last two only state what was seen.
        true = {mistake.hint, *mistake.also, no_loop.name, nothing_returned.name}
        if wrong := ", ".join(sorted(given - true)):
            self.note(Flaw.MISLED, label, f"got the hint {wrong}: {account(own)}")
        if mistake.hint not in given:
            self.note(Flaw.UNNAMED, label, f"wanted {mistake.hint}: {brief(own)}")
        if len(own.failures) > 1:
            self.note(Flaw.REPEATED, label, brief(own))
        if own.checks[0].holds:
            self.note(Flaw.PASSED_TEXTBOOK, label, "")

    def _judge_mark(self, mistake: Mistake, own: Result) -> None:
        label, share = mistake.label, share_of(own)
        if self.lab.all_tasks[mistake.function].is_chained:
            least, most = KEEPS[mistake.keeps]
            if not own.passed and not least - 1e-9 <= share <= most + 1e-9:
                words = f"should keep {mistake.keeps}, kept {own.score:g}: {account(own)}"
                self.note(Flaw.UNFAIR, label, words)
        elif mistake.keeps in BANDS:
            self.tally.shares[f"{self.lab.name}.{label}"] = [share]
            if mistake.is_skeleton:
                self.tally.skeletons.append(share)
            for kind, limit in ((Flaw.OFF_ROW, 0), (Flaw.FAR_OFF, FAR)):
                if abs(share - BANDS[mistake.keeps]) > limit + 0.01:  # scores are rounded
                    self.note(kind, label, f"is {mistake.keeps}, {brief(own)}")


def share_of(result: Result) -> float:
    return result.score / (result.max_score or 1)


def brief(result: Result) -> str:
    shown = ", ".join(f"{c.name} {c.reason} [{c.mistake or ''}]" for c in result.failures)
    return f"kept {share_of(result):.0%}: {shown}"


def account(result: Result) -> str:
    failed = [check for check in result.checks if check.status is not Status.PASSED]
    return "\n".join(f"{c.id}\n{c.message}" for c in result.failures or failed[:1]) or "passed"
