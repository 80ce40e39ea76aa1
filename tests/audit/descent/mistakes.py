"""Wrong solutions of the descent lab, as edits of the reference."""

from optlabs.audit.slips import path_slips
from optlabs.audit.subjects import mistakes_of, skeletons_of

HALVING = "while not (value := phi(step)) < start and step > tol:"
DOUBLING = "while (ahead := phi(b)) < value:"
ONWARD = "a, b, value = b / 2, 2 * b, ahead"
RATIO = "ratio = (math.sqrt(5) - 1) / 2"
WIDE = "b - a > 2 * tol"
COMPARE = "if at_right < at_left:"
CENTRE = "return (a + b) / 2"
BEGIN = "start, step = phi(0.0), 1.0"
RHO = "rho = 1 / (s @ y)"
NEW = "new = v @ h @ v.T + rho * np.outer(s, s)"
SYMMETRIC = "return (new + new.T) / 2"
MINOR = "np.linalg.slogdet(a[:k, :k]).sign > 0"
ORDERS = "range(1, len(a) + 1)"
FLAT = "math.hypot(*g) < eps"
CURVED = "is_positive_definite(hess(x))"
EXTREMES = "eigenvalues.min(), eigenvalues.max()"
Q = "(greatest - least) / (greatest + least)"
START = 'x = _required_vector("x0", x0)'
LOOP = "while math.hypot(*g) >= eps:"
LIMIT = "if len(path) > max_iter:"
GIVE_UP = 'raise ArithmeticError(f"no convergence'
GUARD = "_require_progress(x, s)"
APPEND = "path.append(x)"
REFRESH = "        g = _required_gradient(grad, x)\n"
ANSWER = "return Descent(x, path)"
PHI = "return f(x + alpha * d)"
OWN = "line_search(phi, 1e-8)"
CHOICE = f"{OWN} if search is None else search(phi)"
DOWN = "s = _step_along(f, x, -g, search)"
SOLVE = "np.linalg.solve(h, g)"
HESSIAN = "h = hess(x)"
RESET = "(len(path) - 1) % restart == 0"
CHANGE = "y = g - g_before"
UPDATABLE = "if 0 < s @ y < math.inf:"
NEW_H = "h = bfgs_update(h, s, y)"


def narrowing(probes):
    """The reference's bracket, cut by two fresh probes at a time."""
    loop = f"while {WIDE}:\n        left, right = {probes}\n        a, b = (left, b) if phi(right) < phi(left) else (a, right)"
    return {RATIO: f"{loop}\n    {CENTRE}\n    {RATIO}"}


