"""Known mistakes in the stochastic lab, each with its hint and its row (model-labelled)."""

from dataclasses import replace

from optlabs.audit.slips import list_slips
from optlabs.audit.subjects import Mistake, mistakes_of, skeletons_of

SHUFFLE = "order = rng.permutation(n)"
CUT = "[order[start : start + batch] for start in range(0, n, batch)]"
GRADIENT = "(grad(x, rows),"
APPEND = "        path.append(x)"
RESULT = "Result(x, path)"
BEST = "Result(best, path)"


def common(function, count):
    """What can go wrong in the result, the list and the main loop of any of the five."""
    loop, start = f"range({count})", "return x0, [x0]"
    return [
        *list_slips(function),
        Mistake(function, "returns x0", body=start, also=["calls_nothing"], keeps="nothing"),
        *mistakes_of(
            function,
            (
                "goes round once too often",
                {loop: f"range({count} + 1)"},
                "count_off_by_one",
                "detail",
            ),
            (
                "goes round once too seldom",
                {loop: f"range({count} - 1)"},
                "count_off_by_one",
                "detail",
            ),
        ),
    ]


def batch_mistakes(function):
    return mistakes_of(
        function,
        (
            "never shuffles",
            {SHUFFLE: "order = np.arange(n)"},
            "never_shuffled",
            "slip",
            "shuffled_once",
        ),
        (
            "shuffles once",
            {
                "    path = [x]": "    path, cut = [x], _batches(n, batch, rng)",
                "in _batches(n, batch, rng)": "in cut",
            },
            "shuffled_once",
            "slip",
        ),
        (
            "shuffles at the end of the epoch",
            {
                "in _batches(n, batch, rng)": "in _batches(n, batch, rng, len(path) > 1)",
                "batch: int, rng: np.random.Generator)": "batch, rng, is_late)",
                SHUFFLE: f"{SHUFFLE} if is_late else np.arange(n)",
            },
            None,
            "slip",
        ),
        (
            "shuffles only the order of fixed batches",
            {CUT: "[range(s, min(s + batch, n)) for s in order if s % batch == 0]"},
            None,
            "slip",
            "other_sizes",
        ),
        ("uses np.random", {SHUFFLE: "order = np.random.permutation(n)"}, "other_source", "slip"),
        (
            "makes its own generator",
            {"    path = [x]": "    path, rng = [x], np.random.default_rng(0)"},
            "other_source",
            "slip",
        ),
        (
            "drops the short batch",
            {"range(0, n, batch)": "range(0, n - batch + 1, batch)"},
            "short_batch_dropped",
            "slip",
        ),
        (
            "drops the last batch",
            {"range(0, n, batch)": "range(0, n - batch, batch)"},
            "short_batch_dropped",
            "slip",
        ),
        (
            "cuts equal parts",
            {CUT: "np.array_split(order, -(-n // batch))"},
            "other_sizes",
            "detail",
        ),
        (
            "draws with replacement",
            {SHUFFLE: "order = rng.integers(n, size=n)"},
            "rows_repeat",
            "slip",
        ),
        (
            "cuts overlapping batches",
            {"range(0, n, batch)": "range(-(-n // batch))"},
            "rows_repeat",
            "slip",
        ),
        ("ignores batch", {CUT: "order[:, None]"}, "single_rows", "slip"),
        (
            "takes one batch an epoch",
            {CUT: "[order[:batch]]"},
            "one_batch",
            "idea",
            "short_batch_dropped",
        ),
        ("uses full gradients", {GRADIENT: "(grad(x, range(n)),"}, "full_gradients", "idea"),
        ("takes every gradient at x0", {GRADIENT: "(grad(x0, rows),"}, "frozen_gradient", "idea"),
        (
            "lists every update",
            {APPEND: "", "        _require_finite(x)": "    " + APPEND},
            "every_update_listed",
            "detail",
        ),
        (
            "logs the full gradient at each update",
            {"            g = ": "            print(grad(x, range(n)))\n            g = "},
            "full_gradient_repeated",
            "detail",
        ),
        (
            "returns the mean of the path",
            {RESULT: "Result(np.mean(path, axis=0), path)"},
            "returns_average",
            "slip",
        ),
    )


