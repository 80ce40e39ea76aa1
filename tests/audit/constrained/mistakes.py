"""Wrong solutions of the constrained lab, as edits of the reference."""

from dataclasses import replace

from optlabs.audit.slips import list_slips, path_slips
from optlabs.audit.subjects import Mistake, mistakes_of


def fitted(mistakes: list[Mistake], *dropped: str, **hints: str) -> list[Mistake]:
    """The shared slips, less some, and with this lab's own hints in place of shared ones."""
    kept = (mistake for mistake in mistakes if mistake.what not in dropped)
    return [replace(each, hint=hints.get(each.hint, each.hint)) for each in kept]


CLIP = "return np.maximum(v - levels.max(), 0)"
SORT = "falling = np.sort(v)[::-1]"
SHIFT = "x = np.maximum(v - (v.sum() - total) / len(v), 0)"
BISECT = """
low, high = v.min() - total, v.max()
for _ in range({}):
    level = (low + high) / 2
    low, high = (level, high) if np.maximum(v - level, 0).sum() > total else (low, level)
return np.maximum(v - level, 0)
"""

PROJECT_SIMPLEX = mistakes_of(
    "project_simplex",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns v", "return v", None, "nothing", "rescaled", "sum_left_short"),
    ("clips and rescales", "x = np.maximum(v, 0)\nreturn total * x / x.sum()", "rescaled", "other"),
    ("shares equally", "return np.full(len(v), total / len(v))", "ignores_v", "nothing"),
    ("only clips", "return np.maximum(v, 0)", "rescaled", "other", "sum_left_short"),
    (
        "takes the softmax",
        "x = np.exp(v - v.max())\nreturn total * x / x.sum()",
        "rescaled",
        "other",
    ),
    ("shifts once and clips", f"{SHIFT}\nreturn x", "one_shift", "idea", "wrong_level"),
    (
        "shifts once, clips and rescales",
        f"{SHIFT}\nreturn total * x / x.sum()",
        "one_shift",
        "idea",
    ),
    (
        "leaves a short sum alone",
        {"levels.max()": "max(levels.max(), 0)"},
        "sum_left_short",
        "slip",
    ),
    ("returns the entries sorted", {"(v - levels": "(falling - levels"}, "sorted_answer", "slip"),
    ("takes total as 1", {"(falling) - total": "(falling) - 1"}, "total_ignored", "slip"),
    ("does not clip", {CLIP: "return v - levels.max()"}, "not_clipped", "slip"),
    (
        "counts from 2",
        {"np.arange(1, len(v) + 1)": "np.arange(2, len(v) + 2)"},
        "wrong_level",
        "slip",
    ),
    (
        "takes the level before",
        {"levels.max()": "levels[levels.argmax() - 1]"},
        "wrong_level",
        "slip",
    ),
    ("bisects 20 times", BISECT.format(20), "coarse_level", "detail"),
    (
        "merges equal entries",
        {SORT: "falling = np.unique(v)[::-1]", "len(v) + 1": "len(falling) + 1"},
        "wrong_level",
        "detail",
    ),
)

BASE = "y = x + k / (k + 3) * (x - previous) if accelerated else x"
STEP = "previous, x = x, project(y - grad(y) / lipschitz)"
SHORT = "if lipschitz * np.linalg.norm(x - y) < eps:"
GIVE_UP = 'raise ArithmeticError(f"no stop'
RETURN_ANYWAY = 'return Descent(x, path)\n    (f"'

