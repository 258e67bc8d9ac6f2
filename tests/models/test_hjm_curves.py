"""HJM on several curves: the roll, the basis, and each curve's index."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame
from hjm_peer import two_curves

from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import create_model
from curvecast.models.hjm._roll_down import roll_down
from curvecast.models.hjm._system import System
from curvecast.orsa import load_inputs, model_history
from curvecast.schemas import RunConfig

TREASURY = [1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]
OIS = [1 / 52, 2 / 52, 3 / 52, *np.arange(1, 13) / 12, 1.5, *range(2, 11), 15, 20, 30]
EURIBOR = [0.5, 1, 1.5, *range(2, 11), 12, 15, 20, 30, 50]
SPREAD = 0.002


def constant_spread(discount_tenors, tenors, count=200, freq="W"):
    """One curve on two grids, the second 20 bp higher."""
    every_tenor = sorted({*discount_tenors, *tenors})
    frame = curve_frame(count, freq, tenors=every_tenor).set_axis(every_tenor, axis=1)
    grids = {"ois": discount_tenors, "ibor": tenors}
    series = [
        RiskFactor(f"{curve} {tenor:g}Y", "rate", curve, tenor) for curve, grid in grids.items() for tenor in grid
    ]
    return History.from_frame(pd.concat([frame[discount_tenors], frame[tenors] + SPREAD], axis=1), series)


def test_a_straight_curve_rolls_onto_its_forwards():
    """With Y(x) = a + b x, the forward zero rate from time t is a + b (x + 2 t). The last forward is held flat."""
    tenors = np.array(OIS)
    change = roll_down(tenors, 1 / 12) @ (0.01 + 0.001 * tenors)
    np.testing.assert_allclose(change[:-2], 2 * 0.001 / 12, atol=1e-12)


@pytest.mark.parametrize("step", [1 / 252, 1 / 52, 1 / 12, 1 / 4])
def test_the_roll_is_stable_on_any_grid(step):
    rng = np.random.default_rng(0)
    grids = [np.sort(rng.choice(OIS, rng.integers(3, len(OIS)), replace=False)) for _ in range(30)]
    for tenors in [np.arange(1.0, 11), *grids]:
        assert np.abs(np.linalg.eigvals(np.eye(len(tenors)) + roll_down(tenors, step))).max() < 1 + 1e-8


@pytest.mark.parametrize("innovations", ["gaussian", "bootstrap", "filtered"])
@pytest.mark.parametrize(
    ("discount_tenors", "tenors"),
    [
        (TREASURY, TREASURY[1:]),
        ([1, 5, 10, 30], TREASURY),
        (TREASURY, [0.5, 2, 30]),
        ([0.25, 1, 3, 7], [0.5, 1, 2, 5, 30]),
        (OIS, EURIBOR),
    ],
)
def test_a_constant_spread_stays_within_two_basis_points_for_a_year(discount_tenors, tenors, innovations):
    model = create_model("hjm", innovations=innovations, indices={"ibor": "6M"})
    paths = model.fit(constant_spread(discount_tenors, tenors)).simulate(52, 100, np.random.default_rng(0))
    _, below, above = np.intersect1d(discount_tenors, tenors, return_indices=True)
    spreads = paths[..., len(discount_tenors) + above] - paths[..., below]
    assert np.abs(spreads - SPREAD).max() < 2e-4


@pytest.mark.parametrize(("freq", "steps"), [("W", 260), ("ME", 60)])
def test_a_money_market_grid_of_45_tenors_is_forecast_for_five_years(freq, steps):
    history = constant_spread(OIS, EURIBOR, freq=freq)
    fitted = create_model("hjm", indices={"ibor": "6M"}).fit(history)
    walk = np.diff(history.states, axis=0).std(axis=0) * np.sqrt(steps)
    assert len(history.series) == 45
    assert np.isfinite(fitted.mean(steps)).all()
    assert (np.sqrt(np.diag(fitted.covariance(steps))) < 2 * walk).all()


def test_curves_with_no_tenor_in_common_keep_their_spread():
    """The later grid lies a month beyond the first, so the curves are compared by interpolation."""
    tenors = np.arange(1.0, 11)
    fitted = create_model("hjm", risk_premia=False).fit(constant_spread(list(tenors), list(tenors + 1 / 12)))
    year_ahead = fitted.mean(52)[-1]
    spreads = year_ahead[10:] - np.interp(tenors + 1 / 12, tenors, year_ahead[:10])
    np.testing.assert_allclose(spreads[1:-1], SPREAD, atol=2e-4)


def test_the_no_arbitrage_drift_is_the_papers():
    """With flat volatilities, (17) is the covariance with the discount curve times the tenor.

    Ours is less by half the index's period times the discount curve's variance: 0.125 bp a year here.
    """
    tenors = np.arange(1, 41) / 4
    system = System.of(two_curves(tenors), {}, 2)
    root = np.repeat([[0.01, 0.0], [0.015, 0.005]], len(tenors), axis=0)
    papers = np.concatenate([0.01 * 0.01 * tenors, 0.01 * 0.015 * tenors])
    np.testing.assert_allclose(system.convexity(root), papers, atol=0.13e-4)


def two_curve_config(folder, **settings):
    frames = {"ois": curve_frame(70, "ME"), "six": curve_frame(70, "ME") + 0.2 * curve_frame(70, "ME", 1)}
    table = pd.concat(frames, names=["curve"]).rename_axis(columns="tenor").stack().rename("rate")
    (100 * table).round(4).to_csv(folder / "rates.csv")
    market = {"inputs": [str(folder / "rates.csv")], "quotes": "par", "currency": "EUR"}
    curve = {"name": "ois", "projections": {"six": {"index": "6M"}}}
    return RunConfig(market=market, curve=curve, models=["hjm"], horizons=["12m"], model_settings={"hjm": settings})


@pytest.mark.parametrize(("settings", "index"), [({}, 0.5), ({"indices": {"six": "12M"}}, 1.0)])
def test_the_index_is_the_projections_unless_the_model_is_given_one(tmp_path, settings, index):
    assert load_inputs(two_curve_config(tmp_path, **settings)).models[0].indices == {"six": index}


def test_an_unknown_curve_is_refused_before_any_fit(tmp_path):
    with pytest.raises(InputError, match=r"no curve 'sixx'.*\(six\)"):
        model_history(load_inputs(two_curve_config(tmp_path, indices={"sixx": "6M"})))


@pytest.mark.parametrize(("name", "message"), [("libor", "no curve 'libor'"), ("ois", "the curve that discounts")])
def test_a_fit_refuses_an_index_for_what_is_no_tenor_curve(name, message):
    with pytest.raises(InputError, match=message):
        create_model("hjm", indices={name: "6M"}).fit(two_curves())
