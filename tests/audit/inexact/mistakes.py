"""Wrong solutions of the inexact lab, as edits of the reference."""

from optlabs.audit.slips import path_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of

GO_ON = "while math.hypot(*g) >= eps:"
GIVE_UP = 'raise ArithmeticError(f"no convergence'
TEST = "while not f(x + t * d) <= value + c * t * slope:"
MOVE = "x = x + t * d"
NEW_GRADIENT = 'g = _required_array("grad(x)", grad(x), x.shape)'
ANY_STOP = ("stops_early", "stops_late", "stops_far", "max_norm")


def loop_slips(function: str, max_iter: int, g: str = "g") -> list[Mistake]:
    """`g` is the name of the vector whose norm ends the loop."""
    go_on = f"while math.hypot(*{g}) >= eps:"
    return path_slips(function, max_iter) + mistakes_of(
        function,
        (
            "returns when max_iter runs out",
            {GIVE_UP: 'return x, path; (f"'},
            "silent_failure",
            "detail",
        ),
        (
            "compares the squared norm with eps",
            {go_on: f"while {g} @ {g} >= eps:"},
            "stops_early",
            "detail",
            *ANY_STOP,
        ),
        (
            "stops on the largest component",
            {go_on: f"while abs({g}).max() >= eps:"},
            "max_norm" if g == "g" else "stops_early",
            "detail",
            *ANY_STOP,
        ),
        (
            "stops on a short step",
            {go_on: f"while {g}.any() and (len(path) < 2 or math.dist(x, path[-2]) >= eps):"},
            "stops_early",
            "detail",
            "fails_after_stop",
            "limit_too_low",
            *ANY_STOP,
        ),
        (
            "always makes a step",
            {go_on: f"while (len(path) == 1 and {g}.any()) or math.hypot(*{g}) >= eps:"},
            "stops_late",
            "detail",
        ),
    )


def armijo_slips(function: str) -> list[Mistake]:
    return mistakes_of(
        function,
        ("accepts any fall", {TEST: "while not f(x + t * d) < value:"}, "any_fall", "slip"),
        (
            "subtracts the slope",
            {"value + c * t": "value - c * t"},
            "allows_rise",
            "slip",
            "any_fall",
        ),
        (
            "leaves t out of the test",
            {"c * t * slope": "c * slope"},
            "endless_halving",
            "slip",
            "any_fall",
        ),
        (
            "compares with f(x0)",
            {"value, slope = f(x)": "value, slope = f(path[0])"},
            "stale_value",
            "slip",
        ),
        ("shrinks by 0.8", {"t /= 2": "t *= 0.8"}, "other_trials", "slip"),
        ("halves only once", {TEST: TEST.replace("while", "if")}, "halved_once", "slip"),
        (
            "takes the slope at the trial point",
            {
                "c * t * slope": "c * t * (grad(x + t * d) @ d)",
                "f: Function, x: np.ndarray, g:": "grad, f: Function, x: np.ndarray, g:",
                "_armijo_step(f, ": "_armijo_step(grad, f, ",
            },
            "wrong_slope",
            "slip",
            "allows_rise",
            "extra_gradients",
        ),
        (
            "has c = 0.1, whatever is passed in",
            {"c * t * slope": "0.1 * t * slope"},
            "other_c",
            "slip",
            "any_fall",
        ),
        (
            "logs f at the centre of each trial",
            {"t /= 2": "f(x + t * d / 4), f(x + t * d / 3); t /= 2"},
            None,
            "detail",
        ),
        ("recomputes f(x) for every trial", {"<= value": "<= f(x)"}, "value_recomputed", "detail"),
        (
            "takes grad at every trial",
            {"t /= 2": "grad(x + t * d); t /= 2"},
            "extra_gradients",
            "detail",
        ),
        ("updates x in place", {MOVE: "x += t * d"}, "one_object", "detail"),
    )


