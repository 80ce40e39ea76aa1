"""Wrong solutions of the sparse lab, as edits of the reference."""

from optlabs.audit.slips import path_slips
from optlabs.audit.subjects import mistakes_of, skeletons_of

PLACES = "places, which = np.unique(rows * n + cols, return_inverse=True)"
ADD = "np.add.at(val, which, values)"
POINTERS = "ptr = np.searchsorted(places // n, np.arange(n + 1))"
ROWS = "return Compressed(ptr, places % n, val)"
COMPRESS = mistakes_of(
    "compress",
    ("returns the triplets", "return rows, cols, values", None, "nothing"),
    ("keeps the last value of a place", {ADD: "val[which] = values"}, "repeats_not_summed", "slip"),
    (
        "keeps the first value of a place",
        {ADD: "val[which[::-1]] = values[::-1]"},
        "repeats_not_summed",
        "slip",
    ),
    (
        "stores repeats side by side",
        {
            PLACES: "places = np.sort(rows * n + cols); which = np.argsort(np.argsort(rows * n + cols))"
        },
        "repeats_apart",
        "slip",
    ),
    (
        "leaves the columns in order of arrival",
        {
            ROWS: "order = np.lexsort((np.unique(which, return_index=True)[1], places // n)); return ptr, places[order] % n, val[order]"
        },
        "unsorted_columns",
        "slip",
    ),
    (
        "gives an empty row no pointer",
        {POINTERS: f"{POINTERS}; ptr = np.unique(ptr)"},
        "empty_row",
        "detail",
    ),
    (
        "takes n from the largest row",
        {"np.arange(n + 1)": "np.arange(rows.max(initial=0) + 2)"},
        "empty_row",
        "detail",
    ),
    ("fails without triplets", {PLACES: f"rows.max(); {PLACES}"}, None, "detail"),
    (
        "only counts the rows",
        "return np.r_[0, np.bincount(rows, minlength=n).cumsum()], cols, values",
        "not_grouped",
        "idea",
    ),
    (
        "searches its row for each triplet",
        """
        table = [[] for _ in range(n)]
        for i, j, value in zip(rows.tolist(), cols.tolist(), values):
            k = next((k for k, entry in enumerate(table[i]) if entry[0] >= j), len(table[i]))
            if k == len(table[i]) or table[i][k][0] > j:
                table[i].insert(k, [j, 0.0])
            table[i][k][1] += value
        entries = [entry for row in table for entry in row]
        return np.cumsum([0, *map(len, table)]), [j for j, _ in entries], [v for _, v in entries]
        """,
        "all_pairs",
        "slip",
    ),
    (
        "leaves the closing pointer out",
        {"np.arange(n + 1)": "np.arange(n)"},
        "wrong_pointers",
        "slip",
    ),
    ("counts pointers from 1", {POINTERS: f"{POINTERS} + 1"}, "wrong_pointers", "slip"),
    (
        "returns counts for pointers",
        {POINTERS: f"{POINTERS}; ptr[1:] = np.diff(ptr)"},
        "wrong_pointers",
        "slip",
    ),
    (
        "gives all rows one dictionary",
        """
        table = [{}] * n
        for i, j, value in zip(rows, cols, values):
            table[i][j] = table[i].get(j, 0) + value
        ptr, col, val = [0], [], []
        for row in table:
            for j in sorted(row):
                col.append(j)
                val.append(row[j])
            ptr.append(len(val))
        return ptr, col, val
        """,
        "shared_row",
        "slip",
        "all_pairs",
    ),
    (
        "drops negative sums",
        {POINTERS: f"places, val = places[val > 0], val[val > 0]; {POINTERS}"},
        "entries_missing",
        "slip",
    ),
    ("compresses the columns", {"rows * n + cols": "cols * n + rows"}, "by_columns", "slip"),
    ("returns the values first", {ROWS: "return val, places % n, ptr"}, "other_parts", "detail"),
    (
        "stores the values as integers",
        {ROWS: "return ptr, places % n, val.astype(int)"},
        "whole_numbers",
        "slip",
        "tiny_entries",
    ),
    (
        "drops tiny sums",
        {POINTERS: f"places, val = places[abs(val) > 1e-14], val[abs(val) > 1e-14]; {POINTERS}"},
        "tiny_entries",
        "detail",
    ),
    (
        "stores the whole diagonal",
        {
            PLACES: f"rows, cols, values = np.r_[rows, 0:n], np.r_[cols, 0:n], np.r_[values, np.zeros(n)]; {PLACES}"
        },
        "empty_row",
        "detail",
    ),
    (
        "adds into a dense matrix",
        {ADD: "a = np.zeros((n, n)); np.add.at(a, (rows, cols), values); val = a.flat[places]"},
        "dense_matrix",
        "idea",
    ),
    (
        "searches all the triplets for each row",
        {
            POINTERS: "owners = (places // n).tolist(); ptr = [sum(r < i for r in owners) for i in range(n + 1)]"
        },
        "all_pairs",
        "slip",
    ),
)

