"""The sparse report shows each effect that its questions ask about."""

from functools import partial

import numpy as np
import pytest

from tests.reports.support import every_variant, log_slope, report_data

data = partial(report_data, "sparse")
pytestmark = every_variant


def test_the_predicted_omega_is_best_and_it_is_safer_to_miss_it_from_above(variant):
    table = data("heat", variant).tables[0]
    sweeps = dict(zip(table[0], table[1]))
    assert min(sweeps, key=sweeps.get) == 1.56
    assert sweeps[1.66] < 0.85 * sweeps[1.46]


def test_the_mean_temperature_is_the_mean_of_the_edges(variant):
    heat = data("heat", variant)
    left = heat.vary("left edge", 40, 10, 90, places=0)
    np.testing.assert_allclose(heat.tables[0][2], (100 + left) / 4, atol=0.01)


def test_gauss_seidel_converges_linearly_to_its_last_sweep(variant):
    _, errors = data("heat", variant).figures[1]["ω = 1"]
    np.testing.assert_allclose(errors[-20:] / errors[-21:-1], np.cos(np.pi / 11) ** 2, rtol=1e-3)


def test_the_profile_follows_the_side_along_which_the_points_are_numbered(variant):
    table = data("numbering", variant).tables[0]
    across, along, scattered = table[2]
    assert (across, along) == pytest.approx((80 * (2 * 5 + 1), 80 * (2 * 16 + 1)), rel=0.2)
    assert scattered > along and max(table[4]) < 1e-10


def test_an_arrow_fills_in_only_if_its_full_row_comes_first(variant):
    arrow = data("arrow", variant)
    n = arrow.vary("order", 30, 20, 40, places=0)
    assert arrow.tables[0][1] == [3 * n - 2] * 2
    assert arrow.tables[0][2] == [n**2, 3 * n - 2]


def test_the_error_grows_in_proportion_to_the_multiplier(variant):
    _, multiplier, error = np.array(data("no_swaps", variant).tables[0].rows).T
    assert error[0] < 3e-15 and error[-1] > 1e-5
    assert log_slope(multiplier, error.clip(1e-16)) == pytest.approx(1, abs=0.2)
