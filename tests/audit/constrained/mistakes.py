"""Wrong solutions of the constrained lab, as edits of the reference."""

from collections.abc import Sequence
from dataclasses import replace

from optlabs.audit.slips import list_slips, path_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of


def fitted(
    mistakes: list[Mistake], *dropped: str, true: Sequence[str] = (), **hints: str
) -> list[Mistake]:
    """The shared slips, less some, and with this lab's own hints in place of shared ones.

    `true` names other hints that are true of those slips.
    """
    kept = (mistake for mistake in mistakes if mistake.what not in dropped)
    return [
        replace(each, hint=hints[each.hint], also=[each.hint, *true])
        if each.hint in hints
        else each
        for each in kept
    ]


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
        "sum_left_short",
    ),
    (
        "takes the level before",
        {"levels.max()": "levels[levels.argmax() - 1]"},
        "wrong_level",
        "slip",
    ),
    ("adds the level", {"(v - levels": "(v + levels"}, "wrong_level", "slip", "sum_left_short"),
    ("does not sort", {SORT: "falling = v"}, "wrong_level", "slip", "one_shift"),
    ("sorts upwards", {SORT: "falling = np.sort(v)"}, "one_shift", "slip"),
    ("clips from above", {"np.maximum": "np.minimum"}, "not_clipped", "slip"),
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
    ("steps from x", {"x, project(y - grad": "x, project(x - grad"}, "step_from_x", "slip"),
    (
        "projects the step",
        {STEP: "previous, x = x, y - project(grad(y) / lipschitz)"},
        "projects_gradient",
        "idea",
    ),
    (
        "keeps the first gradient",
        {"grad(y) / lipschitz)": "grad(x0) / lipschitz)"},
        "stale_gradient",
        "slip",
    ),
    (
        "logs the projection of x",
        {STEP: f"print(project(x)); {STEP}"},
        None,
        "detail",
        "asks_twice",
    ),
    ("logs the gradient at x", {STEP: f"print(grad(x)); {STEP}"}, None, "detail"),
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
        "detail",
        "stops_late",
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
    ("returns the first vertex", "s = vertex(grad(x0))\nreturn s, [x0, s]", "stops_far", "other"),
    ("jumps to the vertex", {SHARE: "x = s"}, "fixed_share", "idea"),
    ("swaps the weights", {SHARE: "x = s + 2 / (k + 2) * (x - s)"}, "other_shares", "slip"),
    ("keeps the first gradient", {"g = grad(x)\n": "g = grad(x0)\n"}, "stale_gradient", "slip"),
    ("logs the gradient at s", {SHARE: f"print(grad(s)); {SHARE}"}, None, "detail"),
    ("moves along s", {SHARE: "x = x + 2 / (k + 2) * s"}, "along_vertex", "slip"),
    ("moves away from s", {SHARE: "x = x + 2 / (k + 2) * (x - s)"}, "along_vertex", "slip"),
    ("steps against the gradient", {SHARE: "x = x - 0.02 * g"}, None, "other"),
    ("gives the gap the wrong sign", {GAP: "if g @ (s - x) <= eps:"}, "gap_sign", "slip"),
    (
        "asks for the vertex of -g",
        {"s = vertex(g)": "s = vertex(-g)"},
        "vertex_of_other",
        "slip",
    ),
    (
        "stops on a short step",
        {GAP: "if 2 / (k + 2) * np.linalg.norm(s - x) <= eps:"},
        "stops_early",
        "detail",
        "stops_late",
        "fails_after_stop",
    ),
    (
        "stops on the gradient",
        {GAP: "if np.linalg.norm(g) <= eps:"},
        "waits_for_gradient",
        "detail",
        "stops_late",
    ),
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
    ("subtracts the move", {MOVE: "x = x - minimize(psi)"}, None, "slip"),
    ("searches twice a step", {MOVE: f"minimize(psi); {MOVE}"}, None, "detail"),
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
    ("squares the sum", {TERM: "r / 2 * v.sum() ** 2"}, "square_of_sum", "slip"),
    (
        "tests abs(g) in the stop",
        {MET: "if (abs(np.append(g(x), h(x))) <= eps).all():"},
        "slack_in_stop",
        "slip",
    ),
    (
        "tests abs(g) in the stop, and returns when the loop runs out",
        {MET: "if (abs(np.append(g(x), h(x))) <= eps).all():", "raise Arith": "return x, path  # "},
        "slack_in_stop",
        "slip",
        "silent_failure",
    ),
    ("logs the free minimizer", {MOVE: f"print(minimize(f)); {MOVE}"}, None, "detail"),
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
BACKTRACK = """phi = lambda y: t * f(y) - np.log(b - a @ y).sum()
            while phi(x + step) > phi(x) + gradient @ step / 4: step = step / 2
            x = x + step"""
