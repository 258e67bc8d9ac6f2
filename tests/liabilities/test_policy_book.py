"""The book against the slow projection of `slow_policies`, and what a valuation relies on."""

import io
import pickle
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from policy_cases import ASSUMPTIONS, AWKWARD, MORTALITY, book_and_market, write_firm
from slow_policies import Path, Shock, project

from curvecast.liabilities.policies import PolicyBook, PolicyModel
from curvecast.market import Scenario
from curvecast.risk_neutral import yearly_draws

POINTS = pd.read_csv(io.StringIO(AWKWARD)).fillna(0)
MOVES = replace(
    Scenario.of_all_curves(np.array([1.0, 20.0]), np.array([[0.03, 0.02], [-0.035, -0.01], [0.0, 0.0]])),
    asset_prices={"shares": np.array([1.2, 0.6, 1.0])},
)


def draws_of(paths, seed=0, volatility=0.01, equity_volatility=0.15):
    return yearly_draws(0.05, volatility, equity_volatility, 0.0, 14, paths, np.random.default_rng(seed))


def slow(book, draws, market, today, shock=None, points=POINTS):
    """By point and path, the results of `project`."""
    discount, todays = (
        np.append(1, each.regulatory.liability.discount(np.arange(1, 90))).ravel() for each in (market, today)
    )
    log_bonds = [np.zeros_like(draws.deviation), *map(draws.log_bond, range(1, 60))]
    move = float(np.ravel(market.growth("", "shares"))[0])
    paths = [Path(draws, log_bonds, path, discount, todays, move) for path in range(len(draws.deviation))]
    settings = book.model.settings
    return [
        [project(point, settings, MORTALITY, path, shock or Shock()) for path in paths] for point in points.itertuples()
    ]


def means(results, name="value"):
    return np.array([np.mean([each[name] for each in paths]) for paths in results])


def awkward(folder, **settings):
    assumptions = ASSUMPTIONS | settings.pop("policies", {})
    return book_and_market(write_firm(folder, AWKWARD, 0.015, assumptions, 0.0008, **settings))


@pytest.fixture(scope="module")
def firm(tmp_path_factory):
    return awkward(tmp_path_factory.mktemp("firm"))


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"fund": {"shares": "20%", "bond_years": 1, "smoothing_years": 20, "running_yield": "3.4%"}},
        {"reserve": {"ratio": "8%"}},
        {"reserve": {"ratio": "8%", "target_rate": "3%"}},
    ],
)
def test_each_path_matches_the_slow_projection(tmp_path, rules):
    """A path's flows are its known and its simulated part, and the control that was taken out of them."""
    book, today = awkward(tmp_path, policies=rules, paths=6)
    stress = replace(MOVES, lapse_ratio=1.4)
    shock = Shock(base_lapses=1.4)
    expected = [slow(book, draws_of(6), today.after(stress.rows([row])), today, shock) for row in range(3)]
    values = np.array([[[path["value"] for path in point] for point in scenario] for scenario in expected])
    bonuses = np.array([means(scenario, "discretionary") for scenario in expected])

    compared = 0
    for estimate in book.model.estimates(book.model.drivers(today.after(stress))):
        flows = estimate.flows
        rows = POINTS.iloc[estimate.points]
        found = flows.known[..., None] + flows.simulated
        fixed_noise = 0 if flows.discretionary is None else flows.controls[0]
        if rows["product"].iloc[0] != "with-profit":
            # Their fixed flows are valued exactly, so those come from the slow projection of policies without options.
            fixed_noise = without_options(book, today, stress, rows) - flows.known[..., None]
        np.testing.assert_allclose(found + fixed_noise, values[:, estimate.points], rtol=1e-9)
        np.testing.assert_allclose(estimate.discretionary, bonuses[:, estimate.points], rtol=1e-8, atol=1e-10)
        compared += len(rows)
    assert compared == len(POINTS)


def without_options(book, today, stress, rows):
    is_annuity = rows["product"].iloc[0] == "annuity-option"
    plain = rows.assign(guaranteed_rate=0.0) if is_annuity else rows.assign(guarantee=0.0, death_guarantee=0.0)
    markets = [today.after(stress.rows([row])) for row in range(3)]
    results = [slow(book, draws_of(6), market, today, Shock(base_lapses=1.4), plain) for market in markets]
    return np.array([[[path["value"] for path in point] for point in scenario] for scenario in results])


def test_the_certain_path_and_the_life_shocks_match_the_slow_projection(tmp_path):
    """Sizes from articles 137, 138, 140 and 142. The first year's lapses of 45% meet the limit of 20 points."""
    book, today = awkward(tmp_path, volatility=0, equity_volatility=0, paths=4)
    certain = draws_of(2, volatility=0, equity_volatility=0)
    results = slow(book, certain, today, today)
    base = means(results)
    np.testing.assert_allclose(book.today.best_estimate, base, rtol=1e-10)

    payments = book.expected_payments()
    flows = pd.DataFrame([paths[0]["flows"] for paths in results]).sum()
    np.testing.assert_allclose(payments.benefits - payments.premiums, flows[payments.times], rtol=1e-10)
    assert list(payments.times) == list(range(15))

    shocks = {
        "mortality": Shock(mortality=1.15),
        "longevity": Shock(mortality=0.8),
        "expense": Shock(expense=1.1, inflation=0.01),
        "lapse_up": Shock(lapses=lambda rate: min(1.5 * rate, 1)),
        "lapse_down": Shock(lapses=lambda rate: rate - min(rate / 2, 0.2)),
    }
    rises = {name: means(slow(book, certain, today, today, shock)) - base for name, shock in shocks.items()}
    rises["mass_lapse"] = 0.4 * (POINTS["count"] * POINTS["account"] - base).to_numpy()
    assert all(rise.max() > 0 for rise in rises.values())
    assert all(rise.min() < 0 for name, rise in rises.items() if name != "expense")
    assert asdict(book.life_losses()) == pytest.approx({name: rise[rise > 0].sum() for name, rise in rises.items()})


