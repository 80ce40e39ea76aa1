"""Wrong difference quotients."""

from optlabs.audit.subjects import mistakes_of


def difference_slips(function, formula):
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("only prints", f"print({formula})", "nothing_returned", "nothing"),
        ("returns a constant", "return 1.0", "ignores_f", "nothing"),
        ("calls a function of its own", f"f = math.sin; return {formula}", "ignores_f", "nothing"),
        (
            "takes the backward difference",
            "return (f(x) - f(x - h)) / h",
            "other_difference",
            "nothing",
        ),
        ("has the wrong sign", f"return -{formula}", "slope_negated", "nothing"),
        ("drops the sign", f"return abs({formula})", "slope_negated", "few"),
        ("uses a step of its own", f"h = 1e-6; return {formula}", "other_step", "nothing"),
        ("halves the step", f"h /= 2; return {formula}", "other_step", "nothing"),
        ("scales the step by x", f"h *= max(1, abs(x)); return {formula}", "other_step", "nothing"),
        ("raises a tiny step", f"h = max(h, 1e-8); return {formula}", "other_step", "few"),
        ("rounds the result", f"return round({formula}, 8)", "slope_rounded", "few"),
        ("computes it twice", f"print({formula}); return {formula}", "value_recomputed", "most"),
    )


DIFFERENCES = [
    *difference_slips("forward_difference", "(f(x + h) - f(x)) / h"),
    *mistakes_of(
        "forward_difference",
        (
            "takes the central difference",
            "return (f(x + h) - f(x - h)) / (2 * h)",
            "other_difference",
            "nothing",
        ),
        ("divides by 2h", "return (f(x + h) - f(x)) / (2 * h)", "wrong_run", "nothing"),
        ("does not divide", "return f(x + h) - f(x)", "wrong_run", "nothing"),
        ("lacks parentheses", "return f(x + h) - f(x) / h", "wrong_run", "nothing"),
        (
            "uses three points",
            "return (4 * f(x + h) - 3 * f(x) - f(x + 2 * h)) / (2 * h)",
            "extra_points",
            "nothing",
        ),
    ),
    *difference_slips("central_difference", "(f(x + h) - f(x - h)) / (2 * h)"),
    *mistakes_of(
        "central_difference",
        (
            "takes the forward difference",
            "return (f(x + h) - f(x)) / h",
            "other_difference",
            "nothing",
        ),
        ("divides by h", "return (f(x + h) - f(x - h)) / h", "wrong_run", "nothing"),
        ("multiplies by h", "return (f(x + h) - f(x - h)) / 2 * h", "wrong_run", "nothing"),
        (
            "averages two one-sided differences",
            "y = f(x); return ((f(x + h) - y) / h + (y - f(x - h)) / h) / 2",
            "centre_called",
            "most",
        ),
        (
            "uses four points",
            "return (8 * (f(x + h) - f(x - h)) - f(x + 2 * h) + f(x - 2 * h)) / (12 * h)",
            "extra_points",
            "nothing",
        ),
    ),
]
