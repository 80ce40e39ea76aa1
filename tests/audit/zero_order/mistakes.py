"""Wrong solutions of the zero_order lab, as edits of the reference."""

from optlabs.audit.slips import list_slips, path_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of

GIVE_UP = 'raise ArithmeticError(f"no convergence'
LINE = "return x + _required_step(search(lambda t: f(x + t * d))) * d"
FOUND = "search(lambda t: f(x + t * d))"
SHORT = "math.dist(x, path[-2]) < eps"
OWN_SEARCH = """def search(phi, a=-1e4, b=1e4):
        while b - a > 1e-7:
            c, d = b - 0.618 * (b - a), a + 0.618 * (b - a)
            a, b = (a, d) if phi(c) < phi(d) else (c, b)
        return (a + b) / 2"""


def idle(function: str, point: str) -> list[Mistake]:
    return mistakes_of(
        function,
        ("calls f at one point for ever", f"while True:\n    f({point})", None, "nothing"),
        ("calls f once and crashes", f"return f({point}) / 0", None, "nothing"),
    )


def search_slips(function: str) -> list[Mistake]:
    return [
        *path_slips(function, 1000),
        *idle(function, "x0"),
        *mistakes_of(
            function,
            ("never stops", {SHORT: "False"}, "fails_after_stop", "slip", "stops_late"),
            (
                "returns when max_iter runs out",
                {GIVE_UP: 'return x, path; (f"'},
                "silent_failure",
                "detail",
            ),
            (
                "compares the squared move with eps",
                {SHORT: "math.dist(x, path[-2]) ** 2 < eps"},
                "stops_early",
                "detail",
            ),
            (
                "stops on a small change of f",
                {SHORT: "f(path[-2]) - f(x) < eps"},
                "stops_early",
                "detail",
                "stops_late",
            ),
            (
                "checks each search with three values",
                {LINE: f"y = x + {FOUND} * d; return y if f(y) <= f(x) + abs(f(y)) else x"},
                "extra_values",
                "detail",
            ),
            (
                "logs two values of f for each search",
                {LINE: f"print(f(x), f(x + d)); {LINE}"},
                "extra_values",
                "detail",
            ),
            (
                "searches each line twice",
                {LINE: f"{FOUND}; {LINE}"},
                None,
                "detail",
            ),
        ),
    ]


SWEEP = "x = _lowest_on_line(f, x, axis, search)"
COORDINATE_DESCENT = [
    *search_slips("coordinate_descent"),
    Mistake(
        "coordinate_descent",
        "uses a search of its own",
        first=OWN_SEARCH,
        hint="search_ignored",
        keeps="slip",
    ),
    *mistakes_of(
        "coordinate_descent",
        (
            "starts every search from the start of the sweep",
            {SWEEP: "x = x + _lowest_on_line(f, path[-1], axis, search) - path[-1]"},
            "one_origin",
            "idea",
        ),
        ("steps only forwards", {FOUND: f"max(0, {FOUND})"}, "forwards_only", "slip", "confined"),
        ("confines t to [-1, 1]", {FOUND: f"np.clip({FOUND}, -1, 1)"}, "confined", "slip"),
        (
            "confines t to [-100, 100]",
            {FOUND: f"np.clip({FOUND}, -100, 100)"},
            "confined",
            "detail",
        ),
        ("goes half of the way", {FOUND: f"{FOUND} / 2"}, "scaled_moves", "slip"),
        (
            "leaves out the last axis",
            {"np.eye(len(x))": "np.eye(len(x))[:-1]"},
            "axis_skipped",
            "slip",
        ),
        (
            "sets the coordinate to t",
            {"return x + _required": "return x - x * d + _required"},
            "t_as_coordinate",
            "slip",
        ),
        ("sweeps backwards", {"np.eye(len(x))": "np.eye(len(x))[::-1]"}, "axes_reversed", "detail"),
        (
            "stops when the last coordinate stands still",
            {SHORT: "abs(x - path[-2])[-1] < eps"},
            "stops_early",
            "detail",
        ),
        (
            "stops on the largest component",
            {SHORT: "abs(x - path[-2]).max() < eps"},
            "stops_early",
            "detail",
        ),
        (
            "lists the end of every search",
            {
                "for axis in": "start = x\n        for axis in",
                "        path.append(x)": "            path.append(x)",
                "path[-2]": "start",
            },
            "stray_entries",
            "detail",
        ),
        ("is Powell's method", "return powell(f, x0, eps, search, max_iter)", None, "other"),
    ),
]

