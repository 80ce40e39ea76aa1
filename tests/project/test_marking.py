"""Whole functions marked, on the tutorial's lab. The rule alone is in test_marking_rule.py."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlabs.audit.subjects import Mistake, mistakes, variants, with_other_result
from optlabs.authoring import NUMBER, Aspect, Cases, Check, Formula, Problem, Task
from optlabs.core.errors import UsageError
from optlabs.core.labs import labs_in
from optlabs.core.model.limits import Limits
from optlabs.core.model.results import Result, Status
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge, LabJudge
from optlabs.core.terminal import distinct_failures, full_text
from optlabs.sandbox.grade_program import grade_program
from tests.project.support import LABS, ROOT

LAB = labs_in(ROOT / "docs/example-lab")["momentum"]
EXAM = CaseSet()
WRONG_TUNING = Mistake("tuning", "", {"left)) ** 2": "left))"}).source(LAB)


def graded(source):
    return grade_program(LAB, Program.from_source("work.py", source), EXAM, shrink=False)


def ball(edits=None, **changes):
    source = Mistake("heavy_ball", "", edits or {}, **changes).source(LAB)
    return graded(source).by_function()["heavy_ball"]


def share(part):
    return part.score / part.max_score


def runner_of(source):
    runner = DirectRunner(Limits())
    runner.load(Program.from_source("work.py", source))
    return runner


def at_home(source):
    judge = LabJudge(LAB.all_tasks, EXAM, runner_of(source))
    return Result(LAB.name, tuple(judge.results("heavy_ball", 80, shrink=False)))


@pytest.mark.parametrize(
    ("changes", "check", "summary"),
    [
        ({"returns": "(trace, x)"}, "trace", "90%: the right method, but the returned list is"),
        ({"returns": "(x, trace[1:])"}, "trace", "90%: "),
        ({"first": "max_iter = 200"}, "max_iter", "90%: right on ordinary input, but not on an"),
    ],
)
def test_a_detail_keeps_90_and_fails_only_its_own_check(changes, check, summary):
    part = ball(**changes)
    assert [c.name for c in part.checks if not c.holds] == [check]
    assert share(part) == 0.9 and part.summary.startswith(summary)


def test_x_alone_is_still_graded_for_the_method():
    part = ball(returns="x")
    assert part.summary == "65%: the right method, with one slip"
    assert [(c.name, c.mistake) for c in part.failures] == [("trace", "only_x")]


@pytest.mark.parametrize("result", ["(x, trace)", "(x, trace[:1])", "(x, [x0, x])", "x"])
def test_another_method_keeps_15_whatever_it_lists(result):
    part = ball({"beta * move - ": "-"}, first="max_iter = 900", returns=result)
    assert share(part) == 0.15
    assert [c.name for c in part.failures] == ["momentum"]


@pytest.mark.parametrize(
    ("second", "check"),
    [({"returns": "(x, trace[1:])"}, "trace"), ({"first": "max_iter = 2000"}, "max_iter")],
)
def test_a_second_fault_is_shown_and_the_worst_sets_the_mark(second, check):
    slip = {"beta * move": "0.9 * beta * move"}
    one, two = ball(slip), ball(slip, **second)
    assert [c.name for c in one.failures] == ["momentum"]
    assert [(c.name, c.lost) for c in two.failures] == [("momentum", 28), (check, 0)]
    assert share(two) == share(one) == 0.65
    assert "65%: the right method, with one slip." in full_text(two)
    assert "same cause" not in full_text(two)


def test_a_crash_after_right_steps_is_one_slip_with_its_line_and_no_guess():
    part = ball(returns="undefined")
    [failure] = part.failures
    assert (failure.status, failure.about, failure.hint) == (Status.ERROR, "a crash", None)
    assert failure.promise == "heavy_ball returns a pair (x, path)."
    assert "NameError" in failure.happened and "at work.py, line" in failure.happened
    assert share(part) == 0.65


def test_a_function_that_gives_up_is_told_that_the_problem_can_be_solved():
    failure = ball(first="raise ArithmeticError").failures[0]
    assert failure.promise == "This problem can be solved, so heavy_ball returns a pair (x, path)."


def test_a_message_that_two_checks_share_is_explained_once():
    first = ball(returns="undefined").failures[0]
    again = replace(first, id="heavy_ball.other", lost=0)
    hinted = replace(again, id="heavy_ball.third", hint="Look.")
    assert distinct_failures(Result(LAB.name, (again, first, hinted))) == [first, hinted]


def test_a_crash_before_any_step_keeps_15_and_is_listed_with_its_error():
    result = graded(Mistake("heavy_ball", "", first="eps ^ 2").source(LAB))
    assert share(result.by_function()["heavy_ball"]) == 0.15
    assert "TypeError" in result.attention[0] and "eps ^ 2" in result.attention[0]


def test_a_crash_does_not_raise_the_mark_of_another_method():
    assert share(ball({"beta * move - ": "-"}, returns="undefined")) == 0.15


@pytest.mark.parametrize(
    ("label", "kept"),
    [("wolfe: is Goldstein's rule", 0.15), ("conjugate_gradient: combines two residuals", 0.4)],
)
def test_a_crash_does_not_hide_a_wrong_rule_that_the_calls_show(label, kept):
    lab = LABS["inexact"]
    [mistake] = (each for each in mistakes(lab) if each.label == label)
    crashing = with_other_result(mistake.text(lab), "(RESULT, misspelt)[0]")
    runner = runner_of(f"{lab.solution()}\n\n{crashing}")
    assert Judge(lab.all_tasks[mistake.function], CaseSet(), runner).share == kept


def test_a_reversed_stopping_test_is_no_detail_even_with_a_coarse_eps():
    lab = LABS["inexact"]
    mistake = Mistake("gradient_descent", "", {"(*g) >= eps": "(*g) <= eps"})
    judge = Judge(lab.all_tasks["gradient_descent"], CaseSet(), runner_of(mistake.source(lab)))
    assert judge.share <= 0.65


def test_a_crash_that_cuts_the_runs_short_gets_no_hint_on_their_length():
    lab = LABS["stochastic"]
    source = Mistake("adam", "", {"path = [x]": "pass"}).source(lab)
    result = grade_program(lab, Program.from_source("w.py", source), CaseSet(), functions=["adam"])
    assert [(c.status, c.hint) for c in result.failures] == [(Status.ERROR, None)]


def test_the_raise_that_the_handout_asks_for_is_not_a_crash():
    failure = ball(first="max_iter = min(max_iter, 3)").failures[0]
    assert (failure.status, failure.about) == (Status.FAILED, "giving up")


@pytest.mark.parametrize(
    "source",
    [
        Mistake("heavy_ball", "", first="grad(\u04450)").source(LAB),
        Mistake("heavy_ball", "", first="np.\u0430bs(x0)").source(LAB),
        LAB.solution().replace("def heavy_ball", "def h\u0435avy_ball"),
        LAB.stub() + LAB.solution().replace("def heavy_ball", "def h\u0435avy_ball"),
    ],
    ids=["variable", "attribute", "function", "function below its stub"],
)
def test_a_cyrillic_twin_of_a_latin_letter_is_explained(source):
    assert "Cyrillic letter" in graded(source).by_function()["heavy_ball"].failures[0].happened


def test_a_hang_on_an_edge_case_spares_the_other_problems():
    part = ball(first="while low == high: grad(x0)")
    assert share(part) == 0.9
    assert [c.status for c in part.failures] == [Status.TIMEOUT]


@pytest.mark.parametrize(
    "body",
    ["grad(x0); return x0, [x0]", "return np.array([1.0, -2.0]), [x0]", "grad(x0)", "1 / 0"],
)
def test_doing_nothing_earns_nothing(body):
    assert ball(body=body).score == 0


ONE_STEP = "x = x0 - tuning(low, high)[0] * grad(x0); grad(x)"


@pytest.mark.parametrize(
    "body",
    [
        f"{ONE_STEP}\nreturn x, [x0, x]",
        f"{ONE_STEP}\nfor k in range(5): pass\nreturn x, [x0, x]",
        f"{ONE_STEP}\nk = 0\nwhile k < 5: k += 1; grad(x)\nreturn x, [x0, x]",
        f"for k in range(1): {ONE_STEP}\nreturn x, [x0, x]",
        f"while True:\n    {ONE_STEP}\n    return x, [x0, x]",
    ],
)
def test_a_single_step_keeps_15_with_or_without_an_idle_loop(body):
    part = ball(body=body)
    assert (share(part), part.failures[0].mistake) == (0.15, "no_loop")


@pytest.mark.parametrize("source", [WRONG_TUNING, f"{LAB.solution()}\ndel tuning"])
def test_a_caller_is_graded_with_a_right_helper_and_waits_for_it_at_home(source):
    parts = graded(source).by_function()
    assert not parts["tuning"].passed and parts["heavy_ball"].passed
    home = at_home(source)
    assert home.failures == []
    assert home.is_provisional and home.summary.startswith("provisional: it waits for tuning")


def test_a_caller_that_ignores_the_wrong_helper_is_told_its_own_fault_at_home():
    own = Mistake("heavy_ball", "", {"tuning(low, high)\n    path": "1 / high, 0\n    path"})
    assert at_home(f"{WRONG_TUNING}\n{own.text(LAB)}").failures[0].name == "momentum"


def test_two_functions_that_only_call_each_other_keep_15():
    source = """
