"""Wrong solutions of the derivative lab, as edits of the reference."""

from optlabs.audit.slips import list_slips, path_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of

STOP = "if abs(slope) <= eps:"
ANSWER = "return Search(x, brackets)"
START = "brackets = [(a, b)]"
APPEND = "brackets.append((a, b))"
GUARD = "_require_progress(a, x, b, slope)"
SIDE = "if slope > 0:"
CENTRE = "x = (a + b) / 2"
ZERO = "x = a + (b - a) * (slope_a / (slope_a - slope_b))"
LOOP = "for _ in range(1_000_000):"
GIVE_UP = 'raise ArithmeticError(f"a million'


def search_slips(function: str, at_a: str, at_b: str) -> list[Mistake]:
    """`at_a` and `at_b` are the function's tests for a minimum at an end."""
    left, right = "return Search(a, brackets)", "return Search(b, brackets)"
    skeletons = skeletons_of(
        function,
        (
            "tests the ends and returns the centre",
            """
            x = a if df(a) >= 0 else b if df(b) <= 0 else (a + b) / 2
            return x, [(a, b)] if abs(df(x)) <= eps else [(a, b), (a, x)]
            """,
            "uses_centres",
        ),
        (
            "takes the flattest point of a grid",
            """
            grid = [a + (b - a) * k / 101 for k in range(102)]
            return min(grid, key=lambda x: abs(df(x))), [(a, b)]
            """,
        ),
        (
            "walks to the right until f' is positive",
            """
            x, brackets = a, [(a, b)]
            while x < b and df(x) < 0:
                x = min(x + (b - a) / 50, b)
                brackets.append((x, b))
            return x, brackets
            """,
        ),
    )
    return (
        list_slips(function)
        + skeletons
        + mistakes_of(
            function,
            (
                "returns the centre at once",
                "return (a + b) / 2, [(a, b)]",
                "calls_nothing",
                "nothing",
            ),
            (
                "calls a function of its own",
                {START: f"{START}; df = lambda x: 2 * (x - 0.3)"},
                "calls_nothing",
                "nothing",
            ),
            ("returns f'(x)", {ANSWER: "return slope, brackets"}, "returns_value", "slip"),
            ("keeps the wrong part", {SIDE: "if slope < 0:"}, "wrong_part", "slip", "secant"),
            (
                "goes by the sign of x",
                {SIDE: "if x > 0:"},
                "ignores_sign",
                "idea",
                "wrong_part",
                "secant",
            ),
            ("stops without abs", {STOP: "if slope <= eps:"}, "no_abs", "slip"),
            (
                "stops on a narrow bracket too",
                {STOP: "if abs(slope) <= eps or b - a <= eps:"},
                "stops_early",
                "detail",
            ),
            (
                "stops on a short move",
                {
                    START: f"{START}; last = math.inf",
                    STOP: "if abs(x - last) <= eps or slope == 0:",
                    APPEND: f"{APPEND}; last = x",
                },
                "stops_early",
                "detail",
                "stops_late",
            ),
            ("stops at twice eps", {STOP: "if abs(slope) <= 2 * eps:"}, "stops_early", "detail"),
            (
                "stops on the squared slope",
                {STOP: "if slope**2 <= eps:"},
                "stops_early",
                "detail",
                "stops_late",
            ),
            (
                "has eps fixed at 0.001",
                {STOP: "if abs(slope) <= 1e-3:"},
                "stops_early",
                "detail",
                "stops_late",
            ),
            (
                "takes a tiny slope for zero",
                {STOP: "if abs(slope) <= max(eps, 1e-12):"},
                "stops_early",
                "detail",
            ),
            (
                "stops after 40 cuts",
                {STOP: "if abs(slope) <= eps or len(brackets) > 40:"},
                "stops_early",
                "detail",
            ),
            (
                "stops at a tenth of eps",
                {STOP: "if abs(slope) <= eps / 10:"},
                "stops_late",
                "detail",
            ),
            ("stops 1% below eps", {STOP: "if abs(slope) <= 0.99 * eps:"}, "stops_late", "detail"),
            ("stops 1% above eps", {STOP: "if abs(slope) <= 1.01 * eps:"}, "stops_early", "detail"),
            (
                "scales eps by x",
                {STOP: "if abs(slope) <= eps * max(1, abs(x)):"},
                "stops_early",
                "detail",
            ),
            (
                "has eps fixed at 1e-6",
                {STOP: "if abs(slope) <= 1e-6:"},
                "stops_early",
                "detail",
                "stops_late",
            ),
            (
                "stops after 20 cuts",
                {STOP: "if abs(slope) <= eps or len(brackets) > 20:"},
                "stops_early",
                "detail",
            ),
            (
                "returns the left end of the last bracket",
                {ANSWER: "return Search(a, brackets)"},
                "other_point",
                "detail",
            ),
            (
                "rounds the answer",
                {ANSWER: "return Search(round(x, 6), brackets)"},
                "other_point",
                "detail",
            ),
            (
                "never looks at the ends",
                {at_a: "if False:", at_b: "if False:"},
                "ends_untested",
                "detail",
            ),
            ("looks at the left end only", {at_b: "if False:"}, "ends_untested", "detail"),
            (
                "raises where f' keeps one sign",
                {left: "raise ValueError", right: "raise ValueError"},
                "ends_untested",
                "detail",
            ),
            (
                "returns the higher end",
                {left: "return b, brackets", right: "return a, brackets"},
                None,
                "detail",
            ),
            (
                "always returns a where f' keeps one sign",
                {right: "return a, brackets"},
                None,
                "detail",
            ),
            (
                "lists nothing where f' keeps one sign",
                {left: "return a, []", right: "return b, []"},
                "start_missing",
                "detail",
            ),
            (
                "lists only (x, x) where f' keeps one sign",
                {left: "return a, [(a, a)]", right: "return b, [(b, b)]"},
                "start_missing",
                "detail",
            ),
            (
                "lists only cuts of the left end",
                {APPEND: "brackets += [(a, b)] * (slope < 0)"},
                "steps_unlisted",
                "detail",
            ),
            (
                "lists the ends in reverse",
                {APPEND: "brackets.append((b, a))"},
                "stray_entries",
                "detail",
            ),
            (
                "makes a last cut on the wrong side",
                {ANSWER: "return x, brackets + [(x, b) if slope > 0 else (a, x)]"},
                "wrong_last_cut",
                "detail",
            ),
            (
                "makes up brackets about the answer",
                {
                    ANSWER: "a, b = brackets[0]; return x, [(a, b)] + [(x - (x - a) / 1.5**k, b) for k in range(1, 9)]"
                },
                "stray_entries",
                "detail",
            ),
            (
                "probes beside each cut",
                {APPEND: f"{APPEND}; df(a + (b - a) / 7)"},
                "extra_points",
                "detail",
            ),
            (
                "scans a grid first",
                {START: f"{START}; [df(a + (b - a) * k / 7) for k in range(8)]"},
                "extra_points",
                "detail",
            ),
            (
                "logs the slopes at the quarters before each cut",
                {STOP: f"df(0.75 * a + 0.25 * b), df(0.25 * a + 0.75 * b)\n        {STOP}"},
                "extra_points",
                "detail",
            ),
            (
                "plots f' afterwards",
                {ANSWER: f"[df(a + (b - a) * k / 20) for k in range(21)]; {ANSWER}"},
                "extra_points",
                "detail",
            ),
        )
    )