RENEW = "[*directions[1:], shift]"
CLOSE = "x = _lowest_on_line(f, x, shift, search)"
NOTE_FALLS = {
    "for direction in directions:": "heights = [f(x)]\n        for direction in directions:",
    "direction, search)": "direction, search)\n            heights.append(f(x))",
}
DROP_LARGEST = "del directions[np.diff(heights).argmin()]; directions.append(shift)"
POWELL_TEST = f"""f0, f1, f2, fall = heights[0], heights[-1], f(x + shift), -min(np.diff(heights))
        if f2 < f0 and (f0 - 2 * f1 + f2) * (f0 - f1 - fall) ** 2 < fall * (f0 - f2) ** 2 / 2:
            {CLOSE}; {DROP_LARGEST}"""
POWELL = search_slips("powell") + mistakes_of(
    "powell",
    ("replaces the newest direction", {RENEW: "[*directions[:-1], shift]"}, "wrong_place", "slip"),
    ("overwrites the first direction", {RENEW: "[shift, *directions[1:]]"}, "wrong_place", "slip"),
    ("never replaces a direction", {RENEW: "directions"}, "directions_kept", "idea"),
    ("leaves out the last search", {CLOSE: "pass"}, "round_unclosed", "slip"),
    (
        "never returns to the axes, and stops on any short round",
        {"if is_fresh:": "if k == 0:", "if is_fresh and": "if"},
        "axes_forgotten",
        "slip",
        "any_short_round",
    ),
    (
        "returns to the axes a round late",
        {"k % n": "k % (n + 1)"},
        "axes_forgotten",
        "slip",
        "stops_late",
        "any_short_round",
    ),
    ("stops on any short round", {"if is_fresh and": "if"}, "any_short_round", "detail"),
    (
        "normalises a zero displacement",
        {CLOSE: f"shift = shift / np.linalg.norm(shift)\n        {CLOSE}"},
        "zero_displacement",
        "detail",
        "limit_too_low",
    ),
    ("loses the start of the round", {"x - path[-1]": "x - x"}, "start_overwritten", "slip"),
    (
        "drops the direction of the largest fall",
        {**NOTE_FALLS, f"directions = {RENEW}": DROP_LARGEST},
        "drops_largest_fall",
        "slip",
    ),
    (
        "uses the displacement only if Powell's test allows it",
        {**NOTE_FALLS, CLOSE: POWELL_TEST, f"directions = {RENEW}": "pass"},
        "tests_displacement",
        "slip",
        "extra_values",
    ),
    (
        "measures the displacement from x0",
        {"x - path[-1]": "x - path[0]"},
        "shift_from_start",
        "slip",
    ),
    (
        "is coordinate descent",
        {CLOSE: "pass", RENEW: "directions", "if is_fresh and": "if"},
        "only_sweeps",
        "other",
        "any_short_round",
    ),
)

LOWER = "if height < lowest:"
KEEP = "y, lowest = trial, height"
SIGNS = "(y + move, y - move)"
EXPLORE = idle("explore", "x") + mistakes_of(
    "explore",
    ("returns x", "return x", "calls_nothing", "nothing"),
    ("recomputes f at the point", {LOWER: "if height < f(y):"}, "recomputed", "detail"),
    (
        "recomputes f for each axis",
        {"        for trial in": "        lowest = f(y)\n        for trial in"},
        "recomputed",
        "detail",
    ),
    ("ends at the first axis that helps", {"break": "return y"}, "first_axis_only", "slip"),
    ("compares with the starting value", {KEEP: "y = trial"}, "stale_value", "slip"),
    ("never tries the backward step", {SIGNS: "(y + move,)"}, "one_sign", "slip"),
    (
        "does not undo a failed trial",
        {"break": "break\n        else:\n            y = trial"},
        "not_undone",
        "slip",
    ),
    (
        "logs f beside each trial",
        {LOWER: f"print(f(trial + step / 8))\n            {LOWER}"},
        None,
        "detail",
    ),
    ("moves on a tie", {LOWER: "if height <= lowest:"}, "moves_on_tie", "detail"),
    ("asks for a fall of 1e-9", {LOWER: "if height < lowest - 1e-9:"}, None, "detail"),
    (
        "tries every axis from x",
        {SIGNS: "(x + move, x - move)", KEEP: "y = y + trial - x"},
        "trials_from_start",
        "idea",
    ),
    ("returns the value too", {"return y": "return y, lowest"}, "with_value", "slip"),
    ("only prints y", {"return y": "print(y)"}, "nothing_returned", "slip"),
    ("climbs", {LOWER: "if height > lowest:"}, "climbs", "slip"),
    (
        "takes a step against the gradient",
        "return x - step * np.array([f(x + d) - f(x - d) for d in np.eye(len(x))]) / 2",
        None,
        "other",
    ),
)

