"""optlabs check, and what the judge says of a failure."""

import json

import pytest

from optlabs.core.model.runs import Run
from tests.project.support import (
    COSTLY_GOLDEN,
    GOLDEN,
    ROOT,
    by_function,
    check,
    optlabs,
    refusal,
    run,
    whole_interval,
)


@pytest.fixture
def work(tmp_path):
    def save(source, name="interval.py"):
        (tmp_path / name).write_text(source, "utf-8")
        return tmp_path / name

    return save


def failures(result):
    return [c for c in result["checks"] if c["status"] in ("failed", "error", "timeout")]


def test_the_reference_gets_full_marks_in_the_public_json(tmp_path):
    done = run("optlabs", "check", ROOT / "reference/interval.py", "--json", cwd=tmp_path)
    result = json.loads(done.out)
    head = {key: result[key] for key in ("format", "lab", "score", "max_score")}
    assert head == {"format": 1, "lab": "interval", "score": 100.0, "max_score": 100.0}
    for each in result["checks"]:
        assert {"id", "function", "status", "score", "max_score", "message", "hint"} <= each.keys()
        assert (each["status"], each["hint"]) == ("passed", None)


def test_the_stub_gets_nothing_and_a_line_for_each_function():
    lines = optlabs("check", ROOT / "student_template/interval.py", expect=1).out.splitlines()
    assert lines[0].split() == ["interval", "0", "/", "100"]
    assert [line.endswith("not attempted") for line in lines[1:]] == [True] * 7


def test_another_style_gets_full_marks_under_any_name(work):
    assert check(work(whole_interval(GOLDEN), "lab 2 (final).py"), "--seed", 9)["score"] == 100


def test_probing_twice_costs_only_the_call_budget_and_is_named(work):
    result = check(work(whole_interval(COSTLY_GOLDEN)))
    [failure] = failures(result)
    assert (result["score"], failure["id"]) == (98, "golden_section.call_budget")
    assert failure["mistake"] == "probes_recomputed"
    assert "handout" in failure["hint"]
    names = {}
    exec(COSTLY_GOLDEN + failure["input"].replace("\ngolden", "\nresult = golden"), names)
    assert names["result"][1][-1][0] <= names["result"][0]


def test_one_cause_gives_one_failure_that_the_other_checks_name(work):
    result = check(work(whole_interval(GOLDEN.replace("low[1] < high[1]", "low[1] > high[1]"))))
    [failure] = failures(result)
    blocked = [each for each in result["checks"] if each["status"] == "blocked"]
    assert blocked
    assert all(failure["id"] in each["message"] for each in blocked)
    assert 10 <= by_function(result)["golden_section"] <= 15


@pytest.mark.parametrize(
    ("returned", "said"),
    [
        ("(a + b) / 2", "should be a pair (x, brackets)"),
        ("None", "is None"),
        ("{'x': a}", "dict"),
        ("float('nan'), seen", "finite number"),
        ("a, [b - a]", "brackets[0] should be a pair"),
    ],
)
def test_a_wrong_shape_is_told_plainly(work, returned, said):
    source = GOLDEN.replace("return (a + b) / 2, seen", f"return {returned}")
    [failure] = failures(check(work(source)))
    assert said in failure["message"]


def test_an_exception_is_shown_with_its_line(work):
    [failure] = failures(check(work(GOLDEN.replace("low, high = inner", "low, high = iner"))))
    assert failure["status"] == "error"
    assert "NameError" in failure["message"]
    assert "interval.py, line 5" in failure["message"]


def test_a_syntax_error_gives_a_result_with_the_cause_in_each_message(work):
    path = work(GOLDEN.replace("while b - a > eps:", "while b - a > eps"))
    result = json.loads(optlabs("check", path, "--json", expect=1).out)
    assert result["score"] == 0
    assert all("interval.py, line 4" in each["message"] for each in result["checks"])


def test_a_ready_made_optimizer_is_refused_by_name(work):
    body = "    from scipy.optimize import golden\n    return golden(f), [(a, b)]\n"
    result = check(work(whole_interval(f"def golden_section(f, a, b, eps):\n{body}")))
    [failure] = failures(result)
    assert "scipy.optimize is not allowed" in failure["message"]
    assert result["score"] == 80


def test_a_refused_import_at_the_top_costs_only_what_uses_it(work):
    source = "from scipy import optimize\ndef golden_section(f, *rest):\n    optimize.golden(f)\n"
    result = check(work(whole_interval(source)))
    assert "scipy is not allowed" in failures(result)[0]["message"]
    assert result["score"] == 80


def test_a_folder_is_searched_for_the_functions(work, tmp_path):
    work(GOLDEN, "mine.py")
    work("print('notes')", "scratch.py")
    assert by_function(check(tmp_path))["golden_section"] == 20


def test_bad_arguments_name_the_fix(work, tmp_path):
    assert "check the path" in refusal("check", tmp_path / "absent.py")
    assert "--lab" in refusal("check", work("x = 1", "notes.py"))
    assert "Choose from: " in refusal("check", work(GOLDEN), "--lab", "intervall")
    assert ".html" in refusal("check", work(GOLDEN), "--html", tmp_path / "interval.py")
    assert (tmp_path / "interval.py").read_text() == GOLDEN


def test_a_fault_of_the_grader_gives_no_score(work, monkeypatch):
    monkeypatch.setattr(Run, "calls", lambda *_: 1 / 0)
    done = optlabs("check", work(GOLDEN), "--json", expect=2)
    assert done.out == ""
    assert "no fault of the submission" in done.err


def test_help_loads_nothing_heavy(tmp_path):
    imported = run("python", "-X", "importtime", "-m", "optlabs", "--help", cwd=tmp_path).err
    assert "argparse" in imported
    assert not any(name in imported for name in ("numpy", "hypothesis", "nbgrader", "jinja2"))
