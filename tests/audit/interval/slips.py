"""Mistakes that several methods share, as edits of lines that their references share."""

from optlabs.audit.subjects import Mistake, mistakes_of

ANSWER = "return Search((a + b) / 2, brackets)"
APPEND = "brackets.append((a, b))"
START = "brackets = [(a, b)]"


def trace_slips(function: str) -> list[Mistake]:
    """Mistakes that any method with a list of brackets can make."""
    return mistakes_of(
        function,
        ("returns a constant", "return 0.5, [(a, b)]", "ignores_f", "nothing"),
        ("does nothing", "pass", "nothing_returned", "nothing"),
        (
            "lists no starting interval",
            {
                APPEND: f"{APPEND}; brackets = brackets[brackets[0] == start :]",
                START: f"start = (a, b); {START}",
            },
            "start_missing",
            "some",
        ),
        ("lists the start twice", {START: "brackets = [(a, b), (a, b)]"}, "listed_twice", "some"),
        (
            "lists no cuts",
            {APPEND: "pass"},
            "vertex_unlisted" if function == "parabolic" else "cuts_unlisted",
            "some",
            "ends_wide",
            "too_few_numbers",
        ),
        (
            "makes up its brackets",
            {APPEND: "brackets.append((a - (b - a) * 1e-3 * (a > brackets[0][0]), b))"},
            "ends_made_up",
            "some",
        ),
        (
            "changes one list in place",
            {
                START: "ends = [a, b]; brackets = [ends]",
                APPEND: "ends[:] = a, b; brackets.append(ends)",
            },
            "one_list_changed",
            "some",
        ),
    )


def search_slips(function: str) -> list[Mistake]:
    """The same, and those of a method that answers with the centre of its last bracket."""
    wide = "too_few_numbers" if function == "fibonacci" else "ends_wide"
    early = "too_few_numbers" if function == "fibonacci" else "stops_early"
    return trace_slips(function) + mistakes_of(
        function,
        ("returns f(x)", {ANSWER: "return f((a + b) / 2), brackets"}, "returns_value", "nothing"),
        ("only prints", {ANSWER: "print((a + b) / 2)"}, "nothing_returned", "nothing"),
        ("returns x alone", {ANSWER: "return (a + b) / 2"}, "only_x", "nothing"),
        ("returns an end", {ANSWER: "return a, brackets"}, "off_centre", "few"),
        (
            "returns the first centre",
            {ANSWER: "return sum(brackets[0]) / 2, brackets"},
            "stale_answer",
            "nothing",
        ),
        (
            "omits the last bracket",
            {ANSWER: "return (a + b) / 2, brackets[:-1] or brackets"},
            wide,
            "some",
        ),
        (
            "repeats the last bracket",
            {ANSWER: "return (a + b) / 2, [*brackets, (a, b)]"},
            "listed_twice",
            "some",
        ),
        (
            "fixes eps at 0.001",
            {
                "    ### BEGIN SOLUTION\n": "    eps = 0.001\n",
                **({"if not 0 < delta < 2 * eps:": "if False:"} if function == "dichotomy" else {}),
            },
            early,
            "few",
            "never_ends",
        ),
        (
            "calls a function of its own",
            {"    ### BEGIN SOLUTION\n": "    f = lambda x: (x - 0.3) ** 2\n"},
            "ignores_f",
            "nothing",
        ),
        (
            "needs the loop to run once",
            {APPEND: f"{APPEND}; x = (a + b) / 2", ANSWER: "return x, brackets"},
            "coarse_eps",
            "few",
        ),
    )