PROJECTED_GRADIENT = path_slips("projected_gradient", 10_000) + mistakes_of(
    "projected_gradient",
    (
        "takes the gradient at x",
        {"y - grad(y) / lipschitz": "y - grad(x) / lipschitz"},
        "gradient_at_x",
        "slip",
    ),
    (
        "overwrites x first",
        {STEP: "previous = x = project(y - grad(y) / lipschitz)"},
        "no_momentum",
        "slip",
    ),
    ("ignores accelerated", {BASE: "y = x"}, "no_momentum", "slip"),
    ("always accelerates", {" if accelerated else x": ""}, "always_accelerates", "slip"),
    ("has a constant momentum", {"x + k / (k + 3) *": "x + 0.9 *"}, "other_momentum", "slip"),
    ("pushes backwards", {"* (x - previous)": "* (previous - x)"}, "other_momentum", "slip"),
    (
        "projects before the step",
        {STEP: "previous, x = x, project(y) - grad(y) / lipschitz"},
        "projects_first",
        "idea",
    ),
    (
        "never projects",
        {STEP: "previous, x = x, y - grad(y) / lipschitz"},
        "never_projects",
        "other",
    ),
    (
        "projects only the answer",
        {
            STEP: "previous, x = x, y - grad(y) / lipschitz",
            "Descent(x, path)": "Descent(project(x), path)",
        },
        "never_projects",
        "other",
    ),
    ("multiplies by L", {"grad(y) / lipschitz": "grad(y) * lipschitz"}, "step_factor", "slip"),
    (
        "steps by 1/(2L)",
        {"grad(y) / lipschitz": "grad(y) / (2 * lipschitz)"},
        "step_factor",
        "slip",
    ),
    ("goes uphill", {"y - grad(y) / lipschitz": "y + grad(y) / lipschitz"}, "step_factor", "slip"),
    (
        "stops on the gradient",
        {SHORT: "if np.linalg.norm(grad(x)) < eps:"},
        "waits_for_gradient",
        "slip",
        "fails_after_stop",
    ),
    (
        "leaves L out of the stop",
        {SHORT: "if np.linalg.norm(x - y) < eps:"},
        "stops_early",
        "detail",
        "stops_late",
    ),
    (
        "stops on the move from x",
        {"norm(x - y)": "norm(x - previous)"},
        "stops_early",
        "detail",
        "stops_late",
    ),
    (
        "projects twice a step",
        {SHORT: "if lipschitz * np.linalg.norm(project(y - grad(y) / lipschitz) - y) < eps:"},
        "asks_twice",
        "detail",
    ),
    ("returns when the loop runs out", {GIVE_UP: RETURN_ANYWAY}, "silent_failure", "detail"),
)

SHARE = "x = x + 2 / (k + 2) * (s - x)"
GAP = "if g @ (x - s) <= eps:"

FRANK_WOLFE = path_slips("frank_wolfe", 10_000) + mistakes_of(
    "frank_wolfe",
    ("steps by 1/(k + 1)", {SHARE: "x = x + (s - x) / (k + 1)"}, "other_shares", "slip"),
    ("counts k from 1", {SHARE: "x = x + 2 / (k + 3) * (s - x)"}, "other_shares", "slip"),
    ("has a constant share", {SHARE: "x = x + 0.05 * (s - x)"}, "fixed_share", "idea"),
    ("returns the first vertex", "s = vertex(grad(x0))\nreturn s, [x0, s]", "single_step", "other"),
    ("jumps to the vertex", {SHARE: "x = s"}, "fixed_share", "idea"),
    ("moves along s", {SHARE: "x = x + 2 / (k + 2) * s"}, "along_vertex", "slip"),
    ("moves away from s", {SHARE: "x = x + 2 / (k + 2) * (x - s)"}, "along_vertex", "slip"),
    ("steps against the gradient", {SHARE: "x = x - 0.02 * g"}, None, "other"),
    # These two return x0 on every input.
    ("gives the gap the wrong sign", {GAP: "if g @ (s - x) <= eps:"}, "gap_sign", "nothing"),
    (
        "asks for the vertex of -g",
        {"s = vertex(g)": "s = vertex(-g)"},
        "vertex_of_other",
        "nothing",
    ),
    (
        "stops on a short step",
        {GAP: "if 2 / (k + 2) * np.linalg.norm(s - x) <= eps:"},
        "stops_early",
        "detail",
        "stops_late",
        "fails_after_stop",
    ),
    ("stops on the gradient", {GAP: "if np.linalg.norm(g) <= eps:"}, "fails_after_stop", "slip"),
    ("asks for each vertex twice", {GAP: "if g @ (x - vertex(g)) <= eps:"}, "asks_twice", "detail"),
    ("returns when the loop runs out", {GIVE_UP: RETURN_ANYWAY}, "silent_failure", "detail"),
)

