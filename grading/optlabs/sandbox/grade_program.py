"""Grading one program: the judge here, the student's code in a worker."""

from collections.abc import Collection, Iterator, Sequence

from optlabs.core.labs import Lab
from optlabs.core.model.bands import Reason
from optlabs.core.model.results import CheckResult, Result, Status
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import LabJudge
from optlabs.sandbox.supervisor import WorkerRunner
from optlabs.sandbox.tampering import tampering


def grade_program(
    lab: Lab,
    program: Program,
    case_set: CaseSet,
    *,
    functions: Collection[str] | None = None,
    hidden: Sequence[str] = (),
    shrink: bool = True,
) -> Result:
    """Judge the named functions, by default all that the lab grades."""
    checks: list[CheckResult] = []
    with WorkerRunner(program, lab.limits, hidden) as runner:
        solution = lab.solution() if lab.reference.is_file() else None
        judge = LabJudge(lab.all_tasks, case_set, runner, solution)
        for task in lab.tasks:
            if functions is None or task.function in functions:
                own = judge.results(task.function, lab.points[task.function], shrink)
                checks += own
                if any(check.is_failure and check.input for check in own):
                    runner.renew()  # whatever else the function broke must not cost the next one
    attention = [
        *runner.attention,
        *_for_review(Result(lab.name, tuple(checks))),
        *tampering(program),
    ]
    if lab.is_built_in:
        attention += [
            f"The hint {name} has a bug, which may have changed the mark. Please report it: {error}"
            for name, error in judge.hint_errors.items()
        ]
    about = runner.notes, runner.protection, runner.broken or None, tuple(attention)
    return Result(lab.name, tuple(checks), *about, runner.redefining_cells, judge.hint_errors)


def _for_review(result: Result) -> Iterator[str]:
    """The marks of 15% that a person may want to judge again."""
    for function, part in result.by_function().items():
        for check in (each for each in part.failures if each.lost):
            happened = check.happened.splitlines()
            # Right answers to the textbook's problems, which the method did not find.
            is_unearned = check.reason is Reason.OTHER and part.checks[0].holds
            if is_unearned or check.reason in (Reason.SOLVER, Reason.LOOKS_INSIDE):
                verdict = "is capped as a shortcut or another method, and keeps 15%"
                yield f"{function} {verdict}. {happened[0]}"
            elif check.reason is Reason.NO_ANSWER:
                error = " ".join(line.strip() for line in happened)
                yield f"{function} gives no answer and keeps 15%. It may be a small slip: {error}"


def unreadable(lab: Lab, reason: str) -> Result:
    """The result for work that could not even be read: no points, and the cause in every check."""
    checks = [
        CheckResult(f"{task.function}.{check.name}", Status.ERROR, share, check.promise, reason)
        for task in lab.tasks
        for check, share in zip(task.checks, task.shares(lab.points[task.function]))
    ]
    return Result(lab.name, tuple(checks), unreadable=reason)
