"""`show`, as a student uses it on functions that no lab has described to it."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest

from optlabs import show, showing
from optlabs.core.running.recorder import Recorder
from optlabs.reports.pages import stepper
from tests.project.browser import phone
from tests.project.support import LABS


def square(x):
    return (x - 0.3) ** 2


def halving(df, a, b, eps):
    brackets = [(a, b)]
    while b - a > eps:
        centre = (a + b) / 2
        if df(centre) > 0:
            b = centre
        else:
            a = centre
        brackets.append((a, b))
    return (a + b) / 2, brackets


def by_recursion(df, a, b, eps):
    if b - a <= eps:
        return (a + b) / 2, [(a, b)]
    centre = (a + b) / 2
    x, rest = by_recursion(df, *((a, centre) if df(centre) > 0 else (centre, b)), eps)
    return x, [(a, b), *rest]


def by_a_helper(*args):
    return halving(*args)


def by_new_lists(df, a, b, eps):
    seen = []
    while True:
        seen = [*seen, (a, b)]
        if b - a <= eps:
            return (a + b) / 2, np.array(seen)
        centre = (a + b) / 2
        a, b = (a, centre) if df(centre) > 0 else (centre, b)


def slope(x):
    return x - 0.3


def rows(run):
    """The printed table, with its cells split."""
    return [re.split(r"\s{2,}", line.strip()) for line in str(run).splitlines()]


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")


def test_the_table_has_a_row_for_each_step_with_the_students_variables():
    run = show(halving, slope, 0, 1, eps=0.3)
    assert rows(run) == [
        ["step k", "brackets[k] = a, b", "width", "centre", "calls"],
        ["0", "[0, 1]", "1"],
        ["1", "[0, 0.5]", "0.5", "0.5", "#1 df(0.5) = 0.2"],
        ["2", "[0.25, 0.5]", "0.25", "0.25", "#2 df(0.25) = -0.05"],
        ["Unchanged in these rows: eps = 0.3."],
        ["halving returned 0.375, and a list of length 3."],
        ["df was called 2 times."],
    ]
    assert (run.result, run.calls) == (halving(slope, 0, 1, 0.3), {"df": 2})


@pytest.mark.parametrize("function", [by_recursion, by_a_helper, by_new_lists])
def test_the_steps_do_not_depend_on_the_style(function):
    table = [row[:2] for row in rows(show(function, slope, 0, 1, 0.3))]
    assert table[1:4] == [["0", "[0, 1]"], ["1", "[0, 0.5]"], ["2", "[0.25, 0.5]"]]


def test_a_generator_may_be_started_before_the_loop_that_uses_it():
    def halves(x):
        for _ in range(3):
            yield (x := x / 2)

    def walk(x):
        points = halves(x)
        path = [next(points)]
        for x in points:
            path.append(x)
        return x, path

    run = show(walk, 8.0)
    assert run.result == (1, [4, 2, 1])
    assert [row[:2] for row in rows(run)[1:4]] == [["0", "4"], ["1", "2"], ["2", "1"]]


def test_calls_are_listed_in_their_order_and_many_are_counted():
    def search(f, df, x):
        path = [x]
        df(x)
        for t in range(9):
            f(t)
        path.append(df(x + 1))
        return path[-1], path

    assert [row[-1] for row in rows(show(search, abs, abs, 0))[2:7]] == [
        *("#1 df(0) = 0", "#1 f(0) = 0", "... 7 more calls", "#9 f(8) = 8", "#2 df(1) = 1")
    ]


def test_callables_may_take_several_arguments_or_none_and_a_generator_is_spared():
    def noisy(grad, x, uniform, rng):
        path = [x]
        x = x - grad(x, range(2)) - grad(x, rows=[0, 0]) * uniform()
        path.append(x)
        return x + rng.random(), path

    given = (lambda x, rows: x + 1, np.zeros(2), lambda: 0.5, np.random.default_rng(0))
    run = show(noisy, *given)
    assert [row[-1] for row in rows(run)[2:5]] == [
        "#1 grad(path[0], [0, 1]) = [1, 1]",
        "#2 grad(path[0], rows=[0, 0]) = [1, 1]",
        "#1 uniform() = 0.5",
    ]
    assert str(show(noisy, *given)) == str(run)


def test_a_list_that_is_not_returned_is_still_shown_one_entry_to_a_row():
    def only_x(df, a, b, eps):
        return halving(df, a, b, eps)[0]

    alone, whole = (rows(show(each, slope, 0, 1, 0.1)) for each in (only_x, halving))
    assert alone[:6] == whole[:6] and alone[0][1] == "brackets[k] = a, b"


def test_numbers_among_text_are_printed_without_their_numpy_type():
    assert "[(0.5, 'min')]" in str(show(lambda: [(np.float64(0.5), "min")]))


def test_a_narrow_terminal_gets_the_columns_in_blocks(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    text = str(show(halving, slope, 0, 1, 0.3))
    assert text.count("step") == 2
    assert max(map(len, text.partition("halving returned")[0].splitlines())) <= 40


def test_close_numbers_get_the_digits_that_tell_them_apart():
    assert "[1000.00024, 1000.00049]" in str(
        show(halving, lambda x: x - 1000.0003, 1000, 1001, 2e-4)
    )


def test_a_function_without_callables_is_shown_by_passes_and_spares_its_arguments():
    def eliminate(a):
        for k in range(len(a) - 1):
            for i in range(k + 1, len(a)):
                a[i] -= a[i, k] / a[k, k] * a[k]
        return a

    a = np.array([[2.0, 1], [4, 7]])
    assert rows(show(eliminate, a))[:5] == [
        *(["pass", "a", "k", "i"], ["0", "[2 1]"], ["[4 7]"]),
        *(["1", "[2 1]", "0", "1"], ["[0 5]"]),
    ]
    assert a[1, 0] == 4


def test_a_function_without_a_loop_is_shown_by_lines():
    def root(a, b, c):
        disc = b * b - 4 * a * c
        return (math.sqrt(disc) - b) / (2 * a)

    assert rows(show(root, 1, -3, 2))[1][1:] == ["disc = b * b - 4 * a * c", "disc = 1"]


def test_an_entry_that_is_changed_after_it_was_listed_stands_beside_the_variable():
    def in_place(x):
        path = [x]
        for _ in range(2):
            x /= 2
            path.append(x)
        return x, path

    assert rows(show(in_place, np.array([4.0, 8])))[1] == ["0", "[1, 2]", "[4, 8]"]


def test_a_crash_keeps_its_steps_and_names_its_line():
    run = show(halving, lambda x: 1 / (x - 0.25), 0, 1, 0.01)
    assert isinstance(run.error, ZeroDivisionError)
    assert ["> end", "0.25", "#2 df(0.25)"] in rows(run)
    assert "halving raised ZeroDivisionError" in str(run)
    assert re.search(r"in halving, line \d+: if df\(centre\) > 0:", str(run))


@pytest.mark.parametrize("watched", [1000, 10**9])
def test_an_endless_loop_is_stopped_even_if_it_prints_and_catches_all(watched, monkeypatch, capsys):
    def endless(f, x):
        while True:
            try:
                x = -x
                print(f(x))
            except BaseException:
                pass

    monkeypatch.setattr(showing, "SECONDS", 0.2)
    monkeypatch.setattr(showing, "LINES_WATCHED", watched)
    tracing, run = sys.gettrace(), show(endless, square, 1.0)
    assert "endless was still running after" in str(run)
    assert rows(run)[2] == ["1", "-1", "#1 f(-1) = 1.69"]
    assert len(rows(run)) < 50
    assert len(capsys.readouterr().out) < 2 * showing.MAX_PRINTED
    assert sys.gettrace() is tracing


def test_a_run_too_long_to_watch_still_ends_on_its_last_entry(monkeypatch):
    monkeypatch.setattr(showing, "LINES_WATCHED", 12)
    run = show(halving, slope, 0, 1, 0.02)
    assert [row[0] for row in rows(run)[1:6]] == ["0", "1", "2", "...", "end"]
    assert rows(run)[5][1] == "[0.296875, 0.3125]"
    assert run.calls == {"df": 6}


def test_entries_that_are_not_numbers_do_no_harm():
    def odd(f, a, b):
        brackets = [(a, b)]
        for entry in ((a, None), (math.nan, math.inf)):
            brackets.append(entry)
        return f(a), brackets

    assert [row[1] for row in rows(show(odd, abs, 0, 1))[2:4]] == ["[0, ?]", "[nan, inf]"]


def test_a_call_in_place_of_the_function_is_explained():
    with pytest.raises(TypeError, match="the function itself"):
        show(halving(slope, 0, 1, 0.3))


@pytest.mark.parametrize("lab", LABS.values(), ids=LABS)
def test_every_function_of_a_lab_can_be_shown(lab):
    names = {}
    exec(compile(lab.solution(), str(lab.reference), "exec"), names)
    for task in lab.tasks:
        problem = task.checks[0].cases[0].examples[0]
        recorder = Recorder()
        args, options = recorder.arguments(problem)
        run = show(names[task.function], *args, **options)
        assert f"{task.function} returned" in str(run)
        assert run.calls == recorder.counts()


def test_the_package_loads_nothing_for_show_and_the_table_needs_only_numpy():
    script = (
        "import sys, optlabs\n"
        "assert 'numpy' not in sys.modules\n"
        "sys.modules.update(dict.fromkeys(['matplotlib', 'jinja2', 'hypothesis', 'pytest']))\n"
        "run = optlabs.show(lambda f: f(2), abs)\n"
        "print(run, run._repr_html_())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.endswith("f was called 1 time. None\n"), done.stderr


def test_without_matplotlib_the_steps_come_without_pictures(monkeypatch):
    monkeypatch.setattr(stepper, "find_spec", lambda _name: None)
    html = show(halving, slope, 0, 1, 0.3)._repr_html_()
    assert "Step 2" in html
    assert "<img" not in html


def test_a_run_can_be_stepped_through_offline_whether_it_is_trusted_or_not():
    html = show(halving, slope, 0, 1, 0.3)._repr_html_()
    sanitised = re.sub(r'<style>.*?</style>|\bon\w+="[^"]*"', "", html, flags=re.S)
    in_view = """strip => [...strip.children].find(frame =>
        frame.offsetWidth && frame.offsetLeft >= strip.offsetLeft + strip.scrollLeft).innerText"""
    with phone() as page:
        page.set_content(html + html)
        first, second = page.locator(".optlabs-frames").all()
        for label in ("Step forward", "Step forward", "Step forward", "Step back"):
            page.get_by_label(label).first.click()
        assert re.match(r"Step 1.*▶ +\d+ +b = centre", first.evaluate(in_view), re.S)
        assert second.evaluate(in_view).startswith("The whole run")
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")

        page.set_content(sanitised)
        assert not page.get_by_label("Step forward").is_visible()
        first.evaluate("strip => strip.scrollLeft = 3 * strip.clientWidth")
        assert re.match(r"Step 2.*▶ +\d+ +a = centre", first.evaluate(in_view), re.S)
