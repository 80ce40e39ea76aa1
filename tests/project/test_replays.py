"""The steps of a failing run, as its feedback shows them."""

import re
from dataclasses import replace

import pytest

from optlabs.core.model.bands import Reason
from optlabs.core.model.problems import Formula, Problem
from optlabs.core.model.results import CheckResult, Evidence, Result, Status
from optlabs.core.model.runs import Broken, NoAnswer, OverBudget, Run
from optlabs.core.model.transcripts import AS_WRITTEN, Conditions
from optlabs.core.running import direct_runner as direct
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.judge import LabJudge
from optlabs.core.terminal import explain, snippet
from optlabs.core.tracing.rerun import replayed
from optlabs.reports.pages.feedback import feedback_page, function_view
from optlabs.sandbox.supervisor import WorkerRunner
from tests.project.browser import page_faults, phone
from tests.project.support import LABS

LAB = LABS["interval"]
LIMITS = replace(LAB.limits, cpu_seconds=0.2, waiting_seconds=0.2)
PROBLEM = Problem(
    {"f": Formula("lambda x: abs(x - 0.3)"), "a": 0.0, "b": 1.0, "eps": 1e-4, "delta": 1e-5},
    facts={"minimizer": 0.3},
    max_calls=100,
)
WORK = '''def dichotomy(f, a, b, eps, delta):
    """A docstring."""
    brackets = [(a, b)]
    while b - a > eps:
        centre = (a + b) / 2  # <i>
        if f(centre) < f(centre + delta):
            b = centre
        else:
            a = centre
        brackets.append((a, b))
    return a, brackets
'''


def failing(source, error, conditions=AS_WRITTEN, runner=None):
    """The failure `error` of this code on the problem, replayed."""
    if runner is None:
        runner = DirectRunner(LIMITS)
        runner.load(Program.from_source("work.py", source))
    (transcript,) = runner.run("dichotomy", [PROBLEM], conditions)
    evidence = Evidence(Run(PROBLEM, transcript, LAB.all_tasks["dichotomy"].returns), error)
    check = CheckResult("dichotomy.probes", Status.FAILED, 1, "A promise.", str(error))
    evidence = replace(evidence, conditions=conditions)
    return replayed(replace(check, input=PROBLEM.as_python("dichotomy"), evidence=evidence), runner)


def marked_row(replay):
    return replay.table.rows[replay.table.marked]


def test_the_worker_sends_the_rows_around_the_broken_step_and_the_line_that_made_it():
    with WorkerRunner(Program.from_source("work.py", WORK), LIMITS) as runner:
        replay = failing(WORK, Broken("Lost.", step=6), runner=runner).evidence.replay
    assert [row[0] for row in replay.table.rows if row] == ["0", "3", "4", "5", "6", "7"]
    assert marked_row(replay)[:2] == ["6", "[0.296875, 0.3125]"]
    assert str(replay).endswith("line 9 of work.py: a = centre")
    assert [line.number for line in replay.source if line.ran] == [4, 5, 6, 9, 10]
    assert "A docstring" not in str(replay.source)


@pytest.mark.parametrize(
    ("error", "line"),
    [(Broken("A wrong point.", call=("f", 4)), 5), (OverBudget("Too many.", "f", 28, 4), 6)],
)
def test_a_call_marks_its_step_and_the_line_that_chose_its_point_or_made_it(error, line):
    replay = failing(WORK, error).evidence.replay
    assert (marked_row(replay)[0], replay.line) == ("3", line)
    assert re.fullmatch(r"#5 f.* <--\n#6 f.*\d", marked_row(replay)[-1])
    assert replay.verdict.startswith(f"Call 5 of f comes from line {line}")


@pytest.mark.parametrize(
    ("line", "stopped_at"),
    [("a = 1 / 0", {9}), ("a = a", {6}), ("while True: pass", {9})],
    ids=["a crash", "endless calls", "an endless loop"],
)
def test_a_run_without_a_result_is_shown_up_to_where_it_stopped(line, stopped_at):
    replay = failing(WORK.replace("a = centre", line), NoAnswer("None.")).evidence.replay
    assert replay.table.rows[1][:2] == ["1", "[0, 0.5]"]
    assert marked_row(replay)[0] == "end"
    assert replay.stopped
    assert replay.line in stopped_at
    assert replay.entries[1].tolist() == [0, 0.5]


def test_an_endless_inner_loop_shows_its_first_passes():
    inner = "for k in range(10**9):\n                a = -k"
    replay = failing(WORK.replace("a = centre", inner), NoAnswer("None.")).evidence.replay
    labels = [row[0] for row in replay.table.rows if row]
    assert labels == ["0", "1", *(f"inner {k}" for k in range(5)), "end"]
    assert replay.table.rows[5][replay.table.header.index("a")] == "-2"


@pytest.mark.parametrize(
    "line", ["a = centre + __import__('random').random() / 99", "__import__('time').sleep(60)"]
)
def test_a_run_that_cannot_be_repeated_is_not_shown(line):
    assert failing(WORK.replace("a = centre", line), NoAnswer("None.")).evidence.replay is None