MIDPOINT = mistakes_of(
    "midpoint",
    (
        "stops on the width alone",
        {STOP: "if b - a <= 2 * eps:"},
        "stops_early",
        "detail",
        "stops_late",
    ),
    (
        "waits for a narrow bracket too",
        {STOP: "if abs(slope) <= eps and b - a <= eps:"},
        "stops_late",
        "detail",
    ),
    (
        "cuts at the zero of the chord",
        {CENTRE: "x = a + (b - a) * df(a) / (df(a) - df(b))"},
        "uses_chords",
        "other",
    ),
    ("cuts in the golden ratio", {CENTRE: "x = a + 0.382 * (b - a)"}, "fixed_ratio", "idea"),
    ("takes half the width for the centre", {CENTRE: "x = (b - a) / 2"}, "off_centre", "slip"),
    ("forgets the parentheses", {CENTRE: "x = a + b / 2"}, "off_centre", "slip"),
    ("rounds the centre down", {CENTRE: "x = (a + b) // 2"}, "off_centre", "slip"),
    (
        "keeps the wrong part for 30 cuts",
        {SIDE: "if slope < 0:", STOP: "if abs(slope) <= eps or len(brackets) > 30:"},
        "wrong_part",
        "slip",
    ),
    (
        "returns the centre after the last cut",
        {ANSWER: "a, b = (a, x) if slope > 0 else (x, b); return (a + b) / 2, brackets + [(a, b)]"},
        "other_point",
        "detail",
    ),
    (
        "computes in single precision",
        {CENTRE: "import numpy; x = float(numpy.float32((a + b) / 2))"},
        None,
        "detail",
    ),
)

