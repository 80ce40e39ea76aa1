"""Mistakes that any method can make in its result, its list, its stop or its limit.

They are made from the reference as it stands, so a lab gets them in a line.
"""

from optlabs.audit.subjects import Keeps, Mistake

Row = tuple[str, str, str | None, Keeps]


def _returning(function: str, *rows: Row) -> list[Mistake]:
    return [
        Mistake(function, what, returns=new, hint=hint, keeps=keeps)
        for what, new, hint, keeps in rows
    ]


def _beginning(function: str, *rows: Row) -> list[Mistake]:
    return [
        Mistake(function, what, first=line, hint=hint, keeps=keeps)
        for what, line, hint, keeps in rows
    ]


def list_slips(function: str) -> list[Mistake]:
    """For a function that returns x and a list."""
    return [
        Mistake(function, "does nothing", body="pass", hint="nothing_returned", keeps="nothing"),
        Mistake(function, "always raises", body="raise ArithmeticError", keeps="nothing"),
        Mistake(
            function,
            "leaves the last entry out",
            returns="(x, trace[:-1] or trace)",
            hint="end_missing",
            also=["steps_unlisted"],
            keeps="detail",
        ),
        *_returning(
            function,
            ("misspells a name in its result", "(x, tarce)", None, "slip"),
            ("only prints x", "print(x)", "nothing_returned", "slip"),
            ("returns x alone", "x", "only_x", "slip"),
            ("returns the list first", "(trace, x)", "swapped_pair", "detail"),
            ("lists nothing", "(x, [])", "start_missing", "detail"),
            ("leaves the start out", "(x, trace[1:])", "start_missing", "detail"),
            ("lists the start twice", "(x, trace[:1] + trace)", "listed_twice", "detail"),
            ("lists the last entry twice", "(x, trace + trace[-1:])", "listed_twice", "detail"),
            ("lists the start alone", "(x, trace[:1])", "steps_unlisted", "detail"),
            ("changes one entry in place", "(x, trace[-1:] * len(trace))", "one_object", "detail"),
        ),
    ]


def path_slips(function: str, max_iter: int) -> list[Mistake]:
    """For an `Iteration` with the arguments x0, eps and max_iter, which defaults to that number."""
    return [
        Mistake(
            function, "returns x0", body="return x0, [x0]", also=["calls_nothing"], keeps="nothing"
        ),
        *list_slips(function),
        *_returning(
            function,
            ("lists only the ends", "(x, trace[:1] + trace[1:][-1:])", "steps_unlisted", "detail"),
            ("returns the iterate before", "(trace[-2:][0], trace)", "previous_iterate", "detail"),
            (
                "makes up its path",
                "(x, [x0, (x0 + x) / 2, x][: len(trace)])",
                "stray_entries",
                "detail",
            ),
        ),
        *_beginning(
            function,
            ("stops at 5 times eps", "eps = 5 * eps", "stops_early", "detail"),
            ("stops at a fifth of eps", "eps = eps / 5", "stops_late", "detail"),
            ("raises RuntimeError", "ArithmeticError = RuntimeError", "wrong_exception", "detail"),
            ("ignores max_iter", f"max_iter = {max_iter}", "limit_too_high", "detail"),
            ("allows one step too many", "max_iter += 1", "limit_too_high", "detail"),
            (
                "allows two steps too few",
                "max_iter = max(1, max_iter - 2)",
                "limit_too_low",
                "detail",
            ),
        ),
    ]
