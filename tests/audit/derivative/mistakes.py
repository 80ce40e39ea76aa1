"""Wrong solutions of the derivative lab, as edits of the reference."""

from optlabs.audit.subjects import Mistake, mistakes_of

from .mistakes_paths import PATH_MISTAKES

STOP = "if abs(slope) <= eps:"
ANSWER = "return Search(x, brackets)"
START = "brackets = [(a, b)]"
APPEND = "brackets.append((a, b))"
GUARD = "_require_progress(a, x, b, slope)"
SIDE = "if slope > 0:"
CENTRE = "x = (a + b) / 2"
ZERO = "x = a + (b - a) * (slope_a / (slope_a - slope_b))"
LOOP = "for _ in range(1_000_000):"
GIVE_UP = 'raise ArithmeticError(f"a million'


def search_slips(function: str, at_a: str, at_b: str) -> list[Mistake]:
    """`at_a` and `at_b` are the function's tests for a minimum at an end."""
    left, right = "return Search(a, brackets)", "return Search(b, brackets)"
    # fmt: off
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns the centre at once", "return (a + b) / 2, [(a, b)]", "ignores_df", "nothing"),
        ("calls a function of its own", {START: f"{START}; df = lambda x: 2 * (x - 0.3)"}, "ignores_df", "nothing"),
        ("only prints the answer", {ANSWER: "return print(x)"}, "nothing_returned", "nothing"),
        ("returns x alone", {ANSWER: "return x"}, "only_x", "nothing"),
        ("returns the brackets first", {ANSWER: "return brackets, x"}, "swapped_pair", "nothing"),
        ("returns f'(x)", {ANSWER: "return slope, brackets"}, "returns_value", "nothing"),
        ("keeps the wrong part", {SIDE: "if slope < 0:"}, "wrong_part", "few", "secant"),
        ("goes by the sign of x", {SIDE: "if x > 0:"}, "wrong_part", "few", "secant"),
        ("stops without abs", {STOP: "if slope <= eps:"}, "no_abs", "few"),
        ("stops on a narrow bracket too", {STOP: "if abs(slope) <= eps or b - a <= eps:"}, "stops_on_width", "few", "early_stop"),
        ("stops on a short move", {START: f"{START}; last = math.inf", STOP: "if abs(x - last) <= eps or slope == 0:", APPEND: f"{APPEND}; last = x"}, "stops_on_width", "few", "early_stop"),
        ("stops at twice eps", {STOP: "if abs(slope) <= 2 * eps:"}, "early_stop", "few"),
        ("stops on the squared slope", {STOP: "if slope**2 <= eps:"}, "early_stop", "few"),
        ("has eps fixed at 0.001", {STOP: "if abs(slope) <= 1e-3:"}, "early_stop", "few"),
        ("takes a tiny slope for zero", {STOP: "if abs(slope) <= max(eps, 1e-12):"}, "early_stop", "few"),
        ("stops after 40 cuts", {STOP: "if abs(slope) <= eps or len(brackets) > 40:"}, "early_stop", "few"),
        ("stops at a tenth of eps", {STOP: "if abs(slope) <= eps / 10:"}, "late_stop", "most"),
        ("stops 1% below eps", {STOP: "if abs(slope) <= 0.99 * eps:"}, "late_stop", "most"),
        ("stops 1% above eps", {STOP: "if abs(slope) <= 1.01 * eps:"}, "early_stop", "few"),
        ("scales eps by x", {STOP: "if abs(slope) <= eps * max(1, abs(x)):"}, "early_stop", "few"),
        ("has eps fixed at 1e-6", {STOP: "if abs(slope) <= 1e-6:"}, "early_stop", "few"),
        ("stops after 20 cuts", {STOP: "if abs(slope) <= eps or len(brackets) > 20:"}, "early_stop", "few"),
        ("returns the left end of the last bracket", {ANSWER: "return Search(a, brackets)"}, "other_point", "few"),
        ("rounds the answer", {ANSWER: "return Search(round(x, 6), brackets)"}, "rounded_answer", "few"),
        ("never looks at the ends", {at_a: "if False:", at_b: "if False:"}, "ends_untested", "few"),
        ("looks at the left end only", {at_b: "if False:"}, "ends_untested", "few"),
        ("raises where f' keeps one sign", {left: "raise ValueError", right: "raise ValueError"}, "ends_untested", "few"),
        ("returns the higher end", {left: "return b, brackets", right: "return a, brackets"}, "wrong_end", "few"),
        ("always returns a where f' keeps one sign", {right: "return a, brackets"}, "wrong_end", "few"),
        ("lists nothing where f' keeps one sign", {left: "return a, []", right: "return b, []"}, "empty_list", "few"),
        ("lists only (x, x) where f' keeps one sign", {left: "return a, [(a, a)]", right: "return b, [(b, b)]"}, "start_missing", "some"),
        ("lists no starting interval", {ANSWER: "return x, brackets[1:] or brackets"}, "start_missing", "some"),
        ("lists the start twice", {ANSWER: "return x, brackets[:1] + brackets"}, "listed_twice", "some"),
        ("lists the last bracket twice", {ANSWER: "return x, brackets + brackets[-1:]"}, "listed_twice", "some"),
        ("drops the last cut", {ANSWER: "return x, brackets[:-1] or brackets"}, "cuts_unlisted", "some"),
        ("lists no cuts", {APPEND: "pass"}, "cuts_unlisted", "some"),
        ("lists only cuts of the left end", {APPEND: "brackets += [(a, b)] * (slope < 0)"}, "cuts_unlisted", "some"),
        ("changes one list in place", {START: "ends = [a, b]; brackets = [ends]", APPEND: "ends[:] = a, b; brackets.append(ends)"}, "one_list", "some"),
        ("lists the ends in reverse", {APPEND: "brackets.append((b, a))"}, "reversed_ends", "some"),
        ("makes a last cut on the wrong side", {ANSWER: "return x, brackets + [(x, b) if slope > 0 else (a, x)]"}, "wrong_last_cut", "some"),
        ("makes up brackets about the answer", {ANSWER: "a, b = brackets[0]; return x, [(a, b)] + [(x - (x - a) / 1.5**k, b) for k in range(1, 9)]"}, "made_up_brackets", "some"),
        ("probes beside each cut", {APPEND: f"{APPEND}; df(a + (b - a) / 7)"}, "extra_points", "most"),
        ("scans a grid first", {START: f"{START}; [df(a + (b - a) * k / 7) for k in range(8)]"}, "extra_points", "most"),
    )
    # fmt: on


