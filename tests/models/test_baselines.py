import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame, curve_history, real_history

from curvecast.backtest import rolling_forecasts, score_table
from curvecast.errors import InputError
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


def test_principal_components_are_the_eigenvectors_of_the_covariance():
    changes = np.diff(curve_history().values, axis=0)
    variances, vectors = np.linalg.eigh(np.cov(changes.T))
    found = principal_components(changes)
    np.testing.assert_allclose(np.abs(found.loadings), np.abs(vectors[:, :-4:-1]), atol=1e-9)
    np.testing.assert_allclose(found.variance_shares, variances[:-4:-1] / variances.sum())
    assert found.loadings[:, 0].sum() > 0
    assert (found.loadings[-1, 1:] > 0).all()


@pytest.mark.filterwarnings("error")
def test_principal_components_of_two_dates_or_of_constant_rates():
    found = principal_components(pd.DataFrame([[0.0, 0, 0, 0], [3, 4, 0, 0]]))
    assert found.names == ("PC1", "PC2", "PC3")
    np.testing.assert_allclose(found.loadings[:, 0], [0.6, 0.8, 0, 0], atol=1e-12)
    assert not principal_components(np.ones((5, 4))).variance_shares.any()


@pytest.mark.parametrize(
    ("given", "message"),
    [(curve_history(), "this History is none"), (curve_frame().diff(), "row 0: a value is missing")],
)
def test_principal_components_name_what_they_cannot_take(given, message):
    with pytest.raises(InputError, match=message):
        principal_components(given)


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