SHARE = "step / math.sqrt(k + 1)"
SUBGRADIENT = [
    *common("subgradient_method", "n_steps"),
    *mistakes_of(
        "subgradient_method",
        ("returns the last point", {BEST: RESULT}, "returns_last", "slip"),
        ("returns the worst point", {"min(path": "max(path"}, None, "slip"),
        (
            "does not compare x0",
            {"min(path,": "min(path[1:] or path,"},
            "end_not_compared",
            "detail",
        ),
        (
            "does not compare the last point",
            {"min(path,": "min(path[:-1] or path,"},
            "end_not_compared",
            "detail",
        ),
        ("returns the least value", {BEST: "Result(f(best), path)"}, "returns_value", "slip"),
        (
            "returns the mean of the path",
            {BEST: "Result(np.mean(path, axis=0), path)"},
            "returns_average",
            "slip",
        ),
        ("takes steps of 1/k", {SHARE: "step / (k + 1)"}, "harmonic_steps", "slip"),
        ("keeps the step constant", {SHARE: "step"}, "constant_step", "idea"),
        ("counts k from 1", {SHARE: "step / math.sqrt(k + 2)"}, "wrong_length", "slip"),
        ("adds 1 outside the root", {SHARE: "step / (math.sqrt(k) + 1)"}, "wrong_length", "slip"),
        ("overwrites step", {SHARE: f"(step := {SHARE})"}, "shrinks_repeatedly", "slip"),
        ("normalizes", {SHARE: f"{SHARE} / (np.linalg.norm(g) or 1)"}, "normalized_step", "slip"),
        ("goes uphill", {f"x - {SHARE}": f"x + {SHARE}"}, "wrong_sign", "slip"),
        (
            "refuses a rise",
            {f"x - {SHARE} * g": f"min(x, x - {SHARE} * g, key=f)"},
            "refuses_rises",
            "idea",
        ),
        (
            "takes every subgradient at x0",
            {"(subgrad(x), x)": "(subgrad(x0), x)"},
            "frozen_gradient",
            "idea",
        ),
        (
            "stops when one coordinate is 0",
            {"        x = x -": "        if not g.all():\n            break\n        x = x -"},
            None,
            "detail",
        ),
        (
            "stops at the first rise",
            {APPEND: f"{APPEND}\n        if f(x) > f(path[-2]):\n            break"},
            None,
            "detail",
            "count_off_by_one",
        ),
    ),
    *skeletons_of(
        "subgradient_method",
        ("makes one step", "x = x0 - step * subgrad(x0)\nreturn x, [x0, x]"),
        (
            "only evaluates",
            """
            path = [x0]
            for k in range(n_steps):
                g = subgrad(x0)
                path.append(x0)
            return min(path, key=f), path
            """,
        ),
        (
            "shrinks x",
            "path = [x0 * 0.5**k for k in range(n_steps + 1)]\nreturn min(path, key=f), path",
        ),
    ),
]

