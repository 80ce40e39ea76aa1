"""What to tell a student who has not begun a lab."""

from pathlib import Path

from optlabs.core.model.results import Result, Status
from optlabs.core.translation import tr


def is_begun(result: Result) -> bool:
    """Whether there is more to say than that no function is written."""
    return bool(result.notes) or any(c.status is not Status.NOT_ATTEMPTED for c in result.checks)


def one_row(result: Result) -> str:
    """What stands for the score table of a lab that is not begun."""
    return f"{result.lab:<16}  {0:>5} / {result.max_score:<4g} {tr('not attempted')}"


def first_steps(result: Result, path: Path) -> str:
    handout = path.parent / "handouts" / f"{result.lab}.html"
    reading = handout if handout.exists() else tr("the handout of {lab}", lab=result.lab)
    return tr(
        "Start here:\n"
        "  1. Read {handout}.\n"
        "  2. In {path}, replace the `raise NotImplementedError` of {function}.\n"
        "  3. Check it: python -m pytest {path}",
        handout=reading,
        path=path,
        function=result.checks[0].function,
    )