def test_the_standard_error_is_the_spread_over_seeds(firm):
    book, today = firm
    models = [PolicyModel(book.model.points, book.model.settings, draws_of(1000, seed), today) for seed in range(60)]
    values = [PolicyBook(model, book.shocks).today for model in models]
    spread = np.std([each.best_estimate for each in values], axis=0, ddof=1)
    stated = np.mean([each.standard_error for each in values], axis=0)
    np.testing.assert_allclose(stated, spread, rtol=0.3, atol=1e-9)


def test_a_value_depends_on_its_market_alone(firm):
    book, today = firm
    batch = book.best_estimate(today.after(MOVES))
    singly = [book.best_estimate(today.after(MOVES.rows([row]))).item() for row in range(3)]
    np.testing.assert_allclose(batch, singly, rtol=1e-12)
    np.testing.assert_allclose(
        pickle.loads(pickle.dumps(book)).best_estimate(today.after(MOVES.rows([1, 0]))), batch[[1, 0]]
    )
    assert book.best_estimate(today).shape == ()
    assert batch[2] == pytest.approx(book.best_estimate(today), rel=1e-9)


def test_slices_of_the_paths_average_to_the_whole(firm):
    book, today = firm
    moved = today.after(MOVES)
    pairs = np.arange(1000)
    whole = book.on_pairs(moved, pairs)
    quarters = [book.on_pairs(moved, part) for part in np.split(pairs, 4)]
    np.testing.assert_allclose(np.mean(quarters, axis=0), whole, rtol=1e-12)
    np.testing.assert_allclose(book.on_pairs(moved, pairs[:750].reshape(3, 250)), np.diag(quarters[:3]), rtol=1e-12)
    np.testing.assert_allclose(whole, book.best_estimate(moved), rtol=1e-3)
    assert book.on_pairs(today, pairs) == pytest.approx(book.best_estimate(today), rel=1e-12)


def test_the_expected_payments_are_worth_the_certainty_equivalent(firm):
    book, today = firm
    payments = book.expected_payments()
    value = (payments.benefits - payments.premiums) @ today.regulatory.liability.discount(payments.times)
    assert book.certainty_equivalent(today) == pytest.approx(value, rel=1e-12)
    assert book.best_estimate(today) > value


def test_fixed_bonuses_keep_their_value(tmp_path):
    """Without dynamic lapses, the guaranteed benefits are plain cash flows."""
    book, today = book_and_market(write_firm(tmp_path, [{"guaranteed_rate": 0.01, "profit_share": 0.9}]))
    moved = today.after(MOVES)
    guaranteed = 100 * 1.01**10 * moved.regulatory.liability.discount(10)[:, 0]
    np.testing.assert_allclose(book.with_fixed_bonuses(moved, today), guaranteed + book.discretionary_benefits(today))
    assert book.with_fixed_bonuses(today, today) == book.best_estimate(today)
    crash = today.after(Scenario(asset_prices={"shares": np.array([0.6])}))
    assert book.best_estimate(crash) < book.best_estimate(today) - 2
    assert book.unit_linked(today) is None


def test_unit_linked_accounts_move_with_shares_and_not_with_rates(tmp_path):
    book, today = book_and_market(write_firm(tmp_path, [{"product": "unit-linked", "guarantee": 100, "fee": 0.01}]))
    np.testing.assert_allclose(book.unit_linked(today.after(MOVES)), np.array([120, 60, 100]) * np.exp(-0.1))


def test_dynamic_lapses_cost_most_after_a_rise_in_rates(tmp_path):
    point = {"term": 20, "guaranteed_rate": 0.01, "profit_share": 0.9}
    values = []
    for is_dynamic in (False, True):
        book, today = book_and_market(
            write_firm(tmp_path, [point], policies={"lapses": "3%", "dynamic_lapses": is_dynamic})
        )
        values.append(book.best_estimate(today.after(MOVES)))
    after_rise, _, unmoved = values[1] - values[0]
    assert after_rise > unmoved > 0


def test_a_stress_of_lapses_is_a_run_with_those_lapses(tmp_path, firm):
    book, today = firm
    higher, _ = awkward(tmp_path, policies={"lapses": ["67.5%", "12%", "4.5%"]})
    assert book.follows_lapses
    assert book.best_estimate(today.after(Scenario(lapse_ratio=1.5))) == pytest.approx(higher.best_estimate(today))


def test_a_move_of_rates_is_a_run_on_those_rates_once_the_running_yield_is_given(tmp_path):
    assumptions = ASSUMPTIONS | {"fund": {"running_yield": "2.5%"}}
    book, today = book_and_market(write_firm(tmp_path, AWKWARD, 0.01, assumptions))
    later_book, later = book_and_market(write_firm(tmp_path, AWKWARD, 0.04, assumptions))
    assert book.best_estimate(later) == pytest.approx(later_book.best_estimate(later), rel=1e-12)
    assert book.best_estimate(later) < book.best_estimate(today)
