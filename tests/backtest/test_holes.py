"""A hole in the data is neither scored across nor learnt as a step."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame, market_of

from curvecast.backtest import rolling_forecasts
from curvecast.curves import build_history
from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import Forecaster, create_model
from curvecast.orsa import describe_history
from curvecast.schemas import BacktestSettings
from curvecast.stress import episode_change, worst_episodes


def holed(count, freq, start, end, jump=0.0):
    """Without the rows from `start` to `end`, and with `jump` added to those before them."""
    frame = curve_frame(count, freq)
    frame.iloc[:start] += jump
    return frame.drop(frame.index[start:end])


@pytest.mark.parametrize(
    "closed", [("2019-04-19", "2019-04-22"), ("2019-03-04", "2019-03-08"), ("2019-04-29", "2019-05-06")]
)
@pytest.mark.parametrize("unit", ["d", "w", "m"])
def test_easter_a_closed_week_and_golden_week_are_no_holes(closed, unit):
    frame = curve_frame(200, start="2019-01-01").drop(pd.bdate_range(*closed))
    history = History.from_frame(frame).sampled(unit)
    assert history.spliced() is history


def test_three_missing_weeks_are_a_hole_in_days_and_weeks_but_not_in_months():
    history = History.from_frame(holed(200, "B", 45, 60))
    assert [history.sampled(unit).after_hole.sum() for unit in "dwm"] == [1, 1, 0]


def test_a_splice_keeps_every_true_step_and_the_latest_levels():
    dates = pd.to_datetime(["2020-01-31", "2020-02-29", "2020-06-30", "2020-07-31", "2020-12-31", "2021-01-31"])
    frame = pd.DataFrame({"1Y": [0.05, 0.06, 0.02, 0.025, 0.01, 0.012], "DAX": [100, 110, 55, 66, 132, 120]}, dates)
    history = History.from_frame(frame, [RiskFactor("1Y", "rate", "market", 1.0), RiskFactor("DAX", "price")])
    spliced = history.sampled("m").spliced()
    np.testing.assert_allclose(spliced.values, [[-0.005, 100], [0.005, 110], [0.01, 132], [0.012, 120]])
    np.testing.assert_array_equal(spliced.true_values, frame.iloc[[0, 2, 4, 5]])
    assert spliced.spliced() is spliced


@pytest.mark.parametrize("name", ["random-walk", "historical", "riskmetrics", "ewma-fhs", "dns-ar", "hjm"])
def test_the_size_of_the_jump_does_not_reach_a_forecast(name):
    def draws(jump):
        history = History.from_frame(holed(170, "W-FRI", 130, 160, jump))
        return Forecaster(create_model(name)).at(history).marginals(4, 50, np.random.default_rng(0))

    np.testing.assert_allclose(draws(0.03), draws(0.0), atol=1e-6)


def test_a_fit_from_before_a_hole_is_not_carried_over_it():
    history = History.from_frame(holed(96, "ME", 87, 90, 0.03))
    model = create_model("dns-ar", refit_every=12)
    running = Forecaster(model)
    running.at(history.first(86))
    first_after = history.first(88)
    np.testing.assert_array_equal(running.at(first_after).mean(3), model.fit(first_after.spliced()).mean(3))


@pytest.mark.parametrize(("freq", "horizon", "start", "end"), [("B", "10d", 280, 300), ("ME", "12m", 280, 283)])
def test_no_forecast_is_scored_across_a_hole_and_earlier_ones_do_not_know_of_it(freq, horizon, start, end):
    frame = holed(330, freq, start, end, 0.03)
    settings = BacktestSettings(start=frame.index[255].date(), paths=100)
    model = create_model("historical")
    forecasts, _ = rolling_forecasts(History.from_frame(frame), model, [horizon], settings)
    before, _ = rolling_forecasts(History.from_frame(frame.iloc[:start]), model, [horizon], settings)
    is_early = forecasts["origin"] < frame.index[start]
    pd.testing.assert_frame_equal(forecasts[is_early], before)
    assert forecasts.loc[~is_early, "origin"].min() == frame.index[start]


def test_filling_a_hole_leaves_nothing_stale_in_the_cache():
    class Memory(dict):
        put = dict.__setitem__

    cache = Memory()
    model = create_model("historical")
    for frame in (holed(100, "ME", 75, 78), curve_frame(100, "ME"), holed(100, "ME", 80, 82)):
        history = History.from_frame(frame)
        cached, _ = rolling_forecasts(history, model, ["1m", "6m"], cache=cache)
        pd.testing.assert_frame_equal(cached, rolling_forecasts(history, model, ["1m", "6m"])[0])


def test_statistics_components_and_episodes_leave_the_jump_out():
    calm = History.from_frame(holed(60, "ME", 30, 34))
    jumping = History.from_frame(holed(60, "ME", 30, 34, 0.2))
    for name in ("change_statistics", "components"):
        pd.testing.assert_frame_equal(describe_history(jumping).tables[name], describe_history(calm).tables[name])
    assert worst_episodes(jumping, lambda changes: -changes[:, 0], 12, 3).abs().max().max() < 0.1
    with pytest.raises(InputError, match="2003-08-31 lies in a hole in the data, between 2003-06-30 and 2003-11-30"):
        episode_change(jumping, date(2003, 1, 31), date(2003, 8, 31))


def test_a_finding_names_the_hole():
    text = (100 * holed(60, "ME", 30, 34)).rename_axis("date").to_csv()
    _, findings = build_history(market_of(text, quotes="zero", unit="percent"))
    (message,) = [finding.message for finding in findings if finding.check == "hole"]
    assert "between 2003-06-30 and 2003-11-30" in message


def test_recommended_scales_past_changes_by_the_levels_at_which_they_happened():
    """Changes made at higher rates are smaller for their level, so they imply smaller falls, and the same rises."""

    def interval(jump):
        history = History.from_frame(holed(200, "ME", 150, 160, jump))
        draws = Forecaster(create_model("recommended")).at(history).marginals(12, 100, np.random.default_rng(0))
        return np.quantile(draws, [0.005, 0.995], axis=0) - np.median(draws, axis=0)

    fall, rise = interval(0.0)
    fall_from_higher, rise_from_higher = interval(0.05)
    np.testing.assert_allclose(rise_from_higher, rise, rtol=1e-6)
    assert (fall_from_higher > 0.99 * fall).all()
