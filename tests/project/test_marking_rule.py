"""The marking rule, line by line, on a task whose answer is 2x for x = 1, ..., 40."""

import pytest
from hypothesis import strategies as st

from optlabs.authoring import (
    NUMBER,
    Aspect,
    Band,
    Broken,
    Cases,
    Check,
    Formula,
    Hint,
    Problem,
    Rival,
    Task,
    rival_hints,
    same_result,
    unsure_unless,
)
from optlabs.core.model.limits import Limits
from optlabs.core.model.results import Result
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge
from optlabs.core.scoring.source_code import SourceCode

FORTY = Cases("forty", [Problem({"x": float(x)}) for x in range(1, 41)])
NEGATIVE = Cases("negative", [Problem({"x": -1.0})], edge=True)
LOOP = "y = 0\n    for _ in range(2): y += x"


def doubled(problem, run):
    """The result is twice x."""
    assert run.answer == 2 * problem.x


def naming(band):
    def test(problem, run):
        """The result is twice x."""
        if run.answer != 2 * problem.x:
            raise Broken("It is not.", band=band)

    return test


def hint_on(wrong, band=None, name="named"):
    """A hint that fits the runs whose x is among these."""
    return Hint(name, "A hint.", lambda problem, _run: problem.x in wrong, (), band)


def judge(wrong, about=Aspect.METHOD, test=doubled, hints=(), more=(), body=LOOP, **options):
    """A function whose answer is off by one where x is among `wrong`."""
    task = Task("double", "", NUMBER, [Check(test, FORTY, 1, about=about), *more], hints, **options)
    runner = DirectRunner(Limits())
    source = f"def double(x):\n    {body}\n    return y + (x in {set(wrong)})"
    runner.load(Program.from_source("work.py", source))
    return Judge(task, CaseSet(), runner)


def first(count):
    return range(1, count + 1)


def shown(judged):
    return [(c.name, c.mistake) for c in Result("", tuple(judged.results(10))).failures]


@pytest.mark.parametrize(("wrong", "share"), [(0, 1), (1, 0.9), (9, 0.9), (10, 0.65), (40, 0.65)])
@pytest.mark.parametrize("about", [Aspect.METHOD, Aspect.RULE, Aspect.ANSWER])
def test_a_main_check_gives_65_from_a_quarter_of_its_problems(about, wrong, share):
    assert judge(first(wrong), about).share == share


@pytest.mark.parametrize("about", [Aspect.STOP, Aspect.TRACE, Aspect.COST, Aspect.EDGE])
def test_any_other_check_gives_90_however_often_it_fails(about):
    assert judge(first(40), about).share == 0.9


def test_the_worst_check_alone_sets_the_mark():
    more = [Check(doubled, FORTY, 5, name, about=Aspect.COST) for name in "abc"]
    assert judge(first(5), more=more).share == 0.9
    assert judge(first(20), more=more).share == 0.65


@pytest.mark.parametrize("band", [Band.DETAIL, Band.SLIP, Band.IDEA, Band.OTHER])
def test_a_named_mistake_sets_the_row_but_only_from_that_quarter_on(band):
    assert judge(first(40), hints=[hint_on(first(40), band)]).share == band.share
    assert judge(first(40), test=naming(band)).share == band.share
    assert judge(first(9), hints=[hint_on(first(40), band)]).share == 0.9


def test_a_check_names_another_method_only_if_nearly_every_problem_shows_it():
    assert judge(first(29), test=naming(Band.OTHER)).share == 0.65
    assert judge(first(30), test=naming(Band.OTHER)).share == 0.15


def test_a_hint_must_fit_most_failing_problems():
    seldom, mostly = hint_on(first(15), Band.OTHER, "seldom"), hint_on(first(25), name="mostly")
    assert shown(judge(first(40), hints=[seldom])) == [("doubled", None)]
    assert judge(first(40), hints=[seldom]).share == 0.65
    assert shown(judge(first(40), hints=[seldom, mostly])) == [("doubled", "mostly")]


