"""The zero_order report shows each effect that its questions ask about."""

from functools import partial

import numpy as np
import pytest

from tests.reports.support import every_variant, report_data

data = partial(report_data, "zero_order")
pytestmark = every_variant


def test_coordinate_descent_stops_far_above_the_best_fit(variant):
    table = data("fit", variant).tables[0]
    f = dict(zip(table[0], table[4]))
    assert f["coordinate_descent"] > 1.5 * f["nelder_mead"]
    assert f["nelder_mead"] == pytest.approx(min(f.values()), rel=0.01)


def test_only_nelder_mead_leaves_the_kink(variant):
    kink = data("kink", variant)
    start = kink.vary("kink", 1, 0.8, 2, 1)
    *along_axes, nelder_mead = kink.tables[0].rows
    assert [row[1:3] for row in along_axes] == [[start, start]] * 3
    assert nelder_mead[3] < 0.01


def test_the_angle_matters_most_to_coordinate_descent(variant):
    calls = np.array(data("valley", variant).tables[0].rows)[:, 1:]
    coordinate_descent, powell, hooke_jeeves, nelder_mead = calls.max(axis=0) / calls.min(axis=0)
    assert coordinate_descent > 3 * hooke_jeeves > 6
    assert max(powell, nelder_mead) < 1.5


def test_steps_and_calls_rank_the_methods_differently_and_so_does_a_costly_search(variant):
    table = data("dimension", variant).tables[0]
    steps, searches, calls = (np.array(table[column]) for column in (1, 2, 3))
    assert table[0][steps.argmax()] == "nelder_mead" != table[0][calls.argmax()]
    assert table[0][calls.argmin()] == "powell" != table[0][(calls + 27 * searches).argmin()]
