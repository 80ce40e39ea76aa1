"""The damped_newton report shows each effect that its questions ask about."""

from functools import partial

import numpy as np
import pytest

from tests.reports.support import every_variant, log_slope, report_data

data = partial(report_data, "damped_newton")
pytestmark = every_variant


def test_both_phases_occur_and_only_the_second_nearly_attains_its_bounds(variant):
    _, l, gap, bound, fall, guaranteed = np.array(data("phases", variant).tables[0].rows[:-1]).T
    assert l[0] > 1 and l[-1] < 0.1
    assert (gap <= bound).all() and (fall >= guaranteed).all()
    assert gap[-1] > 0.9 * bound[-1] and fall[-1] < 1.1 * guaranteed[-1]
    assert fall[0] > 1.3 * guaranteed[0]


def test_the_bound_grows_with_the_gap_and_the_steps_hardly_do(variant):
    _, gap, steps, bound = np.array(data("cost", variant).tables[0].rows).T
    assert gap[-1] > 100 * gap[0] and steps[-1] < 2 * steps[0]
    assert (bound > 5 * steps).all()


def test_two_constraints_become_active_and_the_error_is_within_m_over_t(variant):
    t, _, x1, x2, error, bound = np.array(data("central_path", variant).tables[0].rows).T
    assert x1[-1] < 0.01 and x1[-1] + x2[-1] > 3.99
    assert (error <= bound).all()
    assert error[-1] * t[-1] == pytest.approx(2, rel=0.01)


def test_a_huge_t_at_once_costs_far_more_than_stages(variant):
    t, at_once, in_stages = np.array(data("stages", variant).tables[0].rows).T
    assert at_once[-1] > 8 * in_stages[-1]
    assert log_slope(t[2:], at_once[2:]) == pytest.approx(0.5, abs=0.1)


def test_the_step_leaves_the_domain_for_the_weights_below_one(variant):
    w, newton_step, _, next_x = np.array(data("weights", variant).tables[0].rows).T
    assert newton_step == pytest.approx(newton_step[0])
    assert (w < 1).any() and list(next_x <= 0) == list(w < 1)
    assert next_x[w == 1] == pytest.approx([1])
