"""Wrong solutions of the damped Newton lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

DECREMENT = mistakes_of(
    "newton_decrement",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 0.5", None, "nothing"),
    ("takes no root", "return g @ np.linalg.solve(h, g)", "root_missing", "nothing"),
    ("returns half the square", "return g @ np.linalg.solve(h, g) / 2", "root_missing", "nothing"),
    ("does not invert h", "return np.sqrt(g @ h @ g)", "not_inverted", "nothing"),
    ("returns the length of g", "return np.linalg.norm(g)", "plain_length", "nothing"),
    (
        "returns the length of the step",
        "return np.linalg.norm(np.linalg.solve(h, g))",
        "plain_length",
        "nothing",
    ),
    ("uses only the diagonal", "return np.sqrt(g @ (g / np.diag(h)))", "entry_by_entry", "nothing"),
    ("inverts entry by entry", "return np.sqrt(g @ h**-1 @ g)", "entry_by_entry", "nothing"),
    (
        "multiplies entry by entry",
        "return np.sqrt(g * np.linalg.solve(h, g))",
        "not_a_number",
        "nothing",
    ),
    (
        "uses the other triangle",
        {"solve(factor, g)": "solve(factor.T, g)"},
        "other_triangle",
        "nothing",
    ),
    (
        "adds a small multiple of the identity",
        "return np.sqrt(g @ np.linalg.solve(h + 1e-12 * np.eye(len(g)), g))",
        "fixed_threshold",
        "few",
    ),
    (
        "takes a small g for 0",
        "return 0.0 if np.allclose(g, 0) else np.sqrt(g @ np.linalg.solve(h, g))",
        "fixed_threshold",
        "few",
    ),
    (
        "adds a small number under the root",
        "return np.sqrt(g @ np.linalg.solve(h, g) + 1e-16)",
        "fixed_threshold",
        "few",
    ),
    (
        "uses only the diagonal of a large h",
        "return np.sqrt(g @ (g / np.diag(h) if len(g) > 10 else np.linalg.solve(h, g)))",
        "entry_by_entry",
        "few",
    ),
    (
        "takes the size of each term",
        "return np.sqrt(np.abs(g * np.linalg.solve(h, g)).sum())",
        None,
        "few",
    ),
    (
        "works only in two dimensions",
        "return np.sqrt((h[1, 1] * g[0] ** 2 - 2 * h[0, 1] * g[0] * g[1] + h[0, 0] * g[1] ** 2) / np.linalg.det(h))",
        "fixed_dimension",
        "few",
    ),
)

START = "path = [x]"
LOOP = "for _ in range(max_iter + 1):"
DERIVATIVES = "g, h = grad(x), hess(x)"
STOP = "if l**2 <= eps or only_rounding_left:"
ANSWER = "return Descent(x, path)"
STEP = "x = x - np.linalg.solve(h, g) / (1 + l)"
DAMPING = " / (1 + l)\n        path"
LIST = "path.append(x)"
GIVE_UP = 'raise ArithmeticError(f"the decrement'


def damped_by(factor):
    return {DAMPING: f" * ({factor})\n        path"}


def stop_on(test):
    return {STOP: f"if {test}:"}


METHOD = mistakes_of(
    "damped_newton",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns the start", "return x0, [x0]", "ignores_derivatives", "nothing"),
    ("returns only x", {ANSWER: "return x"}, "only_x", "nothing"),
    ("is plain Newton", damped_by("1"), "full_step", "few"),
    (
        "takes full steps once l < 1/4",
        damped_by("1 if l < 0.25 else 1 / (1 + l)"),
        "full_step",
        "some",
    ),
    (
        "takes full steps once l < 0.001",
        damped_by("1 if l < 1e-3 else 1 / (1 + l)"),
        "full_step",
        "some",
    ),
    ("damps by a constant 0.7", damped_by("0.7"), "wrong_length", "few"),
    ("damps by 1 + l^2", damped_by("1 / (1 + l**2)"), "damped_by_square", "some"),
    ("damps by 1 + sqrt(l)", damped_by("1 / (1 + l**0.5)"), "wrong_length", "some"),
    ("damps by 2 + l", damped_by("1 / (2 + l)"), "wrong_length", "some"),
    ("damps by 20 (1 + l)", damped_by("0.05 / (1 + l)"), "wrong_length", "some"),
    ("damps by max(1, l)", damped_by("1 / max(1, l)"), "wrong_length", "some", "full_step"),
    (
        "damps by the length of the gradient",
        damped_by("1 / (1 + np.linalg.norm(g))"),
        "wrong_length",
        "few",
    ),
    (
        "damps by the first decrement",
        damped_by("1 / (1 + newton_decrement(grad(x0), hess(x0)))"),
        "wrong_length",
        "some",
    ),
    ("forgets the brackets of 1 + l", damped_by("1 / 1 + l"), "wrong_length", "few"),
    ("steps uphill", damped_by("-1 / (1 + l)"), "uphill", "nothing"),
    (
        "steps along the gradient",
        {STEP: "x = x - g / np.trace(h) / (1 + l)"},
        "wrong_direction",
        "some",
    ),
    (
        "uses only the diagonal",
        {STEP: "x = x - g / np.diag(h) / (1 + l)"},
        "wrong_direction",
        "some",
    ),
    (
        "multiplies by the Hessian",
        {STEP: "x = x - h @ g / (1 + l)"},
        "wrong_direction",
        "nothing",
        "wrong_length",
    ),
    (
        "adds a small multiple of the identity",
        {DERIVATIVES: "g, h = grad(x), hess(x) + 1e-10 * np.eye(len(x))"},
        "stops_early",
        "some",
        "wrong_length",
    ),
    ("freezes the Hessian", {DERIVATIVES: "g, h = grad(x), hess(x0)"}, "frozen_hessian", "few"),
    (
        "uses the Hessian of the point before",
        {DERIVATIVES: "g, h = grad(x), hess(path[max(0, len(path) - 2)])"},
        "wrong_direction",
        "some",
        "wrong_length",
        "frozen_hessian",
        "stops_early",
    ),
    (
        "ignores the Hessian",
        {DERIVATIVES: "g, h = grad(x), 10 * np.eye(len(x))"},
        "ignores_derivatives",
        "few",
    ),
    (
        "tries the full step first",
        {STEP: f"grad(x - np.linalg.solve(h, g)); {STEP}"},
        "full_step",
        "some",
    ),
    ("stops on l <= eps", stop_on("l <= eps or only_rounding_left"), "runs_on", "most"),
    ("stops on l^2 <= eps / 2", stop_on("l**2 <= eps / 2"), "runs_on", "most"),
    ("steps once more after the stop", stop_on("previous**2 <= eps"), "runs_on", "most"),
    ("does not test the start", stop_on("l**2 <= eps and len(path) > 1"), "runs_on", "most"),
    ("stops on l^2 / 2 <= eps", stop_on("l**2 / 2 <= eps"), "stops_early", "some"),
    (
        "stops on the gap bound",
        stop_on("l < 1 and -l - math.log1p(-l) <= eps"),
        "stops_early",
        "some",
    ),
    (
        "stops on the gradient",
        stop_on("g @ g <= eps or only_rounding_left"),
        "stops_early",
        "few",
        "runs_on",
    ),
    (
        "stops on a short step",
        stop_on("np.linalg.norm(np.linalg.solve(h, g)) ** 2 <= eps or only_rounding_left"),
        "stops_early",
        "few",
        "runs_on",
    ),
    ("also stops on any l below 1e-6", stop_on("l**2 <= eps or l < 1e-6"), "stops_early", "some"),
    ("has eps fixed", stop_on("l**2 <= 1e-6"), "stops_early", "few", "runs_on"),
    ("leaves out the start", {ANSWER: "return x, path[1:] or path"}, "start_missing", "some"),
    ("starts with an empty path", {START: "path = []"}, "empty_path", "some"),
    (
        "uses only the diagonal of a large Hessian",
        {DERIVATIVES: f"{DERIVATIVES}; h = np.diag(np.diag(h)) if len(x) > 10 else h"},
        "wrong_direction",
        "some",
    ),
    ("leaves out the last point", {ANSWER: "return x, path[:-1] or path"}, "end_missing", "some"),
    ("lists the start twice", {START: "path = [x, x]"}, "listed_twice", "some"),
    ("lists the answer twice", {ANSWER: "return x, [*path, x]"}, "listed_twice", "some"),
    (
        "lists only the start and the answer",
        {ANSWER: "return x, path[:1] + path[1:][-1:]"},
        "iterates_unlisted",
        "some",
    ),
    (
        "changes one array in place",
        {STEP: "x -= np.linalg.solve(h, g) / (1 + l)"},
        "one_array_changed",
        "some",
    ),
    (
        "makes up a straight path",
        {ANSWER: "return x, list(np.linspace(path[0], x, len(path)))"},
        "path_not_walked",
        "some",
    ),
    (
        "returns the point before the last",
        {ANSWER: "return path[max(0, len(path) - 2)], path"},
        "stale_answer",
        "few",
    ),
    ("ignores max_iter", {LOOP: "while True:"}, "limit_overrun", "most"),
    ("allows one step too many", {LOOP: "for _ in range(max_iter + 2):"}, "limit_overrun", "most"),
    ("allows one step too few", {LOOP: "for _ in range(max_iter - 1):"}, "gives_up_early", "most"),
    (
        "allows 100 steps by default",
        {"max_iter: int = 1000": "max_iter: int = 100"},
        "gives_up_early",
        "some",
    ),
    (
        "allows 500 steps by default",
        {"max_iter: int = 1000": "max_iter: int = 500"},
        "gives_up_early",
        "most",
    ),
    (
        "returns when the steps run out",
        {GIVE_UP: "return path[-2], path[:-1]\n    " + GIVE_UP},
        "returns_unfinished",
        "most",
    ),
    (
        "raises RuntimeError",
        {GIVE_UP: GIVE_UP.replace("Arithmetic", "Runtime")},
        "other_exception",
        "most",
    ),
)

FORMULA = "return -math.log1p(-l) - l"
LIMIT = "if l >= 1:"

GAP = mistakes_of(
    "gap_bound",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return math.inf", "infinite_too_soon", "nothing"),
    (
        "returns the least decrease",
        {FORMULA: "return l - math.log(1 + l)"},
        "decrease_formula",
        "nothing",
    ),
    ("drops the minus of l", {FORMULA: "return l - math.log(1 - l)"}, "sign_slip", "nothing"),
    ("drops both minuses", {FORMULA: "return l + math.log(1 - l)"}, "sign_slip", "nothing"),
    (
        "takes the decimal logarithm",
        {FORMULA: "return -l - math.log10(1 - l)"},
        "other_logarithm",
        "nothing",
    ),
    ("returns l^2", {FORMULA: "return l * l"}, "estimate_returned", "nothing"),
    (
        "takes one term of the series below 0.001",
        {FORMULA: f"if l < 1e-3: return l * l / 2\n    {FORMULA}"},
        "estimate_returned",
        "few",
    ),
    ("returns 0 below 1e-7", {FORMULA: f"if l < 1e-7: return 0.0\n    {FORMULA}"}, None, "few"),
    ("gives up above 0.68", {LIMIT: "if l > 0.68:"}, "infinite_too_soon", "few"),
    ("gives up just below 1", {LIMIT: "if l > 1 - 1e-9:"}, "infinite_too_soon", "few"),
    ("has no case for l >= 1", {LIMIT: "if False:"}, "beyond_the_formula", "some"),
    ("has no case for l = 1", {LIMIT: "if l > 1:"}, "beyond_the_formula", "some"),
    ("leaves l > 1 to NumPy", "return -l - np.log(1 - l)", "beyond_the_formula", "some"),
    (
        "returns a large number for infinity",
        {"return math.inf": "return 1e308"},
        "beyond_the_formula",
        "some",
    ),
)

FIRST = "math.ceil(12 * gap)"
SECOND = "math.ceil(-math.log(4 * eps) / math.log(1.5))"
SUM = "return first_phase + second_phase"

COUNT = mistakes_of(
    "iteration_bound",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 1000", None, "nothing"),
    ("does not round", "return 12 * gap - math.log(4 * eps, 1.5)", "not_rounded", "nothing"),
    (
        "rounds the sum",
        "return math.ceil(12 * gap - math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "few",
    ),
    (
        "rounds down",
        "return int(12 * gap) + int(-math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "nothing",
    ),
    (
        "rounds to the nearest",
        "return round(12 * gap) + round(-math.log(4 * eps, 1.5))",
        "rounded_otherwise",
        "few",
    ),
    ("adds 1 to a whole first phase", {FIRST: "int(12 * gap) + 1"}, "rounded_otherwise", "few"),
    (
        "adds 1 to an empty second phase",
        {SECOND: "int(-math.log(4 * eps, 1.5)) + 1"},
        "rounded_otherwise",
        "few",
    ),
    (
        "counts no steps for a gap within eps",
        {SUM: f"{SUM} if gap > eps else 0"},
        "small_gap_shortcut",
        "few",
    ),
    ("rounds the gap", {FIRST: "12 * math.ceil(gap)"}, "first_phase", "nothing"),
    ("divides the gap by 12", {FIRST: "math.ceil(gap / 12)"}, "first_phase", "nothing"),
    ("counts only the first phase", {SUM: "return first_phase"}, "one_phase", "nothing"),
    ("counts only the second phase", {SUM: "return second_phase"}, "one_phase", "nothing"),
    ("drops the 4", {SECOND: "math.ceil(-math.log(eps, 1.5))"}, "second_phase", "nothing"),
    (
        "forgets the brackets of 4 * eps",
        {SECOND: "math.ceil(math.log(1 / 4 * eps, 1.5))"},
        "second_phase",
        "nothing",
    ),
    ("divides by ln(2/3)", {"math.log(1.5)": "math.log(2 / 3)"}, "second_phase", "nothing"),
    ("halves the gap at every step", {"math.log(1.5)": "math.log(2)"}, "second_phase", "nothing"),
    (
        "starts the second phase from the whole gap",
        {SECOND: "math.ceil(math.log(gap / eps, 1.5))"},
        "second_phase",
        "nothing",
    ),
)

MISTAKES = [*DECREMENT, *METHOD, *GAP, *COUNT]
