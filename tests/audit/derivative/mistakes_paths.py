"""Wrong solutions of the methods that follow a path, as edits of the reference."""

from optlabs.audit.subjects import Mistake, mistakes_of

STOP = "if abs(slope) <= eps:"
ANSWER = "return Descent(x, path)"
APPEND = "path.append(x)"
BEGIN = "while True:"
GIVE_UP = "raise ArithmeticError(f\"f' = {slope} after"
GUARD = "if curvature == 0:"
NO_STEP = 'raise ArithmeticError(f"no step'
QUOTIENT = "step = -slope / curvature"
MOVE = "x = x + _step(x, slope, d2f(x))"
FACTOR = "t = 1 / (1 + ratio * ratio)"
FIRST_MU = "mu = 10 * curvature"
LOWER = "if trial_value < value:"
HALVE, DOUBLE = "mu /= 2", "mu *= 2"
REFRESH = "slope, curvature = df(x), d2f(x)"


def first(statement: str) -> dict[str, str]:
    """The edit that runs a statement just before the loop."""
    return {BEGIN: f"{statement}\n    {BEGIN}"}


def path_slips(function: str, count: str, default: int) -> list[Mistake]:
    """`count` is the function's test for having used up max_iter, whose default is `default`."""
    signature = f"max_iter: int = {default}"
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns x0", "return x0, [x0]", "ignores_df", "nothing"),
        ("always raises", "raise ArithmeticError", None, "nothing"),
        ("returns x alone", {ANSWER: "return x"}, "only_x", "nothing"),
        ("returns the path first", {ANSWER: "return path, x"}, "swapped_pair", "nothing"),
        ("returns f'(x)", {ANSWER: "return slope, path"}, "returns_value", "nothing"),
        ("steps uphill", {QUOTIENT: "step = slope / curvature"}, "wrong_sign", "nothing"),
        ("divides f'' by f'", {QUOTIENT: "step = -curvature / slope"}, "wrong_quotient", "few"),
        ("steps by -f'", {QUOTIENT: "step = -slope"}, "wrong_quotient", "few"),
        ("stops without abs", {STOP: "if slope <= eps:"}, "no_abs", "few"),
        (
            "stops on a short step",
            {STOP: "if slope == 0 or len(path) > 1 and abs(x - path[-2]) <= eps:"},
            "stops_on_step",
            "few",
            "early_stop",
        ),
        ("stops at twice eps", {STOP: "if abs(slope) <= 2 * eps:"}, "early_stop", "few"),
        ("has eps fixed at 1e-6", {STOP: "if abs(slope) <= 1e-6:"}, "early_stop", "few"),
        ("stops at half of eps", {STOP: "if abs(slope) <= eps / 2:"}, "late_stop", "most"),
        ("stops 1% below eps", {STOP: "if abs(slope) <= 0.99 * eps:"}, "late_stop", "most"),
        (
            "stops 1% above eps after a step",
            {STOP: "if abs(slope) <= eps * (1.01 if len(path) > 1 else 1):"},
            "early_stop",
            "few",
        ),
        (
            "does not test x0",
            {STOP: "if abs(slope) <= eps and (len(path) > 1 or slope == 0):"},
            "late_stop",
            "most",
        ),
        (
            "examines the curvature before the stop",
            first("_step(x0, df(x0), d2f(x0))"),
            "curvature_first",
            "few",
        ),
        (
            "takes a curvature below 1e-12 for zero",
            {GUARD: "if abs(curvature) < 1e-12:"},
            "small_curvature",
            "few",
        ),
        (
            "returns the iterate before the last",
            {ANSWER: "return path[-2:][0], path"},
            "previous_iterate",
            "few",
        ),
        ("leaves x0 out", {ANSWER: "return x, path[1:] or path"}, "start_missing", "some"),
        ("leaves x out", {ANSWER: "return x, path[:-1] or path"}, "end_missing", "some"),
        ("lists x0 twice", {ANSWER: "return x, [x0, *path]"}, "listed_twice", "some"),
        ("lists x twice", {ANSWER: "return x, [*path, x]"}, "listed_twice", "some"),
        ("lists no iterates", {ANSWER: "return x, []"}, "empty_list", "few"),
        (
            "lists only the first and the last",
            {ANSWER: "return x, path[:1] + path[1:][-1:]"},
            "iterates_unlisted",
            "some",
        ),
        (
            "makes up a path to the answer",
            {ANSWER: "return x, [x0, (x0 + x) / 2, x] if len(path) > 1 else path"},
            "iterates_unlisted",
            "some",
        ),
        (
            "uses differences for f''",
            {
                "_require_start(x0, eps, max_iter)\n    x,": "h = 1e-6 * abs(x0) or 1e-6; "
                "d2f = lambda x: (df(x + h) - df(x - h)) / (2 * h)\n    x,"
            },
            "ignores_d2f",
            "some",
        ),
        (
            "returns when the steps run out",
            {GIVE_UP: f"return x, path; {GIVE_UP}"},
            "silent_failure",
            "some",
        ),
        (
            "returns None when the steps run out",
            {GIVE_UP: f"return None; {GIVE_UP}"},
            "silent_failure",
            "some",
        ),
        (
            "returns at zero curvature",
            {STOP: "if abs(slope) <= eps or x == x0 and d2f(x) == 0:"},
            "silent_failure",
            "some",
        ),
        (
            "raises RuntimeError when the steps run out",
            {GIVE_UP: GIVE_UP.replace("Arithmetic", "Runtime")},
            "wrong_exception",
            "most",
        ),
        (
            "raises ValueError at zero curvature",
            {NO_STEP: NO_STEP.replace("Arithmetic", "Value")},
            "wrong_exception",
            "most",
        ),
        ("has no limit", {count: "if False:"}, "no_limit", "most", "limit_too_high"),
        ("ignores max_iter", first(f"max_iter = {default}"), "limit_too_high", "most"),
        ("allows one step too many", first("max_iter += 1"), "limit_too_high", "most"),
        ("allows two steps too few", first("max_iter -= 2"), "limit_too_low", "most"),
        (
            "caps max_iter at its default",
            first(f"max_iter = min(max_iter, {default})"),
            "limit_too_low",
            "most",
        ),
        ("has a larger default", {signature: "max_iter: int = 1000"}, "limit_too_high", "most"),
        ("has a smaller default", {signature: "max_iter: int = 90"}, "limit_too_low", "most"),
    )


