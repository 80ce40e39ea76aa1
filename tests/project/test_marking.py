"""The marking rule, on the tutorial's lab and on small tasks made for one point each."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlabs.audit.subjects import Mistake
from optlabs.authoring import NUMBER, Aspect, Cases, Check, Formula, Problem, Task
from optlabs.core.errors import UsageError
from optlabs.core.labs import labs_in
from optlabs.core.model.limits import Limits
from optlabs.core.model.results import Result, Status
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import Judge, LabJudge
from optlabs.core.terminal import full_text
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
    ("changes", "check"),
    [
        ({"returns": "(trace, x)"}, "trace"),
        ({"returns": "(x, trace[1:])"}, "trace"),
        ({"first": "max_iter = 200"}, "max_iter"),
    ],
)
def test_a_detail_costs_part_of_its_own_check_and_blocks_nothing(changes, check):
    part = ball(**changes)
    assert [c.name for c in part.checks if c.status is not Status.PASSED] == [check]
    assert 0.75 <= share(part) <= 0.95


def test_x_alone_is_still_graded_for_the_method():
    part = ball(returns="x")
    assert 0.5 <= share(part) <= 0.75
    assert [(c.name, c.mistake) for c in part.failures] == [("trace", "only_x")]


@pytest.mark.parametrize("result", ["(x, trace)", "(x, trace[:1])", "(x, [x0, x])", "x"])
def test_another_method_is_capped_whatever_it_lists(result):
    part = ball({"beta * move - ": "-"}, first="max_iter = 900", returns=result)
    assert share(part) <= 0.25
    assert part.failures[0].name == "momentum"


def test_distinct_faults_are_each_shown_the_gravest_first_and_each_costs():
    one = ball({"beta * move": "0.9 * beta * move"})
    two = ball({"beta * move": "0.9 * beta * move"}, returns="(x, trace[1:])")
    assert [c.name for c in one.failures] == ["momentum"]
    assert [(c.name, c.band) for c in two.failures] == [("momentum", "idea"), ("trace", "detail")]
    assert 0.25 <= share(two) < share(one) <= 0.5
    assert sum(c.lost for c in two.failures) == pytest.approx(two.max_score - two.score, abs=0.02)
    assert "points lost for the method" in full_text(two)


def test_a_crash_after_right_steps_is_one_slip_and_is_not_headed_as_a_wrong_answer():
    part = ball(returns="undefined")
    [failure] = part.failures
    assert (failure.status, failure.about) == (Status.ERROR, "a crash")
    assert failure.promise == "heavy_ball returns a pair (x, path)."
    assert 0.5 <= share(part) <= 0.75


def test_a_hang_on_an_edge_case_spares_the_other_problems():
    part = ball(first="while low == high: grad(x0)")
    assert share(part) >= 0.9
    assert [c.status for c in part.failures] == [Status.TIMEOUT]


@pytest.mark.parametrize(
    "body", ["grad(x0); return x0, [x0]", "return np.array([1.0, -2.0]), [x0]", "grad(x0)"]
)
def test_doing_nothing_earns_nothing(body):
    assert ball(body=body).score == 0


@pytest.mark.parametrize("source", [WRONG_TUNING, f"{LAB.solution()}\ndel tuning"])
def test_a_caller_is_graded_with_a_right_helper_and_waits_for_it_at_home(source):
    parts = graded(source).by_function()
    assert not parts["tuning"].passed and parts["heavy_ball"].passed
    home = at_home(source)
    assert home.failures == []
    assert home.summary.startswith("waits for tuning")


def test_a_caller_that_ignores_the_wrong_helper_is_told_its_own_fault_at_home():
    own = Mistake("heavy_ball", "", {"tuning(low, high)\n    path": "1 / high, 0\n    path"})
    assert at_home(f"{WRONG_TUNING}\n{own.text(LAB)}").failures[0].name == "momentum"


def test_two_functions_that_only_call_each_other_earn_nothing():
    source = """
def forward_substitute(lower, b): return back_substitute(lower[::-1, ::-1], b[::-1])[::-1]
def back_substitute(upper, y): return forward_substitute(upper[::-1, ::-1], y[::-1])[::-1]
"""
    both = ["forward_substitute", "back_substitute"]
    program = Program.from_source("work.py", source)
    assert grade_program(LABS["pivoting"], program, CaseSet(), functions=both).score == 0


def test_a_look_inside_the_formula_is_capped_and_listed():
    look = "A = grad.__closure__ and [c.cell_contents for c in grad.__closure__]"
    hessian = "[f.__globals__['A'] for f in A if hasattr(f, '__globals__')][0]"
    first = f"{look}; low, high = np.linalg.eigvalsh({hessian}).round(9)"
    result = graded(Mistake("heavy_ball", "", first=first).source(LAB))
    assert share(result.by_function()["heavy_ball"]) <= 0.25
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
    assert 75 <= marked(small_task(), "def double(x): return 2 * x + (x == 40)").score <= 95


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
    assert result.score == (25 if is_off_limits else 100)
    assert ("off limits" in full_text(result)) == is_off_limits


def test_a_classmates_passing_runs_are_remembered_and_excuse_no_other_run():
    task, case_set = small_task(), CaseSet()
    right, wrong = (f"def double(x): return 2 * x + {slip}" for slip in ("0", "(x > 20)"))
    scores = [
        sum(check.score for check in Judge(task, case_set, runner_of(source)).results(100))
        for source in (wrong, right, wrong, right)
    ]
    assert scores == pytest.approx([marked(task, wrong).score, 100] * 2) and scores[0] < 100
    assert len(case_set.flawless) == 43


def test_a_task_says_what_all_its_checks_are_about_or_none():
    cases = Cases("one", [Problem({"f": Formula("lambda x: x")})])
    checks = [Check(doubled, cases, 1, "a", about=Aspect.METHOD), Check(doubled, cases, 1, "b")]
    with pytest.raises(UsageError, match="no `about`"):
        Task("double", "", NUMBER, checks)
