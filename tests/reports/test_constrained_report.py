"""The constrained report shows each effect that its questions ask about."""

from functools import partial

import numpy as np

from tests.reports.support import every_variant, report_data

data = partial(report_data, "constrained")
pytestmark = every_variant


def test_the_safest_portfolio_beats_bonds_in_both_risk_and_return(variant):
    table = data("portfolio", variant).tables[0]
    assert table[5][-1] > 3 and table[6][-1] < 4


def test_nobody_buys_property_and_the_boldest_investor_steps_to_a_vertex(variant):
    table = data("portfolio", variant).tables[0]
    assert not any(table[4])
    assert table[3][0] == 1 and table[7][0] == 1 < min(table[7][1:])


def test_momentum_is_faster_and_only_it_goes_uphill(variant):
    momentum = data("momentum", variant)
    plain, accelerated = momentum.tables[0].rows
    assert plain[1] > 1.5 * accelerated[1]
    assert plain[2] == 0 < accelerated[2]


def test_the_plain_gap_falls_linearly_to_its_last_step(variant):
    (_, gaps), _ = data("momentum", variant).figures[0].values()
    ratios = gaps[-10:] / gaps[-11:-1]
    np.testing.assert_allclose(ratios, ratios[0], rtol=1e-3)


def test_the_barrier_bounds_the_optimum_from_inside_and_the_penalty_from_outside(variant):
    simplex, barrier, penalty = data("three_routes", variant).tables[0].rows
    assert penalty[4] < simplex[4] < barrier[4]
    assert penalty[5] < 0 < barrier[5]


def test_a_small_growth_a_huge_growth_and_a_huge_first_t_all_cost_steps(variant):
    steps = {(t, growth): n for t, growth, n in data("barrier_weights", variant).tables[0].rows}
    assert min(steps, key=steps.get) in [(1, 10), (1, 100)]
    assert steps[1, 1.2] > 2 * steps[1, 10]
    assert min(steps[1, 10**6], steps[10**6, 10]) > 8 * steps[1, 10]


def test_with_a_huge_growth_the_path_creeps_along_the_boundary(variant):
    x1, x2 = data("barrier_weights", variant).figures[0]["growth = 10⁶"]
    assert (np.hypot(x1, x2) > 0.999).sum() > 100


def test_a_huge_first_r_costs_calls(variant):
    first_r, stages, calls = np.array(data("penalty_weights", variant).tables[0].rows).T
    assert set(first_r * 10 ** (stages - 1)) == {200}
    assert calls[-1] > 5 * calls[:-1].max()
