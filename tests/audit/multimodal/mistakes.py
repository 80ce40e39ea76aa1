"""Wrong solutions of the multimodal lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

from .mistakes_extrema import FIND_EXTREMA

FIRST_X = "x = (a + b) / 2 + (fa - fb) / (2 * lipschitz)"
FIRST_P = "p = (fa + fb) / 2 - lipschitz * (b - a) / 2"
POP = "p, x = heapq.heappop(waiting)"
LIST = "vertices.append((x, p))"
STOP = "if value - p <= max(eps, blur):"
ANSWER = "return GlobalSearch(x, vertices)"
SHIFT = "(value - p) / (2 * lipschitz)"
LEFT = "heapq.heappush(waiting, (raised, x - shift))"
RIGHT = "heapq.heappush(waiting, (raised, x + shift))"
GUARD = "    _require_above_bound(x, value, p, blur)\n        if"
VALUE = "value = f(x)"
BEST = {
    "vertices = []": "vertices, best = [], min((fa, a), (fb, b))",
    VALUE: f"{VALUE}; best = min(best, (value, x))",
}


def unguarded(function, *rows):
    """A student's code does not test the Lipschitz bound as the reference does."""
    edits = {GUARD: "    if"}
    return mistakes_of(
        function,
        *(
            (what, change if isinstance(change, str) else {**edits, **change}, *rest)
            for what, change, *rest in rows
        ),
    )


def capped(count):
    return {**BEST, STOP: f"if len(vertices) == {count}: return best[1], vertices\n        {STOP}"}


