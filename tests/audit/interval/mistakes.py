"""Wrong solutions of the interval lab, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

from . import mistakes_cuts, mistakes_parabolas

GRID = "min((min(a + (b - a) * k / cells, b) for k in range(cells + 1)), key=f)"
CELLS = "cells = max(1, math.ceil((b - a) / eps))"
ENDS = "return min(behind, ahead), max(behind, ahead)"

MISTAKES = [
    *mistakes_of(
        "grid_search",
        ("returns the centre", "return (a + b) / 2", "ignores_f", "nothing"),
        ("returns f(x)", {GRID: f"f({GRID})"}, "returns_value", "nothing"),
        ("rounds the cells down", {"math.ceil": "math.floor"}, "coarse_grid", "few"),
        ("rounds the cells to the nearest", {"math.ceil": "round"}, "coarse_grid", "few"),
        (
            "compares in float32",
            {"key=f": "key=lambda x: __import__('numpy').float32(f(x))"},
            "not_the_best",
            "few",
        ),
        ("counts points as cells", {CELLS: f"{CELLS[:-1]} - 1)"}, "coarse_grid", "few"),
        ("steps by 2 eps", {CELLS: "cells = math.ceil((b - a) / eps / 2)"}, "coarse_grid", "few"),
        ("always takes 100 cells", {CELLS: "cells = 100"}, "coarse_grid", "few"),
        (
            "skips the last points",
            {"range(cells + 1)": "range(max(1, cells - 1))"},
            "end_uncovered",
            "few",
        ),
        ("measures from 0", {"min(a + (b - a) * k": "min((b - a) * k"}, "end_uncovered", "few"),
        ("takes the maximum", {"return min((": "return max(("}, "not_the_best", "nothing"),
        (
            "starts the running minimum at 0",
            """
            cells, best, lowest = math.ceil((b - a) / eps), a, 0
            for k in range(cells + 1):
                if (value := f(a + (b - a) * k / cells)) < lowest:
                    best, lowest = a + (b - a) * k / cells, value
            return best
            """,
            "not_the_best",
            "few",
        ),
        (
            "runs past b",
            {GRID: "min(b, min((a + eps * k for k in range(cells + 1)), key=f))"},
            "past_the_end",
            "some",
        ),
        (
            "divides by zero cells",
            {CELLS: "cells = int((b - a) / eps); cells += (b - a) / cells > eps"},
            "coarse_eps",
            "few",
        ),
        ("is golden section", "return golden_section(f, a, b, eps).x", "not_a_grid", "some"),
        ("is ten times too fine", {CELLS: f"{CELLS} * 10"}, "fine_grid", "most"),
        (
            "evaluates each point twice",
            {"key=f": "key=lambda x: min(f(x), f(x))"},
            "evaluates_again",
            "most",
        ),
    ),
    *mistakes_of(
        "find_bracket",
        ("returns a huge interval", "return x0 - 1e9, x0 + 1e9", "ignores_f", "nothing"),
        ("returns a constant", "return -10, 25", "ignores_f", "nothing"),
        (
            "ends at the best point",
            {ENDS: "return min(behind, here), max(behind, here)"},
            "best_point_as_end",
            "few",
        ),
        (
            "starts at the best point",
            {ENDS: "return min(here, ahead), max(here, ahead)"},
            "best_point_as_end",
            "few",
        ),
        ("leaves the ends unsorted", {ENDS: "return behind, ahead"}, "ends_unsorted", "few"),
        ("never walks left", {"if f_here > f_behind:": "if False:"}, "never_left", "few"),
        (
            "forgets x0 + delta when it turns",
            {"= here, behind, f_behind, -delta": "= behind, behind, f_behind, -delta"},
            "best_point_as_end",
            "few",
        ),
        ("does not double", {"f_ahead, 2 * step": "f_ahead, step"}, "step_not_doubled", "most"),
        ("triples", {"f_ahead, 2 * step": "f_ahead, 3 * step"}, "step_not_doubled", "some"),
        ("grows by 1.5", {"f_ahead, 2 * step": "f_ahead, 1.5 * step"}, "step_not_doubled", "most"),
        (
            "ignores delta",
            {"behind, here, step = x0": "delta = 1.0; behind, here, step = x0"},
            "wrong_first_step",
            "some",
        ),
        (
            "gives up after 10 steps",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here or abs(step) > 1000 * delta:"},
            "gives_up",
            "few",
        ),
        (
            "gives up after 16 steps",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here or abs(step) > 2**15 * delta:"},
            "gives_up",
            "most",
        ),
        (
            "takes a small fall for none",
            {"if f_ahead >= f_here:": "if f_ahead >= f_here - 1e-12:"},
            "gives_up",
            "few",
        ),
        (
            "reads the superscript k as a power",
            """
            step, k = (delta if f(x0 + delta) < f(x0) else -delta), 1
            x = x0 + step
            while f(x + 2**k * step) < f(x):
                x, k = x + 2**k * step, k + 1
            return min(x ** (k - 1), x ** (k + 1)), max(x ** (k - 1), x ** (k + 1))
            """,
            None,
            "some",
        ),
    ),
    *mistakes_cuts.MISTAKES,
    *mistakes_parabolas.MISTAKES,
]