# fmt: off
LINE_SEARCH = mistakes_of(
    "line_search",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 1.0", "calls_nothing", "nothing"),
    ("returns the value", {CENTRE: "return phi((a + b) / 2)"}, "returns_value", "slip", "drops_best"),
    ("searches [0, 1] only", {DOUBLING: "a, b = 0.0, 1.0\n    while False:"}, "fixed_range", "idea"),
    ("searches [0, 100] only", {DOUBLING: "a, b = 0.0, 100.0\n    while False:"}, "fixed_range", "slip"),
    ("doubles at most eight times", {DOUBLING: "while b < 512 and (ahead := phi(b)) < value:"}, "fixed_range", "detail"),
    ("never looks below 0.001", {HALVING: "value = phi(step)\n    while False:", "a, b = 0.0, 2 * step": "a, b = 0.001, 2 * step"}, "floor_on_step", "detail"),
    ("starts the bracket at the best point", {ONWARD: "a, b, value = b, 2 * b, ahead"}, "best_point_as_end", "slip"),
    ("ends the bracket at the best point", {RATIO: f"b /= 2; {RATIO}"}, "best_point_as_end", "slip"),
    ("keeps the higher side", {COMPARE: "if at_right > at_left:"}, "drops_best", "slip"),
    ("moves a probe without its value", {"a, left, at_left = left, right, at_right": "a, left = left, right"}, "drops_best", "slip", "best_point_as_end"),
    ("takes tol as relative", {WIDE: "b - a > 2 * tol * b"}, "ends_wide", "detail"),
    ("has a fixed tolerance", {WIDE: "b - a > 1e-6"}, "ends_wide", "detail"),
    ("has a floor under tol", {WIDE: "b - a > max(2 * tol, 1e-8)"}, "ends_wide", "detail"),
    ("stops on the gap between the probes", {WIDE: "right - left > tol"}, "ends_wide", "detail"),
    ("stops when the values agree", {WIDE: "abs(at_left - at_right) > tol"}, "ends_wide", "detail"),
    ("stops at a near tie", {WIDE: f"{WIDE} and abs(at_left - at_right) > 1e-15"}, "ends_wide", "detail"),
    ("returns the centre at a tie", {WIDE: f"{WIDE} and at_left != at_right"}, "ends_wide", "detail"),
    ("cuts twenty times", {f"while {WIDE} and a < left < right < b:": "for _ in range(20):"}, "ends_wide", "detail"),
    ("returns an end of a bracket 2 tol wide", {CENTRE: "return a"}, "ends_wide", "detail"),
    ("returns a probe of a bracket 2 tol wide", {CENTRE: "return left"}, "ends_wide", "detail"),
    ("never returns less than 2e-4", {CENTRE: "return max((a + b) / 2, 2e-4)"}, None, "detail"),
    ("rounds the step", {CENTRE: "return round((a + b) / 2, 6)"}, None, "detail"),
    ("looks left of 0", {BEGIN: f"{BEGIN}; phi(-step)"}, "walks_left", "detail"),
    ("brackets from -1", {"a, b = 0.0, 2 * step": "a, b = -1.0, 2 * step"}, "walks_left", "detail"),
    ("walks in even steps", {ONWARD: "a, b, value = max(b - 1, 0.0), b + 1, ahead"}, "even_walk", "detail"),
    ("walks in steps of 0.25 from the start", {HALVING: "step = 0.125; value = phi(0.0)\n    while False:", ONWARD: "b, value = b + 0.25, ahead"}, "even_walk", "detail"),
    ("backtracks", "return next(0.5**k for k in range(60) if phi(0.5**k) < phi(0))", "other_method", "other"),
    ("calls phi again for each comparison", {COMPARE: "if min(phi(left), phi(right)) < phi(left):"}, "repeats_calls", "detail"),
    ("has the ratio 0.7", {RATIO: "ratio = 0.7"}, "wrong_ratio", "slip", "drops_best"),
    ("has the ratio 1.618", {RATIO: "ratio = (math.sqrt(5) + 1) / 2", " and a < left < right < b:": " and b - a < 1e9:"}, "wrong_ratio", "slip", "drops_best"),
    ("has the ratio 0.382, so its probes are swapped", {RATIO: "ratio = (3 - math.sqrt(5)) / 2", " and a < left < right < b:": ":"}, "drops_best", "slip"),
    ("logs three values at each cut", {COMPARE: f"phi((a + b) / 2), phi(a), phi(b)\n        {COMPARE}"}, "repeats_calls", "detail"),
    ("cuts in thirds", narrowing("a + (b - a) / 3, b - (b - a) / 3"), "other_method", "other"),
    ("is dichotomy", narrowing("(a + b - tol) / 2, (a + b + tol) / 2"), "other_method", "other"),
)


