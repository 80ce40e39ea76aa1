"""Hints on which rows a method takes, and in which order."""

from optlabs.authoring import Aspect, Band, Hint, Problem, Run, hint, result_hints

from . import promises, theory
from .promises import Sampling
from .shared_hints import count_off_by_one, returns_average

_BATCHES = ("batches", "fresh_order", "same_seed", "decay", "edge_cases")


def order_hints(rows: Sampling) -> list[Hint]:
    orders = ("fresh_order", "random_rows")

    @hint(*orders, "same_seed", band=Band.SLIP)
    def never_shuffled(problem: Problem, run: Run) -> object:
        """Every epoch takes the rows in the order 0, 1, 2, ... Note that rng.permutation returns a
        shuffled copy, while rng.shuffle changes its argument in place."""
        return promises.are_unshuffled(problem, rows.epochs(run))

    @hint(*orders, band=Band.SLIP)
    def shuffled_once(_problem: Problem, run: Run) -> object:
        """All epochs take the rows in the same order. Draw a new order inside the loop over the
        epochs, from the generator that you are given."""
        epochs = rows.epochs(run)
        return len(epochs) > 2 and all(epoch == epochs[0] for epoch in epochs)

    @hint("same_seed", band=Band.SLIP)
    def other_source(_problem: Problem, run: Run) -> object:
        """The rows do not follow from the seed of rng. The modules random and np.random, and a new
        default_rng, know nothing of that seed. Call a method of rng, such as rng.permutation(n)."""
        epochs = rows.epochs(run)
        same, other = promises.with_same_seed(run), promises.with_other_seed(run)
        return rows.epochs(same) != epochs or rows.epochs(other) == epochs

    @hint(Aspect.TRACE, Aspect.EDGE, band=Band.DETAIL)
    def every_update_listed(problem: Problem, run: Run) -> object:
        """The path has an entry for every update. Append x once, at the end of each epoch."""
        return len(run.trace) == len(rows.moves(run)) + 1 > problem.epochs + 2

    @hint(Aspect.COST, band=Band.DETAIL)
    def full_gradient_repeated(problem: Problem, run: Run) -> object:
        """The gradient of all the rows is computed at every update. That costs a whole pass over
        the data each time. Compute it at most once in an epoch."""
        count = sum(len(each) == problem.n for each in run.rows("grad"))
        cheap = sum(len(move.rows) < problem.n for move in rows.moves(run))
        return count >= cheap > 2 * problem.epochs

    own = [never_shuffled, shuffled_once, other_source, every_update_listed, full_gradient_repeated]
    method = rows.method
    return [*own, *result_hints(method), returns_average(method), count_off_by_one(method)]


def batch_hints(rows: Sampling) -> list[Hint]:
    def sizes(run: Run) -> list[int]:
        return [len(move.rows) for move in rows.moves(run) if move.option]

    @hint(*_BATCHES, Aspect.COST, band=Band.IDEA, on_error=True)
    def full_gradients(problem: Problem, run: Run) -> object:
        """Every update uses the gradient of all the rows. Pass only the rows of one batch to grad:
        that is what makes an update cheap."""
        return problem.batch < problem.n and set(sizes(run)) == {problem.n}

    @hint(*_BATCHES, band=Band.IDEA, on_error=True)
    def one_batch(problem: Problem, run: Run) -> object:
        """Each epoch makes only one update. An epoch goes through all the batches, so it needs an
        inner loop."""
        return problem.n > 2 * problem.batch and sizes(run) == [problem.batch] * problem.epochs

    @hint(*_BATCHES, band=Band.SLIP)
    def short_batch_dropped(problem: Problem, run: Run) -> object:
        """When batch does not divide n, the rows that are left over are not used. They form a last,
        shorter batch. range(0, n, batch) gives the start of every batch."""
        whole, rest = divmod(problem.n, problem.batch)
        return rest and sizes(run) == [problem.batch] * whole * problem.epochs

    @hint(*_BATCHES, band=Band.SLIP)
    def single_rows(problem: Problem, run: Run) -> object:
        """Every update uses one row, whatever batch is. Pass all the rows of a batch to grad."""
        return problem.batch > 1 and set(sizes(run)) == {1} and len(sizes(run)) > problem.epochs

    @hint("batches", band=Band.DETAIL)
    def other_sizes(problem: Problem, run: Run) -> object:
        """Every row is used once, but the batches have other sizes. All but the last must have
        exactly `batch` rows. np.array_split makes nearly equal parts instead."""
        used = [sorted(sum(epoch, [])) for epoch in rows.epochs(run)]
        return used == [list(range(problem.n))] * problem.epochs and any(
            len(batch) != problem.batch for batch in rows.epochs(run)[0][:-1]
        )

    @hint("batches", "edge_cases")
    def rows_repeat(problem: Problem, run: Run) -> object:
        """An epoch uses some rows more than once. Shuffle once at the start of the epoch, and cut
        that order into batches that do not overlap."""
        used = [sum(epoch, []) for epoch in rows.epochs(run)]
        is_whole = len(sizes(run)) == theory.steps_in_all(problem)
        return is_whole and any(len(set(each)) < len(each) for each in used)

    own = [full_gradients, one_batch, short_batch_dropped, single_rows, other_sizes, rows_repeat]
    return [*own, *order_hints(rows)]