def search_slips(function: str, c2: str, other: str) -> list[Mistake]:
    choice = "wolfe(phi, dphi, c2=c2) if search is None else search(phi)"
    return mistakes_of(
        function,
        ("ignores search", {choice: "wolfe(phi, dphi, c2=c2)"}, "ignores_search", "slip"),
        ("has no search of its own", {choice: "search(phi)"}, "search_is_none", "slip"),
        (
            "searches from x0 at every step",
            {
                "_searched_step(f, grad": "_searched_step(lambda point: f(path[0] + (point - x)), grad"
            },
            "stale_phi",
            "slip",
        ),
        ("caps the step at 1", {choice: f"min(1, {choice})"}, "unit_steps", "slip", "other_c2"),
        (f"has c2 = {other}", {f"search, {c2})": f"search, {other})"}, "other_c2", "slip"),
        (
            "leaves d out of dphi",
            {"float(grad(x + t * d) @ d)": "grad(x + t * d)"},
            "slope_is_vector",
            "slip",
        ),
        (
            "takes grad halfway too",
            {"path.append(x)": "grad((x + path[-1]) / 2); path.append(x)"},
            "extra_gradients",
            "detail",
        ),
    )


def _searching(direction: str, update: str = "pass") -> str:
    """A whole method, with h the estimate of BFGS and d the direction before."""
    return f"""
        x, path, g, h, d, beta = x0, [x0], grad(x0), np.eye(len(x0)), 0, 0
        while math.hypot(*g) >= eps:
            if len(path) > max_iter:
                raise ArithmeticError
            d = {direction}
            d = d if g @ d < 0 else -g
            phi = lambda t: f(x + t * d)
            s = d * (search(phi) if search else wolfe(phi, lambda t: grad(x + t * d) @ d, c2=0.1))
            x, old, g = x + s, g, grad(x + s)
            y = g - old
            {update}
            path.append(x)
        return x, path
        """


BFGS = _searching(
    "-h @ g",
    "v = np.eye(len(x)) - np.outer(s, y) / (s @ y); h = v @ h @ v.T + np.outer(s, s) / (s @ y)",
)
CHOICE = "t = step if c is None else _armijo_step(f, x, g, d, step, c)"
GRADIENT_DESCENT = mistakes_of(
    "gradient_descent",
    ("goes uphill", {"d = -g": "d = g"}, "along_gradient", "slip", "endless_halving"),
    ("normalises the gradient", {"d = -g": "d = -g / math.hypot(*g)"}, "unit_gradient", "slip"),
    (
        "normalises the gradient, divides by k and ignores c",
        {CHOICE: "t = step / len(path) / math.hypot(*g)"},
        None,
        "idea",
    ),
    ("ignores c", {CHOICE: "t = step"}, "never_halves", "idea"),
    ("has a fixed step of its own", {"t = step if": "t = step / 2 if"}, "other_step", "slip"),
    (
        "leaves the norm unsquared in the test",
        {"f(x), g @ d": "f(x), -math.hypot(*g)"},
        "wrong_slope",
        "slip",
    ),
    (
        "keeps its t, and recomputes f(x) for every trial",
        {
            "path, g = [x],": "t, path, g = step, [x],",
            "d, step, c)": "d, t, c)",
            "value, slope = f(x), g @ d": "slope = g @ d",
            "<= value": "<= f(x)",
        },
        "value_recomputed",
        "detail",
    ),
    (
        "logs grad at the origin",
        {"d = -g": "d = -g; grad(0 * x + 0.5)"},
        "extra_gradients",
        "detail",
    ),
    ("searches from 1", {"d, step, c)": "d, 1.0, c)"}, "other_trials", "slip"),
    ("divides the step by k", {"t = step if": "t = step / len(path) if"}, "varying_step", "idea"),
    (
        "keeps the first gradient",
        {NEW_GRADIENT: "pass"},
        "first_gradient",
        "slip",
        "endless_halving",
    ),
    (
        "stops on a small change of f",
        {
            "path, g = [x],": "last, now, path, g = math.inf, f(x), [x],",
            GO_ON: "while g.any() and abs(last - now) >= eps:",
            NEW_GRADIENT: f"{NEW_GRADIENT}; last, now = now, f(x)",
        },
        "stops_early",
        "detail",
        "limit_too_high",
        "value_recomputed",
        *ANY_STOP,
    ),
    (
        "is steepest descent",
        {CHOICE: "t = (g @ g) / (g @ (grad(x + g) - g))"},
        "exact_steps",
        "other",
    ),
)

