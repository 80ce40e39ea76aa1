"""Mistakes that any method can make in its result, its list, its stop or its limit.

They are made from the reference as it stands, so a lab gets them in a line.
"""

from optlabs.audit.subjects import Keeps, Mistake


def _returning(function: str, keeps: Keeps, *rows: tuple[str, str, str | None]) -> list[Mistake]:
    """A row is (what, the expression to return, hint)."""
    return [
        Mistake(function, what, returns=new, hint=hint, keeps=keeps) for what, new, hint in rows
    ]


def _beginning(function: str, keeps: Keeps, *rows: tuple[str, str, str]) -> list[Mistake]:
    """A row is (what, the statement to run first, hint)."""
    return [
        Mistake(function, what, first=line, hint=hint, keeps=keeps) for what, line, hint in rows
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
            "slip",
            ("misspells a name in its result", "(x, tarce)", None),
            ("only prints x", "print(x)", "nothing_returned"),
            ("returns x alone", "x", "only_x"),
        ),
        *_returning(
            function,
            "detail",
            ("returns the list first", "(trace, x)", "swapped_pair"),
            ("lists nothing", "(x, [])", "start_missing"),
            ("leaves the start out", "(x, trace[1:])", "start_missing"),
            ("lists the start twice", "(x, trace[:1] + trace)", "listed_twice"),
            ("lists the last entry twice", "(x, trace + trace[-1:])", "listed_twice"),
            ("lists the start alone", "(x, trace[:1])", "steps_unlisted"),
            ("changes one entry in place", "(x, trace[-1:] * len(trace))", "one_object"),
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
            "detail",
            ("lists only the ends", "(x, trace[:1] + trace[1:][-1:])", "steps_unlisted"),
            ("returns the iterate before", "(trace[-2:][0], trace)", "previous_iterate"),
            ("makes up its path", "(x, [x0, (x0 + x) / 2, x][: len(trace)])", "stray_entries"),
        ),
        *_beginning(
            function,
            "detail",
            ("stops at 5 times eps", "eps = 5 * eps", "stops_early"),
            ("stops at a fifth of eps", "eps = eps / 5", "stops_late"),
            ("raises RuntimeError", "ArithmeticError = RuntimeError", "wrong_exception"),
            ("ignores max_iter", f"max_iter = {max_iter}", "limit_too_high"),
            ("allows one step too many", "max_iter += 1", "limit_too_high"),
            ("allows two steps too few", "max_iter = max(1, max_iter - 2)", "limit_too_low"),
        ),
    ]
