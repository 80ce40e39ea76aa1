"""The sparsity budget: the lines and the memory that a function may use on a large matrix.

Measuring slows a run about tenfold. So a function first gets a smaller matrix, and a budget that
is smaller by the square of the ratio of the orders. Quadratic work exceeds the budget at both
orders, and most linear work keeps it at both. Only a run that exceeds it is repeated at full size.
"""

from optlabs.authoring import Outcome, Problem, Run, once_per_run, tr

from .promises import Promise
from .theory import FULL_ORDER, MAX_BYTES, MAX_LINES, given


@once_per_run
def _at_full_size(run: Run) -> Run:
    return run.again(**run.problem.facts)


def deciding_run(run: Run) -> Run:
    """The run by which the budget is judged. A course may have stored a problem of full size."""
    used, share = run.transcript, (given(run.problem).n / FULL_ORDER) ** 2
    max_lines = run.problem.max_lines or MAX_LINES
    is_within = used.lines <= share * max_lines and used.peak_bytes <= share * MAX_BYTES
    return run if is_within or share == 1 else _at_full_size(run)


def is_dense(run: Run) -> bool:
    """A result that is too long to read, such as a path of every update, is a fault of its own."""
    is_unreadable = run.transcript.outcome is Outcome.RETURNED and not run.has_answer
    return run.transcript.peak_bytes > MAX_BYTES and not is_unreadable


def sparsely(promise: Promise) -> Promise:
    def sparsity(_problem: Problem, first_run: Run) -> None:
        """On a large matrix the result is right too, with no dense matrix and no loop over all
        pairs (i, j). A run that uses too much is repeated with n = 1024, and that run decides."""
        run = deciding_run(first_run)
        used, a = run.transcript, given(run.problem)
        assert not is_dense(run), tr(
            "With n = {n} and {stored} stored numbers, the run held {held:.1f} MiB at one time. "
            "The limit is {limit:g} MiB, which is half of a dense matrix.",
            n=a.n,
            stored=len(a.values),
            held=used.peak_bytes / 2**20,
            limit=MAX_BYTES / 2**20,
        )
        assert used.outcome is not Outcome.TOO_MANY_LINES, tr(
            "With n = {n} and {stored} stored numbers, {error}",
            n=a.n,
            stored=len(a.values),
            error=used.trouble,
        )
        promise(run.problem, run)

    return sparsity
