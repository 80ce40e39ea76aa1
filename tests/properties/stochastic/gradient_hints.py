"""The hints of the four methods that follow a gradient or a subgradient."""

import math

import numpy as np

from optlabs.authoring import (
    Aspect,
    Band,
    Problem,
    Rival,
    Run,
    hint,
    result_hints,
    tr,
    unsure_unless,
)

from . import promises, theory
from .promises import SUBGRADIENT, SVRG
from .row_hints import batch_hints, order_hints
from .shared_hints import (
    STEPS,
    count_off_by_one,
    end_not_compared,
    returns_average,
    returns_last,
    step_hints,
)

SUBGRADIENT_HINTS = [
    *result_hints(SUBGRADIENT),
    *(make(SUBGRADIENT) for make in (returns_last, end_not_compared, returns_average)),
    count_off_by_one(SUBGRADIENT),
    *step_hints(
        theory.subgradient_rule,
        Rival(
            "harmonic_steps",
            Band.SLIP,
            tr("The steps shrink like 1 / (k + 1). Divide by the square root of k + 1."),
            {"share": lambda k: 1 / (k + 1)},
        ),
        Rival(
            "constant_step",
            Band.IDEA,
            tr(
                "The step never shrinks. A subgradient stays large near a kink, so the iterates "
                "keep jumping across it. Divide step by sqrt(k + 1)."
            ),
            {"share": lambda k: 1},
        ),
        Rival(
            "shrinks_repeatedly",
            Band.SLIP,
            tr(
                "Each step length is divided again at the next step. Leave the variable step as "
                "it is."
            ),
            {"share": lambda k: math.exp(-math.lgamma(k + 2) / 2)},
        ),
        Rival(
            "normalized_step",
            Band.SLIP,
            tr("The subgradient is scaled to length 1."),
            {"normalized": True},
            is_variant=True,
        ),
        Rival(
            "refuses_rises",
            Band.IDEA,
            tr(
                "A step that would raise f is not made. At a kink, every step along the "
                "subgradient may raise f. Make each step, and remember the best point separately."
            ),
            {"downhill_only": True},
        ),
    ),
]


SGD_HINTS = [
    *batch_hints(promises.SGD_ROWS),
    *step_hints(
        theory.sgd_rule,
        Rival(
            "decay_ignored",
            Band.SLIP,
            tr("The step is the same in every epoch. Divide it by 1 + decay * e in epoch e."),
            {"share": lambda decay, e, k: 1},
        ),
        Rival(
            "decay_per_update",
            Band.SLIP,
            tr("The step shrinks after every batch. In 1 + decay * e, e counts the epochs."),
            {"share": lambda decay, e, k: 1 / (1 + decay * k)},
            {"share": lambda decay, e, k: 1 / (1 + decay * (k + 1))},
        ),
        Rival(
            "epochs_from_one",
            Band.SLIP,
            tr("The step has already shrunk in the first epoch. Count the epochs from 0."),
            {"share": lambda decay, e, k: 1 / (1 + decay * (e + 1))},
        ),
        Rival(
            "shrinks_repeatedly",
            Band.SLIP,
            tr(
                "Each epoch divides the step of the epoch before. Leave the variable step as it is."
            ),
            {"share": lambda decay, e, k: 1 / np.prod(1 + decay * np.arange(e + 1))},
            {"share": lambda decay, e, k: (1 + decay) ** -e},
        ),
        Rival(
            "mean_rescaled",
            Band.SLIP,
            tr(
                "The gradient is scaled by a number of rows. grad already returns the mean over "
                "the rows, so use it as it is."
            ),
            {"weight": lambda size, problem: 1 / size},
            {"weight": lambda size, problem: size},
            {"weight": lambda size, problem: 1 / problem.batch},
            {"weight": lambda size, problem: 1 / problem.n},
            {"weight": lambda size, problem: size / problem.batch},
        ),
    ),
]