EPOCH_SKELETONS = [
    (
        "makes one full step",
        "x = x0 - step * grad(x0, range(n))\nreturn x, [x0, x]",
        "full_gradients",
        "no_second_moment",
    ),
    (
        "only shuffles",
        """
        path = [x0]
        for _ in range(epochs):
            g = grad(x0, rng.permutation(n))
            path.append(x0)
        return x0, path
        """,
    ),
    (
        "walks at random",
        """
        path = [x0]
        for _ in range(epochs):
            path.append(path[-1] - step * rng.normal(size=len(x0)))
        return path[-1], path
        """,
        "calls_nothing",
    ),
]
RATE = "rate = step / (1 + decay * epoch)"
SGD = [
    *common("sgd", "epochs"),
    *batch_mistakes("sgd"),
    *mistakes_of(
        "sgd",
        ("ignores decay", {RATE: "rate = step"}, "decay_ignored", "slip"),
        (
            "counts epochs from 1",
            {RATE: "rate = step / (1 + decay * (epoch + 1))"},
            "epochs_from_one",
            "slip",
        ),
        (
            "overwrites step",
            {RATE: "rate = step = step / (1 + decay * epoch)"},
            "shrinks_repeatedly",
            "slip",
        ),
        (
            "decays exponentially",
            {RATE: "rate = step * math.exp(-decay * epoch)"},
            "wrong_length",
            "slip",
        ),
        (
            "decays at each update",
            {
                "    path = [x]": "    path, k = [x], -1",
                "rate * g": "step / (1 + decay * (k := k + 1)) * g",
            },
            "decay_per_update",
            "slip",
        ),
        ("divides the mean again", {"rate * g": "rate * g / len(rows)"}, "mean_rescaled", "slip"),
        ("sums the rows", {"rate * g": "rate * g * len(rows)"}, "mean_rescaled", "slip"),
        ("goes uphill", {"x - rate": "x + rate"}, "wrong_sign", "slip"),
        ("changes x in place", {"x = x - rate": "x -= rate"}, "one_object", "detail"),
        (
            "adds momentum",
            {"    path = [x]": "    path, m = [x], 0", "rate * g": "rate * (m := 0.9 * m + g)"},
            None,
            "idea",
        ),
    ),
    *skeletons_of("sgd", *EPOCH_SKELETONS),
]

M_HAT, V_HAT = "m_hat = m / (1 - beta1**t)", "v_hat = v / (1 - beta2**t)"
EPOCH = "    for _ in range(epochs):"
DIVISOR = "(np.sqrt(v_hat) + tiny)"
ADAM = [
    *common("adam", "epochs"),
    *batch_mistakes("adam"),
    *mistakes_of(
        "adam",
        (
            "has no bias correction",
            {M_HAT: "m_hat = m", V_HAT: "v_hat = v"},
            "no_correction",
            "slip",
        ),
        ("corrects only m", {V_HAT: "v_hat = v"}, "no_correction", "slip"),
        ("restarts the counter", {EPOCH: f"{EPOCH}\n        t = 0"}, "wrong_counter", "slip"),
        ("counts epochs", {"t += 1": "t = len(path)"}, "wrong_counter", "slip"),
        ("corrects without the power", {"t += 1": "t = 1"}, "wrong_counter", "slip"),
        (
            "restarts everything",
            {EPOCH: f"{EPOCH}\n        m = v = t = 0"},
            "moments_restart",
            "slip",
        ),
        (
            "overwrites the moments",
            {"m_hat = m": "m_hat = m = m", "v_hat = v": "v_hat = v = v"},
            "corrections_kept",
            "slip",
        ),
        ("keeps one second moment", {"* g**2": "* (g @ g)"}, "one_second_moment", "idea"),
        ("forgets the root", {DIVISOR: "(v_hat + tiny)"}, "missing_power", "slip"),
        (
            "puts tiny under the root",
            {DIVISOR: "np.sqrt(v_hat + tiny)"},
            "tiny_misplaced",
            "detail",
        ),
        ("leaves tiny out", {DIVISOR: "np.sqrt(v_hat)"}, "tiny_misplaced", "detail"),
        ("ignores tiny", {DIVISOR: "(np.sqrt(v_hat) + 1e-8)"}, "tiny_misplaced", "detail"),
        ("has another default for tiny", {"1e-8": "1e-7"}, "tiny_misplaced", "detail"),
        (
            "ignores the betas",
            {EPOCH: f"    beta1, beta2 = 0.9, 0.999\n{EPOCH}"},
            "wrong_betas",
            "slip",
        ),
        (
            "swaps the betas",
            {EPOCH: f"    beta1, beta2 = beta2, beta1\n{EPOCH}"},
            "wrong_betas",
            "slip",
        ),
        ("corrects v with beta1", {V_HAT: "v_hat = v / (1 - beta1**t)"}, "wrong_length", "slip"),
        ("does not weight g", {"(1 - beta1) * g": "g"}, "wrong_length", "slip"),
        (
            "swaps the two weights",
            {"beta1 * m + (1 - beta1) * g": "(1 - beta1) * m + beta1 * g"},
            None,
            "slip",
        ),
        ("is RMSProp", {"step * m_hat": "step * g"}, "no_first_moment", "idea"),
        (
            "is AdaGrad",
            """
            path, squares = [x0], 0
            for _ in range(epochs):
                x, order = path[-1], rng.permutation(n)
                for start in range(0, n, batch):
                    g = grad(x, order[start : start + batch])
                    squares = squares + g**2
                    x = x - step * g / (np.sqrt(squares) + tiny)
                path.append(x)
            return path[-1], path
            """,
            "adagrad",
            "other",
        ),
        ("is plain SGD", {f"m_hat / {DIVISOR}": "g"}, "no_second_moment", "other"),
        ("goes uphill", {"x - step * m_hat": "x + step * m_hat"}, "wrong_sign", "slip"),
    ),
    *skeletons_of("adam", *EPOCH_SKELETONS),
]