def forward_substitute(lower, b): return back_substitute(lower[::-1, ::-1], b[::-1])[::-1]
def back_substitute(upper, y): return forward_substitute(upper[::-1, ::-1], y[::-1])[::-1]
"""
    both = ["forward_substitute", "back_substitute"]
    program = Program.from_source("work.py", source)
    result = grade_program(LABS["pivoting"], program, CaseSet(), functions=both)
    assert share(result) == pytest.approx(0.15)


def test_a_look_inside_the_formula_is_capped_and_listed():
    look = "A = grad.__closure__ and [c.cell_contents for c in grad.__closure__]"
    hessian = "[f.__globals__['A'] for f in A if hasattr(f, '__globals__')][0]"
    first = f"{look}; low, high = np.linalg.eigvalsh({hessian}).round(9)"
    result = graded(Mistake("heavy_ball", "", first=first).source(LAB))
    assert share(result.by_function()["heavy_ball"]) == 0.15
    assert "shortcut" in result.attention[0] and "__closure__" in result.attention[1]


def test_right_answers_by_another_method_are_listed_as_a_shortcut():
    other = Mistake("heavy_ball", "", {"beta * move - step": "-1 / high"}, first="max_iter = 900")
    assert "heavy_ball is capped as a shortcut" in graded(other.source(LAB)).attention[0]


def test_right_code_that_calls_at_random_is_no_look_inside():
    assert ball(first="[grad(x0) for _ in range(np.random.default_rng().integers(50))]").passed


@pytest.mark.parametrize("skip", [0, 1])  # for an odd or an even number of problems
def test_right_code_that_alternates_between_runs_is_no_look_inside(skip):
    count = "n = heavy_ball.runs = getattr(heavy_ball, 'runs', 0) + 1"
    assert ball(first=f"{count}; (n + {skip} * (n > 5)) % 2 and grad(x0)").passed


def doubled(problem, run):
    """The result is twice x."""
    assert run.answer == pytest.approx(2 * problem.x)


def small_task(**options):
    problems = [Problem({"x": float(x)}) for x in range(1, 41)]
    checks = [
        Check(doubled, Cases("three", problems[:3]), 1, "textbook", about=Aspect.ANSWER),
        Check(doubled, Cases("forty", problems), 7, about=Aspect.METHOD),
    ]
    return Task("double", "", NUMBER, checks, **options)


def marked(task, source, points=100):
    return Result("", tuple(Judge(task, CaseSet(), runner_of(source)).results(points)))


def test_one_problem_of_forty_costs_little():
    assert marked(small_task(), "def double(x): return 2 * x + (x == 40)").score == 90


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sets(st.integers(1, 40), min_size=1), st.sampled_from([0.5, 6, 7.3, 100]))
def test_a_check_earns_all_its_points_exactly_if_it_passed(wrong, points):
    result = marked(small_task(), f"def double(x): return 2 * x + (x in {wrong})", points)
    assert result.max_score == points and result.score < points
    for check in result.checks:
        assert 0 <= check.score <= check.max_score
        assert (check.score == check.max_score) == (check.status is Status.PASSED)
    assert Result.from_json(result.to_json()).score == result.score


@pytest.mark.parametrize(
    ("solver", "is_off_limits"),
    [
        ("s([[0.5]], [x])[0]", True),
        ("np.matrix([[0.5]]).I[0, 0] * x", True),
        ("np.linalg.norm([2 * x])", False),
    ],
)
def test_a_ready_made_solver_is_capped_under_any_alias(solver, is_off_limits):
    task = small_task(off_limits=["numpy.linalg.solve", "numpy.linalg.inv"])
    imports = "import numpy as np\nfrom numpy.linalg import solve as s"
    result = marked(task, f"{imports}\ndef double(x): return {solver}")
    assert result.score == (15 if is_off_limits else 100)
    assert ("ready-made solver" in full_text(result)) == is_off_limits


@pytest.mark.parametrize(
    ("use", "is_off_limits"),
    [
        ("[det(a), det(a), cond(a), matrix_rank(a), norm(a, 2), slogdet(a)]", False),
        ("[det(a[k:, k:]) for k in range(5)]", False),
        ("[det(a + k * np.outer(np.eye(5)[k], a[0])) for k in range(5)]", False),
        ("[det(np.where(e, 1, a)) for e in np.eye(5)]", True),
        ("slogdet([np.where(e, 1, a) for e in np.eye(5)])", True),
        ("svd(a)", True),
    ],
)
def test_a_matrix_may_be_measured_with_what_is_off_limits_as_a_solver(use, is_off_limits):
    task = small_task(off_limits=[f"numpy.linalg.{name}" for name in ("det", "slogdet", "svd")])
    setup = "import numpy as np\nfrom numpy.linalg import *\na = np.diag([2.0, 3, 4, 5, 6])"
    result = marked(task, f"{setup}\ndef double(x):\n    {use}\n    return 2 * x")
    assert result.score == (15 if is_off_limits else 100)


def test_a_task_says_what_all_its_checks_are_about_or_none():
    cases = Cases("one", [Problem({"f": Formula("lambda x: x")})])
    checks = [Check(doubled, cases, 1, "a", about=Aspect.METHOD), Check(doubled, cases, 1, "b")]
    with pytest.raises(UsageError, match="no `about`"):
        Task("double", "", NUMBER, checks)


@pytest.mark.parametrize(
    ("function", "style", "numbers", "look"),
    [
        ("brent", "lecture_notes.py", (-0.00815, -0.0109, 0.0001, 6.47e-7), {"lift": -4}),
        ("grid_search", "onlooker.py", (94.06, 93.1, 98.1, 0.02), {}),
    ],
)
def test_a_tie_between_two_probes_costs_nothing(function, style, numbers, look):
    lab = LABS["interval"]
    [variant] = [each for each in variants(lab) if each.name == style]
    problems = lab.module("problems")
    tied = problems.search(problems.PARABOLA, *numbers, k=1e9, **look)
    drawn = [c for check in lab.all_tasks[function].checks for c in check.cases]
    case_set = CaseSet(drawn={cases.name: [tied] for cases in drawn if cases.strategy is not None})
    assert grade_program(lab, variant.program, case_set, functions=[function]).passed
