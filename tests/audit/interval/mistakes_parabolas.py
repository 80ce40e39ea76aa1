"""Wrong successive parabolas and wrong versions of Brent's method."""

from optlabs.audit.subjects import mistakes_of

from .slips import ANSWER, APPEND, trace_slips

SETTLED = "if abs(vertex - previous) <= eps:"
VERTEX = "vertex = _vertex(a, m, b, fa, fm, fb)"
BRENT_LOOP = "while max(x - a, b - x) > 2 * eps:"
BRENT_GUARD = "if a < u < b and abs(step_before) > eps and abs(u - x) < abs(step_before) / 2:"

MISTAKES = [
    *trace_slips("parabolic"),
    *mistakes_of(
        "parabolic",
        ("drops the 2 from the vertex", {"/ (2 * (p - q))": "/ (p - q)"}, "wrong_vertex", "some"),
        (
            "has a wrong sign in the vertex",
            {"return m - ((": "return m + (("},
            "wrong_vertex",
            "some",
        ),
        (
            "re-evaluates the triple",
            {VERTEX: "vertex = _vertex(a, m, b, f(a), f(m), f(b))"},
            "evaluates_again",
            "most",
        ),
        (
            "resets the middle to the centre",
            {APPEND: f"{APPEND}; m = (a + b) / 2; fm = f(m)"},
            "wrong_triple",
            "some",
        ),
        (
            "keeps a stale end value",
            {"a, fa = worse, f_worse": "a = worse"},
            "wrong_triple",
            "some",
        ),
        (
            "keeps a stale right end value",
            {"b, fb = worse, f_worse": "b, fb = worse, f_worse if worse != vertex else fb"},
            "wrong_triple",
            "some",
        ),
        (
            "stops at eps / 10",
            {SETTLED: "if abs(vertex - previous) <= eps / 10:"},
            "vertices_settled",
            "most",
        ),
        (
            "omits its first cut",
            {"Search(vertex, brackets)": "vertex, brackets[:1] + brackets[2:]"},
            "vertex_unlisted",
            "most",
        ),
        (
            "always makes the vertex the middle",
            {"if f_worse < fm:": "if True:"},
            "best_point_outermost",
            "some",
            "wrong_triple",
        ),
        (
            "stops on a relative change",
            {"if vertex == m or": "if abs((vertex - m) / m) < 1e-15 or"},
            "divides_by_zero",
            "few",
        ),
        (
            "stops at the first vertex",
            {SETTLED: "if previous < math.inf:"},
            "vertices_still_move",
            "few",
        ),
        (
            "stops at 30 eps",
            {SETTLED: "if abs(vertex - previous) <= 30 * eps:"},
            "vertices_still_move",
            "some",
        ),
        (
            "forgets abs in the stop",
            {SETTLED: "if previous - vertex <= eps:"},
            "vertices_still_move",
            "few",
        ),
        ("stops on the bracket's width", {SETTLED: "if b - a <= eps:"}, "vertices_settled", "some"),
        (
            "returns the bracket's centre",
            {"return Search(vertex, brackets)": ANSWER},
            "returns_centre",
            "few",
        ),
        ("is golden section", "return golden_section(f, a, b, eps)", "wrong_vertex", "some"),
        ("is Brent's method", "return brent(f, a, b, eps / 2)", "wrong_vertex", "some"),
    ),
    *trace_slips("brent"),
    *mistakes_of(
        "brent",
        ("is golden section", "return golden_section(f, a, b, eps)", "no_parabolic_step", "most"),
        ("never takes the parabolic step", {BRENT_GUARD: "if False:"}, "no_parabolic_step", "most"),
        (
            "uses the offset as a position",
            {"fw, fx, fv)\n": "fw, fx, fv) - x\n"},
            "no_parabolic_step",
            "most",
        ),
        (
            "has a wrong sign in the vertex",
            {"return m - ((": "return m + (("},
            "no_parabolic_step",
            "most",
        ),
        (
            "stops on the step",
            {BRENT_LOOP: "while len(brackets) < 2 or abs(step) > eps:"},
            "stops_on_step",
            "few",
        ),
        (
            "stops on a tie",
            {
                "        if fu <= fx:": "        if fu == fx:\n            break\n        if fu <= fx:"
            },
            "stops_on_tie",
            "few",
        ),
        (
            "stops at the nearer end",
            {BRENT_LOOP: "while min(x - a, b - x) > 2 * eps:"},
            "stops_on_step",
            "few",
        ),
        (
            "stops at 5 eps",
            {BRENT_LOOP: "while max(x - a, b - x) > 5 * eps:"},
            "stops_on_step",
            "few",
        ),
        (
            "moves x without its value",
            {"x, fx = w, fw, x, fx, u, fu": "x = w, fw, x, fx, u"},
            "best_point_dropped",
            "few",
            "never_ends",
        ),
        (
            "cuts the wrong side",
            {"(u, b) if u < x else (a, u)": "(a, u) if u < x else (u, b)"},
            "never_ends",
            "few",
            "best_point_dropped",
        ),
        (
            "accepts a vertex outside",
            {
                "if a < u < b and abs": "if abs",
                "min(u - a, b - u)": "min(abs(u - a), abs(b - u))",
            },
            "unguarded_vertex",
            "some",
        ),
        (
            "has no least step",
            {
                "max(abs(step), eps)": "max(abs(step), eps / 1e9)",
                "(eps, room) if near_an_end": "(eps, room) if False",
            },
            "slow_finish",
            "some",
        ),
        (
            "repeats the last bracket",
            {"Search(x, brackets)": "x, [*brackets, (a, b)]"},
            "listed_twice",
            "most",
        ),
        ("never falls back on slow progress", {BRENT_GUARD: "if a < u < b:"}, "creeps", "some"),
        (
            "divides by zero on a line",
            {" if p != q else math.nan": ""},
            "collinear_points",
            "nothing",
        ),
        (
            "re-evaluates its three points",
            {"fw, fx, fv)\n": "f(w), f(x), f(v))\n"},
            "evaluates_again",
            "most",
        ),
        (
            "returns f(x)",
            {"Search(x, brackets)": "Search(fx, brackets)"},
            "returns_value",
            "nothing",
        ),
    ),
]
