"""Wrong factorizations, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

SEARCH = "row = k + int(np.argmax(np.abs(upper[k:, k])))"
SIZES = "diagonal, largest = abs(upper[k, k]), abs(upper[row, k])"
SINGULAR = "if largest == 0:"
RAISE = 'raise ArithmeticError(f"the matrix is singular: column {k} has no pivot")'
RULE = "if diagonal == 0 or float(diagonal) < tau * float(largest):"
SWAP_PERM = "perm[k], perm[row] = perm[row], perm[k]"
SWAP_UPPER = "upper[[k, row]] = upper[[row, k]]"
SWAP_LOWER = "lower[[k, row], :k] = lower[[row, k], :k]"
MULTIPLIER = "lower[i, k] = upper[i, k] / upper[k, k]"
UPDATE = "upper[i, k:] -= lower[i, k] * upper[k, k:]"
FACTORS = "return Factors(perm, lower, np.triu(upper))"
START = "n = len(upper)"

FACTORIZATIONS = mistakes_of(
    "lu",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    (
        "returns the matrix unfactored",
        "return range(len(a)), np.eye(len(a)), a",
        None,
        "nothing",
    ),
    (
        "returns perm as a matrix",
        {FACTORS: "return np.eye(n)[perm], lower, upper"},
        "perm_as_matrix",
        "nothing",
    ),
    ("returns perm last", {FACTORS: "return lower, upper, perm"}, "perm_last", "nothing"),
    (
        "counts rows from 1",
        {"list(range(n))": "list(range(1, n + 1))"},
        "perm_from_one",
        "nothing",
    ),
    (
        "returns the inverse of perm",
        {FACTORS: "return np.argsort(perm), lower, upper"},
        "perm_inverted",
        "few",
    ),
    ("never updates perm", {SWAP_PERM: "pass"}, "perm_not_kept", "nothing"),
    (
        "writes row numbers into perm",
        {SWAP_PERM: "perm[k], perm[row] = row, k"},
        "perm_not_kept",
        "few",
    ),
    (
        "leaves earlier multipliers unswapped",
        {SWAP_LOWER: "pass"},
        "multipliers_not_swapped",
        "few",
    ),
    (
        "swaps the ones of lower too",
        {SWAP_LOWER: "lower[[k, row]] = lower[[row, k]]"},
        "ones_swapped",
        "nothing",
    ),
    (
        "negates the multipliers",
        {FACTORS: "return perm, 2 * np.eye(n) - lower, upper"},
        "multipliers_negated",
        "nothing",
    ),
    (
        "leaves zeros on the diagonal of lower",
        {"np.eye(n, dtype=upper.dtype)": "np.zeros((n, n))"},
        "no_unit_diagonal",
        "nothing",
    ),
    (
        "returns packed factors as upper",
        {FACTORS: "return perm, lower, upper + np.tril(lower, -1)"},
        "upper_not_cleared",
        "nothing",
    ),
    (
        "returns Crout's factors",
        {FACTORS: "d = upper.diagonal(); return perm, lower * d, upper / d[:, None]"},
        "pivots_in_lower",
        "nothing",
    ),
    (
        "swaps rows through views",
        {SWAP_UPPER: "upper[k], upper[row] = upper[row], upper[k]"},
        "row_lost_in_swap",
        "nothing",
    ),
    (
        "forgets the offset of argmax",
        {SEARCH: SEARCH.replace("k + ", "")},
        "finished_row_swapped",
        "few",
    ),
    (
        "searches the whole column",
        {SEARCH: "row = int(np.argmax(np.abs(upper[:, k])))"},
        "finished_row_swapped",
        "few",
    ),
    (
        "searches without abs",
        {SEARCH: "row = k + int(np.argmax(upper[k:, k]))"},
        "zero_pivot_kept",
        "few",
        "signed_search",
    ),
    (
        "searches nonzero entries without abs",
        {SEARCH: "row = max(range(k, n), key=lambda i: (upper[i, k] != 0, upper[i, k]))"},
        "signed_search",
        "few",
    ),
    (
        "searches the uneliminated column",
        {
            SEARCH: "row = k + int(np.argmax(np.abs(a[perm[k:], k])))",
            SIZES: "diagonal, largest = abs(a[perm[k], k]), abs(a[perm[row], k])",
        },
        "late_zero_kept",
        "few",
    ),
    (
        "ranks nonzero candidates by their original size",
        {
            SEARCH: "row = max(range(k, n), key=lambda i: (upper[i, k] != 0, abs(a[perm[i], k])))",
            RULE: "if diagonal == 0 or abs(a[perm[k], k]) < tau * abs(a[perm[row], k]):",
        },
        "stale_column",
        "few",
    ),
    (
        "never looks at the last row",
        {
            SEARCH: "row = max(range(k, n), "
            "key=lambda i: (upper[i, k] != 0, i < n - 1, abs(upper[i, k])))"
        },
        "not_the_largest",
        "few",
        "swap_missed",
    ),
    ("never pivots", {RULE: "if False:"}, "zero_pivot_kept", "few"),
    ("swaps only for a zero", {RULE: "if diagonal == 0:"}, "swap_missed", "few"),
    ("defaults to tau = 0", {"tau: float = 1.0": "tau: float = 0.0"}, "swap_missed", "few"),
    ("ignores tau", {RULE: "if diagonal < largest:"}, "needless_swap", "some"),
    (
        "takes tau = 0 for no tau",
        {START: f"{START}; tau = tau or 1.0"},
        "needless_swap",
        "some",
    ),
    (
        "compares a signed diagonal",
        {SIZES: SIZES.replace("abs(upper[k, k])", "upper[k, k]")},
        "needless_swap",
        "some",
    ),
    ("keeps a zero at tau = 0", {"diagonal == 0 or ": ""}, "zero_pivot_kept", "few"),
    ("swaps at a tie with the threshold", {") < tau": ") <= tau"}, "tie_swapped", "some"),
    (
        "compares the diagonal with tau itself",
        {"tau * float(largest)": "tau"},
        "swap_missed",
        "few",
    ),
    (
        "takes the threshold along the row",
        {"tau * float(largest)": "tau * np.abs(upper[k, k:]).max()"},
        "swap_missed",
        "few",
    ),
    (
        "takes the first row that passes",
        {
            SWAP_PERM: "row = next(i for i in range(k, n) "
            f"if 0 != abs(upper[i, k]) >= tau * largest); {SWAP_PERM}"
        },
        "not_the_largest",
        "some",
    ),
    (
        "takes the first nonzero row at tau = 0",
        {SWAP_PERM: f"row = row if tau else k + np.flatnonzero(upper[k:, k])[0]; {SWAP_PERM}"},
        "not_the_largest",
        "some",
    ),
    (
        "scales the candidates by their rows",
        {
            SEARCH: "row = k + int(np.argmax(np.abs(upper[k:, k]) "
            "/ (np.abs(a[perm[k:]]).max(axis=1) + 1e-300)))"
        },
        "not_the_largest",
        "few",
        "swap_missed",
    ),
    (
        "calls a small column singular",
        {SINGULAR: "if largest < 1e-12:"},
        "tolerance_for_zero",
        "most",
    ),
    (
        "calls a relatively small column singular",
        {SINGULAR: "if largest <= 1e-15 * np.abs(a).max():"},
        "tolerance_for_zero",
        "most",
    ),
    (
        "tests the determinant",
        {SINGULAR: "if largest == 0 or np.linalg.det(a) == 0:"},
        "tolerance_for_zero",
        "most",
    ),
    (
        "swaps out a tiny pivot at tau = 0",
        {"diagonal == 0 or": "diagonal < 1e-14 or"},
        "small_taken_for_zero",
        "most",
    ),
    (
        "skips rows with a tiny entry",
        {MULTIPLIER: f"{MULTIPLIER} * (abs(upper[i, k]) > 1e-14)"},
        "row_skipped",
        "most",
    ),
    (
        "stops at the first zero below the pivot",
        {UPDATE: f"{UPDATE}\n                if lower[i, k] == 0: break"},
        "row_skipped",
        "few",
    ),
    (
        "never tests the last column",
        {"for k in range(n):": "for k in range(n - 1):"},
        "singular_unnoticed",
        "most",
    ),
    ("searches ten rows only", {"upper[k:, k]": "upper[k : k + 10, k]"}, "swap_missed", "few"),
    ("pads the threshold", {"< tau *": "< (1 - 1e-10) * tau *"}, "swap_missed", "some"),
    ("skips a zero column", {RAISE: "continue"}, "singular_unnoticed", "most"),
    ("returns None when singular", {RAISE: "return None"}, "singular_unnoticed", "most"),
    (
        "raises ValueError when singular",
        {RAISE: 'raise ValueError("singular")'},
        "wrong_exception",
        "most",
    ),
    (
        "rounds the factors",
        {FACTORS: "return perm, lower.round(10), upper.round(10)"},
        "factors_rounded",
        "few",
    ),
)