CHORD = mistakes_of(
    "chord",
    ("halves the bracket", {ZERO: CENTRE}, "uses_centres", "other"),
    (
        "keeps the two latest points",
        {
            GUARD: "a, slope_a = b, slope_b",
            SIDE: "if True:",
            APPEND: "brackets.append((min(a, b), max(a, b)))",
        },
        "secant",
        "idea",
        "wrong_part",
    ),
    ("keeps a stale f'(a)", {"a, slope_a = x, slope": "a = x"}, "stale_slope", "slip"),
    ("keeps a stale f'(b)", {"b, slope_b = x, slope": "b = x"}, "stale_slope", "slip"),
    ("never moves b", {SIDE: "if False:"}, "ignores_sign", "idea", "wrong_part"),
    (
        "halves f' at an end that stays twice",
        {
            START: f"{START}; side = 0",
            APPEND: f"{APPEND}; twice = side * slope > 0; side = slope; slope_a /= 1 + (twice and slope > 0); slope_b /= 1 + (twice and slope < 0)",
        },
        "improved_chord",
        "slip",
    ),
    (
        "halves the bracket at every fifth cut",
        {ZERO: f"{ZERO} if len(brackets) % 5 else (a + b) / 2"},
        "improved_chord",
        "slip",
    ),
    (
        "measures the zero from the wrong end",
        {ZERO: "x = b - (b - a) * (slope_a / (slope_a - slope_b))"},
        "off_chord",
        "slip",
    ),
    (
        "has the wrong sign in the formula",
        {ZERO: ZERO.replace("a + (b", "a - (b")},
        "off_chord",
        "slip",
    ),
    (
        "turns the slope of the chord upside down",
        {ZERO: "x = a - slope_a * (slope_b - slope_a) / (b - a)"},
        "off_chord",
        "slip",
    ),
    (
        "begins at the centre",
        {ZERO: f"{ZERO} if len(brackets) > 1 else (a + b) / 2"},
        "wrong_first_point",
        "slip",
    ),
    (
        "adds the slopes",
        {ZERO: "x = (a * slope_b - b * slope_a) / (slope_b + slope_a)"},
        "off_chord",
        "slip",
    ),
    (
        "logs f' at the centre of each bracket",
        {STOP: f"df((a + b) / 2)\n        {STOP}"},
        "extra_points",
        "detail",
    ),
    (
        "logs f' at the centre before each cut",
        {ZERO: f"df((a + b) / 2); {ZERO}"},
        "extra_points",
        "detail",
    ),
    (
        "guards the denominator with 1e-12",
        {ZERO: ZERO.replace("- slope_b", "- slope_b - 1e-12")},
        None,
        "detail",
    ),
    (
        "returns after 100 cuts",
        {LOOP: "for _ in range(100):", GIVE_UP: f"return x, brackets; {GIVE_UP}"},
        "stops_early",
        "detail",
    ),
    ("raises after 450 cuts", {LOOP: "for _ in range(450):"}, "stops_early", "detail"),
)

RESULT = "return Descent(x, path)"
LISTED = "path.append(x)"
BEGIN = "while True:"
OUT_OF_STEPS = "raise ArithmeticError(f\"f' = {slope} after"
FLAT = "if curvature == 0:"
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


