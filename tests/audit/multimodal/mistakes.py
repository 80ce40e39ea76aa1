"""Wrong solutions of the multimodal lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of, skeletons_of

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
    ("returns the centre", "return (a + b) / 2, [((a + b) / 2, 0.0)]", "calls_nothing", "nothing"),
    ("returns only x", {ANSWER: "return x"}, "only_x", "slip"),
    ("returns the list first", {ANSWER: "return vertices, x"}, "swapped_pair", "detail"),
    ("only prints x", {ANSWER: "return print(x)"}, "nothing_returned", "slip"),
    ("lists nothing", {ANSWER: "return x, []"}, "vertex_unlisted", "detail"),
    (
        "lists the first vertex alone",
        {ANSWER: "return x, vertices[:1]"},
        "vertex_unlisted",
        "detail",
    ),
    ("stops at the first vertex", {STOP: "if True:"}, "one_vertex", "idea"),
    (
        "searches a grid after a true first vertex",
        {STOP: "x = min((a + (b - a) * k / 2000 for k in range(2000)), key=f)\n        if True:"},
        None,
        "other",
    ),
    (
        "halves the interval towards the lower end",
        """
        vertices = []
        for _ in range(30):
            a, b = (a, (a + b) / 2) if f(a) < f(b) else ((a + b) / 2, b)
            vertices.append((a, f(a) - lipschitz * (b - a)))
        return a, vertices
        """,
        None,
        "other",
    ),
    ("calls f at the ends for ever", "while True: f(a), f(b)", None, "nothing"),
    ("returns f(x)", {ANSWER: "return value, vertices"}, "returns_value", "slip"),
    (
        "follows the better child and forgets the rest",
        {
            LEFT: "waiting = [(raised, min(max(x - shift, a), min(x + shift, b), key=f))]",
            RIGHT: "pass",
        },
        "not_lowest",
        "idea",
    ),
    ("keeps only the left child", {RIGHT: "pass"}, "not_lowest", "idea"),
    (
        "keeps only the five lowest vertices",
        {RIGHT: f"{RIGHT}; waiting = sorted(waiting)[:5]"},
        "not_lowest",
        "idea",
    ),
    (
        "takes the oldest vertex",
        {
            POP: "p, x = waiting.pop(0)",
            LEFT: "waiting.append((raised, x - shift))",
            RIGHT: "waiting.append((raised, x + shift))",
        },
        "not_lowest",
        "idea",
    ),
    (
        "takes the highest vertex",
        {POP: "p, x = max(waiting); waiting.remove((p, x))"},
        "not_lowest",
        "idea",
    ),
    (
        "orders the vertices by x",
        {POP: "p, x = min(waiting, key=lambda v: v[1]); waiting.remove((p, x))"},
        "not_lowest",
        "idea",
    ),
    ("never removes a vertex", {POP: "p, x = waiting[0]"}, "never_ends", "slip"),
    ("starts at the centre", {FIRST_X: "x = (a + b) / 2"}, "first_point", "slip"),
    (
        "moves the first vertex the wrong way",
        {FIRST_X: FIRST_X.replace("fa - fb", "fb - fa")},
        "first_point",
        "slip",
    ),
    (
        "measures the first vertex from 0",
        {FIRST_X: FIRST_X.replace("a + b", "b - a")},
        "first_point",
        "slip",
        "new_heights",
    ),
    (
        "does not halve the first drop",
        {FIRST_P: "p = (fa + fb) / 2 - lipschitz * (b - a)"},
        "new_heights",
        "slip",
    ),
    (
        "puts the first vertex above f",
        {FIRST_P: FIRST_P.replace("b - a", "a - b")},
        "new_heights",
        "slip",
    ),
    ("shifts by gap / L", {SHIFT: "(value - p) / lipschitz"}, "new_points", "slip"),
    ("shifts by gap / 2 * L", {SHIFT: "(value - p) / 2 * lipschitz"}, "new_points", "slip"),
    (
        "shifts by the first vertex's p",
        {SHIFT: "(value - vertices[0][1]) / (2 * lipschitz)"},
        "new_points",
        "slip",
    ),
    (
        "takes half the gap as the new bound",
        {"(value + p) / 2": "(value - p) / 2"},
        "new_heights",
        "slip",
        "new_points",
    ),
    (
        "raises the bound by a third of the gap",
        {"(value + p) / 2": "(value + 2 * p) / 3"},
        "new_heights",
        "slip",
        "new_points",
    ),
    (
        "doubles the constant",
        {"fa, fb = f(a), f(b)": "fa, fb, lipschitz = f(a), f(b), 2 * lipschitz"},
        "first_point",
        "slip",
    ),
    ("lists (p, x)", {LIST: "vertices.append((p, x))"}, "vertex_swapped", "detail"),
    (
        "lists (x, f(x))",
        {LIST: "pass", VALUE: f"{VALUE}; vertices.append((x, value))"},
        "lists_values",
        "detail",
    ),
    (
        "lists the ends",
        {"vertices = []": "vertices = [(a, fa), (b, fb)]"},
        "stray_entries",
        "detail",
    ),
    (
        "leaves out the first vertex",
        {ANSWER: "return x, vertices[1:] or vertices"},
        "vertex_unlisted",
        "detail",
    ),
    (
        "leaves out the last vertex",
        {ANSWER: "return x, vertices[:-1] or vertices"},
        "vertex_unlisted",
        "detail",
    ),
    (
        "lists the first vertex twice",
        {"vertices = []": "vertices = [(x, p)]"},
        "stray_entries",
        "detail",
    ),
    (
        "lists the last vertex twice",
        {ANSWER: "return x, [*vertices, (x, p)]"},
        "stray_entries",
        "detail",
    ),
    (
        "sorts the vertices by x",
        {ANSWER: "return x, sorted(vertices)"},
        None,
        "detail",
    ),
    (
        "stops when the shift is within eps",
        {STOP: "if (value - p) / (2 * lipschitz) <= eps:"},
        "stops_far",
        "slip",
        "stops_early",
    ),
    ("stops at twice eps", {STOP: "if value - p <= 2 * eps:"}, "stops_early", "detail"),
    (
        "stops on a relative gap",
        {STOP: "if value - p <= eps * max(1, abs(value)):"},
        "stops_early",
        "detail",
        "stops_far",
        "one_vertex",
    ),
    (
        "stops when two vertices are near",
        {STOP: "if value - p <= eps or len(vertices) > 1 and abs(x - vertices[-2][0]) <= eps:"},
        "stops_far",
        "slip",
        "stops_early",
    ),
    (
        "has eps fixed",
        {STOP: "if value - p <= 0.01:"},
        "stops_early",
        "detail",
        "stops_far",
        "one_vertex",
    ),
    ("never accepts a gap", {STOP: "if value - p < -eps:"}, "stop_never_met", "slip"),
    ("stops at half of eps", {STOP: "if value - p <= eps / 2:"}, None, "detail"),
    (
        "does not test the first vertex",
        {STOP: "if value - p <= eps and len(vertices) > 2:"},
        None,
        "detail",
    ),
    ("raises after 1000 vertices", {"range(200_000)": "range(1000)"}, "own_limit", "detail"),
    ("gives up silently after 100 vertices", capped(100), "stops_early", "detail"),
    ("gives up silently after 1000 vertices", capped(1000), "stops_early", "detail"),
    (
        "stops on the best value and returns the last vertex",
        {**BEST, STOP: "if best[0] - p <= eps:"},
        "wrong_point_returned",
        "slip",
    ),
    (
        "returns the next vertex",
        {ANSWER: "return min(waiting, default=(p, x))[1], vertices"},
        "wrong_point_returned",
        "slip",
    ),
    (
        "returns a point where f was not called",
        {ANSWER: "return x + 1e-10 * (b - a), vertices"},
        "wrong_point_returned",
        "detail",
    ),
    (
        "calls f twice per vertex",
        {"(value + p) / 2": "(f(x) + p) / 2"},
        "evaluates_again",
        "detail",
    ),
    (
        "calls f at every point on every pass",
        {VALUE: "value = [f(t) for t, _ in vertices][-1]"},
        "evaluates_again",
        "detail",
    ),
    (
        "calls f at both new vertices",
        {LEFT: f"{LEFT}; f(max(x - shift, a)); f(min(x + shift, b))"},
        "evaluates_waiting",
        "detail",
    ),
    (
        "logs f between the centre and each vertex",
        {VALUE: f"f((a + b) / 4 + x / 2); {VALUE}"},
        "evaluates_waiting",
        "detail",
    ),
    (
        "plots f on a grid first",
        {
            "fa, fb = f(a), f(b)": "[f(a + (b - a) * k / 21) for k in range(21)]; fa, fb = f(a), f(b)"
        },
        "evaluates_waiting",
        "detail",
    ),
    (
        "looks beyond the ends",
        {"fa, fb = f(a), f(b)": "fa, fb, _ = f(a), f(b), f(b + (b - a) / 10)"},
        None,
        "detail",
    ),
    (
        "searches a grid and makes up a vertex",
        """
        cells = min(20_000, math.ceil((b - a) * lipschitz / eps))
        x = min((a + (b - a) * k / cells for k in range(cells + 1)), key=f)
        return x, [(x, f(x) - eps)]
        """,
        None,
        "other",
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
        None,
        "other",
    ),
)

CELLS = "cells = math.ceil((b - a) / step)"
NODE = "node = min(a + (b - a) * k / cells, b)"
SIGN = "return 1 if slope > 0 else -1 if slope < 0 else 0"
SKIP = "if sign == 0:\n            continue"
CHANGE = "if sign == -last_sign:"
REFINE = "x = _bisect(df, last, node, last_sign, eps)"
NARROW = "while high - low > 2 * eps and low < middle < high:"
HALF = "if _sign(df(middle)) == low_sign:"
KIND = '"min" if sign > 0 else "max"'
ADD = f"extrema.append(Extremum(x, {KIND}))"
RESULT = "return extrema"

FIND_EXTREMA = mistakes_of(
    "find_extrema",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns no extrema", "return []", "calls_nothing", "nothing"),
    (
        "passes df the whole grid",
        "import numpy as np\nreturn df(np.arange(a, b, step))",
        None,
        "other",
    ),
    (
        "guesses from one call",
        "return [((a + b) / 2, 'min' if df(a) < 0 else 'max')]",
        "no_scan",
        "other",
    ),
    ("lists only the points", {ADD: "extrema.append(x)"}, "kinds_missing", "slip"),
    ("lists (kind, x)", {ADD: f"extrema.append(({KIND}, x))"}, "entry_form", "detail"),
    (
        "spells out the kinds",
        {KIND: '"minimum" if sign > 0 else "maximum"'},
        "entry_form",
        "detail",
    ),
    ("swaps the kinds", {KIND: '"max" if sign > 0 else "min"'}, "wrong_kinds", "slip"),
    (
        "takes the first extremum for a minimum",
        {KIND: '("min", "max")[len(extrema) % 2]'},
        "wrong_kinds",
        "slip",
    ),
    ("lists only the minima", {CHANGE: "if last_sign < 0 < sign:"}, "one_kind_only", "slip"),
    (
        "lists the minima first",
        {RESULT: "return sorted(extrema, key=lambda e: e.kind, reverse=True)"},
        "unsorted",
        "detail",
    ),
    ("lists from right to left", {RESULT: "return extrema[::-1]"}, "unsorted", "detail"),
    ("returns at the first extremum", {ADD: f"{ADD}; break"}, "scan_incomplete", "slip"),
    (
        "returns None when there are none",
        {RESULT: "return extrema or None"},
        "nothing_returned",
        "detail",
    ),
    ("always takes 100 cells", {CELLS: "cells = 100"}, "scan_incomplete", "detail"),
    ("always takes 1000 cells", {CELLS: "cells = 1000"}, "scan_incomplete", "detail"),
    (
        "takes cells of three steps",
        {CELLS: "cells = math.ceil((b - a) / step / 3)"},
        "scan_incomplete",
        "slip",
    ),
    ("rounds the cells down to none", {CELLS: "cells = int((b - a) / step)"}, None, "detail"),
    ("scans from 0", {NODE: "node = (b - a) * k / cells"}, "scan_incomplete", "slip", "end_listed"),
    ("steps past b", {NODE: "node = a + k * step"}, "past_an_end", "detail"),
    ("returns the centre of the cell", {REFINE: "x = (last + node) / 2"}, "never_narrowed", "idea"),
    (
        "interpolates once",
        {REFINE: "x = last - df(last) * (node - last) / (df(node) - df(last))"},
        "never_narrowed",
        "idea",
    ),
    ("halves ten times", {NARROW: "for _ in range(10):"}, "too_rough", "detail"),
    (
        "has eps fixed",
        {NARROW: "while high - low > 1e-6:"},
        "too_rough",
        "detail",
        "never_narrowed",
    ),
    (
        "stops when df is small",
        {NARROW: "while abs(df(middle)) > eps and low < middle < high:"},
        "too_rough",
        "slip",
    ),
    (
        "also stops when the ends are relatively close",
        {NARROW: "while high - low > 2 * eps and not math.isclose(low, high):"},
        "too_rough",
        "detail",
    ),
    ("rounds x to six places", {ADD: f"x = round(x, 6); {ADD}"}, "rounded_points", "detail"),
    (
        "merges extrema within 0.01",
        {ADD: f"if not extrema or x - extrema[-1].x > 0.01: {ADD}"},
        "found_and_lost",
        "detail",
    ),
    (
        "rounds the cell to four places",
        {REFINE: "x = _bisect(df, round(last, 4), round(node, 4), last_sign, eps)"},
        "rounded_points",
        "detail",
    ),
    ("returns an end of a cell 2 eps wide", {"return middle": "return low"}, "too_rough", "slip"),
    (
        "halves as if every extremum were a minimum",
        {HALF: "if df(middle) < 0:"},
        "wrong_half",
        "slip",
    ),
    ("never moves the left end", {"low = middle": "pass"}, "endless_bisection", "slip"),
    ("only prints the list", {RESULT: "print(extrema)"}, "nothing_returned", "slip"),
    ("keeps the wrong half", {HALF: HALF.replace("==", "!=")}, "wrong_half", "slip"),
    (
        "takes small values for 0",
        {SIGN: "return 1 if slope > 1e-12 else -1 if slope < -1e-12 else 0"},
        None,
        "detail",
        "no_bisection",
        "too_rough",
    ),
    (
        "loses a zero on a node",
        {SKIP: "if sign == 0:\n            last_sign = 0\n            continue"},
        "no_sign_met",
        "detail",
    ),
    (
        "lists a zero on a node twice",
        {
            SKIP: "pass",
            CHANGE: "if 1 < k < cells and sign * last_sign <= 0:",
            REFINE: "x = last if last_sign == 0 else _bisect(df, last, node, last_sign, eps)",
        },
        "listed_twice",
        "detail",
        "no_change_listed",
    ),
    (
        "counts 0 as positive",
        {SIGN: "return 1 if slope >= 0 else -1 if slope < 0 else 0"},
        "end_listed",
        "detail",
        "no_change_listed",
    ),
    (
        "lists every interior zero",
        {
            SKIP: "if sign == 0:\n            "
            "if 0 < k < cells: extrema.append((node, 'min' if last_sign < 0 else 'max'))\n"
            "            last_sign = 0\n            continue"
        },
        "no_change_listed",
        "detail",
    ),
    (
        "lists a zero at an end",
        {
            SKIP: "if sign == 0:\n            "
            "if k == 0: extrema.append((a, 'min' if df(a + step) > 0 else 'max'))\n"
            "            continue"
        },
        "end_listed",
        "detail",
    ),
    (
        "lists the ends as extrema",
        {
            RESULT: "return [(a, 'min' if df(a) > 0 else 'max'), *extrema, "
            "(b, 'max' if df(b) > 0 else 'min')]"
        },
        "end_listed",
        "slip",
    ),
    (
        "loses a zero that a midpoint hits",
        {HALF: "if not df(middle) * df(low) < 0:"},
        "no_sign_met",
        "detail",
        "wrong_half",
    ),
    (
        "counts nan as negative",
        {SIGN: "return 1 if slope > 0 else 0 if slope == 0 else -1"},
        "no_change_listed",
        "detail",
    ),
    (
        "loses a cusp on a node",
        {SKIP: "if sign == 0:\n            last_sign *= df(node) == 0\n            continue"},
        "no_sign_met",
        "detail",
    ),
    (
        "drops poles and jumps",
        {ADD: f"if abs(df(x)) < max(abs(df(last)), abs(df(node))): {ADD}"},
        "cusp_dropped",
        "detail",
        "found_and_lost",
        "no_sign_met",
    ),
    (
        "tells the kind by the slope of df",
        {KIND: '"min" if df(min(x + 2e-3 * step, b)) > df(max(x - 2e-3 * step, a)) else "max"'},
        "kind_by_curvature",
        "detail",
    ),
)

SKELETONS = [
    *skeletons_of(
        "broken_lines",
        (
            "returns the first vertex",
            f"fa, fb = f(a), f(b)\n{FIRST_X}\n{FIRST_P}\nreturn min(a, b, x, key=f), [(x, p)]",
        ),
        (
            "lists a grid as its vertices",
            """
            vertices = []
            for k in range(101):
                x = a + (b - a) * k / 100
                vertices.append((x, f(x) - eps))
            return min(vertices, key=lambda vertex: vertex[1])[0], vertices
            """,
        ),
    ),
    *skeletons_of(
        "find_extrema",
        (
            "compares only the two ends",
            "return [((a + b) / 2, 'min' if df(a) < 0 else 'max')] if df(a) * df(b) < 0 else []",
            "no_scan",
        ),
        (
            "lists the nodes where df is small",
            """
            extrema = []
            for k in range(1, int((b - a) / step)):
                if abs(df(a + k * step)) < eps:
                    extrema.append((a + k * step, "min"))
            return extrema
            """,
            "no_bisection",
        ),
    ),
]

MISTAKES = [*BROKEN_LINES, *FIND_EXTREMA, *SKELETONS]
