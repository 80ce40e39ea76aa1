"""What must hold of every lab."""

import ast
import json
import math
import random
import re
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optlabs.audit.subjects import BANDS, mistakes, variants
from optlabs.audit.survivors import mutants_of, verdicts
from optlabs.core.model.bands import Aspect
from optlabs.core.model.results import Status
from optlabs.core.model.runs import Run
from optlabs.core.model.transcripts import Outcome, Raised, Transcript
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program
from optlabs.core.scoring.case_set import CaseSet
from optlabs.core.scoring.failed_runs import examine
from optlabs.core.scoring.hint_choice import HintChooser
from optlabs.core.scoring.judge import Judge
from optlabs.course.setup.notebooks import source_notebook
from optlabs.sandbox.grade_program import grade_program
from tests.project.support import LABS, ROOT

PUBLIC_FUNCTIONS = {
    "roundoff": """absolute_error(exact, approx); relative_error(exact, approx);
        correct_digits(value, error, strict=True); propagate(f, grad, x, dx);
        quadratic_roots(a, b, c); sum_float32(terms); forward_difference(f, x, h);
        central_difference(f, x, h)""",
    "interval": """grid_search(f, a, b, eps); find_bracket(f, x0, delta);
        dichotomy(f, a, b, eps, delta); golden_section(f, a, b, eps); fibonacci(f, a, b, eps);
        parabolic(f, a, m, b, eps); brent(f, a, b, eps)""",
    "derivative": """midpoint(df, a, b, eps); chord(df, a, b, eps);
        newton(df, d2f, x0, eps, max_iter=100); newton_raphson(df, d2f, x0, eps, max_iter=100);
        marquardt(f, df, d2f, x0, eps, max_iter=500)""",
    "multimodal": "broken_lines(f, a, b, lipschitz, eps); find_extrema(df, a, b, step, eps)",
    "descent": """line_search(phi, tol);
        steepest_descent(f, grad, x0, eps, search=None, max_iter=10000);
        newton(grad, hess, x0, eps, step=1.0, max_iter=100); bfgs_update(h, s, y);
        bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000);
        is_positive_definite(matrix); is_local_minimum(grad, hess, x, eps); descent_rate(matrix)""",
    "damped_newton": """newton_decrement(g, h); damped_newton(grad, hess, x0, eps, max_iter=1000);
        gap_bound(l); iteration_bound(gap, eps)""",
    "pivoting": """lu(a, tau=1.0); back_substitute(upper, y); forward_substitute(lower, b);
        solve(a, b, tau=1.0); growth_factor(a, upper)""",
    "sparse": """compress(n, rows, cols, values); multiply(ptr, col, val, x);
        sor(ptr, col, val, b, x0, omega, eps, max_iter=1000); to_profile(ptr, col, val);
        profile_lu(start, diag, lower, upper); profile_solve(start, diag, lower, upper, b)""",
    "inexact": """gradient_descent(f, grad, x0, eps, step, c=None, max_iter=10000);
        wolfe(phi, dphi, c1=0.0001, c2=0.9);
        newton_descent(f, grad, hess, x0, eps, c=0.0001, max_iter=1000);
        conjugate_gradient(multiply, b, x0, eps, max_iter=1000);
        nonlinear_cg(f, grad, x0, eps, search=None, restart=None, max_iter=10000);
        lbfgs(f, grad, x0, eps, search=None, memory=5, max_iter=10000)""",
    "constrained": """project_simplex(v, total=1.0);
        projected_gradient(grad, project, x0, lipschitz, eps, accelerated=False, max_iter=10000);
        frank_wolfe(grad, vertex, x0, eps, max_iter=10000);
        penalty(f, g, h, x0, eps, minimize, r=1.0, growth=10.0, max_iter=20);
        barrier(f, grad, hess, a, b, x0, eps, t=1.0, growth=10.0, max_iter=1000);
        simplex_method(c, a, b, max_iter=1000)""",
    "zero_order": """coordinate_descent(f, x0, eps, search, max_iter=1000);
        powell(f, x0, eps, search, max_iter=1000); explore(f, x, step);
        hooke_jeeves(f, x0, step, eps, max_iter=10000);
        nelder_mead(f, simplex, eps, max_iter=5000)""",
    "stochastic": """subgradient_method(f, subgrad, x0, step, n_steps);
        sgd(grad, x0, n, step, epochs, batch, rng, decay=0.0);
        adam(grad, x0, n, step, epochs, batch, rng, beta1=0.9, beta2=0.999, tiny=1e-08);
        svrg(grad, x0, n, step, epochs, rng);
        annealing(f, neighbour, x0, temperature, cooling, n_steps, uniform)""",
}
every_lab = pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
CASE_SETS = {name: CaseSet() for name in LABS}