def shared_by_paths(function: str, count: str, default: int) -> list[Mistake]:
    """`count` is the function's test for having used up max_iter, whose default is `default`."""
    signature = f"max_iter: int = {default}"
    skeletons = skeletons_of(
        function,
        (
            "takes one step",
            "x = x0 - df(x0) / d2f(x0)\nreturn x, [x0, x]",
        ),
        (
            "walks downhill by fixed steps",
            """
            path = [x0]
            while abs(df(path[-1])) > eps and len(path) <= max_iter:
                path.append(path[-1] - math.copysign(0.01, df(path[-1])))
            return path[-1], path
            """,
        ),
    )
    return (
        path_slips(function, default)
        + skeletons
        + mistakes_of(
            function,
            ("returns f'(x)", {RESULT: "return slope, path"}, "returns_value", "slip"),
            ("steps uphill", {QUOTIENT: "step = slope / curvature"}, "wrong_sign", "slip"),
            (
                "divides f'' by f'",
                {QUOTIENT: "step = -curvature / slope"},
                "wrong_quotient",
                "slip",
            ),
            ("steps by -f'", {QUOTIENT: "step = -slope"}, "gradient_steps", "other"),
            (
                "divides x by f'' too",
                {QUOTIENT: "step = (x - slope) / curvature - x"},
                "misplaced_x",
                "slip",
            ),
            (
                "stops without abs",
                {STOP: "if slope <= eps:"},
                "stops_without_abs",
                "slip",
                "stops_far",
            ),
            (
                "stops on a short step",
                {STOP: "if slope == 0 or len(path) > 1 and abs(x - path[-2]) <= eps:"},
                "stops_early",
                "detail",
                "stops_far",
                "stops_late",
                "fails_after_stop",
            ),
            ("stops at twice eps", {STOP: "if abs(slope) <= 2 * eps:"}, "stops_early", "detail"),
            (
                "has eps fixed at 1e-6",
                {STOP: "if abs(slope) <= 1e-6:"},
                "stops_early",
                "detail",
                "stops_late",
                "fails_after_stop",
            ),
            ("stops at half of eps", {STOP: "if abs(slope) <= eps / 2:"}, "stops_late", "detail"),
            ("stops 1% below eps", {STOP: "if abs(slope) <= 0.99 * eps:"}, "stops_late", "detail"),
            (
                "stops 1% above eps after a step",
                {STOP: "if abs(slope) <= eps * (1.01 if len(path) > 1 else 1):"},
                "stops_early",
                "detail",
            ),
            (
                "does not test x0",
                {STOP: "if abs(slope) <= eps and (len(path) > 1 or slope == 0):"},
                "stops_late",
                "detail",
            ),
            (
                "examines the curvature before the stop",
                first("_step(x0, df(x0), d2f(x0))"),
                "fails_after_stop",
                "detail",
            ),
            (
                "takes a curvature below 1e-12 for zero",
                {FLAT: "if abs(curvature) < 1e-12:"},
                "small_curvature",
                "detail",
            ),
            (
                "uses differences for f''",
                {
                    "_require_start(x0, eps, max_iter)\n    x,": "h = 1e-6 * abs(x0) or 1e-6; "
                    "d2f = lambda x: (df(x + h) - df(x - h)) / (2 * h)\n    x,"
                },
                "ignores_d2f",
                "idea",
            ),
            (
                "returns when the steps run out",
                {OUT_OF_STEPS: f"return x, path; {OUT_OF_STEPS}"},
                "silent_failure",
                "detail",
            ),
            (
                "returns None when the steps run out",
                {OUT_OF_STEPS: f"return None; {OUT_OF_STEPS}"},
                "silent_failure",
                "detail",
            ),
            (
                "returns at zero curvature",
                {STOP: "if abs(slope) <= eps or x == x0 and d2f(x) == 0:"},
                None,
                "detail",
            ),
            (
                "raises ValueError at zero curvature",
                {NO_STEP: NO_STEP.replace("Arithmetic", "Value")},
                "wrong_exception",
                "detail",
            ),
            ("has no limit", {count: "if False:"}, "limit_too_high", "detail"),
            (
                "caps max_iter at its default",
                first(f"max_iter = min(max_iter, {default})"),
                "limit_too_low",
                "detail",
            ),
            (
                "has a larger default",
                {signature: "max_iter: int = 1000"},
                "limit_too_high",
                "detail",
            ),
            ("has a smaller default", {signature: "max_iter: int = 90"}, "limit_too_low", "detail"),
        )
    )