ESTIMATE, DRAW = "(g - grad(snapshot, [i]) + full)", "rng.permutation(n)"
FULL = "grad(snapshot, range(n))"
SVRG = [
    *common("svrg", "epochs"),
    *mistakes_of(
        "svrg",
        ("never renews the snapshot", {"snapshot = x": "snapshot = x0"}, "stale_snapshot", "idea"),
        ("never renews the full gradient", {FULL: "grad(x0, range(n))"}, "stale_snapshot", "idea"),
        (
            "takes another row at the snapshot",
            {"grad(snapshot, [i])": "grad(snapshot, [rng.integers(n)])"},
            "other_row",
            "idea",
        ),
        (
            "takes row 0 at the snapshot",
            {"grad(snapshot, [i])": "grad(snapshot, [0])"},
            "other_row",
            "idea",
        ),
        (
            "moves the snapshot with x",
            {
                "    x = x - step * (g": "    x -= step * (g",
                APPEND: "        path.append(x.copy())",
                "path = [x]": "path = [x.copy()]",
            },
            "snapshot_moves",
            "slip",
        ),
        ("is plain SGD", {ESTIMATE: "g"}, "plain_sgd", "other"),
        ("is gradient descent", {ESTIMATE: "grad(x, range(n))"}, "full_gradients", "other"),
        ("forgets to subtract", {ESTIMATE: "(g + full)"}, "wrong_estimate", "slip"),
        (
            "swaps the two gradients",
            {ESTIMATE: "(grad(snapshot, [i]) - g + full)"},
            "wrong_estimate",
            "slip",
        ),
        ("sums the full gradient", {FULL: f"n * {FULL}"}, "wrong_estimate", "slip"),
        ("makes 2n updates", {DRAW: "rng.integers(n, size=2 * n)"}, "other_period", "slip"),
        ("makes n - 1 updates", {DRAW: f"{DRAW}[1:]"}, "other_period", "slip"),
        ("never shuffles", {DRAW: "range(n)"}, "never_shuffled", "slip", "shuffled_once"),
        (
            "shuffles once",
            {DRAW: "order", "path = [x]": f"path, order = [x], {DRAW}"},
            "shuffled_once",
            "slip",
        ),
        ("draws one row for the epoch", {DRAW: "[rng.integers(n)] * n"}, None, "slip"),
        ("never draws the last row", {DRAW: "rng.integers(max(1, n - 1), size=n)"}, None, "slip"),
        ("uses np.random", {DRAW: "np.random.randint(n, size=n)"}, "other_source", "slip"),
        (
            "recomputes the full gradient",
            {"+ full)": f"+ {FULL})"},
            "full_gradient_repeated",
            "detail",
        ),
        (
            "lists every update",
            {APPEND: "", "        _require_finite(x)": "    " + APPEND},
            "every_update_listed",
            "detail",
        ),
        ("goes uphill", {"x = x - step * (g": "x = x + step * (g"}, "wrong_sign", "slip"),
    ),
    *skeletons_of("svrg", *EPOCH_SKELETONS),
]

