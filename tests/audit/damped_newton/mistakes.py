"""Wrong solutions of the damped Newton lab, as edits of the reference."""

from optlabs.audit.slips import path_slips
from optlabs.audit.subjects import mistakes_of, skeletons_of

DECREMENT = mistakes_of(
    "newton_decrement",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 0.5", None, "nothing"),
    ("takes no root", "return g @ np.linalg.solve(h, g)", "root_missing", "slip"),
    ("returns half the square", "return g @ np.linalg.solve(h, g) / 2", "root_missing", "slip"),
    ("does not invert h", "return np.sqrt(g @ h @ g)", "not_inverted", "idea"),
    (
        "returns the length of the step",
        "return np.linalg.norm(np.linalg.solve(h, g))",
        "plain_length",
        "idea",
    ),
    ("uses only the diagonal", "return np.sqrt(g @ (g / np.diag(h)))", "entry_by_entry", "idea"),
    ("inverts entry by entry", "return np.sqrt(g @ h**-1 @ g)", "entry_by_entry", "idea"),
    (
        "multiplies entry by entry",
        "return np.sqrt(g * np.linalg.solve(h, g))",
        "not_a_number",
        "slip",
    ),
    (
        "uses the other triangle",
        {"solve(factor, g)": "solve(factor.T, g)"},
        "other_triangle",
        "slip",
    ),
    (
        "adds a small multiple of the identity",
        "return np.sqrt(g @ np.linalg.solve(h + 1e-12 * np.eye(len(g)), g))",
        "fixed_threshold",
        "detail",
        "nearly_right",
    ),
    (
        "takes a small g for 0",
        "return 0.0 if np.allclose(g, 0) else np.sqrt(g @ np.linalg.solve(h, g))",
        "fixed_threshold",
        "detail",
        "nearly_right",
    ),
    (
        "adds a small number under the root",
        "return np.sqrt(g @ np.linalg.solve(h, g) + 1e-16)",
        "fixed_threshold",
        "detail",
        "nearly_right",
    ),
    (
        "uses only the diagonal of a large h",
        "return np.sqrt(g @ (g / np.diag(h) if len(g) > 10 else np.linalg.solve(h, g)))",
        "entry_by_entry",
        "detail",
    ),
    (
        "takes the size of each term",
        "return np.sqrt(np.abs(g * np.linalg.solve(h, g)).sum())",
        None,
        "slip",
    ),
    (
        "works only in two dimensions",
        "return np.sqrt((h[1, 1] * g[0] ** 2 - 2 * h[0, 1] * g[0] * g[1] + h[0, 0] * g[1] ** 2) / np.linalg.det(h))",
        None,
        "slip",
    ),
)

START = "path = [x]"
DERIVATIVES = "g, h = grad(x), hess(x)"
STOP = "if l**2 <= eps or only_rounding_left:"
ANSWER = "return Descent(x, path)"
STEP = "x = x - np.linalg.solve(h, g) / (1 + l)"
DAMPING = " / (1 + l)\n        path"
GIVE_UP = 'raise ArithmeticError(f"the decrement'


def damped_by(factor):
    return {DAMPING: f" * ({factor})\n        path"}


def stop_on(test):
    return {STOP: f"if {test}:"}