def slips(function):
    """What can go wrong with the result, the path and the stop of any method."""
    first = "hess(x)" if function == "newton" else "search and search(lambda alpha: f(x - alpha * g))"
    default = {"steepest_descent": ("10_000", "1000"), "newton": ("100", "50"), "bfgs": ("1000", "500")}[function]
    return path_slips(function, int(default[0])) + mistakes_of(
        function,
        ("returns a number for x", {ANSWER: "return math.hypot(*g), path"}, None, "slip"),
        ("starts from a fixed point", {START: "x = np.full(len(x0), 0.75)"}, "ignores_start", "slip", "stops_late", "start_missing"),
        ("changes one array in place", {APPEND: "path[0][:] = x; path.append(path[0])"}, "one_object", "detail"),
        ("makes up a straight path", {ANSWER: "return Descent(x, np.linspace(x0, x, len(path)))"}, "stray_entries", "detail"),
        ("forgets the root of the norm", {LOOP: "while g @ g >= eps:"}, "stops_early", "detail", "stops_late", "stops_far", "max_norm"),
        ("stops on the largest component", {LOOP: "while np.abs(g).max() >= eps:"}, "max_norm", "detail"),
        ("stops at twice eps", {LOOP: "while math.hypot(*g) >= 2 * eps:"}, "max_norm", "detail", "stops_early"),
        ("stops relative to the first gradient", {LOOP: "scale = max(1, math.hypot(*g))\n    while math.hypot(*g) >= eps * scale:"}, "stops_early", "detail", "stops_far", "max_norm"),
        ("stops relative to x", {LOOP: "while math.hypot(*g) >= eps * max(1, math.hypot(*x) / 100):"}, "stops_early", "detail", "stops_far", "max_norm", "silent_failure"),
        ("caps eps", {LOOP: "while math.hypot(*g) >= min(eps, 0.01):"}, "stops_late", "detail"),
        ("has a fixed eps", {LOOP: "while math.hypot(*g) >= 1e-4:"}, "stops_early", "detail", "fails_after_stop", "stops_far", "max_norm", "stops_late"),
        ("stops on the sum of the components", {LOOP: "while np.abs(g).sum() >= eps:"}, "stops_late", "detail"),
        ("steps before it tests the stop", {LOOP: f"while len(path) == 1 or math.hypot(*g) >= eps:\n        {first}", GUARD: "pass"}, "stops_late", "detail", "fails_after_stop"),
        ("returns when the steps run out", {GIVE_UP: f"break; {GIVE_UP}"}, "silent_failure", "detail"),
        ("has a small default max_iter", {f"max_iter: int = {default[0]}": f"max_iter: int = {default[1]}"}, "limit_too_low", "detail"),
        ("never refreshes the gradient", {REFRESH: ""}, "stale_gradient", "slip"),
    )


def search_slips(function):
    return mistakes_of(
        function,
        ("ignores search", {CHOICE: OWN}, "ignores_search", "slip"),
        ("keeps its step after twenty searches", {"s = _step_along(f, x, ": "search = (lambda phi, alpha=search(lambda alpha: f(x - alpha * g)): alpha) if search and len(path) == 21 else search\n        s = _step_along(f, x, "}, "too_few_searches", "detail"),
        ("scales the direction to length 1", {"def phi(": "d = d / math.hypot(*d)\n        def phi("}, "unit_direction", "detail", "alters_step"),
        ("caps the step at 1", {CHOICE: f"min(1, {CHOICE})"}, "misses_least", "slip", "alters_step"),
        ("shortens the step", {CHOICE: f"0.9 * ({CHOICE})"}, "alters_step", "slip", "misses_least"),
        ("turns phi round", {PHI: "return f(x - alpha * d)"}, "along_gradient", "slip", "misses_least"),
        ("searches from x0 at every step", {"def _step_along(f: Function, ": "def _step_along(x0, f: Function, ", "s = _step_along(f, x, ": "s = _step_along(path[0], f, x, ", PHI: "return f(x0 + alpha * d)"}, "stale_phi", "slip", "misses_least"),
        ("needs a search", {CHOICE: "search(phi)"}, "search_is_none", "slip"),
        ("has a fixed step by default", {OWN: "0.01"}, "misses_least", "slip"),
        ("has a coarse tolerance", {OWN: "line_search(phi, 1e-3)"}, "coarse_search", "detail"),
        ("has a tolerance of 1e-4", {OWN: "line_search(phi, 1e-4)"}, "coarse_search", "detail"),
        ("searches [0, 1] by default", {OWN: f"min(1, {OWN})"}, "misses_least", "slip"),
        ("backtracks by default", {OWN: "next(0.5**k for k in range(60) if phi(0.5**k) < phi(0))"}, "misses_least", "slip"),
        ("fits one parabola by default", {OWN: "0.5 + (phi(0) - phi(1)) / (phi(0) - 2 * phi(1) + phi(2))"}, "misses_least", "slip"),
    )