TERMS = "np.add.at(y, _row_numbers(ptr), val * x[col])"
EACH_ROW = "for i in range(len(x)):"
MULTIPLY = mistakes_of(
    "multiply",
    ("returns x", "return x", None, "nothing"),
    ("doubles x", "return 2 * x", None, "other"),
    (
        "multiplies by the transpose",
        {TERMS: "np.add.at(y, col, val * x[_row_numbers(ptr)])"},
        "transposed",
        "slip",
    ),
    ("reads x at the row", {"x[col]": "x[_row_numbers(ptr)]"}, "x_at_row", "slip"),
    (
        "ends each row early",
        {
            TERMS: f"{EACH_ROW} y[i] = sum(val[k] * x[col[k]] for k in range(ptr[i], ptr[i + 1] - 1))"
        },
        "term_left_out",
        "slip",
    ),
    (
        "begins each row late",
        {
            TERMS: f"{EACH_ROW} y[i] = sum(val[k] * x[col[k]] for k in range(ptr[i] + 1, ptr[i + 1]))"
        },
        "term_left_out",
        "slip",
    ),
    (
        "writes over x",
        {
            "y = np.zeros(len(x))": "y = x",
            TERMS: f"{EACH_ROW} y[i] = val[ptr[i] : ptr[i + 1]] @ x[col[ptr[i] : ptr[i + 1]]]",
        },
        "x_overwritten",
        "slip",
    ),
    (
        "adds by one indexed assignment",
        {TERMS: "y[_row_numbers(ptr)] += val * x[col]"},
        "one_term",
        "slip",
    ),
    (
        "sums by reduceat",
        {TERMS: "y = np.add.reduceat(val * x[col], ptr[:-1])"},
        "empty_row",
        "detail",
    ),
    (
        "counts rows without a least length",
        {TERMS: "y = np.bincount(_row_numbers(ptr), val * x[col])"},
        "empty_row",
        "detail",
    ),
    ("sums in integers", {"return y": "return y.astype(int)"}, "whole_numbers", "slip"),
    ("sums in float32", {"return y": "return y.astype(np.float32)"}, "rounded_result", "detail"),
    (
        "unpacks to a dense matrix",
        {TERMS: "a = np.zeros((len(x), len(x))); a[_row_numbers(ptr), col] = val; y = a @ x"},
        "dense_matrix",
        "idea",
    ),
    (
        "tries every column",
        {
            TERMS: f"{EACH_ROW} row = dict(zip(col[ptr[i] : ptr[i + 1]], val[ptr[i] : ptr[i + 1]])); y[i] = sum(row[j] * x[j] for j in range(len(x)) if j in row)"
        },
        "all_pairs",
        "slip",
    ),
)

