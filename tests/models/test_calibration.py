"""The forecasters' paths, widened by their own earlier errors."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame, curve_history

from curvecast.backtest import rolling_forecasts
from curvecast.history import History, RiskFactor
from curvecast.models import Forecaster, create_model
from curvecast.models.forecasters import _calibration, _process_model
from curvecast.schemas import BacktestSettings

WANDERING = curve_history(200, "ME", persistence=1.0)


def forget():
    """As a worker that has computed nothing yet."""
    _calibration._INTERVALS.clear()
    _process_model._RARE_FITS.clear()


def missed(forecasts, low, high):
    return (~forecasts["realised"].between(forecasts[low], forecasts[high])).mean()


def test_calibration_restores_the_coverage_of_a_model_that_sees_reversion_in_random_walks():
    history = curve_history(420, "ME", persistence=1.0)
    settings = BacktestSettings(start="2011-01-01", paths=400)
    before, after = (
        rolling_forecasts(history, create_model("dns-ar", window=24, calibrate=calibrate), ["6m"], settings)[0]
        for calibrate in (False, True)
    )
    assert missed(before, "q0.025", "q0.975") > 0.2
    assert 0.02 < missed(after, "q0.025", "q0.975") < 0.08
    assert missed(before, "q0.005", "q0.995") > 0.1
    assert missed(after, "q0.005", "q0.995") < 0.025
    pd.testing.assert_series_equal(before["mean"], after["mean"])


def test_a_right_model_is_hardly_widened():
    """The stretch errs upwards: it is never under 1, and it is the larger of two estimates."""
    fits = [create_model("dns-ar").fit(curve_history(300, "ME", seed, persistence=0.7)) for seed in range(5)]
    stretches = np.array([fitted.describe(12)["calibration"]["stretch"] for fitted in fits])
    assert stretches.min() >= 1
    assert stretches.mean() < 1.2


def test_whole_paths_are_stretched_from_the_mean_and_prices_stay_positive():
    frame = WANDERING.to_frame().assign(shares=np.exp(np.random.default_rng(1).normal(0, 0.2, 200).cumsum()))
    history = History.from_frame(frame, [*WANDERING.series, RiskFactor("shares", "price")])
    plain, calibrated = (create_model("dns-ar", window=24, calibrate=flag).fit(history) for flag in (False, True))
    before, after = (fitted.simulate(12, 4000, np.random.default_rng(0)) for fitted in (plain, calibrated))
    ratios = ((after - plain.mean(12)) / (before - plain.mean(12)))[..., :6]
    stretch = calibrated.describe(12)["calibration"].query("series == 'rates'")["stretch"]
    np.testing.assert_allclose(ratios, np.repeat(ratios[..., :1], 6, axis=2), rtol=1e-5)
    np.testing.assert_allclose(np.median(ratios[..., 0], axis=0), stretch, rtol=0.02)
    assert stretch.iloc[-1] > 1.3
    assert after[..., 6].min() > 0
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(calibrated)).simulate(12, 4000, np.random.default_rng(0)), after
    )


@pytest.mark.parametrize(("name", "settings"), [("dns-ar", {}), ("dns-rvfl", {"tuning_origins": 2})])
def test_a_forecast_depends_on_no_later_outcome_no_start_and_nothing_computed_before(name, settings):
    model = create_model(name, window=24, **settings)
    frame = curve_frame(90, "ME", persistence=1.0)
    frame.iloc[:50, -1] = np.nan
    origin = frame.index[80]

    def forecast(table, start):
        bounds = BacktestSettings(start=start.date(), end=origin.date(), paths=100)
        forecasts = rolling_forecasts(History.from_frame(table), model, ["3m"], bounds)[0]
        return forecasts[forecasts["origin"] == origin].loc[:, "mean":"q0.99"].to_numpy()

    forecast(frame * 2, origin)  # other rates on the same dates
    in_a_long_backtest = forecast(frame, frame.index[70])
    forget()
    frame.iloc[81:] += 0.02
    assert len(in_a_long_backtest) == 6
    np.testing.assert_array_equal(forecast(frame, origin), in_a_long_backtest)


def test_an_updated_fit_learns_from_the_outcomes_since():
    model = create_model("dns-rvfl", window=24, tuning_origins=2)
    counts = [
        Forecaster(model).at(WANDERING.first(length)).describe()["calibration"]["earlier_forecasts"].item()
        for length in (61, 70)
    ]
    assert counts[1] == counts[0] + 3


def test_the_jump_across_a_hole_is_no_error_of_the_model():
    """The origins are January 2006 and January 2007, and March to December 2006 are missing."""
    frame = curve_frame(74, "ME")
    history = History.from_frame(frame.drop(frame.index[62:72]))
    table = create_model("dns-ar").fit(history).describe(2)["calibration"]
    assert table["earlier_forecasts"].tolist() == [2, 0]


def test_a_held_forecast_is_widened_by_the_errors_of_the_free_one():
    free, held = (
        create_model("dns-rvfl", tune="none", **extra).fit(WANDERING.first(100)).describe(3)["calibration"]
        for extra in ({}, {"hold": "level", "hold_path": "3%"})
    )
    pd.testing.assert_frame_equal(free, held)
