"""The reference's data shows the effect that each question of the lab asks about."""

import math

import numpy as np
from pytest import approx

from tests.reports.support import every_variant, report_data

CUTS, CALLS = 2, 3


@every_variant
def test_dichotomy_needs_the_fewest_cuts_and_fibonacci_the_fewest_calls(variant):
    dichotomy, golden, fibonacci, *_ = tables = report_data("interval", "cost", variant).tables
    for k in range(1, 6):
        assert dichotomy[CUTS][k] < min(golden[CUTS][k], fibonacci[CUTS][k])
        assert fibonacci[CALLS][k] <= golden[CALLS][k] < dichotomy[CALLS][k]
    assert sum(fibonacci[CALLS]) < sum(golden[CALLS])
    for table in tables[:3]:
        assert (table[CUTS], table[CALLS]) == (table[4], table[5]), "the theory"
    for table in tables[3:]:
        assert table[CALLS][-1] < 0.7 * fibonacci[CALLS][-1]


@every_variant
def test_the_slopes_are_the_ratios_and_the_bracket_of_the_parabolas_stays_wide(variant):
    (curves,) = report_data("interval", "widths", variant).figures
    for method, ratio in (("dichotomy", 0.5), ("golden_section", 0.618), ("fibonacci", 0.618)):
        assert math.exp(np.polyfit(curves[method][0], np.log(curves[method][1]), 1)[0]) == approx(
            ratio, abs=0.01
        )
    assert curves["parabolic"][1][-1] > 100 * curves["brent"][1][-1]


@every_variant
def test_an_early_cut_removes_the_global_minimizer(variant):
    (table,) = report_data("interval", "several_minima", variant).tables
    assert all(cut in (1, 2) for cut in table[3][1:])  # dichotomy is lucky in some variants
    for _, _, value, cut in table.rows:
        assert (value < -50) == (cut is None)  # only the global minimum is so low


@every_variant
def test_adding_100_limits_the_accuracy_and_most_of_all_that_of_dichotomy(variant):
    dichotomy, golden = report_data("interval", "rounding", variant).tables
    for table in (dichotomy, golden):
        for eps, error, shifted_error in table.rows:
            assert error <= eps
            if eps != 1e-7:  # which is on the boundary
                assert (shifted_error > eps) == (eps < 1e-7)
    assert dichotomy[2][-1] > 10 * golden[2][-1]
