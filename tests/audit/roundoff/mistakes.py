"""Wrong solutions of the roundoff lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of, skeletons_of

SHARE = "share = 0.5 if strict else 1.0"
FIRST = "math.floor(math.log10(abs(value)))"
LAST = "math.ceil(math.log10(error / share))"
COUNT = "max(0, first - last + 1)"
SUM = "np.abs(grad(x)) @ dx"
BOUNDS = "Bounds(absolute, absolute / size)"
Q = "q = -(b + math.copysign(math.sqrt(discriminant), b)) / 2"
SIGNED_ROOT = "math.copysign(math.sqrt(discriminant), b)"
NEAR = "(c / q if q else 0.0)"
ROOTS = "Roots(min(far, near), max(far, near))"
SORTED = "np.sort(np.asarray(terms, np.float32))"


def difference_slips(function, formula):
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("only prints", f"print({formula})", "nothing_returned", "slip"),
        ("returns a constant", "return 1.0", "calls_nothing", "nothing"),
        (
            "calls a function of its own",
            f"f = math.sin; return {formula}",
            "calls_nothing",
            "nothing",
        ),
        (
            "takes the backward difference",
            "return (f(x) - f(x - h)) / h",
            "other_difference",
            "idea",
        ),
        ("has the wrong sign", f"return -{formula}", "negated", "slip"),
        ("drops the sign", f"return abs({formula})", "negated", "slip"),
        ("uses a step of its own", f"h = 1e-6; return {formula}", "other_step", "slip"),
        ("halves the step", f"h /= 2; return {formula}", "other_step", "slip"),
        ("scales the step by x", f"h *= max(1, abs(x)); return {formula}", "other_step", "slip"),
        ("raises a tiny step", f"h = max(h, 1e-8); return {formula}", "other_step", "detail"),
        (
            "rounds the result",
            f"return round({formula}, 8)",
            "rounded_result",
            "detail",
            "small_error_lost",
            "nearly_right",
        ),
        (
            "prints f at a point of its own",
            f"print(f(x + h / 3)); return {formula}",
            None,
            "detail",
        ),
        ("prints f at 0", f"print(f(0.0)); return {formula}", None, "detail"),
        ("adds the values", f"return {formula.replace(') - f', ') + f')}", "values_added", "slip"),
        ("computes it twice", f"print({formula}); return {formula}", "value_recomputed", "detail"),
    ) + skeletons_of(
        function,
        ("returns the value at x + h", "return f(x + h)", "one_point"),
        ("divides one value by h", "return f(x) / h", "one_point"),
    )


DIFFERENCES = [
    *difference_slips("forward_difference", "(f(x + h) - f(x)) / h"),
    *mistakes_of(
        "forward_difference",
        (
            "takes the central difference",
            "return (f(x + h) - f(x - h)) / (2 * h)",
            "other_difference",
            "other",
        ),
        ("divides by 2h", "return (f(x + h) - f(x)) / (2 * h)", "wrong_run", "slip"),
        ("does not divide", "return f(x + h) - f(x)", "step_unused", "idea"),
        ("lacks parentheses", "return f(x + h) - f(x) / h", "wrong_run", "slip"),
        (
            "uses three points",
            "return (4 * f(x + h) - 3 * f(x) - f(x + 2 * h)) / (2 * h)",
            "extra_points",
            "other",
        ),
    ),
    *difference_slips("central_difference", "(f(x + h) - f(x - h)) / (2 * h)"),
    *mistakes_of(
        "central_difference",
        (
            "takes the forward difference",
            "return (f(x + h) - f(x)) / h",
            "other_difference",
            "other",
        ),
        ("divides by h", "return (f(x + h) - f(x - h)) / h", "wrong_run", "slip"),
        ("multiplies by h", "return (f(x + h) - f(x - h)) / 2 * h", "wrong_run", "slip"),
        (
            "averages two one-sided differences",
            "y = f(x); return ((f(x + h) - y) / h + (y - f(x - h)) / h) / 2",
            None,
            "detail",
        ),
        (
            "uses four points",
            "return (8 * (f(x + h) - f(x - h)) - f(x + 2 * h) + f(x - 2 * h)) / (12 * h)",
            "extra_points",
            "other",
        ),
    ),
]

SKELETONS = [
    *skeletons_of(
        "absolute_error",
        ("returns the size of approx", "return abs(approx)", "not_subtracted"),
        ("returns the larger size", "return max(abs(exact), abs(approx))", "not_subtracted"),
    ),
    *skeletons_of(
        "relative_error",
        ("returns the size of the exact value", "return abs(exact)", "not_subtracted"),
        ("returns the size of approx", "return abs(approx)", "not_subtracted"),
    ),
    *skeletons_of(
        "correct_digits",
        ("counts the digits before the point", "return len(str(int(abs(value))))", "error_unused"),
        ("counts the characters", "return sum(c.isdigit() for c in str(value))", "written_digits"),
    ),
    *skeletons_of(
        "propagate",
        ("adds the errors of x", "return sum(dx), sum(dx) / abs(f(x))", "no_derivatives"),
        ("scales f by an error", "return abs(f(x)) * max(dx), max(dx)", "no_derivatives"),
    ),
    *skeletons_of(
        "quadratic_roots",
        ("returns the vertex twice", "return -b / (2 * a), -b / (2 * a)", "no_square_root"),
        ("returns the sum and the product", "return sorted((-b / a, c / a))", "no_square_root"),
    ),
    *skeletons_of(
        "sum_float32",
        ("returns the largest term", "return float(np.sort(terms)[-1])", "one_term"),
        ("multiplies the first term by the count", "return float(terms[0] * len(terms))"),
    ),
]

MISTAKES = [
    *SKELETONS,
    *mistakes_of(
        "absolute_error",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 0", "return 0.0", None, "nothing"),
        ("keeps the sign", "return exact - approx", "negated", "slip"),
        (
            "subtracts the sizes",
            "return abs(abs(exact) - abs(approx))",
            "sizes_subtracted",
            "detail",
        ),
        (
            "returns the relative error",
            "return abs((exact - approx) / approx)",
            "relative_for_absolute",
            "idea",
        ),
        (
            "rounds the result",
            "return round(abs(exact - approx), 10)",
            "rounded_result",
            "detail",
            "small_error_lost",
            "nearly_right",
        ),
        (
            "keeps ten digits",
            "return float(f'{abs(exact - approx):.10g}')",
            "rounded_result",
            "detail",
        ),
        (
            "calls close numbers equal",
            "return 0.0 if math.isclose(exact, approx) else abs(exact - approx)",
            "small_error_lost",
            "detail",
        ),
    ),
    *mistakes_of(
        "relative_error",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns a constant", "return 0.01", None, "nothing"),
        (
            "divides by the exact value",
            "return abs(exact - approx) / abs(exact)",
            "over_exact",
            "detail",
        ),
        (
            "divides by the larger",
            "return abs(exact - approx) / max(abs(exact), abs(approx))",
            "over_exact",
            "slip",
        ),
        ("divides by a signed approx", "return abs(exact - approx) / approx", "negated", "slip"),
        ("keeps the sign", "return (exact - approx) / abs(approx)", "negated", "slip"),
        ("returns percent", "return 100 * abs(exact / approx - 1)", "in_percent", "detail"),
        ("does not divide", "return abs(exact - approx)", "not_divided", "idea"),
        (
            "subtracts the sizes",
            "return abs(abs(exact / approx) - 1)",
            "sizes_subtracted",
            "detail",
        ),
        (
            "pads the divisor",
            "return abs(exact - approx) / (abs(approx) + 1e-18)",
            "divisor_guarded",
            "detail",
        ),
        (
            "pads the divisor by much",
            "return abs(approx - exact) / (1e-10 + abs(approx))",
            "divisor_guarded",
            "detail",
        ),
        (
            "floors the divisor",
            "return abs(exact - approx) / max(abs(approx), 1e-12)",
            "divisor_guarded",
            "detail",
        ),
        (
            "rounds the result",
            "return round(abs(exact / approx - 1), 6)",
            "rounded_result",
            "detail",
            "small_error_lost",
            "nearly_right",
        ),
    ),
    *mistakes_of(
        "correct_digits",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 3", "return 3", None, "nothing"),
        ("counts one too few", {COUNT: "max(0, first - last)"}, "fencepost", "slip"),
        ("counts one too many", {LAST: LAST.replace("ceil", "floor")}, "fencepost", "slip"),
        ("takes ln of the value", {FIRST: FIRST.replace("log10", "log")}, "natural_log", "slip"),
        (
            "takes ln of both",
            {FIRST: FIRST.replace("log10", "log"), LAST: LAST.replace("log10", "log")},
            "natural_log",
            "slip",
        ),
        ("counts decimal places", {COUNT: "max(0, -last)"}, "decimal_places", "idea"),
        (
            "counts the digits written",
            "return len(str(abs(value)).replace('.', '').strip('0'))",
            "written_digits",
            "other",
        ),
        ("goes below 0", {COUNT: "first - last + 1"}, "none_correct", "detail"),
        ("never returns 0", {COUNT: "max(1, first - last + 1)"}, "none_correct", "detail"),
        ("always allows a whole unit", {SHARE: "share = 1.0"}, "whole_unit_used", "slip"),
        (
            "defaults to a whole unit",
            {"strict: bool = True": "strict: bool = False"},
            "whole_unit_used",
            "slip",
        ),
        (
            "exchanges the two rules",
            {"if strict else": "if not strict else"},
            "whole_unit_used",
            "slip",
            "strict_ignored",
        ),
        (
            "gives up at half the value",
            {COUNT: f"{COUNT} * (error < abs(value) / 2)"},
            None,
            "detail",
        ),
        ("ignores strict", {SHARE: "share = 0.5"}, "strict_ignored", "slip"),
        (
            "truncates the logarithm",
            {FIRST: "int(math.log10(abs(value)))"},
            "leading_zeros",
            "slip",
        ),
        (
            "counts the integer part as text",
            {FIRST: "len(str(int(abs(value)))) - 1"},
            "leading_zeros",
            "slip",
        ),
        (
            "misplaces a power of ten",
            {FIRST: "math.ceil(math.log10(abs(value))) - 1"},
            "power_of_ten",
            "detail",
        ),
        (
            "rounds the value when formatting",
            {FIRST: "int(f'{value:e}'.split('e')[1])"},
            "power_of_ten",
            "detail",
        ),
        (
            "takes the logarithm of a negative value",
            {"log10(abs(value))": "log10(value)"},
            "sign_of_value",
            "slip",
        ),
        (
            "stops at the written digits",
            {COUNT: f"min({COUNT}, len(str(abs(value)).replace('.', '').lstrip('0')))"},
            "capped_count",
            "slip",
        ),
        (
            "goes by the relative error",
            "return max(0, math.floor(-math.log10(error / abs(value))))",
            "whole_unit_used",
            "idea",
            "fencepost",
            "strict_ignored",
        ),
    ),
    *mistakes_of(
        "propagate",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns constants", "return 0.1, 0.01", "calls_nothing", "nothing"),
        ("returns one bound", {BOUNDS: "absolute"}, "one_bound", "slip"),
        (
            "exchanges the bounds",
            {BOUNDS: "absolute / size, absolute"},
            "bounds_exchanged",
            "detail",
        ),
        ("lets errors cancel", {SUM: "grad(x) @ dx"}, "errors_cancel", "slip"),
        ("takes abs after the sum", {SUM: "abs(grad(x) @ dx)"}, "errors_cancel", "slip"),
        ("adds in quadrature", {SUM: "np.linalg.norm(grad(x) * dx)"}, "in_quadrature", "idea"),
        ("takes the largest term", {SUM: "np.abs(grad(x) * dx).max()"}, "terms_left_out", "idea"),
        (
            "assumes two variables",
            {SUM: "np.abs(grad(x) * dx)[:2].sum()"},
            "terms_left_out",
            "slip",
        ),
        (
            "multiplies two norms",
            {SUM: "np.linalg.norm(grad(x)) * np.linalg.norm(dx)"},
            None,
            "idea",
        ),
        (
            "steps f instead of using grad",
            {SUM: "sum(abs(f(x + step) - f(x)) for step in np.diag(dx))"},
            "gradient_unused",
            "idea",
        ),
        (
            "stops at five variables",
            {SUM: "np.abs(grad(x) * dx)[:5].sum()"},
            "terms_left_out",
            "detail",
        ),
        ("leaves dx out", {SUM: "np.abs(grad(x)).sum()"}, "errors_unused", "idea"),
        ("takes abs of x too", {SUM: "np.abs(grad(abs(x))) @ dx"}, None, "slip"),
        ("divides by a signed value", {"abs(float(f(x)))": "f(x)"}, "negated", "slip"),
        ("returns percent", {BOUNDS: "absolute, 100 * absolute / size"}, "in_percent", "detail"),
        (
            "adds the relative errors of x",
            {BOUNDS: "absolute, np.abs(dx / x).sum()"},
            "wrong_divisor",
            "slip",
            "scaled",
        ),
        (
            "pads the divisor",
            {BOUNDS: "absolute, absolute / (size + 1e-15)"},
            "bound_guarded",
            "detail",
        ),
    ),
    *mistakes_of(
        "quadratic_roots",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns constants", "return 1.0, 2.0", None, "nothing"),
        (
            "uses the school formula",
            "d = math.sqrt(b * b - 4 * a * c); return sorted([(-b - d) / (2 * a), (-b + d) / (2 * a)])",
            "school_formula",
            "idea",
        ),
        (
            "rationalises both roots",
            "d = math.sqrt(b * b - 4 * a * c); return sorted([2 * c / (-b - d), 2 * c / (-b + d)])",
            "school_formula",
            "idea",
            "zero_root",
        ),
        (
            "assumes a positive b",
            {SIGNED_ROOT: "math.sqrt(discriminant)"},
            "digits_cancelled",
            "slip",
        ),
        (
            "assumes a negative b",
            {SIGNED_ROOT: "-math.sqrt(discriminant)"},
            "digits_cancelled",
            "slip",
        ),
        ("picks the cancelling sign", {"(b + math": "(b - math"}, "digits_cancelled", "idea"),
        ("takes the small root from the sum", {NEAR: "-b / a - q / a"}, "school_formula", "idea"),
        (
            "estimates the small root",
            {NEAR: f"(-c / b if b * b > 1e8 * abs(a * c) else {NEAR})"},
            "small_root_estimated",
            "slip",
        ),
        (
            "is careful only in extreme cases",
            {NEAR: f"({NEAR} if b * b > 1e8 * abs(a * c) else -b / a - q / a)"},
            "school_formula",
            "slip",
        ),
        (
            "uses np.sign",
            {SIGNED_ROOT: "np.sign(b) * math.sqrt(discriminant)"},
            "sign_of_zero",
            "detail",
        ),
        (
            "divides by abs(b)",
            {SIGNED_ROOT: "b / abs(b) * math.sqrt(discriminant)"},
            "sign_of_zero",
            "detail",
        ),
        (
            "divides by the zero root",
            {ROOTS: "sorted([near, c / (a * near)])"},
            "zero_root",
            "detail",
        ),
        ("calls a small b zero", {Q: f"b *= b * b > 1e-16 * abs(a * c)\n    {Q}"}, None, "detail"),
        ("does not sort", {ROOTS: "far, near"}, "descending", "detail"),
        ("sorts by size", {ROOTS: "near, far"}, "descending", "detail"),
        (
            "assumes a positive a",
            {ROOTS: "(far, near) if b >= 0 else (near, far)"},
            "descending",
            "detail",
        ),
        (
            "lists the larger first",
            {ROOTS: "max(far, near), min(far, near)"},
            "descending",
            "detail",
        ),
        ("calls the library", "return np.sort(np.roots([a, b, c]))", None, "other"),
        (
            "asks a Polynomial",
            "return np.polynomial.Polynomial([c, b, a]).roots()",
            None,
            "other",
            "digits_cancelled",
        ),
        ("makes the roots up", "return a - b, a + c", None, "other"),
        ("adds 4ac", {"b * b - 4": "b * b + 4"}, "wrong_discriminant", "slip"),
        (
            "drops the square root",
            {"math.sqrt(discriminant)": "discriminant"},
            "wrong_discriminant",
            "slip",
        ),
        ("inverts the second root", {NEAR: "q / c"}, "one_root_wrong", "slip", "zero_root"),
        ("loses the minus", {"q = -(b": "q = (b"}, "root_negated", "slip"),
        ("multiplies by a", {"q / a,": "q * a,"}, "wrong_denominator", "slip"),
        ("takes c for the product", {NEAR: "c / (q / a)"}, "wrong_denominator", "slip"),
        (
            "calls a small discriminant zero",
            {Q: f"if discriminant < 1e-12: return -b / (2 * a), -b / (2 * a)\n    {Q}"},
            "tolerance_for_zero",
            "detail",
        ),
        (
            "rounds the roots",
            {ROOTS: "sorted([round(far, 12), round(near, 12)])"},
            "roots_rounded",
            "detail",
        ),
    ),
    *mistakes_of(
        "sum_float32",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns the limit of the series", "return math.pi**2 / 6", None, "nothing"),
        ("adds in the order of arrival", {SORTED: "terms"}, "not_sorted", "idea"),
        (
            "discards the sorted copy",
            "np.sort(terms); return np.cumsum(terms)[-1]",
            "not_sorted",
            "idea",
        ),
        (
            "sorts only long arrays",
            {SORTED: f"{SORTED} if len(terms) > 100 else terms"},
            None,
            "detail",
        ),
        ("only reverses", {SORTED: "terms[::-1]"}, "not_sorted", "idea"),
        ("adds the large ones first", {SORTED: f"{SORTED}[::-1]"}, "large_first", "slip"),
        (
            "guesses the order from the ends",
            {SORTED: "terms[:: 1 if terms[0] < terms[-1] else -1]"},
            "not_sorted",
            "idea",
        ),
        ("drops repeats", {SORTED: "np.unique(terms)"}, "repeats_dropped", "slip"),
        ("skips the smallest", {SORTED: f"{SORTED}[1:]"}, "term_miscounted", "slip"),
        ("skips the largest", {SORTED: f"{SORTED}[:-1]"}, "term_miscounted", "slip"),
        (
            "drops negligible terms",
            "return math.fsum(terms[terms > 1e-7 * terms.max()])",
            None,
            "idea",
        ),
        (
            "returns float16",
            {"float(total)": "np.float16(total)"},
            None,
            "slip",
        ),
        (
            "compensates with the wrong sign",
            """
            total = lost = np.float32(0)
            for term in terms:
                new = total + (term + lost)
                total, lost = new, (new - total) - (term + lost)
            return total
            """,
            "not_sorted",
            "slip",
        ),
    ),
    *DIFFERENCES,
]