METHOD = mistakes_of(
    "damped_newton",
    ("is plain Newton", damped_by("1"), "full_step", "other"),
    (
        "takes full steps once l < 1/4",
        damped_by("1 if l < 0.25 else 1 / (1 + l)"),
        "full_when_near",
        "slip",
        "full_step",
    ),
    (
        "takes full steps once l < 0.001",
        damped_by("1 if l < 1e-3 else 1 / (1 + l)"),
        "full_when_near",
        "detail",
        "full_step",
    ),
    ("damps by a constant 0.7", damped_by("0.7"), "other_damping", "idea"),
    ("damps by 1 + l^2", damped_by("1 / (1 + l**2)"), "damped_by_square", "slip"),
    ("damps by 1 + sqrt(l)", damped_by("1 / (1 + l**0.5)"), "wrong_factor", "slip"),
    ("damps by 2 + l", damped_by("1 / (2 + l)"), "wrong_factor", "slip"),
    ("damps by 20 (1 + l)", damped_by("0.05 / (1 + l)"), "other_damping", "idea"),
    (
        "damps by max(1, l)",
        damped_by("1 / max(1, l)"),
        "other_damping",
        "idea",
        "full_step",
        "wrong_factor",
    ),
    (
        "damps by the length of the gradient",
        damped_by("1 / (1 + np.linalg.norm(g))"),
        "other_damping",
        "idea",
    ),
    (
        "damps by the first decrement",
        damped_by("1 / (1 + newton_decrement(grad(x0), hess(x0)))"),
        "other_damping",
        "idea",
    ),
    ("forgets the brackets of 1 + l", damped_by("1 / 1 + l"), "wrong_factor", "slip"),
    (
        "halves the step until it is short",
        {STEP: "s = np.linalg.solve(h, g); x = x - s / 2 ** max(0, math.ceil(math.log2(1.1 * l)))"},
        "round_share",
        "other",
        "full_step",
    ),
    (
        "divides x by 1 + l too",
        {STEP: "x = (x - np.linalg.solve(h, g)) / (1 + l)"},
        "wrong_factor",
        "slip",
    ),
    ("steps uphill", damped_by("-1 / (1 + l)"), "uphill", "slip"),
    (
        "steps along the gradient",
        {STEP: "x = x - g / np.trace(h) / (1 + l)"},
        None,
        "other",
    ),
    (
        "uses only the diagonal",
        {STEP: "x = x - g / np.diag(h) / (1 + l)"},
        "not_inverted",
        "idea",
    ),
    (
        "multiplies by the Hessian",
        {STEP: "x = x - h @ g / (1 + l)"},
        "not_inverted",
        "idea",
    ),
    (
        "adds a small multiple of the identity",
        {DERIVATIVES: "g, h = grad(x), hess(x) + 1e-10 * np.eye(len(x))"},
        None,
        "detail",
        "other_damping",
        "stops_early",
    ),
    (
        "freezes the Hessian",
        {DERIVATIVES: "g, h = grad(x), hess(x0)"},
        "frozen_hessian",
        "idea",
        "stops_early",
    ),
    (
        "uses the Hessian of the point before",
        {DERIVATIVES: "g, h = grad(x), hess(path[max(0, len(path) - 2)])"},
        None,
        "slip",
        "other_damping",
        "stops_early",
    ),
    (
        "ignores the Hessian",
        {DERIVATIVES: "g, h = grad(x), 10 * np.eye(len(x))"},
        "ignores_hessian",
        "other",
        "stops_early",
    ),
    (
        "tries the full step first",
        {STEP: f"grad(x - np.linalg.solve(h, g)); {STEP}"},
        "trial_outside",
        "detail",
    ),
    ("stops on l <= eps", stop_on("l <= eps or only_rounding_left"), "stops_late", "detail"),
    ("stops on l^2 <= eps / 2", stop_on("l**2 <= eps / 2"), "stops_late", "detail"),
    ("steps once more after the stop", stop_on("previous**2 <= eps"), "stops_late", "detail"),
    ("does not test the start", stop_on("l**2 <= eps and len(path) > 1"), "stops_late", "detail"),
    ("stops on l^2 / 2 <= eps", stop_on("l**2 / 2 <= eps"), "stops_early", "detail"),
    (
        "stops on the gap bound",
        stop_on("l < 1 and -l - math.log1p(-l) <= eps"),
        "stops_early",
        "detail",
    ),
    (
        "stops on the gradient",
        stop_on("g @ g <= eps or only_rounding_left"),
        "stops_early",
        "detail",
        "stops_late",
    ),
    (
        "stops on a short step",
        stop_on("np.linalg.norm(np.linalg.solve(h, g)) ** 2 <= eps or only_rounding_left"),
        "stops_early",
        "detail",
        "stops_late",
        "stops_far",
    ),
    ("also stops on any l below 1e-6", stop_on("l**2 <= eps or l < 1e-6"), "stops_early", "detail"),
    ("has eps fixed", stop_on("l**2 <= 1e-6"), "stops_early", "detail", "stops_late"),
    ("starts with an empty path", {START: "path = []"}, "start_missing", "detail"),
    (
        "uses only the diagonal of a large Hessian",
        {DERIVATIVES: f"{DERIVATIVES}; h = np.diag(np.diag(h)) if len(x) > 10 else h"},
        "not_inverted",
        "detail",
    ),
    (
        "changes one array in place",
        {STEP: "x -= np.linalg.solve(h, g) / (1 + l)"},
        "one_object",
        "detail",
    ),
    (
        "makes up a straight path",
        {ANSWER: "return x, list(np.linspace(path[0], x, len(path)))"},
        "stray_entries",
        "detail",
    ),
    (
        "allows 100 steps by default",
        {"max_iter: int = 1000": "max_iter: int = 100"},
        "limit_too_low",
        "detail",
    ),
    (
        "allows 500 steps by default",
        {"max_iter: int = 1000": "max_iter: int = 500"},
        "limit_too_low",
        "detail",
    ),
    (
        "returns when the steps run out",
        {GIVE_UP: "return path[-2], path[:-1]\n    " + GIVE_UP},
        "silent_failure",
        "detail",
    ),
)

FORMULA = "return -math.log1p(-l) - l"
LIMIT = "if l >= 1:"