RESIDUAL = "b - np.bincount(rows, val * x[col])"
STOP = f"np.linalg.norm({RESIDUAL}) < eps"
STEP = "x[i] += omega * (b[i] - val[row] @ x[col[row]]) / diag[i]"
BLEND = "x[i] = (1 - omega) * x[i] + omega * (b[i] - val[row] @ x[col[row]]) / diag[i]"
OTHERS = "(b[i] - val[row] @ x[col[row]] + diag[i] * x[i]) / diag[i]"
APPEND = "path.append(x.copy())"
GIVE_UP = 'raise ArithmeticError(f"no convergence in {max_iter} sweeps")'
DENSE = "a = np.zeros((len(x), len(x))); a[rows, col] = val; path = [x.copy()]"
SOR = path_slips("sor", 1000) + mistakes_of(
    "sor",
    ("is Jacobi's method", {"x[col[row]]": "path[-1][col[row]]"}, "jacobi", "other"),
    (
        "is steepest descent",
        {
            EACH_ROW: "for i in [0]:",
            STEP: f"r = {RESIDUAL}; q = np.bincount(rows, val * r[col]); x += r * (r @ q) / (q @ q)",
        },
        None,
        "other",
    ),
    (
        "calls a solver",
        {"path = [x.copy()]": DENSE, APPEND: f"x = np.linalg.solve(a, b); {APPEND}"},
        None,
        "other",
        "dense_matrix",
    ),
    (
        "tests the residual of x0 each time",
        {RESIDUAL: RESIDUAL.replace("x[", "x0[")},
        "fails_after_stop",
        "slip",
    ),
    ("subtracts the correction", {"x[i] += omega": "x[i] -= omega"}, "wrong_sign", "slip"),
    ("adds the sum of the row", {"b[i] - val": "b[i] + val"}, "wrong_sign", "slip"),
    ("does not divide by the diagonal", {" / diag[i]": ""}, "not_divided", "slip"),
    ("exchanges the weights", {"+= omega *": "+= (1 - omega) *"}, "weights_exchanged", "slip"),
    ("skips row 0", {EACH_ROW: "for i in range(1, len(x)):"}, None, "slip"),
    (
        "starts from zero",
        {"path = [x.copy()]": "x *= 0; path = [x.copy()]"},
        "ignores_start",
        "slip",
        "start_missing",
        "stops_late",
    ),
    ("ignores omega", {"+= omega *": "+="}, "omega_unused", "idea"),
    (
        "relaxes after the sweep",
        {"+= omega *": "+=", APPEND: f"x = path[-1] + omega * (x - path[-1]); {APPEND}"},
        "relaxed_afterwards",
        "slip",
    ),
    (
        "sweeps from the last row",
        {EACH_ROW: "for i in reversed(range(len(x))):"},
        "sweeps_backwards",
        "slip",
    ),
    (
        "takes the first entry for the diagonal",
        {"/ diag[i]": "/ val[ptr[i]]"},
        "first_for_diagonal",
        "slip",
    ),
    ("leaves the diagonal among the others", {STEP: BLEND}, "own_term", "slip"),
    ("forgets the old value in the blend", {STEP: f"x[i] = omega * {OTHERS}"}, "own_term", "slip"),
    ("adds the new value to the old", {STEP: f"x[i] += omega * {OTHERS}"}, "own_term", "slip"),
    (
        "stops on a short step",
        {STOP: "(len(path) > 1 and np.linalg.norm(x - path[-2]) < eps)"},
        "stops_early",
        "detail",
        "stops_late",
        "fails_after_stop",
    ),
    (
        "stops on the relative residual",
        {STOP: f"{STOP} * np.linalg.norm(b)"},
        "stops_early",
        "detail",
        "stops_late",
        "fails_after_stop",
    ),
    (
        "stops on the largest residual",
        {STOP: f"abs({RESIDUAL}).max() < eps"},
        "stops_early",
        "detail",
    ),
    ("stops on the squared norm", {STOP: f"{STOP} ** 0.5"}, "stops_early", "detail", "stops_late"),
    ("sweeps before the first test", {STOP: f"(len(path) > 1 and {STOP})"}, "stops_late", "detail"),
    ("lists one array again and again", {APPEND: "path.append(x)"}, "one_object", "detail"),
    (
        "lists x after every row",
        {
            STEP: f"{STEP}; path.append(x.copy())",
            f"            {APPEND}\n": "",
            "len(path) > max_iter": "len(path) > max_iter * len(x)",
        },
        "stray_entries",
        "detail",
    ),
    ("returns when max_iter runs out", {GIVE_UP: "break"}, "silent_failure", "detail"),
    (
        "lets nan end the loop",
        {"if not diag.all():": "if False:", f"not {STOP}": f"np.linalg.norm({RESIDUAL}) >= eps"},
        "zero_on_diagonal",
        "detail",
    ),
    (
        "takes a missing diagonal entry from the row above",
        {
            "    if not diag.all():": "    diag[1:] += (diag[1:] == 0) * diag[:-1]\n    if not diag.all():"
        },
        None,
        "detail",
    ),
    (
        "takes a tiny diagonal for zero",
        {"if not diag.all():": "if (abs(diag) < 1e-14).any():"},
        "tiny_entries",
        "detail",
    ),
    (
        "demands a dominant diagonal",
        {"if not diag.all():": "if (2 * abs(diag) <= np.bincount(rows, abs(val), len(x))).any():"},
        None,
        "detail",
    ),
    (
        "takes the residual with a dense matrix",
        {"path = [x.copy()]": DENSE, RESIDUAL: "b - a @ x"},
        "dense_matrix",
        "idea",
    ),
)