SLOPE_TEST = "elif abs(ahead := dphi(t)) <= c2 * abs(slope):"
FALL_TEST = "if not phi(t) <= value + c1 * t * slope:"
NEXT_TRIAL = "t = 2 * t if long == math.inf else (short + long) / 2"
UPHILL = 'raise ArithmeticError(f"dphi(0)'
NO_STEP = 'raise ArithmeticError("no step'
WOLFE = mistakes_of(
    "wolfe",
    ("does nothing", "pass", "nothing_returned", "nothing", "no_descent"),
    ("returns 1", "return 1.0", None, "nothing", "no_descent"),
    (
        "tests the weak condition",
        {SLOPE_TEST: "elif (ahead := dphi(t)) >= c2 * slope:"},
        "steep_rise",
        "slip",
    ),
    ("only backtracks", {NEXT_TRIAL: "t /= 2"}, "never_grows", "idea", "lost_bracket"),
    ("never goes above 1", {"2 * t if": "t if"}, "never_grows", "slip", "lost_bracket"),
    ("is Armijo's rule", {SLOPE_TEST: "elif True:"}, "one_test", "other", "never_grows"),
    ("tests the slope alone", {FALL_TEST: "if False:"}, "no_armijo", "idea"),
    (
        "is Goldstein's rule",
        {SLOPE_TEST: "elif (ahead := -1) and phi(t) >= value + 0.75 * t * slope:"},
        "one_test",
        "other",
    ),
    ("accepts any fall", {"<= value + c1 * t * slope": "< value"}, None, "slip"),
    ("subtracts the slope", {"value + c1": "value - c1"}, None, "slip"),
    (
        "leaves t out of the test",
        {"c1 * t * slope": "c1 * slope"},
        "lost_bracket",
        "slip",
    ),
    ("has c2 fixed", {"c2 * abs(slope)": "0.9 * abs(slope)"}, None, "slip", "steep_rise"),
    (
        "never turns its interval",
        {"elif ahead < 0:": "elif ahead < 0 or long < math.inf:"},
        "lost_bracket",
        "slip",
    ),
    (
        "keeps the wrong half",
        {"elif ahead < 0:": "elif ahead > 0:"},
        "lost_bracket",
        "slip",
        "never_grows",
    ),
    ("forgets the short end", {"(short + long) / 2": "long / 2"}, "lost_bracket", "slip"),
    (
        "returns the midpoint after ten cuts",
        {"range(59)": "range(11)", NO_STEP: 'return t; ("'},
        "untested_step",
        "detail",
    ),
    ("gives up after 12 trials", {"range(59)": "range(12)"}, "few_trials", "detail"),
    ("misspells dphi", {"ahead := dphi(t)": "ahead := d_phi(t)"}, None, "slip"),
    ("returns 0 uphill", {UPHILL: 'return 0.0; (f"'}, "no_descent", "detail"),
    ("raises ValueError uphill", {UPHILL: 'raise ValueError(f"'}, "no_descent", "detail"),
    ("lets a zero slope pass", {"not slope < 0": "slope > 0"}, "no_descent", "detail"),
    ("starts from 1/2", {"math.inf, 1.0": "math.inf, 0.5"}, "one_not_tried", "detail"),
    ("grows by a tenth", {"2 * t if": "1.1 * t if", "range(59)": "range(200)"}, None, "detail"),
    (
        "logs phi on a grid",
        {"short, long, t =": "[phi(k / 64) for k in range(64)]; short, long, t ="},
        None,
        "detail",
    ),
    ("looks behind 0", {"phi(0.0), dphi(0.0)": "phi(0.0), dphi(0.0); phi(-1e-9)"}, None, "detail"),
    (
        "is an exact search",
        {"<= c2 * abs(slope)": "<= 1e-7 * abs(slope)", "c1 * t * slope": "0"},
        "exact_minimum",
        "other",
    ),
)

