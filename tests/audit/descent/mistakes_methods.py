"""Wrong solutions of the three methods, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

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
CURVED = "if 0 < s @ y < math.inf:"
UPDATE = "h = bfgs_update(h, s, y)"


# fmt: off
def slips(function):
    """What can go wrong with the result, the path and the stop of any method."""
    first = "hess(x)" if function == "newton" else "search and search(lambda alpha: f(x - alpha * g))"
    default = {"steepest_descent": ("10_000", "1000"), "newton": ("100", "50"), "bfgs": ("1000", "500")}[function]
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns its start", "return x0, [x0]", "ignores_grad", "nothing"),
        ("returns x alone", {ANSWER: "return x"}, "only_x", "nothing"),
        ("returns a number for x", {ANSWER: "return math.hypot(*g), path"}, "returns_value", "nothing"),
        ("starts from a fixed point", {START: "x = np.full(len(x0), 0.75)"}, "ignores_start", "few"),
        ("returns the iterate before the last", {ANSWER: "return Descent(path[-2:][0], path)"}, "previous_iterate", "few"),
        ("leaves x0 out of the path", {ANSWER: "return Descent(x, path[1:])"}, "start_missing", "few"),
        ("leaves x out of the path", {ANSWER: "return Descent(x, path[:-1] or path)"}, "end_missing", "few"),
        ("lists x0 twice", {ANSWER: "return Descent(x, path[:1] + path)"}, "listed_twice", "few"),
        ("lists x twice", {ANSWER: "return Descent(x, path + [x])"}, "listed_twice", "few"),
        ("changes one array in place", {APPEND: "path[0][:] = x; path.append(path[0])"}, "one_array", "few"),
        ("makes up a straight path", {ANSWER: "return Descent(x, np.linspace(x0, x, len(path)))"}, "made_up", "few"),
        ("lists only the ends", {ANSWER: "return Descent(x, path[:1] + path[1:][-1:])"}, "only_ends", "some"),
        ("forgets the root of the norm", {LOOP: "while g @ g >= eps:"}, "stops_early", "few", "max_norm"),
        ("stops on the largest component", {LOOP: "while np.abs(g).max() >= eps:"}, "max_norm", "few"),
        ("stops at twice eps", {LOOP: "while math.hypot(*g) >= 2 * eps:"}, "stops_early", "few"),
        ("stops relative to the first gradient", {LOOP: "scale = max(1, math.hypot(*g))\n    while math.hypot(*g) >= eps * scale:"}, "stops_early", "few"),
        ("stops relative to x", {LOOP: "while math.hypot(*g) >= eps * max(1, math.hypot(*x) / 100):"}, "stops_early", "few"),
        ("caps eps", {LOOP: "while math.hypot(*g) >= min(eps, 0.01):"}, "stops_late", "most"),
        ("has a fixed eps", {LOOP: "while math.hypot(*g) >= 1e-4:"}, "stops_early", "few"),
        ("stops on the sum of the components", {LOOP: "while np.abs(g).sum() >= eps:"}, "stops_late", "most"),
        ("stops at a tenth of eps", {LOOP: "while math.hypot(*g) >= eps / 10:"}, "stops_late", "most"),
        ("steps before it tests the stop", {LOOP: f"while len(path) == 1 or math.hypot(*g) >= eps:\n        {first}", GUARD: "pass"}, "steps_before_stop", "some", "stops_late"),
        ("returns when the steps run out", {GIVE_UP: f"break; {GIVE_UP}"}, "returns_unconverged", "most"),
        ("has a small default max_iter", {f"max_iter: int = {default[0]}": f"max_iter: int = {default[1]}"}, "small_default", "most"),
        ("ignores max_iter", {LIMIT: "if len(path) > 300:"}, "overruns", "most"),
        ("allows one step too many", {LIMIT: "if len(path) > max_iter + 1:"}, "overruns", "most"),
        ("gives up two steps early", {LIMIT: "if len(path) > max_iter - 2:"}, "gives_up_early", "most"),
        ("raises RuntimeError", {GIVE_UP: GIVE_UP.replace("Arithmetic", "Runtime")}, "other_exception", "most"),
        ("never refreshes the gradient", {REFRESH: ""}, "stale_gradient", "nothing"),
    )


def search_slips(function):
    return mistakes_of(
        function,
        ("ignores search", {CHOICE: OWN}, "ignores_search", "some"),
        ("has a fixed step", {CHOICE: "0.1"}, "ignores_search", "some"),
        ("keeps its step after twenty searches", {"s = _step_along(f, x, ": "search = (lambda phi, alpha=search(lambda alpha: f(x - alpha * g)): alpha) if search and len(path) == 21 else search\n        s = _step_along(f, x, "}, None, "some"),
        ("scales the direction to length 1", {"def phi(": "d = d / math.hypot(*d)\n        def phi("}, "unit_direction", "some"),
        ("caps the step at 1", {CHOICE: f"min(1, {CHOICE})"}, "alters_step", "some", "coarse_search", "other_update"),
        ("shortens the step", {CHOICE: f"0.9 * ({CHOICE})"}, "alters_step", "some", "coarse_search"),
        ("turns phi round", {PHI: "return f(x - alpha * d)"}, "uphill", "nothing"),
        ("needs a search", {CHOICE: "search(phi)"}, "search_is_none", "most"),
        ("has a fixed step by default", {OWN: "0.01"}, "no_search", "most"),
        ("has a coarse tolerance", {OWN: "line_search(phi, 1e-3)"}, "coarse_search", "most"),
        ("has a tolerance of 1e-4", {OWN: "line_search(phi, 1e-4)"}, "coarse_search", "most"),
        ("searches [0, 1] by default", {OWN: f"min(1, {OWN})"}, "coarse_search", "most"),
        ("backtracks by default", {OWN: "next(0.5**k for k in range(60) if phi(0.5**k) < phi(0))"}, "coarse_search", "most"),
        ("fits one parabola by default", {OWN: "0.5 + (phi(0) - phi(1)) / (phi(0) - 2 * phi(1) + phi(2))"}, "coarse_search", "most"),
    )


STEEPEST_DESCENT = mistakes_of(
    "steepest_descent",
    ("steps uphill", {DOWN: f"{DOWN}; s = -s"}, "uphill", "nothing"),
    ("searches once", {DOWN: "alpha = alpha if path[1:] else math.hypot(*_step_along(f, x, -g, search)) / math.hypot(*g); s = -alpha * g"}, "searches_once", "some", "coarse_search"),
    ("stops on the step's length", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or math.dist(*path[-2:]) >= eps):"}, "stops_early", "few"),
    ("stops on the change in f", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or f(path[-2]) - f(x) >= eps):"}, "stops_early", "few"),
    ("is coordinate descent", {DOWN: "s = _step_along(f, x, -g * (np.abs(g) == np.abs(g).max()), search)"}, "other_direction", "some"),
    ("is BFGS", "return bfgs(f, grad, x0, eps, search, max_iter=max_iter)", "other_direction", "some"),
    ("is conjugate gradients", {DOWN: "d = -g + (g @ g) / old * d if path[1:] else -g; old = g @ g; s = _step_along(f, x, d, search)"}, "other_direction", "some"),
    ("halves a step that goes uphill", {DOWN: f"{DOWN}\n        while f(x + s) > f(x): s = s / 2"}, "alters_step", "most"),
)

NEWTON = mistakes_of(
    "newton",
    ("steps uphill", {"-step *": "step *"}, "uphill", "nothing"),
    ("multiplies by the Hessian", {SOLVE: "(h @ g)"}, "times_hessian", "nothing"),
    ("divides by the diagonal", {SOLVE: "g / np.diag(h)"}, "diagonal_only", "few"),
    ("is gradient descent", {HESSIAN: "h = 10 * np.eye(len(x))"}, "ignores_hessian", "few"),
    ("freezes the Hessian", {HESSIAN: "h = hess(path[0])"}, "frozen_hessian", "some"),
    ("refreshes the Hessian every other step", {HESSIAN: "h = hess(x) if len(path) % 2 else h"}, "frozen_hessian", "some"),
    ("damps by 0.7", {"-step *": "-0.7 * step *"}, "scaled_step", "some"),
    ("damps by the decrement", {GUARD: f"s = s / (1 + abs(s @ g) ** 0.5); {GUARD}"}, "scaled_step", "some"),
    ("limits the step's length", {GUARD: f"s = s / max(1, math.hypot(*s) / 100); {GUARD}"}, "scaled_step", "some"),
    ("halves until the gradient falls", {GUARD: f"while math.hypot(*grad(x + s)) > math.hypot(*g): s = s / 2\n        {GUARD}"}, "scaled_step", "some"),
    ("stops on the step's length", {LOOP: "while math.hypot(*g) >= eps and (len(path) < 2 or math.dist(*path[-2:]) >= eps):"}, "stops_early", "few"),
    ("trims a long path", {ANSWER: "return Descent(x, path[:50] + path[50:][-1:])"}, None, "most"),
    ("ignores step", {"-step *": "-1 *"}, "ignores_step", "most"),
    ("divides by step", {"-step *": "-1 / step *"}, "scaled_step", "most"),
    ("adds 1e-8 to the diagonal", {SOLVE: "np.linalg.solve(h + 1e-8 * np.eye(len(x)), g)"}, None, "some"),
    ("needs a Cholesky factor", {f"s = -step * {SOLVE}": f"np.linalg.cholesky(h); s = -step * {SOLVE}"}, "wants_definite", "most"),
    ("turns an uphill step round", {GUARD: f"s = -s if s @ g > 0 else s; {GUARD}"}, "wants_definite", "most"),
    ("falls back on the gradient", {GUARD: f"s = s if np.linalg.eigvalsh(h)[0] > 0 else -0.1 * g; {GUARD}"}, "wants_definite", "most"),
    ("takes the pseudo-inverse", {SOLVE: "np.linalg.pinv(h) @ g"}, "passes_singular", "most"),
    ("returns at a singular Hessian", {'raise ArithmeticError(f"the Hessian': 'break; (f"the Hessian', '{x}") from None': '{x}")'}, "passes_singular", "most", "returns_unconverged"),
    ("calls a small determinant singular", {HESSIAN: f"{HESSIAN}\n        if abs(np.linalg.det(h)) < 1e-12: raise ArithmeticError"}, "small_is_singular", "some"),
    ("allows 1000 steps by default", {"max_iter: int = 100": "max_iter: int = 1000"}, "overruns", "most"),
    ("never takes over 100 steps", {LIMIT: "if len(path) > min(max_iter, 100):"}, "gives_up_early", "most"),
)

BFGS = mistakes_of(
    "bfgs",
    ("steps uphill", {GUARD: f"s = -s; {GUARD}"}, "uphill", "nothing"),
    ("drops the update", {UPDATE: "bfgs_update(h, s, y)"}, "never_updated", "some"),
    ("subtracts the gradients the wrong way", {CHANGE: "y = g_before - g"}, "never_updated", "some"),
    ("swaps s and y", {UPDATE: "h = bfgs_update(h, y, s)"}, "other_update", "some"),
    ("updates the identity each time", {UPDATE: "h = bfgs_update(np.eye(len(x)), s, y)"}, "other_update", "some"),
    ("takes the direction for s", {UPDATE: "h = bfgs_update(h, -h @ g_before, y)"}, "other_update", "some"),
    ("measures y from the first gradient", {CHANGE: "y = g - grad(path[0])"}, "other_update", "some"),
    ("solves with h", {"x, -h @ g": "x, -np.linalg.solve(h, g)"}, "other_update", "some"),
    ("is DFP", {UPDATE: "h = h + np.outer(s, s) / (s @ y) - np.outer(h @ y, h @ y) / (y @ h @ y)"}, "dfp_steps", "some"),
    ("rescales the first h", {UPDATE: "h = bfgs_update(h * (s @ y / (y @ y) if len(path) == 2 else 1), s, y)"}, "other_update", "some"),
    ("skips updates below 1e-8", {CURVED: "if s @ y > 1e-8:"}, "skips_update", "some"),
    ("skips updates below eps", {CURVED: "if s @ y > eps:"}, "other_update", "some", "never_updated", "skips_update"),
    ("restarts every n steps by default", {START: f"{START}; restart = restart or len(x)"}, "unasked_restart", "some"),
    ("ignores restart", {RESET: "False"}, "ignores_restart", "most"),
    ("restarts one step early", {RESET: "len(path) % restart == 0"}, "restart_misplaced", "most"),
    ("restarts every r + 1 steps", {RESET: "(len(path) - 1) % (restart + 1) == 0"}, "restart_misplaced", "most"),
    ("restarts only once", {RESET: "len(path) - 1 == restart"}, "restart_misplaced", "most"),
    ("restarts every n steps whatever r is", {RESET: "(len(path) - 1) % len(x) == 0"}, "restart_misplaced", "most"),
    ("does not update after a restart", {CURVED: "if s @ y > 0 and not (restart and len(path) > 2 and (len(path) - 2) % restart == 0):"}, "restart_misplaced", "most"),
)
# fmt: on

METHOD_MISTAKES = [
    *(*slips("steepest_descent"), *search_slips("steepest_descent"), *STEEPEST_DESCENT),
    *(*slips("newton"), *NEWTON),
    *(*slips("bfgs"), *search_slips("bfgs"), *BFGS),
]