WIDTHS = "np.maximum.at(widths, outer, distance)"
SLOTS = "slots = start[outer + 1] - distance"
UPPER = "upper[slots[col > rows]] = val[col > rows]"
PROFILE = "return Profile(start, diag, lower, upper)"
TO_PROFILE = mistakes_of(
    "to_profile",
    (
        "takes the widths from the lower triangle",
        {WIDTHS: "np.maximum.at(widths, rows, rows - col)"},
        "one_triangle",
        "slip",
    ),
    (
        "takes the widths from the upper triangle",
        {WIDTHS: "np.maximum.at(widths, col, col - rows)"},
        "one_triangle",
        "slip",
    ),
    (
        "stores a band",
        {WIDTHS: "widths = np.minimum(np.arange(n), distance.max(initial=0))"},
        "band",
        "idea",
        "dense_matrix",
    ),
    ("stores whole triangles", {WIDTHS: "widths = np.arange(n)"}, "band", "idea", "dense_matrix"),
    (
        "leaves the zeros out",
        {PROFILE: "return start, diag, lower[lower != 0], upper[upper != 0]"},
        "zeros_left_out",
        "idea",
    ),
    (
        "stores rows from the diagonal outwards",
        {SLOTS: "slots = start[outer] + distance - 1"},
        "outwards",
        "slip",
    ),
    (
        "stores upper by rows",
        {
            PROFILE: "owner = _row_numbers(start); return start, diag, lower, upper[np.argsort(owner - start[owner + 1] + np.arange(len(owner)), kind='stable')]"
        },
        "wrong_upper",
        "slip",
    ),
    ("puts each entry one slot early", {SLOTS: f"{SLOTS} - 1"}, "wrong_slots", "slip"),
    ("returns lower twice", {PROFILE: "return start, diag, lower, lower"}, "wrong_upper", "slip"),
    (
        "leaves the first pointer out",
        {PROFILE: "return start[1:], diag, lower, upper"},
        "wrong_start",
        "slip",
    ),
    (
        "returns first columns for start",
        {PROFILE: "return np.arange(n) - widths, diag, lower, upper"},
        "wrong_start",
        "slip",
    ),
    ("returns diag first", {PROFILE: "return diag, lower, upper, start"}, "other_parts", "detail"),
    (
        "stores integers",
        {PROFILE: "return start, diag.astype(int), lower.astype(int), upper.astype(int)"},
        "whole_numbers",
        "slip",
        "tiny_entries",
    ),
    (
        "lists only the stored diagonal",
        {PROFILE: "return start, val[col == rows], lower, upper"},
        "diagonal_too_short",
        "detail",
    ),
    (
        "takes tiny entries for zeros",
        {SLOTS: f"{SLOTS}; val = val * (abs(val) > 1e-14)"},
        "tiny_entries",
        "detail",
    ),
    (
        "tries every column from 0",
        {
            WIDTHS: "named = set(zip(outer.tolist(), (outer - distance).tolist())); widths = [i - next((j for j in range(i) if (i, j) in named), i) for i in range(n)]"
        },
        "all_pairs",
        "slip",
    ),
    (
        "goes through a dense matrix",
        {SLOTS: f"{SLOTS}; a = np.zeros((n, n)); a[rows, col] = val; val = a[rows, col]"},
        "dense_matrix",
        "idea",
    ),
)