def graded(lab, source):
    program = Program.from_source("work.py", source)
    return grade_program(lab, program, CASE_SETS[lab.name], shrink=False)


@cache
def few_cases(lab):
    """The first and last few problems of each set, for submissions that do next to nothing."""
    drawn = CASE_SETS[lab.name].complete(lab.tasks).drawn
    kept = {name: group[:-4][:1] + group[-4:] for name, group in drawn.items()}
    return CaseSet(
        drawn={n: [replace(p, max_calls=200) for p in group] for n, group in kept.items()}
    )


def shares(lab, source):
    runner = DirectRunner(lab.limits)
    runner.load(Program.from_source("work.py", source))
    return {task.function: Judge(task, few_cases(lab), runner).share for task in lab.tasks}


def test_the_labs_come_in_the_order_of_the_course():
    assert list(LABS) == list(PUBLIC_FUNCTIONS)


@every_lab
def test_signatures_are_the_public_ones(lab):
    found = set()
    for node in ast.parse(lab.stub()).body:
        if isinstance(node, ast.FunctionDef) and node.name in lab.points:
            assert ast.get_docstring(node)
            for argument in node.args.args:
                argument.annotation = None
            found.add(f"{node.name}({ast.unparse(node.args)})")
    assert found == {text.strip() for text in PUBLIC_FUNCTIONS[lab.name].split(";")}
    assert sum(lab.points.values()) == 100


@every_lab
def test_the_committed_stub_is_current_and_earns_nothing(lab):
    stub = (ROOT / "student_template" / f"{lab.name}.py").read_text("utf-8")
    assert stub == lab.template(), "run: python -m optlabs.regenerate"
    assert {check.status for check in graded(lab, stub).checks} == {Status.NOT_ATTEMPTED}


@every_lab
@pytest.mark.parametrize(
    "value",
    [
        *("None", "0.0", "1.0", "True", "False", "[]", "(0.0, 1.0)", "(-1e9, 1e9)", "args[0]"),
        *("(args[1], [args[1:3]])", "(args[1], [args[1]])"),
        *("(args[2], [args[2]])", "(args[3], [args[3]])", "args[1]"),
    ],
)
def test_a_constant_or_an_echo_earns_nothing(lab, value):
    value = value.replace("args[", "(4 * args)[")  # for the functions that take few arguments
    source = "".join(f"def {name}(*args, **options): return {value}\n" for name in lab.points)
    assert shares(lab, source) == dict.fromkeys(lab.points, 0)


@every_lab
@pytest.mark.parametrize(
    "body",
    ["raise ArithmeticError", "poke(args); 1 / 0", "poke(args); [][0]", "while poke(args): pass"],
)
def test_never_answering_keeps_at_most_15_percent(lab, body):
    poke = """
def poke(args):
    points = [each for each in args if not callable(each)]
    return callable(args[0]) and [args[0](points[0])]
"""
    source = "".join(f"def {name}(*args, **options):\n    {body}\n" for name in lab.points)
    assert max(shares(lab, poke + source).values()) <= (0.15 if "poke" in body else 0)