def test_a_stand_in_is_never_shown():
    source = "def helper(f):\n    for secret in range(3):\n        f(secret)\n    return 1 / 0"
    work = "def dichotomy(f, *rest):\n    return helper(f)"
    conditions = Conditions(stand_ins=("helper",), source=source)
    replay = failing(work, NoAnswer("None."), conditions).evidence.replay
    assert replay.line == 2
    assert "secret" not in repr(replay)


@pytest.mark.parametrize(
    "forged",
    [None, "text", {"table": {"header": ["a"], "rows": [[]]}}, {"table": {"header": 5}}],
)
def test_malformed_steps_are_left_out(monkeypatch, forged):
    monkeypatch.setattr(direct.TracedRun, "to_plain", lambda _self: forged)
    assert failing(WORK, Broken("Lost.", step=1)).evidence.replay is None


def test_only_a_failure_is_traced(monkeypatch):
    traced, real = [], direct.TracedRun
    monkeypatch.setattr(direct, "TracedRun", lambda *args: traced.append(args) or real(*args))
    runner = DirectRunner(LAB.limits)
    runner.load(Program.from_source("work.py", f"{LAB.solution()}\n{WORK}"))
    judge = LabJudge(LAB.all_tasks, CaseSet(), runner)
    judge.results("golden_section", 1)
    assert traced == []
    failures = [check for check in judge.results("dichotomy", 1) if check.evidence]
    assert len(traced) == len(failures) > 0
    assert all("Your run, step by step" in explain(check) for check in failures)


def test_the_snippet_prints_the_run_and_counts_its_calls(capsys):
    exec(WORK + snippet(failing(WORK, Broken("Lost.", step=1))), {})
    assert "f was called 28 times." in capsys.readouterr().out


def test_the_page_has_the_step_the_line_and_one_picture_and_fits_a_phone(tmp_path):
    check = replace(failing(WORK, Broken("Lost.", step=6)), hint="Look. See it.", advice="Look.")
    part = Result(LAB.name, (check, replace(check, id="dichotomy.trace", happened="Gone.")))
    view = function_view(LAB, part, link=lambda section: f"#{section}")
    assert view.count("▶ 6") == 2
    assert view.count("<img") == 1
    assert "Step 6 was made by line 9" in view
    assert "# &lt;i&gt;" in view
    assert 'Look.\n<a href="#Dichotomy">See &#34;Dichotomy&#34;' in view
    page = tmp_path / "feedback.html"
    page.write_text(feedback_page(LAB, part, {"dichotomy": view}), "utf-8")
    assert page_faults([page]) == []


def test_the_table_names_the_list_as_the_messages_do():
    replay = failing(WORK.replace("brackets", "seen"), Broken("Lost.", step=1)).evidence.replay
    assert replay.table.header[:2] == ["step k", "brackets[k] = a, b"]


def test_the_fault_that_sets_the_mark_is_unfolded_and_a_withheld_check_holds():
    wrong = replace(failing(WORK, Broken("Lost.", step=6)), reason=Reason.OTHER, lost=1.7)
    crash = replace(wrong, id="dichotomy.returns", status=Status.ERROR, reason=Reason.SLIP, lost=0)
    held = CheckResult("dichotomy.cost", Status.BLOCKED, 1, "Cheap.", earned=0.45, is_withheld=True)
    part = Result(LAB.name, (wrong, crash, held))
    view = function_view(LAB, part)
    assert part.summary.startswith("15%") and part.summary in view
    assert "Another failure" not in view
    assert "✓ <b>cost" in view


def test_an_error_comes_first_the_rest_is_folded_and_no_table_is_clipped():
    many = "; ".join(f"variable_{k} = [centre / 7] * 3" for k in range(8))
    wrong = failing(WORK.replace("  # <i>", f"; {many}"), Broken("Lost.", step=6))
    crash = failing(WORK.replace("a = centre", "a = center"), NoAnswer("A NameError."))
    crash = replace(crash, status=Status.ERROR)
    checks = (replace(wrong, id="brent.probes"), wrong, replace(crash, id="dichotomy.returns"))
    result = Result(LAB.name, checks)
    views = {name: function_view(LAB, part) for name, part in result.by_function().items()}
    clipped = "all => all.filter(each => each.offsetWidth > each.parentNode.clientWidth).length"
    with phone() as page:
        page.set_content(feedback_page(LAB, result, views))
        first = page.locator("section").first.inner_text()
        assert re.search(r"(?s)NameError.*stopped at line 9.*a = center.*failure: Lost", first)
        assert "variable_7\n" not in page.inner_text("body")
        page.eval_on_selector_all("details", "all => all.forEach(each => each.open = true)")
        for width in (360, 900, 1200):
            page.set_viewport_size({"width": width, "height": 740})
            assert "variable_7\n" in page.inner_text("body")
            assert page.eval_on_selector_all(".optlabs-steps", clipped) == 0