HALVE = "while (a @ (x + step) >= b).any(): step = step / 2"

BARRIER = path_slips("barrier", 1000) + mistakes_of(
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
    ("accepts a trial whose value is NaN", {DAMPED: BACKTRACK, GUARD: ""}, "nan_trial", "slip"),
    ("leaves t off the gradient", {"t * grad(x)": "grad(x)"}, "stops_far", "slip"),
    (
        "divides f by t",
        {"t * grad(x)": "grad(x) / t", "t * hess(x)": "hess(x) / t"},
        "t_on_barrier",
        "slip",
    ),
    (
        "leaves the barrier off the gradient",
        {" + a.T @ (1 / slacks)": ""},
        "barrier_left_out",
        "idea",
    ),
    (
        "raises t before the first centring",
        {"path = [x]": "path, t = [x], t * growth"},
        "first_t_skipped",
        "slip",
        "t_too_soon",
    ),
    (
        "logs the gradient halfway",
        {DAMPED: f"print(grad(x + step / (2 + 2 * l))); {DAMPED}"},
        None,
        "detail",
    ),
    ("leaves t off the Hessian", {"t * hess(x)": "hess(x)"}, "hessian_without_t", "slip"),
    ("does not square the slacks", {"slacks**2": "slacks"}, "slacks_not_squared", "slip"),
    ("subtracts the barrier's gradient", {"+ a.T @ (1": "- a.T @ (1"}, "barrier_sign", "slip"),
    ("goes uphill", {"-np.linalg.solve": "np.linalg.solve"}, "barrier_sign", "slip"),
    (
        "uses the inverse barrier",
        {"(1 / slacks)": "(1 / slacks**2)", "(a.T / slacks**2)": "(2 * a.T / slacks**3)"},
        "inverse_barrier",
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
    true=["start_missing"],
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
        "negative_entry",
        "slip",
        "gives_up_when_degenerate",
    ),
    (
        "takes every row in the ratio test, with no limit",
        {ROWS: "rows = np.flatnonzero(column)", "for _ in range(max_iter + 1):": "while True:"},
        "negative_entry",
        "slip",
        "limit_too_high",
    ),
    (
        "does not record the entering variable",
        {"basis[row] = entering": "pass"},
        "stays_at_origin",
        "slip",
    ),
    (
        "does not update the costs",
        {"costs -= costs[entering] * pivot_row[:-1]": "pass"},
        "stalls",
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
        "stops_far",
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
        "wrong_value",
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
        "no_tolerance",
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

REPEATING = """
path = [x0]
for _ in range(5):
    path.append({})
return path[-1], path
"""
SKELETONS = [
    *skeletons_of(
        "project_simplex",
        ("divides by the sum", "return total * abs(v) / abs(v).sum()", "rescaled"),
        ("picks the largest entry", "return total * (v == v.max())", "no_level"),
        ("clips to the unit box", "return v.clip(0, total)", "ignores_v", "rescaled"),
    ),
    *skeletons_of(
        "projected_gradient",
        (
            "takes one step",
            "x = project(x0 - grad(x0) / lipschitz)\nreturn x, [x0, x]",
            "stops_far",
        ),
        ("shrinks x in a loop", REPEATING.format("project(0.9 * path[-1])")),
    ),
    *skeletons_of(
        "frank_wolfe",
        ("goes halfway to one vertex", "x = (x0 + vertex(grad(x0))) / 2\nreturn x, [x0, x]"),
        ("shrinks x in a loop", REPEATING.format("0.9 * path[-1]"), "calls_nothing"),
    ),
    *skeletons_of(
        "penalty",
        ("minimizes f once", "x = minimize(f)\nreturn x, [x0, x]", "no_penalty"),
        ("minimizes f in a loop", REPEATING.format("minimize(f)"), "no_penalty"),
    ),
    *skeletons_of(
        "barrier",
        ("takes one gradient step", "x = x0 - 0.01 * grad(x0)\nreturn x, [x0, x]"),
        ("descends in a loop", REPEATING.format("path[-1] - 0.01 * grad(path[-1])"), "no_hessian"),
    ),
    *skeletons_of(
        "simplex_method",
        ("solves a x = b", "x = np.linalg.lstsq(a, b)[0].clip(0)\nreturn x, [0 * c, x]"),
        (
            "sets the variables with negative costs to 1",
            "x = 0 * c\nfor j in range(len(c)):\n    x[j] = c[j] < 0\nreturn x, [0 * c, x]",
        ),
    ),
]

MISTAKES = [
    *SKELETONS,
    *PROJECT_SIMPLEX,
    *PROJECTED_GRADIENT,
    *FRANK_WOLFE,
    *PENALTY,
    *BARRIER,
    *SIMPLEX_METHOD,
]
