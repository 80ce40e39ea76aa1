"""The tasks of the stochastic lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import PATH, Aspect, Cases, Check, FixedSteps, Task, tr

from . import problems, promises
from .annealing_hints import ANNEALING_HINTS
from .gradient_hints import ADAM_HINTS, SGD_HINTS, SUBGRADIENT_HINTS, SVRG_HINTS
from .promises import ADAM, ADAM_ROWS, ANNEALING, SGD, SGD_ROWS, SUBGRADIENT, SVRG, SVRG_ROWS

OPTIMIZERS = ["scipy.optimize"]


def _edges(method: FixedSteps, name: str, cases: Cases, promise: str) -> Check:
    return Check(method.keeps_option, cases, 2, name, about=Aspect.EDGE, promise=promise)


def _batch_checks(rows: promises.Sampling) -> list[Check]:
    ordinary = [problems.BATCH_TEXTBOOK, problems.BATCHES]
    return [
        *rows.method.checks(problems.BATCH_TEXTBOOK, [problems.BATCHES], [problems.BATCH_EDGES]),
        Check(rows.batches, [*ordinary, problems.SHUFFLES], 3, about=Aspect.RULE),
        Check(rows.fresh_order, problems.SHUFFLES, 2, about=Aspect.RULE),
        Check(rows.same_seed, problems.SHUFFLES, 2, about=Aspect.RULE),
        Check(rows.call_budget, ordinary, 2, about=Aspect.COST),
        Check(rows.edge_cases, problems.BATCH_EDGES, 2, about=Aspect.EDGE),
    ]


TASKS = [
    Task(
        "subgradient_method",
        "The subgradient method",
        PATH,
        [
            *SUBGRADIENT.checks(problems.KINK_TEXTBOOK, [problems.KINKS], [problems.KINK_EDGES]),
            _edges(
                SUBGRADIENT,
                "edge_cases",
                problems.KINK_EDGES,
                tr(
                    "The method also works with no step, with a zero subgradient, and when the "
                    "first or the last entry is the best."
                ),
            ),
        ],
        SUBGRADIENT_HINTS,
        off_limits=OPTIMIZERS,
    ),
    Task(
        "sgd",
        "Stochastic gradient descent",
        PATH,
        [
            *_batch_checks(SGD_ROWS),
            Check(
                SGD.keeps_option,
                problems.DECAYS,
                2,
                "decay",
                about=Aspect.RULE,
                promise=tr("In epoch e = 0, 1, ..., every batch uses step / (1 + decay * e)."),
            ),
        ],
        SGD_HINTS,
        off_limits=OPTIMIZERS,
    ),
    Task(
        "adam",
        "Adam",
        PATH,
        [
            *_batch_checks(ADAM_ROWS),
            Check(
                ADAM.keeps_option,
                problems.BETAS,
                2,
                "betas",
                about=Aspect.RULE,
                promise=tr("The moments and their corrections use the given beta1 and beta2."),
            ),
            _edges(
                ADAM,
                "tiny",
                problems.MOMENT_EDGES,
                tr("tiny is added to the root of v, and its default is 1e-8. beta1 may be 0."),
            ),
        ],
        ADAM_HINTS,
        off_limits=OPTIMIZERS,
    ),
    Task(
        "svrg",
        "Variance reduction",
        PATH,
        [
            *SVRG.checks(problems.ROW_TEXTBOOK, [problems.ROWS], [problems.ROW_EDGES]),
            Check(SVRG_ROWS.random_rows, [problems.DRAWS, problems.FEW_ROWS], 3, about=Aspect.RULE),
            Check(SVRG_ROWS.same_seed, problems.DRAWS, 2, about=Aspect.RULE),
            Check(SVRG_ROWS.call_budget, [problems.ROWS, problems.DRAWS], 2, about=Aspect.COST),
            Check(
                SVRG_ROWS.edge_cases,
                problems.ROW_EDGES,
                2,
                about=Aspect.EDGE,
                promise=tr("The method also works with no epoch, and with one or two rows."),
            ),
        ],
        SVRG_HINTS,
        off_limits=OPTIMIZERS,
    ),
    Task(
        "annealing",
        "Simulated annealing",
        PATH,
        [
            *ANNEALING.checks(
                problems.LANDSCAPE_TEXTBOOK,
                [problems.LANDSCAPES],
                [problems.COLD, problems.LANDSCAPE_EDGES],
            ),
            Check(promises.call_budget, problems.LANDSCAPES, 2, about=Aspect.COST),
            _edges(
                ANNEALING,
                "low_temperature",
                problems.COLD,
                tr("At a very low T, a steep fall is accepted, and exp does not overflow."),
            ),
            _edges(
                ANNEALING,
                "edge_cases",
                problems.LANDSCAPE_EDGES,
                tr(
                    "The method also works with no step, with equal values of f, with cooling = 1, "
                    "and when the first or the last entry is the best."
                ),
            ),
        ],
        ANNEALING_HINTS,
        off_limits=OPTIMIZERS,
    ),
]
