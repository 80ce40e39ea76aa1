"""The stochastic report shows each effect that its questions ask about."""

from functools import partial

import numpy as np
import pytest

from tests.reports.support import VARIANTS, report_data

data = partial(report_data, "stochastic")
pytestmark = pytest.mark.parametrize("variant", VARIANTS[:2])


def test_the_floor_rises_with_the_step_and_falls_with_the_batch(variant):
    floors = data("noise_floor", variant)
    small, medium, large, small_batch, large_batch, whole = floors.tables[0][2]
    assert 4 * small < medium < large / 4
    assert 10 * whole < large_batch < large / 3 and 3 * large < small_batch
    assert floors.figures[0]["step = 0.05"][1][1] > floors.figures[0]["step = 0.2"][1][1]


def test_svrg_has_a_linear_rate_where_sgd_stalls(variant):
    result = data("variance_reduction", variant)
    sgd, descent, svrg = result.tables[0][3]
    assert result.tables[0][2] == [30, 30, 30]
    assert sgd > 1e-3 > descent > 1e3 * svrg
    passes, gaps = result.figures[0]["SVRG"]
    assert np.corrcoef(passes[:8], np.log(gaps[:8]))[0, 1] < -0.97


def test_adam_suffers_far_less_than_sgd_from_unequal_scales(variant):
    sgd_equal, sgd_unequal, _, adam_unequal = data("scaling", variant).tables[0][3]
    assert sgd_unequal > 100 * sgd_equal and sgd_unequal > 10 * adam_unequal


def test_subgradient_steps_often_raise_f(variant):
    [(rises, last, best)] = data("kink", variant).tables[0].rows
    assert rises >= 15 and best <= last < 1


def test_only_slow_cooling_usually_leaves_the_local_minimum(variant):
    cold, fast, slow = data("escape", variant).tables[0][3]
    assert cold == 0 and slow >= 10 and slow >= fast + 8