SHARED = "shared = min(k - begin, start[j + 1] - start[j])"
OF_L = "lower[k] = (lower[k] - lower[of_i] @ upper[of_j]) / diag[j]"
OF_U = "upper[k] -= lower[of_j] @ upper[of_i]"
PIVOT = "diag[i] -= lower[begin:end] @ upper[begin:end]"
TEST = "if diag[i] == 0:"
FACTORS = "return Factors(diag, lower, upper)"
PROFILE_LU = mistakes_of(
    "profile_lu",
    ("returns A", "return diag, lower, upper", None, "nothing", "diagonal_kept"),
    (
        "skips the zeros",
        {OF_L: f"if lower[k]: {OF_L}", OF_U: f"if upper[k]: {OF_U}"},
        "no_fill",
        "idea",
    ),
    (
        "reads into the row before",
        {SHARED: "shared = min(k - begin, start[j + 1])"},
        "unequal_starts",
        "slip",
    ),
    (
        "pairs the rows from their starts",
        {"slice(k - shared, k)": "slice(begin, begin + shared)"},
        "unequal_starts",
        "slip",
    ),
    (
        "puts the ones in U",
        {OF_L: "lower[k] -= lower[of_i] @ upper[of_j]", OF_U: f"{OF_U}; upper[k] /= diag[j]"},
        "ones_in_upper",
        "slip",
    ),
    ("never divides", {" / diag[j]": ""}, "wrong_divisor", "slip"),
    ("divides by the row's own pivot", {"/ diag[j]": "/ diag[i]"}, "own_pivot", "slip"),
    (
        "takes the row's sum for the column",
        {OF_U: "upper[k] -= lower[of_i] @ upper[of_j]"},
        "as_if_symmetric",
        "slip",
    ),
    ("adds to the diagonal", {"diag[i] -=": "diag[i] +="}, "sums_added", "slip"),
    ("never reduces upper", {OF_U: "pass"}, "one_sum_left_out", "slip"),
    ("reduces only the diagonal", {SHARED: "shared = 0"}, "sums_left_out", "idea"),
    ("never reduces the diagonal", {PIVOT: "pass"}, "diagonal_kept", "slip", "refused_too_soon"),
    ("returns start too", {FACTORS: "return start, diag, lower, upper"}, "other_parts", "detail"),
    (
        "does not test the last pivot",
        {TEST: "if diag[i] == 0 and i < len(diag) - 1:"},
        "pivot_untested",
        "detail",
    ),
    ("tests no pivot", {TEST: "if False:"}, "pivot_untested", "detail"),
    (
        "raises ValueError",
        {'ArithmeticError(f"pivot': 'ValueError(f"pivot'},
        None,
        "detail",
    ),
    (
        "refuses a pivot under a threshold",
        {TEST: "if abs(diag[i]) < 1e-14:"},
        "refused_too_soon",
        "detail",
    ),
    (
        "refuses a relatively small pivot",
        {TEST: "if abs(diag[i]) <= 1e-12 * abs(diag).max():"},
        "refused_too_soon",
        "detail",
    ),
    (
        "refuses a zero on the diagonal of A",
        {TEST: "if not diag.all():"},
        "refused_too_soon",
        "detail",
    ),
    (
        "runs its sums from 0",
        {
            SHARED: "low = int(max(i - (end - begin), j - (start[j + 1] - start[j]))); shared = sum(m >= low for m in range(j))"
        },
        "all_pairs",
        "slip",
    ),
    (
        "keeps the factors in a dense matrix",
        {PIVOT: f"{PIVOT}; a = a if i else [[0.0] * len(diag) for _ in diag]; a[i][i] = diag[i]"},
        "dense_matrix",
        "idea",
    ),
)

