"""The reference's data shows the effect that each question of the lab asks about."""

import math

from pytest import approx

from tests.reports.support import every_variant, log_slope, report_data


@every_variant
def test_the_first_form_is_best_and_a_first_order_bound_can_be_too_small(variant):
    tables = report_data("roundoff", "four_forms", variant).tables
    for table in tables:
        assert table[2] == sorted(table[2])
    assert any(bound < error for error, bound in zip(tables[0][2], tables[0][3]))


@every_variant
def test_the_school_formula_loses_two_digits_when_b_grows_tenfold(variant):
    (table,) = report_data("roundoff", "small_root", variant).tables
    assert log_slope(table["b"][:7], table[2][:7]) == approx(2, abs=0.4)
    assert max(table[3]) < 1e-15


@every_variant
def test_the_total_stops_changing_where_a_term_is_half_its_spacing(variant):
    data = report_data("roundoff", "summation_order", variant)
    errors, totals = data.tables
    half_spacing = 2.0 ** (math.floor(math.log2(totals[2][-1])) - 24)
    expected = half_spacing ** (-1 / data.vary("power", 2, 1.7, 2.3))
    assert totals[3][-2:] == approx([expected, expected], abs=1)
    assert errors[1][-1] > 100 * max(errors[2][-1], errors[3][-1])


@every_variant
def test_each_difference_has_two_branches_and_the_central_one_is_best_at_a_larger_step(variant):
    (table,) = report_data("roundoff", "difference_step", variant).tables
    h, forward, central = table["h"], table[1], table[2]
    assert log_slope(h[:5], forward[:5]) == approx(1, abs=0.05)
    assert log_slope(h[:4], central[:4]) == approx(2, abs=0.05)
    for errors in (forward, central):
        assert log_slope(h[7:], errors[7:]) == approx(-1, abs=0.3)
    best_forward, best_central = (min(zip(errors, h)) for errors in (forward, central))
    assert 1e-9 <= best_forward[1] <= 1e-7
    assert best_central[1] > best_forward[1] and best_central[0] < best_forward[0]
