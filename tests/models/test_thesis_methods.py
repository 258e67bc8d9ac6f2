"""The thesis's sensitivities, Bayesian tools, variance shares, refits, held factors and early stopping."""

import doctest

import numpy as np
import pandas as pd
import pytest
from helpers import curve_history
from scipy.interpolate import CubicSpline
from sklearn.decomposition import PCA

from curvecast.curves import Quotes, fit_curve
from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import bayesian_minimum, bayesian_regression, create_model
from curvecast.models.forecasters.bayesian import _minimum, _regression
from curvecast.schemas import CurveSettings

MONTHLY = curve_history(80, "ME", persistence=0.95)


@pytest.mark.parametrize("activation", ["relu", "sigmoid", "tanh"])
@pytest.mark.parametrize("name", ["dns-rvfl", "rvfl-bagging", "rvfl-boosting", "bayesian-rvfl"])
def test_network_sensitivities_are_the_finite_differences_of_the_next_step(name, activation):
    fitted = create_model(name, tune="none", lags=2, activation=activation, calibrate=False).fit(MONTHLY)
    core = fitted.space.core(MONTHLY.values)

    def slopes(past):
        rows = []
        for lag, column in np.ndindex(2, past.shape[1]):
            bump = np.zeros(past.shape)
            bump[-1 - lag, column] = 1e-9
            rows.append((fitted.process.mean(past + bump, 1) - fitted.process.mean(past - bump, 1)) / 2e-9)
        return np.ravel(rows)

    table = fitted.describe()["network_sensitivities"]
    np.testing.assert_allclose(table["latest_effect"], slopes(core), atol=1e-6)
    if name == "dns-rvfl":
        average = np.mean([slopes(core[:end]) for end in range(2, len(core))], axis=0)
        np.testing.assert_allclose(table["average_effect"], average, atol=1e-6)
        assert table.loc[10, ["change_in", "series"]].tolist() == ["level, lag 2", "slope"]


@pytest.mark.parametrize("module", [_regression, _minimum])
def test_the_examples_in_the_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_regression_recovers_a_known_function_its_slopes_and_its_noise():
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, (2400, 2))
    response = 3 * inputs[:, 0] + inputs[:, 1] ** 2 + rng.normal(0, 0.1, 2400)
    fit = bayesian_regression(pd.DataFrame(inputs[:400]), response[:400], activation="tanh")
    low, high = fit.interval(inputs[400:], 0.9)
    assert ((low < response[400:]) & (response[400:] < high)).mean() == pytest.approx(0.9, abs=0.03)
    assert fit.noise == pytest.approx(0.1, rel=0.1)
    np.testing.assert_allclose(fit.sensitivities([[0.0, 0.5], [0.2, -0.5]]), [[3, 1], [3, -1]], atol=0.15)


