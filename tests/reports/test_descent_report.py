"""The reference's data shows the effect that each question of the lab asks about."""

import math

import numpy as np
from pytest import approx

from tests.reports.support import every_variant, report_data


@every_variant
def test_steepest_descent_needs_the_most_steps_and_ends_where_bfgs_does(variant):
    (table,) = report_data("descent", "landscape", variant).tables
    assert table["F"][0] == approx(table["F"][2], abs=1e-6)  # Newton may find another minimum
    steepest, newton, bfgs = table[1]
    assert steepest > max(newton, bfgs)


@every_variant
def test_a_tolerance_far_above_one_over_m_goes_uphill_and_a_small_one_costs_calls(variant):
    (table,) = report_data("descent", "tolerance", variant).tables
    greatest = report_data("descent", "end_points", variant).tables[1]["M"][0]
    assert table["tol"][0] > 1 / greatest and table[2][0] > 0
    for tol, _, uphill, _, converged in table.rows:
        assert tol > 1 / greatest or (converged and not uphill)
    assert table[3] == sorted(table[3])


@every_variant
def test_the_runs_end_at_a_saddle_and_at_several_minima_and_q_bounds_the_steps_for_a_digit(variant):
    ends, hessians, steps = report_data("descent", "end_points", variant).tables
    assert ends[4] == [m > 0 for m in hessians["m"]]
    assert not ends[4][4], "Newton's method from (0.4, 0.4)"
    minima = [value for value, is_minimum in zip(ends["F"], ends[4]) if is_minimum]
    assert minima[0] == min(minima) < max(minima) - 0.1
    assert 0 < np.diff(steps[1]).mean() <= math.log(0.1, hessians["q"][0]) + 1


@every_variant
def test_a_digit_costs_newton_least_and_steepest_descent_most(variant):
    steepest, newton, bfgs = tables = report_data("descent", "cost", variant).tables
    assert all(a < b < c for a, b, c in zip(newton[1], bfgs[1], steepest[1]))
    assert np.ptp(newton[1]) < np.ptp(bfgs[1]) < np.ptp(steepest[1]) / 3
    assert np.ptp(np.diff(steepest[1])) <= 2, "linear convergence"
    assert all(error < eps for table in tables for eps, error in zip(table["ε"], table[3]))


@every_variant
def test_only_steepest_descent_turns_through_right_angles(variant):
    (table,) = report_data("descent", "angles", variant).tables
    assert table["steepest_descent"] == approx([90] * 8, abs=0.05)
    for method in ("newton", "bfgs"):
        assert all(abs(angle - 90) > 5 for angle in table[method][:3])


@every_variant
def test_only_steepest_descent_slows_down_in_a_narrow_valley(variant):
    (table,) = report_data("descent", "valley", variant).tables
    assert table["c"] == [1, 10, 100]
    assert (table["newton"], table["bfgs"]) == ([1, 1, 1], [1, 2, 2])
    assert table["steepest_descent"][2] / table["steepest_descent"][1] == approx(10, rel=0.3)