NEWTON = mistakes_of(
    "newton",
    ("freezes f''", {MOVE: MOVE.replace("d2f(x)", "d2f(x0)")}, "frozen_curvature", "idea"),
    ("keeps f'(x0) in the step", {MOVE: MOVE.replace("slope", "df(x0)")}, "stale_slope", "slip"),
    ("takes 90% of each step", {QUOTIENT: f"{QUOTIENT} * 0.9"}, "shortened", "slip"),
    ("adds 1e-9 of f'' to it", {QUOTIENT: f"{QUOTIENT} / (1 + 1e-9)"}, None, "detail"),
    (
        "adds 1e-12 to f''",
        {MOVE: MOVE.replace("d2f(x)", "d2f(x) + 1e-12")},
        None,
        "detail",
        "shortened",
    ),
    (
        "halves a step that raises abs(f')",
        {
            MOVE: "s = _step(x, slope, d2f(x))\n"
            "        while abs(df(x + s)) > abs(slope): s /= 2\n"
            "        x += s"
        },
        "shortened",
        "slip",
    ),
    (
        "is Newton-Raphson",
        "return newton_raphson(df, d2f, x0, eps, max_iter)",
        "uses_factor",
        "other",
    ),
    (
        "takes one more step after the stop",
        {RESULT: "x -= slope and slope / d2f(x); return x, [*path, x]"},
        "stops_late",
        "detail",
    ),
    (
        "takes a growing slope for divergence",
        {LISTED: f"{LISTED}\n        if abs(df(x)) > abs(slope): raise ArithmeticError"},
        None,
        "detail",
    ),
    (
        "takes a large x for divergence",
        {LISTED: f"{LISTED}\n        if abs(x) > 1e6: raise ArithmeticError"},
        None,
        "detail",
    ),
    (
        "goes on from zero curvature by a unit step",
        {MOVE: MOVE.replace("d2f(x)", "d2f(x) or 1.0")},
        None,
        "detail",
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
        "detail",
    ),
)

NEWTON_RAPHSON = mistakes_of(
    "newton_raphson",
    ("is plain Newton", "return newton(df, d2f, x0, eps, max_iter)", "undamped", "other"),
    ("forgets to use t", {"x + t * step": "x + step"}, "undamped", "idea"),
    ("freezes f''", {"slope, d2f(x))": "slope, d2f(x0))"}, "frozen_curvature", "idea"),
    ("does not square the slopes", {FACTOR: "t = 1 / (1 + abs(ratio))"}, "wrong_factor", "slip"),
    ("squares the sum", {FACTOR: "t = 1 / (1 + ratio) ** 2"}, "wrong_factor", "slip"),
    ("puts f'(z) on top", {FACTOR: "t = ratio**2 / (1 + ratio**2)"}, "wrong_factor", "slip"),
    ("subtracts the squares", {FACTOR: "t = 1 / (1 - ratio**2)"}, "wrong_factor", "slip"),
    ("always takes half", {FACTOR: "t = 0.5"}, "fixed_factor", "idea", "wrong_factor"),
    ("puts z on the wrong side", {"df(x + step)": "df(x - step)"}, "wrong_z", "slip"),
    (
        "keeps the first t",
        {FACTOR: "t = t if len(path) > 1 else 1 / (1 + ratio * ratio)"},
        "frozen_factor",
        "slip",
    ),
    (
        "guards the denominator with 1e-12",
        {FACTOR: "t = slope**2 / (slope**2 + (ratio * slope) ** 2 + 1e-12)"},
        None,
        "detail",
        "wrong_factor",
    ),
    (
        "lists z",
        {"x = x + t * step": "path.append(x + step); x += t * step"},
        "stray_entries",
        "detail",
        "limit_too_low",
    ),
    (
        "returns z when it meets the stop",
        {FACTOR: f"{FACTOR}\n        if abs(ratio * slope) <= eps: t = 1"},
        None,
        "detail",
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
        "fails_after_stop",
        "slip",
        "stops_late",
    ),
)

