"""Wrong solutions of the descent lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

from .mistakes_methods import METHOD_MISTAKES

HALVING = "while not (value := phi(step)) < start and step > tol:"
DOUBLING = "while (ahead := phi(b)) < value:"
ONWARD = "a, b, value = b / 2, 2 * b, ahead"
RATIO = "ratio = (math.sqrt(5) - 1) / 2"
WIDE = "b - a > 2 * tol"
COMPARE = "if at_right < at_left:"
CENTRE = "return (a + b) / 2"
BEGIN = "start, step = phi(0.0), 1.0"
RHO = "rho = 1 / (s @ y)"
NEW = "new = v @ h @ v.T + rho * np.outer(s, s)"
SYMMETRIC = "return (new + new.T) / 2"
MINOR = "np.linalg.slogdet(a[:k, :k]).sign > 0"
ORDERS = "range(1, len(a) + 1)"
FLAT = "math.hypot(*g) < eps"
CURVED = "is_positive_definite(hess(x))"
EXTREMES = "eigenvalues.min(), eigenvalues.max()"
Q = "(greatest - least) / (greatest + least)"


def narrowing(probes):
    """The reference's bracket, cut by two fresh probes at a time."""
    loop = f"while {WIDE}:\n        left, right = {probes}\n        a, b = (left, b) if phi(right) < phi(left) else (a, right)"
    return {RATIO: f"{loop}\n    {CENTRE}\n    {RATIO}"}


# fmt: off
LINE_SEARCH = mistakes_of(
    "line_search",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 1.0", "ignores_phi", "nothing"),
    ("returns the value", {CENTRE: "return phi((a + b) / 2)"}, "returns_value", "nothing", "drops_best"),
    ("searches [0, 1] only", {DOUBLING: "a, b = 0.0, 1.0\n    while False:"}, "fixed_range", "few"),
    ("searches [0, 100] only", {DOUBLING: "a, b = 0.0, 100.0\n    while False:"}, "fixed_range", "few"),
    ("doubles at most eight times", {DOUBLING: "while b < 512 and (ahead := phi(b)) < value:"}, "fixed_range", "few"),
    ("never looks below 0.001", {HALVING: "value = phi(step)\n    while False:", "a, b = 0.0, 2 * step": "a, b = 0.001, 2 * step"}, "floor_on_step", "few"),
    ("starts the bracket at the best point", {ONWARD: "a, b, value = b, 2 * b, ahead"}, "best_point_as_end", "few"),
    ("ends the bracket at the best point", {RATIO: f"b /= 2; {RATIO}"}, "best_point_as_end", "few"),
    ("keeps the higher side", {COMPARE: "if at_right > at_left:"}, "drops_best", "nothing"),
    ("moves a probe without its value", {"a, left, at_left = left, right, at_right": "a, left = left, right"}, "drops_best", "few", "best_point_as_end", "ends_wide"),
    ("takes tol as relative", {WIDE: "b - a > 2 * tol * b"}, "ends_wide", "few"),
    ("has a fixed tolerance", {WIDE: "b - a > 1e-6"}, "ends_wide", "few"),
    ("has a floor under tol", {WIDE: "b - a > max(2 * tol, 1e-8)"}, "ends_wide", "few"),
    ("stops on the gap between the probes", {WIDE: "right - left > tol"}, "ends_wide", "few"),
    ("stops when the values agree", {WIDE: "abs(at_left - at_right) > tol"}, "ends_wide", "few"),
    ("stops at a near tie", {WIDE: f"{WIDE} and abs(at_left - at_right) > 1e-15"}, "ends_wide", "few"),
    ("returns the centre at a tie", {WIDE: f"{WIDE} and at_left != at_right"}, "ends_wide", "few"),
    ("cuts twenty times", {f"while {WIDE} and a < left < right < b:": "for _ in range(20):"}, "ends_wide", "few"),
    ("returns an end of a bracket 2 tol wide", {CENTRE: "return a"}, "ends_wide", "few"),
    ("returns a probe of a bracket 2 tol wide", {CENTRE: "return left"}, "ends_wide", "few"),
    ("never returns less than 2e-4", {CENTRE: "return max((a + b) / 2, 2e-4)"}, None, "few"),
    ("rounds the step", {CENTRE: "return round((a + b) / 2, 6)"}, None, "few"),
    ("looks left of 0", {BEGIN: f"{BEGIN}; phi(-step)"}, "walks_left", "most"),
    ("brackets from -1", {"a, b = 0.0, 2 * step": "a, b = -1.0, 2 * step"}, "walks_left", "most"),
    ("walks in even steps", {ONWARD: "a, b, value = max(b - 1, 0.0), b + 1, ahead"}, "even_walk", "most", "other_ratio"),
    ("calls phi again for each comparison", {COMPARE: "if min(phi(left), phi(right)) < phi(left):"}, "repeats_calls", "most"),
    ("cuts in thirds", narrowing("a + (b - a) / 3, b - (b - a) / 3"), "other_ratio", "most"),
    ("is dichotomy", narrowing("(a + b - tol) / 2, (a + b + tol) / 2"), "other_ratio", "some", "drops_best"),
)