EXPLORING = "y = explore(f, start, step)"
# Repeats are allowed, and so are two ways to count towards max_iter.
ALLOWED = ("twice", "one step too many", "two steps too few", "times eps", "fifth of eps")
HOOKE_JEEVES = [
    *(slip for slip in path_slips("hooke_jeeves", 10_000) if not slip.what.endswith(ALLOWED)),
    *idle("hooke_jeeves", "x0"),
    *mistakes_of(
        "hooke_jeeves",
        ("makes no pattern move", {"reached, True": "reached, False"}, "no_pattern", "other"),
        (
            "does not explore around the pattern point",
            {EXPLORING: "y = start if has_moved else explore(f, start, step)"},
            "bare_pattern",
            "slip",
        ),
        (
            "makes one pattern move at a time",
            {"reached, True": "reached, not has_moved"},
            "single_pattern",
            "slip",
        ),
        (
            "compares the result with the pattern point",
            {"< value:": "< f(start):"},
            "against_pattern",
            "slip",
        ),
        (
            "leaps twice as far",
            {"2 * x - path[-2]": "3 * x - 2 * path[-2]"},
            "other_factor",
            "slip",
        ),
        (
            "takes the move for the pattern point",
            {"2 * x - path[-2]": "x - path[-2]"},
            "wrong_pattern_point",
            "slip",
        ),
        (
            "logs f around each start",
            {EXPLORING: f"print([f(start + k / 99) for k in range(1, 20)]); {EXPLORING}"},
            None,
            "detail",
        ),
        (
            "divides the step by 10",
            {"step /= 2": "step /= 10"},
            "other_factor",
            "slip",
            "last_step",
        ),
        (
            "stops after a pattern move fails",
            {"elif has_moved:": "elif has_moved and step > eps:"},
            "base_unexplored",
            "detail",
        ),
        (
            "stops at 5 times eps",
            {"step <= eps:": "step <= 5 * eps:"},
            "last_step",
            "detail",
            "stops_early",
        ),
        ("stops at a fifth of eps", {"step <= eps:": "step <= eps / 5:"}, "last_step", "detail"),
        ("never halves the step", {"step <= eps:": "True:"}, "never_halved", "slip"),
        (
            "returns when max_iter runs out",
            {GIVE_UP: 'return x, path; (f"'},
            "silent_failure",
            "detail",
        ),
        (
            "explores twice over",
            {EXPLORING: f"{EXPLORING}\n        {EXPLORING}"},
            "recomputed",
            "detail",
        ),
    ),
]

