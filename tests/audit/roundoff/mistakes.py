"""Wrong solutions of the roundoff lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

from .mistakes_differences import DIFFERENCES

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


MISTAKES = [
    *mistakes_of(
        "absolute_error",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 0", "return 0.0", None, "nothing"),
        ("keeps the sign", "return exact - approx", "negative_error", "nothing"),
        ("subtracts the sizes", "return abs(abs(exact) - abs(approx))", "sizes_subtracted", "few"),
        (
            "returns the relative error",
            "return abs((exact - approx) / approx)",
            "relative_for_absolute",
            "nothing",
        ),
        ("rounds the result", "return round(abs(exact - approx), 10)", "error_rounded", "few"),
        ("keeps ten digits", "return float(f'{abs(exact - approx):.10g}')", "error_rounded", "few"),
        (
            "calls close numbers equal",
            "return 0.0 if math.isclose(exact, approx) else abs(exact - approx)",
            "error_vanishes",
            "few",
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
            "nothing",
        ),
        (
            "divides by the larger",
            "return abs(exact - approx) / max(abs(exact), abs(approx))",
            "over_exact",
            "nothing",
        ),
        (
            "divides by a signed approx",
            "return abs(exact - approx) / approx",
            "negative_error",
            "few",
        ),
        ("keeps the sign", "return (exact - approx) / abs(approx)", "negative_error", "nothing"),
        ("returns percent", "return 100 * abs(exact / approx - 1)", "in_percent", "nothing"),
        ("does not divide", "return abs(exact - approx)", "not_divided", "nothing"),
        ("subtracts the sizes", "return abs(abs(exact / approx) - 1)", "sizes_subtracted", "few"),
        (
            "pads the divisor",
            "return abs(exact - approx) / (abs(approx) + 1e-18)",
            "padded_divisor",
            "few",
        ),
        (
            "floors the divisor",
            "return abs(exact - approx) / max(abs(approx), 1e-12)",
            "padded_divisor",
            "few",
        ),
        (
            "rounds the result",
            "return round(abs(exact / approx - 1), 6)",
            "error_rounded",
            "nothing",
        ),
    ),
    *mistakes_of(
        "correct_digits",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 3", "return 3", None, "nothing"),
        ("counts one too few", {COUNT: "max(0, first - last)"}, "fencepost", "nothing"),
        ("counts one too many", {LAST: LAST.replace("ceil", "floor")}, "fencepost", "nothing"),
        ("counts decimal places", {COUNT: "max(0, -last)"}, "decimal_places", "nothing"),
        ("goes below 0", {COUNT: "first - last + 1"}, "negative_count", "few"),
        ("never returns 0", {COUNT: "max(1, first - last + 1)"}, "never_zero", "few"),
        ("always allows a whole unit", {SHARE: "share = 1.0"}, "whole_unit_used", "few"),
        (
            "defaults to a whole unit",
            {"strict: bool = True": "strict: bool = False"},
            "whole_unit_used",
            "few",
        ),
        (
            "exchanges the two rules",
            {"if strict else": "if not strict else"},
            "whole_unit_used",
            "few",
        ),
        (
            "gives up at half the value",
            {COUNT: f"{COUNT} * (error < abs(value) / 2)"},
            None,
            "most",
        ),
        ("ignores strict", {SHARE: "share = 0.5"}, "strict_ignored", "most"),
        ("truncates the logarithm", {FIRST: "int(math.log10(abs(value)))"}, "leading_zeros", "few"),
        (
            "counts the integer part as text",
            {FIRST: "len(str(int(abs(value)))) - 1"},
            "leading_zeros",
            "few",
        ),
        (
            "misplaces a power of ten",
            {FIRST: "math.ceil(math.log10(abs(value))) - 1"},
            "power_of_ten",
            "few",
        ),
        (
            "rounds the value when formatting",
            {FIRST: "int(f'{value:e}'.split('e')[1])"},
            "value_rounded_up",
            "few",
        ),
        (
            "takes the logarithm of a negative value",
            {"log10(abs(value))": "log10(value)"},
            "sign_of_value",
            "few",
        ),
        (
            "stops at the written digits",
            {COUNT: f"min({COUNT}, len(str(abs(value)).replace('.', '').lstrip('0')))"},
            "capped_count",
            "few",
        ),
        (
            "goes by the relative error",
            "return max(0, math.floor(-math.log10(error / abs(value))))",
            None,
            "few",
            "whole_unit_used",
        ),
    ),
    *mistakes_of(
        "propagate",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns constants", "return 0.1, 0.01", None, "nothing", "one_term"),
        ("returns one bound", {BOUNDS: "absolute"}, "one_bound", "nothing"),
        (
            "exchanges the bounds",
            {BOUNDS: "absolute / size, absolute"},
            "bounds_exchanged",
            "nothing",
        ),
        ("lets errors cancel", {SUM: "grad(x) @ dx"}, "errors_cancel", "few"),
        ("takes abs after the sum", {SUM: "abs(grad(x) @ dx)"}, "errors_cancel", "few"),
        ("adds in quadrature", {SUM: "np.linalg.norm(grad(x) * dx)"}, "in_quadrature", "nothing"),
        ("takes the largest term", {SUM: "np.abs(grad(x) * dx).max()"}, "one_term", "nothing"),
        (
            "assumes two variables",
            {SUM: "np.abs(grad(x) * dx)[:2].sum()"},
            "variables_left_out",
            "few",
            "one_term",
        ),
        (
            "multiplies two norms",
            {SUM: "np.linalg.norm(grad(x)) * np.linalg.norm(dx)"},
            None,
            "nothing",
        ),
        (
            "steps f instead of using grad",
            {SUM: "sum(abs(f(x + step) - f(x)) for step in np.diag(dx))"},
            "gradient_unused",
            "nothing",
        ),
        (
            "stops at five variables",
            {SUM: "np.abs(grad(x) * dx)[:5].sum()"},
            "variables_left_out",
            "few",
        ),
        ("takes abs of x too", {SUM: "np.abs(grad(abs(x))) @ dx"}, None, "few"),
        ("divides by a signed value", {"abs(float(f(x)))": "f(x)"}, "signed_value", "few"),
        (
            "returns percent",
            {BOUNDS: "absolute, 100 * absolute / size"},
            "bound_in_percent",
            "nothing",
        ),
        (
            "adds the relative errors of x",
            {BOUNDS: "absolute, np.abs(dx / x).sum()"},
            "wrong_divisor",
            "nothing",
        ),
        (
            "pads the divisor",
            {BOUNDS: "absolute, absolute / (size + 1e-15)"},
            "wrong_divisor",
            "few",
        ),
    ),
    *mistakes_of(
        "quadratic_roots",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns constants", "return 1.0, 2.0", None, "nothing", "leading_coefficient"),
        (
            "uses the school formula",
            "d = math.sqrt(b * b - 4 * a * c); return sorted([(-b - d) / (2 * a), (-b + d) / (2 * a)])",
            "digits_cancelled",
            "few",
        ),
        (
            "rationalises both roots",
            "d = math.sqrt(b * b - 4 * a * c); return sorted([2 * c / (-b - d), 2 * c / (-b + d)])",
            "digits_cancelled",
            "few",
        ),
        (
            "assumes a positive b",
            {SIGNED_ROOT: "math.sqrt(discriminant)"},
            "digits_cancelled",
            "few",
        ),
        (
            "assumes a negative b",
            {SIGNED_ROOT: "-math.sqrt(discriminant)"},
            "digits_cancelled",
            "few",
        ),
        ("picks the cancelling sign", {"(b + math": "(b - math"}, "digits_cancelled", "few"),
        ("takes the small root from the sum", {NEAR: "-b / a - q / a"}, "digits_cancelled", "few"),
        (
            "estimates the small root",
            {NEAR: f"(-c / b if b * b > 1e8 * abs(a * c) else {NEAR})"},
            "small_root_estimated",
            "few",
        ),
        (
            "is careful only in extreme cases",
            {NEAR: f"({NEAR} if b * b > 1e8 * abs(a * c) else -b / a - q / a)"},
            "digits_cancelled",
            "few",
        ),
        (
            "uses np.sign",
            {SIGNED_ROOT: "np.sign(b) * math.sqrt(discriminant)"},
            "sign_of_zero",
            "most",
        ),
        (
            "divides by abs(b)",
            {SIGNED_ROOT: "b / abs(b) * math.sqrt(discriminant)"},
            "sign_of_zero",
            "most",
        ),
        (
            "divides by the zero root",
            {ROOTS: "sorted([near, c / (a * near)])"},
            "zero_root",
            "most",
        ),
        ("calls a small b zero", {Q: f"b *= b * b > 1e-16 * abs(a * c)\n    {Q}"}, None, "few"),
        ("does not sort", {ROOTS: "far, near"}, "descending", "nothing"),
        ("sorts by size", {ROOTS: "near, far"}, "descending", "nothing"),
        (
            "assumes a positive a",
            {ROOTS: "(far, near) if b >= 0 else (near, far)"},
            "descending",
            "few",
        ),
        ("loses the minus", {"q = -(b": "q = (b"}, "roots_negated", "nothing"),
        ("multiplies by a", {"q / a,": "q * a,"}, "leading_coefficient", "nothing"),
        ("takes c for the product", {NEAR: "c / (q / a)"}, "leading_coefficient", "nothing"),
        (
            "calls a small discriminant zero",
            {Q: f"if discriminant < 1e-12: return -b / (2 * a), -b / (2 * a)\n    {Q}"},
            "tolerance_for_zero",
            "few",
        ),
        (
            "rounds the roots",
            {ROOTS: "sorted([round(far, 12), round(near, 12)])"},
            None,
            "few",
            "tolerance_for_zero",
        ),
    ),
    *mistakes_of(
        "sum_float32",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns the limit of the series", "return math.pi**2 / 6", None, "nothing"),
        ("adds in the order of arrival", {SORTED: "terms"}, "order_of_arrival", "few"),
        (
            "discards the sorted copy",
            "np.sort(terms); return np.cumsum(terms)[-1]",
            "order_of_arrival",
            "few",
        ),
        (
            "sorts only long arrays",
            {SORTED: f"{SORTED} if len(terms) > 100 else terms"},
            None,
            "few",
            "small_terms_lost",
        ),
        ("only reverses", {SORTED: "terms[::-1]"}, "order_reversed", "few"),
        ("adds the large ones first", {SORTED: f"{SORTED}[::-1]"}, "large_first", "few"),
        (
            "guesses the order from the ends",
            {SORTED: "terms[:: 1 if terms[0] < terms[-1] else -1]"},
            "order_reversed",
            "few",
            "order_of_arrival",
        ),
        ("drops repeats", {SORTED: "np.unique(terms)"}, "repeats_dropped", "few"),
        ("skips the smallest", {SORTED: f"{SORTED}[1:]"}, "term_left_out", "nothing"),
        ("skips the largest", {SORTED: f"{SORTED}[:-1]"}, "term_left_out", "nothing"),
        (
            "drops negligible terms",
            "return math.fsum(terms[terms > 1e-7 * terms.max()])",
            "small_terms_lost",
            "few",
        ),
        ("returns float16", {"float(total)": "np.float16(total)"}, None, "nothing"),
        (
            "compensates with the wrong sign",
            """
            total = lost = np.float32(0)
            for term in terms:
                new = total + (term + lost)
                total, lost = new, (new - total) - (term + lost)
            return total
            """,
            None,
            "few",
            "order_of_arrival",
            "small_terms_lost",
        ),
    ),
    *DIFFERENCES,
]