JOIN = "np.concatenate([np.maximum(g(x), 0), h(x)])"
TERM = "r / 2 * float(v @ v)"
MOVE = "x = x + minimize(psi)"
MET = "if (abs(_violations(g, h, x)) <= eps).all():"
GROW = "r *= growth"
INSIDE_PSI = "v = _violations(g, h, x + p)"
LOOP = "for _ in range(max_iter):"

PENALTY = path_slips("penalty", 20) + mistakes_of(
    "penalty",
    (
        "starts every search from x0",
        {MOVE: "x = path[0]; x = x + minimize(psi)"},
        "cold_starts",
        "detail",
    ),
    (
        "searches over x, not over moves",
        {MOVE: "x = 0 * x; x = minimize(psi)"},
        "cold_starts",
        "detail",
    ),
    ("takes the move for the point", {MOVE: "x = minimize(psi)"}, "move_for_point", "slip"),
    ("searches twice a step", {MOVE: f"minimize(psi); {MOVE}"}, "asks_twice", "detail"),
    ("does not square", {TERM: "r * abs(v).sum()"}, "not_squared", "idea"),
    ("takes the norm", {TERM: "r / 2 * np.linalg.norm(v)"}, "not_squared", "idea"),
    (
        "penalizes satisfied inequalities",
        {INSIDE_PSI: "v = np.append(g(x + p), h(x + p))"},
        "punishes_satisfied",
        "slip",
    ),
    (
        "reads g as >= 0",
        {"np.maximum(g(x), 0)": "np.minimum(g(x), 0)"},
        "punishes_satisfied",
        "slip",
    ),
    ("clips h too", {JOIN: "np.maximum(np.append(g(x), h(x)), 0)"}, "misses_violations", "slip"),
    ("forgets h", {JOIN: "np.maximum(g(x), 0)"}, "misses_violations", "slip"),
    ("never raises r", {GROW: "pass"}, "r_fixed", "idea"),
    ("raises r before the step", {GROW: "pass", MOVE: f"{GROW}; {MOVE}"}, "other_weights", "slip"),
    ("adds growth to r", {GROW: "r += growth"}, "other_weights", "slip"),
    ("ignores growth", {GROW: "r *= 10"}, "ignores_option", "slip"),
    ("ignores r", {"path = [x]": "path, r = [x], 1.0"}, "ignores_option", "slip"),
    (
        "stops on the penalty term",
        {MET: "if r / 2 * (_violations(g, h, x) ** 2).sum() <= eps:"},
        "stops_early",
        "detail",
        "stops_late",
    ),
    (
        "stops on the norm of v",
        {MET: "if np.linalg.norm(_violations(g, h, x)) <= eps:"},
        "stops_late",
        "detail",
    ),
    (
        "stops without abs",
        {MET: "if (_violations(g, h, x) <= eps).all():"},
        "stops_early",
        "detail",
    ),
    (
        "returns a feasible x0 at once",
        {LOOP: f"{MET}\n        return Descent(x, path)\n    {LOOP}"},
        "returns_feasible_start",
        "slip",
    ),
    (
        "fails on an empty vector",
        {MET: "if max(g(x).max(), abs(h(x)).max()) <= eps:"},
        "empty_vector",
        "detail",
    ),
    (
        "returns when the loop runs out",
        {'raise ArithmeticError(f"still': RETURN_ANYWAY},
        "silent_failure",
        "detail",
    ),
)

DAMPED = "x = x + step / (1 + l)"
GUARD = "\n        _require_inside(slacks)"
RAISE_T = "t *= growth"
HALVE = "while (a @ (x + step) >= b).any(): step = step / 2"