NEWTON = mistakes_of(
    "newton",
    ("freezes f''", {MOVE: MOVE.replace("d2f(x)", "d2f(x0)")}, "frozen_curvature", "few"),
    ("takes 90% of each step", {QUOTIENT: f"{QUOTIENT} * 0.9"}, "shortened", "some"),
    ("adds 1e-9 of f'' to it", {QUOTIENT: f"{QUOTIENT} / (1 + 1e-9)"}, "shortened", "some"),
    ("adds 1e-12 to f''", {MOVE: MOVE.replace("d2f(x)", "d2f(x) + 1e-12")}, None, "few"),
    (
        "halves a step that raises abs(f')",
        {
            MOVE: "s = _step(x, slope, d2f(x))\n"
            "        while abs(df(x + s)) > abs(slope): s /= 2\n"
            "        x += s"
        },
        "shortened",
        "some",
    ),
    (
        "is Newton-Raphson",
        "return newton_raphson(df, d2f, x0, eps, max_iter)",
        "uses_factor",
        "some",
    ),
    (
        "takes one more step after the stop",
        {ANSWER: "x -= slope and slope / d2f(x); return x, [*path, x]"},
        "late_stop",
        "most",
    ),
    (
        "takes a growing slope for divergence",
        {APPEND: f"{APPEND}\n        if abs(df(x)) > abs(slope): raise ArithmeticError"},
        "gives_up_early",
        "few",
    ),
    (
        "takes a large x for divergence",
        {APPEND: f"{APPEND}\n        if abs(x) > 1e6: raise ArithmeticError"},
        None,
        "few",
    ),
    (
        "goes on from zero curvature by a unit step",
        {MOVE: MOVE.replace("d2f(x)", "d2f(x) or 1.0")},
        None,
        "some",
    ),
    (
        "lets nan end the loop",
        """
        import numpy
        path = [numpy.float64(x0)]
        while abs(df(path[-1])) > eps:
            if len(path) > max_iter:
                raise ArithmeticError
            path.append(path[-1] - numpy.divide(df(path[-1]), d2f(path[-1])))
        return path[-1], path
        """,
        "silent_failure",
        "some",
    ),
)

NEWTON_RAPHSON = mistakes_of(
    "newton_raphson",
    ("is plain Newton", "return newton(df, d2f, x0, eps, max_iter)", "undamped", "few"),
    ("forgets to use t", {"x + t * step": "x + step"}, "undamped", "few"),
    ("freezes f''", {"slope, d2f(x))": "slope, d2f(x0))"}, "frozen_curvature", "few"),
    ("does not square the slopes", {FACTOR: "t = 1 / (1 + abs(ratio))"}, "wrong_factor", "some"),
    ("squares the sum", {FACTOR: "t = 1 / (1 + ratio) ** 2"}, "wrong_factor", "few"),
    ("puts f'(z) on top", {FACTOR: "t = ratio**2 / (1 + ratio**2)"}, "wrong_factor", "few"),
    ("subtracts the squares", {FACTOR: "t = 1 / (1 - ratio**2)"}, "wrong_factor", "few"),
    ("always takes half", {FACTOR: "t = 0.5"}, "wrong_factor", "some"),
    ("puts z on the wrong side", {"df(x + step)": "df(x - step)"}, "wrong_sign", "some"),
    (
        "keeps the first t",
        {FACTOR: "t = t if len(path) > 1 else 1 / (1 + ratio * ratio)"},
        "frozen_factor",
        "some",
    ),
    (
        "guards the denominator with 1e-12",
        {FACTOR: "t = slope**2 / (slope**2 + (ratio * slope) ** 2 + 1e-12)"},
        None,
        "few",
        "wrong_factor",
    ),
    ("lists z", {"x = x + t * step": "path.append(x + step); x += t * step"}, "lists_z", "some"),
    (
        "returns z when it meets the stop",
        {FACTOR: f"{FACTOR}\n        if abs(ratio * slope) <= eps: t = 1"},
        None,
        "some",
    ),
    (
        "tests the stop after the step",
        """
        x, path = x0, [x0]
        for _ in range(max_iter):
            slope = df(x)
            step = slope / d2f(x)
            x -= step * slope**2 / (slope**2 + df(x - step) ** 2)
            path.append(x)
            if abs(slope) <= eps:
                return x, path
        raise ArithmeticError
        """,
        "steps_after_stop",
        "few",
    ),
)