MARQUARDT = mistakes_of(
    "marquardt",
    ("is plain Newton", "return newton(df, d2f, x0, eps, max_iter)", "undamped", "other"),
    (
        "never calls f",
        {
            LOWER: "if True:",
            "f(trial)": "0",
            "value, slope, curvature = f(x),": "slope, curvature =",
        },
        "ignores_f",
        "idea",
    ),
    ("keeps f' and f'' of x0", {f"    {REFRESH}": "    pass"}, "wrong_mu_update", "slip"),
    (
        "reverses the test",
        {LOWER: "if trial_value > value:"},
        "reversed_test",
        "slip",
        "keeps_uphill",
    ),
    ("subtracts mu", {"curvature + mu)": "curvature - mu)"}, "wrong_first_mu", "slip"),
    (
        "changes mu by factors of 10",
        {HALVE: "mu /= 10", DOUBLE: "mu *= 10"},
        "other_schedule",
        "slip",
    ),
    ("returns f(x)", {RESULT: "return value, path"}, "returns_value", "slip"),
    ("keeps every trial", {LOWER: "if True:"}, "keeps_uphill", "idea"),
    (
        "doubles mu but does not go back",
        {LOWER: "if True:", HALVE: "mu *= 0.5 if f(x) < f(path[-2]) else 2"},
        "keeps_uphill",
        "slip",
    ),
    ("compares with f(x0)", {LOWER: "if trial_value < f(x0):"}, "keeps_uphill", "slip"),
    (
        "compares with the last trial",
        {DOUBLE: f"{DOUBLE}; value = trial_value"},
        "keeps_uphill",
        "slip",
    ),
    (
        "compares abs(f)",
        {LOWER: "if abs(trial_value) < abs(value):"},
        None,
        "slip",
        "wrong_mu_update",
        "keeps_uphill",
    ),
    (
        "compares abs(f')",
        {LOWER: "if abs(df(trial)) < abs(slope):"},
        "keeps_uphill",
        "slip",
        "wrong_retry",
    ),
    (
        "wants f to fall by eps",
        {LOWER: "if trial_value < value - eps:"},
        None,
        "slip",
        "wrong_mu_update",
    ),
    (
        "keeps an uphill trial that meets the stop",
        {LOWER: "if trial_value < value or abs(df(trial)) <= eps:"},
        "keeps_uphill",
        "detail",
    ),
    ("lists failed trials", {DOUBLE: f"{DOUBLE}; path.append(trial)"}, "stray_entries", "detail"),
    ("lists x after a failure", {DOUBLE: f"{DOUBLE}; path.append(x)"}, "listed_twice", "detail"),
    ("starts mu at 10", {FIRST_MU: "mu = 10.0"}, "wrong_first_mu", "slip"),
    ("starts mu at f''", {FIRST_MU: "mu = curvature"}, "wrong_first_mu", "slip"),
    (
        "halves mu before the first trial",
        {FIRST_MU: "mu = 5 * curvature"},
        "wrong_first_mu",
        "slip",
    ),
    (
        "scales f'' by 1 + mu",
        {"curvature + mu)": "curvature * (1 + mu))"},
        "misplaced_mu",
        "slip",
    ),
    ("never lowers mu", {HALVE: "pass"}, "constant_mu", "idea"),
    ("divides mu by 10", {HALVE: "mu /= 10"}, "other_schedule", "slip"),
    ("resets mu at each iterate", {HALVE: FIRST_MU}, "wrong_mu_update", "slip"),
    (
        "swaps halving and doubling",
        {HALVE: "mu = mu * 2", DOUBLE: "mu = mu / 2"},
        "wrong_mu_update",
        "slip",
        "wrong_retry",
    ),
    ("keeps mu above 1e-8", {HALVE: "mu = max(mu / 2, 1e-8)"}, "wrong_mu_update", "detail"),
    ("keeps mu below 1e8", {DOUBLE: "mu = min(mu * 2, 1e8)"}, "wrong_retry", "detail"),
    (
        "starts mu at 1e-6 or more",
        {FIRST_MU: "mu = max(10 * curvature, 1e-6)"},
        "wrong_first_mu",
        "detail",
    ),
    ("multiplies mu by 10", {DOUBLE: "mu *= 10"}, "wrong_retry", "slip"),
    ("never raises mu", {DOUBLE: "pass"}, "wrong_retry", "slip"),
    ("gives up at a failed trial", {DOUBLE: "raise ArithmeticError"}, "wrong_retry", "slip"),
    ("freezes f''", {f"    {REFRESH}": "    slope = df(x)"}, "frozen_curvature", "idea"),
    ("counts only kept trials", {"if trials >=": "if len(path) >"}, "limit_too_high", "detail"),
)

MISTAKES = [
    *search_slips("midpoint", "if df(a) >= 0:", "if df(b) <= 0:"),
    *MIDPOINT,
    *search_slips("chord", "if slope_a >= 0:", "if slope_b <= 0:"),
    *CHORD,
    *shared_by_paths("newton", "if len(path) > max_iter:", 100),
    *NEWTON,
    *shared_by_paths("newton_raphson", "if len(path) > max_iter:", 100),
    *NEWTON_RAPHSON,
    *shared_by_paths("marquardt", "if trials >= max_iter:", 500),
    *MARQUARDT,
]
