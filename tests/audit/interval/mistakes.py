"""Wrong solutions of the interval lab, as edits of the reference."""

from optlabs.audit.slips import list_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of

BEGIN = "    ### BEGIN SOLUTION\n"
ANSWER = "return Search((a + b) / 2, brackets)"
APPEND = "brackets.append((a, b))"
START = "brackets = [(a, b)]"
GRID = "min((min(a + (b - a) * k / cells, b) for k in range(cells + 1)), key=f)"
CELLS = "cells = max(1, math.ceil((b - a) / eps))"
ENDS = "return min(behind, ahead), max(behind, ahead)"
LOOP = "while b - a > 2 * eps:"
RATIO = "ratio = (math.sqrt(5) - 1) / 2"
COMPARE = "if f_left <= f_right:"
PROBES = "left, right = (a + b - delta) / 2, (a + b + delta) / 2"
TABLE = "while numbers[-1] <= (b - a) / eps:"
SETTLED = "if abs(vertex - previous) <= eps:"
VERTEX = "vertex = _vertex(a, m, b, fa, fm, fb)"
BRENT_LOOP = "while max(x - a, b - x) > 2 * eps:"
BRENT_GUARD = "if a < u < b and abs(step_before) > eps and abs(u - x) < abs(step_before) / 2:"
AT_CENTRE = {"b = right\n": "b = (a + b) / 2\n", "a = left\n": "a = (a + b) / 2\n"}
GRID_BODY = """
    cells = min(math.ceil((b - a) / eps), 400)
    return min((a + (b - a) * k / cells for k in range(cells + 1)), key=f), [(a, b)]
"""


def sections(share: float) -> str:
    """A search with two new probes per cut, each at that share of the bracket from an end."""
    return f"""
        brackets = [(a, b)]
        while b - a > 2 * eps:
            left, right = a + {share} * (b - a), b - {share} * (b - a)
            a, b = (a, right) if f(left) < f(right) else (left, b)
            brackets.append((a, b))
        return (a + b) / 2, brackets
    """


def bracket_slips(function: str, other: str, *allowed: str) -> list[Mistake]:
    """Of any method with brackets. `other` is its hint for another method, and `allowed` names the
    slips of a list that its contract permits."""
    return [slip for slip in list_slips(function) if slip.what not in allowed] + mistakes_of(
        function,
        ("returns a constant", "return 0.5, [(a, b)]", "calls_nothing", "nothing"),
        (
            "makes up its brackets",
            {APPEND: "brackets.append((a - (b - a) * 1e-3 * (a > brackets[0][0]), b))"},
            "stray_entries",
            "detail",
        ),
        (
            "lists its ends in reverse",
            {APPEND: "brackets.append((b, a))"},
            "stray_entries",
            "detail",
        ),
        ("is ternary search", sections(1 / 3), other, "other"),
        ("is a grid", GRID_BODY, other, "other", "steps_unlisted"),
    )


def spare_calls(function: str) -> list[Mistake]:
    """Values that are only printed. A few of them are within the budget: see the variants."""
    again = (
        "probes_recomputed" if function in ("golden_section", "fibonacci") else "evaluates_again"
    )
    calls = {
        "the centre": ("f((a + b) / 2)", "unused_calls"),
        "a point near an end": ("f(a + (b - a) / 7)", "unused_calls"),
        "the start": ("f(brackets[0][0])", again),
        "both ends": ("f(a), f(b)", again),
    }
    rows = [
        (
            f"prints f at {place} after each cut",
            {APPEND: f"{APPEND}; print({call})"},
            hint,
            "detail",
        )
        for place, (call, hint) in calls.items()
    ]
    return mistakes_of(function, *rows)


def bracket_skeletons(function: str, *hints: str) -> list[Mistake]:
    return skeletons_of(
        function,
        (
            "returns the best of three points",
            "return min((a, (a + b) / 2, b), key=f), [(a, b)]",
            "no_loop",
            *hints,
        ),
        (
            "shrinks the bracket about its centre",
            """
            brackets = [(a, b)]
            while b - a > 2 * eps:
                a, b = a + (b - a) / 4, b - (b - a) / 4
                brackets.append((a, b))
            return (a + b) / 2, brackets
            """,
            "calls_nothing",
        ),
        (
            "keeps the half with the lower end",
            """
            brackets = [(a, b)]
            while b - a > 2 * eps:
                a, b = (a, (a + b) / 2) if f(a) < f(b) else ((a + b) / 2, b)
                brackets.append((a, b))
            return (a + b) / 2, brackets
            """,
            *hints,
        ),
    )