BARRIER = fitted(path_slips("barrier", 1000), limit_too_high="too_many_steps") + mistakes_of(
    "barrier",
    (
        "takes full steps",
        {DAMPED: "x = x + step", GUARD: ""},
        "full_steps",
        "idea",
        "step_too_long",
    ),
    (
        "halves only to stay inside",
        {DAMPED: f"{HALVE}\n            x = x + step"},
        "step_too_long",
        "detail",
    ),
    (
        "damps by the decrement of f + barrier / t",
        {DAMPED: "x = x + step / (1 + l / t**0.5)", GUARD: ""},
        "step_too_long",
        "slip",
    ),
    ("leaves t off the Hessian", {"t * hess(x)": "hess(x)"}, "hessian_without_t", "slip"),
    ("does not square the slacks", {"slacks**2": "slacks"}, "slacks_not_squared", "slip"),
    ("subtracts the barrier's gradient", {"+ a.T @ (1": "- a.T @ (1"}, "barrier_sign", "slip"),
    ("goes uphill", {"-np.linalg.solve": "np.linalg.solve"}, "barrier_sign", "slip"),
    (
        "uses the inverse barrier",
        {"(1 / slacks)": "(1 / slacks**2)", "(a.T / slacks**2)": "(2 * a.T / slacks**3)"},
        None,
        "idea",
    ),
    (
        "descends along the gradient",
        {
            "t * hess(x) + (a.T / slacks**2) @ a": "(10 * t + (4 / slacks**2).sum()) * np.eye(len(x))"
        },
        "no_hessian",
        "other",
    ),
    ("centres each t from x0", {RAISE_T: f"{RAISE_T}; x = path[0]"}, "restarts", "slip"),
    (
        "takes one step for each t",
        {DAMPED: f"{DAMPED}; t *= growth if len(b) / t > eps else 1"},
        "t_too_soon",
        "idea",
    ),
    ("begins at the last t", {"path = [x]": "path, t = [x], 1.01 * len(b) / eps"}, None, "idea"),
    ("ignores growth", {RAISE_T: "t *= 10"}, "ignores_option", "slip"),
    ("ignores t", {"path = [x]": "path, t = [x], 1.0"}, "ignores_option", "slip"),
    ("stops on 1/t", {"elif len(b) / t": "elif 1 / t"}, "stops_early", "detail"),
    (
        "counts variables in the stop",
        {"elif len(b) / t": "elif len(x) / t"},
        "stops_early",
        "detail",
    ),
    ("centres to l**2 <= 0.01", {"if l > 0.01": "if l**2 > 0.01"}, "loosely_centred", "detail"),
    (
        "lists only the centres",
        {
            "path.append(x)": "count += 1",
            "path = [x]": "path, count = [x], 1",
            "while len(path)": "while count",
            RAISE_T: f"{RAISE_T}; path.append(x)",
            "return Descent(x, path)": "return Descent(x, [*path, x])",
        },
        "steps_unlisted",
        "detail",
    ),
    (
        "returns when the loop runs out",
        {GIVE_UP: RETURN_ANYWAY},
        "silent_failure",
        "detail",
        "too_many_steps",
    ),
)

ROWS = "rows = np.flatnonzero(column > TINY)"
TIE = "return tied[basis[tied].argmin()]"
ENTER = "entering = improving[0]"
GREEDY = "entering = costs.argmin()"
LEAVE = "row = _leaving_row("
ENUMERATE = """
from itertools import combinations
rows, sides = np.vstack([a, -np.eye(len(c))]), np.append(b, 0 * c)
chosen = np.array(list(combinations(range(len(rows)), len(c))))
chosen = chosen[abs(np.linalg.det(rows[chosen])) > 1e-9]
points = np.linalg.solve(rows[chosen], sides[chosen][..., None])[..., 0]
x = min(points[(points @ rows.T <= sides + 1e-9).all(axis=1)], key=lambda x: c @ x)
return x, [0 * c, x]
"""

