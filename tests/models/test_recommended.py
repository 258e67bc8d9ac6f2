import numpy as np
import pandas as pd
from helpers import curve_frame, curve_history

from curvecast.backtest import rolling_forecasts
from curvecast.history import History
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings

MODEL = create_model("recommended")


def test_marginals_are_those_of_the_paths_which_keep_the_curves_dependence():
    frame = curve_frame(300, "ME")
    fitted, rng = MODEL.fit(History.from_frame(frame)), np.random.default_rng(0)
    ends = fitted.simulate(12, 40_000, rng)[:, -1]
    widths = [
        np.ptp(np.quantile(draws, [0.025, 0.975], axis=0), axis=0) for draws in (ends, fitted.marginals(12, 0, rng))
    ]
    np.testing.assert_allclose(*widths, rtol=0.06)
    np.testing.assert_allclose(np.corrcoef(ends.T), frame.diff().corr(), atol=0.1)


def test_an_update_filters_as_a_fit_does():
    history = curve_history(400)
    np.testing.assert_allclose(
        MODEL.fit(history.first(380)).update(history).members.scales[-1], MODEL.fit(history).members.scales[-1]
    )


def test_it_learns_a_loud_weekday_and_keeps_its_coverage():
    days = pd.bdate_range("2000-01-03", periods=2500)
    changes = (
        3e-4 * np.random.default_rng(0).standard_normal((2500, 3)) * np.where(days.day_of_week == 4, 2.0, 1.0)[:, None]
    )
    history = History.from_frame(pd.DataFrame(0.05 + changes.cumsum(axis=0), days, ["1Y", "5Y", "10Y"]))
    forecasts = rolling_forecasts(history, MODEL, ["1d"], BacktestSettings(start="2005-01-01"))[0]
    friday = forecasts["target"].dt.day_of_week == 4
    inside = forecasts["realised"].between(forecasts["q0.05"], forecasts["q0.95"])
    np.testing.assert_allclose(inside.groupby(friday).mean(), 0.9, atol=0.03)


def test_it_says_when_its_mean_is_the_random_walks_and_copes_with_a_constant_series():
    frame = curve_frame(200, "ME", persistence=1.0).assign(**{"1Y": 0.01})
    fitted = MODEL.fit(History.from_frame(frame))
    assert "in effect the random walk" in fitted.describe(12)["recipe"].query("part == 'mean'")["why"].item()
    np.testing.assert_allclose(fitted.simulate(36, 100, np.random.default_rng(0))[..., 1], 0.01)