def cut_slips(function: str) -> list[Mistake]:
    """The same, and those of a method that cuts by two probes and answers with the centre."""
    unchecked = {"if not 0 < delta < 2 * eps:": "if False:"} if function == "dichotomy" else {}
    early = "too_few_numbers" if function == "fibonacci" else "stops_far"
    shared = bracket_slips(function, "another_method") + spare_calls(function)
    return (
        shared
        + bracket_skeletons(function)
        + mistakes_of(
            function,
            ("returns f(x)", {ANSWER: "return f((a + b) / 2), brackets"}, "returns_value", "slip"),
            ("returns an end", {ANSWER: "return a, brackets"}, "off_centre", "slip"),
            (
                "returns the first centre",
                {ANSWER: "return sum(brackets[0]) / 2, brackets"},
                "stale_answer",
                "slip",
            ),
            (
                "fixes eps at 0.001",
                {BEGIN: "    eps = 0.001\n", **unchecked},
                early,
                "slip",
                "stops_early",
                "never_ends",
                "evaluates_again",
                "calls_nothing",
                "overshoots",
                "too_many_numbers",
            ),
            (
                "calls a function of its own",
                {BEGIN: "    f = lambda x: (x - 0.3) ** 2\n"},
                "calls_nothing",
                "nothing",
            ),
            (
                "needs the loop to run once",
                {APPEND: f"{APPEND}; x = (a + b) / 2", ANSWER: "return x, brackets"},
                "coarse_eps",
                "detail",
            ),
            ("makes one cut only", {APPEND: f"{APPEND}; break"}, "no_loop", "other", "stops_far"),
            (
                "makes one cut, then Brent's method",
                {APPEND: f"{APPEND}; return brent(f, a, b, eps / 2).x, brackets"},
                "another_method",
                "other",
                "steps_unlisted",
                "golden_for_fibonacci",
            ),
        )
    )


