"""Wrong solutions: (what, edits of the reference or a whole body, its hint, what it keeps)."""

from optlabs.audit.subjects import mistakes_of

STEP = "path.append(path[-1] + step * direction)"

MISTAKES = [
    *mistakes_of(
        "armijo",
        ("returns a constant", "return 1.0", "no_calls", "nothing"),
        ("accepts any fall", {"start + c * t * slope": "start"}, "any_fall", "few"),
        ("ignores c", {"start + c * t": "start + 0.1 * t"}, "ignores_c", "few"),
        ("recomputes phi(0)", {"> start +": "> phi(0.0) +"}, "start_recomputed", "most"),
        ("walks uphill", {"if not slope < 0:": "if False:"}, "slope_untested", "most"),
    ),
    *mistakes_of(
        "conjugate_gradient",
        ("returns x0", "return x0, [x0]", "no_calls", "nothing"),
        (
            "changes x in place",
            {STEP: "x0 += step * direction; path.append(x0)"},
            "one_array",
            "some",
        ),
        ("is steepest descent", {" / square * direction": " * 0"}, "steepest_descent", "some"),
        (
            "recomputes the residual",
            {"residual - step * product": "b - multiply(path[-1])"},
            "product_repeated",
            "most",
        ),
        ("ignores max_iter", {"if len(path) > max_iter:": "if False:"}, "no_limit", "most"),
        (
            "solves the system directly",
            """
            x = np.linalg.solve([multiply(unit) for unit in np.eye(len(b))], b)
            return x, [x0, x]
            """,
            None,
            "some",
        ),
    ),
]