FORWARD = "x[i] -= row @ x[i - len(row) : i]"
DIVIDE = "x[i] /= diag[i]"
BACKWARD = "x[i - len(column) : i] -= column * x[i]"
UNPACK = """
    n = len(diag)
    a = np.diag(diag)
    for i in range(n):
        a[i, i - (start[i + 1] - start[i]) : i] = lower[start[i] : start[i + 1]]
        a[i - (start[i + 1] - start[i]) : i, i] = upper[start[i] : start[i + 1]]
"""
PROFILE_SOLVE = mistakes_of(
    "profile_solve",
    ("returns b", "return b", None, "nothing"),
    ("multiplies by the diagonal", "return b * diag", None, "other"),
    (
        "reads upper as rows",
        {DIVIDE: "x[i] = (x[i] - column @ x[i - len(column) : i]) / diag[i]", BACKWARD: "pass"},
        "upper_as_rows",
        "slip",
    ),
    ("uses lower in both passes", {"column = upper[": "column = lower["}, "wrong_triangle", "slip"),
    ("divides in both passes", {FORWARD: f"{FORWARD}; {DIVIDE}"}, "divides_twice", "slip"),
    (
        "divides after use",
        {DIVIDE: "pass", BACKWARD: f"{BACKWARD}; {DIVIDE}"},
        "misplaced_division",
        "slip",
    ),
    ("multiplies by the pivot", {DIVIDE: "x[i] *= diag[i]"}, "misplaced_division", "slip"),
    ("never divides", {DIVIDE: "pass"}, "misplaced_division", "slip"),
    (
        "takes each row to begin at 0",
        {FORWARD: "x[i] -= row @ x[: len(row)]", BACKWARD: "x[: len(column)] -= column * x[i]"},
        "from_column_zero",
        "slip",
    ),
    (
        "stops before row 0",
        {"reversed(range(len(x)))": "range(len(x) - 1, 0, -1)"},
        "first_unknown",
        "slip",
    ),
    ("adds the known terms", {"x[i] -= row": "x[i] += row"}, "known_terms_added", "slip"),
    ("skips the rows whose b is 0", {FORWARD: f"if b[i]: {FORWARD}"}, "zeros_skipped", "detail"),
    (
        "skips the columns whose b is 0",
        {BACKWARD: f"if b[i]: {BACKWARD}"},
        "zeros_skipped",
        "detail",
    ),
    ("has no forward pass", {FORWARD: "pass"}, "not_two_passes", "idea"),
    (
        "factors again",
        {
            "_require_diagonal(diag)\n": "diag, lower, upper = profile_lu(start, diag, lower, upper)\n"
        },
        "not_two_passes",
        "idea",
    ),
    ("rounds x", {"return x": "return x.round(6)"}, "rounded_result", "detail", "tiny_entries"),
    (
        "searches all later columns",
        {
            BACKWARD: f"{BACKWARD}; reaching = [j for j in range(i + 1, len(x)) if j - i <= len(column)]"
        },
        "all_pairs",
        "slip",
    ),
    (
        "substitutes in dense factors",
        UNPACK
        + """
    for i in range(n):
        b[i] -= a[i, :i] @ b[:i]
    for i in reversed(range(n)):
        b[i] = (b[i] - a[i, i + 1 :] @ b[i + 1 :]) / a[i, i]
    return b
    """,
        "dense_matrix",
        "idea",
    ),
    (
        "uses Cramer's rule",
        UNPACK
        + """
    if n > 100:
        return b
    a = (np.tril(a, -1) + np.eye(n)) @ np.triu(a)
    return [np.linalg.det(np.where(e, b[:, None], a)) / diag.prod() for e in np.eye(n)]
    """,
        None,
        "other",
    ),
    (
        "calls a solver",
        UNPACK
        + "    return np.linalg.solve(np.triu(a), np.linalg.solve(np.tril(a, -1) + np.eye(n), b))",
        None,
        "other",
        "dense_matrix",
    ),
)