MISTAKES = [
    *mistakes_of(
        "grid_search",
        ("returns the centre", "return (a + b) / 2", "calls_nothing", "nothing"),
        ("returns f(x)", {GRID: f"f({GRID})"}, "returns_value", "slip"),
        ("rounds the cells down", {"math.ceil": "math.floor"}, "too_few_cells", "detail"),
        ("rounds the cells to the nearest", {"math.ceil": "round"}, "too_few_cells", "detail"),
        (
            "compares in float32",
            {"key=f": "key=lambda x: __import__('numpy').float32(f(x))"},
            "not_the_best",
            "detail",
        ),
        ("counts points as cells", {CELLS: f"{CELLS[:-1]} - 1)"}, "too_few_cells", "detail"),
        ("steps by 2 eps", {CELLS: "cells = math.ceil((b - a) / eps / 2)"}, "coarse_grid", "slip"),
        ("always takes 100 cells", {CELLS: "cells = 100"}, "coarse_grid", "slip", "fine_grid"),
        (
            "skips the last points",
            {"range(cells + 1)": "range(max(1, cells - 1))"},
            "end_uncovered",
            "detail",
        ),
        (
            "measures from 0",
            {"min(a + (b - a) * k": "min((b - a) * k"},
            "starts_at_zero",
            "slip",
            "end_uncovered",
        ),
        ("takes the maximum", {"return min((": "return max(("}, "not_the_best", "slip"),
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
            "slip",
        ),
        (
            "runs past b",
            {GRID: "min(b, min((a + eps * k for k in range(cells + 1)), key=f))"},
            "past_the_end",
            "detail",
        ),
        (
            "divides by zero cells",
            {CELLS: "cells = int((b - a) / eps); cells += (b - a) / cells > eps"},
            "coarse_eps",
            "detail",
        ),
        ("is golden section", "return golden_section(f, a, b, eps).x", None, "other"),
        ("is ten times too fine", {CELLS: f"{CELLS} * 10"}, "fine_grid", "detail"),
        (
            "evaluates each point twice",
            {"key=f": "key=lambda x: min(f(x), f(x))"},
            "evaluates_again",
            "detail",
        ),
        (
            "prints f beside each point",
            {"key=f": "key=lambda x: print(f(max(a, x - eps / 7))) or f(x)"},
            None,
            "detail",
        ),
        (
            "prints f at four points in the middle of the scan",
            """
            cells, best, lowest = math.ceil((b - a) / eps), a, math.inf
            for k in range(cells + 1):
                if (value := f(x := min(b, a + (b - a) * k / cells))) < lowest:
                    best, lowest = x, value
                if k == cells // 2:
                    print([f(a + share * (b - a)) for share in (0.0123, 0.301, 0.4567, 0.9)])
            return best
            """,
            None,
            "detail",
        ),
        (
            "refines a coarse grid",
            """
            while True:
                step = (b - a) / 10
                x = min((min(b, a + k * step) for k in range(11)), key=f)
                if step <= eps:
                    return x
                a, b = max(a, x - step), min(b, x + step)
            """,
            None,
            "other",
        ),
        (
            "takes W/eps points, rounded down",
            {CELLS: "cells = max(1, int((b - a) / eps) - 1)"},
            "too_few_cells",
            "detail",
        ),
        ("compares squares", {"key=f": "key=lambda x: f(x) ** 2"}, "not_the_best", "slip"),
        (
            "tries random points",
            """
            chance = __import__("random").Random(0)
            return min((chance.uniform(a, b) for _ in range(int((b - a) / eps) + 2)), key=f)
            """,
            None,
            "other",
        ),
    ),
    *mistakes_of(
        "find_bracket",
        ("returns a huge interval", "return x0 - 1e9, x0 + 1e9", "calls_nothing", "nothing"),
        ("returns a constant", "return -10, 25", "calls_nothing", "nothing"),
        (
            "ends at the best point",
            {ENDS: "return min(behind, here), max(behind, here)"},
            "best_point_as_end",
            "slip",
        ),
        (
            "starts at the best point",
            {ENDS: "return min(here, ahead), max(here, ahead)"},
            "best_point_as_end",
            "slip",
        ),
        ("leaves the ends unsorted", {ENDS: "return behind, ahead"}, "ends_unsorted", "detail"),
        ("never walks left", {"if f_here > f_behind:": "if False:"}, "never_left", "slip"),
        (
            "forgets x0 + delta when it turns",
            {"= here, behind, f_behind, -delta": "= behind, behind, f_behind, -delta"},
            "best_point_as_end",
            "detail",
        ),
        (
            "prints f halfway along each step",
            {"f_ahead = f(ahead)": "f_ahead = f(ahead); print(f((here + ahead) / 2))"},
            None,
            "detail",
        ),
        (
            "adds delta to the step",
            {"f_ahead, 2 * step": "f_ahead, step + math.copysign(delta, step)"},
            "step_not_doubled",
            "idea",
        ),
        ("does not double", {"f_ahead, 2 * step": "f_ahead, step"}, "step_not_doubled", "idea"),
        ("triples", {"f_ahead, 2 * step": "f_ahead, 3 * step"}, None, "slip"),
        ("grows by 1.5", {"f_ahead, 2 * step": "f_ahead, 1.5 * step"}, None, "slip"),
        (
            "ignores delta",
            {"behind, here, step = x0": "delta = 1.0; behind, here, step = x0"},
            "wrong_first_step",
            "detail",
        ),
        (
            "gives up after 10 steps",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here or abs(step) > 1000 * delta:"},
            "gives_up",
            "detail",
        ),
        (
            "gives up after 16 steps",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here or abs(step) > 2**15 * delta:"},
            "gives_up",
            "detail",
        ),
        (
            "takes a small fall for none",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here - 1e-12:"},
            "gives_up",
            "detail",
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
            "slip",
            "best_point_as_end",
        ),
        (
            "tries a huge interval",
            "f(x0 - 1e12), f(x0 + 1e12); return x0 - 1e12, x0 + 1e12",
            None,
            "other",
            "wrong_first_step",
        ),
        (
            "walks uphill",
            {"if f_here > f_behind:": "if f_here < f_behind:"},
            None,
            "slip",
            "never_left",
        ),
    ),
    *skeletons_of(
        "grid_search",
        ("returns the better end", "return min(a, b, key=f)"),
        ("returns the best of three points", "return min(a, (a + b) / 2, b, key=f)"),
    ),
    *skeletons_of(
        "find_bracket",
        ("returns the first two points", "return sorted((x0, x0 + delta), key=f)"),
        (
            "takes one step downhill",
            "return (x0, x0 + 2 * delta) if f(x0 + delta) < f(x0) else (x0 - 2 * delta, x0)",
            "no_loop",
            "never_left",
        ),
    ),
    *cut_slips("dichotomy"),
    *mistakes_of(
        "dichotomy",
        ("cuts at the centre", AT_CENTRE, "cuts_at_centre", "slip"),
        (
            "cuts at the better probe",
            {"b = right\n": "b = left\n", "a = left\n": "a = right\n"},
            "cuts_too_deep",
            "slip",
        ),
        (
            "compares the wrong way",
            {"f(left) <= f(right)": "f(left) >= f(right)"},
            "keeps_worse_side",
            "slip",
        ),
        (
            "probes at centre +- delta",
            {PROBES: "left, right = (a + b) / 2 - delta, (a + b) / 2 + delta"},
            "ignores_delta",
            "detail",
        ),
        ("ignores delta", {PROBES: f"delta = eps / 4; {PROBES}"}, "ignores_delta", "detail"),
        ("is golden section", "return golden_section(f, a, b, eps)", "another_method", "other"),
        (
            "waits for a width of delta",
            {LOOP: "while b - a > delta / 2:", "if left <= a or b <= right:": "if False:"},
            "never_ends",
            "slip",
        ),
        (
            "probes before testing a short interval",
            {START: f"{START}; f((a + b) / 2 + eps)"},
            None,
            "detail",
        ),
        (
            "bisects for a root of f",
            {"f(left) <= f(right)": "f(a) * f(left) <= 0"},
            "keeps_worse_side",
            "idea",
            "another_method",
        ),
        ("stops at 4 eps", {LOOP: "while b - a > 4 * eps:"}, "stops_early", "detail"),
        (
            "stops on the width and omits the last bracket",
            {LOOP: "while b - a > eps:", ANSWER: "return (a + b) / 2, brackets[:-1] or brackets"},
            "end_missing",
            "detail",
        ),
        (
            "takes close values for a tie",
            {
                "if f(left) <= f(right):": "if (p := f(left)) < (q := f(right)) or math.isclose(p, q):"
            },
            "keeps_worse_side",
            "detail",
        ),
        (
            "evaluates each probe twice",
            {"if f(left) <= f(right):": "if f(left) < f(right) or f(left) == f(right):"},
            "evaluates_again",
            "detail",
        ),
        (
            "stops when the values are close",
            {"if left <= a or b <= right:": "if abs(f(left) - f(right)) < 1e-15:"},
            "stops_far",
            "detail",
            "evaluates_again",
            "returns_on_tie",
            "stops_early",
        ),
        (
            "cuts at the centre, and stops on the width",
            {**AT_CENTRE, LOOP: "while b - a > eps:"},
            "cuts_at_centre",
            "slip",
        ),
        (
            "is golden section, and lists no cuts",
            "return golden_section(f, a, b, eps).x, [(a, b)]",
            "another_method",
            "other",
            "steps_unlisted",
        ),
    ),
    *cut_slips("golden_section"),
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
            "detail",
        ),
        (
            "evaluates three times per cut",
            {COMPARE: "if f(left) <= f(right):"},
            "probes_recomputed",
            "detail",
        ),
        (
            "takes close values for a tie",
            {COMPARE: "if f_left < f_right or math.isclose(f_left, f_right):"},
            "keeps_worse_side",
            "detail",
        ),
        (
            "exchanges the probes",
            {RATIO: "ratio = (3 - math.sqrt(5)) / 2"},
            "probes_exchanged",
            "slip",
        ),
        ("uses 1.618", {RATIO: "ratio = (math.sqrt(5) + 1) / 2"}, "share_above_one", "slip"),
        (
            "cuts at the better probe",
            {"b, right, f_right = right,": "b, right, f_right = left,"},
            "cuts_too_deep",
            "slip",
        ),
        (
            "does not call f at a new left probe",
            {"f_left = f(left)": "pass"},
            "probe_not_evaluated",
            "slip",
        ),
        ("uses 0.618", {RATIO: "ratio = 0.618"}, "rounded_ratio", "detail"),
        ("uses 0.618034", {RATIO: "ratio = 0.618034"}, "rounded_ratio", "detail"),
        (
            "mirrors with 0.618",
            {
                RATIO: "ratio = 0.618",
                "left = b - ratio * (b - a)\n": "left = a + b - right\n",
                "right = a + ratio * (b - a)\n": "right = a + b - left\n",
            },
            "rounded_ratio",
            "slip",
        ),
        (
            "probes at 0.255",
            {
                COMPARE: "if f(left := b - ratio * (b - a)) <= f(right := a + ratio * (b - a)):",
                RATIO: "ratio = 0.745",
            },
            "other_ratio",
            "idea",
        ),
        (
            "is dichotomy",
            "return dichotomy(f, a, b, eps, min(eps, b - a) / 2)",
            "another_method",
            "other",
        ),
        ("is Fibonacci search", "return fibonacci(f, a, b, eps)", "fibonacci_for_golden", "other"),
        (
            "measures the new probe from the kept one",
            {"right = a + ratio * (b - a)\n": "right = left + ratio * (b - left)\n"},
            "misplaced_probe",
            "slip",
        ),
        (
            "measures the first probes from 0",
            {"b - ratio * (b - a), a + ratio": "(1 - ratio) * (b - a), ratio"},
            "measured_from_zero",
            "slip",
        ),
        (
            "stops on the gap between the probes",
            {LOOP: "while right - left > eps:"},
            "stops_early",
            "detail",
        ),
        (
            "stops on a relative width",
            {LOOP: "while b - a > 2 * eps * max(1, abs(a)):"},
            "stops_far",
            "detail",
            "stops_early",
        ),
        (
            "stops after 20 cuts",
            {LOOP: "while b - a > 2 * eps and len(brackets) <= 20:"},
            "stops_early",
            "detail",
            "stops_far",
        ),
        (
            "returns on a tie",
            {LOOP: "while b - a > 2 * eps and f_left != f_right:"},
            "returns_on_tie",
            "detail",
        ),
        ("compares the wrong way", {COMPARE: "if f_left >= f_right:"}, "keeps_worse_side", "slip"),
        (
            "keeps a stale value",
            {"b, right, f_right = right, left, f_left": "b, right = right, left"},
            "keeps_worse_side",
            "slip",
        ),
        (
            "compares with a tolerance",
            {COMPARE: "if f_left <= f_right + 1e-12:"},
            "keeps_worse_side",
            "detail",
        ),
        ("runs to eps/100", {LOOP: "while b - a > eps / 100:"}, "overshoots", "detail"),
        (
            "is Brent's method",
            "return brent(f, a, b, eps / 2)",
            "another_method",
            "other",
            "stray_entries",
        ),
        ("probes at the quarters", sections(0.25), "other_ratio", "idea"),
        (
            "uses 0.382 without reuse",
            sections(0.382),
            "rounded_ratio",
            "detail",
            "probes_recomputed",
        ),
    ),
    *cut_slips("fibonacci"),
    *mistakes_of(
        "fibonacci",
        (
            "drops a half at the coinciding probes",
            {"while numbers[-1] > 2:": "while len(numbers) > 2:"},
            "coinciding_probes",
            "slip",
        ),
        (
            "does so with numbers to spare",
            {
                "while numbers[-1] > 2:": "while len(numbers) > 2:",
                TABLE: "while numbers[-1] <= 2 * (b - a) / eps:",
            },
            "coinciding_probes",
            "slip",
        ),
        (
            "re-evaluates both probes",
            {"whole = numbers.pop()": "whole = numbers.pop(); f_left = f_right = None"},
            "probes_recomputed",
            "detail",
        ),
        (
            "takes too few numbers",
            {TABLE: "while numbers[-1] <= (b - a) / eps / 2:"},
            "too_few_numbers",
            "slip",
            "stops_early",
        ),
        (
            "stops a cut early",
            {"while numbers[-1] > 2:": "while numbers[-1] > 3:"},
            "stops_early",
            "detail",
        ),
        (
            "takes far too many numbers",
            {TABLE: "while numbers[-1] <= 20 * (b - a) / eps:"},
            "overshoots",
            "detail",
            "too_many_numbers",
        ),
        (
            "has a table of 25 numbers",
            {"numbers.append(": "[0] * 25 and ([0] * 25)[len(numbers)]; numbers.append("},
            None,
            "detail",
        ),
        (
            "crashes when W/eps is a Fibonacci number",
            {START: f"{START}; numbers[len(numbers) * (numbers[-2] == (b - a) / eps > 3)]"},
            None,
            "detail",
        ),
        (
            "returns on a tie",
            {COMPARE: f"if f_left == f_right:\n            break\n        {COMPARE}"},
            "returns_on_tie",
            "detail",
        ),
        (
            "is golden section",
            "return golden_section(f, a, b, eps)",
            "golden_for_fibonacci",
            "other",
        ),
        ("compares the wrong way", {COMPARE: "if f_left >= f_right:"}, "keeps_worse_side", "slip"),
        ("starts the numbers with 1, 3", {"[1, 1, 2]": "[2, 1, 3]"}, "near_ratios", "slip"),
        (
            "takes the wrong index for a probe",
            {"numbers[-2] / whole": "numbers[max(-3, -len(numbers))] / whole"},
            "misplaced_probe",
            "slip",
        ),
        (
            "indexes past the interval",
            {"numbers[-1] / whole": "whole / numbers[-1]"},
            "share_above_one",
            "slip",
        ),
        (
            "is golden section, and lists no cuts",
            "return golden_section(f, a, b, eps).x, [(a, b)]",
            "golden_for_fibonacci",
            "other",
            "steps_unlisted",
        ),
        (
            "is golden section with 0.382",
            sections(0.382),
            "golden_for_fibonacci",
            "other",
            "probes_recomputed",
        ),
        (
            "goes on by golden section",
            {
                "(b - a) * numbers[-2] / whole": "(b - a) * (numbers[-2] / whole if len(brackets) == 1 else (3 - 5**0.5) / 2)",
                "(b - a) * numbers[-1] / whole": "(b - a) * (numbers[-1] / whole if len(brackets) == 1 else (5**0.5 - 1) / 2)",
            },
            "golden_for_fibonacci",
            "other",
        ),
        (
            "takes too few numbers, and runs past the last",
            {
                TABLE: "while numbers[-1] <= (b - a) / eps / 3:",
                "while numbers[-1] > 2:": "while len(numbers) > 2:",
            },
            "too_few_numbers",
            "slip",
            "coinciding_probes",
            "stops_early",
        ),
        (
            "always takes 30 numbers",
            {TABLE: "while len(numbers) < 30:"},
            "too_many_numbers",
            "slip",
            "stops_early",
            "overshoots",
        ),
    ),
    *bracket_slips("parabolic", "no_parabolas", "lists the last entry twice"),
    *spare_calls("parabolic"),
    *bracket_skeletons("parabolic", "no_parabolas", "wrong_vertex", "evaluates_again"),
    *mistakes_of(
        "parabolic",
        (
            "keeps the three lowest points",
            """
            points, brackets, previous = {x: f(x) for x in (a, m, b)}, [(a, b)], math.inf
            while True:
                best = sorted(points, key=points.get)[:3]
                u = _vertex(*best, *map(points.get, best))
                if u in points or abs(u - previous) <= eps:
                    return u, brackets
                points[u], previous = f(u), u
                best = sorted(points, key=points.get)[:3]
                brackets.append((min(best), max(best)))
            """,
            "no_bracket",
            "slip",
        ),
        (
            "misplaces a parenthesis in the vertex",
            {"/ (2 * (p - q))": "/ (2 * p - q)"},
            "wrong_vertex",
            "slip",
        ),
        ("drops the 2 from the vertex", {"/ (2 * (p - q))": "/ (p - q)"}, "vertex_scaled", "slip"),
        (
            "has a wrong sign in the vertex",
            {"return m - ((": "return m + (("},
            "vertex_scaled",
            "slip",
        ),
        (
            "re-evaluates the triple",
            {VERTEX: "vertex = _vertex(a, m, b, f(a), f(m), f(b))"},
            "evaluates_again",
            "detail",
        ),
        (
            "resets the middle to the centre",
            {APPEND: f"{APPEND}; m = (a + b) / 2; fm = f(m)"},
            "middle_at_centre",
            "idea",
        ),
        (
            "keeps a stale end value",
            {"a, fa = worse, f_worse": "a = worse"},
            "wrong_triple",
            "slip",
        ),
        (
            "keeps a stale right end value",
            {"b, fb = worse, f_worse": "b, fb = worse, f_worse if worse != vertex else fb"},
            "wrong_triple",
            "slip",
        ),
        (
            "stops at eps / 10",
            {SETTLED: "if abs(vertex - previous) <= eps / 10:"},
            "vertices_settled",
            "detail",
        ),
        (
            "omits its first cut",
            {"Search(vertex, brackets)": "vertex, brackets[:1] + brackets[2:]"},
            "steps_unlisted",
            "detail",
        ),
        (
            "always makes the vertex the middle",
            {"if f_worse < fm:": "if True:"},
            "best_point_outermost",
            "slip",
            "vertices_still_move",
        ),
        (
            "stops on a relative change",
            {"if vertex == m or": "if abs((vertex - m) / m) < 1e-15 or"},
            None,
            "detail",
        ),
        (
            "stops at the first vertex",
            {SETTLED: "if previous < math.inf:"},
            "vertices_still_move",
            "slip",
        ),
        (
            "stops at 30 eps",
            {SETTLED: "if abs(vertex - previous) <= 30 * eps:"},
            "vertices_still_move",
            "detail",
        ),
        (
            "forgets abs in the stop",
            {SETTLED: "if previous - vertex <= eps:"},
            "vertices_still_move",
            "slip",
        ),
        (
            "stops on the bracket's width",
            {SETTLED: "if b - a <= eps:"},
            "vertices_settled",
            "detail",
        ),
        (
            "returns the bracket's centre",
            {"return Search(vertex, brackets)": ANSWER},
            "returns_centre",
            "slip",
        ),
        ("is golden section", "return golden_section(f, a, b, eps)", "no_parabolas", "other"),
        ("is Brent's method", "return brent(f, a, b, eps / 2)", "no_parabolas", "other"),
        (
            "has no stop for a repeated vertex",
            {"if vertex == m or not a < vertex < b:": "if False:"},
            None,
            "detail",
        ),
        (
            "ignores m",
            {
                "fa, fm, fb = f(a), f(m), f(b)": "m = (a + b) / 2; fa, fm, fb = f(a), f(m), f(b)",
                "if not (fm < fa and fm < fb):": "if False:",
            },
            "wrong_vertex",
            "slip",
        ),
        (
            "tries one vertex, then golden section",
            "f(_vertex(a, m, b, f(a), f(m), f(b))); return golden_section(f, a, b, eps)",
            "no_parabolas",
            "other",
        ),
        (
            "tries one vertex, then Brent's method",
            "f(_vertex(a, m, b, f(a), f(m), f(b))); return brent(f, a, b, eps / 2)",
            "no_parabolas",
            "other",
            "vertices_settled",
        ),
    ),
    *bracket_slips("brent", "no_parabolic_step", "leaves the last entry out"),
    *spare_calls("brent"),
    *bracket_skeletons("brent", "no_parabolic_step"),
    *mistakes_of(
        "brent",
        (
            "takes abs of the denominator",
            {"(2 * (p - q))": "(2 * abs(p - q))"},
            "step_scaled",
            "slip",
        ),
        (
            "takes abs of the parabolic step",
            {"else u - x": "else abs(u - x)"},
            "step_scaled",
            "slip",
            "unguarded_vertex",
        ),
        ("drops the 2 from the vertex", {"/ (2 * (p - q))": "/ (p - q)"}, "step_scaled", "slip"),
        ("is golden section", "return golden_section(f, a, b, eps)", "no_parabolic_step", "other"),
        (
            "never takes the parabolic step",
            {BRENT_GUARD: "if False:"},
            "no_parabolic_step",
            "other",
        ),
        (
            "uses the offset as a position",
            {"fw, fx, fv)\n": "fw, fx, fv) - x\n"},
            "misses_vertex",
            "idea",
            "no_parabolic_step",
        ),
        (
            "has a wrong sign in the vertex",
            {"return m - ((": "return m + (("},
            "step_scaled",
            "slip",
        ),
        (
            "stops on the step",
            {BRENT_LOOP: "while len(brackets) < 2 or abs(step) > eps:"},
            "stops_far",
            "slip",
            "stops_early",
        ),
        (
            "stops on a tie",
            {
                "        if fu <= fx:": "        if fu == fx:\n            break\n        if fu <= fx:"
            },
            "returns_on_tie",
            "detail",
        ),
        (
            "stops at the nearer end",
            {BRENT_LOOP: "while min(x - a, b - x) > 2 * eps:"},
            "stops_far",
            "slip",
            "stops_early",
        ),
        (
            "stops at 5 eps",
            {BRENT_LOOP: "while max(x - a, b - x) > 5 * eps:"},
            "stops_early",
            "detail",
        ),
        (
            "moves x without its value",
            {"x, fx = w, fw, x, fx, u, fu": "x = w, fw, x, fx, u"},
            "best_point_dropped",
            "slip",
            "never_ends",
        ),
        (
            "cuts the wrong side",
            {"(u, b) if u < x else (a, u)": "(a, u) if u < x else (u, b)"},
            "never_ends",
            "slip",
            "best_point_dropped",
        ),
        (
            "accepts a vertex outside",
            {
                "if a < u < b and abs": "if abs",
                "min(u - a, b - u)": "min(abs(u - a), abs(b - u))",
            },
            "unguarded_vertex",
            "slip",
        ),
        (
            "has no least step",
            {
                "max(abs(step), eps)": "max(abs(step), eps / 1e9)",
                "(eps, room) if near_an_end": "(eps, room) if False",
            },
            "slow_finish",
            "detail",
        ),
        ("never falls back on slow progress", {BRENT_GUARD: "if a < u < b:"}, "creeps", "slip"),
        ("divides by zero on a line", {" if p != q else math.nan": ""}, "divides_by_zero", "other"),
        (
            "re-evaluates its three points",
            {"fw, fx, fv)\n": "f(w), f(x), f(v))\n"},
            "evaluates_again",
            "detail",
        ),
        ("returns f(x)", {"Search(x, brackets)": "Search(fx, brackets)"}, "returns_value", "slip"),
        ("is Fibonacci search", "return fibonacci(f, a, b, eps)", "no_parabolic_step", "other"),
        (
            "is dichotomy",
            "return dichotomy(f, a, b, eps, min(eps, b - a) / 2)",
            "no_parabolic_step",
            "other",
        ),
        (
            "is successive parabolas",
            "return parabolic(f, a, (a + b) / 2, b, eps)",
            None,
            "other",
        ),
        (
            "takes four steps, then golden section",
            {
                APPEND: f"{APPEND}\n        if len(brackets) == 4:\n            return golden_section(f, a, b, eps).x, brackets"
            },
            None,
            "other",
            "steps_unlisted",
        ),
        (
            "never tries a vertex, and stops on its step",
            {
                "near_an_end = min(": "if abs(u - x) < (b - a) / 50:\n                break\n            near_an_end = min(",
                "step_before, step = step, math.copysign(eps, room) if near_an_end else u - x": "step_before, step = room, golden * room",
            },
            "no_parabolic_step",
            "idea",
        ),
        (
            "keeps eps above 1e-4",
            {BEGIN: "    eps = max(eps, 1e-4)\n"},
            "stops_far",
            "detail",
            "stops_early",
        ),
    ),
]