STEEPEST_DESCENT = mistakes_of(
    "steepest_descent",
    ("steps uphill", {DOWN: f"{DOWN}; s = -s"}, "along_gradient", "slip"),
    ("searches once", {DOWN: "alpha = alpha if path[1:] else math.hypot(*_step_along(f, x, -g, search)) / math.hypot(*g); s = -alpha * g"}, "too_few_searches", "idea", "misses_least"),
    ("stops on the step's length", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or math.dist(*path[-2:]) >= eps):"}, "stops_early", "detail", "stops_far", "max_norm"),
    ("stops on the change in f", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or f(path[-2]) - f(x) >= eps):"}, "stops_early", "detail", "stops_far", "max_norm"),
    ("has a fixed step", {CHOICE: "0.1"}, "no_line_search", "other", "ignores_search", "misses_least"),
    ("backtracks, whatever search is", {CHOICE: "next(0.5**k for k in range(60) if phi(0.5**k) < phi(0))"}, "no_line_search", "other", "ignores_search", "misses_least"),
    ("searches [0.004, 1] by default", {OWN: f"min(1, max(0.004, {OWN}))"}, "misses_least", "slip"),
    ("tests the gradient that it has just used", {LOOP: "while len(path) == 1 or math.hypot(*grad(path[-2])) >= eps:", GUARD: "pass"}, "stops_late", "detail", "fails_after_stop"),
    ("lists a copy of x0, then one array", {"path, g = [x],": "path, g = [x.copy()],", "x = x + s": "x += s"}, "one_object", "detail"),
    ("is coordinate descent", {DOWN: "s = _step_along(f, x, -g * (np.abs(g) == np.abs(g).max()), search)"}, None, "other"),
    ("is BFGS", "return bfgs(f, grad, x0, eps, search, max_iter=max_iter)", "other_direction", "other"),
    ("is conjugate gradients", {DOWN: "d = -g + (g @ g) / old * d if path[1:] else -g; old = g @ g; s = _step_along(f, x, d, search)"}, "other_direction", "other"),
    ("halves a step that goes uphill", {DOWN: f"{DOWN}\n        while f(x + s) > f(x): s = s / 2"}, "alters_step", "detail"),
)

