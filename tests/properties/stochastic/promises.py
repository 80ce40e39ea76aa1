"""What each method promises. The docstring of a promise is the sentence that a student reads."""

from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from optlabs.authoring import (
    Band,
    Broken,
    FixedSteps,
    Problem,
    Run,
    assert_budget,
    first,
    generator,
    is_near,
    once_per_run,
    spell,
    tr,
)

from . import theory
from .theory import Rule, epochs_of, find, reader, steps_per_epoch, trials


def _implied_path(rule: Rule, run: Run) -> np.ndarray:
    epochs = epochs_of(run, reader(rule)(run))
    return np.array([run.problem.x0, *(epoch[-1].end for epoch in epochs)])


def _assert_right(problem: Problem, run: Run, rule: Rule) -> None:
    moves = reader(rule)(run)
    k = first([not move.is_right for move in moves])
    if k is None:
        return
    move, name, size = moves[k], theory.gradient_name(problem), steps_per_epoch(problem)
    entry, band = k // size + 1, Band.SLIP if k or move.factor > 0 else Band.OTHER
    if move.option is None:
        message = tr(
            "The path goes on from {x}, but {name} was never called there.",
            x=spell(move.start),
            name=name,
        )
        raise Broken(message, step=entry, band=band)
    fields = {"x": spell(move.start), "found": spell(move.end), "expected": spell(move.option.end)}
    if name == "subgrad":
        message = tr(
            "Step {k} goes from {x} to {found}, but should go to {expected}.", k=entry, **fields
        )
        raise Broken(message, step=entry, band=band, expected=move.option.end)
    message = tr(
        "On the way to path[{entry}], update {k} goes from {x} to {found}, but should go to "
        "{expected}.",
        entry=entry,
        k=k % size + 1,
        **fields,
    )
    if len(move.rows):
        message += " " + tr("Its rows are {rows}.", rows=move.rows.tolist())
    call = find(run.calls(name), move.end)
    if call is None:
        raise Broken(message, step=entry, band=band)
    raise Broken(message, entry, (name, call), band, move.option.end)


# The steps


def subgradient_steps(problem: Problem, run: Run, _path: np.ndarray) -> None:
    """Counting k from 0, each step moves x by -step / sqrt(k + 1) * subgrad(x)."""
    _assert_right(problem, run, theory.subgradient_rule)


def sgd_steps(problem: Problem, run: Run, _path: np.ndarray) -> None:
    """Each batch moves x by -step / (1 + decay * e) * grad(x, rows), where e = 0, 1, ... is the
    epoch."""
    _assert_right(problem, run, theory.sgd_rule)


def adam_steps(problem: Problem, run: Run, _path: np.ndarray) -> None:
    """Each batch updates the moments m and v. With their corrected values, it moves x by
    -step * m / (sqrt(v) + tiny)."""
    _assert_right(problem, run, theory.adam_rule)


def svrg_steps(problem: Problem, run: Run, _path: np.ndarray) -> None:
    """Each of the n updates of an epoch moves x by -step * (grad(x, [i]) - grad(s, [i]) + the full
    gradient at s), where s is the point at which the epoch began."""
    _assert_right(problem, run, theory.svrg_rule)