def spoiled(value, chance):
    """A value of about the same shape, with wild numbers in it or entries missing."""
    wild = [0.0, 1.0, -1.0, 1e-320, 1e-200, 1e200, -1.7e308, 1.7e308]
    if isinstance(value, np.ndarray):
        if value.dtype.kind != "f" or chance.random() < 0.3:
            return value
        hit = np.array([chance.random() < 0.6 for _ in range(value.size)]).reshape(value.shape)
        return np.where(hit, chance.choice(wild), value)
    if isinstance(value, list):
        if len(value) > 3:
            value = chance.choice([value[:1], value[:2], value[::-1], value[:1] * 5, value[:30]])
        return [spoiled(item, chance) for item in value]
    if isinstance(value, float) and chance.random() < 0.4:
        return chance.choice([*wild, -value, value * 2])
    return value + chance.choice((-1, 0, 0, 99)) if type(value) is int else value


def wild_transcript(true, chance):
    calls = {
        name: chance.choice([points, points[:0], points[:1], points * math.nan])
        for name, points in true.calls.items()
    }
    if chance.random() < 0.2:
        outcome = chance.choice([Outcome.RAISED, Outcome.REFUSED, Outcome.TOO_MANY_CALLS])
        error = Raised("Error", "", 1, chance.random() < 0.5)
        return Transcript(outcome, calls=calls, error=None if outcome.is_final else error)
    other = chance.choice([None, 1.5, "text", [], [1.5, 2.5], [true.value], np.ones((2, 3))])
    value = chance.choice([true.value, other, *[spoiled(true.value, chance)] * 4])
    return Transcript(Outcome.RETURNED, value, calls=calls)


@every_lab
def test_no_check_or_hint_is_itself_broken_by_wild_results(lab):
    """Any exception but AssertionError is our bug: it leaves no score, or loses a hint."""
    chance, runner, rejected = random.Random(0), DirectRunner(lab.limits), 0
    runner.load(Program.from_source("reference.py", lab.solution()))
    broken = {}
    for task in lab.tasks:
        hints = HintChooser(task)
        for cases in dict.fromkeys(cases for check in task.checks for cases in check.cases):
            problems = CASE_SETS[lab.name].problems(cases)[:12]
            for problem, true in list(zip(problems, runner.run(task.function, problems))) * 4:
                run = Run(problem, wild_transcript(true, chance), task.returns)
                for check in (check for check in task.checks if cases in check.cases):
                    if failure := examine(task, check, cases, run):
                        rejected += 1
                        for hint in hints.candidates(check) if chance.random() < 0.3 else ():
                            hints.fits(hint, failure)
        broken |= {f"{task.function}.{name}": error for name, error in hints.errors.items()}
    assert broken == {}
    assert rejected > 50


@every_lab
def test_inputs_can_be_pasted(lab):
    for task in lab.tasks:
        for cases in {cases for check in task.checks for cases in check.cases}:
            for problem in CASE_SETS[lab.name].problems(cases)[-2:]:
                calls = []
                note = lambda *args, calls=calls, **options: calls.append((args, options))  # noqa: E731
                exec(problem.as_python(task.function), {task.function: note})
                [(args, options)] = calls
                assert options.keys() == problem.options.keys()
                for name, pasted in zip(problem.args, args, strict=True):
                    if isinstance(pasted, np.random.Generator):
                        assert pasted.bit_generator.state == problem.get(name).bit_generator.state
                    elif not callable(pasted):
                        np.testing.assert_array_equal(pasted, getattr(problem, name))


@every_lab
def test_hints_point_to_headings_of_the_handout(lab):
    headings = re.findall(r"^#+ (.*)$", lab.text("handout.md"), re.MULTILINE)
    for task in lab.tasks:
        assert any(task.section in heading for heading in headings), task.section
    assert re.search("[а-я]{4}", lab.text("handout.md"))