NEWTON = mistakes_of(
    "newton",
    ("steps uphill", {"-step *": "step *"}, "uphill", "slip"),
    ("multiplies by the Hessian", {SOLVE: "(h @ g)"}, "times_hessian", "idea"),
    ("divides by the diagonal", {SOLVE: "g / np.diag(h)"}, "entry_by_entry", "idea"),
    ("is gradient descent", {HESSIAN: "h = 10 * np.eye(len(x))"}, "ignores_hessian", "other"),
    ("freezes the Hessian", {HESSIAN: "h = hess(path[0])"}, "frozen_hessian", "idea"),
    ("refreshes the Hessian every other step", {HESSIAN: "h = hess(x) if len(path) % 2 else h"}, "frozen_hessian", "idea"),
    ("damps by 0.7", {"-step *": "-0.7 * step *"}, "scaled_step", "idea", "wrong_factor"),
    ("damps by the decrement", {GUARD: f"s = s / (1 + abs(s @ g) ** 0.5); {GUARD}"}, "scaled_step", "other", "wrong_factor"),
    ("limits the step's length", {GUARD: f"s = s / max(1, math.hypot(*s) / 100); {GUARD}"}, "scaled_step", "detail"),
    ("halves until the gradient falls", {GUARD: f"while math.hypot(*grad(x + s)) > math.hypot(*g): s = s / 2\n        {GUARD}"}, "scaled_step", "detail"),
    ("stops on the step's length", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or math.dist(*path[-2:]) >= eps):"}, "stops_early", "detail", "stops_far", "max_norm"),
    ("steps, then stops if the step was short", {LOOP: "while len(path) == 1 or math.dist(*path[-2:]) >= eps:", GUARD: "pass"}, "stops_late", "detail", "stops_far", "stops_early", "max_norm", "fails_after_stop"),
    ("trims a long path", {ANSWER: "return Descent(x, path[:50] + path[50:][-1:])"}, "steps_unlisted", "detail"),
    ("ignores step", {"-step *": "-1 *"}, "ignores_step", "slip"),
    ("divides by step", {"-step *": "-1 / step *"}, "wrong_factor", "slip"),
    ("adds 1e-8 to the diagonal", {SOLVE: "np.linalg.solve(h + 1e-8 * np.eye(len(x)), g)"}, None, "detail"),
    ("needs a Cholesky factor", {f"s = -step * {SOLVE}": f"np.linalg.cholesky(h); s = -step * {SOLVE}"}, "wants_definite", "detail"),
    ("turns an uphill step round", {GUARD: f"s = -s if s @ g > 0 else s; {GUARD}"}, "wants_definite", "detail"),
    ("falls back on the gradient", {GUARD: f"s = s if np.linalg.eigvalsh(h)[0] > 0 else -0.1 * g; {GUARD}"}, "wants_definite", "detail"),
    ("takes the pseudo-inverse", {SOLVE: "np.linalg.pinv(h) @ g"}, "passes_singular", "detail"),
    ("returns at a singular Hessian", {'raise ArithmeticError(f"the Hessian': 'break; (f"the Hessian', '{x}") from None': '{x}")'}, "passes_singular", "detail"),
    ("calls a small determinant singular", {HESSIAN: f"{HESSIAN}\n        if abs(np.linalg.det(h)) < 1e-12: raise ArithmeticError"}, "small_is_singular", "detail"),
    ("allows 1000 steps by default", {"max_iter: int = 100": "max_iter: int = 1000"}, "limit_too_high", "detail"),
    ("never takes over 100 steps", {LIMIT: "if len(path) > min(max_iter, 100):"}, "limit_too_low", "detail"),
)

