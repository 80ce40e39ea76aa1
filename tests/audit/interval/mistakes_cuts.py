"""Wrong dichotomies, golden sections and Fibonacci searches."""

from optlabs.audit.subjects import mistakes_of

from .slips import ANSWER, START, search_slips

LOOP = "while b - a > 2 * eps:"
RATIO = "ratio = (math.sqrt(5) - 1) / 2"
COMPARE = "if f_left <= f_right:"
PROBES = "left, right = (a + b - delta) / 2, (a + b + delta) / 2"
TABLE = "while numbers[-1] <= (b - a) / eps:"

MISTAKES = [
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
            "stops on the width and omits the last bracket",
            {LOOP: "while b - a > eps:", ANSWER: "return (a + b) / 2, brackets[:-1] or brackets"},
            "last_cut_unlisted",
            "most",
        ),
        (
            "takes close values for a tie",
            {
                "if f(left) <= f(right):": "if (p := f(left)) < (q := f(right)) or math.isclose(p, q):"
            },
            "keeps_worse_side",
            "few",
        ),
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
        (
            "takes close values for a tie",
            {COMPARE: "if f_left < f_right or math.isclose(f_left, f_right):"},
            "keeps_worse_side",
            "few",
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
                COMPARE: "if f(left := b - ratio * (b - a)) <= f(right := a + ratio * (b - a)):",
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
        ),
        (
            "measures the new probe from the kept one",
            {"right = a + ratio * (b - a)\n": "right = left + ratio * (b - left)\n"},
            "misplaced_probe",
            "some",
        ),
        (
            "measures the first probes from 0",
            {"b - ratio * (b - a), a + ratio": "(1 - ratio) * (b - a), ratio"},
            "measured_from_zero",
            "few",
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
            "share_above_one",
            "few",
        ),
    ),
]
