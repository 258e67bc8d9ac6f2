"""The least-squares fit of policies. Expected values are the exact Monte Carlo values on markets that it never saw."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from policy_cases import ASSUMPTIONS, AWKWARD, book_and_market, write_firm

from curvecast.liabilities.policies import Drivers, _least_squares
from curvecast.market import Scenario

TENORS = np.array([1.0, 5, 10, 20])


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return book_and_market(write_firm(tmp_path_factory.mktemp("fit"), AWKWARD, 0.02, ASSUMPTIONS, 0.0005, paths=400))


def moves(count, size, shares, seed=0):
    rng = np.random.default_rng(seed)
    changes = size * (rng.standard_normal((count, 1)) + 0.25 * rng.standard_normal((count, 4)).cumsum(axis=1))
    prices = {"shares": np.exp(shares * rng.standard_normal(count))}
    return replace(Scenario.of_all_curves(TENORS, changes), asset_prices=prices)


def test_it_is_the_exact_book_on_todays_market(case):
    book, market = case
    fitted = book.quick()
    assert fitted is book.quick() is fitted.quick()
    for figure in ("best_estimate", "discretionary_benefits", "unit_linked"):
        value = getattr(fitted, figure)(market)
        assert value.shape == ()
        assert value == pytest.approx(getattr(book, figure)(market), rel=1e-12)
    assert fitted.with_fixed_bonuses(market, market) == fitted.best_estimate(market)
    assert vars(fitted.life_losses()) == vars(book.life_losses())
    assert fitted.mass_lapse_loss(market, 100.0) == book.mass_lapse_loss(market, 100.0)


@pytest.mark.parametrize("lapse_ratio", [1.0, 0.5, 1.5, 4.0])
def test_every_figure_follows_the_exact_one(case, lapse_ratio):
    book, market = case
    fitted = book.quick()
    moved = market.after(replace(moves(60, 0.008, 0.2), lapse_ratio=lapse_ratio))
    exact = book.best_estimate(moved)
    assert fitted.is_outside(book.model.drivers(moved)).all() == (lapse_ratio > 3)
    assert np.std(fitted.best_estimate(moved) - exact) < (0.1 if lapse_ratio > 3 else 0.05) * np.std(exact)
    assert fitted.best_estimate(moved) == pytest.approx(exact, rel=0.01)
    assert fitted.with_fixed_bonuses(moved, market) == pytest.approx(book.with_fixed_bonuses(moved, market), rel=0.01)
    assert fitted.unit_linked(moved) == pytest.approx(book.unit_linked(moved), rel=1e-10)


def test_far_outside_its_design_it_stays_near_the_exact_value(case):
    """Only the time value of options is missed there. The markets are made directly, since no rule extrapolates all."""
    book, _ = case
    today = book.model.today
    years = np.arange(today.discount.shape[1])
    changes = [[-0.07] * 4, [0.2] * 4, [0.06, 0.03, -0.01, -0.02], [-0.06, -0.02, 0.03, 0.05], [0] * 4, [0] * 4]
    discount = today.discount * np.exp([-years * np.interp(years, TENORS, change) for change in changes])
    far = Drivers(discount, np.array([1, 1, 1, 1, 0.0, 20]), 1.0, (6,))
    assert book.quick().is_outside(far).all()
    assert book.quick().best_estimate(far) == pytest.approx(book.best_estimate(far), rel=0.06)


def test_a_market_without_a_curve_has_no_value(case):
    book, market = case
    values = book.quick().best_estimate(
        market.after(Scenario.of_all_curves(np.ones(1), np.array([[0.1], [0], [-0.07]])))
    )
    assert np.isnan(values).tolist() == [True, False, False]


def test_nothing_jumps_at_the_edge_of_the_design(case):
    book, market = case
    moved = market.after(Scenario.of_all_curves(np.ones(1), np.linspace(-0.03, -0.08, 2001)[:, None]))
    fitted = book.quick()
    assert 0.1 < fitted.is_outside(book.model.drivers(moved)).mean() < 0.9
    steps = np.diff(fitted.best_estimate(moved))
    assert (steps > 0).all()
    assert (steps[1:] / steps[:-1]).max() < 1.3


def test_a_value_depends_on_its_market_alone_and_a_worker_does_not_fit_again(case, monkeypatch):
    book, market = case
    scenarios = moves(40, 0.03, 0.8)
    together = book.quick().best_estimate(market.after(scenarios))
    monkeypatch.setattr(_least_squares, "fit_surface", None)
    sent = pickle.loads(pickle.dumps(book)).quick()
    alone = [sent.best_estimate(market.after(scenarios.rows([row])))[0] for row in range(40)]
    assert alone == pytest.approx(together, rel=1e-9, nan_ok=True)


def test_a_large_book_gives_each_market_a_part_of_the_paths(tmp_path, monkeypatch):
    monkeypatch.setattr(_least_squares, "_STEPS", 0)
    book, market = book_and_market(write_firm(tmp_path, AWKWARD, 0.02, ASSUMPTIONS, paths=1002))
    assert book.quick().fit.inner_paths == 142
    moved = market.after(moves(60, 0.008, 0.2))
    exact = book.best_estimate(moved)
    assert np.abs(book.quick().best_estimate(moved) - exact).max() < 0.04 * np.std(exact)


def test_policies_that_hold_no_shares_do_not_follow_them(tmp_path):
    book, market = book_and_market(write_firm(tmp_path, [{"guaranteed_rate": 0.02, "profit_share": 0}], paths=100))
    values = book.quick().best_estimate(market.after(Scenario(asset_prices={"shares": np.array([0.01, 1, 50])})))
    assert values == pytest.approx(100 * 1.02**10 * np.exp(-0.3), rel=1e-9)