BFGS = mistakes_of(
    "bfgs",
    ("steps uphill", {GUARD: f"s = -s; {GUARD}"}, "along_gradient", "slip"),
    ("has a fixed step", {CHOICE: "0.1"}, "ignores_search", "idea", "misses_least"),
    ("is conjugate gradients", {"s = _step_along(f, x, -h @ g, search)": "d = -g + (g @ g) / old * d if path[1:] else -g; old = g @ g; s = _step_along(f, x, d, search)"}, "mixes_steps", "other"),
    ("is Newton, by differences", {"x, -h @ g": "x, -np.linalg.solve([(grad(x + 1e-4 * e) - g) / 1e-4 for e in np.eye(len(x))], g)"}, None, "other"),
    ("drops the update", {NEW_H: "bfgs_update(h, s, y)"}, "never_updated", "other"),
    ("subtracts the gradients the wrong way", {CHANGE: "y = g_before - g"}, "never_updated", "idea"),
    ("swaps s and y", {NEW_H: "h = bfgs_update(h, y, s)"}, "swapped", "slip"),
    ("updates the identity each time", {NEW_H: "h = bfgs_update(np.eye(len(x)), s, y)"}, "forgets_h", "idea"),
    ("takes the direction for s", {NEW_H: "h = bfgs_update(h, -h @ g_before, y)"}, "direction_for_step", "slip"),
    ("measures y from the first gradient", {CHANGE: "y = g - grad(path[0])"}, None, "slip", "limit_too_low"),
    ("solves with h", {"x, -h @ g": "x, -np.linalg.solve(h, g)"}, "hessian_update", "idea"),
    ("is DFP", {NEW_H: "h = h + np.outer(s, s) / (s @ y) - np.outer(h @ y, h @ y) / (y @ h @ y)"}, "dfp_steps", "idea"),
    ("is SR1", {NEW_H: "r = s - h @ y; h = h + np.outer(r, r) / (r @ y)"}, "rank_one", "idea"),
    ("updates a Hessian, and multiplies by it", {NEW_H: "h = h + np.outer(y, y) / (s @ y) - np.outer(h @ s, h @ s) / (s @ h @ s)"}, "hessian_update", "idea"),
    ("is steepest descent", "return steepest_descent(f, grad, x0, eps, search, max_iter)", "never_updated", "other"),
    ("rescales the first h", {NEW_H: "h = bfgs_update(h * (s @ y / (y @ y) if len(path) == 2 else 1), s, y)"}, "rescaled", "slip"),
    ("skips updates below 1e-8", {UPDATABLE: "if s @ y > 1e-8:"}, "skips_update", "detail"),
    ("skips updates below eps", {UPDATABLE: "if s @ y > eps:"}, "skips_update", "slip"),
    ("restarts every n steps by default", {START: f"{START}; restart = restart or len(x)"}, "restart_misplaced", "slip"),
    ("ignores restart", {RESET: "False"}, "ignores_restart", "slip"),
    ("restarts one step early", {RESET: "len(path) % restart == 0"}, "restart_misplaced", "slip"),
    ("restarts every r + 1 steps", {RESET: "(len(path) - 1) % (restart + 1) == 0"}, "restart_misplaced", "slip"),
    ("restarts only once", {RESET: "len(path) - 1 == restart"}, "restart_misplaced", "slip"),
    ("restarts every n steps whatever r is", {RESET: "(len(path) - 1) % len(x) == 0"}, "restart_misplaced", "slip"),
    ("does not update after a restart", {UPDATABLE: "if s @ y > 0 and not (restart and len(path) > 2 and (len(path) - 2) % restart == 0):"}, "restart_misplaced", "slip"),
)

UPDATE = mistakes_of(
    "bfgs_update",
    ("updates in place and returns nothing", {SYMMETRIC: "h[:] = new"}, "nothing_returned", "other"),
    ("returns h", "return h", "unchanged", "nothing"),
    ("swaps s and y", {RHO: f"s, y = y, s; {RHO}"}, "swapped", "slip"),
    ("updates the Hessian", {NEW: "new = h + rho * np.outer(y, y) - np.outer(h @ s, h @ s) / (s @ h @ s)"}, "hessian_update", "idea"),
    ("negates y", {RHO: f"y = -y; {RHO}"}, "negated_y", "slip"),
    ("drops the last term", {NEW: "new = v @ h @ v.T"}, "one_term_wrong", "slip"),
    ("is DFP", {NEW: "new = h + rho * np.outer(s, s) - np.outer(h @ y, h @ y) / (y @ h @ y)"}, "dfp", "idea"),
    ("is the symmetric rank-one update", {NEW: "r = s - h @ y; new = h + np.outer(r, r) / (r @ y)"}, "rank_one", "idea"),
    ("is Broyden's update", "return h + np.outer(s - h @ y, y) / (y @ y)", "rank_one", "idea"),
    ("ignores h", {NEW: "new = v @ v.T + rho * np.outer(s, s)"}, "forgets_h", "idea"),
    ("uses the diagonal of h only", {RHO: f"h = np.diag(np.diag(h)); {RHO}"}, None, "idea"),
    ("rescales h first", {RHO: f"h = h * (s @ y) / (y @ h @ y); {RHO}"}, "rescaled", "slip"),
    ("forgets the transpose", {"v.T": "v", SYMMETRIC: "return new"}, "wrong_product", "slip"),
    ("transposes the wrong factor", {"v @ h @ v.T": "v.T @ h @ v"}, "wrong_product", "slip"),
    ("multiplies entry by entry", {"v @ h @ v.T": "v * h * v.T"}, "wrong_product", "slip"),
    ("takes an inner product for an outer", {"np.outer(s, s)": "(s @ s.T)"}, "wrong_product", "slip"),
    ("leaves rho out of the last term", {"rho * np.outer(s, s)": "np.outer(s, s)"}, "one_term_wrong", "slip"),
    ("adds the transpose without halving", {SYMMETRIC: "return new + new.T"}, "scaled", "slip"),
    ("does not invert rho", {RHO: "rho = s @ y"}, None, "slip"),
    ("has a wrong sign in the expanded form", {NEW: "w = h @ y; new = h - rho * (np.outer(w, s) + np.outer(s, w)) + rho * (1 - rho * (y @ w)) * np.outer(s, s)"}, "one_term_wrong", "slip"),
    ("pads the divisor", {RHO: "rho = 1 / (s @ y + 1e-12)"}, "nearly_right", "detail"),
    ("skips small updates", {RHO: f"if s @ y < 1e-8: return h\n    {RHO}"}, "unchanged", "detail"),
    ("is written for two variables", {"np.eye(len(s))": "np.eye(2)"}, None, "slip"),
)

