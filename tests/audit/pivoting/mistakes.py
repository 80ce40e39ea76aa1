"""Wrong solutions of the pivoting lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

from .mistakes_lu import FACTORIZATIONS

FACTOR = "perm, lower, upper = lu(a, tau=tau)"
SOLVED = "back_substitute(upper, forward_substitute(lower, np.take(b, perm)))"
RATIO = "float(np.abs(upper).max()) / float(np.abs(a).max())"


def substitution_slips(function, x, triangle, loop, wrong_way, short):
    divide, done = f"{x}[k] /= {triangle}[k, k]", f"return {x}\n"
    side = "b" if x == "y" else "y"
    return mistakes_of(
        function,
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns ones", f"return np.ones(len({side}))", None, "nothing"),
        ("assumes a unit diagonal", {divide: "pass"}, "diagonal_ignored", "nothing"),
        ("adds the known terms", {"] -= ": "] += "}, "known_terms_added", "nothing"),
        (
            "only divides",
            f"return {side} / {triangle}.diagonal()",
            "known_terms_missing",
            "nothing",
        ),
        (
            "runs the wrong way",
            f"""
            x = np.zeros(len({side}))
            for k in {wrong_way}:
                x[k] = ({side}[k] - {triangle}[k] @ x) / {triangle}[k, k]
            return x
            """,
            "known_terms_missing",
            "nothing",
        ),
        ("stops a row short", {loop: short}, "row_left_out", "nothing"),
        ("returns the unknowns reversed", {done: f"return {x}[::-1]\n"}, "backwards", "nothing"),
        ("returns a column", {done: f"return {x}[:, None]\n"}, "column_returned", "nothing"),
        (
            "stores integers",
            f"""
            x = np.array([0] * len({side}))
            for k in reversed({wrong_way}):
                x[k] = ({side}[k] - {triangle}[k] @ x) / {triangle}[k, k]
            return x
            """,
            "whole_numbers",
            "few",
        ),
        ("works in float32", {done: f"return {x}.astype(np.float32)\n"}, "digits_dropped", "few"),
        ("rounds the result", {done: f"return {x}.round(8)\n"}, "digits_dropped", "few"),
        (
            "refuses a small diagonal",
            {"(triangle.diagonal() == 0)": "(abs(triangle.diagonal()) < 1e-12)"},
            "tolerance_for_zero",
            "few",
        ),
        (
            "skips a diagonal near 1",
            {divide: f"if not np.isclose({triangle}[k, k], 1): {divide}"},
            "diagonal_ignored",
            "few",
        ),
        (
            "divides by the absolute diagonal",
            {divide: f"{x}[k] /= abs({triangle}[k, k])"},
            "diagonal_unsigned",
            "few",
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
    *mistakes_of(
        "solve",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns ones", "return np.ones(len(b))", None, "nothing"),
        ("calls the library", "return np.linalg.solve(a, b)", "tau_unused", "some"),
        ("multiplies by the inverse", "return np.linalg.inv(a) @ b", "through_inverse", "few"),
        (
            "inverts through its own factors",
            {
                SOLVED: "np.transpose([back_substitute(upper, forward_substitute(lower, e[perm])) for e in np.eye(len(b))]) @ b"
            },
            "through_inverse",
            "few",
        ),
        (
            "uses Cramer's rule",
            "return [np.linalg.det(np.where(e, b[:, None], a)) / np.linalg.det(a) for e in np.eye(len(b))]",
            "through_inverse",
            "few",
        ),
        (
            "uses least squares",
            "return np.linalg.lstsq(a, b, rcond=None)[0]",
            "tau_unused",
            "few",
            "singular_unnoticed",
        ),
        ("does not pass tau on", {FACTOR: "perm, lower, upper = lu(a)"}, "tau_unused", "some"),
        ("takes tau = 0 for no tau", {"tau=tau)": "tau=tau or 1.0)"}, "tau_unused", "some"),
        (
            "pivots fully for any positive tau",
            {"tau=tau)": "tau=float(tau > 0))"},
            "tau_unused",
            "some",
        ),
        ("pivots only at tau = 1", {"tau=tau)": "tau=int(tau))"}, "small_pivot_used", "most"),
        ("squares tau", {"tau=tau)": "tau=tau**2)"}, None, "most"),
        ("defaults to tau = 0.5", {"tau: float = 1.0": "tau: float = 0.5"}, None, "few"),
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
            "few",
        ),
        ("never pivots by size", {"tau=tau)": "tau=0)"}, "small_pivot_used", "few"),
        (
            "defaults to tau = 0",
            {"tau: float = 1.0": "tau: float = 0.0"},
            "small_pivot_used",
            "few",
        ),
        (
            "refines the answer",
            {f"return {SOLVED}": f"x = {SOLVED}; b = b - a @ x; return x + {SOLVED}"},
            "tau_unused",
            "some",
        ),
        ("does not permute b", {"np.take(b, perm)": "b"}, "side_not_permuted", "nothing"),
        (
            "permutes b the inverse way",
            {"np.take(b, perm)": "b[np.argsort(perm)]"},
            "side_not_permuted",
            "few",
        ),
        ("permutes x too", {SOLVED: f"{SOLVED}[perm]"}, "answer_permuted", "nothing"),
        (
            "skips the forward substitution",
            {SOLVED: "back_substitute(upper, b[perm])"},
            None,
            "nothing",
        ),
        ("returns a column", {SOLVED: f"{SOLVED}[:, None]"}, "column_returned", "nothing"),
        ("rounds the answer", {SOLVED: f"{SOLVED}.round(8)"}, "digits_dropped", "few"),
        (
            "refuses small pivots",
            {
                FACTOR: f"{FACTOR}\n    if np.abs(upper.diagonal()).min() < 1e-14: raise ArithmeticError"
            },
            "tolerance_for_zero",
            "some",
        ),
        (
            "returns early for b = 0",
            {FACTOR: f"if not b.any(): return b\n    {FACTOR}"},
            "singular_unnoticed",
            "most",
        ),
        (
            "returns nan when singular",
            {FACTOR: f"try: {FACTOR}\n    except ArithmeticError: return b * np.nan"},
            "singular_unnoticed",
            "most",
        ),
        (
            "raises ValueError when singular",
            {FACTOR: f"try: {FACTOR}\n    except ArithmeticError: raise ValueError('singular')"},
            "wrong_exception",
            "most",
        ),
    ),
    *mistakes_of(
        "growth_factor",
        ("does nothing", "pass", "nothing_returned", "nothing"),
        ("returns 1", "return 1.0", None, "nothing"),
        (
            "inverts the ratio",
            "return np.abs(a).max() / np.abs(upper).max()",
            "upside_down",
            "nothing",
        ),
        ("takes no absolute values", "return upper.max() / a.max()", "signed_entries", "few"),
        ("takes abs after max", "return abs(upper.max()) / abs(a.max())", "signed_entries", "few"),
        ("takes no abs of a", "return np.abs(upper).max() / a.max()", "signed_entries", "few"),
        (
            "uses maximum norms",
            "return np.linalg.norm(upper, np.inf) / np.linalg.norm(a, np.inf)",
            "matrix_norms",
            "nothing",
        ),
        (
            "uses Frobenius norms",
            "return np.linalg.norm(upper) / np.linalg.norm(a)",
            "matrix_norms",
            "nothing",
        ),
        (
            "looks at the pivots only",
            "return np.abs(upper.diagonal()).max() / np.abs(a).max()",
            "pivots_only",
            "few",
        ),
        ("reads ten rows only", {"abs(upper)": "abs(upper[:10])"}, None, "few"),
        (
            "reads the upper triangle of a",
            {"np.abs(a)": "np.abs(np.triu(a))"},
            None,
            "few",
            "at_least_one",
        ),
        ("is never below 1", {RATIO: f"max(1, {RATIO})"}, "at_least_one", "few"),
        (
            "pads the divisor",
            {"float(np.abs(a).max())": "(np.abs(a).max() + 1e-16)"},
            "padded_divisor",
            "few",
        ),
    ),
]
