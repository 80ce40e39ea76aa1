"""The inexact report shows each effect that its questions ask about."""

from functools import partial

import numpy as np

from tests.reports.support import every_variant, report_data

data = partial(report_data, "inexact")
pytestmark = every_variant


def test_newton_takes_the_fewest_steps(variant):
    fixed, backtracking, newton, cg, lbfgs = data("fit", variant).tables[0][1]
    assert 2 * newton < min(fixed, backtracking, cg, lbfgs)


def test_the_loose_search_of_lbfgs_needs_far_fewer_calls_per_step(variant):
    *_, cg, lbfgs = data("fit", variant).tables[0][3]
    assert lbfgs < 2.5 and cg > 2 * lbfgs


def test_the_least_q_is_near_the_fastest_step_but_is_not_it(variant):
    _, q, steps = np.array(data("steps", variant).tables[0].rows[:-2]).T
    assert steps.min() < steps[q.argmin()] < 1.5 * steps.min()


def test_the_path_oscillates_at_two_over_m_and_diverges_beyond(variant):
    steps = data("steps", variant)
    assert all(isinstance(cell, str) for cell in steps.tables[0][2][-2:])
    np.testing.assert_allclose(steps.figures[0]["t = 2/M"][1], (-1) ** np.arange(13))
    assert abs(steps.figures[0]["t = 2.1/M"][1][-1]) > 3


def test_clustered_eigenvalues_beat_the_common_bound(variant):
    spectrum = data("spectrum", variant)
    spread, five_values, cluster = spectrum.tables[0][1]
    assert five_values == 5 and 3 * cluster < spread
    *runs, bound = (curve for _, curve in spectrum.figures[0].values())
    assert all((errors[: len(bound)] <= bound[: len(errors)]).all() for errors in runs)