DEFINITE = mistakes_of(
    "is_positive_definite",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("always agrees", "return True", "minor_skipped", "nothing", "inner_minor"),
    ("never agrees", "return False", None, "nothing"),
    ("tests the determinant only", "return np.linalg.det(matrix) > 0", "inner_minor", "idea", "minor_skipped"),
    ("tests the diagonal only", "return (np.diag(matrix) > 0).all()", "inner_minor", "idea", "minor_skipped"),
    ("tests the corner and the determinant", "return matrix[0, 0] > 0 and np.linalg.det(matrix) > 0", "inner_minor", "idea", "minor_skipped"),
    ("wants every entry positive", "return (matrix > 0).all()", None, "idea", "minor_skipped"),
    ("wants a dominant diagonal", "return (2 * np.diag(matrix) >= np.abs(matrix).sum(axis=1)).all()", None, "idea"),
    ("skips the last minor", {ORDERS: "range(1, len(a))"}, "minor_skipped", "slip"),
    ("skips the first minor", {ORDERS: "range(2, len(a) + 1)"}, "minor_skipped", "slip"),
    ("stops at order three", {ORDERS: "range(1, 4)"}, "minor_skipped", "slip", "inner_minor"),
    ("stops at order five", {ORDERS: "range(1, 6)"}, "minor_skipped", "detail"),
    ("is content with one minor", {"return all(": "return any("}, "inner_minor", "idea", "minor_skipped"),
    ("lets a zero minor pass", {".sign > 0": ".sign >= 0"}, "minor_skipped", "detail"),
    ("has a fixed threshold", {MINOR: "np.linalg.det(a[:k, :k]) > 1e-12"}, "threshold", "detail"),
    ("has a threshold on the eigenvalues", "return np.linalg.eigvalsh(matrix).min() > 1e-15", "threshold", "detail"),
)