def test_the_search_keeps_to_its_box_and_its_budget_and_avoids_infinity():
    calls = []

    def function(point):
        calls.append(point)
        return np.inf if point[0] < 12 else (point[0] - 17) ** 2

    found = bayesian_minimum(function, [(10, 20)], evaluations=20)
    np.testing.assert_array_equal(found.points, calls)
    assert len(calls) == 20 and 10 <= np.min(calls) <= np.max(calls) <= 20
    assert found.point[0] == pytest.approx(17, abs=0.3)
    assert found.value == function(found.point)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bayesian_regression([1, 2, np.nan], [1, 2, 3]), "inputs, row 2"),
        (lambda: bayesian_regression([1, 2, 3], [1, 2]), "one value for each row"),
        (lambda: bayesian_regression([1, 2, 3], [1, 2, 3], activation="Tanh"), "Choose from"),
        (lambda: bayesian_regression([1, 2, 3], [1, 2, 3]).mean([[1, 2]]), "fitted to 1 columns"),
        (lambda: bayesian_regression([1, 2, 3], [1, 2, 3]).interval([1], 95), "no probability"),
        (lambda: bayesian_minimum(np.sum, [(1, 0)]), "no box"),
        (lambda: bayesian_minimum(np.sum, [(0, 1)], surrogate="forest"), "Choose from"),
        (lambda: bayesian_minimum(lambda _: np.nan, [(0, 1)]), "gives nan"),
        (lambda: bayesian_minimum(lambda _: np.inf, [(0, 1)], 5), "infinite at all"),
        (lambda: create_model("fpca", intervals="refit", method="ets"), "method: ar"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("volatility", [0.0089, 0.1555])
def test_variance_shares_are_scikit_learns_on_the_fitted_levels_whatever_their_sigma(volatility):
    history = MONTHLY.last(12)
    settings = CurveSettings(method="hull-white", mean_reversion=1, volatility=volatility)
    quotes = [Quotes.of(history.tenors, row, "zero", "continuous") for row in history.values]
    levels = [fit_curve(item, settings).curve.levels[:-1] for item in quotes]
    theirs = PCA(3).fit(CubicSpline(history.tenors, levels, axis=1, bc_type="natural")(np.linspace(0.5, 20, 200)))
    table = create_model("fpca", mean_reversion=1).fit(history).describe()["variance_shares"]
    np.testing.assert_allclose(table["share_of_variance"], theirs.explained_variance_ratio_, rtol=1e-6)
    np.testing.assert_allclose(table["standard_deviation"], np.sqrt(theirs.explained_variance_ / 200), rtol=1e-6)


def test_refitted_paths_are_those_of_a_regression_for_each_resampled_history():
    fitted = create_model("fpca", window=12, intervals="refit", calibrate=False).fit(MONTHLY)
    scores = fitted.space.core(MONTHLY.values[-12:])
    residuals = fitted.process.innovations
    paths = fitted.process.paths(scores, np.zeros((3, 5, 4)), np.random.default_rng(0))
    rng = np.random.default_rng(0)
    pseudo = np.array([row + residuals[rng.integers(11, size=5)] for row in scores])
    for path, column in np.ndindex(5, 4):
        values = pseudo[:, path, column]
        line = np.poly1d(np.polyfit(values[:-1], values[1:], 1))
        assert paths[2, path, column] == pytest.approx(line(line(line(values[-1]))))
    recursive = create_model("fpca", window=12, calibrate=False).fit(MONTHLY)
    np.testing.assert_array_equal(fitted.mean(12), recursive.mean(12))
    assert not np.allclose(*(fit.simulate(3, 5, np.random.default_rng(0)) for fit in (fitted, recursive)))


def test_a_held_factor_has_the_free_arima_interval_around_its_path():
    """As in the thesis's 3.5.2, where the stressed level keeps the width that it had."""
    shared = {"tune": "none", "intervals": "arima", "fitting_errors": False, "calibrate": False}
    free, held = (
        create_model("dns-rvfl", **shared, **extra).fit(MONTHLY)
        for extra in ({}, {"hold": "level", "hold_path": "50bp"})
    )
    level = held.space.encode[:, 0]
    np.testing.assert_allclose((held.mean(6) - MONTHLY.values[-1]) @ level, 0.005)
    around = [fitted.simulate(6, 100, np.random.default_rng(0)) - fitted.mean(6) for fitted in (free, held)]
    np.testing.assert_allclose(*around, atol=1e-12)
    assert (around[1] @ level).std() > 0.001
    assert "models_of_the_residuals" in held.describe()


def test_boosting_stops_at_once_on_noise_and_goes_on_where_there_is_a_signal():
    noise = pd.DataFrame(np.random.default_rng(0).standard_normal((80, 4)), MONTHLY.dates, list("abcd"))
    noise = History.from_frame(noise, [RiskFactor(name, "exogenous") for name in noise])

    def fit(history, **settings):
        return create_model("rvfl-boosting", calibrate=False, **settings).fit(history)

    def iterations(fitted):
        return fitted.describe()["boosting_iterations"]["iterations"].item()

    stopped = fit(noise)
    assert iterations(stopped) <= 3 and iterations(fit(MONTHLY)) >= 8
    assert iterations(fit(noise, early_stopping=False)) == 50
    same = fit(noise, early_stopping=False, iterations=iterations(stopped))
    np.testing.assert_array_equal(stopped.mean(3), same.mean(3))