_UNCORRECTED = {"corrected": (False, False)}
ADAM_HINTS = [
    *batch_hints(promises.ADAM_ROWS),
    *step_hints(
        theory.adam_rule,
        Rival(
            "tiny_misplaced",
            Band.DETAIL,
            tr("The divisor is not sqrt(v) + tiny. Add the given tiny after you take the root."),
            {"divisor": lambda v, tiny: np.sqrt(v + tiny)},
            *({"divisor": lambda v, tiny, c=c: np.sqrt(v) + c} for c in (0, 1e-8, 1e-7, 1e-6)),
        ),
        Rival(
            "no_correction",
            Band.SLIP,
            tr(
                "At least one moment is used without its correction. Both start at 0, so at first "
                "they are too small. Divide m by 1 - beta1**t, and v by 1 - beta2**t."
            ),
            _UNCORRECTED,
            {"corrected": (True, False)},
            {"corrected": (False, True)},
        ),
        Rival(
            "wrong_counter",
            Band.SLIP,
            tr(
                "In the corrections, t is not the number of the update. It is 1 for the first "
                "batch of the run, and grows by 1 with every batch of every epoch."
            ),
            {"count": lambda k, per_epoch: k % per_epoch + 1},
            {"count": lambda k, per_epoch: k // per_epoch + 1},
            {"count": lambda k, per_epoch: 1},
            {"count": lambda k, per_epoch: k + 2},
        ),
        Rival(
            "moments_restart",
            Band.SLIP,
            tr(
                "m and v start again from 0 in each epoch. Set them to 0 once, before the first "
                "epoch."
            ),
            {"forgets": True},
            {"forgets": True, "count": lambda k, per_epoch: k % per_epoch + 1},
        ),
        Rival(
            "corrections_kept",
            Band.SLIP,
            tr(
                "The corrected values overwrite m and v, so the corrections pile up. Give them "
                "names of their own."
            ),
            {"keeps_corrected": True},
        ),
        Rival(
            "one_second_moment",
            Band.IDEA,
            tr("v is one number for all coordinates. It must be a vector: use g * g, not g @ g."),
            {"square": lambda g: g @ g},
            {"square": lambda g: g @ g / len(g)},
        ),
        Rival(
            "missing_power",
            Band.SLIP,
            tr(
                "A square or a root is missing. v is a running mean of g**2, and the step divides "
                "by its square root."
            ),
            {"divisor": lambda v, tiny: v + tiny},
            {"square": abs},
        ),
        Rival(
            "wrong_betas",
            Band.SLIP,
            tr(
                "The moments use other weights. The old m has the weight beta1, and the old v has "
                "the weight beta2, as they are passed in."
            ),
            {"betas": lambda beta1, beta2: (beta2, beta1)},
            {"betas": lambda beta1, beta2: (beta1, beta1)},
            {"betas": lambda beta1, beta2: (beta2, beta2)},
            {"betas": lambda beta1, beta2: (0.9, 0.999)},
        ),
        Rival(
            "no_first_moment",
            Band.IDEA,
            tr("The step uses g in place of its running mean m. That method is called RMSProp."),
            {"betas": lambda beta1, beta2: (0, beta2)},
            {"betas": lambda beta1, beta2: (0, beta2), **_UNCORRECTED},
        ),
        Rival(
            "adagrad",
            Band.OTHER,
            tr("v is the sum of all the squared gradients so far. That method is called AdaGrad."),
            {"betas": lambda beta1, beta2: (0, beta2), "sums": True, **_UNCORRECTED},
        ),
        Rival(
            "no_second_moment",
            Band.OTHER,
            tr("The step is not divided by the root of v. That is SGD, with or without momentum."),
            {"divisor": lambda v, tiny: 1},
            {"divisor": lambda v, tiny: 1, **_UNCORRECTED},
            {"divisor": lambda v, tiny: 1, "betas": lambda beta1, beta2: (0, beta2)},
        ),
    ),
]


@hint(*STEPS, Aspect.RULE, band=Band.SLIP)
def other_period(problem: Problem, run: Run) -> object:
    """The updates are right, but an epoch does not have n of them. Take a new snapshot after
    exactly n updates."""
    length = round(len(run.distinct("grad")) / (problem.epochs or 1))
    unsure_unless(1 < length != problem.n and not SVRG.obeys(run))
    moves = theory.retrace(run, theory.svrg_rule, period=lambda n: length)
    return all(move.is_right for move in moves)


@hint(*STEPS, Aspect.RULE, band=Band.OTHER)
def full_gradients(problem: Problem, run: Run) -> object:
    """Every call of grad is for all the rows, so this is gradient descent. An update needs the
    gradients of one random row."""
    sizes = [len(rows) for rows in run.rows("grad")]
    return problem.n > 1 and len(run.distinct("grad")) > 1 and set(sizes) == {problem.n}


SVRG_HINTS = [
    full_gradients,
    *order_hints(promises.SVRG_ROWS),
    other_period,
    *step_hints(
        theory.svrg_rule,
        Rival(
            "stale_snapshot",
            Band.IDEA,
            tr(
                "The snapshot or its full gradient stays at x0. Renew both at the start of each "
                "epoch."
            ),
            {"period": lambda n: 10**6},
            {"first_full": True},
        ),
        Rival(
            "other_row",
            Band.IDEA,
            tr(
                "The gradients at x and at the snapshot belong to different rows, so their noise "
                "does not cancel. Use the same i in both."
            ),
            {"other_row": True},
        ),
        Rival(
            "snapshot_moves",
            Band.SLIP,
            tr(
                "The two gradients of the row cancel, so every update is the full gradient at the "
                "snapshot. Take them at two different points. If you change x in place, the "
                "snapshot must be a copy."
            ),
            {"estimate": lambda at_x, at_s, full, n: full},
        ),
        Rival(
            "plain_sgd",
            Band.OTHER,
            tr(
                "Each update uses grad(x, [i]) alone, which is plain SGD. Subtract the same row's "
                "gradient at the snapshot, and add the full gradient there."
            ),
            {"estimate": lambda at_x, at_s, full, n: at_x},
        ),
        Rival(
            "wrong_estimate",
            Band.SLIP,
            tr(
                "A term of the update is missing, or has the wrong sign or factor. The update is "
                "grad(x, [i]) - grad(s, [i]) + the full gradient, and grad already returns a "
                "mean."
            ),
            {"estimate": lambda at_x, at_s, full, n: at_x + full},
            {"estimate": lambda at_x, at_s, full, n: at_x + at_s - full},
            {"estimate": lambda at_x, at_s, full, n: at_x + at_s + full},
            {"estimate": lambda at_x, at_s, full, n: at_x - at_s - full},
            {"estimate": lambda at_x, at_s, full, n: at_s - at_x + full},
            {"estimate": lambda at_x, at_s, full, n: at_x - at_s + full * n},
            {"estimate": lambda at_x, at_s, full, n: at_x - at_s + full / n},
        ),
        Rival(
            "full_gradients",
            Band.OTHER,
            tr(
                "Every update follows the full gradient at x, which is gradient descent. Keep one "
                "snapshot for the n updates of an epoch."
            ),
            {"period": lambda n: 1},
        ),
    ),
]