LOCAL_MINIMUM = mistakes_of(
    "is_local_minimum",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("always agrees", "return True", "one_test", "nothing"),
    ("ignores the gradient", f"return {CURVED}", "one_test", "idea"),
    ("ignores the Hessian", {CURVED: "True"}, "one_test", "idea"),
    ("is content with either test", {f"{FLAT} and": f"{FLAT} or"}, "one_test", "slip", "gradient_decides"),
    ("takes the Hessian at the origin", {"hess(x)": "hess(0 * x)"}, "elsewhere", "slip"),
    ("uses the largest component", {FLAT: "np.abs(g).max() < eps"}, "gradient_decides", "detail"),
    ("adds up the components", {FLAT: "np.abs(g).sum() < eps"}, "gradient_decides", "detail"),
    ("forgets the root", {FLAT: "g @ g < eps"}, "gradient_decides", "slip"),
    ("has a fixed eps", {FLAT: "math.hypot(*g) < 1e-6"}, "gradient_decides", "slip", "hessian_decides"),
    ("trusts the determinant", {CURVED: "np.linalg.det(hess(x)) > 0"}, "inner_minor", "idea", "hessian_decides"),
    ("trusts the diagonal", {CURVED: "(np.diag(hess(x)) > 0).all()"}, "inner_minor", "idea", "hessian_decides"),
    ("wants eigenvalues above eps", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > eps"}, "hessian_decides", "detail", "gradient_decides"),
    ("has a threshold on the eigenvalues", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > 1e-12"}, "hessian_decides", "detail"),
    ("lets eigenvalues down to -eps pass", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > -eps"}, "hessian_decides", "detail"),
)

RATE = mistakes_of(
    "descent_rate",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 0.5", None, "nothing"),
    ("squares the rate", {Q: f"({Q}) ** 2"}, "squared", "slip"),
    ("returns the condition number", {Q: "greatest / least"}, "condition_number", "idea"),
    ("returns 1 - m/M", {Q: "1 - least / greatest"}, "condition_number", "idea"),
    ("takes roots first", {EXTREMES: "eigenvalues.min() ** 0.5, eigenvalues.max() ** 0.5"}, "condition_number", "idea"),
    ("swaps m and M", {EXTREMES: "eigenvalues.max(), eigenvalues.min()"}, "unsorted", "slip"),
    ("takes eigenvalues as they come", {"eigvalsh": "eigvals", EXTREMES: "sorted(eigenvalues[[0, -1]])"}, "unsorted", "slip"),
    ("takes the two least eigenvalues", {EXTREMES: "eigenvalues[:2]"}, "unsorted", "slip"),
    ("reads the diagonal", {"np.linalg.eigvalsh(a)": "np.diag(a)"}, "diagonal_entries", "idea"),
    ("pads the divisor", {Q: "(greatest - least) / (greatest + least + 1e-12)"}, None, "detail"),
)

ONE_STEP = "x = x0 - 0.1 * grad(x0); return x, [x0, x]"
SHRINKING = """
    path = [x0]
    while np.linalg.norm(grad(path[-1])) >= eps and len(path) < 20:
        path.append(path[-1] / 2)
    return path[-1], path
"""
SKELETONS = [
    *skeletons_of("line_search", ("picks the best of three steps", "return min([0.1, 1.0, 10.0], key=phi)", "other_method"), ("only doubles", "b = 1.0\nwhile phi(2 * b) < phi(b): b *= 2\nreturn b", "other_method")),
    *(each for function in ("steepest_descent", "newton", "bfgs") for each in skeletons_of(function, ("makes one short step", ONE_STEP, "no_line_search", "ignores_search", "ignores_hessian", "stops_far"), ("halves x in a loop", SHRINKING, "ignores_hessian"))),
    *skeletons_of("bfgs_update", ("copies h", "rho = 1 / (s @ y); return h.copy()", "unchanged"), ("returns the identity", "return np.eye(len(s))", "unchanged")),
    *skeletons_of("is_positive_definite", ("tests the symmetry", "return np.allclose(matrix, matrix.T)", "inner_minor", "minor_skipped"), ("tests the corner", "return matrix[0, 0] > 0", "inner_minor", "minor_skipped")),
    *skeletons_of("is_local_minimum", ("calls both functions, and agrees", "grad(x), hess(x); return True", "inner_minor", "gradient_decides", "hessian_decides"), ("tests the size of x", "return np.linalg.norm(x) < eps", "gradient_decides")),
    *skeletons_of("descent_rate", ("finds the eigenvalues, and returns 0", "np.linalg.eigvalsh(matrix); return 0.0"), ("uses the order alone", "return 1 - 1 / len(matrix)")),
]
# fmt: on

MISTAKES = [
    *(*LINE_SEARCH, *UPDATE, *DEFINITE, *LOCAL_MINIMUM, *RATE, *SKELETONS),
    *(*slips("steepest_descent"), *search_slips("steepest_descent"), *STEEPEST_DESCENT),
    *(*slips("newton"), *NEWTON),
    *(*slips("bfgs"), *search_slips("bfgs"), *BFGS),
]