UPDATE = mistakes_of(
    "bfgs_update",
    ("updates in place and returns nothing", {SYMMETRIC: "h[:] = new"}, "nothing_returned", "nothing"),
    ("returns h", "return h", "unchanged", "nothing"),
    ("swaps s and y", {RHO: f"s, y = y, s; {RHO}"}, "swapped", "nothing"),
    ("updates the Hessian", {NEW: "new = h + rho * np.outer(y, y) - np.outer(h @ s, h @ s) / (s @ h @ s)"}, "swapped", "nothing"),
    ("negates y", {RHO: f"y = -y; {RHO}"}, "negated_y", "nothing"),
    ("drops the last term", {NEW: "new = v @ h @ v.T"}, "last_term_missing", "nothing"),
    ("is DFP", {NEW: "new = h + rho * np.outer(s, s) - np.outer(h @ y, h @ y) / (y @ h @ y)"}, "dfp", "nothing"),
    ("is the symmetric rank-one update", {NEW: "r = s - h @ y; new = h + np.outer(r, r) / (r @ y)"}, "other_formula", "nothing"),
    ("is Broyden's update", "return h + np.outer(s - h @ y, y) / (y @ y)", "lopsided", "nothing"),
    ("ignores h", {NEW: "new = v @ v.T + rho * np.outer(s, s)"}, "forgets_h", "few"),
    ("uses the diagonal of h only", {RHO: f"h = np.diag(np.diag(h)); {RHO}"}, "other_formula", "few"),
    ("rescales h first", {RHO: f"h = h * (s @ y) / (y @ h @ y); {RHO}"}, "other_formula", "few"),
    ("forgets the transpose", {"v.T": "v", SYMMETRIC: "return new"}, "lopsided", "nothing"),
    ("transposes the wrong factor", {"v @ h @ v.T": "v.T @ h @ v"}, "misses_secant", "nothing"),
    ("multiplies entry by entry", {"v @ h @ v.T": "v * h * v.T"}, "misses_secant", "nothing"),
    ("takes an inner product for an outer", {"np.outer(s, s)": "(s @ s.T)"}, "misses_secant", "nothing"),
    ("does not invert rho", {RHO: "rho = s @ y"}, "misses_secant", "nothing"),
    ("pads the divisor", {RHO: "rho = 1 / (s @ y + 1e-12)"}, "misses_secant", "few"),
    ("skips small updates", {RHO: f"if s @ y < 1e-8: return h\n    {RHO}"}, "unchanged", "few"),
    ("is written for two variables", {"np.eye(len(s))": "np.eye(2)"}, "fixed_size", "few"),
)