DIRECTION = "d = -np.linalg.solve(h, g) if is_definite else -g"
DEFINITE = "spectrum.min() > 1e-12 * spectrum.max()"
SPLIT = "t = _armijo_step(f, x, g, d, 1.0, c)"
NEWTON_DESCENT = mistakes_of(
    "newton_descent",
    ("always takes the full step", {SPLIT: "t = 1.0"}, "full_steps", "other", "any_fall"),
    (
        "carries the split step",
        {"path, g = [x],": "t, path, g = 1.0, [x],", "d, 1.0, c)": "d, t, c)"},
        "carried_step",
        "slip",
    ),
    ("starts from 1/2", {"d, 1.0, c)": "d, 0.5, c)"}, "other_trials", "slip", "carried_step"),
    ("trusts every Hessian", {DEFINITE: "True"}, "newton_uphill", "slip", "solves_singular"),
    ("tests the diagonal", {DEFINITE: "(np.diag(h) > 0).all()"}, "newton_uphill", "slip"),
    ("tests the determinant", {DEFINITE: "np.linalg.det(h) > 0"}, "newton_uphill", "detail"),
    ("lets a zero eigenvalue pass", {DEFINITE: "spectrum.min() >= 0"}, "solves_singular", "detail"),
    (
        "solves before testing",
        {DIRECTION: "d = -np.linalg.solve(h, g); d = d if is_definite else -g"},
        "solves_singular",
        "detail",
    ),
    ("gives up at an indefinite Hessian", {"else -g": "else 1 / 0"}, None, "slip"),
    ("falls back on +g", {"else -g": "else g"}, "endless_halving", "slip"),
    (
        "loses the minus",
        {"-np.linalg.solve": "np.linalg.solve"},
        "newton_reversed",
        "slip",
    ),
    ("moves x backwards", {MOVE: "x = x - t * d"}, "newton_reversed", "slip"),
    ("freezes the Hessian", {"hess(x), (len": "hess(path[0]), (len"}, "frozen_hessian", "idea"),
    ("multiplies by the Hessian", {"np.linalg.solve(h, g)": "h @ g"}, "times_hessian", "idea"),
    (
        "divides by the diagonal",
        {"np.linalg.solve(h, g)": "g / np.diag(h)"},
        "entry_by_entry",
        "idea",
    ),
    (
        "takes -g.g for the slope",
        {"f(x), g @ d": "f(x), -g @ g"},
        "wrong_slope",
        "slip",
        "endless_halving",
        "any_fall",
    ),
    ("is gradient descent", {DIRECTION: "d = -g"}, None, "other"),
)