REACH = "max(math.dist(point, best) for point in points) <= eps"
CONTRACTS = "contracted < min(reflected, values[-1])"
SHRINK = "points = (points + best) / 2"
NELDER_MEAD = [
    *list_slips("nelder_mead"),
    *idle("nelder_mead", "simplex[0]"),
    *mistakes_of(
        "nelder_mead",
        (
            "returns the best of the given vertices",
            "return min(simplex, key=f), [simplex]",
            None,
            "nothing",
        ),
        ("counts w into the centre", {"points[:-1].mean": "points.mean"}, "wrong_centre", "slip"),
        ("keeps an R that beats only w", {"values[-2]": "values[-1]"}, "wrong_bar", "slip"),
        (
            "keeps only an R that is best",
            {"values[-2]": "values[0]"},
            "contracts_after_reflecting",
            "slip",
        ),
        (
            "keeps an expansion untested",
            {"away)) < reflected": "away)) < math.inf"},
            "expansion_untested",
            "slip",
        ),
        (
            "steps towards w",
            {"away = centre - worst": "away = worst - centre"},
            "towards_worst",
            "slip",
        ),
        ("always contracts outside", {"else -0.5": "else 0.5"}, "contraction_side", "slip"),
        (
            "logs f at the centre",
            {"away = centre - worst": "away = centre - worst; print(f(centre))"},
            None,
            "detail",
        ),
        ("sorts from worst to best", {"np.argsort(values)": "np.argsort(-values)"}, None, "slip"),
        (
            "takes the second worst vertex for w",
            {"points[0], points[-1]": "points[0], points[-2]"},
            None,
            "slip",
            "recomputed",
        ),
        ("never expands", {"reflected < values[0]": "False"}, "never_expands", "slip"),
        ("contracts by a quarter", {"0.5 if": "0.25 if", "-0.5": "-0.25"}, None, "slip"),
        (
            "keeps a contraction untested",
            {CONTRACTS: "True"},
            "contraction_untested",
            "slip",
        ),
        (
            "keeps the old values after a shrink",
            {"values[1:] = [f(point) for point in points[1:]]": "pass"},
            "stale_after_shrink",
            "slip",
        ),
        (
            "shrinks to a quarter",
            {SHRINK: "points = (points + 3 * best) / 4"},
            None,
            "slip",
        ),
        ("shrinks in place of contracting", {CONTRACTS: "False"}, "needless_shrink", "idea"),
        (
            "stops when the two best vertices are close",
            {REACH: "math.dist(points[1], best) <= eps"},
            "stops_early",
            "detail",
        ),
        (
            "stops when the values are close",
            {REACH: "values[-1] - values[0] <= eps"},
            "stops_early",
            "detail",
            "stops_late",
            "limit_too_low",
        ),
        (
            "stops on the longest edge",
            {REACH: "max(math.dist(p, q) for p in points for q in points) <= eps"},
            "stops_late",
            "detail",
        ),
        (
            "evaluates every vertex for each sort",
            {"np.argsort(values)": "np.argsort([f(point) for point in points])"},
            "recomputed",
            "detail",
        ),
        (
            "returns the centre",
            {"Crawl(best,": "Crawl(points.mean(axis=0),"},
            "not_best_vertex",
            "detail",
        ),
        (
            "returns when max_iter runs out",
            {GIVE_UP: 'return best, simplices; (f"'},
            "silent_failure",
            "detail",
        ),
        ("ignores max_iter", {"> max_iter": "> 5000"}, "limit_too_high", "detail"),
        ("allows two steps too few", {"> max_iter": "> max_iter - 2"}, "limit_too_low", "detail"),
        (
            "is the method of Hooke and Jeeves",
            "x, path = hooke_jeeves(f, simplex[0], 1.0, eps)\n"
            "return x, [simplex, *(y + eps * np.eye(len(x) + 1, len(x)) / 2 for y in path)]",
            None,
            "other",
            "recomputed",
        ),
    ),
]

REPEATING = """
path = [x0]
for _ in range(5):
    path.append({})
return path[-1], path
"""
DIAGONAL = "path[-1] + search(lambda t: f(path[-1] + t))"
ONE_SEARCH = "x = x0 + search(lambda t: f(x0 + t))\nreturn x, [x0, x]"
SKELETONS = [
    *(
        skeleton
        for function in ("coordinate_descent", "powell")
        for skeleton in skeletons_of(
            function,
            ("makes one search", ONE_SEARCH),
            ("searches along one line in a loop", REPEATING.format(DIAGONAL)),
        )
    ),
    *skeletons_of(
        "explore",
        ("tries one diagonal step", "return min(x, x + step, x - step, key=f)"),
        (
            "moves along each axis untested",
            "for d in np.eye(len(x)):\n    x = x + step * d\nreturn x",
            "calls_nothing",
        ),
    ),
    *skeletons_of(
        "hooke_jeeves",
        ("tries one diagonal step", "x = min(x0 + step, x0 - step, key=f)\nreturn x, [x0, x]"),
        ("shrinks x in a loop", REPEATING.format("min(path[-1], 0.9 * path[-1], key=f)")),
    ),
    *skeletons_of(
        "nelder_mead",
        ("returns the mean", "return simplex.mean(axis=0), [simplex]", "calls_nothing"),
        (
            "only shrinks",
            "seen = [simplex]\nwhile np.ptp(seen[-1], axis=0).sum() > eps:\n"
            "    seen.append((seen[-1] + min(seen[-1], key=f)) / 2)\n"
            "return min(seen[-1], key=f), seen",
            "needless_shrink",
        ),
    ),
]

MISTAKES = [*SKELETONS, *COORDINATE_DESCENT, *POWELL, *EXPLORE, *HOOKE_JEEVES, *NELDER_MEAD]
