"""Grading one program: the judge here, the student's code in a worker."""

from collections.abc import Collection, Sequence

from optlabs.core.labs import Lab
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
    offences = [
        f"{check.function} is capped as a shortcut or another method. "
        + check.happened.splitlines()[0]
        for check in checks
        if check.is_shortcut
    ]
    attention = (*runner.attention, *offences, *tampering(program))
    about = runner.notes, runner.protection, runner.broken or None, attention
    return Result(lab.name, tuple(checks), *about, redefining_cells=runner.redefining_cells)


def unreadable(lab: Lab, reason: str) -> Result:
    """The result for work that could not even be read: no points, and the cause in every check."""
    checks = [
        CheckResult(f"{task.function}.{check.name}", Status.ERROR, share, check.promise, reason)
        for task in lab.tasks
        for check, share in zip(task.checks, task.shares(lab.points[task.function]))
    ]
    return Result(lab.name, tuple(checks), unreadable=reason)
