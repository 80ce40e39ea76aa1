"""Given functions of rows, of nothing and with a state: recorded, stored, pasted and run again."""

import json

import numpy as np
import pytest

from optlabs.authoring import NUMBER, BatchFormula, Formula, Problem, Run, generator
from optlabs.core.model.limits import Limits
from optlabs.core.model.transcripts import ROWS, Outcome, Transcript
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program

PROBLEM = Problem(
    {
        "total": BatchFormula("lambda x, rows: x[0] * a[list(rows)].sum()", 2, 3, a=np.arange(3.0)),
        "shifted": Formula("lambda x: x + shifts.random()", shifts=generator(1)),
        "uniform": Formula("lambda: draws.random()", "nothing", draws=generator(2)),
        "rng": generator(3),
    }
)
MIXED = "uniform() + shifted(1) + total([1, 0], (1, 2)) + uniform() + rng.random()"


def source(expression):
    return f"import numpy as np\ndef work(total, shifted, uniform, rng): return {expression}\n"


def run_of(expression, problem=PROBLEM):
    runner = DirectRunner(Limits())
    runner.load(Program.from_source("work.py", source(expression)))

    def run(problem):
        return Run(problem, runner.run("work", [problem])[0], NUMBER, run)

    return run(problem)


@pytest.mark.parametrize(
    ("rows", "noted"),
    [
        ("range(3)", [0, 1, 2]),
        ("[2, 2, 1]", [2, 2, 1]),
        ("(np.int32(1),)", [1]),
        ("np.array([2, 0], np.uint8)", [2, 0]),
        ("rows=[-1]", [2]),
    ],
)
def test_rows_are_any_sequence_of_indices(rows, noted):
    run = run_of(f"total([1, 5], {rows}) + total([0, 0], [0])")
    assert run.x == sum(noted)
    assert run.calls("total").tolist() == [[1, 5], [0, 0]]
    assert [each.tolist() for each in run.rows("total")] == [noted, [0]]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        *(
            (rows, "sequence of whole row")
            for rows in ("1", "np.array(1)", "[0.0]", "[[1]]", "None")
        ),
        ("[True, False, True]", "sequence of whole row"),
        ("[]", "the batch is empty"),
        ("[0, 3]", "the row 3, but the rows are numbered from 0 to 2"),
    ],
)
def test_other_rows_are_refused_with_the_reason(rows, said):
    run = run_of(f"total([1, 5], {rows})")
    assert run.transcript.outcome is Outcome.RAISED and said in run.transcript.error.text
    assert run.rows("total") == []


def test_every_run_starts_from_the_same_state_and_a_check_can_replay_it():
    run = run_of(MIXED)
    assert run.again().x == run.x != run.again(rng=generator(4)).x
    assert [run.turns(name).tolist() for name in ("uniform", "shifted")] == [[0, 3], [1]]
    uniform, shifted = PROBLEM.uniform.fresh(), PROBLEM.shifted.fresh()
    assert run.x == uniform() + shifted(1) + 3 + uniform() + np.random.default_rng(3).random()


def test_a_stored_problem_and_a_pasted_one_give_the_same_run():
    stored = Problem.from_plain(json.loads(json.dumps(PROBLEM.to_plain())))
    *lines, call = PROBLEM.as_python("work").splitlines()
    scope = {}
    exec(source(MIXED) + "\n".join(lines), scope)
    assert eval(call, scope) == run_of(MIXED, stored).x == run_of(MIXED).x


@pytest.mark.parametrize("rows", [[[0], [2]], [[7], [1]], [[], []], [[0], [-1, 2]]])
def test_a_record_with_impossible_rows_is_refused(rows):
    calls = {"total": [[0.0, 0.0]], ROWS: {"total": rows}}
    record = {"outcome": "returned", "value": 0, "trouble": "", "printed": "", "seconds": 0}
    with pytest.raises(ValueError, match="rows that no run"):
        Transcript.from_plain({**record, "calls": calls}, PROBLEM)