# A repeated vertex is allowed. With no calls to read, a path that shows no edge is no evidence.
SIMPLEX_METHOD = fitted(
    list_slips("simplex_method"),
    *("lists the start twice", "lists the last entry twice"),
    *("lists nothing", "lists the start alone"),
    one_object="one_array",
) + mistakes_of(
    "simplex_method",
    ("returns 0", "return 0 * c, [0 * c]", None, "nothing"),
    ("tries every vertex", ENUMERATE, None, "other", "unbounded_unreported"),
    (
        "cycles on the first tied row",
        {ENTER: GREEDY, TIE: "return tied[0]"},
        "gives_up_when_degenerate",
        "detail",
    ),
    (
        "cycles on the last tied row",
        {ENTER: GREEDY, TIE: "return tied[-1]"},
        "gives_up_when_degenerate",
        "detail",
    ),
    ("cycles with half of Bland's rule", {ENTER: GREEDY}, "gives_up_when_degenerate", "detail"),
    ("cycles with the other half", {TIE: "return tied[0]"}, "gives_up_when_degenerate", "detail"),
    (
        "skips rows with a zero side",
        {ROWS: "rows = np.flatnonzero((column > TINY) & (sides > TINY))"},
        "ratio_test",
        "detail",
        "gives_up_when_degenerate",
    ),
    (
        "admits 0 over a negative entry",
        {ROWS: "rows = np.flatnonzero((abs(column) > TINY) & (sides * column >= 0))"},
        "gives_up_when_degenerate",
        "detail",
    ),
    (
        "admits negative entries",
        {ROWS: "rows = np.flatnonzero(abs(column) > TINY)"},
        "ratio_test",
        "slip",
    ),
    (
        "takes the largest ratio",
        {"ratios <= ratios.min() + TINY": "ratios == ratios.max()"},
        "ratio_test",
        "slip",
    ),
    (
        "keeps slack variables out",
        {"costs < -TINY": "costs[:n] < -TINY"},
        "slacks_stay_out",
        "slip",
    ),
    (
        "maximizes",
        {"[c, np.zeros(m)]": "[-c, np.zeros(m)]"},
        "maximizes",
        "slip",
        "unbounded_unreported",
    ),
    (
        "stops after one pivot",
        {"if not len(improving):": "if not len(improving) or len(path) > 1:"},
        "single_step",
        "idea",
        "unbounded_unreported",
    ),
    ("returns the slacks too", {"point[:n]": "point"}, "with_slacks", "slip"),
    (
        "does not scale the pivot row",
        {
            "tableau[row] = pivot_row": "tableau[row] = pivot_row * scale",
            LEAVE: f"column = tableau[:, entering].copy(); {LEAVE}",
            "pivot_row = tableau[row] /": "scale = column[row]; pivot_row = tableau[row] /",
        },
        "ratio_test",
        "slip",
    ),
    (
        "returns from an unbounded edge",
        {
            ENTER: f"{ENTER}\n        if tableau[:, entering].max() <= TINY: return Descent(path[-1], path)"
        },
        "unbounded_unreported",
        "detail",
    ),
    (
        "raises ValueError when unbounded",
        {'ArithmeticError("c.x': 'ValueError("c.x'},
        "wrong_exception",
        "detail",
    ),
    (
        "compares with an exact 0",
        {"column > TINY": "column > 0", "costs < -TINY": "costs < 0"},
        "unbounded_unreported",
        "detail",
    ),
    ("ignores max_iter", {"range(max_iter + 1)": "range(1000)"}, "limit_too_high", "detail"),
    (
        "returns when the loop runs out",
        {'raise ArithmeticError(f"no optimum': 'return Descent(path[-1], path)\n    (f"'},
        "silent_failure",
        "detail",
    ),
)

MISTAKES = [
    *PROJECT_SIMPLEX,
    *PROJECTED_GRADIENT,
    *FRANK_WOLFE,
    *PENALTY,
    *BARRIER,
    *SIMPLEX_METHOD,
]
