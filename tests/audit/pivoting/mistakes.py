"""Wrong solutions of the pivoting lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of, skeletons_of

FACTOR = "perm, lower, upper = lu(a, tau=tau)"
SOLVED = "back_substitute(upper, forward_substitute(lower, np.take(b, perm)))"
RATIO = "float(np.abs(upper).max()) / float(np.abs(a).max())"


def substitution_slips(function, x, triangle, loop, wrong_way, short):
    divide, done = f"{x}[k] /= {triangle}[k, k]", f"return {x}\n"
    side = "b" if x == "y" else "y"
    columns = f"[np.where(e, {side}[:, None], {triangle}) for e in np.eye(len({side}))]"
    by_rows = f"""
        x, a, b = np.zeros(len({side})), {triangle}, {side}
        for k in reversed({wrong_way}):
            known = [j for j in range(len(b)) if j {"<" if x == "y" else ">"} k]
            x[k] = (b[k] - SUM) / a[k, k]
        return x
        """
    skeletons = skeletons_of(
        function,
        (
            "divides entry by entry",
            f"return [{side}[i] / {triangle}[i, i] for i in range(len({side}))]",
            "known_terms_missing",
        ),
        (
            "subtracts the row sums",
            f"""
            x = np.zeros(len({side}))
            for i in range(len(x)):
                x[i] = {side}[i] - {triangle}[i].sum()
            return x
            """,
        ),
    )
    return skeletons + mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns ones", f"return np.ones(len({side}))", None, "nothing"),
        (
            "calls the library",
            f"return np.linalg.solve({triangle}, {side})",
            None,
            "other",
        ),
        (
            "uses Cramer's rule",
            f"return [np.linalg.det(m) / {triangle}.diagonal().prod() for m in {columns}]",
            None,
            "other",
        ),
        (
            "uses Cramer's rule in logarithms, in one call",
            f"s, l = np.linalg.slogdet([{triangle}, *{columns}]); return s[0] * s[1:] * np.exp(l[1:] - l[0])",
            None,
            "other",
        ),
        (
            "factors by the SVD",
            f"u, s, v = np.linalg.svd({triangle}); return v.T @ (u.T @ {side} / s)",
            None,
            "other",
        ),
        (
            "leaves a term out",
            by_rows.replace("SUM", "sum(a[k, j] * x[j] for j in known[1:])"),
            "term_left_out",
            "slip",
        ),
        (
            "keeps only the last term",
            by_rows.replace("SUM", "sum(a[k, j] * x[j] for j in known[-1:])"),
            "one_term",
            "slip",
        ),
        (
            "reads the right side for the unknowns",
            by_rows.replace("SUM", "sum(a[k, j] * b[j] for j in known)"),
            "side_for_unknowns",
            "slip",
        ),
        (
            "inverts under an alias",
            f"from numpy.linalg import inv as flip; return flip({triangle}) @ {side}",
            None,
            "other",
        ),
        ("multiplies instead", f"return {triangle} @ {side}", None, "other"),
        ("assumes a unit diagonal", {divide: "pass"}, "wrong_division", "slip"),
        ("adds the known terms", {"] -= ": "] += "}, "known_terms_added", "slip"),
        ("only divides", f"return {side} / {triangle}.diagonal()", "known_terms_missing", "other"),
        (
            "runs the wrong way",
            f"""
            x = np.zeros(len({side}))
            for k in {wrong_way}:
                x[k] = ({side}[k] - {triangle}[k] @ x) / {triangle}[k, k]
            return x
            """,
            "known_terms_missing",
            "slip",
        ),
        ("stops a row short", {loop: short}, "row_left_out", "slip"),
        ("returns the unknowns reversed", {done: f"return {x}[::-1]\n"}, "backwards", "detail"),
        ("returns a column", {done: f"return {x}[:, None]\n"}, "column_returned", "detail"),
        (
            "stores integers",
            f"""
            x = np.array([0] * len({side}))
            for k in reversed({wrong_way}):
                x[k] = ({side}[k] - {triangle}[k] @ x) / {triangle}[k, k]
            return x
            """,
            "whole_numbers",
            "slip",
        ),
        (
            "works in float32",
            {done: f"return {x}.astype(np.float32)\n"},
            "digits_dropped",
            "detail",
        ),
        ("rounds the result", {done: f"return {x}.round(8)\n"}, "digits_dropped", "detail"),
        (
            "refuses a small diagonal",
            {"(triangle.diagonal() == 0)": "(abs(triangle.diagonal()) < 1e-12)"},
            "tolerance_for_zero",
            "detail",
        ),
        (
            "skips a diagonal near 1",
            {divide: f"if not np.isclose({triangle}[k, k], 1): {divide}"},
            "wrong_division",
            "detail",
        ),
        (
            "divides by the absolute diagonal",
            {divide: f"{x}[k] /= abs({triangle}[k, k])"},
            "wrong_division",
            "slip",
        ),
    )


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
        "row_skipped",
        "nothing",
    ),
    ("adds the pivot row", {"k:] -= lower": "k:] += lower"}, "row_added", "slip"),
    (
        "inverts the multiplier",
        {MULTIPLIER: "lower[i, k] = upper[k, k] / upper[i, k] if upper[i, k] else 0"},
        "multiplier_inverted",
        "slip",
    ),
    (
        "recomputes the multiplier inside the row",
        {UPDATE: "for j in range(k, n): upper[i, j] -= upper[i, k] / upper[k, k] * upper[k, j]"},
        "rows_not_reduced",
        "slip",
    ),
    (
        "returns perm as a matrix",
        {FACTORS: "return np.eye(n)[perm], lower, upper"},
        "perm_as_matrix",
        "detail",
    ),
    (
        "exchanges lower and upper",
        {FACTORS: "return perm, upper, lower"},
        "results_reordered",
        "detail",
    ),
    ("returns perm last", {FACTORS: "return lower, upper, perm"}, "results_reordered", "detail"),
    ("counts rows from 1", {"list(range(n))": "list(range(1, n + 1))"}, "perm_from_one", "detail"),
    (
        "returns the inverse of perm",
        {FACTORS: "return np.argsort(perm), lower, upper"},
        "perm_inverted",
        "detail",
    ),
    ("never updates perm", {SWAP_PERM: "pass"}, "perm_not_kept", "slip"),
    (
        "writes row numbers into perm",
        {SWAP_PERM: "perm[k], perm[row] = row, k"},
        "perm_not_kept",
        "slip",
    ),
    ("leaves earlier multipliers unswapped", {SWAP_LOWER: "pass"}, "multipliers_misplaced", "slip"),
    (
        "swaps the ones of lower too",
        {SWAP_LOWER: "lower[[k, row]] = lower[[row, k]]"},
        "multipliers_misplaced",
        "slip",
    ),
    (
        "negates the multipliers",
        {FACTORS: "return perm, 2 * np.eye(n) - lower, upper"},
        "wrong_lower",
        "slip",
    ),
    (
        "leaves zeros on the diagonal of lower",
        {"np.eye(n, dtype=upper.dtype)": "np.zeros((n, n))"},
        "wrong_lower",
        "slip",
    ),
    (
        "returns packed factors as upper",
        {FACTORS: "return perm, lower, upper + np.tril(lower, -1)"},
        None,
        "slip",
    ),
    (
        "returns Crout's factors",
        {FACTORS: "d = upper.diagonal(); return perm, lower * d, upper / d[:, None]"},
        "pivots_in_lower",
        "slip",
    ),
    (
        "swaps rows through views",
        {SWAP_UPPER: "upper[k], upper[row] = upper[row], upper[k]"},
        "row_lost_in_swap",
        "slip",
    ),
    (
        "forgets the offset of argmax",
        {SEARCH: SEARCH.replace("k + ", "")},
        "finished_row_swapped",
        "slip",
        "singular_unnoticed",
        "swap_missed",
    ),
    (
        "searches the whole column",
        {SEARCH: "row = int(np.argmax(np.abs(upper[:, k])))"},
        "finished_row_swapped",
        "slip",
        "singular_unnoticed",
    ),
    (
        "searches without abs",
        {SEARCH: "row = k + int(np.argmax(upper[k:, k]))"},
        "signed_candidates",
        "slip",
        "zero_pivot_kept",
        "swap_missed",
        "not_the_largest",
    ),
    (
        "searches nonzero entries without abs",
        {SEARCH: "row = max(range(k, n), key=lambda i: (upper[i, k] != 0, upper[i, k]))"},
        "signed_candidates",
        "slip",
        "swap_missed",
    ),
    (
        "searches the uneliminated column",
        {
            SEARCH: "row = k + int(np.argmax(np.abs(a[perm[k:], k])))",
            SIZES: "diagonal, largest = abs(a[perm[k], k]), abs(a[perm[row], k])",
        },
        "not_the_largest",
        "slip",
        "swap_missed",
        "singular_unnoticed",
        "row_lost_in_swap",
    ),
    (
        "ranks nonzero candidates by their original size",
        {
            SEARCH: "row = max(range(k, n), key=lambda i: (upper[i, k] != 0, abs(a[perm[i], k])))",
            RULE: "if diagonal == 0 or abs(a[perm[k], k]) < tau * abs(a[perm[row], k]):",
        },
        "not_the_largest",
        "slip",
        "swap_missed",
    ),
    (
        "never looks at the last row",
        {
            SEARCH: "row = max(range(k, n), "
            "key=lambda i: (upper[i, k] != 0, i < n - 1, abs(upper[i, k])))"
        },
        "not_the_largest",
        "slip",
        "swap_missed",
    ),
    ("never pivots", {RULE: "if False:"}, "no_swap", "idea", "zero_pivot_kept", "swap_missed"),
    ("swaps only for a zero", {RULE: "if diagonal == 0:"}, "no_swap", "idea", "swap_missed"),
    (
        "defaults to tau = 0",
        {"tau: float = 1.0": "tau: float = 0.0"},
        "swap_missed",
        "slip",
    ),
    ("ignores tau", {RULE: "if diagonal < largest:"}, "needless_swap", "slip"),
    ("takes tau = 0 for no tau", {START: f"{START}; tau = tau or 1.0"}, "needless_swap", "detail"),
    (
        "compares a signed diagonal",
        {SIZES: SIZES.replace("abs(upper[k, k])", "upper[k, k]")},
        "needless_swap",
        "slip",
    ),
    ("keeps a zero at tau = 0", {"diagonal == 0 or ": ""}, "zero_pivot_kept", "detail"),
    ("swaps at a tie with the threshold", {") < tau": ") <= tau"}, "needless_swap", "detail"),
    (
        "compares the diagonal with tau itself",
        {"tau * float(largest)": "tau"},
        "swap_missed",
        "slip",
        "needless_swap",
    ),
    (
        "takes the threshold along the row",
        {"tau * float(largest)": "tau * np.abs(upper[k, k:]).max()"},
        "swap_missed",
        "slip",
        "needless_swap",
    ),
    (
        "takes the first row that passes",
        {
            SWAP_PERM: "row = next(i for i in range(k, n) "
            f"if 0 != abs(upper[i, k]) >= tau * largest); {SWAP_PERM}"
        },
        "not_the_largest",
        "slip",
    ),
    (
        "takes the first nonzero row at tau = 0",
        {SWAP_PERM: f"row = row if tau else k + np.flatnonzero(upper[k:, k])[0]; {SWAP_PERM}"},
        "not_the_largest",
        "detail",
    ),
    (
        "scales the candidates by their rows",
        {
            SEARCH: "row = k + int(np.argmax(np.abs(upper[k:, k]) "
            "/ (np.abs(a[perm[k:]]).max(axis=1) + 1e-300)))"
        },
        "scaled_pivoting",
        "slip",
        "swap_missed",
    ),
    (
        "calls a small column singular",
        {SINGULAR: "if largest < 1e-12:"},
        "tolerance_for_zero",
        "detail",
    ),
    (
        "calls a relatively small column singular",
        {SINGULAR: "if largest <= 1e-15 * np.abs(a).max():"},
        "tolerance_for_zero",
        "detail",
    ),
    (
        "tests the determinant",
        {SINGULAR: "if largest == 0 or np.linalg.det(a) == 0:"},
        "tolerance_for_zero",
        "detail",
    ),
    (
        "swaps out a tiny pivot at tau = 0",
        {"diagonal == 0 or": "diagonal < 1e-14 or"},
        "needless_swap",
        "detail",
    ),
    (
        "skips rows with a tiny entry",
        {MULTIPLIER: f"{MULTIPLIER} * (abs(upper[i, k]) > 1e-14)"},
        "row_skipped",
        "detail",
    ),
    (
        "stops at the first zero below the pivot",
        {UPDATE: f"{UPDATE}\n                if lower[i, k] == 0: break"},
        "row_skipped",
        "detail",
    ),
    (
        "never tests the last column",
        {"for k in range(n):": "for k in range(n - 1):"},
        "singular_unnoticed",
        "detail",
    ),
    ("searches ten rows only", {"upper[k:, k]": "upper[k : k + 10, k]"}, "swap_missed", "detail"),
    ("pads the threshold", {"< tau *": "< (1 - 1e-10) * tau *"}, "swap_missed", "detail"),
    ("calls every column singular", {SINGULAR: "if largest != 0:"}, "always_singular", "other"),
    ("skips a zero column", {RAISE: "continue"}, "singular_unnoticed", "detail"),
    ("returns None when singular", {RAISE: "return None"}, "singular_unnoticed", "detail"),
    (
        "raises ValueError when singular",
        {RAISE: 'raise ValueError("singular")'},
        None,
        "detail",
    ),
    (
        "rounds the factors",
        {FACTORS: "return perm, lower.round(10), upper.round(10)"},
        "factors_rounded",
        "detail",
    ),
)

MISTAKES = [
    *substitution_slips(
        "forward_substitute",
        "y",
        "lower",
        "range(len(y))",
        "range(len(b))[::-1]",
        "range(len(y) - 1)",
    ),
    *substitution_slips(
        "back_substitute",
        "x",
        "upper",
        "reversed(range(len(x)))",
        "range(len(y))",
        "range(len(x) - 1, 0, -1)",
    ),
    *FACTORIZATIONS,
    *skeletons_of(
        "lu",
        ("cuts off the lower triangle", "return range(len(a)), np.eye(len(a)), np.triu(a)"),
        (
            "copies the triangles entry by entry",
            """
            lower, upper = np.eye(len(a)), np.zeros_like(a)
            for i, j in np.ndindex(*a.shape):
                (lower if j < i else upper)[i, j] = a[i, j]
            return list(range(len(a))), lower, upper
            """,
        ),
        (
            "only swaps rows",
            """
            perm = np.arange(len(a))
            for k in range(len(a)):
                pair = [k, k + np.abs(a[k:, k]).argmax()]
                a[pair], perm[pair] = a[pair[::-1]], perm[pair[::-1]]
            return perm, np.tril(a, -1) + np.eye(len(a)), np.triu(a)
            """,
        ),
    ),
    *skeletons_of(
        "solve",
        ("divides by the diagonal", "return b / a.diagonal()"),
        ("factors and multiplies", "perm, lower, upper = lu(a, tau); return upper @ b[perm]"),
    ),
    *skeletons_of(
        "growth_factor",
        ("returns an entry of upper", "return upper[0, 0]", "no_ratio"),
        ("returns the order", "return float(len(a))"),
    ),
    *mistakes_of(
        "solve",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns ones", "return np.ones(len(b))", None, "nothing"),
        ("calls the library", "return np.linalg.solve(a, b)", None, "other", "tau_unused"),
        (
            "multiplies by the inverse",
            "return np.linalg.inv(a) @ b",
            "ready_made",
            "other",
            "tau_unused",
        ),
        (
            "inverts through its own factors",
            {
                SOLVED: "np.transpose([back_substitute(upper, forward_substitute(lower, e[perm])) for e in np.eye(len(b))]) @ b"
            },
            "through_inverse",
            "idea",
        ),
        (
            "uses Cramer's rule",
            "return [np.linalg.det(np.where(e, b[:, None], a)) / np.linalg.det(a) for e in np.eye(len(b))]",
            None,
            "other",
        ),
        (
            "uses least squares",
            "return np.linalg.lstsq(a, b, rcond=None)[0]",
            None,
            "other",
            "tau_unused",
            "singular_unnoticed",
        ),
        (
            "factors by QR",
            "q, r = np.linalg.qr(a); return back_substitute(r, q.T @ b)",
            None,
            "other",
            "tau_unused",
            "singular_unnoticed",
        ),
        (
            "forgets the offset of its own argmax",
            """
            table = np.c_[a, b]
            for k in range(len(b) - 1):
                pair = [k, np.abs(table[k:, k]).argmax()]
                table[pair, k:] = table[pair[::-1], k:]
                table[k + 1 :] -= np.outer(table[k + 1 :, k] / table[k, k], table[k])
            return back_substitute(np.triu(table[:, :-1]), table[:, -1])
            """,
            None,
            "idea",
            "tau_unused",
        ),
        ("does not pass tau on", {FACTOR: "perm, lower, upper = lu(a)"}, "tau_unused", "slip"),
        ("takes tau = 0 for no tau", {"tau=tau)": "tau=tau or 1.0)"}, "tau_unused", "detail"),
        (
            "pivots fully for any positive tau",
            {"tau=tau)": "tau=float(tau > 0))"},
            "tau_unused",
            "detail",
        ),
        ("pivots only at tau = 1", {"tau=tau)": "tau=int(tau))"}, "small_pivot_used", "slip"),
        ("squares tau", {"tau=tau)": "tau=tau**2)"}, None, "slip"),
        ("defaults to tau = 0.5", {"tau: float = 1.0": "tau: float = 0.5"}, None, "detail"),
        (
            "clears above the pivots too",
            {
                f"return {SOLVED}": """table = np.c_[upper, forward_substitute(lower, b[perm])]
    for k in range(len(b)):
        table[k] /= table[k, k]
        table[:k] -= np.outer(table[:k, k], table[k])
    return table[:, -1]"""
            },
            "through_inverse",
            "idea",
        ),
        ("never pivots by size", {"tau=tau)": "tau=0)"}, "no_pivoting", "idea", "small_pivot_used"),
        (
            "defaults to tau = 0",
            {"tau: float = 1.0": "tau: float = 0.0"},
            "small_pivot_used",
            "slip",
        ),
        (
            "refines the answer",
            {f"return {SOLVED}": f"x = {SOLVED}; b = b - a @ x; return x + {SOLVED}"},
            "tau_unused",
            "slip",
        ),
        ("does not permute b", {"np.take(b, perm)": "b"}, "side_not_permuted", "slip"),
        (
            "permutes b the inverse way",
            {"np.take(b, perm)": "b[np.argsort(perm)]"},
            "side_not_permuted",
            "slip",
        ),
        ("permutes x too", {SOLVED: f"{SOLVED}[perm]"}, "answer_permuted", "slip"),
        (
            "skips the forward substitution",
            {SOLVED: "back_substitute(upper, b[perm])"},
            None,
            "idea",
        ),
        ("returns a column", {SOLVED: f"{SOLVED}[:, None]"}, "column_returned", "detail"),
        ("rounds the answer", {SOLVED: f"{SOLVED}.round(8)"}, "digits_dropped", "detail"),
        (
            "refuses small pivots",
            {
                FACTOR: f"{FACTOR}\n    if np.abs(upper.diagonal()).min() < 1e-14: raise ArithmeticError"
            },
            "tolerance_for_zero",
            "detail",
        ),
        (
            "returns early for b = 0",
            {FACTOR: f"if not b.any(): return b\n    {FACTOR}"},
            "singular_unnoticed",
            "detail",
        ),
        (
            "returns nan when singular",
            {FACTOR: f"try: {FACTOR}\n    except ArithmeticError: return b * np.nan"},
            "singular_unnoticed",
            "detail",
        ),
        (
            "raises ValueError when singular",
            {FACTOR: f"try: {FACTOR}\n    except ArithmeticError: raise ValueError('singular')"},
            None,
            "detail",
        ),
    ),
    *mistakes_of(
        "growth_factor",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 1", "return 1.0", "at_least_one", "nothing"),
        ("inverts the ratio", "return np.abs(a).max() / np.abs(upper).max()", "inverted", "slip"),
        ("takes no absolute values", "return upper.max() / a.max()", "signed_entries", "slip"),
        ("takes abs after max", "return abs(upper.max()) / abs(a.max())", "signed_entries", "slip"),
        (
            "takes no abs of a",
            "return np.abs(upper).max() / a.max()",
            "part_searched",
            "slip",
            "signed_entries",
        ),
        (
            "uses maximum norms",
            "return np.linalg.norm(upper, np.inf) / np.linalg.norm(a, np.inf)",
            "matrix_norms",
            "idea",
        ),
        (
            "uses Frobenius norms",
            "return np.linalg.norm(upper) / np.linalg.norm(a)",
            "matrix_norms",
            "idea",
        ),
        (
            "looks at the pivots only",
            "return np.abs(upper.diagonal()).max() / np.abs(a).max()",
            "part_searched",
            "slip",
        ),
        ("reads ten rows only", {"abs(upper)": "abs(upper[:10])"}, "part_searched", "detail"),
        (
            "reads the upper triangle of a",
            {"np.abs(a)": "np.abs(np.triu(a))"},
            "part_searched",
            "slip",
            "at_least_one",
        ),
        ("is never below 1", {RATIO: f"max(1, {RATIO})"}, "at_least_one", "slip"),
        (
            "pads the divisor",
            {"float(np.abs(a).max())": "(np.abs(a).max() + 1e-16)"},
            None,
            "detail",
        ),
    ),
]