DEFINITE = mistakes_of(
    "is_positive_definite",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("always agrees", "return True", "minor_skipped", "nothing"),
    ("never agrees", "return False", "too_strict", "nothing"),
    ("tests the determinant only", "return np.linalg.det(matrix) > 0", "minor_skipped", "few"),
    ("tests the diagonal only", "return (np.diag(matrix) > 0).all()", "minor_skipped", "few"),
    ("tests the corner and the determinant", "return matrix[0, 0] > 0 and np.linalg.det(matrix) > 0", "minor_skipped", "few"),
    ("wants every entry positive", "return (matrix > 0).all()", "too_strict", "few"),
    ("wants a dominant diagonal", "return (2 * np.diag(matrix) >= np.abs(matrix).sum(axis=1)).all()", "too_strict", "few"),
    ("skips the last minor", {ORDERS: "range(1, len(a))"}, "minor_skipped", "few"),
    ("skips the first minor", {ORDERS: "range(2, len(a) + 1)"}, "minor_skipped", "few"),
    ("stops at order three", {ORDERS: "range(1, 4)"}, "minor_skipped", "few"),
    ("stops at order five", {ORDERS: "range(1, 6)"}, "minor_skipped", "few"),
    ("is content with one minor", {"return all(": "return any("}, "minor_skipped", "nothing"),
    ("lets a zero minor pass", {".sign > 0": ".sign >= 0"}, "zero_minor", "few"),
    ("has a fixed threshold", {MINOR: "np.linalg.det(a[:k, :k]) > 1e-12"}, "threshold", "most"),
    ("has a threshold on the eigenvalues", "return np.linalg.eigvalsh(matrix).min() > 1e-15", "threshold", "most"),
)

LOCAL_MINIMUM = mistakes_of(
    "is_local_minimum",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("always agrees", "return True", "gradient_unused", "nothing"),
    ("ignores the gradient", f"return {CURVED}", "gradient_unused", "nothing"),
    ("ignores the Hessian", {CURVED: "True"}, "hessian_unused", "nothing"),
    ("is content with either test", {f"{FLAT} and": f"{FLAT} or"}, "hessian_unused", "nothing"),
    ("takes the Hessian at the origin", {"hess(x)": "hess(0 * x)"}, "elsewhere", "few"),
    ("uses the largest component", {FLAT: "np.abs(g).max() < eps"}, "other_norm", "few"),
    ("adds up the components", {FLAT: "np.abs(g).sum() < eps"}, "other_norm", "few"),
    ("forgets the root", {FLAT: "g @ g < eps"}, "other_norm", "few"),
    ("has a fixed eps", {FLAT: "math.hypot(*g) < 1e-6"}, "other_norm", "few"),
    ("trusts the determinant", {CURVED: "np.linalg.det(hess(x)) > 0"}, "other_definiteness", "few"),
    ("trusts the diagonal", {CURVED: "(np.diag(hess(x)) > 0).all()"}, "other_definiteness", "few"),
    ("wants eigenvalues above eps", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > eps"}, "other_norm", "few"),
    ("has a threshold on the eigenvalues", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > 1e-12"}, "other_definiteness", "most"),
    ("lets eigenvalues down to -eps pass", {CURVED: "np.linalg.eigvalsh(hess(x)).min() > -eps"}, "other_definiteness", "few"),
)

RATE = mistakes_of(
    "descent_rate",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns a constant", "return 0.5", None, "nothing"),
    ("squares the rate", {Q: f"({Q}) ** 2"}, "squared_rate", "nothing"),
    ("returns the condition number", {Q: "greatest / least"}, "condition_number", "nothing"),
    ("returns 1 - m/M", {Q: "1 - least / greatest"}, "condition_number", "nothing"),
    ("takes roots first", {EXTREMES: "eigenvalues.min() ** 0.5, eigenvalues.max() ** 0.5"}, "condition_number", "nothing"),
    ("swaps m and M", {EXTREMES: "eigenvalues.max(), eigenvalues.min()"}, "unsorted", "nothing"),
    ("takes eigenvalues as they come", {"eigvalsh": "eigvals", EXTREMES: "sorted(eigenvalues[[0, -1]])"}, "unsorted", "few"),
    ("takes the two least eigenvalues", {EXTREMES: "eigenvalues[:2]"}, "unsorted", "few"),
    ("reads the diagonal", {"np.linalg.eigvalsh(a)": "np.diag(a)"}, "diagonal_entries", "few"),
    ("pads the divisor", {Q: "(greatest - least) / (greatest + least + 1e-12)"}, None, "few"),
)
# fmt: on

MISTAKES = [*LINE_SEARCH, *METHOD_MISTAKES, *UPDATE, *DEFINITE, *LOCAL_MINIMUM, *RATE]
