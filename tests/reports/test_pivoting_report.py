"""The reference's data shows the effect that each question of the lab asks about."""

from pytest import approx

from tests.reports.support import every_variant, log_slope, report_data

ROUNDOFF = 2.0**-53


@every_variant
def test_three_digits_lose_x_unless_the_rows_are_swapped(variant):
    decimal = report_data("pivoting", "small_pivot", variant).tables[0]
    assert [float(cell) for cell in decimal.rows[0]] == [3, 0, 1, 1, 1]


@every_variant
def test_the_error_grows_as_one_over_the_pivot_until_the_threshold_stops_it(variant):
    table = report_data("pivoting", "small_pivot", variant).tables[1]
    assert log_slope(table["p"][:8], table[1][:8]) == approx(-1, abs=0.15)
    assert 100 * max(table[3]) < max(table[2]) < 4 * ROUNDOFF / 1e-6
    assert max(table[3]) < 1e-15


@every_variant
def test_without_swaps_the_growth_and_the_error_rise_with_the_order(variant):
    growth, errors = report_data("pivoting", "against_order", variant).tables
    assert growth[1] == sorted(growth[1]) and growth[1][-1] > 1e14
    assert errors[1][0] < 1e-13 and errors[1][-1] > 1e-4
    assert max(growth[4]) < 2 and max(errors[4]) < 1e-14


@every_variant
def test_the_error_follows_the_growth_and_a_small_threshold_saves_swaps(variant):
    cyclic, random = report_data("pivoting", "against_threshold", variant).tables
    for tau, growth, error in cyclic.rows:
        assert tau * growth <= 1.001 and error < 10 * growth * ROUNDOFF
    assert log_slope(cyclic[1], cyclic[2]) == approx(1, abs=0.2)
    swaps = dict(zip(random["τ"], random[1]))
    assert swaps[0.1] < swaps[1] / 2
    assert max(random[2]) < 1e-7


@every_variant
def test_partial_pivoting_saves_x_only_if_the_rows_have_one_scale(variant):
    (table,) = report_data("pivoting", "row_scaling", variant).tables
    assert (table["x"], table["y"]) == ([0, 1, 0], [1, 1, 1])
