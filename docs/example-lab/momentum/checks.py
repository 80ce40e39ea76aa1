"""The tasks of the lab: which promise is judged on which problems, for what share."""

from optlabs.authoring import NUMBER, PATH, Aspect, Check, Task, tuple_of

from . import hints, problems, promises

TASKS = [
    Task(
        "tuning",
        "The best tuning",
        tuple_of(step=NUMBER, beta=NUMBER),
        [
            Check(
                promises.best_tuning, problems.TEXTBOOK_BOUNDS, 1, "textbook", about=Aspect.ANSWER
            ),
            Check(promises.best_tuning, problems.BOUNDS, 7, about=Aspect.METHOD),
        ],
        hints.TUNING,
    ),
    Task(
        "heavy_ball",
        "The method",
        PATH,
        promises.HEAVY_BALL.checks(problems.TEXTBOOK, [problems.VALLEYS], problems.LIMITED),
        hints.HEAVY_BALL,
        uses=["tuning"],
    ),
]
