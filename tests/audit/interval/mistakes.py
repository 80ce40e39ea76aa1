"""Wrong solutions of the interval lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

GRID = "min((min(a + (b - a) * k / cells, b) for k in range(cells + 1)), key=f)"
CELLS = "cells = max(1, math.ceil((b - a) / eps))"
ANSWER = "return Search((a + b) / 2, brackets)"
APPEND = "brackets.append((a, b))"
START = "brackets = [(a, b)]"
LOOP = "while b - a > 2 * eps:"
RATIO = "ratio = (math.sqrt(5) - 1) / 2"
COMPARE = "if f_left <= f_right:"
PROBES = "left, right = (a + b - delta) / 2, (a + b + delta) / 2"
ENDS = "return min(behind, ahead), max(behind, ahead)"
TABLE = "while numbers[-1] <= (b - a) / eps:"
SETTLED = "if abs(vertex - previous) <= eps:"
VERTEX = "vertex = _vertex(a, m, b, fa, fm, fb)"
BRENT_LOOP = "while max(x - a, b - x) > 2 * eps:"
BRENT_GUARD = "if a < u < b and abs(step_before) > eps and abs(u - x) < abs(step_before) / 2:"


def trace_slips(function):
    return mistakes_of(
        function,
        ("returns a constant", "return 0.5, [(a, b)]", "ignores_f", "nothing"),
        ("does nothing", "pass", "nothing_returned", "nothing"),
        (
            "lists no starting interval",
            {
                APPEND: f"{APPEND}; brackets = brackets[brackets[0] == start :]",
                START: f"start = (a, b); {START}",
            },
            "start_missing",
            "some",
        ),
        ("lists the start twice", {START: "brackets = [(a, b), (a, b)]"}, "listed_twice", "some"),
        (
            "lists no cuts",
            {APPEND: "pass"},
            "cuts_unlisted",
            "some",
            "ends_wide",
            "too_few_numbers",
        ),
        (
            "changes one list in place",
            {
                START: "ends = [a, b]; brackets = [ends]",
                APPEND: "ends[:] = a, b; brackets.append(ends)",
            },
            "one_list_changed",
            "some",
        ),
    )


def search_slips(function):
    wide = "too_few_numbers" if function == "fibonacci" else "ends_wide"
    early = "too_few_numbers" if function == "fibonacci" else "stops_early"
    return trace_slips(function) + mistakes_of(
        function,
        ("returns f(x)", {ANSWER: "return f((a + b) / 2), brackets"}, "returns_value", "nothing"),
        ("only prints", {ANSWER: "print((a + b) / 2)"}, "nothing_returned", "nothing"),
        ("returns x alone", {ANSWER: "return (a + b) / 2"}, "only_x", "nothing"),
        ("returns an end", {ANSWER: "return a, brackets"}, "off_centre", "few"),
        (
            "returns the first centre",
            {ANSWER: "return sum(brackets[0]) / 2, brackets"},
            "stale_answer",
            "nothing",
        ),
        (
            "omits the last bracket",
            {ANSWER: "return (a + b) / 2, brackets[:-1] or brackets"},
            wide,
            "some",
        ),
        (
            "repeats the last bracket",
            {ANSWER: "return (a + b) / 2, [*brackets, (a, b)]"},
            "listed_twice",
            "some",
        ),
        (
            "makes up its brackets",
            {APPEND: "brackets.append((a - (b - a) * 1e-3 * (a > brackets[0][0]), b))"},
            None,
            "some",
        ),
        (
            "fixes eps at 0.001",
            {
                "    ### BEGIN SOLUTION\n": "    eps = 0.001\n",
                **({"if not 0 < delta < 2 * eps:": "if False:"} if function == "dichotomy" else {}),
            },
            early,
            "few",
            "never_ends",
        ),
        (
            "calls a function of its own",
            {"    ### BEGIN SOLUTION\n": "    f = lambda x: (x - 0.3) ** 2\n"},
            "ignores_f",
            "nothing",
        ),
        (
            "needs the loop to run once",
            {APPEND: f"{APPEND}; x = (a + b) / 2", ANSWER: "return x, brackets"},
            "coarse_eps",
            "few",
        ),
    )


MISTAKES = [
    *mistakes_of(
        "grid_search",
        ("returns the centre", "return (a + b) / 2", "ignores_f", "nothing"),
        ("returns f(x)", {GRID: f"f({GRID})"}, "returns_value", "nothing"),
        ("rounds the cells down", {"math.ceil": "math.floor"}, "coarse_grid", "few"),
        ("counts points as cells", {CELLS: f"{CELLS[:-1]} - 1)"}, "coarse_grid", "few"),
        ("steps by 2 eps", {CELLS: "cells = math.ceil((b - a) / eps / 2)"}, "coarse_grid", "few"),
        ("always takes 100 cells", {CELLS: "cells = 100"}, "coarse_grid", "few"),
        (
            "skips the last points",
            {"range(cells + 1)": "range(max(1, cells - 1))"},
            "end_uncovered",
            "few",
        ),
        ("measures from 0", {"min(a + (b - a) * k": "min((b - a) * k"}, "end_uncovered", "few"),
        ("takes the maximum", {"return min((": "return max(("}, "not_the_best", "nothing"),
        (
            "starts the running minimum at 0",
            """
            cells, best, lowest = math.ceil((b - a) / eps), a, 0
            for k in range(cells + 1):
                if (value := f(a + (b - a) * k / cells)) < lowest:
                    best, lowest = a + (b - a) * k / cells, value
            return best
            """,
            "not_the_best",
            "few",
        ),
        (
            "runs past b",
            {GRID: "min(b, min((a + eps * k for k in range(cells + 1)), key=f))"},
            "past_the_end",
            "some",
        ),
        (
            "divides by zero cells",
            {CELLS: "cells = int((b - a) / eps); cells += (b - a) / cells > eps"},
            "coarse_eps",
            "few",
        ),
        ("is golden section", "return golden_section(f, a, b, eps).x", "not_a_grid", "some"),
        ("is ten times too fine", {CELLS: f"{CELLS} * 10"}, "fine_grid", "most"),
        (
            "evaluates each point twice",
            {"key=f": "key=lambda x: min(f(x), f(x))"},
            "evaluates_again",
            "most",
        ),
    ),
    *mistakes_of(
        "find_bracket",
        ("returns a huge interval", "return x0 - 1e9 * (x0 == 1), x0 + 1", "ignores_f", "nothing"),
        (
            "ends at the best point",
            {ENDS: "return min(behind, here), max(behind, here)"},
            "best_point_as_end",
            "few",
        ),
        (
            "starts at the best point",
            {ENDS: "return min(here, ahead), max(here, ahead)"},
            "best_point_as_end",
            "few",
        ),
        ("leaves the ends unsorted", {ENDS: "return behind, ahead"}, "ends_unsorted", "few"),
        ("never walks left", {"if f_here > f_behind:": "if False:"}, "never_left", "few"),
        (
            "forgets x0 + delta when it turns",
            {"= here, behind, f_behind, -delta": "= behind, behind, f_behind, -delta"},
            "best_point_as_end",
            "few",
        ),
        ("does not double", {"f_ahead, 2 * step": "f_ahead, step"}, "step_not_doubled", "some"),
        ("triples", {"f_ahead, 2 * step": "f_ahead, 3 * step"}, "step_not_doubled", "some"),
        ("grows by 1.5", {"f_ahead, 2 * step": "f_ahead, 1.5 * step"}, "step_not_doubled", "most"),
        (
            "ignores delta",
            {"behind, here, step = x0": "delta = 1.0; behind, here, step = x0"},
            "wrong_first_step",
            "some",
        ),
        (
            "gives up after 10 steps",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here or abs(step) > 1000 * delta:"},
            "gives_up",
            "few",
        ),
        (
            "takes a small fall for none",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here - 1e-12:"},
            "gives_up",
            "few",
        ),
        (
            "reads the superscript k as a power",
            """
            step, k = (delta if f(x0 + delta) < f(x0) else -delta), 1
            x = x0 + step
            while f(x + 2**k * step) < f(x):
                x, k = x + 2**k * step, k + 1
            return min(x ** (k - 1), x ** (k + 1)), max(x ** (k - 1), x ** (k + 1))
            """,
            None,
            "some",
        ),
    ),
    *search_slips("dichotomy"),
    *mistakes_of(
        "dichotomy",
        (
            "cuts at the centre",
            {"b = right\n": "b = (a + b) / 2\n", "a = left\n": "a = (a + b) / 2\n"},
            "cuts_at_centre",
            "few",
        ),
        (
            "cuts at the better probe",
            {"b = right\n": "b = left\n", "a = left\n": "a = right\n"},
            "cuts_too_deep",
            "few",
        ),
        (
            "compares the wrong way",
            {"f(left) <= f(right)": "f(left) >= f(right)"},
            "keeps_worse_side",
            "nothing",
        ),
        (
            "probes at centre +- delta",
            {PROBES: "left, right = (a + b) / 2 - delta, (a + b) / 2 + delta"},
            "probes_twice_as_far",
            "some",
        ),
        ("ignores delta", {PROBES: f"delta = eps / 4; {PROBES}"}, "ignores_delta", "some"),
        ("is golden section", "return golden_section(f, a, b, eps)", "ignores_delta", "some"),
        (
            "waits for a width of delta",
            {LOOP: "while b - a > delta / 2:", "if left <= a or b <= right:": "if False:"},
            "never_ends",
            "nothing",
        ),
        (
            "probes before testing a short interval",
            {START: f"{START}; f((a + b) / 2 + eps)"},
            None,
            "some",
        ),
        (
            "bisects for a root of f",
            {"f(left) <= f(right)": "f(a) * f(left) <= 0"},
            "keeps_worse_side",
            "nothing",
        ),
        ("stops at 4 eps", {LOOP: "while b - a > 4 * eps:"}, "stops_early", "few"),
        (
            "evaluates each probe twice",
            {"if f(left) <= f(right):": "if f(left) < f(right) or f(left) == f(right):"},
            "evaluates_again",
            "most",
        ),
        (
            "stops when the values are close",
            {"if left <= a or b <= right:": "if abs(f(left) - f(right)) < 1e-15:"},
            "stops_early",
            "few",
            "returns_on_tie",
        ),
    ),
    *search_slips("golden_section"),
    *mistakes_of(
        "golden_section",
        (
            "re-evaluates both probes",
            {
                COMPARE: "if f(left) <= f(right):",
                "f_left = f(left)": "pass",
                "f_right = f(right)\n": "pass\n",
            },
            "probes_recomputed",
            "most",
        ),
        (
            "evaluates three times per cut",
            {COMPARE: "if f(left) <= f(right):"},
            "probes_recomputed",
            "most",
        ),
        ("uses 0.618", {RATIO: "ratio = 0.618"}, "rounded_ratio", "some"),
        ("uses 0.618034", {RATIO: "ratio = 0.618034"}, "rounded_ratio", "some"),
        (
            "mirrors with 0.618",
            {
                RATIO: "ratio = 0.618",
                "left = b - ratio * (b - a)\n": "left = a + b - right\n",
                "right = a + ratio * (b - a)\n": "right = a + b - left\n",
            },
            "rounded_ratio",
            "few",
        ),
        (
            "probes at 0.255",
            {
                LOOP: f"{LOOP}\n        left, right = a + 0.255 * (b - a), b - 0.255 * (b - a); f_left, f_right = f(left), f(right)",
                RATIO: "ratio = 0.745",
            },
            "other_ratio",
            "some",
        ),
        (
            "is dichotomy",
            "return dichotomy(f, a, b, eps, min(eps, b - a) / 2)",
            "other_ratio",
            "some",
        ),
        (
            "is Fibonacci search",
            "return fibonacci(f, a, b, eps)",
            "other_ratio",
            "some",
            "rounded_ratio",
        ),
        (
            "measures the new probe from the kept one",
            {"right = a + ratio * (b - a)\n": "right = left + ratio * (b - left)\n"},
            "misplaced_probe",
            "some",
        ),
        (
            "measures the first probes from 0",
            {
                "left, right = b - ratio * (b - a), a + ratio * (b - a)": "left, right = (1 - ratio) * (b - a), ratio * (b - a)"
            },
            "measured_from_zero",
            "few",
            "keeps_worse_side",
            "cuts_too_deep",
        ),
        (
            "stops on the gap between the probes",
            {LOOP: "while right - left > eps:"},
            "stops_early",
            "few",
        ),
        (
            "stops on a relative width",
            {LOOP: "while b - a > 2 * eps * max(1, abs(a)):"},
            "stops_early",
            "few",
        ),
        (
            "stops after 20 cuts",
            {LOOP: "while b - a > 2 * eps and len(brackets) <= 20:"},
            "stops_early",
            "few",
        ),
        (
            "returns on a tie",
            {LOOP: "while b - a > 2 * eps and f_left != f_right:"},
            "returns_on_tie",
            "few",
        ),
        (
            "compares the wrong way",
            {COMPARE: "if f_left >= f_right:"},
            "keeps_worse_side",
            "nothing",
        ),
        (
            "keeps a stale value",
            {"b, right, f_right = right, left, f_left": "b, right = right, left"},
            "keeps_worse_side",
            "few",
        ),
        (
            "compares with a tolerance",
            {COMPARE: "if f_left <= f_right + 1e-12:"},
            "keeps_worse_side",
            "few",
        ),
        ("runs to eps/100", {LOOP: "while b - a > eps / 100:"}, "overshoots", "most"),
    ),
    *search_slips("fibonacci"),
    *mistakes_of(
        "fibonacci",
        (
            "drops a half at the coinciding probes",
            {"while numbers[-1] > 2:": "while len(numbers) > 2:"},
            "coinciding_probes",
            "some",
        ),
        (
            "does so with numbers to spare",
            {
                "while numbers[-1] > 2:": "while len(numbers) > 2:",
                TABLE: "while numbers[-1] <= 2 * (b - a) / eps:",
            },
            "coinciding_probes",
            "some",
        ),
        (
            "re-evaluates both probes",
            {"whole = numbers.pop()": "whole = numbers.pop(); f_left = f_right = None"},
            "probes_recomputed",
            "most",
        ),
        (
            "takes too few numbers",
            {TABLE: "while numbers[-1] <= (b - a) / eps / 2:"},
            "too_few_numbers",
            "few",
        ),
        (
            "stops a cut early",
            {"while numbers[-1] > 2:": "while numbers[-1] > 3:"},
            "too_few_numbers",
            "few",
        ),
        (
            "takes far too many numbers",
            {TABLE: "while numbers[-1] <= 20 * (b - a) / eps:"},
            "overshoots",
            "some",
            "golden_for_fibonacci",
        ),
        (
            "has a table of 25 numbers",
            {"numbers.append(": "[0] * 25 and ([0] * 25)[len(numbers)]; numbers.append("},
            "off_the_table",
            "few",
        ),
        (
            "crashes when W/eps is a Fibonacci number",
            {START: f"{START}; numbers[len(numbers) * (numbers[-2] == (b - a) / eps > 3)]"},
            "off_the_table",
            "few",
        ),
        (
            "returns on a tie",
            {COMPARE: f"if f_left == f_right:\n            break\n        {COMPARE}"},
            "returns_on_tie",
            "few",
        ),
        (
            "is golden section",
            "return golden_section(f, a, b, eps)",
            "golden_for_fibonacci",
            "some",
        ),
        (
            "compares the wrong way",
            {COMPARE: "if f_left >= f_right:"},
            "keeps_worse_side",
            "nothing",
        ),
        (
            "indexes past the interval",
            {"numbers[-1] / whole": "whole / numbers[-1]"},
            None,
            "few",
            "measured_from_zero",
            "keeps_worse_side",
            "cuts_too_deep",
        ),
    ),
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
            "always makes the vertex the middle",
            {"if f_worse < fm:": "if True:"},
            "wrong_triple",
            "some",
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
            "best_point_dropped",
            "few",
        ),
        (
            "accepts a vertex outside",
            {
                "if a < u < b and abs": "if abs",
                "near_an_end = min(u - a, b - u) < 2 * eps": "near_an_end = min(abs(u - a), abs(b - u)) < 2 * eps",
            },
            "unguarded_vertex",
            "some",
            "never_ends",
            "best_point_dropped",
        ),
        ("never falls back on slow progress", {BRENT_GUARD: "if a < u < b:"}, None, "some"),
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