GAP = mistakes_of(
    "gap_bound",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return math.inf", None, "nothing"),
    (
        "returns the least decrease",
        {FORMULA: "return l - math.log(1 + l)"},
        "decrease_formula",
        "idea",
    ),
    ("drops the minus of l", {FORMULA: "return l - math.log(1 - l)"}, "sign_slip", "slip"),
    ("drops the term l", {FORMULA: "return -math.log(1 - l)"}, "sign_slip", "slip"),
    ("drops both minuses", {FORMULA: "return l + math.log(1 - l)"}, "sign_slip", "slip"),
    (
        "takes the decimal logarithm",
        {FORMULA: "return -l - math.log10(1 - l)"},
        "other_logarithm",
        "slip",
    ),
    ("returns l^2", {FORMULA: "return l * l"}, "estimate_returned", "idea"),
    (
        "takes one term of the series below 0.001",
        {FORMULA: f"if l < 1e-3: return l * l / 2\n    {FORMULA}"},
        "estimate_returned",
        "detail",
    ),
    ("returns 0 below 1e-7", {FORMULA: f"if l < 1e-7: return 0.0\n    {FORMULA}"}, None, "detail"),
    ("gives up above 0.68", {LIMIT: "if l > 0.68:"}, None, "slip"),
    ("gives up just below 1", {LIMIT: "if l > 1 - 1e-9:"}, None, "detail"),
    ("has no case for l >= 1", {LIMIT: "if False:"}, "beyond_the_formula", "detail"),
    ("has no case for l = 1", {LIMIT: "if l > 1:"}, "beyond_the_formula", "detail"),
    ("leaves l > 1 to NumPy", "return -l - np.log(1 - l)", "beyond_the_formula", "detail"),
    (
        "returns a large number for infinity",
        {"return math.inf": "return 1e308"},
        None,
        "detail",
    ),
)

FIRST = "math.ceil(12 * gap)"
SECOND = "math.ceil(-math.log(4 * eps) / math.log(1.5))"
SUM = "return first_phase + second_phase"

COUNT = mistakes_of(
    "iteration_bound",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 1000", None, "nothing"),
    ("does not round", "return 12 * gap - math.log(4 * eps, 1.5)", "not_rounded", "slip"),
    (
        "rounds the sum",
        "return math.ceil(12 * gap - math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "slip",
    ),
    (
        "rounds down",
        "return int(12 * gap) + int(-math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "slip",
    ),
    (
        "rounds to the nearest",
        "return round(12 * gap) + round(-math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "slip",
    ),
    (
        "adds 1 to a whole first phase",
        {FIRST: "int(12 * gap) + 1"},
        "whole_number_raised",
        "detail",
    ),
    ("returns a float", {FIRST: "np.ceil(12 * gap)"}, "float_result", "detail"),
    (
        "adds 1 to an empty second phase",
        {SECOND: "int(-math.log(4 * eps, 1.5)) + 1"},
        "whole_number_raised",
        "detail",
    ),
    ("counts no steps for a gap within eps", {SUM: f"{SUM} if gap > eps else 0"}, None, "detail"),
    ("rounds the gap", {FIRST: "12 * math.ceil(gap)"}, "miscounted_first_phase", "slip"),
    ("divides the gap by 12", {FIRST: "math.ceil(gap / 12)"}, "miscounted_first_phase", "slip"),
    ("counts only the first phase", {SUM: "return first_phase"}, "one_phase", "idea"),
    ("counts only the second phase", {SUM: "return second_phase"}, "one_phase", "idea"),
    ("drops the 4", {SECOND: "math.ceil(-math.log(eps, 1.5))"}, "miscounted_phase", "slip"),
    (
        "forgets the brackets of 4 * eps",
        {SECOND: "math.ceil(math.log(1 / 4 * eps, 1.5))"},
        "miscounted_phase",
        "slip",
    ),
    ("divides by ln(2/3)", {"math.log(1.5)": "math.log(2 / 3)"}, "miscounted_phase", "slip"),
    ("halves the gap at every step", {"math.log(1.5)": "math.log(2)"}, "miscounted_phase", "slip"),
    (
        "starts the second phase from the whole gap",
        {SECOND: "math.ceil(math.log(gap / eps, 1.5))"},
        "miscounted_phase",
        "slip",
    ),
)

SKELETONS = [
    *skeletons_of(
        "newton_decrement",
        ("returns the length of g", "return np.linalg.norm(g)", "ignores_h"),
        ("returns the sum of the squares of g", "return sum(g**2)", "ignores_h"),
    ),
    *skeletons_of(
        "damped_newton",
        (
            "takes one step",
            "x = x0 - np.linalg.solve(hess(x0), grad(x0)) / 2\nreturn x, [x0, x]",
            "other_damping",
        ),
        (
            "creeps along the gradient",
            """
            path = [x0]
            for _ in range(20):
                path.append(path[-1] - 1e-4 * grad(path[-1]))
            return path[-1], path
            """,
            "ignores_hessian",
        ),
    ),
    *skeletons_of(
        "gap_bound",
        ("has only the case l >= 1", "if l >= 1:\n    return math.inf"),
        ("returns l below 1", "return l if l < 1 else math.inf", "returns_l"),
    ),
    *skeletons_of(
        "iteration_bound",
        ("rounds the gap up", "return math.ceil(gap)", "no_phases"),
        ("divides the gap by eps", "return math.ceil(gap / eps)", "no_phases"),
    ),
]

MISTAKES = [*DECREMENT, *path_slips("damped_newton", 1000), *METHOD, *GAP, *COUNT, *SKELETONS]
