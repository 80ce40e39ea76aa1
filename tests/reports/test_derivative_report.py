"""The reference's data shows the effect that each question of the lab asks about."""

import numpy as np
from pytest import approx

from tests.reports.support import every_variant, report_data


@every_variant
def test_each_method_shows_its_order(variant):
    data = report_data("derivative", "iterates", variant)
    midpoint, chord, newton, newton_raphson, _ = (table[3] for table in data.tables)
    assert np.ptp([order for order in midpoint if order is not None]) > 1
    assert chord[-1] == approx(1, abs=0.05)
    assert [newton[-1], newton_raphson[-1]] == approx([2, 2], abs=0.2)
    slopes = data.figures[0]["marquardt"][1]
    assert (np.diff(np.log(slopes), 2) < 0).all(), "the curve bends downwards"


@every_variant
def test_only_marquardt_converges_from_every_start_and_it_is_slower_from_a_good_one(variant):
    data = report_data("derivative", "starts", variant)
    steps, boundaries = data.tables
    stretch = data.vary("stretch", 1, 0.5, 2.5)
    expected = {"newton": 1.391745 * stretch, "newton_raphson": 3.370726 * stretch}
    assert dict(boundaries.rows) == approx(expected, abs=1e-3)
    for method, boundary in expected.items():
        assert [isinstance(n, int) for n in steps[method]] == [x0 < boundary for x0 in steps[0]]
    assert all(isinstance(n, int) for n in steps["marquardt"])
    assert {stretch, 1.5 * stretch} <= set(steps[0]), "the starts of the written question"
    for _, newton, _, marquardt in steps.rows[:3]:
        assert marquardt > 2 * newton