def test_two_slips_with_different_hints_give_40():
    other = Cases("other", [Problem({"x": 50.0})])
    more = [Check(doubled, other, 1, "option", about=Aspect.RULE)]
    hints = [hint_on(first(40), Band.SLIP, "one"), hint_on([50], Band.SLIP, "two")]
    assert judge([*first(40), 50], hints=hints, more=more).share == 0.4


def test_wrong_results_without_a_loop():
    formula = {"body": "y = 2 * x"}
    assert judge(first(40), loops=True, **formula).share == 0.15
    assert judge(first(5), loops=True, **formula).share == 0.9
    assert judge(first(40), **formula).share == 0.4
    assert judge(first(20), **formula).share == 0.65
    assert judge(first(40), hints=[hint_on(first(40), Band.SLIP)], **formula).share == 0.65


def test_a_stored_example_stays_an_edge_case_when_its_text_changes():
    def cases(source):
        return Cases("some", [Problem({"f": Formula(source)})], st.just(Problem({"f": 1.0})))

    stored = CaseSet().problems(cases("lambda x: x  # a line"))
    assert cases("lambda x: x").ordinary(stored) == stored[1:] != []


def test_an_edge_case_is_shown_unless_nothing_works_or_the_hint_fits_it_too():
    edge = [Check(doubled, NEGATIVE, 1, "edge", about=Aspect.EDGE)]
    some, both = [*first(20), -1], [("doubled", None), ("edge", None)]
    assert shown(judge(some, more=edge)) == both
    assert shown(judge([*first(40), -1], more=edge)) == both[:1]
    assert shown(judge(some, more=edge, hints=[hint_on(some)])) == [("doubled", "named")]


def test_a_hint_may_be_unsure_and_any_other_exception_is_noted():
    unsure = Hint("unsure", "", lambda _problem, _run: unsure_unless(False), ())
    broken = Hint("broken", "", lambda problem, _run: problem.misspelt, ())
    judged = judge(first(40), hints=[unsure, broken, hint_on(first(40))])
    assert shown(judged) == [("doubled", "named")]
    assert list(judged.hints.errors) == ["broken"]


def test_a_rival_is_named_only_if_it_reproduces_the_run():
    rivals = rival_hints(
        same_result(lambda problem, factor=2, shift=0: factor * problem.x + shift),
        Rival("tripled", Band.IDEA, "Three times.", {"factor": 3}),
        Rival("shifted", Band.DETAIL, "Off by one.", {"shift": -1}, {"shift": 1}, is_variant=True),
    )
    [check] = judge(first(40), hints=rivals).results(10)
    assert (check.mistake, check.score) == ("shifted", 9)
    assert "a real variant" in check.hint


@pytest.mark.parametrize(
    ("source", "has_loop"),
    [
        ("def f(x):\n for i in x: x[i] /= 2\n return x", True),
        ("def f(x):\n p = []\n while x: p.append(x.pop())\n return p", True),
        ("def f(x):\n return f(x - 1) if x else 0", True),
        ("def g(x):\n while x > 1: x /= 2\n return x\ndef f(x):\n y = g(x)\n return y", True),
        ("def g(x):\n for i in x: x[i] = 0\ndef f(x):\n g(x)\n return x", True),
        ("def f(x):\n def go(y): return go(y - 1) if y else 0\n return go(x)", True),
        ("def f(x):\n while x > 1: x /= 2\n print(x)", True),
        ("def f(x):\n def go(): x[0] /= 2\n while x[0] > 1: go()\n return x", True),
        ("def f(g, x):\n for i in range(9): g(x); np.sin(i)\n return np.sin(g(x))", False),
        ("from elsewhere import f", True),
        ("def f(x):\n return [each / 2 for each in x]", False),
        ("def f(x):\n for i in range(9): unused = i\n return x / 2", False),
        ("def f(x):\n for i in range(9): print(x)\n return x / 2", False),
        ("def f(x):\n while False: x /= 2\n return x", False),
        ("def f(x):\n while x:\n  x /= 2\n  break\n return x", False),
        ("def g(x):\n while x > 1: x /= 2\n return x\ndef f(x):\n return x / 2", False),
    ],
)
def test_what_counts_as_a_loop(source, has_loop):
    assert SourceCode(Program.from_source("work.py", source)).has_loop("f", {}) == has_loop