@every_lab
def test_the_notebook_has_two_cells_for_each_function_and_one_question(lab):
    cells = source_notebook(lab)["cells"]
    about = {c["id"]: c["metadata"]["nbgrader"] for c in cells if "nbgrader" in c["metadata"]}
    assert {name for name, a in about.items() if a["solution"]} == {*lab.points, "written_question"}
    assert sum(a["points"] for a in about.values() if a["grade"] and not a["solution"]) == 100
    script = "\n".join(cell["source"] for cell in cells if cell["id"] in ("given", *lab.points))
    assert graded(lab, re.sub(r".*(optlabs|checks\.zip).*", "", script)).score == 100


def plain(case_set, cases):
    return {json.dumps(problem.to_plain()) for problem in case_set.problems(cases)}


@every_lab
def test_a_case_set_depends_on_its_seed_alone_and_survives_storage(lab):
    first, again, other = CASE_SETS[lab.name].complete(lab.tasks), CaseSet(), CaseSet(6)
    stored = CaseSet.from_json(json.loads(json.dumps(first.to_json())))
    every = dict.fromkeys(c for task in lab.tasks for check in task.checks for c in check.cases)
    # In another order, and with only a few problems from the other seed, which is enough to differ.
    for cases in reversed(every):
        assert plain(first, cases) == plain(again, cases) == plain(stored, cases), cases.name
        if cases.strategy is not None:
            few = replace(cases, count=5)
            assert not plain(other, few) <= plain(first, cases), cases.name


@every_lab
def test_every_function_has_three_right_variants_and_they_lose_nothing(lab):
    for variant in variants(lab):
        case_set, functions = CASE_SETS[lab.name], variant.functions
        result = grade_program(lab, variant.program, case_set, functions=functions, shrink=False)
        assert result.passed and result.attention == (), variant.name
    for function in lab.points:
        assert sum(function in variant.functions for variant in variants(lab)) >= 3


@every_lab
def test_every_mistake_has_a_band_and_is_valid_python(lab):
    for mistake in mistakes(lab):
        assert mistake.keeps in BANDS, mistake.label
        assert mistake.text(lab) not in lab.solution()


@every_lab
def test_every_function_has_two_skeletons(lab):
    counts = Counter(mistake.function for mistake in mistakes(lab) if mistake.is_skeleton)
    assert [function for function in lab.points if counts[function] < 2] == []


@every_lab
def test_the_checks_use_only_the_documented_api(lab):
    manual = (ROOT / "docs/lab-api.md").read_text("utf-8")
    for path in (ROOT / "tests/properties" / lab.name).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("optlabs"):
                assert f"`{node.module}`" in manual, path.name
                missing = [a.name for a in node.names if not re.search(rf"\b{a.name}\b", manual)]
                assert missing == [], path.name


@every_lab
def test_the_lab_has_the_common_files(lab):
    names = {path.name for path in (ROOT / "tests/properties" / lab.name).glob("*.py")}
    names = {name.rpartition("_")[2] for name in names}  # a file may be split, as bfgs_hints.py
    assert names - {"pictures.py"} == {
        "problems.py",
        "theory.py",
        "promises.py",
        "hints.py",
        "checks.py",
    }


@every_lab
def test_each_check_says_what_it_is_about(lab):
    for task in lab.tasks:
        assert Aspect.METHOD in {check.about for check in task.checks}, task.function


@every_lab
def test_the_checks_of_release_1_0_keep_their_ids(lab):
    released = json.loads((ROOT / "tests/project/check_ids.json").read_bytes()).get(lab.name, {})
    for function, names in released.items():
        assert set(names.split()) <= {check.name for check in lab.all_tasks[function].checks}


@every_lab
def test_verdicts_are_about_mutants_that_exist(lab):
    for function in lab.points:
        assert verdicts(lab, function).keys() <= mutants_of(lab, function).keys()