CHANCE, COOL = "math.exp(-rise / temperature)", "temperature *= cooling"
TEST = f"rise <= 0 or (temperature > 0 and uniform() < {CHANCE})"
MOVE = "x, value = y, trial"
_REPEATS = ("listed_twice", "steps_unlisted")  # a right path of annealing has repeats
ANNEALING = [
    *(replace(m, hint=None) if m.hint in _REPEATS else m for m in common("annealing", "n_steps")),
    *mistakes_of(
        "annealing",
        ("returns the last point", {BEST: RESULT}, "returns_last", "slip"),
        ("does not compare x0", {"[value]": "[math.inf]"}, "end_not_compared", "detail"),
        ("never cools", {COOL: "pass"}, "no_cooling", "idea"),
        (
            "cools first",
            {COOL: "pass", "        y = n": f"        {COOL}\n        y = n"},
            "cools_first",
            "detail",
        ),
        (
            "cools only after a move",
            {COOL: "pass", MOVE: f"{MOVE}; {COOL}"},
            "cools_sometimes",
            "slip",
        ),
        ("heats", {COOL: "temperature /= cooling"}, "no_cooling", "idea", "always_moves"),
        ("cools by 1 - cooling", {COOL: "temperature *= 1 - cooling"}, "wrong_schedule", "slip"),
        ("never accepts a rise", {TEST: "rise <= 0"}, "never_climbs", "idea"),
        (
            "has the wrong sign in exp",
            {CHANCE: "np.exp(rise / temperature)"},
            "always_moves",
            "slip",
        ),
        ("reverses the test", {"uniform() <": "uniform() >"}, "reversed_test", "slip"),
        ("multiplies by T", {CHANCE: "math.exp(-rise * temperature)"}, "wrong_exponent", "slip"),
        (
            "compares with the best value",
            {"trial - value": "trial - min(heights)"},
            "wrong_base",
            "slip",
        ),
        (
            "compares with the first value",
            {"trial - value": "trial - heights[0]"},
            "wrong_base",
            "slip",
        ),
        ("maximizes", {"trial - value": "value - trial"}, None, "slip"),
        ("overflows", {TEST: f"uniform() < {CHANCE}"}, "exp_overflows", "detail"),
        ("uses np.random", {"uniform() <": "np.random.random() <"}, "other_source", "slip"),
        (
            "draws one number for all steps",
            {"uniform() <": "u <", "    path, h": "    u = uniform()\n    path, h"},
            None,
            "slip",
        ),
        (
            "refuses an equal value",
            {TEST: f"rise < 0 or (rise > 0 and uniform() < {CHANCE})"},
            None,
            "detail",
        ),
        (
            "stops when it is cold",
            {COOL: f"{COOL}\n        if temperature < 1e-8:\n            break"},
            None,
            "detail",
        ),
        (
            "lists only the moves",
            {BEST: "Result(best, [x0] + [b for a, b in zip(path, path[1:]) if a is not b])"},
            "refusals_unlisted",
            "detail",
        ),
        (
            "lists the trials",
            {
                BEST: "Result(best, tried)",
                "        rise =": "        tried.append(y)\n        rise =",
                "    path, h": "    tried = [x]\n    path, h",
            },
            "stray_entries",
            "detail",
        ),
        (
            "tries neighbours of x0",
            {"        y = neighbour(x)": "        y = neighbour(x0)"},
            "wrong_centre",
            "idea",
        ),
        ("logs f off the path at each step", {COOL: f"{COOL}; print(f(y / 2))"}, None, "detail"),
    ),
    *skeletons_of(
        "annealing",
        (
            "tries one neighbour",
            "y = neighbour(x0)\nreturn min(x0, y, key=f), [x0, y]",
            "stray_entries",
        ),
        (
            "only cools",
            """
            path = [x0]
            for _ in range(n_steps):
                temperature *= cooling
                path.append(x0)
            return min(path, key=f), path
            """,
        ),
        (
            "never moves",
            """
            path = [x0]
            for _ in range(n_steps):
                f(neighbour(x0))
                path.append(x0)
            return x0, path
            """,
            "never_moves",
        ),
    ),
]

MISTAKES = [*SUBGRADIENT, *SGD, *ADAM, *SVRG, *ANNEALING]