# fmt: off
MIDPOINT = mistakes_of(
    "midpoint",
    ("stops on the width alone", {STOP: "if b - a <= 2 * eps:"}, "stops_on_width", "few", "early_stop"),
    ("waits for a narrow bracket too", {STOP: "if abs(slope) <= eps and b - a <= eps:"}, "late_stop", "most"),
    ("cuts at the zero of the chord", {CENTRE: "x = a + (b - a) * df(a) / (df(a) - df(b))"}, "uses_chords", "some"),
    ("cuts in the golden ratio", {CENTRE: "x = a + 0.382 * (b - a)"}, "off_centre", "some"),
    ("takes half the width for the centre", {CENTRE: "x = (b - a) / 2"}, "off_centre", "few"),
    ("returns the centre after the last cut", {ANSWER: "a, b = (a, x) if slope > 0 else (x, b); return (a + b) / 2, brackets + [(a, b)]"}, "other_point", "few"),
    ("computes in single precision", {CENTRE: "import numpy; x = float(numpy.float32((a + b) / 2))"}, None, "few"),
)

CHORD = mistakes_of(
    "chord",
    ("halves the bracket", {ZERO: CENTRE}, "uses_centres", "some"),
    ("keeps the two latest points", {GUARD: "a, slope_a = b, slope_b", SIDE: "if True:", APPEND: "brackets.append((min(a, b), max(a, b)))"}, "secant", "few", "wrong_part"),
    ("keeps a stale f'(a)", {"a, slope_a = x, slope": "a = x"}, "stale_slope", "some"),
    ("keeps a stale f'(b)", {"b, slope_b = x, slope": "b = x"}, "stale_slope", "some"),
    ("never moves b", {SIDE: "if False:"}, "wrong_part", "few"),
    ("halves f' at an end that stays twice", {START: f"{START}; side = 0", APPEND: f"{APPEND}; twice = side * slope > 0; side = slope; slope_a /= 1 + (twice and slope > 0); slope_b /= 1 + (twice and slope < 0)"}, "improved_chord", "some"),
    ("halves the bracket at every fifth cut", {ZERO: f"{ZERO} if len(brackets) % 5 else (a + b) / 2"}, "improved_chord", "some"),
    ("measures the zero from the wrong end", {ZERO: "x = b - (b - a) * (slope_a / (slope_a - slope_b))"}, "off_chord", "some"),
    ("has the wrong sign in the formula", {ZERO: ZERO.replace("a + (b", "a - (b")}, "off_chord", "few"),
    ("guards the denominator with 1e-12", {ZERO: ZERO.replace("- slope_b", "- slope_b - 1e-12")}, None, "some"),
    ("returns after 100 cuts", {LOOP: "for _ in range(100):", GIVE_UP: f"return x, brackets; {GIVE_UP}"}, "early_stop", "few"),
    ("raises after 450 cuts", {LOOP: "for _ in range(450):"}, "capped", "few"),
)
# fmt: on

MISTAKES = [
    *search_slips("midpoint", "if df(a) >= 0:", "if df(b) <= 0:"),
    *MIDPOINT,
    *search_slips("chord", "if slope_a >= 0:", "if slope_b <= 0:"),
    *CHORD,
    *PATH_MISTAKES,
]
