"""Measuring the lines and the memory of a run."""

import sys
import tracemalloc

import numpy as np
import pytest

from optlabs.core.model.limits import Limits
from optlabs.core.model.problems import Problem
from optlabs.core.model.transcripts import Outcome
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.metering import Meter
from optlabs.core.running.program import Program
from optlabs.sandbox.supervisor import WorkerRunner

WORK = Program.from_source(
    "work.py",
    """
import numpy as np
def square(n):
    return float(np.zeros((n, n)).trace())
def pairs(n):
    return sum([i * j for i in range(n) for j in range(n)])
def talkative(n):
    print(np.arange(n))
def stubborn(n):
    try:
        return pairs(n)
    except:
        return 0
""",
)


@pytest.fixture(scope="module", params=["at home", "in grading"])
def runner(request):
    if request.param == "at home":
        direct = DirectRunner(Limits())
        direct.load(WORK)
        yield direct
    else:
        with WorkerRunner(WORK, Limits()) as worker:
            yield worker


def metered(n):
    return Problem({"n": n}, max_lines=1000)


def test_an_array_counts_even_if_untouched_and_freed_and_numpys_lines_do_not(runner):
    large, small = runner.run("square", [metered(500), metered(5)])
    assert large.peak_bytes == pytest.approx(8 * 500**2, rel=0.01)
    assert small.peak_bytes < 20_000
    assert (large.lines, large.value) == (1, 0)


def test_a_long_array_is_printed_abridged_only_while_it_is_measured(runner):
    measured, plain = runner.run("talkative", [metered(400), Problem({"n": 400})])
    assert "..." in measured.printed
    assert "..." not in plain.printed and " 10 " in plain.printed


def test_a_long_run_is_stopped_at_its_line_and_the_batch_goes_on(runner):
    long, short, plain = runner.run("pairs", [metered(40), metered(20), Problem({"n": 40})])
    assert long.outcome is Outcome.TOO_MANY_LINES
    assert "after running 1000 lines\n  at work.py, line 6" in long.trouble
    assert short.value == 190**2 and 400 <= short.lines <= 500
    assert (plain.value, plain.lines, plain.peak_bytes) == (780**2, 0, 0)


def test_a_pass_of_a_comprehension_is_one_line_however_it_is_written():
    names = {}
    exec("def odd(n):\n    return [\n k\n for k in range(n)\n if k % 2\n ]", names)
    with (meter := Meter(1000)).measuring():
        names["odd"](100)
    assert 100 <= meter.lines <= 104


def test_the_pass_in_which_a_generator_is_left_counts_too():
    names = {}
    exec("def firsts(n):\n    return [next(k for k in range(9)) for _ in range(n)]", names)
    with (meter := Meter(1000)).measuring():
        names["firsts"](100)
    assert 200 <= meter.lines <= 204


def test_catching_the_stop_does_not_hide_it(runner):
    assert runner.run("stubborn", [metered(40)])[0].outcome is Outcome.TOO_MANY_LINES


def test_the_users_own_tracing_is_kept_and_not_charged():
    runner, tracer = DirectRunner(Limits()), sys.gettrace()
    runner.load(WORK)
    runner.run("square", [metered(5)])
    assert not tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        held = np.zeros(100_000)
        assert runner.run("square", [metered(5)])[0].peak_bytes < held.nbytes / 10
        assert tracemalloc.is_tracing() and sys.gettrace() is tracer
    finally:
        tracemalloc.stop()


def test_only_a_metered_problem_stores_a_limit():
    assert Problem.from_plain(metered(5).to_plain()).max_lines == 1000
    assert "max_lines" not in Problem({}).to_plain()


def test_an_empty_array_of_indices_is_pasted_as_one():
    assert "np.array([], dtype=int)" in Problem({"col": np.arange(0)}).as_python("f")