MARQUARDT = mistakes_of(
    "marquardt",
    ("is plain Newton", "return newton(df, d2f, x0, eps, max_iter)", "ignores_f", "few"),
    ("returns f(x)", {ANSWER: "return value, path"}, "returns_value", "nothing"),
    ("keeps every trial", {LOWER: "if True:"}, "keeps_uphill", "few"),
    (
        "doubles mu but does not go back",
        {LOWER: "if True:", HALVE: "mu *= 0.5 if f(x) < f(path[-2]) else 2"},
        "keeps_uphill",
        "few",
    ),
    ("compares with f(x0)", {LOWER: "if trial_value < f(x0):"}, "keeps_uphill", "some"),
    (
        "compares with the last trial",
        {DOUBLE: f"{DOUBLE}; value = trial_value"},
        "keeps_uphill",
        "some",
    ),
    ("compares abs(f)", {LOWER: "if abs(trial_value) < abs(value):"}, None, "few", "keeps_uphill"),
    (
        "compares abs(f')",
        {LOWER: "if abs(df(trial)) < abs(slope):"},
        "wrong_test",
        "some",
        "keeps_uphill",
        "wrong_retry",
    ),
    ("wants f to fall by eps", {LOWER: "if trial_value < value - eps:"}, None, "few"),
    (
        "keeps an uphill trial that meets the stop",
        {LOWER: "if trial_value < value or abs(df(trial)) <= eps:"},
        "wrong_test",
        "some",
    ),
    ("lists failed trials", {DOUBLE: f"{DOUBLE}; path.append(trial)"}, "lists_discarded", "some"),
    ("lists x after a failure", {DOUBLE: f"{DOUBLE}; path.append(x)"}, "lists_discarded", "some"),
    ("starts mu at 10", {FIRST_MU: "mu = 10.0"}, "wrong_first_mu", "some"),
    ("starts mu at f''", {FIRST_MU: "mu = curvature"}, "wrong_first_mu", "some"),
    (
        "halves mu before the first trial",
        {FIRST_MU: "mu = 5 * curvature"},
        "wrong_first_mu",
        "some",
    ),
    (
        "scales f'' by 1 + mu",
        {"curvature + mu)": "curvature * (1 + mu))"},
        "wrong_first_mu",
        "some",
    ),
    ("never lowers mu", {HALVE: "pass"}, "wrong_mu_update", "some"),
    ("divides mu by 10", {HALVE: "mu /= 10"}, "wrong_mu_update", "some"),
    ("resets mu at each iterate", {HALVE: FIRST_MU}, "wrong_mu_update", "some"),
    (
        "swaps halving and doubling",
        {HALVE: "mu = mu * 2", DOUBLE: "mu = mu / 2"},
        "wrong_mu_update",
        "few",
    ),
    ("keeps mu above 1e-8", {HALVE: "mu = max(mu / 2, 1e-8)"}, "wrong_mu_update", "some"),
    ("keeps mu below 1e8", {DOUBLE: "mu = min(mu * 2, 1e8)"}, "wrong_retry", "few"),
    (
        "starts mu at 1e-6 or more",
        {FIRST_MU: "mu = max(10 * curvature, 1e-6)"},
        "wrong_first_mu",
        "some",
    ),
    ("multiplies mu by 10", {DOUBLE: "mu *= 10"}, "wrong_retry", "some"),
    ("never raises mu", {DOUBLE: "pass"}, "wrong_retry", "few"),
    ("gives up at a failed trial", {DOUBLE: "raise ArithmeticError"}, "wrong_retry", "few"),
    ("freezes f''", {f"    {REFRESH}": "    slope = df(x)"}, "frozen_curvature", "some"),
    ("counts only kept trials", {"if trials >=": "if len(path) >"}, "counts_kept", "most"),
)

PATH_MISTAKES = [
    *path_slips("newton", "if len(path) > max_iter:", 100),
    *NEWTON,
    *path_slips("newton_raphson", "if len(path) > max_iter:", 100),
    *NEWTON_RAPHSON,
    *path_slips("marquardt", "if trials >= max_iter:", 500),
    *MARQUARDT,
]