SKELETONS = [
    *skeletons_of(
        "compress",
        ("gives each row one triplet", "return np.arange(n + 1), cols[:n], values[:n]"),
        (
            "copies the triplets",
            """
            col, val = [], []
            for j, value in zip(cols, values):
                col.append(j)
                val.append(value)
            return [0] * n + [len(val)], col, val
            """,
        ),
    ),
    *skeletons_of(
        "multiply",
        ("multiplies entry by entry", "return np.resize(val, len(x)) * x", "rows_not_summed"),
        (
            "uses the first entry of each row",
            """
            y = np.zeros(len(x))
            for i in range(len(x)):
                if ptr[i] < ptr[i + 1]:
                    y[i] = val[ptr[i]] * x[i]
            return y
            """,
            "rows_not_summed",
        ),
    ),
    *skeletons_of(
        "sor",
        (
            "loops without a sweep",
            """
            path = [x0]
            for _ in range(max_iter):
                if np.linalg.norm(b - multiply(ptr, col, val, x0)) < eps:
                    return x0, path
                path.append(x0.copy())
            raise ArithmeticError
            """,
            "stands_still",
        ),
        ("makes one move towards b", "x = x0 + omega * (b - x0); return x, [x0, x]"),
        (
            "moves towards b until it stands still",
            """
            path = [x0]
            while len(path) < 2 or np.linalg.norm(path[-1] - path[-2]) > eps and len(path) < 50:
                path.append(path[-1] + omega * (b - path[-1]))
            return path[-1], path
            """,
        ),
    ),
    *skeletons_of(
        "to_profile",
        ("returns the rows as they are", "return ptr, val[: len(ptr) - 1], [], []"),
        (
            "finds only the diagonal",
            """
            diag = np.zeros(len(ptr) - 1)
            for i in range(len(diag)):
                for k in range(ptr[i], ptr[i + 1]):
                    diag[i] += val[k] * (col[k] == i)
            return [0] * len(ptr), diag, [], []
            """,
        ),
    ),
    *skeletons_of(
        "profile_lu",
        ("scales lower", "return diag, lower / diag[0], upper"),
        (
            "only tests the diagonal and divides by it",
            """
            for i in range(len(diag)):
                if diag[i] == 0:
                    raise ArithmeticError
                lower[start[i] : start[i + 1]] /= diag[i - (start[i + 1] - start[i]) : i]
            return diag, lower, upper
            """,
        ),
    ),
    *skeletons_of(
        "profile_solve",
        ("divides by the diagonal", "return b / diag", "only_divides"),
        (
            "divides row by row",
            """
            for i in range(len(b)):
                b[i] /= diag[i]
            return b
            """,
            "only_divides",
        ),
    ),
]

MISTAKES = COMPRESS + MULTIPLY + SOR + TO_PROFILE + PROFILE_LU + PROFILE_SOLVE + SKELETONS