RESIDUAL = 'r = b - _required_array("multiply(x0)", multiply(x), x.shape)'
RATIO = "beta = (r @ r) / (r_before @ r_before)"
CONJUGATE_GRADIENT = mistakes_of(
    "conjugate_gradient",
    ("recomputes the residual", {"r - t * product": "b - multiply(x)"}, "second_product", "detail"),
    ("multiplies d twice", {"r - t * product": "r - t * multiply(d)"}, "second_product", "detail"),
    (
        "leaves beta unsquared",
        {RATIO: "beta = math.hypot(*r) / math.hypot(*r_before)"},
        "wrong_ratio",
        "slip",
    ),
    (
        "turns beta upside down",
        {RATIO: "beta = (r_before @ r_before) / (r @ r)"},
        "wrong_ratio",
        "slip",
    ),
    ("subtracts beta * d", {"r + beta * d": "r - beta * d"}, "wrong_ratio", "slip"),
    ("combines two residuals", {"r + beta * d": "r + beta * r_before"}, "adds_gradient", "idea"),
    ("is steepest descent", {RATIO: "beta = 0"}, "steepest_descent", "other"),
    (
        "changes r in place, and with it the first d",
        {"r, r_before = r - t * product, r": "r_before = r.copy(); r -= t * product"},
        None,
        "slip",
    ),
    ("turns t upside down", {"(r @ r) / curvature": "curvature / (r @ r)"}, None, "slip"),
    (
        "logs a product with a fixed vector",
        {MOVE: f"{MOVE}; multiply(np.ones(len(x)))"},
        "second_product",
        "detail",
    ),
    ("takes b for the residual", {RESIDUAL: "r = b"}, "residual_is_b", "slip"),
    ("moves x backwards", {MOVE: "x = x - t * d"}, "x_left_behind", "slip"),
    ("never moves x", {MOVE: "pass"}, "x_left_behind", "slip", "one_object"),
    ("moves x along r", {MOVE: "x = x + t * r"}, "x_left_behind", "slip"),
    ("adds to the residual", {"r - t * product": "r + t * product"}, None, "slip"),
    ("updates x in place", {MOVE: "x += t * d"}, "one_object", "detail"),
    ("ignores the curvature", {"not curvature > 0": "False"}, "curvature_unnoticed", "detail"),
    (
        "has a threshold for the curvature",
        {"curvature > 0": "curvature > 1e-12"},
        "curvature_threshold",
        "detail",
    ),
    (
        "stops relative to b",
        {"(*r) >= eps": "(*r) >= eps * math.hypot(*b)"},
        "stops_early",
        "detail",
        *ANY_STOP,
    ),
    (
        "calls numpy.linalg.solve",
        "x = np.linalg.solve([multiply(e) for e in np.eye(len(b))], b); return x, [x0, x]",
        None,
        "other",
    ),
)

BETA = "beta = g @ (g - g_before) / (g_before @ g_before)"
REEVES = "beta = g @ g / (g_before @ g_before)"
TURN = "if is_restart or g @ d >= 0:"
COUNT = "(len(path) - 1) % restart == 0"
NONLINEAR_CG = mistakes_of(
    "nonlinear_cg",
    (
        "divides the norms of g and d",
        {BETA: "beta = math.hypot(*g) / math.hypot(*d)"},
        "wrong_ratio",
        "idea",
    ),
    (
        "leaves beta unsquared",
        {BETA: "beta = math.hypot(*g) / math.hypot(*g_before)"},
        "wrong_ratio",
        "slip",
    ),
    ("divides by the new gradient", {"(g_before @ g_before)": "(g @ g)"}, "wrong_ratio", "slip"),
    ("is conjugate descent", {BETA: "beta = -(g @ g) / (d @ g_before)"}, "other_beta", "slip"),
    (
        "has the beta of Liu and Storey",
        {"(g_before @ g_before)": "-(d @ g_before)"},
        "other_beta",
        "slip",
    ),
    (
        "is L-BFGS",
        "return lbfgs(f, grad, x0, eps, search, max_iter=max_iter)",
        "full_bfgs",
        "other",
    ),
    (
        "combines two gradients",
        {"d = -g + beta * d\n": "d = -g - beta * g_before\n"},
        "adds_gradient",
        "idea",
    ),
    ("ignores restart", {COUNT: "False"}, "wrong_restarts", "slip"),
    ("restarts a step early", {COUNT: "len(path) % restart == 0"}, "wrong_restarts", "slip"),
    ("restarts only once", {COUNT: "len(path) - 1 == restart"}, "wrong_restarts", "slip"),
    ("keeps an uphill direction", {TURN: "if is_restart:"}, "keeps_uphill", "slip"),
    (
        "keeps an uphill direction of Fletcher-Reeves",
        {TURN: "if is_restart:", BETA: REEVES},
        "keeps_uphill",
        "detail",
    ),
    ("searches along -g", {"x, d, search, 0.1)": "x, -g, search, 0.1)"}, None, "slip", "other_c2"),
    ("is steepest descent", {BETA: "beta = 0"}, "steepest_descent", "other"),
    ("is BFGS", BFGS, "full_bfgs", "other"),
)

