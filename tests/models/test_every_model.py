"""What holds for every registered model."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame

from curvecast.backtest import rolling_forecasts
from curvecast.history import History
from curvecast.models import Forecaster, create_model, model_names
from curvecast.schemas import BacktestSettings


def case(name):
    model = create_model(name)
    monthly = "d" not in model.units
    return model, curve_frame(100 if monthly else 420, "ME" if monthly else "B"), "3m" if monthly else "3d"


@pytest.mark.parametrize("name", model_names())
def test_later_data_does_not_change_a_forecast(name):
    model, frame, horizon = case(name)
    frame.iloc[:30, -1] = frame.iloc[50:55, 0] = np.nan
    origin = frame.index[-6]
    changed = frame.copy()
    changed.iloc[-5:] += np.random.default_rng(1).normal(0, 0.01, (5, frame.shape[1]))
    first, second = (
        rolling_forecasts(
            History.from_frame(table),
            model,
            [horizon],
            BacktestSettings(start=start.date(), end=origin.date(), paths=200),
        )[0]
        for table, start in ((frame, frame.index[-8]), (changed, origin))
    )
    assert len(second) == frame.shape[1]
    first = first[first["origin"] == origin].reset_index(drop=True)
    assert (first["realised"] != second["realised"]).all()
    outcomes = ["realised", "crps", "pit"]
    pd.testing.assert_frame_equal(first.drop(columns=outcomes), second.drop(columns=outcomes), check_exact=True)


@pytest.mark.parametrize("name", model_names())
def test_paths_are_whole_curves_around_the_mean_and_follow_the_generator(name):
    model, frame, _ = case(name)
    fitted = Forecaster(model).at(History.from_frame(frame))
    paths = fitted.simulate(3, 2000, np.random.default_rng(0))
    assert paths.shape == (2000, 3, frame.shape[1])
    np.testing.assert_array_equal(paths, fitted.simulate(3, 2000, np.random.default_rng(0)))
    assert (np.abs(paths.mean(axis=0) - fitted.mean(3)) < 0.5 * paths.std(axis=0)).all()
    ratio = paths[:, 0].std(axis=0) / frame.diff().std()
    assert ratio.between(0.5, 3).all()