def metropolis_steps(problem: Problem, run: Run, _path: np.ndarray) -> None:
    """Each step tries y = neighbour(x), and moves there if f does not rise, or if uniform() is
    below exp(-rise / T). T is multiplied by cooling after each step."""
    made = trials(run)
    if made and find([made[0].x], problem.x0) is None:
        message = tr("The first call of neighbour is at {x}, not at x0.", x=spell(made[0].x))
        raise Broken(message, call=("neighbour", 0), expected=problem.x0)
    k = theory.first_wrong_trial(run)
    if k is None:
        return
    trial, decision = made[k], list(theory.decisions(run))[k]
    rise = trial.new_value - trial.value
    sentences = [
        tr(
            "Step {k} is at {x} and tries y = {y}, where f changes by {rise:+.4g}.",
            k=k + 1,
            x=spell(trial.x, 6),
            y=spell(trial.y, 6),
            rise=rise,
        )
    ]
    if rise > 0:
        numbers = {"t": decision.temperature, "chance": decision.chance}
        sentences += [tr("T is {t:.4g}, so exp(-rise / T) is {chance:.4g}.", **numbers)]
    if decision.end is None:
        sentences += [tr("uniform was not called to decide.")]
        raise Broken(" ".join(sentences), step=k + 1, band=Band.SLIP)
    if rise > 0 and not np.isnan(trial.draw):
        sentences += [tr("uniform() gave {draw:.4g}.", draw=trial.draw)]
    fields = {"expected": spell(decision.end, 6), "found": spell(trial.after, 6)}
    sentences += [tr("The step should end at {expected}, not at {found}.", **fields)]
    raise Broken(" ".join(sentences), step=k + 1, expected=decision.end)


def _annealing_path(run: Run) -> np.ndarray:
    """No call follows the last step. If the list does not show its end, the rule gives it."""
    made = trials(run)
    if not made:
        return np.array([run.problem.x0])
    end = made[-1].after
    if end is None:
        end = list(theory.decisions(run))[-1].end
    return np.array([*(trial.x for trial in made), made[-1].x if end is None else end])


SUBGRADIENT = FixedSteps(
    subgradient_steps,
    partial(_implied_path, theory.subgradient_rule),
    lowest="f",
    is_final=lambda problem, x: not problem.subgrad(x).any(),
)
SGD = FixedSteps(sgd_steps, partial(_implied_path, theory.sgd_rule), "epochs")
ADAM = FixedSteps(adam_steps, partial(_implied_path, theory.adam_rule), "epochs")
SVRG = FixedSteps(svrg_steps, partial(_implied_path, theory.svrg_rule), "epochs")
ANNEALING = FixedSteps(metropolis_steps, _annealing_path, lowest="f")


# The rows