BROKEN_LINES = unguarded(
    "broken_lines",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns the centre", "return (a + b) / 2, [((a + b) / 2, 0.0)]", "ignores_f", "nothing"),
    ("returns only x", {ANSWER: "return x"}, "only_x", "nothing"),
    ("returns f(x)", {ANSWER: "return value, vertices"}, "returns_value", "nothing"),
    (
        "follows the better child and forgets the rest",
        {
            LEFT: "waiting = [(raised, min(max(x - shift, a), min(x + shift, b), key=f))]",
            RIGHT: "pass",
        },
        "forgets_vertices",
        "few",
    ),
    ("keeps only the left child", {RIGHT: "pass"}, "forgets_vertices", "few"),
    (
        "keeps only the five lowest vertices",
        {RIGHT: f"{RIGHT}; waiting = sorted(waiting)[:5]"},
        "forgets_vertices",
        "some",
    ),
    (
        "takes the oldest vertex",
        {
            POP: "p, x = waiting.pop(0)",
            LEFT: "waiting.append((raised, x - shift))",
            RIGHT: "waiting.append((raised, x + shift))",
        },
        "not_lowest",
        "few",
        "forgets_vertices",
    ),
    (
        "takes the highest vertex",
        {POP: "p, x = max(waiting); waiting.remove((p, x))"},
        "forgets_vertices",
        "few",
        "not_lowest",
    ),
    (
        "orders the vertices by x",
        {POP: "p, x = min(waiting, key=lambda v: v[1]); waiting.remove((p, x))"},
        "forgets_vertices",
        "few",
        "not_lowest",
    ),
    ("never removes a vertex", {POP: "p, x = waiting[0]"}, "never_ends", "nothing"),
    ("starts at the centre", {FIRST_X: "x = (a + b) / 2"}, "first_point", "some"),
    (
        "moves the first vertex the wrong way",
        {FIRST_X: FIRST_X.replace("fa - fb", "fb - fa")},
        "first_point",
        "some",
    ),
    (
        "measures the first vertex from 0",
        {FIRST_X: FIRST_X.replace("a + b", "b - a")},
        "first_point",
        "few",
        "first_height",
    ),
    (
        "does not halve the first drop",
        {FIRST_P: "p = (fa + fb) / 2 - lipschitz * (b - a)"},
        "first_height",
        "some",
    ),
    (
        "puts the first vertex above f",
        {FIRST_P: FIRST_P.replace("b - a", "a - b")},
        "first_height",
        "few",
    ),
    ("shifts by gap / L", {SHIFT: "(value - p) / lipschitz"}, "new_points", "some"),
    ("shifts by gap / 2 * L", {SHIFT: "(value - p) / 2 * lipschitz"}, "new_points", "few"),
    (
        "shifts by the first vertex's p",
        {SHIFT: "(value - vertices[0][1]) / (2 * lipschitz)"},
        "new_points",
        "some",
    ),
    (
        "takes half the gap as the new bound",
        {"(value + p) / 2": "(value - p) / 2"},
        "new_heights",
        "few",
    ),
    (
        "raises the bound by a third of the gap",
        {"(value + p) / 2": "(value + 2 * p) / 3"},
        "new_heights",
        "some",
    ),
    (
        "doubles the constant",
        {"fa, fb = f(a), f(b)": "fa, fb, lipschitz = f(a), f(b), 2 * lipschitz"},
        "first_point",
        "some",
    ),
    ("lists (p, x)", {LIST: "vertices.append((p, x))"}, "pair_swapped", "some"),
    (
        "lists (x, f(x))",
        {LIST: "pass", VALUE: f"{VALUE}; vertices.append((x, value))"},
        "lists_values",
        "some",
    ),
    ("lists the ends", {"vertices = []": "vertices = [(a, fa), (b, fb)]"}, "lists_ends", "some"),
    (
        "leaves out the first vertex",
        {ANSWER: "return x, vertices[1:] or vertices"},
        "first_unlisted",
        "some",
    ),
    (
        "leaves out the last vertex",
        {ANSWER: "return x, vertices[:-1] or vertices"},
        "last_unlisted",
        "some",
    ),
    (
        "lists the first vertex twice",
        {"vertices = []": "vertices = [(x, p)]"},
        "vertex_repeated",
        "some",
    ),
    (
        "lists the last vertex twice",
        {ANSWER: "return x, [*vertices, (x, p)]"},
        "vertex_repeated",
        "some",
    ),
    ("sorts the vertices by x", {ANSWER: "return x, sorted(vertices)"}, "sorted_by_x", "some"),
    (
        "stops when the shift is within eps",
        {STOP: "if (value - p) / (2 * lipschitz) <= eps:"},
        "stops_early",
        "few",
        "runs_on",
    ),
    ("stops at twice eps", {STOP: "if value - p <= 2 * eps:"}, "stops_early", "some"),
    (
        "stops on a relative gap",
        {STOP: "if value - p <= eps * max(1, abs(value)):"},
        "stops_early",
        "some",
    ),
    (
        "stops when two vertices are near",
        {STOP: "if value - p <= eps or len(vertices) > 1 and abs(x - vertices[-2][0]) <= eps:"},
        "stops_early",
        "few",
    ),
    ("has eps fixed", {STOP: "if value - p <= 0.01:"}, "stops_early", "few", "runs_on"),
    ("never accepts a gap", {STOP: "if value - p < -eps:"}, "stop_never_met", "nothing"),
    ("stops at half of eps", {STOP: "if value - p <= eps / 2:"}, "runs_on", "most"),
    (
        "does not test the first vertex",
        {STOP: "if value - p <= eps and len(vertices) > 2:"},
        "runs_on",
        "most",
    ),
    ("gives up silently after 100 vertices", capped(100), "stops_early", "some"),
    ("gives up silently after 1000 vertices", capped(1000), "stops_early", "some"),
    (
        "stops on the best value and returns the last vertex",
        {**BEST, STOP: "if best[0] - p <= eps:"},
        "wrong_point_returned",
        "few",
    ),
    (
        "returns the next vertex",
        {ANSWER: "return min(waiting, default=(p, x))[1], vertices"},
        "wrong_point_returned",
        "few",
    ),
    (
        "returns a point where f was not called",
        {ANSWER: "return x + 1e-10 * (b - a), vertices"},
        "wrong_point_returned",
        "few",
    ),
    ("calls f twice per vertex", {"(value + p) / 2": "(f(x) + p) / 2"}, "evaluates_again", "most"),
    (
        "calls f at every point on every pass",
        {VALUE: "value = [f(t) for t, _ in vertices][-1]"},
        "evaluates_again",
        "most",
    ),
    (
        "calls f at both new vertices",
        {LEFT: f"{LEFT}; f(max(x - shift, a)); f(min(x + shift, b))"},
        "evaluates_waiting",
        "most",
    ),
    (
        "looks beyond the ends",
        {"fa, fb = f(a), f(b)": "fa, fb, _ = f(a), f(b), f(b + (b - a) / 10)"},
        "beyond_the_ends",
        "some",
    ),
    (
        "searches a grid and makes up a vertex",
        """
        cells = min(20_000, math.ceil((b - a) * lipschitz / eps))
        x = min((a + (b - a) * k / cells for k in range(cells + 1)), key=f)
        return x, [(x, f(x) - eps)]
        """,
        "ends_not_first",
        "some",
    ),
    (
        "is ternary search",
        """
        vertices = []
        for _ in range(40):
            left, right = a + (b - a) / 3, b - (b - a) / 3
            a, b = (a, right) if f(left) < f(right) else (left, b)
            vertices.append((left, f(left) - lipschitz * (b - a)))
        return left, vertices
        """,
        "ends_not_first",
        "few",
    ),
)

MISTAKES = [*BROKEN_LINES, *FIND_EXTREMA]
