"""Wrong solutions of `find_extrema`, as edits of the reference."""

from optlabs.audit.subjects import mistakes_of

CELLS = "cells = math.ceil((b - a) / step)"
NODE = "node = min(a + (b - a) * k / cells, b)"
SIGN = "return 1 if slope > 0 else -1 if slope < 0 else 0"
SKIP = "if sign == 0:\n            continue"
CHANGE = "if sign == -last_sign:"
REFINE = "x = _bisect(df, last, node, last_sign, eps)"
NARROW = "while high - low > 2 * eps and low < middle < high:"
HALF = "if _sign(df(middle)) == low_sign:"
KIND = '"min" if sign > 0 else "max"'
ADD = f"extrema.append(Extremum(x, {KIND}))"
RESULT = "return extrema"

FIND_EXTREMA = mistakes_of(
    "find_extrema",
    ("does nothing", "pass", "nothing_returned", "nothing"),
    ("returns no extrema", "return []", "ignores_df", "nothing"),
    (
        "passes df the whole grid",
        "import numpy as np\nreturn df(np.arange(a, b, step))",
        "one_point_at_a_time",
        "nothing",
    ),
    ("lists only the points", {ADD: "extrema.append(x)"}, "entry_form", "nothing"),
    ("lists (kind, x)", {ADD: f"extrema.append(({KIND}, x))"}, "entry_form", "nothing"),
    (
        "spells out the kinds",
        {KIND: '"minimum" if sign > 0 else "maximum"'},
        "entry_form",
        "nothing",
    ),
    ("swaps the kinds", {KIND: '"max" if sign > 0 else "min"'}, "kinds_swapped", "nothing"),
    (
        "takes the first extremum for a minimum",
        {KIND: '("min", "max")[len(extrema) % 2]'},
        "kinds_swapped",
        "few",
    ),
    ("lists only the minima", {CHANGE: "if last_sign < 0 < sign:"}, "one_kind_only", "nothing"),
    (
        "lists the minima first",
        {RESULT: "return sorted(extrema, key=lambda e: e.kind, reverse=True)"},
        "unsorted",
        "nothing",
    ),
    ("lists from right to left", {RESULT: "return extrema[::-1]"}, "unsorted", "nothing"),
    ("returns at the first extremum", {ADD: f"{ADD}; break"}, "scan_incomplete", "nothing"),
    (
        "returns None when there are none",
        {RESULT: "return extrema or None"},
        "nothing_returned",
        "few",
    ),
    ("always takes 100 cells", {CELLS: "cells = 100"}, "scan_incomplete", "few"),
    ("always takes 1000 cells", {CELLS: "cells = 1000"}, "scan_incomplete", "some"),
    (
        "takes cells of three steps",
        {CELLS: "cells = math.ceil((b - a) / step / 3)"},
        "scan_incomplete",
        "some",
    ),
    ("rounds the cells down to none", {CELLS: "cells = int((b - a) / step)"}, "no_cells", "some"),
    ("scans from 0", {NODE: "node = (b - a) * k / cells"}, "scan_incomplete", "few", "end_listed"),
    ("steps past b", {NODE: "node = a + k * step"}, "past_an_end", "most"),
    ("returns the centre of the cell", {REFINE: "x = (last + node) / 2"}, "not_narrowed", "few"),
    (
        "interpolates once",
        {REFINE: "x = last - df(last) * (node - last) / (df(node) - df(last))"},
        "not_narrowed",
        "few",
    ),
    ("halves ten times", {NARROW: "for _ in range(10):"}, "not_narrowed", "few"),
    ("has eps fixed", {NARROW: "while high - low > 1e-6:"}, "not_narrowed", "few"),
    (
        "stops when df is small",
        {NARROW: "while abs(df(middle)) > eps and low < middle < high:"},
        "not_narrowed",
        "few",
    ),
    (
        "also stops when the ends are relatively close",
        {NARROW: "while high - low > 2 * eps and not math.isclose(low, high):"},
        "not_narrowed",
        "few",
    ),
    (
        "rounds x to six places",
        {ADD: f"x = round(x, 6); {ADD}"},
        "found_and_lost",
        "few",
    ),
    (
        "merges extrema within 0.01",
        {ADD: f"if not extrema or x - extrema[-1].x > 0.01: {ADD}"},
        "found_and_lost",
        "few",
    ),
    ("returns an end of a cell 2 eps wide", {"return middle": "return low"}, "not_narrowed", "few"),
    (
        "halves as if every extremum were a minimum",
        {HALF: "if df(middle) < 0:"},
        "wrong_half",
        "nothing",
    ),
    ("keeps the wrong half", {HALF: HALF.replace("==", "!=")}, "wrong_half", "nothing"),
    (
        "takes small values for 0",
        {SIGN: "return 1 if slope > 1e-12 else -1 if slope < -1e-12 else 0"},
        "small_taken_for_zero",
        "few",
        "not_narrowed",
    ),
    (
        "loses a zero on a node",
        {SKIP: "if sign == 0:\n            last_sign = 0\n            continue"},
        "zero_on_node",
        "some",
        "nan_met",
    ),
    (
        "lists a zero on a node twice",
        {
            SKIP: "pass",
            CHANGE: "if 1 < k < cells and sign * last_sign <= 0:",
            REFINE: "x = last if last_sign == 0 else _bisect(df, last, node, last_sign, eps)",
        },
        "listed_twice",
        "some",
        "no_change_listed",
    ),
    (
        "counts 0 as positive",
        {SIGN: "return 1 if slope >= 0 else -1 if slope < 0 else 0"},
        "end_listed",
        "some",
        "no_change_listed",
    ),
    (
        "lists every interior zero",
        {
            SKIP: "if sign == 0:\n            "
            "if 0 < k < cells: extrema.append((node, 'min' if last_sign < 0 else 'max'))\n"
            "            last_sign = 0\n            continue"
        },
        "no_change_listed",
        "some",
    ),
    (
        "lists a zero at an end",
        {
            SKIP: "if sign == 0:\n            "
            "if k == 0: extrema.append((a, 'min' if df(a + step) > 0 else 'max'))\n"
            "            continue"
        },
        "end_listed",
        "some",
    ),
    (
        "lists the ends as extrema",
        {
            RESULT: "return [(a, 'min' if df(a) > 0 else 'max'), *extrema, "
            "(b, 'max' if df(b) > 0 else 'min')]"
        },
        "end_listed",
        "nothing",
    ),
    (
        "loses a zero that a midpoint hits",
        {HALF: "if not df(middle) * df(low) < 0:"},
        "zero_on_node",
        "some",
        "nan_met",
        "wrong_half",
    ),
    (
        "counts nan as negative",
        {SIGN: "return 1 if slope > 0 else 0 if slope == 0 else -1"},
        "no_change_listed",
        "some",
    ),
    (
        "loses a cusp on a node",
        {SKIP: "if sign == 0:\n            last_sign *= df(node) == 0\n            continue"},
        "nan_met",
        "some",
    ),
    (
        "drops poles and jumps",
        {ADD: f"if abs(df(x)) < max(abs(df(last)), abs(df(node))): {ADD}"},
        "cusp_dropped",
        "some",
        "found_and_lost",
        "nan_met",
    ),
    (
        "tells the kind by the slope of df",
        {KIND: '"min" if df(min(x + 2e-3 * step, b)) > df(max(x - 2e-3 * step, a)) else "max"'},
        "kind_by_curvature",
        "some",
    ),
)
