import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame, curve_history, real_history
from sklearn.decomposition import PCA

from curvecast.backtest import rolling_forecasts, score_table
from curvecast.factors import nelson_siegel_factors, principal_components
from curvecast.history import History
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings

RNG = np.random.default_rng(0)


def test_historical_replays_every_overlapping_change():
    frame = curve_frame(300)
    fitted = create_model("historical").fit(History.from_frame(frame))
    np.testing.assert_allclose(fitted.marginals(5, 100, RNG), frame.iloc[-1] + frame.diff(5).dropna())
    np.testing.assert_allclose(fitted.mean(5)[-1], frame.iloc[-1] + frame.diff(5).mean())


def test_ewma_variance_is_that_of_pandas():
    frame = curve_frame(600)
    fitted = create_model("ewma-fhs").fit(History.from_frame(frame))
    np.testing.assert_allclose(fitted.variance, (frame.diff() ** 2).ewm(alpha=0.06).mean().iloc[-1], rtol=1e-9)


def test_principal_components_are_those_of_scikit_learn():
    changes = np.diff(curve_history().values, axis=0)
    ours, theirs = principal_components(changes), PCA(3).fit(changes)
    np.testing.assert_allclose(np.abs(ours.loadings.T), np.abs(theirs.components_), atol=1e-9)
    np.testing.assert_allclose(ours.variance_shares, theirs.explained_variance_ratio_)


@pytest.fixture(scope="module")
def diebold_li(data):
    return real_history(data / "research/dieboldli2006.txt", quotes="zero")


def test_factor_means_of_diebold_and_li(diebold_li):
    history = History.from_frame(diebold_li.to_frame().loc["1985":, "3M":])
    np.testing.assert_allclose(
        100 * nelson_siegel_factors(history).scores.mean(axis=0), [7.580, -2.099, -0.164], atol=6e-4
    )


def test_random_walk_errors_of_diebold_and_li(diebold_li):
    forecasts, _ = rolling_forecasts(
        diebold_li, create_model("random-walk"), ["12m"], BacktestSettings(start="1993-01-01")
    )
    errors = 100 * score_table(forecasts).set_index("series")["rmse"]
    np.testing.assert_allclose(errors[["3M", "1Y", "3Y", "5Y", "10Y"]], [1.013, 1.190, 1.230, 1.184, 1.045], atol=6e-4)
    assert forecasts["target"].min() == pd.Timestamp("1994-01-31")