KEEP = "[*pairs, (s, y)][-memory:]"
GAMMA = "gamma = s @ y / (y @ y)"
LBFGS = mistakes_of(
    "lbfgs",
    (
        "matches the weights with the wrong pairs",
        {"weights.pop()": "weights.pop(0)"},
        "pair_order",
        "slip",
    ),
    ("applies the newest pair first", {KEEP: "[(s, y), *pairs][:memory]"}, "pair_order", "slip"),
    ("drops the newest pair", {"[-memory:]": "[:memory]"}, "wrong_pair_dropped", "slip"),
    ("skips pairs below eps", {"if s @ y > 0:": "if s @ y > eps:"}, "skips_pair", "slip"),
    ("skips pairs below 1e-6", {"if s @ y > 0:": "if s @ y > 1e-6:"}, "skips_pair", "detail"),
    ("keeps every pair", {"[-memory:]": ""}, "wrong_memory", "slip"),
    ("keeps a pair too many", {"[-memory:]": "[-memory - 1 :]"}, "wrong_memory", "slip"),
    ("keeps five pairs", {"[-memory:]": "[-5:]"}, "wrong_memory", "slip"),
    ("keeps one pair", {"[-memory:]": "[-1:]"}, "wrong_memory", "slip"),
    ("turns gamma upside down", {GAMMA: "gamma = y @ y / (s @ y)"}, "wrong_gamma", "slip"),
    (
        "takes gamma from the oldest pair",
        {GAMMA: f"s, y = pairs[0]; {GAMMA}"},
        "wrong_gamma",
        "slip",
    ),
    (
        "stores the direction",
        {"y = g - g_before": "s, y = d, g - g_before"},
        "stores_direction",
        "slip",
        "wrong_gamma",
    ),
    ("swaps s and y", {"[*pairs, (s, y)]": "[*pairs, (y, s)]"}, "swapped", "slip"),
    ("has no second loop", {"for s, y in pairs:": "for s, y in []:"}, None, "idea"),
    (
        "takes y the wrong way round",
        {"y = g - g_before": "y = g_before - g"},
        "steepest_descent",
        "idea",
    ),
    ("is steepest descent", _searching("-g"), "steepest_descent", "other"),
    ("is BFGS", BFGS, "full_bfgs", "other"),
    (
        "is conjugate gradients",
        _searching("-g + beta * d", "beta = g @ y / (old @ old)"),
        "conjugate_gradients",
        "other",
    ),
)

ONE_STEP = "x = x0 - 0.1 * {}; return x, [x0, x]"
SHRINKING = """
    path = [x0]
    while np.linalg.norm({}) >= eps and len(path) < 20:
        path.append(path[-1] / 2)
    return path[-1], path
    """


def skeletons(function: str, gradient: str = "grad({})") -> list[Mistake]:
    return skeletons_of(
        function,
        ("makes one short step", ONE_STEP.format(gradient.format("x0"))),
        ("halves x in a loop", SHRINKING.format(gradient.format("path[-1]"))),
    )


WOLFE_SKELETONS = skeletons_of(
    "wolfe",
    ("prints four values, and returns 1", "print(phi(0), dphi(0), phi(1), dphi(1)); return 1"),
    ("halves until phi falls", "t = 1.0\nwhile phi(t) > phi(0): t /= 2\nreturn t", "one_test"),
)

MISTAKES = [
    *(each for name in ("gradient_descent", "newton_descent") for each in skeletons(name)),
    *(each for name in ("nonlinear_cg", "lbfgs") for each in skeletons(name)),
    *skeletons("conjugate_gradient", "(multiply({}) - b)"),
    *WOLFE_SKELETONS,
    *loop_slips("gradient_descent", 10_000),
    *armijo_slips("gradient_descent"),
    *GRADIENT_DESCENT,
    *WOLFE,
    *loop_slips("newton_descent", 1000),
    *armijo_slips("newton_descent"),
    *NEWTON_DESCENT,
    *loop_slips("conjugate_gradient", 1000, "r"),
    *CONJUGATE_GRADIENT,
    *loop_slips("nonlinear_cg", 10_000),
    *search_slips("nonlinear_cg", "0.1", "0.9"),
    *NONLINEAR_CG,
    *loop_slips("lbfgs", 10_000),
    *search_slips("lbfgs", "0.9", "0.1"),
    *LBFGS,
]