class Sampling:
    """The promises about the rows that a method's steps used."""

    def __init__(self, method: FixedSteps, rule: Rule, passes: int) -> None:
        self.method, self.moves, self.passes = method, reader(rule), passes

    def epochs(self, run: Run) -> list[list[list[int]]]:
        """The sorted rows of each step of each epoch, as far as they can be seen."""
        _ = run.x  # a run that crashed may end in the middle of an epoch
        return [
            [sorted(move.rows.tolist()) for move in epoch if len(move.rows)]
            for epoch in epochs_of(run, self.moves(run))
        ]

    def batches(self, problem: Problem, run: Run) -> None:
        """Each epoch uses every row once, in batches of `batch` rows. Only the last batch may be
        shorter."""
        n, batch = problem.n, problem.batch
        sizes = [min(batch, n - start) for start in range(0, n, batch)]
        for k, epoch in enumerate(self.epochs(run), 1):
            used = sorted(row for rows in epoch for row in rows)
            if used != list(range(n)) or [len(rows) for rows in epoch] != sizes:
                message = tr(
                    "Epoch {k} should use each of the rows 0 to {last} once, in batches of the "
                    "sizes {sizes}. Its batches are {batches}.",
                    k=k,
                    last=n - 1,
                    sizes=sizes,
                    batches=epoch,
                )
                raise Broken(message, step=k)

    def fresh_order(self, problem: Problem, run: Run) -> None:
        """Each epoch takes the rows in a new random order."""
        # 30 rows make over 1e18 patterns of batches, all equally likely. A grading compares 15
        # pairs, so a fair draw fails with a probability below 1e-16.
        epochs = self.epochs(run)
        for k, epoch in enumerate(epochs, 1):
            if are_unshuffled(problem, [epoch]):
                message = tr(
                    "Epoch {k} takes the rows in their own order: {batches}.", k=k, batches=epoch
                )
                raise Broken(message, step=k)
        for (j, early), (k, late) in combinations(enumerate(epochs, 1), 2):
            if _pattern(early) == _pattern(late):
                message = tr(
                    "Epoch {k} has the same batches as epoch {j}: {batches}.",
                    k=k,
                    j=j,
                    batches=late,
                )
                raise Broken(message, step=k)

    def random_rows(self, problem: Problem, run: Run) -> None:
        """Each epoch shuffles the rows anew, or draws them with replacement. Every row can be
        drawn."""
        epochs = self.epochs(run)
        if problem.n > 3:
            self.fresh_order(problem, run)
            for k, epoch in enumerate(epochs, 1):
                # 29 fair draws give under 5 different rows with a probability below 2e-21.
                if len(epoch) >= 29 and len(used := sorted({rows[0] for rows in epoch})) < 5:
                    raise Broken(tr("Epoch {k} uses only the rows {rows}.", k=k, rows=used), step=k)
            return
        # 80 draws from 3 rows can be seen. They miss a row with a probability below 3e-14.
        drawn = [row for epoch in epochs for rows in epoch for row in rows]
        missing = sorted(set(range(problem.n)) - set(drawn))
        assert len(drawn) < 80 or not missing, tr(
            "In {epochs} epochs, no update used the row {row}.", epochs=len(epochs), row=missing[0]
        )

    def same_seed(self, problem: Problem, run: Run) -> None:
        """All chance comes from rng. The same seed gives the same run, and another seed gives
        another run."""
        # Retracing a run is slow, so its rows are read only if its x is suspect.
        _ = run.x
        same, other = with_same_seed(run), with_other_seed(run)
        assert is_near(same.x, run.x) or self.epochs(same) == self.epochs(run), tr(
            "A second run with the same seed used other rows."
        )
        # Two seeds give the same batches of 30 rows with a probability below 1e-50.
        assert not is_near(other.x, run.x) or self.epochs(other) != self.epochs(run), tr(
            "A run with the seed {seed} used the same rows.", seed=problem.seed + 1
        )

    def call_budget(self, problem: Problem, run: Run) -> None:
        """An epoch costs only a few passes over the data. A call of grad costs as many rows as it
        is given, and a pass is n rows."""
        epochs = max(problem.epochs, len(self.epochs(run)))
        used, budget = sum(map(len, run.rows("grad"))), (self.passes * epochs + 2) * problem.n
        assert used <= budget, tr(
            "grad was given {used} rows in all. The budget for this input is {budget}.",
            used=used,
            budget=budget,
        )

    def edge_cases(self, problem: Problem, run: Run) -> None:
        """The method also works with no epoch, with one row, and with a batch that holds all the
        rows."""
        self.method.keeps_option(problem, run)
        if "batch" in problem.args:
            self.batches(problem, run)


with_same_seed = once_per_run(lambda run: run.again())
with_other_seed = once_per_run(lambda run: run.again(rng=generator(run.problem.seed + 1)))


def are_unshuffled(problem: Problem, epochs: list[list[list[int]]]) -> bool:
    """Whether all these epochs take the rows in their own order, and are too long for luck."""
    orders = [[row for rows in epoch for row in rows] for epoch in epochs]
    is_own = all(order == list(range(problem.n - len(order), problem.n)) for order in orders)
    return is_own and sum(map(len, orders)) > 20


def _pattern(epoch: list[list[int]]) -> Any:
    """Which rows share a batch. For batches of one row, their order."""
    return epoch if all(len(rows) == 1 for rows in epoch) else sorted(epoch)


SGD_ROWS = Sampling(SGD, theory.sgd_rule, passes=3)
ADAM_ROWS = Sampling(ADAM, theory.adam_rule, passes=3)
SVRG_ROWS = Sampling(SVRG, theory.svrg_rule, passes=5)


def call_budget(problem: Problem, run: Run) -> None:
    """Each step needs f at one new point. You may call f at no more than n_steps + 3 points."""
    _ = run.x
    assert_budget(run, "f", max(problem.n_steps, len(trials(run))) + 3, distinct=True)
