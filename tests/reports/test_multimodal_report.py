"""The reference's data shows the effect that each question of the lab asks about."""

import numpy as np
from pytest import approx

from tests.reports.support import every_variant, log_slope, report_data

LEAST_SINC = -0.0913252028


@every_variant
def test_the_table_of_vertices_encloses_the_global_minimum(variant):
    vertices = report_data("multimodal", "saw", variant).tables[0]
    low, high = max(vertices["p"]), min(vertices["f(x)"])
    assert low <= LEAST_SINC <= high <= low + 0.01


@every_variant
def test_the_calls_grow_as_l_over_the_root_of_eps_and_only_the_value_is_within_eps(variant):
    (table,) = report_data("multimodal", "cost", variant).tables
    lipschitz, eps, calls, gaps, distances = np.transpose(table.rows)
    assert log_slope(lipschitz, calls) == approx(1, abs=0.1)
    assert log_slope(eps, calls) == approx(-0.5, abs=0.05)
    assert (gaps <= eps).all() and (distances > eps).any()


@every_variant
def test_a_small_constant_misses_the_minimum_and_a_large_one_costs_calls(variant):
    (table,) = report_data("multimodal", "wrong_constant", variant).tables
    calls, (missed, *found), (false_bound, *bounds) = table[1], table["f(x)"], table[4]
    assert missed - false_bound <= 0.01, "the run looks like a success"
    assert max(bounds) <= min(found) and max(found) < false_bound - 0.01
    assert calls[2] / calls[1] == approx(10, rel=0.3)


@every_variant
def test_the_only_interior_minimum_is_the_cusp(variant):
    data = report_data("multimodal", "extrema", variant)
    (table,) = data.tables
    assert table[2] == ["+", "−", "+", "−", ""]
    assert table["x"][2] == approx(data.vary("cusp", 0, -0.3, 0.3), abs=1e-6)
